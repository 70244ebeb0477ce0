/* The input follows the start marker, and the output is the bits that follow it in the end. */

enum { BLANK, START };

void read_tape(struct tape *tape, char *input) {
    count at = 0;
    put(tape, at++, START);
    for (const char *rest = trim(input); *rest;) {
        long code;
        size_t length = decode(rest, &code);
        /* The blank may also be written as a capital phi or a middle dot. */
        if (code == '_' || code == 0x3a6 || code == 0xb7) put(tape, at++, BLANK), rest += length;
        else if (code == '>') put(tape, at++, START), rest += length;
        else put(tape, at++, take_character(&rest));
    }
}

void read_inputs(int input_count, char **inputs) { read_tapes(input_count, inputs, read_tape); }

int is_bit(cell symbol) { return !strcmp(texts[symbol], "0") || !strcmp(texts[symbol], "1"); }

void print_result(void) {
    count end = 1;
    while (is_bit(get(tapes, end))) end++;
    if (has_halted()) print_output(1, end);
    print_tapes();
}
