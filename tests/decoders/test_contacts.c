/* Contact bounce, chatter and commutator gaps, put into synthetic lines at known places. */
#include "harness/transmitter.h"

#include <math.h>

#define TEXT "THE QUICK BROWN FOX 0123456789"

/* Gives edges `pulses` more pulses, the last of which ends `units` after the first touch. With
 * `every` 2, only the edges to mark. Returns how many it changed. */
static unsigned add_bounce(Transmitter *line, guint every, int pulses, double units)
{
    g_autoptr(GArray) edges = g_array_copy(line->edges);
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    for (guint i = every - 1; i < edges->len; i += every) {
        for (int pulse = 0; pulse < pulses; pulse++) {
            double width = g_rand_double_range(random, 0.1, 0.9) * units / pulses;
            transmit_pulse(line, g_array_index(edges, double, i),
                           (pulse + 1) * units / pulses - width, width);
        }
    }
    return edges->len / every;
}

/* Opens the loop for `units` between each two marking units of 7E2. Returns how often. */
static unsigned send_with_gaps(Transmitter *line, const char *text, double units)
{
    unsigned gaps = 0;
    for (; *text; text++) {
        double start = transmit(line, (unsigned)*text).start;
        unsigned marks = (unsigned)*text | (unsigned)__builtin_parity(*text) << 7 | 3U << 8;
        for (int bit = 0; bit < 9; bit++) {
            if ((marks >> bit & 3) == 3) {
                transmit_pulse(line, start, bit + 2 - units / 2, units);
                gaps++;
            }
        }
    }
    return gaps;
}

static Quality expect_text(const Transmitter *line)
{
    Quality quality = {0};
    for (size_t batch_size = 0; batch_size < 2; batch_size++) {
        g_auto(Received) received = receive(line, 1, (Analyzer){.batch_size = batch_size});
        g_autoptr(GString) text = g_string_new(NULL);
        for (const Event *event = received.events; event < received.events + received.count;
             event++)
            if (event->kind == EVENT_CHAR)
                g_string_append_c(text, (char)(event->flags ? '?' : event->value));
        EXPECT(!strcmp(text->str, TEXT), "read %s", text->str);
        EXPECT(!batch_size || quality.bounces.count == received.quality[0].bounces.count,
               "batches change the count");
        quality = received.quality[0];
    }
    write_transmitted("loop.vcd", line, (const char *[]){"loop"}, 1);
    g_auto(Run) decoded = run("markspace decode loop.vcd");
    EXPECT_CONTAINS(decoded.err, "found 110 baud, 7E2");
    EXPECT_CONTAINS(decoded.out, "\"" TEXT "\"\n");
    EXPECT_CONTAINS(decoded.out, "  contacts  ");
    return quality;
}

static void bounce_is_measured_apart_from_bias(void)
{
    static const struct {
        guint every;
        int pulses;
        double units;
    } kinds[] = {{2, 1, 0.09}, {2, 3, 0.09}, {2, 8, 0.12}, {2, 4, 0.3}, {1, 1, 0.02}, {1, 3, 0.1}};
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++) {
        g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
        line.bias = i % 2 ? 0.06 : -0.06;
        transmit_text(&line, TEXT);
        unsigned bounces = add_bounce(&line, kinds[i].every, kinds[i].pulses, kinds[i].units);
        Quality quality = expect_text(&line);
        EXPECT_NEAR(quality.bounces.count, bounces, 0);
        EXPECT_NEAR(time_seconds(quality.bounces.longest), kinds[i].units / 110, 1e-6);
        EXPECT_NEAR(quality.gaps.count, 0, 0);
        EXPECT_NEAR(quality_figures(&quality).bias, 100 * line.bias, 0.01);
        EXPECT_NEAR(quality_figures(&quality).gross, 6, 0.01);
    }
}

static void gaps_between_segments_are_measured(void)
{
    static const double widths[] = {0.005, 0.044, 0.12, 0.22};
    for (size_t i = 0; i < G_N_ELEMENTS(widths); i++) {
        g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
        unsigned gaps = send_with_gaps(&line, TEXT, widths[i]);
        Quality quality = expect_text(&line);
        EXPECT_NEAR(quality.gaps.count, gaps, 0);
        EXPECT_NEAR(time_seconds(quality.gaps.longest), widths[i] / 110, 1e-6);
        EXPECT_NEAR(quality.bounces.count, 0, 0);
        EXPECT_NEAR(quality_figures(&quality).gross, 0, 0.01);
    }
}

static void a_lone_spike_before_an_edge_does_not_move_it(void)
{
    g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
    transmit_pulse(&line, transmit(&line, 'A').start, 0.88, 0.01);
    g_auto(Received) received = receive(&line, 1, (Analyzer){0});
    EXPECT_RECEIVED(received, "41 glitch");
    EXPECT_NEAR(received.events[0].distortion, 0, 0.01);
    CU_ASSERT_EQUAL(received.events[1].value, GLITCH_STRAY);
}

static void programs_are_told_too(void)
{
    g_auto(Transmitter) line = transmitter(110, 7, 'E', 2);
    unsigned gaps = send_with_gaps(&line, TEXT, 0.044);
    write_transmitted("loop.vcd", &line, (const char *[]){"loop"}, 1);
    g_auto(Run) decoded = run("markspace decode loop.vcd --format jsonl");
    g_autoptr(json_t) summaries = json_lines(decoded.out, "summary");
    EXPECT_NEAR(number_of(json_array_get(summaries, 0), "gaps"), gaps, 0);
    EXPECT_NEAR(number_of(json_array_get(summaries, 0), "longest_gap_s"), 0.0004, 1e-6);
    EXPECT_CONTAINS(decoded.out, "\"bounces\":0,\"longest_bounce_s\":null");
    EXPECT_CONTAINS(decoded.out, "\"cause\":\"gap\"");
}

/* A station is polled, and has nothing to send. */
static Run check_polls(bool worn)
{
    Transmitter lines[] = {transmitter(110, 7, 'E', 2), transmitter(110, 7, 'E', 2)};
    for (int poll = 0; poll < 8; poll++) {
        lines[0].now = 1 + 2 * poll;
        transmit_text(&lines[0], "\x04\x10"
                                 "A");
        lines[1].now = lines[0].now + 0.05;
        if (worn)
            send_with_gaps(&lines[1], "\x18", 0.05);
        else
            transmit_text(&lines[1], "\x18");
    }
    if (worn)
        add_bounce(&lines[0], 2, 3, 0.1);
    write_transmitted("polls.vcd", lines, (const char *[]){"switcher", "station"}, 2);
    transmitter_clear(&lines[0]);
    transmitter_clear(&lines[1]);
    return run("markspace check polls.vcd --suite 85a --set start=idle --report r.json --report "
               "r.html --report r.txt >&2; "
               "grep -o '\"verdict\": *\"[a-z-]*\"' r.json");
}

static void they_change_no_verdict(void)
{
    g_auto(Run) clean = check_polls(false), worn = check_polls(true);
    EXPECT_CONTAINS(clean.out, "\"pass\"");
    EXPECT(!strcmp(clean.out, worn.out), "%s\n%s", clean.err, worn.err);
    g_autofree char *report = read_file("r.html");
    EXPECT(strstr(report, "edges bounce") && strstr(report, "gaps open"), "the report has neither");
    g_autofree char *text = read_file("r.txt"), *json = read_file("r.json");
    EXPECT_CONTAINS(text, "station: 16 gaps open between marks");
    g_autoptr(json_t) root = json_loads(json, 0, NULL);
    const json_t *senders = json_object_get(root, "senders");
    EXPECT_NEAR(number_of(json_array_get(senders, 0), "longest_bounce_s"), 0.1 / 110, 1e-6);
    EXPECT_NEAR(number_of(json_array_get(senders, 1), "longest_gap_s"), 0.05 / 110, 1e-6);
}

TEST_PROGRAM(TEST(bounce_is_measured_apart_from_bias), TEST(gaps_between_segments_are_measured),
             TEST(a_lone_spike_before_an_edge_does_not_move_it), TEST(programs_are_told_too),
             TEST(they_change_no_verdict))
