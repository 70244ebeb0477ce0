/* An input is a tape, a character a cell. */

void read_tape(struct tape *tape, char *input) {
    count at = 0;
    for (const char *rest = input; *rest;) put(tape, at++, take_character(&rest));
}

void read_inputs(int input_count, char **inputs) { read_tapes(input_count, inputs, read_tape); }

void print_result(void) { print_first_tape_as_output(), print_tapes(); }
