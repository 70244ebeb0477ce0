/* An input is a tape, a character a cell. */

void read_tape(struct tape *tape, char *input) {
    count at = 0;
    for (const char *rest = input; *rest;) put(tape, at++, take_character(&rest));
}

void read_inputs(int input_count, char **inputs) {
#ifdef INPUT_SYMBOLS
    for (const char *rest = input_count ? inputs[0] : ""; *rest;) {
        char character[5] = "";
        long code;
        memcpy(character, rest, decode(rest, &code));
        if (!strstr(INPUT_SYMBOLS, character))
            refuse_character(rest, "it is not one of the machine's input symbols");
        rest += strlen(character);
    }
#endif
    read_tapes(input_count, inputs, read_tape);
}

void print_result(void) { print_first_tape_as_output(), print_tapes(); }
