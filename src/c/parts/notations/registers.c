/* The inputs are the words in R1, R2 and so on. The registers that the program names are the first
   queues, with their numbers in `named`, and any others follow in order. */

static const char letters[] = "#1";

int queue_of(count number) {
    int before = 0;
    while (before < QUEUES && named[before] < number) before++;
    return before < QUEUES && named[before] == number ? before : (int)(QUEUES + number - 1 - before);
}

void read_inputs(int input_count, char **inputs) {
    for (int index = 0; index < input_count; index++) {
        struct queue *queue = queue_at(queue_of(index + 1));
        for (const char *rest = inputs[index]; *rest; rest++) {
            if (*rest == ';') rest += strcspn(rest, "\n") - 1;
            else if (*rest == '1' || *rest == '#') push(queue, *rest == '1');
            else if (!is_space(*rest)) refuse_character(rest, "a register holds a word of 1 and #");
        }
    }
}

void print_letter(cell symbol) { putchar(letters[symbol]); }

/* There is an output, R1, if every other register is empty. */
void print_result(void) {
    struct queue first = *queue_at(queue_of(1));
    int others = 0, next_named = 0, next_other = QUEUES;
    for (int index = 0; index < queue_count; index++)
        others += index != queue_of(1) && queues[index].front != queues[index].back;
    if (has_halted() && !others) {
        begin_output(first.back - first.front);
        for (cell *at = first.front; at != first.back; at++) print_letter(*at);
        putchar('\n');
    }
    for (count number = 1; next_named < QUEUES || next_other < queue_count; number++) {
        int is_named = next_named < QUEUES && named[next_named] == number;
        int index = is_named ? next_named++ : next_other++;
        char label[24];
        if (index >= queue_count || queues[index].front == queues[index].back) continue;
        sprintf(label, "R%lld", number);
        print_queue(label, &queues[index], print_letter);
    }
}
