/* The input and the output are JavaScript arrays. Symbol 0 lies beyond the array, and the 0 within
   it is symbol 2. */

#define HOW "write it as [1, 1, 0] or as 110"

int number_symbol(double number) {
    char text[32];
    return number == 0 ? 2 : symbol_for(text, (size_t)sprintf(text, "%.15g", number));
}

/* The symbol for the number or the plain string at `*text`, which is moved past it. */
int take_mark(char **text) {
    char *start = *text, quote = *start;
    if (quote != '"' && quote != '\'') {
        double number = strtod(start, text);
        if (*text == start || !is_digit((*text)[-1])) refuse_character(start, HOW);
        return number_symbol(number);
    }
    char *end = start + 1 + strcspn(start + 1, "\"'\\");
    if (*end != quote) refuse_character(end, HOW);
    *start = *end = '"', *text = end + 1;
    return symbol_for(start, (size_t)(*text - start));
}

void read_tape(struct tape *tape, char *input) {
    char *rest = trim(input);
    count at = 0;
    if (*rest == '[') {
        for (rest++; *(rest += strspn(rest, " \t\r\n")) != ']';) {
            put(tape, at++, take_mark(&rest));
            rest += strspn(rest, " \t\r\n");
            if (*rest == ',') rest++;
            else if (*rest != ']') refuse_character(rest, HOW);
        }
        rest++;
    } else {
        while (is_digit(*rest)) put(tape, at++, number_symbol(*rest++ - '0'));
    }
    if (*rest) refuse_character(rest, HOW);
    /* The first cell of an empty array is `undefined`, which halts and prints as nothing. */
    if (!at) put(tape, 0, symbol_for("", 0));
}

void read_inputs(int input_count, char **inputs) { read_tapes(input_count, inputs, read_tape); }

void print_result(void) {
    if (has_halted()) {
        count end = tapes->high;
        while (end > tapes->head + 1 && !get(tapes, end - 1)) end--;
        print_label("output"), putchar('[');
        for (count at = 0; at < end; at++) fputs(at ? "," : "", stdout), print_symbol(get(tapes, at));
        puts("]");
    }
    print_tapes();
}
