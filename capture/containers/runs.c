#include "capture/containers/runs.h"

#include <glib.h>

static bool append(Runs *runs, ByteRun run)
{
    if (runs->count >= runs->limit)
        return false;
    if (runs->count == runs->capacity) {
        runs->capacity = MIN(MAX(256, 2 * runs->capacity), runs->limit);
        runs->list = g_renew(ByteRun, runs->list, runs->capacity);
    }
    runs->list[runs->count++] = run;
    return true;
}

void runs_begin(Runs *runs, unsigned width, size_t limit)
{
    runs->width = width;
    runs->limit = MAX(limit, 1);
    runs->size = runs->count = 0;
    append(runs, (ByteRun){0});
}

void runs_clear(Runs *runs)
{
    g_free(runs->list);
    *runs = (Runs){0};
}

static uint64_t pattern_at(const Runs *runs, size_t index, uint32_t place)
{
    return pattern_after(runs->list[index].pattern, runs->width, place - runs->list[index].start);
}

static bool put_byte(Runs *runs, uint32_t place, uint8_t byte)
{
    uint64_t pattern = pattern_at(runs, runs->count - 1, place);
    uint8_t change = (uint8_t)pattern ^ byte;
    return !change || append(runs, (ByteRun){pattern ^ change, place, change});
}

bool runs_add_byte(Runs *runs, uint8_t byte)
{
    return put_byte(runs, runs->size++, byte);
}

/* Copies come from near the end, so the search widens from there. */
static size_t run_holding(const Runs *runs, uint32_t place)
{
    size_t low = runs->count - 1, high = runs->count;
    for (size_t step = 1; runs->list[low].start > place; step *= 2) {
        high = low;
        low -= MIN(step, low);
    }
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (runs->list[middle].start > place)
            high = middle;
        else
            low = middle;
    }
    return low;
}

/* Past its first sample, a copy changes just where its source does. */
bool runs_add_copy(Runs *runs, uint32_t distance, uint32_t length)
{
    uint32_t from = runs->size - distance, end = from + length;
    size_t index = run_holding(runs, from);
    for (uint32_t first_end = from + MIN(length, runs->width); from < first_end; from++) {
        index += index + 1 < runs->count && runs->list[index + 1].start == from;
        if (!put_byte(runs, from + distance, (uint8_t)pattern_at(runs, index, from)))
            return false;
    }
    while (++index < runs->count && runs->list[index].start < end) {
        ByteRun copy = runs->list[index];
        copy.start += distance;
        if (!append(runs, copy))
            return false;
    }
    runs->size += length;
    return true;
}
