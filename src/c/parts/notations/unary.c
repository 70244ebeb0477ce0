/* Inputs and the output are natural numbers, which the tape holds as runs of ones. */

void read_inputs(int input_count, char **inputs) {
    count at = 0;
    for (int index = 0; index < input_count; index++, at++) {
        const char *rest = trim(inputs[index]);
        count ones = 0;
        if (!*rest && input_count == 1) return;
        do {
            if (!is_digit(*rest)) refuse_character(rest, "each input is a natural number");
            ones = least(10 * ones + *rest - '0', MOST_CELLS + 1);
        } while (*++rest);
        if (!hold(tapes, 0, at + ones + 1)) refuse("there is no memory for the input");
        for (; ones; ones--) put(tapes, at++, 1);
    }
}

/* There is an output if the head is on the first of a run of ones, or the tape is blank. */
void print_result(void) {
    count head = tapes->head, ones = 0;
    while (get(tapes, head + ones) == 1) ones++;
    if (has_halted() && (ones ? get(tapes, head - 1) != 1 : !marks_of(tapes).number))
        print_label("output"), printf("%lld\n", ones);
    print_tapes();
}
