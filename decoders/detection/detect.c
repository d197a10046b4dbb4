#include "decoders/detection/detect.h"

#include "decoders/detection/priors.h"
#include "decoders/detection/pulse_train.h"
#include "decoders/detection/survey.h"
#include "decoders/framing/receiver.h"

#include <math.h>

enum { TRIAL_EDGES = 4000, ENOUGH_CHARACTERS = 20 };

/* A reading is a rival if it costs less than this much more: odds of 400 to 1. */
#define CLOSE 6

static bool is_excused(const Event *event)
{
    return event->flags & EVENT_UNSURE && event->flags & (FAULT_PARITY | FAULT_FRAMING);
}

static void tally_event(Detection *detection, Quality *quality, Event event)
{
    if (is_excused(&event))
        return;
    detection->characters += event.kind == EVENT_CHAR;
    detection->breaks += event.kind == EVENT_BREAK;
    detection->parity_faults += (event.flags & FAULT_PARITY) != 0;
    detection->faults += (event.flags & FAULT_NO_STOP) != 0;
    detection->faults += event.kind == EVENT_GLITCH && event.value == GLITCH_STRAY ? 0.25 : 0;
    /* The framer leaves these unmeasured, but a short capture may hold nothing else. */
    if (event.flags & EVENT_UNSURE) {
        event.flags &= (uint16_t)~EVENT_UNSURE;
        quality_add(quality, &event);
    }
}

static Detection decode_range(const Opening *opening, EdgeRange range, const Framing *framing)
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
    detection.faults = fmin(1, detection.faults / count);
    detection.parity_faults /= count;
    detection.breaks /= count;
    detection.scatter = isnan(figures.fortuitous_rms) ? 0.3 : figures.fortuitous_rms / 100;
    detection.gross = isnan(figures.gross) ? 0.5 : figures.gross / 100;
    detection.shortest_stop = receiver.framer.quality.shortest_stop;
    detection.fits = detection.characters && detection.faults <= 0.25 && detection.scatter < 0.2;
    detection.thin = detection.characters < ENOUGH_CHARACTERS;
    return detection;
}

Detection try_framing(const Opening *opening, const Framing *framing)
{
    return decode_range(opening, opening_range(opening, 0, TRIAL_EDGES), framing);
}

/* No edge can show that a parity bit is not data, or that a second stop unit is not. */
static Framing as_plain_data(Framing framing)
{
    int bits = framing_word_bits(&framing);
    if (bits < 8 && framing.stop == 2)
        return (Framing){framing.baud, bits + 1, 'N', 1, framing.inverted};
    framing.bits = framing.parity != 'N' && bits <= 9 ? bits : 0;
    framing.parity = 'N';
    return framing;
}

static Framing find_rival(const Ranking *ranking, const Framing *given)
{
    const Reading *best = ranking->readings;
    for (const Reading *other = best + 1; other < best + ranking->count; other++) {
        bool sounder = same_speed(other, best) && best->faults > 1 && !other->faults &&
                       !other->parity_faults && other->breaks <= best->breaks;
        if (other->cost < best->cost + CLOSE || sounder)
            return other->framing;
    }
    Framing shorter = {best->framing.baud, framing_word_bits(&best->framing) - 1, 'N', 2,
                       best->framing.inverted};
    if (given->bits)
        return (Framing){0};
    return best->ends_in_mark && shorter.bits >= 5 ? shorter : as_plain_data(best->framing);
}

static Detection detect_bytes(const Opening *opening, const Framing *given)
{
    int count = (int)opening->bytes->len;
    Detection detection = {.framing = *given, .characters = count, .fits = count > 0};
    if (given->bits)
        return detection;
    g_autofree uint16_t *words = g_new(uint16_t, count + 1);
    unsigned any = 0;
    for (int i = 0; i < count; i++)
        any |= words[i] = g_array_index(opening->bytes, uint16_t, i) & 0xFF;
    detection.cost = INFINITY;
    for (const char *parity = any & 0x80 ? "NEO" : "N"; *parity; parity++) {
        Framing framing = {given->baud, *parity == 'N' ? 8 : 7, *parity, 1, given->inverted};
        double cost = words_cost(words, count, &framing);
        detection.framing = cost < detection.cost ? framing : detection.framing;
        detection.cost = fmin(detection.cost, cost);
    }
    detection.rival = as_plain_data(detection.framing);
    return detection;
}

/* Another bus may frame now and then, but knowing the frame does not help to foretell its edges. */
static bool is_other_bus(const Reading *reading, const Framing *given)
{
    bool faulty = reading->faults > reading->characters / 20;
    return (faulty && reading->gain < 0) || reading->breaks > 2 * reading->characters ||
           (!given->bits && reading->parity_faults > reading->characters / 4);
}

Detection detect_framing(const Opening *opening, const Framing *given)
{
    if (opening->bytes->len || !opening->edges->len)
        return detect_bytes(opening, given);
    Survey survey = survey_opening(opening, given);
    const Reading *best = survey.ranking.readings;
    if (!survey.ranking.count)
        return (Detection){.framing = *given, .cost = INFINITY};
    /* Some of any bus reads well at some speed, so an unusual one must answer for the rest too. */
    EdgeRange judged = survey.range;
    if (!survey.changes && !is_usual_speed(best->framing.baud))
        judged = opening_range(opening, judged.first, TRIAL_EDGES);
    Detection detection = decode_range(opening, judged, &best->framing);
    detection.fits &= !is_other_bus(best, given);
    detection.cost = best->cost;
    detection.different = best->different;
    detection.pulse_train = is_pulse_train(opening, survey.range);
    detection.repeats = detection.pulse_train && is_repeated_character(best);
    detection.rival = find_rival(&survey.ranking, given);
    detection.after_noise = survey.range.first > 0;
    detection.begins = opening_edge(opening, survey.range.first);
    if (survey.changes) {
        detection.later = survey.other.framing;
        detection.changes = opening_edge(opening, survey.change);
    }
    return detection;
}
