/* markspace decode with no settings, on synthetic lines and on signals that are not lines. */
#include "harness/transmitter.h"

#define PROSE "The quick brown fox jumps over the lazy dog, 0123456789 times.\r\n"

static const char *const names[] = {"one", "two", "three", "four"};

/* Writes the lines, frees them, and decodes them. */
static Run decode_lines(Transmitter *lines, size_t count, const char *options)
{
    write_transmitted("lines.vcd", lines, names, count);
    for (size_t i = 0; i < count; i++)
        transmitter_clear(&lines[i]);
    return run("markspace decode lines.vcd %s", options);
}

static void check_found(Framing framing, double bias, double speed, unsigned seed)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    Transmitter line = transmitter(framing.baud, framing.bits, framing.parity, framing.stop);
    line.framing = framing;
    line.bias = bias;
    line.speed = speed;
    line.jitter = bias != 0 ? 0.03 : 0;
    line.random = random;
    g_autoptr(GString) wanted = g_string_new(NULL);
    for (int i = 0; i < 100; i++) {
        unsigned value = (unsigned)g_rand_int_range(random, 0, 1 << framing.bits);
        g_string_append_printf(wanted, "%s%02X", i ? " " : "", transmit(&line, value).value);
        transmit_idle(&line, i % 9 ? 0 : g_rand_double_range(random, 0, 40));
    }
    g_auto(Run) decoded = decode_lines(&line, 1, "--format jsonl");
    g_autofree char *hex = decoded_hex(decoded.out);
    g_autoptr(json_t) summaries = json_lines(decoded.out, "summary");
    const json_t *summary = json_array_get(summaries, 0);
    Label frame = framing_label(&framing);
    EXPECT(!strcmp(hex, wanted->str) && number_of(summary, "baud") == framing.baud &&
               !strcmp(text_of(summary, "frame"), frame.text) &&
               json_is_true(json_object_get(summary, "inverted")) == framing.inverted &&
               !strstr(decoded.err, "thin"),
           "%g baud %s%s, bias %g: %s", framing.baud, frame.text,
           framing.inverted ? " inverted" : "", bias, decoded.err);
}

static void speed_frame_and_polarity_are_found(void)
{
    static const Framing kinds[] = {
        {45.45, 5, 'N', 1.42, false}, {50, 5, 'N', 1.5, false},   {74.2, 5, 'N', 1.42, false},
        {110, 7, 'E', 2, false},      {134.5, 6, 'O', 1, false},  {150, 7, 'E', 1, false},
        {300, 7, 'O', 1, false},      {1200, 7, 'N', 1, false},   {2400, 8, 'N', 2, false},
        {9600, 8, 'E', 1, false},     {12000, 8, 'O', 2, false},  {19200, 9, 'N', 1, false},
        {31250, 8, 'N', 1, false},    {38400, 9, 'E', 1, false},  {57600, 6, 'N', 1, false},
        {115200, 8, 'N', 1, false},   {3000000, 8, 'N', 1, false}};
    for (unsigned i = 0; i < G_N_ELEMENTS(kinds); i++) {
        Framing framing = kinds[i];
        check_found(framing, 0, 0, i);
        framing.inverted = true;
        check_found(framing, 0, framing.baud == 12000 ? 0 : 0.004, i);
        framing.inverted = i % 2;
        check_found(framing, i % 3 ? 0.15 : -0.15, 0, i);
    }
}

static void two_frames_that_fit_are_both_named(void)
{
    Transmitter line = transmitter(110, 7, 'E', 2);
    transmit_text(&line, PROSE);
    g_auto(Run) decoded = decode_lines(&line, 1, "");
    EXPECT_CONTAINS(decoded.err, "one: found 110 baud, 7E2; 8N");
    EXPECT_CONTAINS(decoded.err, "fits too (--frame)");
}

/* As a simulator dumps it: the start edge comes almost at once. */
static void one_character_is_read_and_called_thin(void)
{
    for (const char *c = "EaU5KMi"; *c; c++) {
        for (int early = 0; early < 2; early++) {
            Transmitter line = transmitter(early ? 2500 : 9600, 8, 'N', 1);
            line.now = early ? 0.4 / 2500 : line.now;
            transmit(&line, (unsigned)*c);
            g_auto(Run) decoded = decode_lines(&line, 1, "--format raw");
            EXPECT(decoded.out_size == 1 && decoded.out[0] == *c, "%c: %s", *c, decoded.err);
            EXPECT_CONTAINS(decoded.err, "the evidence is thin (1 character)");
        }
    }
}

static void the_quiet_side_is_read_like_the_busy_one(void)
{
    for (int fills = 1; fills < 100; fills *= 7) {
        Transmitter lines[] = {transmitter(110, 7, 'E', 2), transmitter(110, 7, 'E', 2)};
        transmit_text(&lines[0], PROSE);
        for (int i = 0; i < fills; i++)
            transmit(&lines[1], 0x7F);
        g_auto(Run) decoded = decode_lines(lines, 2, "--format summary");
        g_autofree char *wanted = g_strdup_printf("two: 110 baud 7E2, %d character", fills);
        EXPECT_CONTAINS(decoded.out, wanted);
    }
}

static void lines_of_different_speeds_keep_their_own(void)
{
    Transmitter lines[] = {transmitter(1200, 7, 'O', 1), transmitter(75, 8, 'N', 1)};
    transmit_text(&lines[0], PROSE);
    transmit_text(&lines[1], PROSE);
    g_auto(Run) decoded = decode_lines(lines, 2, "--format summary");
    EXPECT_CONTAINS(decoded.out, "one: 1200 baud 7O1, 64 characters\n");
    EXPECT_CONTAINS(decoded.out, "two: 75 baud 8N1, 64 characters\n");
}

/* 40 bursts of `pulses` each, with `gap` units or up to `spread` more between them. */
static Transmitter pulse_train(int pulses, double gap, int spread)
{
    Transmitter line = transmitter(1e6, 8, 'N', 1);
    for (int burst = 0; burst < 40; burst++) {
        for (int i = 0; i < pulses; i++) {
            transmit_space(&line, 1);
            transmit_idle(&line, 1);
        }
        transmit_idle(&line, gap + burst * 37 % (spread + 1));
    }
    return line;
}

/* Frames of 100 random bits, with a stuff bit after five alike, as on CAN. */
static Transmitter stuffed_bus(void)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Transmitter line = transmitter(500000, 8, 'N', 1);
    for (int frame = 0; frame < 30; frame++) {
        for (int runs = 0; runs < 25; runs++) {
            transmit_space(&line, MIN(5, 1 + __builtin_ctz(g_rand_int(random) | 32)));
            transmit_idle(&line, MIN(5, 1 + __builtin_ctz(g_rand_int(random) | 32)));
        }
        transmit_idle(&line, 40);
    }
    return line;
}

static void clocks_and_strobes_alone_are_no_line(void)
{
    Transmitter lines[] = {pulse_train(1, 0, 0), pulse_train(8, 6, 3), pulse_train(1, 20, 50),
                           pulse_train(1, 70, 0)};
    g_auto(Run) decoded = decode_lines(lines, 4, "");
    EXPECT_STATUS(decoded, 2);
    EXPECT_CONTAINS(decoded.err, "found no start-stop line; name it with --channel");
}

static void one_pulse_is_a_character_only_at_a_given_speed(void)
{
    Transmitter line = transmitter(9600, 8, 'N', 1);
    transmit(&line, 0xF0);
    g_auto(Run) alone = decode_lines(&line, 1, "");
    g_auto(Run) told = run("markspace decode lines.vcd --baud 9600 --format raw");
    EXPECT_STATUS(alone, 2);
    EXPECT(!strcmp(told.out, "\xF0"), "%s", told.err);
}

static void other_signals_beside_a_line_are_left_out(void)
{
    Transmitter lines[] = {pulse_train(8, 6, 3), stuffed_bus(), pulse_train(1, 20, 50),
                           transmitter(115200, 8, 'N', 1)};
    transmit_text(&lines[3], PROSE);
    g_auto(Run) decoded = decode_lines(lines, 4, "--format raw");
    EXPECT(!strcmp(decoded.out, PROSE), "%s", decoded.err);
    EXPECT_CONTAINS(decoded.err, "one: left out");
    EXPECT_CONTAINS(decoded.err, "two: left out");
    EXPECT_CONTAINS(decoded.err, "three: left out");
}

static void another_bus_by_name_is_doubted(void)
{
    Transmitter bus = stuffed_bus();
    g_auto(Run) decoded = decode_lines(&bus, 1, "--channel one");
    EXPECT_CONTAINS(decoded.err, "may not be a start-stop line");
}

static void real_buses_are_told_from_the_line(void)
{
    g_autofree char *folder = shared_file("captures/other");
    if (!folder)
        return;
    g_auto(Run) buses = run("markspace decode %s/dsview_v3_protocol.dsl --format raw", folder);
    EXPECT(!strcmp(buses.out, "DSLogic series USB-based LA from DreamSourceLab"), "%s", buses.err);
    g_auto(Run) icarus =
        run("markspace decode %s/icarus_1s_timescale.vcd -c uart_tb.U0.tx --format raw", folder);
    EXPECT(!strcmp(icarus.out, "E"), "%s", icarus.err);
    g_auto(Run) damaged = run("markspace decode %s/../damaged/ampel64* -c TX", folder);
    EXPECT_CONTAINS(damaged.err, "found 4800 baud, 8N1");
}

TEST_PROGRAM(TEST(speed_frame_and_polarity_are_found), TEST(two_frames_that_fit_are_both_named),
             TEST(one_character_is_read_and_called_thin),
             TEST(the_quiet_side_is_read_like_the_busy_one),
             TEST(lines_of_different_speeds_keep_their_own),
             TEST(clocks_and_strobes_alone_are_no_line),
             TEST(one_pulse_is_a_character_only_at_a_given_speed),
             TEST(other_signals_beside_a_line_are_left_out), TEST(another_bus_by_name_is_doubted),
             TEST(real_buses_are_told_from_the_line))
