/* The inputs fill each tape and then each queue. A symbol is a digit, or a number in brackets. */

int take_symbol(const char **text, int symbols) {
    const char *start = *text;
    int is_bracketed = *start == '(', symbol = 0;
    *text += is_bracketed;
    do {
        if (!is_digit(**text)) refuse_character(*text, "write symbols as in 01(12)");
        symbol = 10 * symbol + *(*text)++ - '0';
        if (symbol >= symbols) refuse("the input has a symbol that is not below %d", symbols);
    } while (is_bracketed && **text != ')');
    *text += is_bracketed;
    return symbol;
}

void read_inputs(int input_count, char **inputs) {
    if (input_count > TAPES + QUEUES)
        refuse("too many inputs: the program takes one for each tape, then one for each queue");
    for (int index = 0; index < input_count; index++) {
        const char *rest = trim(inputs[index]);
        for (count at = 0; *rest; at++) {
            int symbol = take_symbol(&rest, alphabets[index]);
            if (index < TAPES) put(&tapes[index], at, symbol);
            else push(queue_at(index - TAPES), symbol);
        }
    }
}

void print_result(void) {
    if (TAPES) print_first_tape_as_output();
    print_tapes();
    for (int index = 0; index < QUEUES; index++) {
        char label[24];
        sprintf(label, "q%d", index);
        print_queue(label, &queues[index], print_symbol);
    }
    if (BITS) print_queue("bits", &(struct queue){bits, bits, bits + BITS, bits + BITS}, print_symbol);
}
