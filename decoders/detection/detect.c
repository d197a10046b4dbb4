#include "decoders/detection/detect.h"

#include "decoders/framing/receiver.h"

#include <math.h>
#include <stdlib.h>

enum { OPENING_EDGES = 4000, TRIAL_EDGES = 600, ENOUGH_CHARACTERS = 20, CANDIDATES = 32 };

Opening opening_of(const CaptureInfo *info, const GPtrArray *preview, int channel)
{
    Opening opening = {.first_level = -1,
                       .uncertainty = info->edges ? info->uncertainty : 0,
                       .edges = g_array_new(FALSE, FALSE, sizeof(Time)),
                       .bytes = g_array_new(FALSE, FALSE, sizeof(uint16_t))};
    for (guint b = 0; b < preview->len; b++) {
        const Batch *batch = preview->pdata[b];
        for (const Signal *signal = batch->signals; signal < batch->signals + batch->count;
             signal++) {
            if (signal->channel != channel)
                continue;
            opening.end = signal->time;
            guint count = opening.edges->len;
            if (count == OPENING_EDGES || (signal->kind == SIGNAL_LOST && count))
                return opening;
            if (signal->kind == SIGNAL_BYTE) {
                g_array_append_val(opening.bytes, signal->value);
            } else if (signal->kind == SIGNAL_LEVEL && opening.first_level < 0) {
                opening.first_level = signal->value;
                opening.start = signal->time;
            } else if (signal->kind == SIGNAL_LEVEL &&
                       signal->value != (opening.first_level ^ (count & 1))) {
                g_array_append_val(opening.edges, signal->time);
            }
        }
        opening.end = batch->horizon;
    }
    return opening;
}

void opening_clear(Opening *opening)
{
    g_array_unref(opening->edges);
    g_array_unref(opening->bytes);
}

/* What the characters of a trial looked like. */
typedef struct {
    unsigned count, top_bit_set;
    unsigned distinct, even; /* each word counted once */
    bool seen[1 << WORD_BITS_LIMIT];
} Words;

static void add_word(Words *words, unsigned word, int bits)
{
    words->count++;
    words->distinct += !words->seen[word];
    words->even += !words->seen[word] && !__builtin_parity(word);
    words->seen[word] = true;
    words->top_bit_set += word >> (bits - 1) & 1;
}

typedef struct {
    Framing framing;
    Words words;
    unsigned faults, parity_faults, glitches;
    unsigned stops[4]; /* how many stop intervals were about 1, 1.42, 1.5 and 2 units */
    unsigned edges, odd_edges;
    double stretch, scatter, gross, cost;
} Trial;

static const double stop_lengths[] = {1, 1.42, 1.5, 2};

static bool is_excused(const Event *event)
{
    return event->flags & EVENT_UNSURE && event->flags & (FAULT_PARITY | FAULT_FRAMING);
}

static void tally_event(Trial *trial, const Event *event)
{
    if (is_excused(event))
        return;
    trial->glitches += event->kind == EVENT_GLITCH;
    /* With the polarity wrong, every pause looks like a BREAK. */
    trial->faults += event->kind == EVENT_BREAK || event->flags & FAULT_NO_STOP;
    if (event->kind != EVENT_CHAR)
        return;
    const Framing *framing = &trial->framing;
    trial->parity_faults += (event->flags & FAULT_PARITY) != 0;
    unsigned word = framing_word(framing, event->value) ^
                    (event->flags & FAULT_PARITY ? 1U << framing->bits : 0);
    add_word(&trial->words, word, framing_word_bits(framing));
    trial->edges += event->edge_count;
    for (int i = 0; i < event->edge_count; i++)
        trial->odd_edges += lroundf(event->edges[i]) % 2 != 0;
    if (!isnan(event->stop))
        trial->stops[(event->stop > 1.25) + (event->stop > 1.46) + (event->stop > 1.75)]++;
}

/* The framer leaves these unmeasured, but a short capture may hold nothing else. */
static void measure_unsure(Quality *quality, Event event)
{
    if (!(event.flags & EVENT_UNSURE) || is_excused(&event))
        return;
    event.flags &= (uint16_t)~EVENT_UNSURE;
    quality_add(quality, &event);
}

/* The share of the edges that lie outside all that was read. A wrong framing can make a short
 * capture look clean by taking most of it for the pieces of characters at its ends. */
static double unexplained(const Time *edges, guint count, const EventQueue *queue)
{
    Time from = TIME_NEVER, to = INT64_MIN;
    for (size_t i = 0; i < queue->tail; i++) {
        const Event *event = &queue->events[i];
        if (!is_excused(event)) {
            from = MIN(from, event->time);
            to = MAX(to, event->end);
        }
    }
    guint outside = 0;
    for (guint i = 0; i < count; i++)
        outside += edges[i] < from || edges[i] > to;
    return (double)outside / MAX(count, 1);
}

static Trial run_trial(const Opening *opening, const Framing *framing, guint edge_limit)
{
    Trial trial = {.framing = *framing};
    EventQueue queue = {0};
    Receiver receiver;
    receiver_init(&receiver, framing, opening->uncertainty, &queue);
    guint count = MIN(opening->edges->len, edge_limit);
    const Time *edges = (const Time *)opening->edges->data;
    int level = MAX(opening->first_level, 0);
    receiver_level(&receiver, opening->start, level);
    for (guint i = 0; i < count; i++)
        receiver_level(&receiver, edges[i], level ^= 1);
    receiver_finish(&receiver, count < opening->edges->len ? edges[count] : opening->end);
    for (size_t i = 0; i < queue.tail; i++) {
        tally_event(&trial, &queue.events[i]);
        measure_unsure(&receiver.framer.quality, queue.events[i]);
    }
    double left_over = unexplained(edges, count, &queue);
    event_queue_clear(&queue);

    QualityFigures figures = quality_figures(&receiver.framer.quality);
    double characters = MAX(trial.words.count, 1);
    trial.stretch = quality_stretch(&receiver.framer.quality, false);
    trial.scatter = isnan(figures.fortuitous_rms) ? 0.3 : figures.fortuitous_rms / 100;
    /* Three free parameters fit any few edges, so offsets count for something too. */
    trial.gross = isnan(figures.gross) ? 0.5 : figures.gross / 100;
    trial.cost = (trial.faults + 0.5 * trial.glitches) / characters + 2 * trial.scatter +
                 trial.gross * (0.05 + 1 / characters) + left_over + (trial.words.count ? 0 : 10);
    return trial;
}

/* A frame with that many bits between start and stop, and no demands on them. */
static Framing plain_frame(Framing framing, int word_bits)
{
    framing.bits = MIN(word_bits, 9);
    framing.parity = word_bits > 9 ? 'E' : 'N';
    framing.stop = 1;
    return framing;
}

static int compare_doubles(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

typedef struct {
    double bauds[CANDIDATES];
    int count;
} Candidates;

static void add_candidate(Candidates *candidates, double baud)
{
    for (int i = 0; i < candidates->count; i++)
        if (fabs(candidates->bauds[i] / baud - 1) < 0.015)
            return;
    if (candidates->count < CANDIDATES && baud >= 0.001 && baud <= 1e10)
        candidates->bauds[candidates->count++] = baud;
}

/* The shortest common spans over `step` edges are about `step` units long. Spans over two edges
 * are not moved by bias. */
static void add_candidates(Candidates *candidates, const Opening *opening, guint step)
{
    static const double ranks[] = {0, 0.03, 0.12, 0.35};
    guint count = opening->edges->len > step ? opening->edges->len - step : 0;
    const Time *edges = (const Time *)opening->edges->data;
    g_autofree double *spans = g_new(double, count + 1);
    for (guint i = 0; i < count; i++)
        spans[i] = (double)(edges[i + step] - edges[i]);
    qsort(spans, count, sizeof *spans, compare_doubles);
    for (size_t r = 0; r < G_N_ELEMENTS(ranks) && count; r++) {
        double typical = spans[(guint)(ranks[r] * count)], sum = 0, members = 0;
        for (guint i = 0; i < count && spans[i] <= typical * (1 + 0.4 / step); i++) {
            sum += spans[i] >= typical / 1.4 ? spans[i] : 0;
            members += spans[i] >= typical / 1.4;
        }
        double baud = (double)SECOND * step * members / sum;
        add_candidate(candidates, baud);
        if (step == 2) /* no two single units may stand together */
            add_candidate(candidates, baud * 1.5);
        for (size_t i = 0; i < USUAL_BAUDS; i++)
            if (fabs(usual_bauds[i] / baud - 1) < 0.12)
                add_candidate(candidates, usual_bauds[i]);
    }
}

static bool is_usual(double baud)
{
    for (size_t i = 0; i < USUAL_BAUDS; i++)
        if (usual_bauds[i] == baud)
            return true;
    return false;
}

/* The usual rate within 2.5 %, or a round one very near, or else the measured one. */
static double round_baud(double baud)
{
    double nearest = usual_bauds[0];
    for (size_t i = 0; i < USUAL_BAUDS; i++)
        nearest = fabs(usual_bauds[i] - baud) < fabs(nearest - baud) ? usual_bauds[i] : nearest;
    double step = pow(10, floor(log10(baud)) - 3), roundish = round(baud / step / 50) * step * 50;
    return fabs(nearest / baud - 1) < 0.025    ? nearest
           : fabs(roundish / baud - 1) < 0.006 ? roundish
                                               : round(baud / step) * step;
}

/* Small enough to settle only near ties: for eight bits, a usual rate, and a line that opens at
 * mark; and otherwise for the shortest word, since a longer one also fits where stops are long. */
static double prejudice(const Opening *opening, const Trial *trial)
{
    int bits = framing_word_bits(&trial->framing);
    double doubt = 1.0 / (1 + trial->words.count);
    return (bits == 8 ? 0 : 0.01 + doubt) + (is_usual(trial->framing.baud) ? 0 : 0.01 + doubt / 4) +
           (opening->first_level != trial->framing.inverted ? 0 : doubt) + 0.002 * bits;
}

static void try_speed(const Opening *opening, const Framing *given, Framing framing, Trial *best)
{
    static const int word_lengths[] = {8, 5, 7, 9, 6, 10};
    for (size_t i = 0; i < (given->bits ? 1 : G_N_ELEMENTS(word_lengths)); i++) {
        Framing frame = given->bits ? framing : plain_frame(framing, word_lengths[i]);
        Trial trial = run_trial(opening, &frame, TRIAL_EDGES);
        if (given->baud == 0 && trial.cost < 1 && fabs(trial.stretch) < 0.1) {
            frame.baud = round_baud(frame.baud / (1 + trial.stretch));
            Trial tuned = run_trial(opening, &frame, TRIAL_EDGES);
            if (tuned.words.count >= ENOUGH_CHARACTERS || !is_usual(framing.baud))
                trial = tuned;
        }
        trial.cost += prejudice(opening, &trial) +
                      (given->bits ? 0.5 * trial.parity_faults / MAX(trial.words.count, 1) : 0);
        /* Edges at every second unit only: half this speed explains them. */
        if (given->baud == 0 && trial.edges >= 4 && trial.odd_edges < 0.15 * trial.edges)
            trial.cost += 0.3;
        if (trial.cost < best->cost)
            *best = trial;
    }
}

/* Words that end in mark every time have taken in some of the stop interval. */
static Trial shorten_word(const Opening *opening, Trial trial)
{
    int bits = framing_word_bits(&trial.framing);
    while (bits > 5 && trial.words.count >= ENOUGH_CHARACTERS &&
           trial.words.top_bit_set == trial.words.count && trial.words.distinct > 2) {
        Framing shorter = plain_frame(trial.framing, --bits);
        trial = run_trial(opening, &shorter, OPENING_EDGES);
    }
    return trial;
}

/* Takes the last bit for parity if nearly every word agrees, and enough differ for that to mean
 * something. ASCII with its eighth bit always clear needs more. */
static void find_parity(Detection *detection, const Words *words, int bits)
{
    bool even = words->even >= 0.9 * words->distinct, odd = words->even <= 0.1 * words->distinct;
    unsigned needed = bits != 8 ? 6 : words->top_bit_set ? 3 : 12;
    if (bits < 6 || !(even || odd) || (words->distinct < needed && bits <= 9))
        return;
    if (bits <= 9)
        detection->rival = detection->framing;
    detection->framing.bits = bits - 1;
    detection->framing.parity = even ? 'E' : 'O';
}

static double commonest_short_stop(const Trial *trial)
{
    for (size_t i = 0; i + 1 < G_N_ELEMENTS(stop_lengths); i++) {
        bool next_is_commoner = i == 1 && trial->stops[2] > trial->stops[1];
        if (trial->stops[i] > trial->words.count / 20 && !next_is_commoner)
            return stop_lengths[i];
    }
    return 2;
}

static Detection judge(const Trial *trial)
{
    Detection detection = {.framing = trial->framing, .characters = trial->words.count};
    double count = MAX(trial->words.count, 1);
    detection.faults = fmin(1, (trial->faults + 0.25 * trial->glitches) / count);
    detection.parity_faults = trial->parity_faults / count;
    detection.scatter = trial->scatter;
    detection.gross = trial->gross;
    detection.usual_speed = is_usual(trial->framing.baud);
    detection.fits = trial->words.count && detection.faults <= 0.25 && trial->scatter < 0.2;
    detection.thin = trial->words.count < ENOUGH_CHARACTERS;
    return detection;
}

Detection try_framing(const Opening *opening, const Framing *framing)
{
    Trial trial = run_trial(opening, framing, OPENING_EDGES);
    return judge(&trial);
}

static Detection detect_bytes(const Opening *opening, const Framing *given)
{
    Detection detection = {.framing = *given, .characters = opening->bytes->len, .fits = true};
    if (given->bits)
        return detection;
    detection.framing = plain_frame(*given, 8);
    Words words = {0};
    for (guint i = 0; i < opening->bytes->len; i++)
        add_word(&words, g_array_index(opening->bytes, uint16_t, i) & 0xFF, 8);
    if (words.top_bit_set)
        find_parity(&detection, &words, 8);
    return detection;
}

Detection detect_framing(const Opening *opening, const Framing *given)
{
    if (opening->bytes->len || opening->edges->len < 2) {
        Detection detection = detect_bytes(opening, given);
        detection.fits = opening->bytes->len > 0;
        return detection;
    }
    Candidates candidates = {{given->baud}, given->baud > 0};
    for (guint step = 1; step <= 2 && given->baud == 0; step++)
        add_candidates(&candidates, opening, step);
    Trial best = {.cost = INFINITY};
    for (int i = 0; i < candidates.count; i++) {
        for (int inverted = given->inverted; inverted <= 1; inverted++) {
            Framing framing = *given;
            framing.baud = candidates.bauds[i];
            framing.inverted = inverted;
            try_speed(opening, given, framing, &best);
        }
    }
    if (isinf(best.cost))
        return (Detection){.framing = *given};
    best = run_trial(opening, &best.framing, OPENING_EDGES);
    if (given->bits)
        return judge(&best);
    best = shorten_word(opening, best);
    Detection detection = judge(&best);
    int bits = framing_word_bits(&best.framing);
    detection.framing.stop = commonest_short_stop(&best);
    if (bits == 7 && detection.framing.stop == 2)
        detection.rival = plain_frame(best.framing, 8);
    find_parity(&detection, &best.words, bits);
    return detection;
}
