#include "decoders/detection/detect.h"

#include "decoders/detection/pulse_train.h"
#include "decoders/detection/readings/priors.h"
#include "decoders/detection/segments.h"
#include "decoders/framing/receiver.h"

#include <math.h>

enum { TRIAL_EDGES = 4000 };

/* A reading is a rival if it costs less than this much more: odds of 400 to 1. */
#define CLOSE 6
#define STRAY_WEIGHT 0.25

static bool is_excused(const Event *event)
{
    return event->flags & EVENT_UNSURE && event->flags & (FAULT_PARITY | FAULT_FRAMING);
}

static void tally_event(Detection *detection, Quality *quality, Event event)
{
    /* A BREAK that falls into the only character leaves nothing else to go by. */
    if (event.flags & EVENT_CUT && !detection->characters && event.edge_count > 2)
        event.flags = EVENT_UNSURE;
    if (is_excused(&event))
        return;
    detection->characters += event.kind == EVENT_CHAR;
    detection->breaks += event.kind == EVENT_BREAK;
    detection->parity_faults += (event.flags & FAULT_PARITY) != 0;
    detection->faults += (event.flags & FAULT_NO_STOP) != 0;
    detection->short_stops += (event.flags & FAULT_SHORT_STOP) != 0;
    detection->strays += event.kind == EVENT_GLITCH && event.value == GLITCH_STRAY;
    /* The framer leaves these unmeasured, but a short capture may hold nothing else. */
    if (event.flags & EVENT_UNSURE) {
        event.flags &= (uint16_t)~EVENT_UNSURE;
        quality_add(quality, &event);
    }
}

/* Each stray glitch counts as `stray_weight` faults. */
static Detection decode_range(const Opening *opening, EdgeRange range, const Framing *framing,
                              double stray_weight)
{
    EventQueue queue = {0};
    Receiver receiver;
    receiver_init(&receiver, framing, opening->uncertainty, &queue);
    for (guint i = range.first; i <= range.last; i++)
        receiver_level(&receiver, opening_time_before(opening, i),
                       opening_level_before(opening, i));
    receiver_finish(&receiver, opening_edge(opening, range.last));
    Detection detection = {.framing = *framing, .usual_speed = is_usual_speed(framing->baud)};
    for (size_t i = 0; i < queue.tail; i++)
        tally_event(&detection, &receiver.framer.quality, queue.events[i]);
    event_queue_clear(&queue);

    QualityFigures figures = quality_figures(&receiver.framer.quality);
    double count = MAX(detection.characters, 1);
    detection.faults = fmin(1, (detection.faults + stray_weight * detection.strays) / count);
    detection.parity_faults /= count;
    detection.breaks /= count;
    detection.scatter = isnan(figures.fortuitous_rms) ? 0.3 : figures.fortuitous_rms / 100;
    detection.gross = isnan(figures.gross) ? 0.5 : figures.gross / 100;
    detection.shortest_stop = receiver.framer.quality.shortest_stop;
    detection.fits = detection.characters && detection.faults <= 0.25 &&
                     detection.scatter < fmax(0.2, fmin(0.27, 0.55 * receiver.framer.resolution));
    detection.thin = detection.characters < ENOUGH_CHARACTERS;
    return detection;
}

Detection try_framing(const Opening *opening, const Framing *framing)
{
    return decode_range(opening, opening_range(opening, 0, TRIAL_EDGES), framing, STRAY_WEIGHT);
}

double framing_gain(const Opening *opening, const Framing *framing)
{
    Excerpt excerpt;
    excerpt_take(&excerpt, opening, opening_range(opening, 0, EXCERPT_EDGES));
    Reading model = {.framing = *framing, .unit = framing_unit(framing)};
    Reading reading = read_alike(&excerpt, &model);
    return same_speed(&reading, &model) ? reading.gain : -INFINITY;
}

/* No edge can show that a parity bit is not data, or that a second stop unit is not. */
static Framing as_plain_data(Framing framing, double shortest_stop)
{
    int bits = framing_word_bits(&framing);
    if (bits < 8 && (framing.stop == 2 || shortest_stop > 1.9))
        return (Framing){framing.baud, bits + 1, 'N', 1, framing.inverted};
    framing.bits = framing.parity != 'N' && bits <= 9 ? bits : 0;
    framing.parity = 'N';
    return framing;
}

/* One of another speed or polarity matters most, since it reads other characters altogether. */
static const Reading *close_reading(const Ranking *ranking)
{
    const Reading *best = ranking->readings, *close = NULL;
    for (const Reading *other = best + 1; other < best + ranking->count; other++) {
        bool sounder = same_speed(other, best) && best->faults > 1 && !other->faults &&
                       !other->parity_faults && other->breaks <= best->breaks;
        if (other->cost >= best->cost + CLOSE && !sounder)
            continue;
        if (!same_speed(other, best) || other->framing.inverted != best->framing.inverted)
            return other;
        close = close ? close : other;
    }
    return close;
}

static Framing find_rival(const Ranking *ranking, const Framing *given, double shortest_stop)
{
    const Reading *best = ranking->readings, *close = close_reading(ranking);
    if (close || given->bits)
        return close ? close->framing : (Framing){0};
    Framing shorter = {best->framing.baud, framing_word_bits(&best->framing) - 1, 'N', 2,
                       best->framing.inverted};
    return best->ends_in_mark && shorter.bits >= 5 ? shorter
                                                   : as_plain_data(best->framing, shortest_stop);
}

static Detection detect_bytes(const Opening *opening, const Framing *given)
{
    int count = (int)opening->bytes->len;
    Detection detection = {.framing = *given, .characters = count, .fits = count > 0};
    if (given->bits)
        return detection;
    WordTally tally = {0};
    unsigned any = 0;
    for (int i = 0; i < count; i++) {
        tally_word(&tally, g_array_index(opening->bytes, uint16_t, i) & 0xFF);
        any |= g_array_index(opening->bytes, uint16_t, i);
    }
    double least = INFINITY;
    for (const char *parity = any & 0x80 ? "NEO" : "N"; *parity; parity++) {
        Framing framing = {given->baud, *parity == 'N' ? 8 : 7, *parity, 1, given->inverted};
        double cost = words_cost(&tally, &framing);
        detection.framing = cost < least ? framing : detection.framing;
        least = fmin(least, cost);
    }
    detection.rival = as_plain_data(detection.framing, 0);
    return detection;
}

/* Another bus may frame now and then, but knowing the frame does not help to foretell its edges. */
static bool is_other_bus(const Reading *reading, const Framing *given, const Detection *decoded,
                         bool after_noise)
{
    const Framing *framing = &reading->framing;
    bool faulty = reading->faults > reading->characters / 20;
    if ((faulty && reading->gain < 0) || reading->breaks > 2 * reading->characters)
        return true;
    if (given->bits)
        return false;
    /* One of the rarer frames will fit part of any clocked data. */
    bool rare = framing->parity == 'N' && framing->bits != 8 && framing->baud > 1000;
    bool unusual = !decoded->usual_speed && !(given->baud > 0);
    return reading->parity_faults > reading->characters / 4 ||
           (rare && (decoded->faults > 0.15 || (unusual && (faulty || after_noise))));
}

/* Some of any bus reads well at some speed, so a weak reading must answer for what follows too,
 * unless that is mere noise. */
static Detection judge_segments(const Opening *opening, const Segments *segments)
{
    const Reading *best = segments->ranking.readings;
    bool strong = best->characters >= ENOUGH_CHARACTERS && best->faults <= best->characters / 20 &&
                  best->gain > 0;
    double stray_weight = best->gain > 0 && best->different >= 2 * FEW_DIFFERENT ? 0 : STRAY_WEIGHT;
    Detection own = decode_range(opening, segments->range, &best->framing, stray_weight);
    EdgeRange all = opening_range(opening, segments->range.first, TRIAL_EDGES);
    if (segments->changes || (own.usual_speed && strong) || all.last <= segments->range.last)
        return own;
    Detection whole = decode_range(opening, all, &best->framing, stray_weight);
    bool noise = whole.scatter > own.scatter + 0.08 || whole.strays > own.strays + whole.characters;
    return own.usual_speed && noise ? own : whole;
}

/* Pulses that are all alike read about as well in many ways, of which few would be a line. */
static void prefer_fill(Ranking *ranking)
{
    Reading *best = ranking->readings, *other = best;
    if (is_repeated_character(best))
        return;
    while (other < best + ranking->count &&
           !(is_repeated_character(other) &&
             (other->breaks || (other->whole_stops && !other->usual_value))))
        other++;
    if (other == best + ranking->count || other->cost > best->cost + 3 * CLOSE)
        return;
    Reading first = *best;
    *best = *other;
    *other = first;
}

Detection detect_framing(const Opening *opening, const Framing *given)
{
    if (opening->bytes->len || !opening->edges->len)
        return detect_bytes(opening, given);
    Segments segments = find_segments(opening, given);
    const Reading *best = segments.ranking.readings;
    if (!segments.ranking.count)
        return (Detection){.framing = *given, .gain = -INFINITY};
    bool pulse_train = is_pulse_train(opening, segments.range) && !is_text_among_fill(best);
    if (pulse_train)
        prefer_fill(&segments.ranking);
    Detection detection = judge_segments(opening, &segments);
    detection.fits &= !is_other_bus(best, given, &detection, segments.range.first > 0);
    detection.gain = best->gain;
    detection.different = best->different;
    detection.pulse_train = pulse_train || is_pulse_code(best);
    detection.repeats = detection.pulse_train && is_repeated_character(best);
    detection.rival = find_rival(&segments.ranking, given, detection.shortest_stop);
    detection.after_noise = segments.range.first > 0;
    detection.begins = opening_edge(opening, segments.range.first);
    if (segments.changes) {
        detection.later = segments.other.framing;
        detection.changes = opening_edge(opening, segments.change);
    }
    return detection;
}
