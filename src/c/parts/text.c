/* Reading and printing text, which is UTF-8. */

/* How many cells are shown on each side of a head. */
#define RADIUS 32
#define WHOLE (LLONG_MAX / 4)
#define ELLIPSIS "\342\200\246"

static count radius = RADIUS;

int is_space(char c) { return c == ' ' || ('\t' <= c && c <= '\r'); }
int is_digit(char c) { return '0' <= c && c <= '9'; }

char *trim_end(char *text) {
    for (size_t length = strlen(text); length && is_space(text[length - 1]);) text[--length] = 0;
    return text;
}

char *trim(char *text) {
    while (is_space(*text)) text++;
    return trim_end(text);
}

/* The length in bytes of the first character, whose number goes to `*code`. */
size_t decode(const char *text, long *code) {
    cell lead = (cell)*text;
    size_t length = lead < 0x80 ? 1 : lead < 0xc2 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (!length || lead > 0xf4) refuse("the input is not UTF-8");
    *code = length == 1 ? lead : lead & 0x7f >> length;
    for (size_t index = 1; index < length; index++) {
        if (((cell)text[index] & 0xc0) != 0x80) refuse("the input is not UTF-8");
        *code = *code << 6 | (text[index] & 0x3f);
    }
    return length;
}

/* Writes `length` bytes with control characters escaped, so that they cannot drive the terminal. */
void write_text(FILE *out, const char *text, size_t length) {
    for (const char *end = text + length; text < end;) {
        long code;
        size_t bytes = decode(text, &code);
        if (code == '\t' || code == '\n' || code == '\r')
            fputs(code == '\t' ? "\\t" : code == '\n' ? "\\n" : "\\r", out);
        else if (code < 0x20 || (0x7f <= code && code < 0xa0) ||
                 (0x202a <= code && code <= 0x202e) || (0x2066 <= code && code <= 0x2069))
            fprintf(out, "\\u{%lx}", code);
        else
            fwrite(text, 1, bytes, out);
        text += bytes;
    }
}

/* Refuses the input for the character at `at`. */
void refuse_character(const char *at, const char *why) {
    long code;
    size_t length = decode(at, &code);
    if (!code) refuse("the input ends too soon; %s", why);
    fputs("error: the input has `", stderr);
    write_text(stderr, at, length);
    fprintf(stderr, "`; %s\n", why);
    exit(2);
}

void print_label(const char *label) { printf("%-7s  ", label); }

/* Prints `number` as in 47,176,870. */
void print_grouped(count number) {
    if (number < 0) putchar('-'), number = -number;
    if (number >= 1000) print_grouped(number / 1000);
    printf(number >= 1000 ? ",%03d" : "%d", (int)(number % 1000));
}

void print_count(const char *label, count number) {
    print_label(label);
    print_grouped(number);
    putchar('\n');
}

/* Begins the line for an output of `length` symbols. */
void begin_output(count length) {
    print_label("output");
    if (!length) fputs("(empty)", stdout);
}

int has_halted(void) { return here.status && !strcmp(here.status, "halted"); }

/* Prints the head's cell, and those from `start` to `end - 1` that are near it. */
void print_row(const char *label, const struct tape *tape, count start, count end,
               void (*print_cell)(cell)) {
    count from = most(least(start, tape->head), tape->head - radius);
    count to = least(most(end, tape->head + 1), tape->head + radius + 1);
    print_label(label);
    if (start < from) fputs(ELLIPSIS, stdout);
    for (count at = from; at < to; at++) {
        if (at == tape->head) putchar('[');
        print_cell(get(tape, at));
        if (at == tape->head) putchar(']');
    }
    puts(to < end ? ELLIPSIS : "");
}

void print_queue(const char *label, const struct queue *queue, void (*print_cell)(cell)) {
    count length = queue->back - queue->front;
    print_label(label);
    for (count index = 0; index < least(length, 2 * radius); index++) print_cell(queue->front[index]);
    puts(length > 2 * radius ? ELLIPSIS : "");
}
