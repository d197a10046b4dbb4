/* Bytes held as runs: a new one starts wherever a byte differs from the byte one sample earlier.
 * So what they cost follows the edges, however long the line idles between them.
 *
 * The caller owns the Runs, which starts zeroed and ends with runs_clear. */
#pragma once

#include "capture/samples/piece.h"

#include <stdbool.h>

typedef struct {
    uint64_t pattern; /* as a Piece's */
    uint32_t start;
    uint8_t change; /* its first byte XOR the byte one sample earlier */
} ByteRun;

typedef struct {
    unsigned width; /* bytes in a sample, 1 to 8 */
    uint32_t size;  /* bytes in all; the caller keeps it from overflowing */
    ByteRun *list;  /* the first is the zeros that are taken to come before all, and may be empty */
    size_t count, capacity, limit;
} Runs;

/* Empties it. Adding bytes fails once they would take more than `limit` runs. */
void runs_begin(Runs *runs, unsigned width, size_t limit);
void runs_clear(Runs *runs);

bool runs_add_byte(Runs *runs, uint8_t byte);

/* Adds a copy of the bytes from `distance` (1 to `size`) back, which may overlap the copy. */
bool runs_add_copy(Runs *runs, uint32_t distance, uint32_t length);

/* After such a copy: whether any further one from that distance would only add to `size`. */
static inline bool runs_are_steady(const Runs *runs, uint32_t distance)
{
    return runs->size - runs->list[runs->count - 1].start >= distance + runs->width;
}

static inline Piece runs_piece(const Runs *runs, size_t index)
{
    const ByteRun *run = &runs->list[index];
    uint32_t end = index + 1 < runs->count ? run[1].start : runs->size;
    return (Piece){.size = end - run->start, .pattern = run->pattern};
}
