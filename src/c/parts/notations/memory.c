/* The self-modifying machine, whose one tape is its memory. `advance` is right only for the table
   in `first_table`, and while the pointer is beyond the description. Other steps read the table
   from memory. */

#define FENCE 2
#define WIDEST_STATE 16
#define FARTHEST (1LL << 60)

/* A number with its high bit first, on every second address. */
struct field { count start, width; };
struct fields { struct field state, table, pointer; };

/* How many states the table had room for at the start, or -1 before that is known. */
static count first_states = -1;
/* Whether memory holds `first_table`, or -1 if it must be looked at again. */
static int has_first_table = -1;

count end_of(struct field field) { return field.start + 2 * field.width; }

/* The field that follows the size at `start`. */
struct field sized(count start) {
    count width = 1;
    while (get(tapes, start + 2 * (width - 1))) width++;
    return (struct field){start + 2 * width, width};
}

/* Finds the fields, and says whether they are within reach. The state always is. */
int find_fields(struct fields *fields) {
    struct field state = fields->state = sized(2 + get(tapes, 1));
    if (state.width > 50) return 0;
    fields->table = (struct field){end_of(state), (3 + state.width) << (state.width + 1)};
    fields->pointer = sized(end_of(fields->table));
    return 1;
}

/* The number in a field, or FARTHEST if it is that large. */
count number_in(struct field field) {
    count number = 0;
    for (count at = field.start; at < end_of(field); at += 2)
        number = least(2 * number + get(tapes, at), FARTHEST);
    return number;
}

void set_number(struct field field, count number) {
    for (count at = end_of(field) - 2; at >= field.start; at -= 2, number /= 2)
        origin(tapes)[at] = number & 1;
}

/* The first even address after the description. */
count first_free(const struct fields *fields) { return end_of(fields->pointer) & ~1LL; }

/* Takes one step by the definition, and says whether there was memory for it. */
int step_once(const struct fields *fields, count pointer) {
    count width = 3 + fields->state.width;
    int bit = get(tapes, pointer);
    count entry = fields->table.start + 2 * width * (2 * number_in(fields->state) + bit);
    int flips = get(tapes, entry), moves = get(tapes, entry + 2), up = get(tapes, entry + 4);
    count next = number_in((struct field){entry + 6, fields->state.width});
    if (!hold(tapes, 0, most(end_of(fields->pointer), flips ? pointer + 1 : 0))) return 0;
    for (count at = end_of(fields->pointer) - 2; moves && at >= fields->pointer.start; at -= 2)
        if ((origin(tapes)[at] ^= 1) == up) break;
    set_number(fields->state, next);
    if (flips) origin(tapes)[pointer] = !bit;
    if (flips && pointer < fields->pointer.start) has_first_table = -1;
    return 1;
}

/* Steps from `*state` until the head is on a fence, with the table as memory has it. */
count follow_table(const struct fields *fields, count *state, count fuel) {
    cell *memory = origin(tapes), *head = memory + tapes->head;
    count width = 3 + fields->state.width, next = *state, taken = 0;
    for (const cell *table = memory + fields->table.start; taken < fuel && *head != FENCE; taken++) {
        const cell *entry = table + 2 * width * (2 * next + *head);
        if (entry[0]) *head ^= 1;
        if (entry[2]) head += entry[4] ? 1 : -1;
        next = 0;
        for (count digit = 3; digit < width; digit++) next = 2 * next + entry[2 * digit];
    }
    tapes->head = head - memory, *state = next;
    return taken;
}

/* Steps while the pointer stays beyond the description and does not wrap round, which two fences
   mark. The state and the pointer are stored only at the end. */
count step_beyond(const struct fields *fields, count fuel) {
    cell *memory = origin(tapes);
    count low = first_free(fields) - 1, high = least(1LL << least(fields->pointer.width, 60), tapes->high - 1);
    count state = number_in(fields->state), taken;
    cell under_low = memory[low], under_high = memory[high];
    if (has_first_table < 0) {
        has_first_table = fields->table.width == FIRST_TABLE_BITS;
        for (count index = 0; has_first_table && index < FIRST_TABLE_BITS; index++)
            has_first_table = memory[fields->table.start + 2 * index] == first_table[index];
    }
    memory[low] = memory[high] = FENCE;
    if (has_first_table) {
        place = (int)state;
        taken = fuel - advance(fuel);
        state = atoi(places[place].state);
    } else {
        taken = follow_table(fields, &state, fuel);
    }
    memory[low] = under_low, memory[high] = under_high;
    set_number(fields->state, state);
    set_number(fields->pointer, tapes->head);
    return taken;
}

/* Takes at most `fuel` steps, and says whether there was memory for them. */
int take_steps(count fuel) {
    static char name[24];
    struct fields fields;
    int fits;
    for (count last = steps + fuel;;) {
        fits = find_fields(&fields);
        if (first_states < 0) first_states = fields.state.width <= WIDEST_STATE ? 1 << fields.state.width : 0;
        tapes->head = fits ? number_in(fields.pointer) : 0;
        if (get(tapes, 0) || steps == last) {
            fits = 1;
            break;
        }
        if (!(fits &= tapes->head < FARTHEST)) break;
        if (tapes->head >= first_free(&fields) && make_room(last - steps))
            steps += step_beyond(&fields, last - steps);
        else if ((fits = step_once(&fields, tapes->head))) steps++;
        else break;
    }
    sprintf(name, "%lld", number_in(fields.state));
    here = (struct place){number_in(fields.state) < first_states ? name : "outside the first table", NULL, NULL};
    if (get(tapes, 0)) here = (struct place){"halt", "halted", NULL};
    return fits;
}

/* Memory starts as the source, and then 1 and b for each bit b of the input. */
void read_inputs(int input_count, char **inputs) {
    count at = 0;
    if (input_count > 1) refuse("the machine takes one input and was given %d", input_count);
    for (; at < SOURCE_BITS; at++) put(tapes, at, source[at]);
    for (const char *rest = input_count ? inputs[0] : ""; *rest; rest++) {
        if (*rest == '0' || *rest == '1') put(tapes, at++, 1), put(tapes, at++, *rest - '0');
        else if (!is_space(*rest)) refuse_character(rest, "the input is a string of 0 and 1");
    }
}

/* The output follows the description, written as the input is. */
void print_result(void) {
    struct fields fields;
    if (has_halted()) {
        count at = find_fields(&fields) ? first_free(&fields) : FARTHEST;
        begin_output(get(tapes, at));
        for (; get(tapes, at); at += 2) putchar('0' + get(tapes, at + 1));
        putchar('\n');
    }
    if (tapes->head < FARTHEST && (radius < WHOLE || tapes->head < MOST_CELLS)) print_tapes();
    else print_label("tape"), puts("the pointer is too far out to show");
}
