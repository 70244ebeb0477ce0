/* The input is the bits of X, and the output is those of Y. An array lives in one binary digit of a
   tape's cells, in bits, or in both. The heads of all the tapes are at `i`. */

enum { X, X_NONBLANK, Y, Y_NONBLANK };

/* The bit that holds a cell of an array, or NULL. */
cell *bit_of(int array, count index) {
    count low = 0, high = arrays[array].bit_count;
    while (low < high) {
        const long *pair = arrays[array].bits + 2 * ((low + high) / 2);
        if (pair[0] == index) return &bits[pair[1]];
        if (pair[0] < index) low = (low + high) / 2 + 1;
        else high = (low + high) / 2;
    }
    return NULL;
}

int element(int array, count index) {
    if (arrays[array].tape >= 0) return get(&tapes[arrays[array].tape], index) >> arrays[array].digit & 1;
    return bit_of(array, index) && *bit_of(array, index);
}

void set_element(int array, count index) {
    if (bit_of(array, index)) *bit_of(array, index) = 1;
    if (arrays[array].tape < 0) return;
    struct tape *tape = &tapes[arrays[array].tape];
    put(tape, index, get(tape, index) | 1 << arrays[array].digit);
}

void read_inputs(int input_count, char **inputs) {
    const char *word = input_count ? trim(inputs[0]) : "";
    count length = 0;
    if (input_count > 1) refuse("a NAND program takes 1 input, not %d", input_count);
    for (; word[length]; length++) {
        if (word[length] == '1') set_element(X, length);
        else if (word[length] != '0') refuse_character(word + length, "write a word such as 0110");
        set_element(X_NONBLANK, length);
    }
    if (IS_CIRCUIT && length != INPUT_WIDTH)
        refuse("the circuit takes %d bit%s, not %lld", INPUT_WIDTH, INPUT_WIDTH == 1 ? "" : "s", length);
}

static int shown_digit;

void print_digit(cell symbol) { putchar('0' + (symbol >> shown_digit & 1)); }

void print_result(void) {
    count length = OUTPUT_WIDTH, end = 0;
    print_count("lines", steps * LINES);
    if (has_halted()) {
        while (!IS_CIRCUIT && element(Y_NONBLANK, length)) length++;
        begin_output(length);
        for (count index = 0; index < length; index++) putchar('0' + element(Y, index));
        putchar('\n');
    }
    if (TAPES) print_count("i", tapes->head);
    for (struct tape *tape = tapes; tape < tapes + TAPES; tape++)
        for (count at = end; at < tape->high; at++)
            if (get(tape, at)) end = at + 1;
    for (size_t array = 0; array < sizeof arrays / sizeof *arrays; array++) {
        if (arrays[array].tape < 0) continue;
        shown_digit = arrays[array].digit;
        print_row(arrays[array].name, &tapes[arrays[array].tape], 0, end, print_digit);
    }
}
