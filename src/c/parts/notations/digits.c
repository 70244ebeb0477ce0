/* An input is digits, with at most one state's letter, which stands before the head's cell. */

int place_called(int letter) {
    for (int index = 0; index < STATES; index++)
        if (places[index].state[0] == letter && !places[index].state[1]) return index;
    refuse("the tape names state %c, which the machine does not have", letter);
    return 0;
}

void read_tape(struct tape *tape, char *input) {
    count at = 0;
    int has_state = 0;
    for (const char *rest = input; *rest;) {
        int letter = *rest & ~0x20;
        if (is_space(*rest)) rest++;
        else if (is_digit(*rest)) put(tape, at++, take_character(&rest));
        else if ('A' <= letter && letter <= 'Z' && !has_state++)
            tape->head = at, place = place_called(letter), rest++;
        else refuse_character(rest, "write digits, with at most one state letter, as in 1100C1100");
    }
}

void read_inputs(int input_count, char **inputs) { read_tapes(input_count, inputs, read_tape); }

void print_result(void) { print_first_tape_as_output(), print_tapes(); }
