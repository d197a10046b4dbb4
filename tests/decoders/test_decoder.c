/* The decoder, case by case, against the arithmetic of docs/measurements.md. */
#include "harness/transmitter.h"

#include <math.h>

#define CLOSE 0.002 /* percent: what single precision leaves */

static Received receive_all(const Transmitter *line)
{
    return receive(line, 1, (Analyzer){0});
}

static void check_every_value(double baud, int bits, char parity, double stop, bool inverted)
{
    g_auto(Transmitter) line = transmitter(baud, bits, parity, stop);
    line.framing.inverted = inverted;
    for (unsigned value = 0; value < 1U << bits; value++)
        transmit(&line, value);
    g_auto(Received) received = receive_all(&line);
    size_t right = 0;
    for (size_t i = 0; i < received.count; i++)
        right += received.events[i].kind == EVENT_CHAR && received.events[i].value == i &&
                 !received.events[i].flags;
    EXPECT(right == 1U << bits && right == received.count, "%g baud %s: %zu right of %zu", baud,
           framing_label(&line.framing).text, right, received.count);
    EXPECT_NEAR(received.quality[0].shortest_stop, stop, 0.005);
    EXPECT_NEAR(time_seconds(received.events[0].end - received.events[0].time),
                (1 + bits + (parity != 'N') + stop) / baud, 1e-11);
}

static void every_frame_carries_every_value(void)
{
    static const double stops[] = {1, 1.42, 1.5, 2},
                        bauds[] = {45.45, 56.88, 74.2, 110, 134.5, 10417, 921600};
    unsigned turn = 0;
    for (int bits = 5; bits <= 9; bits++)
        for (const char *parity = "NEOMS"; *parity; parity++)
            for (int i = 0; i < 8; i++)
                check_every_value(bauds[turn++ % G_N_ELEMENTS(bauds)], bits, *parity, stops[i / 2],
                                  i % 2);
}

static void channels_are_merged_in_time_order(void)
{
    /* a starts at 300, 400 and 500 ms; b at 310, 320 and 450; c has a BREAK from 305 to 605. */
    Transmitter lines[] = {transmitter(100, 8, 'N', 1), transmitter(1000, 7, 'E', 1),
                           transmitter(100, 5, 'N', 1.5)};
    transmit_text(&lines[0], "ABC");
    lines[1].framing.inverted = true;
    lines[1].now = 0.31;
    transmit_text(&lines[1], "12");
    lines[1].now = 0.45;
    transmit_text(&lines[1], "3");
    lines[2].now = 0.305;
    transmit_space(&lines[2], 30);
    g_auto(Received) received = receive(lines, 3, (Analyzer){.batch_size = 1});
    EXPECT_RECEIVED(received, "41 break 31 32 42 33 43");
    static const int channels[] = {0, 2, 1, 1, 0, 1, 0};
    for (size_t i = 0; i < G_N_ELEMENTS(channels); i++)
        EXPECT_NEAR(received.events[i].channel, channels[i], 0);
    for (int i = 0; i < 3; i++)
        transmitter_clear(&lines[i]);
}

/* U in 8N1 has an edge at every unit from 1 to 9: the odd ones are to mark. */
static QualityFigures measure_u(double bias, double end, double speed)
{
    g_auto(Transmitter) line = transmitter(110, 8, 'N', 1);
    line.bias = bias;
    line.end = end;
    line.speed = speed;
    transmit_text(&line, "UUUU");
    g_auto(Received) received = receive_all(&line);
    EXPECT_RECEIVED(received, "55 55 55 55");
    EXPECT_NEAR(received.quality[0].shortest_stop, 1, 0.001);
    return quality_figures(&received.quality[0]);
}

static void bias_and_end_distortion_have_their_signs(void)
{
    QualityFigures marking = measure_u(0.2, 0.07, 0), spacing = measure_u(-0.1, -0.3, 0);
    EXPECT_NEAR(marking.bias, 20, CLOSE);
    EXPECT_NEAR(marking.end_distortion, 7, CLOSE);
    EXPECT_NEAR(marking.earliest, -20, CLOSE);
    EXPECT_NEAR(marking.latest, 7, CLOSE);
    EXPECT_NEAR(marking.gross, 20, CLOSE);
    EXPECT_NEAR(marking.speed_error, 0, CLOSE);
    EXPECT_NEAR(marking.fortuitous_peak, 0, CLOSE);
    EXPECT_NEAR(spacing.bias, -10, CLOSE);
    EXPECT_NEAR(spacing.end_distortion, -30, CLOSE);
    EXPECT_NEAR(spacing.latest, 10, CLOSE);
    EXPECT_NEAR(spacing.synchronous, 30, CLOSE);
}

static void speed_error_is_gross_but_not_synchronous(void)
{
    QualityFigures fast = measure_u(0, 0, 0.04), slow = measure_u(-0.1, 0, -0.02);
    EXPECT_NEAR(fast.speed_error, 4, CLOSE);
    EXPECT_NEAR(fast.gross, 100 * (9 - 9 / 1.04), CLOSE);
    EXPECT_NEAR(fast.latest, 100 * (1 / 1.04 - 1), CLOSE);
    EXPECT_NEAR(fast.synchronous, 0, CLOSE);
    EXPECT_NEAR(slow.speed_error, -2, CLOSE);
    EXPECT_NEAR(slow.gross, 100 * (9.1 / 0.98 - 9), CLOSE);
    EXPECT_NEAR(slow.synchronous, 10, CLOSE);
    EXPECT_NEAR(slow.bias, -10, CLOSE);
    EXPECT_NEAR(measure_u(0.1, 0, 0.03).speed_error, 3, CLOSE);
}

static void fortuitous_distortion_is_what_is_left(void)
{
    /* Five edges of nine are 6 % either side of a 10 % bias. */
    g_auto(Transmitter) line = transmitter(300, 8, 'N', 1);
    for (int i = 0; i < 10; i++) {
        line.bias = i % 2 ? 0.04 : 0.16;
        transmit(&line, 'U');
    }
    g_auto(Received) received = receive_all(&line);
    QualityFigures figures = quality_figures(&received.quality[0]);
    EXPECT_NEAR(figures.bias, 10, CLOSE);
    EXPECT_NEAR(figures.fortuitous_peak, 6, CLOSE);
    EXPECT_NEAR(figures.fortuitous_rms, 6 * sqrt(5.0 / 9), CLOSE);
    EXPECT_NEAR(received.events[0].distortion, 16, CLOSE);
    EXPECT_NEAR(received.events[1].distortion, 4, CLOSE);
}

static void what_the_edges_cannot_show_is_not_a_number(void)
{
    g_auto(Transmitter) line = transmitter(300, 8, 'N', 1);
    transmit_text(&line, "\xFF\xFF");
    g_auto(Received) received = receive_all(&line);
    QualityFigures figures = quality_figures(&received.quality[0]);
    EXPECT(isnan(figures.speed_error) && isnan(figures.end_distortion),
           "one edge gave speed error %g and end distortion %g", figures.speed_error,
           figures.end_distortion);
}

static void stops_and_gaps_are_measured(void)
{
    static const double extra[] = {0, -0.15, -0.5, 0.4, 55};
    g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
    line.bias = -0.3;
    for (size_t i = 0; i < G_N_ELEMENTS(extra); i++) {
        transmit(&line, 'A');
        transmit_idle(&line, extra[i]);
    }
    transmit(&line, 'B');
    g_auto(Received) received = receive_all(&line);
    EXPECT_RECEIVED(received, "41 41 41s 41 41 42");
    for (size_t i = 0; i < G_N_ELEMENTS(extra); i++) {
        const Event *event = &received.events[i];
        EXPECT_NEAR(event->stop, fmin(2 + extra[i], 3), 0.001);
        EXPECT_NEAR(time_seconds(event[1].time - event->end), extra[i] / 110, 2e-9);
    }
    EXPECT_NEAR(received.quality[0].shortest_stop, 1.5, 0.001);
}

static void coarse_samples_still_show_a_short_first_stop(void)
{
    g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
    transmit(&line, 'A');
    transmit_idle(&line, -0.5);
    transmit(&line, 'B');
    g_auto(Received) received = receive(&line, 1, (Analyzer){.rate = 16.3 * 110});
    EXPECT_RECEIVED(received, "41s 42");
    EXPECT_NEAR(received.events[0].stop, 1.5, 1 / 16.3);
}

/* At the nominal speed, this stop would seem 0.2 unit longer, and so within tolerance. */
static void a_slow_sender_may_have_an_early_short_stop(void)
{
    g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
    line.speed = -0.02;
    transmit_text(&line, "UUU");
    transmit_idle(&line, -0.3);
    transmit(&line, 'B');
    g_auto(Received) received = receive_all(&line);
    EXPECT_RECEIVED(received, "55 55 55s 42");
}

/* A sender 5.5 % fast would make an 11-unit character 0.6 unit short. */
static void a_first_stop_is_short_if_no_speed_explains_it(void)
{
    static const struct {
        double short_by;
        const char *received;
        bool measured;
    } cases[] = {{0.4, "FF 42", false}, {1, "FFs 42", true}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(Transmitter) line = transmitter(110, 8, 'N', 2);
        line.bias = 0.2;
        transmit(&line, 0xFF); /* one edge, which cannot tell speed from bias */
        transmit_idle(&line, -cases[i].short_by);
        transmit(&line, 'B');
        g_auto(Received) received = receive_all(&line);
        EXPECT_RECEIVED(received, cases[i].received);
        CU_ASSERT_EQUAL(!isnan(received.events[0].stop), cases[i].measured);
    }
}

static void a_break_has_its_length_and_is_never_a_nul(void)
{
    static const double lengths[] = {9.8, 10, 11, 55, 6600};
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
        line.bias = -0.45; /* the NUL's space is then 9.45 units long */
        transmit(&line, 0);
        transmit_space(&line, lengths[i]);
        transmit_idle(&line, 1);
        transmit(&line, 'A');
        g_auto(Received) received = receive_all(&line);
        EXPECT_RECEIVED(received, "00 break 41");
        const Event *space = &received.events[1];
        EXPECT_NEAR(time_seconds(space->time), 41.0 / 110, 1e-9);
        EXPECT_NEAR(time_seconds(space->end - space->time), lengths[i] / 110, 1e-9);
    }
}

static void a_break_may_fall_into_a_character(void)
{
    g_auto(Transmitter) line = transmitter(100, 8, 'N', 1);
    transmit_space(&line, 1);
    transmit_idle(&line, 3);
    transmit_space(&line, 50);
    g_auto(Received) received = receive_all(&line);
    EXPECT_RECEIVED(received, "07nc break");
    EXPECT_NEAR(time_seconds(received.events[1].end - received.events[1].time), 0.5, 1e-9);
    EXPECT_NEAR(received.quality[0].framing_errors, 0, 0);
}

static void a_break_with_an_end_unseen_is_open(void)
{
    g_auto(Transmitter) line = transmitter(100, 8, 'N', 1);
    transmit_space(&line, 100); /* from 0.3 s to 1.3 s */
    g_auto(Received) late = receive(&line, 1, (Analyzer){.from = 0.8});
    g_auto(Received) early = receive(&line, 1, (Analyzer){.to = 0.7});
    EXPECT_RECEIVED(late, "breako");
    EXPECT_RECEIVED(early, "breako");
    EXPECT_NEAR(time_seconds(late.events[0].end - late.events[0].time), 0.5, 1e-9);
    EXPECT_NEAR(time_seconds(early.events[0].end - early.events[0].time), 0.4, 1e-9);
}

static void faulty_characters_are_kept_and_flagged(void)
{
    for (const char *pair = "EOOEMSSM"; *pair; pair += 2) {
        g_auto(Transmitter) line = transmitter(110, 7, pair[0], 2);
        transmit(&line, 'A');
        line.framing.parity = pair[1];
        transmit(&line, 'B');
        line.framing.parity = pair[0];
        transmit_pulse(&line, transmit(&line, 'C').start, 9, 1);
        transmit(&line, 'D');
        g_auto(Received) received = receive_all(&line);
        EXPECT_RECEIVED(received, "41 42p 43n 44");
        EXPECT_NEAR(received.quality[0].parity_errors, 1, 0);
        EXPECT_NEAR(received.quality[0].framing_errors, 1, 0);
    }
}

/* Even at the very middle of a unit, where a UART would read it. */
static void a_spike_changes_nothing_wherever_it_falls(void)
{
    for (int half = -3; half < 28; half++) {
        g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
        double from = half / 2.0 + (half % 2 ? -0.04 : 0.25);
        transmit_pulse(&line, transmit(&line, 'K').start, from, 0.08);
        g_auto(Received) received = receive_all(&line);
        EXPECT_RECEIVED(received, from < 0 ? "glitch 4B" : "4B glitch");
        const Event *glitch = &received.events[from > 0];
        EXPECT_NEAR(time_seconds(glitch->time), (30 + from) / 110, 1e-9);
        EXPECT_NEAR(time_seconds(glitch->end - glitch->time), 0.08 / 110, 1e-9);
        EXPECT_NEAR(received.events[from < 0].distortion, 0, CLOSE);
    }
}

static void a_false_start_does_not_end_the_stop_interval(void)
{
    for (size_t batch_size = 0; batch_size < 2; batch_size++) {
        g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
        transmit_pulse(&line, transmit(&line, 'A').start, 10, 0.3);
        transmit_pulse(&line, transmit(&line, 'B').start, 10.2, 0.45);
        g_auto(Received) received = receive(&line, 1, (Analyzer){.batch_size = batch_size});
        EXPECT_RECEIVED(received, "41 glitch 42 glitch");
        EXPECT_NEAR(received.events[0].stop, 2, 0.001);
        EXPECT_NEAR(received.events[2].stop, 3, 0.001);
    }
}

static void one_stray_sample_in_four_is_a_glitch(void)
{
    g_auto(Transmitter) line = transmitter(1000, 8, 'N', 1);
    transmit_pulse(&line, transmit(&line, 0xF0).start, 2.5, 0.25);
    transmit(&line, 'U');
    g_auto(Received) received = receive(&line, 1, (Analyzer){.rate = 4000});
    EXPECT_RECEIVED(received, "F0 glitch 55");
}

static void the_tail_of_a_character_is_not_a_character(void)
{
    g_auto(Transmitter) line = transmitter(100, 7, 'E', 2);
    transmit_text(&line, "UHELLO");
    for (int unit = 0; unit < 11; unit++) {
        g_auto(Received) received = receive(&line, 1, (Analyzer){.from = 0.305 + unit / 100.0});
        EXPECT_RECEIVED(received, "48 45 4C 4C 4F");
    }
}

static void the_end_of_a_capture_is_no_fault(void)
{
    /* B starts at unit 41; its parity bit, a space, is unit 49. */
    static const struct {
        double units;
        const char *events;
    } ends[] = {{41.2, "41"}, {45, "41"}, {49.7, "41 42c"}, {50.2, "41 42"}, {51.5, "41 42"}};
    g_auto(Transmitter) line = transmitter(100, 7, 'E', 2);
    transmit_text(&line, "AB");
    for (size_t i = 0; i < G_N_ELEMENTS(ends); i++) {
        g_auto(Received) received = receive(&line, 1, (Analyzer){.to = ends[i].units / 100});
        EXPECT_RECEIVED(received, ends[i].events);
    }
    /* A slow sender's stop interval is not over when the nominal one is. */
    g_auto(Transmitter) slow = transmitter(100, 7, 'E', 2);
    slow.speed = -0.04;
    transmit_text(&slow, "UU");
    double end = transmit(&slow, 'U').start + 0.1105;
    g_auto(Received) received = receive(&slow, 1, (Analyzer){.to = end});
    EXPECT_RECEIVED(received, "55 55 55");
}

TEST_PROGRAM(
    TEST(every_frame_carries_every_value), TEST(channels_are_merged_in_time_order),
    TEST(bias_and_end_distortion_have_their_signs), TEST(speed_error_is_gross_but_not_synchronous),
    TEST(fortuitous_distortion_is_what_is_left), TEST(what_the_edges_cannot_show_is_not_a_number),
    TEST(stops_and_gaps_are_measured), TEST(coarse_samples_still_show_a_short_first_stop),
    TEST(a_slow_sender_may_have_an_early_short_stop),
    TEST(a_first_stop_is_short_if_no_speed_explains_it),
    TEST(a_break_has_its_length_and_is_never_a_nul), TEST(a_break_may_fall_into_a_character),
    TEST(a_break_with_an_end_unseen_is_open), TEST(faulty_characters_are_kept_and_flagged),
    TEST(a_spike_changes_nothing_wherever_it_falls),
    TEST(a_false_start_does_not_end_the_stop_interval), TEST(one_stray_sample_in_four_is_a_glitch),
    TEST(the_tail_of_a_character_is_not_a_character), TEST(the_end_of_a_capture_is_no_fault))
