#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The stores. Steps are taken in slices, and room is made before each, so no step checks for it. */

/* The most cells in one store. Beyond it the run ends with `memory-limit`. */
#ifndef MOST_CELLS
#define MOST_CELLS (sizeof(void *) > 4 ? 1LL << 32 : 1LL << 27)
#endif

typedef unsigned char cell;
typedef long long count;

/* `memory` holds `size` cells from position `first`. All outside `low` to `high - 1` are 0. */
struct tape { cell *memory; count first, size, low, high, head; };
struct queue { cell *memory, *front, *back, *end; };

/* Where a run can stand. It can go on only if `status` is NULL. */
struct place { const char *state, *status, *verdict; };

static struct tape tapes[TAPES + 1];
static struct queue *queues;
static int queue_count;
static cell bits[BITS + 1];
static count steps;
static int place = ENTRY;
static struct place here;

count least(count a, count b) { return a < b ? a : b; }
count most(count a, count b) { return a > b ? a : b; }

void refuse(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputs("\n", stderr);
    va_end(arguments);
    exit(2);
}

void *resized(void *memory, size_t bytes) {
    memory = realloc(memory, bytes);
    if (!memory) refuse("there is no memory for the input");
    return memory;
}

/* Blank memory for `cells` and twice `*spare` more. Pages that are never touched cost nothing. */
cell *blank_cells(count cells, count *spare) {
    if (cells > MOST_CELLS) return NULL;
    for (*spare = 4 * cells; *spare > cells / 16; *spare /= 2) {
        cell *memory = calloc((size_t)(cells + 2 * *spare), 1);
        if (memory) return memory;
    }
    return NULL;
}

/* Puts the positions from `from` to `to - 1` in memory, and says whether it could. */
int hold(struct tape *tape, count from, count to) {
    count low = least(tape->low, from), high = most(tape->high, to), spare;
    if (high - low > MOST_CELLS) return 0;
    if (low < tape->first || high > tape->first + tape->size) {
        cell *memory = blank_cells(high - low, &spare);
        if (!memory) return 0;
        if (tape->memory)
            memcpy(memory + spare + (tape->low - low), tape->memory + (tape->low - tape->first),
                   (size_t)(tape->high - tape->low));
        free(tape->memory);
        tape->memory = memory, tape->first = low - spare, tape->size = high - low + 2 * spare;
    }
    tape->low = low, tape->high = high;
    return 1;
}

cell *origin(const struct tape *tape) { return tape->memory - tape->first; }

cell get(const struct tape *tape, count at) {
    return tape->low <= at && at < tape->high ? origin(tape)[at] : 0;
}

void put(struct tape *tape, count at, int symbol) {
    if (!hold(tape, at, at + 1)) refuse("there is no memory for the input");
    origin(tape)[at] = (cell)symbol;
}

/* Makes room for `room` more symbols, and says whether it could. */
int reserve(struct queue *queue, count room) {
    count length = queue->back - queue->front, size = queue->end - queue->memory, spare;
    cell *memory = queue->memory;
    if (queue->end - queue->back >= room) return 1;
    if (size < 2 * (length + room)) {
        if (!(memory = blank_cells(length + room, &spare))) return 0;
        size = length + room + 2 * spare;
    }
    if (length) memmove(memory, queue->front, (size_t)length);
    if (memory != queue->memory) free(queue->memory);
    *queue = (struct queue){memory, memory, memory + length, memory + size};
    return 1;
}

/* Queue number `index`, which is added if it is new. */
struct queue *queue_at(int index) {
    for (; queue_count <= index; queue_count++) {
        queues = resized(queues, (size_t)(queue_count + 1) * sizeof *queues);
        queues[queue_count] = (struct queue){NULL, NULL, NULL, NULL};
    }
    return &queues[index];
}

void push(struct queue *queue, int symbol) {
    if (!reserve(queue, 1)) refuse("there is no memory for the input");
    *queue->back++ = (cell)symbol;
}

/* Makes room in every store for whatever `fuel` steps can do, and says whether it could. */
int make_room(count fuel) {
    count room = (fuel + 1) * REACH + 1;
    for (struct tape *tape = tapes; tape < tapes + TAPES; tape++)
        if (!hold(tape, tape->head - room, most(tape->head + room, LAST_FIXED_CELL + 1))) return 0;
    for (int index = 0; index < QUEUES; index++)
        if (!reserve(&queues[index], room)) return 0;
    return 1;
}

uint32_t add_byte(uint32_t crc, cell byte) {
    crc ^= byte;
    for (int bit = 0; bit < 8; bit++) crc = crc >> 1 ^ (crc & 1 ? 0xedb88320u : 0);
    return crc;
}

uint32_t add_number(uint32_t crc, count number) {
    for (int shift = 0; shift < 64; shift += 8) crc = add_byte(crc, (cell)((uint64_t)number >> shift));
    return crc;
}

/* A CRC-32 of the stores, by which `tapejit bench` checks this program against its engines. */
uint32_t checksum(void) {
    uint32_t crc = 0xffffffffu;
    for (struct tape *tape = tapes; tape < tapes + TAPES; tape++) {
        count marks = 0;
        for (count at = tape->low; at < tape->high; at++) marks += origin(tape)[at] != 0;
        crc = add_number(add_number(crc, tape->head), marks);
        for (count offset = -CHECKED_RADIUS; offset <= CHECKED_RADIUS; offset++)
            crc = add_byte(crc, get(tape, tape->head + offset));
    }
    for (int index = 0; index < queue_count; index++) {
        crc = add_number(crc, queues[index].back - queues[index].front);
        for (cell *at = queues[index].front; at != queues[index].back; at++) crc = add_byte(crc, *at);
    }
    for (int index = 0; index < BITS; index++) crc = add_byte(crc, bits[index]);
    return ~crc;
}
