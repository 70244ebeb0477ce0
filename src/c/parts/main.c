/* The command line. */

#define USAGE                                                                      \
    "Runs the machine on the inputs, or on its own if there are none.\n\n"         \
    "Arguments: [OPTION]... [--] [INPUT]...\n\n"                                   \
    "  --max-steps N      Stop after exactly N steps, such as 1000 or 1e12\n"      \
    "  --timeout SECONDS  Stop after about this long\n"                            \
    "  --input-file FILE  Read the inputs from FILE, one a line; - is standard input\n" \
    "  --whole            Print every cell, not only those near a head\n"          \
    "  --checksum         Print a checksum of the stores\n"

#define SLICE most(1, 65536 / REACH)

static volatile sig_atomic_t interrupted;

void interrupt(int number) { interrupted = number; }

double now(void) {
#ifdef TIME_UTC
    static time_t epoch;
    struct timespec time;
    timespec_get(&time, TIME_UTC);
    if (!epoch) epoch = time.tv_sec;
    return (double)(time.tv_sec - epoch) + (double)time.tv_nsec / 1e9;
#else
    return (double)clock() / CLOCKS_PER_SEC;
#endif
}

/* `a * b + c`, or the largest count if that is more. */
count capped(count a, count b, count c) { return b && a > (LLONG_MAX - c) / b ? LLONG_MAX : a * b + c; }

/* Reads 1000000, 1,000,000, 1_000_000, 1e6 or 10^6. */
count read_limit(const char *text) {
    count number = 0, base = 10, exponent = 0, decimals = 0;
    int sound = is_digit(*text);
    for (; is_digit(*text) || *text == ',' || *text == '_'; text++)
        if (is_digit(*text)) number = capped(number, 10, *text - '0');
    if (*text == '.')
        for (text++; is_digit(*text); text++) number = capped(number, 10, *text - '0'), decimals++;
    if (*text == '^' && !decimals) base = number, number = 1;
    if (*text == 'e' || *text == 'E' || (*text == '^' && !decimals)) {
        sound &= is_digit(*++text);
        for (; is_digit(*text); text++) exponent = least(10 * exponent + *text - '0', 1000);
    }
    if (!sound || *text || decimals > exponent)
        refuse("--max-steps takes a whole number, like 1000000, 1,000,000, 1e6 or 10^6");
    for (; exponent > decimals; exponent--) number = capped(number, base, 0);
    return number;
}

double read_seconds(const char *text) {
    char *end;
    double seconds = strtod(text, &end);
    if (end == text || (*end && strcmp(end, "s")) || !(seconds >= 0))
        refuse("--timeout takes a number of seconds");
    return seconds;
}

void read_input_file(const char *path) {
    FILE *file = strcmp(path, "-") ? fopen(path, "rb") : stdin;
    char *text = NULL, *line, **lines = NULL;
    size_t length = 0, size = 0;
    int line_count = 0;
    while (file && length == size) {
        text = resized(text, (size = 2 * size + 4096) + 1);
        length += fread(text + length, 1, size - length, file);
    }
    if (!file || ferror(file)) perror("error: cannot read the input file"), exit(2);
    text[length] = 0;
    if (strlen(text) != length) refuse("the input is not UTF-8");
    for (line = trim_end(strncmp(text, "\357\273\277", 3) ? text : text + 3); line;) {
        char *end = line + strcspn(line, "\r\n");
        char *next = !*end ? NULL : end + (strncmp(end, "\r\n", 2) ? 1 : 2);
        *end = 0;
        lines = resized(lines, (size_t)(line_count + 1) * sizeof *lines);
        lines[line_count++] = trim_end(line);
        line = next;
    }
    read_inputs(line_count, lines);
    free(lines), free(text);
}

static count limit = LLONG_MAX;
static double timeout = -1, began;
/* Why the run goes no further, once that is known. */
static const char *cut;

const char *check_limits(void) {
    if (!cut && steps == limit) cut = "step-limit";
    if (!cut && interrupted) cut = "interrupted";
    if (!cut && timeout >= 0 && now() - began >= timeout) cut = "time-limit";
    return cut;
}

/* The fuel for another slice, which is counted as spent, or 0 if the run is over. */
count more_fuel(void) {
    count fuel = least(limit - steps, SLICE);
    if (!check_limits() && !make_room(fuel)) cut = "memory-limit";
    if (cut) return 0;
    steps += fuel;
    return fuel;
}

/* Runs to the end or to a limit, and says which. */
const char *run(void) {
    do {
        if (!take_steps(least(limit - steps, SLICE))) cut = "memory-limit";
    } while (!here.status && !check_limits());
    return here.status ? here.status : cut;
}

int main(int argc, char **argv) {
    const char *input_file = NULL, *status;
    double seconds;
    int input_count = 0, has_options = 1, wants_checksum = 0;
    for (int index = 1; index < argc; index++) {
        const char *word = argv[index];
        int has_value = index + 1 < argc;
        if (!has_options || strncmp(word, "--", 2)) argv[input_count++] = argv[index];
        else if (!strcmp(word, "--")) has_options = 0;
        else if (!strcmp(word, "--whole")) radius = WHOLE;
        else if (!strcmp(word, "--checksum")) wants_checksum = 1;
        else if (!strcmp(word, "--max-steps") && has_value) limit = read_limit(argv[++index]);
        else if (!strcmp(word, "--timeout") && has_value) timeout = read_seconds(argv[++index]);
        else if (!strcmp(word, "--input-file") && has_value) input_file = argv[++index];
        else if (!strcmp(word, "--help")) return fputs(USAGE, stdout), 0;
        else refuse("argument %d is no option, or lacks its value; --help lists them", index);
    }
    if (input_file && input_count) refuse("give the inputs or --input-file, but not both");

    if (QUEUES) queue_at(QUEUES - 1);
    if (input_file) read_input_file(input_file);
    else if (input_count) read_inputs(input_count, argv);
    else own_start();

    signal(SIGINT, interrupt);
    began = now();
    status = run();
    seconds = now() - began;

    puts(status);
    print_count("steps", steps);
    print_label("state"), puts(here.state);
    if (here.verdict) print_label("verdict"), puts(here.verdict);
    print_result();
    if (wants_checksum) print_label("checksum"), printf("%08lx\n", (unsigned long)checksum());
    print_label("time"), printf("%.9f s\n", seconds);
    if (fflush(stdout)) perror("error: cannot write the result"), exit(2);
    return here.status ? 0 : strcmp(status, "interrupted") ? 3 : 130;
}
