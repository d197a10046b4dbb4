#include "conformance/messages/boundary.h"

#include <string.h>

/* In intervals: a pause that tells a shorter valid message from the front of a longer one. */
#define TELLING_PAUSE 0.9

static double pause_after(const Unsplit *run, size_t count, double quiet)
{
    return count < run->count ? run->pauses[count] : quiet;
}

static size_t find_delimiter(const Unsplit *run)
{
    const Layouts *layouts = &run->suite->messages;
    const uint16_t *values = run->values;
    size_t last = run->count - 1;
    if (last && layouts->begins && symbol_set_has(layouts->begins, values[last]))
        return last;
    return layouts->ends && symbol_set_has(layouts->ends, values[last]) ? last + 1 : 0;
}

/* Tries each kind on the characters so far. */
static void measure(Unsplit *run, double quiet)
{
    const Layouts *layouts = &run->suite->messages;
    double telling = TELLING_PAUSE * run->suite->interval;
    run->wanted = SIZE_MAX;
    run->settled = 0;
    for (int kind = 0; kind < layouts->kind_count; kind++) {
        if (!(layouts->kinds[kind].lines & run->lines) || run->ruled_out >> kind & 1)
            continue;
        Message front = {.size = run->count, .characters = run->values};
        Fields fields;
        size_t size;
        Fitting fit = lay_out(layouts, kind, &front, false, run->scratch, &fields, &size);
        run->wanted = fit == FIT_SHORT ? MIN(run->wanted, size) : run->wanted;
        run->ruled_out |= (uint64_t)(fit == FIT_OTHER_KIND) << kind;
        front.size = size;
        if (fit != FIT_WHOLE || !size || !meets_validity(layouts, &front, &fields, run->scratch))
            continue;
        size_t shorter = MIN(run->settled, size), longer = MAX(run->settled, size);
        run->settled = shorter && pause_after(run, shorter, quiet) > telling ? shorter : longer;
    }
    run->by_silence = run->wanted == SIZE_MAX;
}

static size_t find_silence(const Unsplit *run, double quiet, size_t from)
{
    double silence = run->suite->messages.silence + run->doubt;
    for (size_t count = from; count <= run->count; count++)
        if (pause_after(run, count, quiet) >= silence)
            return count;
    return 0;
}

double run_patience(const Unsplit *run)
{
    const Layouts *layouts = &run->suite->messages;
    return run->doubt + (run->settled      ? TELLING_PAUSE * run->suite->interval
                         : run->by_silence ? layouts->silence
                                           : layouts->patience);
}

size_t find_boundary(Unsplit *run, double quiet)
{
    const Layouts *layouts = &run->suite->messages;
    size_t count = run->count, delimited = find_delimiter(run);
    bool was_open = run->by_silence;
    if (delimited)
        return delimited;
    run->by_silence |= layouts->ends != NULL;
    if (!run->by_silence && count >= run->wanted)
        measure(run, quiet);
    if (run->settled &&
        (run->by_silence || pause_after(run, run->settled, quiet) >= run_patience(run) ||
         count > run->settled + MESSAGE_SIZE_LIMIT / 2))
        return run->settled;
    if (count >= MESSAGE_SIZE_LIMIT)
        return count;
    /* A pause inside a message that its fields go on past is that message's fault, and no end. */
    if (run->settled || (!run->by_silence && quiet < run_patience(run)))
        return 0;
    return find_silence(run, quiet, was_open ? MAX(count - 1, 1) : 1);
}

void run_drop(Unsplit *run, size_t count)
{
    run->count -= count;
    memmove(run->values, run->values + count, run->count * sizeof *run->values);
    memmove(run->pauses, run->pauses + count, run->count * sizeof *run->pauses);
    run->wanted = run->settled = run->ruled_out = 0;
    run->by_silence = false;
}
