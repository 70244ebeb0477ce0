/* An input is a character a cell. A space is a blank, and the first `*` marks the head. */

void read_tape(struct tape *tape, char *input) {
    count at = 0;
    int has_head = 0;
    for (const char *rest = input; *rest;) {
        if (*rest == '*' && !has_head) tape->head = at, has_head = 1;
        if (*rest == '*') rest++;
        else if (is_space(*rest)) rest++, at++;
        else put(tape, at++, take_character(&rest));
    }
}

void read_inputs(int input_count, char **inputs) { read_tapes(input_count, inputs, read_tape); }

void print_result(void) { print_first_tape_as_output(), print_tapes(); }
