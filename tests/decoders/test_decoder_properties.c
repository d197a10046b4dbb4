/* What must hold of the decoder for any line. Each trial has its own seed, which a failure names.
 */
#include "harness/transmitter.h"

#include <math.h>

enum { CHARACTERS = 120 };
#define TRIALS (400 * (unsigned)test_rounds())

static Transmitter random_line(GRand *random)
{
    static const double stops[] = {1, 1.42, 1.5, 2};
    double baud = 45 * pow(10, g_rand_double_range(random, 0, 4));
    int bits = g_rand_int_range(random, 5, 10);
    char parity = "NEOMS"[g_rand_int_range(random, 0, 5)];
    Transmitter line = transmitter(baud, bits, parity, stops[g_rand_int_range(random, 0, 4)]);
    line.framing.inverted = g_rand_boolean(random);
    line.random = random;
    return line;
}

/* Mostly back to back, which is the hard case. */
static Sent send_random(Transmitter *line)
{
    if (g_rand_int_range(line->random, 0, 5) == 0)
        transmit_idle(line, g_rand_double_range(line->random, 0, 25));
    return transmit(line, (unsigned)g_rand_int_range(line->random, 0, 1 << line->framing.bits));
}

static bool is_as_sent(const Event *event, const Sent *sent, double baud, double rate)
{
    double sample = 100 * baud / rate + 0.001;
    return event->kind == EVENT_CHAR && event->value == sent->value && !event->flags &&
           fabs(time_seconds(event->time) - sent->start) <= 1.001 / rate &&
           fabs(event->earliest - 100 * sent->earliest) <= sample &&
           fabs(event->latest - 100 * sent->latest) <= sample &&
           fabs(event->distortion - 100 * fmax(-sent->earliest, sent->latest)) <= sample;
}

/* Sends random text, and checks every value, flag, time and distortion. */
static QualityFigures check_text(Transmitter *line, double samples_a_unit, unsigned seed)
{
    Sent sent[CHARACTERS];
    for (int i = 0; i < CHARACTERS; i++)
        sent[i] = send_random(line);
    double rate = samples_a_unit * line->framing.baud;
    g_auto(Received) received = receive(line, 1, (Analyzer){.rate = rate});
    size_t right = 0;
    while (right < MIN(received.count, CHARACTERS) &&
           is_as_sent(&received.events[right], &sent[right], line->framing.baud, rate))
        right++;
    EXPECT(right == CHARACTERS && received.count == CHARACTERS,
           "seed %u, %s at %.1f samples a unit, speed %.3f: event %zu of %zu is wrong (flags %X)",
           seed, framing_label(&line->framing).text, samples_a_unit, line->speed, right,
           received.count, received.events[right].flags);
    return quality_figures(&received.quality[0]);
}

static void check_bias_and_jitter(unsigned seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_auto(Transmitter) line = random_line(random);
    line.bias =
        seed % 4 == 0 ? (seed % 8 ? 0.45 : -0.45) : g_rand_double_range(random, -0.45, 0.45);
    line.jitter = g_rand_double_range(random, 0, fmin(0.35, 0.48 - fabs(line.bias)));
    check_text(&line, g_rand_double_range(random, 60, 2000), seed);
}

static void bias_and_jitter_decode_exactly_and_are_measured(void)
{
    for (unsigned seed = 0; seed < TRIALS; seed++)
        check_bias_and_jitter(seed);
    /* With these, the first edges happen to line up like a slow sender's. */
    check_bias_and_jitter(4597);
    check_bias_and_jitter(9537);
    check_bias_and_jitter(10198);
}

static void steady_distortion_is_measured_within_a_sample(void)
{
    for (unsigned seed = 0; seed < TRIALS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_auto(Transmitter) line = random_line(random);
        line.bias = g_rand_double_range(random, -0.2, 0.2);
        line.end = g_rand_double_range(random, -0.2, 0.2);
        line.speed = g_rand_double_range(random, -0.015, 0.015);
        double samples = g_rand_double_range(random, 16, 500);
        QualityFigures figures = check_text(&line, samples, seed);
        EXPECT_NEAR(figures.bias, 100 * line.bias, 100 / samples);
        EXPECT_NEAR(figures.end_distortion, 100 * line.end, 100 / samples);
        EXPECT_NEAR(figures.speed_error, 100 * line.speed, 100 / samples / 5);
        EXPECT_NEAR(figures.fortuitous_rms, 0, 100 / samples);
    }
}

static void a_sender_off_speed_has_no_faults(void)
{
    for (unsigned seed = 0; seed < TRIALS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_auto(Transmitter) line = random_line(random);
        line.speed = g_rand_double_range(random, -0.03, 0.03);
        check_text(&line, 10 * pow(10, g_rand_double_range(random, 0, 2)), seed);
    }
}

/* The bias is never such that it puts a fast sender's edges back in their nominal places. */
static void a_distorted_fast_sender_has_no_faults(void)
{
    for (unsigned seed = 0; seed < 5 * TRIALS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_auto(Transmitter) line = random_line(random);
        line.speed = g_rand_double_range(random, 0.015, 0.03);
        line.bias = seed % 3 ? g_rand_double_range(random, 0.06, 0.1) : -0.4;
        line.jitter = seed % 2 ? g_rand_double_range(random, 0, 0.04) : 0;
        check_text(&line, 50 * pow(10, g_rand_double_range(random, 0, 1.5)), seed);
    }
}

static void four_samples_a_unit_are_enough(void)
{
    for (unsigned seed = 0; seed < 10 * TRIALS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_auto(Transmitter) line = random_line(random);
        line.speed = g_rand_double_range(random, -0.01, 0.01);
        line.bias = g_rand_double_range(random, -0.1, 0.1);
        check_text(&line, seed % 2 ? 4 : g_rand_double_range(random, 4, 5), seed);
    }
}

/* Characters among BREAKs, pulses of every width, and short stops. */
static void send_rubbish(Transmitter *line)
{
    GRand *random = line->random;
    line->jitter = g_rand_double_range(random, 0, 0.45);
    for (int i = 0; i < CHARACTERS; i++) {
        double start = send_random(line).start;
        int mishap = g_rand_int_range(random, 0, 12);
        if (mishap == 0)
            transmit_space(line, g_rand_double_range(random, 0, 30));
        else if (mishap == 1)
            transmit_idle(line, -g_rand_double_range(random, 0, 1));
        for (int pulses = mishap - 8; pulses > 0; pulses--)
            transmit_pulse(line, start, g_rand_double_range(random, 0, 13),
                           g_rand_double_range(random, 0, 0.6));
    }
}

static bool same_figure(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_events(const Received *one, const Received *other)
{
    bool same = one->count == other->count;
    for (size_t i = 0; same && i < one->count; i++) {
        const Event *a = &one->events[i], *b = &other->events[i];
        same = a->time == b->time && a->end == b->end && a->kind == b->kind &&
               a->channel == b->channel && a->value == b->value && a->flags == b->flags &&
               same_figure(a->distortion, b->distortion) && same_figure(a->stop, b->stop) &&
               (i == 0 || a[-1].time <= a->time);
    }
    return same;
}

static void batches_change_nothing(void)
{
    static const size_t sizes[] = {1, 2, 3, 17, 256};
    for (unsigned seed = 0; seed < TRIALS / 2; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        Transmitter lines[3];
        for (int i = 0; i < 3; i++) {
            lines[i] = random_line(random);
            lines[i].framing.baud = g_rand_double_range(random, 100, 300);
            lines[i].now = 0;
            send_rubbish(&lines[i]);
        }
        Analyzer analyzer = {.rate = seed % 2 ? 1e6 : 2000, .from = g_rand_double(random)};
        analyzer.to = analyzer.from + g_rand_double_range(random, 1, 8);
        g_auto(Received) whole = receive(lines, 3, analyzer);
        EXPECT(whole.count > 10, "seed %u: only %zu events", seed, whole.count);
        for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++) {
            analyzer.batch_size = sizes[i];
            g_auto(Received) cut = receive(lines, 3, analyzer);
            EXPECT(same_events(&whole, &cut) && same_figure(quality_figures(&whole.quality[0]).bias,
                                                            quality_figures(&cut.quality[0]).bias),
                   "seed %u: batches of %zu differ", seed, sizes[i]);
        }
        for (int i = 0; i < 3; i++)
            transmitter_clear(&lines[i]);
    }
}

/* Whatever it reports without a doubt was sent, and it is in step long before the end. */
static void a_capture_may_start_and_end_anywhere(void)
{
    for (unsigned seed = 0; seed < 5 * TRIALS; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_auto(Transmitter) line = random_line(random);
        line.speed = g_rand_double_range(random, -0.03, 0.03);
        Sent sent[CHARACTERS];
        for (int i = 0; i < CHARACTERS; i++)
            sent[i] = send_random(&line);
        double baud = line.framing.baud;
        Analyzer analyzer = {.rate = 200 * baud,
                             .from = sent[2].start + g_rand_double_range(random, 0, 12) / baud,
                             .to = sent[110].start + g_rand_double_range(random, 0, 14) / baud};
        g_auto(Received) received = receive(&line, 1, analyzer);
        size_t sure = 0, next = 0, wrong = 0;
        for (const Event *event = received.events; event < received.events + received.count;
             event++) {
            while (next + 1 < CHARACTERS &&
                   sent[next + 1].start <= time_seconds(event->time) + 0.1 / baud)
                next++;
            if (event->flags & (EVENT_CUT | EVENT_UNSURE))
                continue;
            sure++;
            wrong += !is_as_sent(event, &sent[next], baud, analyzer.rate);
        }
        EXPECT(!wrong && sure > 70, "seed %u, %s, speed %.3f: %zu of %zu are wrong", seed,
               framing_label(&line.framing).text, line.speed, wrong, sure);
    }
}

TEST_PROGRAM(TEST(bias_and_jitter_decode_exactly_and_are_measured),
             TEST(steady_distortion_is_measured_within_a_sample),
             TEST(a_sender_off_speed_has_no_faults), TEST(four_samples_a_unit_are_enough),
             TEST(a_distorted_fast_sender_has_no_faults), TEST(batches_change_nothing),
             TEST(a_capture_may_start_and_end_anywhere))
