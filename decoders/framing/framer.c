#include "decoders/framing/framer.h"

#include "decoders/framing/contacts.h"

#include <math.h>

/* Any further off speed, and the last bit would be misread. */
#define GREATEST_STRETCH 0.055
enum { FEW_CHARACTERS = 8, EARLY_CHARACTERS = 32 };

void framer_init(Framer *framer, const Framing *framing, Time uncertainty, EventQueue *queue)
{
    double unit = framing_unit(framing);
    int word_bits = framing_word_bits(framing);
    *framer = (Framer){
        .framing = *framing,
        .queue = queue,
        .unsure_until = INT64_MIN,
        .pace = 1,
        .word_bits = word_bits,
        .units_per_ps = 1 / unit,
        .resolution = (double)uncertainty / unit,
        .half_unit = llround(unit / 2),
        .stop_sample = llround((word_bits + 1.5) * unit),
        .interval = llround(framing_interval(framing)),
        .settled = llround(framing_interval(framing) + 2 * unit),
        /* Longer than a NUL with the worst spacing bias, shorter than a character of space. */
        .shortest_break = llround((word_bits + 1.75) * unit),
    };
}

static void count_event(Framer *framer, const Event *event)
{
    quality_add(&framer->quality, event);
}

static void follow_speed(Framer *framer)
{
    uint64_t measured = framer->quality.measured;
    if (measured > EARLY_CHARACTERS && measured % 256)
        return;
    framer->stretch = quality_stretch(&framer->quality, true);
    framer->pace = 1 / (1 + framer->stretch);
}

/* Reads the bits and the displacement of each edge in one pass. Returns the word: each edge flips
 * the unit that it is nearest to, and all after it. */
static unsigned measure_edges(const Framer *framer, Event *event)
{
    unsigned units = 0;
    float earliest = framer->count ? 1 : 0, latest = -earliest;
    for (int i = 0; i < framer->count; i++) {
        int position = (int)(framer->edges[i] + 0.5F);
        float offset = framer->edges[i] - (float)position;
        units ^= ~0U << position;
        earliest = MIN(earliest, offset);
        latest = MAX(latest, offset);
        if (i < EVENT_EDGES)
            event->edges[i] = framer->edges[i];
    }
    event->edge_count = (uint8_t)MIN(framer->count, EVENT_EDGES);
    event->earliest = 100 * earliest;
    event->latest = 100 * latest;
    event->distortion = MAX(-event->earliest, event->latest);
    return units >> 1 & ((1U << framer->word_bits) - 1);
}

static bool learning_speed(const Framer *framer)
{
    return framer->quality.measured < FEW_CHARACTERS;
}

/* The line's edges so far, with this character's. */
static Quality edges_seen(const Framer *framer)
{
    Quality quality = framer->quality;
    for (int i = 0; i < framer->count; i++) {
        int position = MIN((int)lroundf(framer->edges[i]), QUALITY_POSITIONS - 1);
        edge_tally_add(&quality.edges[i & 1][position], framer->edges[i] - (float)position);
    }
    return quality;
}

/* The line's speed error; at its start, with this character's edges as evidence too. */
static double line_stretch(const Framer *framer)
{
    if (!learning_speed(framer))
        return framer->stretch;
    Quality quality = edges_seen(framer);
    double stretch = quality_stretch(&quality, true);
    return stretch != 0 ? stretch : framer->stretch;
}

/* The speed error that explains this character's edges by itself, or else the line's. The line's
 * is not yet known at the start, and is only a mean where several stations share it. */
static double own_stretch(const Framer *framer)
{
    double products = 0, squares = 0, worst = 0;
    for (int i = 0; i < framer->count; i++) {
        double position = roundf(framer->edges[i]);
        products += position * (framer->edges[i] - position);
        squares += position * position;
    }
    double stretch = products / squares;
    for (int i = 0; i < framer->count; i++)
        worst = fmax(worst, fabs(framer->edges[i] - roundf(framer->edges[i]) * (1 + stretch)));
    /* One edge cannot tell speed from bias. */
    bool telling = framer->count > 1 || learning_speed(framer);
    return telling && worst <= framer->resolution + 0.005 && fabs(stretch) < GREATEST_STRETCH
               ? stretch
               : line_stretch(framer);
}

static bool is_short(const Framer *framer, double stop)
{
    return stop + framer->resolution < framer->framing.stop - STOP_TOLERANCE;
}

/* Whether `units` would be a whole character from a fast sender, whose edges coarse samples could
 * have put where these are. */
static bool may_be_fast(const Framer *framer, double units)
{
    double least = -GREATEST_STRETCH, most = 0;
    for (int i = 0; i < framer->count; i++) {
        double position = roundf(framer->edges[i]);
        least = fmax(least, (framer->edges[i] - framer->resolution) / position - 1);
        most = fmin(most, (framer->edges[i] + framer->resolution) / position - 1);
    }
    double whole = 1 + framer->word_bits + framer->framing.stop;
    return least <= most && units + framer->resolution >= whole * (1 + least);
}

/* Whether `units` would be a whole character from a fast sender, whose speed its distortion still
 * hides. Edges that are all in their nominal places hide nothing. */
static bool may_be_fast_and_distorted(const Framer *framer, double units)
{
    Quality quality = edges_seen(framer);
    if (quality_figures(&quality).gross <= 100 * framer->resolution + 0.5)
        return false;
    double least = fmax(quality_least_stretch(&quality), -GREATEST_STRETCH);
    return !is_short(framer, units / (1 + least) - (1 + framer->word_bits));
}

/* Whether `units` would be a whole character from a sender that only seems so slow. */
static bool may_be_less_slow(const Framer *framer, double units)
{
    double least = fmax(quality_least_stretch(&framer->quality), 0);
    return !is_short(framer, units / (1 + least) - (1 + framer->word_bits));
}

/* The first edges of a line, if coarse or jittered, can line up on a speed that is not its own. */
static bool may_be_whole(const Framer *framer, double units)
{
    if (framer->quality.measured > EARLY_CHARACTERS)
        return false;
    if (learning_speed(framer) && may_be_fast(framer, units))
        return true;
    if (framer->stretch > 0)
        return may_be_less_slow(framer, units);
    return framer->stretch == 0 && learning_speed(framer) &&
           may_be_fast_and_distorted(framer, units);
}

/* For a stop that seems short at the line's speed. Out of line, to keep the usual path lean. */
__attribute__((noinline)) static double reconsider_stop(const Framer *framer, double units,
                                                        double stop)
{
    if (framer->resolution < 0.02)
        stop = units / (1 + own_stretch(framer)) - (1 + framer->word_bits);
    return is_short(framer, stop) && may_be_whole(framer, units) ? NAN : stop;
}

/* The stop interval runs from where the sender's own clock ended the last bit, so that neither
 * bias nor a fast sender shortens it. NaN while that clock is too little known to tell. */
static inline float stop_length(const Framer *framer, Time next_start)
{
    double nominal = framer->framing.stop;
    if (next_start - framer->start >= framer->settled)
        return (float)(nominal + 1);
    double units = (double)(next_start - framer->start) * framer->units_per_ps;
    double stop = units * framer->pace - (1 + framer->word_bits);
    if (stop < nominal - STOP_TOLERANCE / 2)
        stop = reconsider_stop(framer, units, stop);
    return (float)(stop > nominal + 1 ? nominal + 1 : stop);
}

static void measure_contacts(Framer *framer, Time next_start)
{
    Contacts character = {framer->start, framer->start + framer->stop_sample, framer->edges,
                          framer->count, 1 / framer->units_per_ps};
    if (next_start != TIME_NEVER)
        character.limit = MAX(character.limit, MIN(next_start, framer->start + framer->interval) -
                                                   framer->half_unit);
    contacts_measure(&character, framer->queue, &framer->quality);
    framer->start = character.start;
}

/* `next_start` is TIME_NEVER if the stop interval was not seen to its end. */
static void emit_character(Framer *framer, unsigned flags, Time next_start)
{
    if (contacts_suspect(framer->queue, framer->start - framer->half_unit))
        measure_contacts(framer, next_start);
    Event *event =
        event_queue_add(framer->queue, EVENT_CHAR, framer->start, framer->start + framer->interval);
    unsigned word = measure_edges(framer, event);
    event->value = (uint16_t)(word & ((1U << framer->framing.bits) - 1));
    if (word != framing_word(&framer->framing, event->value))
        flags |= FAULT_PARITY;
    if (framer->start < framer->unsure_until)
        flags |= EVENT_UNSURE;
    event->flags = (uint16_t)flags;
    if (next_start != TIME_NEVER) {
        event->stop = stop_length(framer, next_start);
        if (is_short(framer, event->stop))
            event->flags |= FAULT_SHORT_STOP;
    }
    count_event(framer, event);
    follow_speed(framer);
    framer->state = FRAMER_IDLE;
}

static void emit_break(Framer *framer, Time end, bool ended)
{
    if (framer->rests_at_space)
        return;
    Event *event = event_queue_add(framer->queue, EVENT_BREAK, framer->start, end);
    event->flags = ended && !framer->start_unseen ? 0 : EVENT_OPEN;
    count_event(framer, event);
}

static bool at_space(const Framer *framer)
{
    return framer->count % 2 == 0;
}

/* The space since the last edge has outlasted a character. */
static void begin_break(Framer *framer)
{
    if (framer->count)
        emit_character(framer, FAULT_NO_STOP | EVENT_CUT, TIME_NEVER);
    framer->state = FRAMER_IN_BREAK;
    framer->start = framer->last_edge;
}

void framer_start_in_space(Framer *framer, Time time)
{
    framer->state = FRAMER_IN_BREAK;
    framer->start = framer->last_edge = time;
    framer->start_unseen = true;
}

/* A pulse under half a unit that misses the middle of every unit carries no bit. At the front of
 * a character it is a false start. */
static void edge_in_character(Framer *framer, Time time)
{
    float place = (float)((double)(time - framer->start) * framer->units_per_ps);
    float before = framer->count ? framer->edges[framer->count - 1] : 0;
    if (place - before >= 0.5F || (int)(place + 0.5F) != (int)(before + 0.5F)) {
        if (framer->count == FRAMER_EDGES)
            framer->count -= 2;
        framer->edges[framer->count++] = place;
        framer->last_edge = time;
        return;
    }
    count_event(framer, event_queue_add(framer->queue, EVENT_GLITCH, framer->last_edge, time));
    if (!framer->count) {
        framer->state = FRAMER_IDLE;
        return;
    }
    before = --framer->count ? framer->edges[framer->count - 1] : 0;
    framer->last_edge = framer->start + llround(before / framer->units_per_ps);
}

static void begin_character(Framer *framer, Time time)
{
    framer->state = FRAMER_IN_CHARACTER;
    framer->start = framer->last_edge = time;
    framer->count = 0;
    framer->start_unseen = false;
}

/* A start is true once its space has lasted half a unit. */
static void confirm_start(Framer *framer, Time time)
{
    if (framer->state != FRAMER_AT_NEXT_START || time - framer->next_start < framer->half_unit)
        return;
    emit_character(framer, 0, framer->next_start);
    begin_character(framer, framer->next_start);
}

static void take_any_edge(Framer *framer, Time time)
{
    confirm_start(framer, time);
    if (framer->state == FRAMER_AT_NEXT_START) {
        count_event(framer, event_queue_add(framer->queue, EVENT_GLITCH, framer->next_start, time));
        framer->state = FRAMER_IN_CHARACTER;
        return;
    }
    if (framer->state == FRAMER_IN_CHARACTER) {
        if (time - framer->start < framer->stop_sample) {
            edge_in_character(framer, time);
            return;
        }
        if (!at_space(framer) && time - framer->start < framer->settled) {
            framer->state = FRAMER_AT_NEXT_START;
            framer->next_start = time;
            return;
        }
        if (!at_space(framer)) {
            emit_character(framer, 0, time);
        } else if (time - framer->last_edge >= framer->shortest_break) {
            begin_break(framer);
        } else {
            emit_character(framer, FAULT_NO_STOP, TIME_NEVER);
            return;
        }
    }
    if (framer->state == FRAMER_IDLE) {
        begin_character(framer, time);
        return;
    }
    if (framer->state == FRAMER_IN_BREAK)
        emit_break(framer, time, true);
    framer->state = FRAMER_IDLE;
}

/* The usual edges, each half a unit or more on inside a character. Returns the first other. */
static const Time *take_usual_edges(Framer *framer, const Time *time, const Time *end)
{
    const Time start = framer->start, limit = start + framer->stop_sample;
    const Time half_unit = framer->half_unit;
    const double units_per_ps = framer->units_per_ps;
    Time last = framer->last_edge;
    float *edge = framer->edges + framer->count;
    end = time + MIN(end - time, FRAMER_EDGES - framer->count);
    for (; time < end; last = *time++) {
        if (*time >= limit || *time - last <= half_unit)
            break;
        *edge++ = (float)((double)(*time - start) * units_per_ps);
    }
    framer->count = (int)(edge - framer->edges);
    framer->last_edge = last;
    return time;
}

/* The usual start follows a stop interval at mark, and the edge after it shows it to be true. */
static bool is_usual_start(const Framer *framer, const Time *time, const Time *end)
{
    return end - time >= 2 && !at_space(framer) && *time - framer->start >= framer->stop_sample &&
           time[1] - *time >= framer->half_unit;
}

void framer_edges(Framer *framer, const Time *times, size_t count)
{
    for (const Time *time = times, *end = times + count; time < end;) {
        while (framer->state == FRAMER_IN_CHARACTER) {
            time = take_usual_edges(framer, time, end);
            if (!is_usual_start(framer, time, end))
                break;
            emit_character(framer, 0, *time);
            begin_character(framer, *time++);
        }
        if (time < end)
            take_any_edge(framer, *time++);
    }
}

void framer_advance(Framer *framer, Time time)
{
    confirm_start(framer, time);
    if (framer->state != FRAMER_IN_CHARACTER)
        return;
    if (at_space(framer) && time - framer->last_edge >= framer->shortest_break)
        begin_break(framer);
    else if (!at_space(framer) && time - framer->start >= framer->settled)
        emit_character(framer, 0, time);
}

void framer_release_break(Framer *framer, Time time)
{
    if (framer->state != FRAMER_IN_BREAK)
        return;
    /* A probe that has never been at mark is not on a line. */
    if (!framer->start_unseen)
        emit_break(framer, time, false);
    framer->state = FRAMER_AWAITING_MARK;
}

void framer_finish(Framer *framer, Time time)
{
    framer_advance(framer, time);
    framer_release_break(framer, time);
    if (framer->state == FRAMER_AT_NEXT_START) {
        framer->state = FRAMER_IN_CHARACTER;
        time = framer->next_start;
    }
    double seen = (double)(time - framer->start) * framer->units_per_ps;
    if (framer->state == FRAMER_IN_CHARACTER && framer->count && seen >= framer->word_bits + 0.5) {
        unsigned no_stop = time - framer->start >= framer->stop_sample ? FAULT_NO_STOP : 0;
        bool whole = stop_length(framer, time) >= framer->framing.stop;
        if (at_space(framer))
            emit_character(framer, EVENT_CUT | no_stop, TIME_NEVER);
        else
            emit_character(framer, 0, whole ? time : TIME_NEVER);
    }
    framer->state = FRAMER_IDLE;
}
