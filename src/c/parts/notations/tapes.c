/* Tapes of symbols, each with its text in `texts`. */

/* The symbol that is written as these bytes. A new one is added, if the program can take it. */
int symbol_for(const char *text, size_t length) {
    int symbol = 0;
    for (; symbol < 256 && texts[symbol]; symbol++)
        if (!strncmp(texts[symbol], text, length) && !texts[symbol][length]) return symbol;
    if (symbol == 256) refuse("over the limit of 256 symbols");
    if (!TAKES_NEW_SYMBOLS)
        refuse_character(text, "the machine lacks that symbol, so emit it again with this input");
    char *copy = memcpy(resized(NULL, length + 1), text, length);
    copy[length] = 0;
    texts[symbol] = copy;
    return symbol;
}

/* The symbol for the character at `*text`, which is moved past it. */
int take_character(const char **text) {
    long code;
    size_t length = decode(*text, &code);
    *text += length;
    return symbol_for(*text - length, length);
}

/* Gives each input to a tape. */
void read_tapes(int input_count, char **inputs, void (*read_tape)(struct tape *, char *)) {
    if (input_count > TAPES)
        refuse("the machine has %d tape%s and was given %d inputs", TAPES, TAPES == 1 ? "" : "s",
               input_count);
    for (int index = 0; index < input_count; index++) read_tape(&tapes[index], inputs[index]);
}

void print_symbol(cell symbol) { write_text(stdout, texts[symbol], strlen(texts[symbol])); }

/* How many cells are not blank, where the first is, and the position after the last. */
struct marks { count number, start, end; };

struct marks marks_of(const struct tape *tape) {
    struct marks marks = {0, tape->head, tape->head};
    int is_mark[256] = {0};
    for (int symbol = 0; symbol < 256 && texts[symbol]; symbol++)
        is_mark[symbol] = *texts[symbol] && strcmp(texts[symbol], texts[0]);
    for (count at = tape->low; at < tape->high; at++) {
        if (!is_mark[origin(tape)[at]]) continue;
        if (!marks.number++) marks.start = at;
        marks.end = at + 1;
    }
    return marks;
}

void print_output(count start, count end) {
    begin_output(end - start);
    for (count at = start; at < end; at++) print_symbol(get(tapes, at));
    putchar('\n');
}

/* The output is the first tape, which is left to its own line if it is long. */
void print_first_tape_as_output(void) {
    if (!has_halted()) return;
    struct marks marks = marks_of(tapes);
    if (marks.end - marks.start <= 2 * radius) print_output(marks.start, marks.end);
}

void print_tapes(void) {
    for (int index = 0; index < TAPES; index++) {
        struct marks marks = marks_of(&tapes[index]);
        char label[24] = "tape";
        if (TAPES > 1) sprintf(label, "tape %d", index + 1);
        print_row(label, &tapes[index], marks.start, marks.end, print_symbol);
        print_label("");
        print_grouped(marks.number);
        printf(" non-blank cell%s, head on cell ", marks.number == 1 ? "" : "s");
        print_grouped(tapes[index].head);
        putchar('\n');
    }
}
