/* Detection over random speeds, frames, polarities, starting points and texts. Each trial has its
 * own seed, which a failure names. MARKSPACE_ROUNDS multiplies the trials. */
#include "capture/replay.h"
#include "decoders/detection/settings.h"
#include "harness/transmitter.h"

#include <math.h>
#include <stdio.h>

enum { TRIALS = 1200, MOST_CHARACTERS = 150 };

typedef enum { TEXT, READINGS, DATA, SPARSE_DATA, ONE_VALUE, CONTENTS } Content;
typedef enum { BACK_TO_BACK, BURSTS, TYPED, PACES } Pace;

typedef struct {
    GRand *random;
    Transmitter line;
    Content content;
    Pace pace;
    Sent sent[MOST_CHARACTERS];
    int count;
    double rate, from, to; /* of the analyzer */
} Trial;

static int pick(GRand *random, int count)
{
    return g_rand_int_range(random, 0, count);
}

static Transmitter random_line(GRand *random)
{
    static const char *const frames[] = {"8N1", "8N1", "8N1", "8N1",   "8N2", "8E1", "8O1", "7E1",
                                         "7O1", "7E2", "7N2", "5N1.5", "5N1", "6N1", "9N1", "8E2"};
    Framing framing = {0};
    Error error;
    framing_parse_frame(&framing, frames[pick(random, G_N_ELEMENTS(frames))], &error);
    double baud = pick(random, 5) ? usual_bauds[pick(random, USUAL_BAUDS)]
                                  : 50 * pow(10, g_rand_double_range(random, 0, 4.5));
    Transmitter line = transmitter(baud, framing.bits, framing.parity, framing.stop);
    line.framing.inverted = !pick(random, 3);
    line.random = random;
    line.speed = pick(random, 2) ? 0 : g_rand_double_range(random, -0.015, 0.015);
    line.bias = pick(random, 3) ? 0 : g_rand_double_range(random, -0.2, 0.2);
    line.jitter = pick(random, 3) ? 0 : g_rand_double_range(random, 0, 0.06);
    return line;
}

static unsigned next_value(const Trial *trial, int offset)
{
    static const char prose[] = "It was on the Tuesday that Mr. Quill, of 27 Wharf Road, sent for "
                                "the keys; \"Why not?\" he asked.\r\nBOOT v1.4 ok, 512 kB free\r\n",
                      readings[] = "+0127.20 G S\r\n$GPGLL,4916.45,N,12311.12,W,225444,A*1D\r\n";
    unsigned any = (unsigned)pick(trial->random, 512);
    switch (trial->content) {
    case TEXT: return prose[(offset + trial->count) % strlen(prose)];
    case READINGS: return readings[(offset + trial->count) % strlen(readings)];
    case DATA: return any;
    case SPARSE_DATA: return pick(trial->random, 3) ? any % 3 : any;
    default: return (unsigned)offset;
    }
}

static void send_all(Trial *trial)
{
    GRand *random = trial->random;
    Transmitter *line = &trial->line;
    int count = pick(random, 4) ? 30 + pick(random, MOST_CHARACTERS - 30) : 4 + pick(random, 16);
    for (int offset = pick(random, 512); trial->count < count; trial->count++) {
        if (trial->pace == TYPED || (trial->pace == BURSTS && !pick(random, 12)))
            transmit_idle(line, g_rand_double_range(random, 0, 60));
        trial->sent[trial->count] =
            transmit(line, next_value(trial, offset) & ((1U << line->framing.bits) - 1));
    }
    /* It begins on an idle line, at the first start edge, or anywhere in the first character. */
    double unit = 1 / line->framing.baud, first = trial->sent[0].start;
    const double beginnings[] = {0, first, first + g_rand_double_range(random, 0, 10) * unit};
    trial->from = beginnings[pick(random, 3)];
    trial->to = line->now + (pick(random, 2) ? 30 : -g_rand_double_range(random, 0, 10)) * unit;
    trial->rate = 8 * pow(10, g_rand_double_range(random, 0, 2)) / unit;
}

static Time sampled(const Trial *trial, double time)
{
    return llround(ceil(time * trial->rate) / trial->rate * 1e12);
}

/* False if it found no line. */
static bool detect(const Trial *trial, Settings *settings)
{
    g_autoptr(GArray) signals = g_array_new(FALSE, FALSE, sizeof(Signal));
    Signal signal = {.time = sampled(trial, trial->from), .value = !trial->line.framing.inverted};
    const double *edges = (const double *)trial->line.edges->data;
    for (guint i = 0; i < trial->line.edges->len && edges[i] < trial->to; i++, signal.value ^= 1) {
        if (sampled(trial, edges[i]) > signal.time)
            g_array_append_val(signals, signal);
        signal.time = MAX(signal.time, sampled(trial, edges[i]));
    }
    g_array_append_val(signals, signal);
    char name[] = "line";
    CaptureInfo info = {.channels = &(Channel){.name = name},
                        .channel_count = 1,
                        .start = sampled(trial, trial->from),
                        .uncertainty = llround(1e12 / trial->rate),
                        .edges = true};
    g_autoptr(Capture) capture =
        capture_replay("trial", &info, signals, sampled(trial, trial->to), 0);
    Error error;
    return settings_find(capture, NULL, &(Framing){0}, settings, &error);
}

/* The stop length is left out: a line that is never back to back does not show it. */
static bool is_right(const Framing *found, const Transmitter *line)
{
    const Framing *sent = &line->framing;
    return fabs(found->baud / (sent->baud * (1 + line->speed)) - 1) < 0.04 &&
           found->bits == sent->bits && found->parity == sent->parity &&
           found->inverted == sent->inverted;
}

static bool is_warning(const char *note)
{
    return strstr(note, "fits too") || strstr(note, "is thin") || strstr(note, "may not be");
}

typedef struct {
    int trials, right, refused, warned_though_right;
} Tally;

static void run_trial(unsigned seed, Tally *long_ones, Tally *short_ones, Tally *repeating)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Trial trial = {.random = random, .line = random_line(random)};
    trial.content = pick(random, CONTENTS);
    trial.pace = pick(random, PACES);
    send_all(&trial);
    Tally *tally = trial.content == ONE_VALUE ? repeating
                   : trial.count < 30         ? short_ones
                                              : long_ones;
    tally->trials++;
    g_auto(Settings) settings = {0};
    if (detect(&trial, &settings)) {
        const char *note = settings.notes->len ? settings.notes->pdata[0] : "";
        const Framing *sent = &trial.line.framing;
        bool right = is_right(&g_array_index(settings.plans, ChannelPlan, 0).framing, &trial.line);
        tally->right += right;
        tally->warned_though_right +=
            right && sent->parity == 'N' && sent->bits != 7 && is_warning(note);
        EXPECT(right || is_warning(note), "seed %u, %g baud %s%s, with no warning: %s", seed,
               sent->baud, framing_label(sent).text, sent->inverted ? " inverted" : "", note);
        EXPECT(settings.notes->len == 1,
               "seed %u, %g baud %s, has no noise or second speed: %s; %s", seed, sent->baud,
               framing_label(sent).text, note,
               (const char *)settings.notes->pdata[settings.notes->len - 1]);
    } else {
        tally->refused++;
    }
    transmitter_clear(&trial.line);
}

static void expect_share(const Tally *tally, const char *kind, double least)
{
    printf("\n    %s: %d of %d right (%.1f %%, of which %d doubted), %d refused", kind,
           tally->right, tally->trials, 100.0 * tally->right / tally->trials,
           tally->warned_though_right, tally->refused);
    EXPECT(tally->right >= least * tally->trials, "too few %s were found", kind);
}

static void most_are_found_and_the_rest_have_a_warning(void)
{
    unsigned trials = TRIALS * test_rounds();
    Tally long_ones = {0}, short_ones = {0}, repeating = {0};
    for (unsigned seed = 0; seed < trials; seed++)
        run_trial(seed, &long_ones, &short_ones, &repeating);
    expect_share(&long_ones, "lines of 30 characters or more", 0.99);
    expect_share(&short_ones, "lines of 4 to 19", 0.88);
    expect_share(&repeating, "lines of one value", 0.4);
    /* A warning that is always given would be none. */
    EXPECT(long_ones.warned_though_right < long_ones.right / 10, "too many right ones are doubted");
}

TEST_PROGRAM(TEST(most_are_found_and_the_rest_have_a_warning))
