/* Detection on synthetic lines that are hard to read, and on other buses, each in many variations.
 */
#include "capture/replay.h"
#include "decoders/detection/settings.h"
#include "harness/transmitter.h"

#include <math.h>

#define PROSE "Pack my box with five dozen liquor jugs, 0123456789.\r\n"

enum { VARIATIONS = 12 };

/* Frees the line. The notes follow the summary in `out`. */
static Run decode_line(Transmitter *line, const char *options)
{
    write_transmitted("line.vcd", line, (const char *[]){"line"}, 1);
    transmitter_clear(line);
    return run("markspace decode line.vcd --format summary %s 2>&1", options);
}

static void expect_summary(Transmitter *line, const char *counts)
{
    const Framing *framing = &line->framing;
    g_autofree char *wanted =
        g_strdup_printf("line: %g baud %s%s, %s", framing->baud, framing_label(framing).text,
                        framing->inverted ? " inverted" : "", counts);
    g_auto(Run) decoded = decode_line(line, "");
    EXPECT_CONTAINS(decoded.out, wanted);
}

static void breaks_are_no_faults(void)
{
    for (int n = 0; n < VARIATIONS; n++) {
        Transmitter dmx = transmitter(250000, 8, 'N', 2);
        Transmitter lin = transmitter(n % 2 ? 9600 : 19200, 8, 'N', 1);
        dmx.framing.inverted = lin.framing.inverted = n % 4 == 3;
        for (int packet = 0; packet < 6; packet++) {
            transmit_space(&dmx, 23 + 7.3 * n);
            transmit_idle(&dmx, 2 + 0.7 * n);
            for (int slot = 0; slot < 25; slot++)
                transmit(&dmx, n % 3 == 0 && slot == 4 ? 255 : 0);
            transmit_idle(&dmx, n % 2 * 90);
            transmit_space(&lin, 13 + 0.5 * n);
            transmit_idle(&lin, 1 + 0.3 * n);
            transmit_text(&lin, packet % 2 && n % 3 ? "\x55\xC1" : "\x55\x3C");
            transmit_idle(&lin, 70);
        }
        expect_summary(&dmx, "150 characters, 6 BREAKs\n");
        expect_summary(&lin, "12 characters, 6 BREAKs\n");
    }
}

/* Those with one pulse or a square wave are the nearest to a strobe or a clock. */
static void one_repeated_byte_is_read(void)
{
    static const unsigned values[] = {0x00, 0x55, 0xAA, 0xCC, 0x33, 0x0F, 0xFF, 0x41, 0x7E, 0x81};
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(values); i++) {
        Transmitter line = transmitter(i / 2 % 2 ? 9600 : 115200, 8, 'N', 1);
        for (int n = 0; n < 40; n++) {
            transmit(&line, values[i / 2]);
            transmit_idle(&line, i % 2 * 13.37);
        }
        expect_summary(&line, "40 characters\n");
    }
}

static double time_after(const char *text, const char *words)
{
    const char *place = strstr(text, words);
    return place ? g_ascii_strtod(place + strlen(words), NULL) : NAN;
}

static void noise_before_the_text_is_passed_over(void)
{
    for (int n = 0; n < VARIATIONS; n++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(n);
        Transmitter line = transmitter(9600, 8, 'N', 1);
        double widest = n % 3 == 0 ? 0.1 : n % 3 == 1 ? 1 : 8;
        for (int pulses = 40 << n / 2; pulses > 0; pulses--) {
            transmit_space(&line, g_rand_double_range(random, 0.01, widest));
            transmit_idle(&line, g_rand_double_range(random, 0.01, 2 * widest));
        }
        transmit_idle(&line, 50);
        transmit_text(&line, PROSE);
        expect_summary(&line, "");
    }
}

static void a_change_of_speed_is_timed(void)
{
    static const struct {
        double first, second;
        int texts[2];
    } cases[] = {{9600, 115200, {1, 1}}, {115200, 9600, {1, 1}}, {19200, 9600, {1, 3}},
                 {9600, 19200, {3, 1}},  {300, 9600, {0, 4}},    {74880, 115200, {40, 9}},
                 {57600, 38400, {2, 0}}, {1200, 2400, {200, 1}}, {115200, 1200, {0, 2}}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        Transmitter line = transmitter(cases[i].first, 8, 'N', 1);
        double change = 0;
        for (int part = 0; part < 2; part++) {
            change = line.now;
            line.framing.baud = part ? cases[i].second : cases[i].first;
            transmit_text(&line, "/ISk5MT174\r\n");
            for (int n = 0; n < cases[i].texts[part]; n++)
                transmit_text(&line, PROSE);
            transmit_idle(&line, i % 2 ? 3 : 200);
        }
        g_auto(Run) decoded = decode_line(&line, "");
        EXPECT_NEAR(time_after(decoded.out, "found "), cases[i].first, cases[i].first / 200);
        EXPECT_NEAR(time_after(decoded.out, "changes at "), change, 2e-6);
        EXPECT_NEAR(time_after(decoded.out, " s, to "), cases[i].second, 0);
    }
}

static void one_false_or_early_character_changes_nothing(void)
{
    for (int n = 0; n < VARIATIONS; n++) {
        Transmitter line = transmitter(19200, n % 2 ? 8 : 7, 'E', n % 3 ? 1 : 2);
        for (int i = 0; i < 30; i++) {
            if (i == 2 * n && n % 3) {
                transmit_space(&line, 0.6 + 0.83 * n);
                transmit_idle(&line, 20);
            }
            transmit(&line, (unsigned)PROSE[i]);
            transmit_idle(&line, i == 2 * n && n % 3 == 0 ? -0.9 : 0);
        }
        expect_summary(&line, "");
    }
}

/* Among NULs only such pulses have an edge elsewhere, and they tell nothing of the speed. */
static void false_pulses_do_not_shorten_other_stops(void)
{
    g_auto(Transmitter) line = transmitter(250000, 8, 'N', 2);
    line.speed = 0.01;
    for (int packet = 0; packet < 30; packet++) {
        for (int slot = 0; slot < 500; slot++)
            transmit(&line, 0);
        transmit_space(&line, packet % 3 ? 1.55 : 1.2);
        transmit_idle(&line, 300);
    }
    g_auto(Received) received = receive(&line, 1, (Analyzer){.rate = 1e6});
    EXPECT_NEAR(received.quality[0].framing_errors, 0, 0);
}

static void a_capture_may_be_triggered_by_a_start_edge(void)
{
    for (unsigned value = 0; value < 256; value++) {
        g_auto(Transmitter) line = transmitter(9600, 8, 'N', 1);
        double start = transmit(&line, value).start;
        transmit_idle(&line, value % 3 * 7.3);
        transmit_text(&line, "OK\r\n");
        g_auto(Received) received = receive(&line, 1, (Analyzer){.from = start, .rate = 1e6});
        EXPECT(received.count == 5 && received.events[0].value == value &&
                   received.events[0].flags == EVENT_UNSURE,
               "%02X: %zu events, the first %02X", value, received.count, received.events[0].value);
    }
}

/* The driver comes on a little before each message, and goes off soon after. */
static void an_undriven_bus_has_no_breaks(void)
{
    for (int n = 0; n < VARIATIONS; n++) {
        Transmitter line = transmitter(9600, 8, 'N', 1);
        for (int message = 0; message < 8; message++) {
            transmit_space(&line, message % 2 ? 40 : 300 + 50 * n);
            transmit_idle(&line, 1 + 0.37 * n);
            transmit_text(&line, message % 2 ? "\x01\x03\x02\x12\xF4\xB5\x33"
                                             : "\x01\x03\x9C\x41\xFA\x4E");
            transmit_idle(&line, 0.21 * n);
        }
        expect_summary(&line, "52 characters\n");
        g_auto(Run) told = run("markspace decode line.vcd -b 9600 -f 8N1 --format summary");
        EXPECT_CONTAINS(told.out, "52 characters\n");
        EXPECT_CONTAINS(told.err, "undriven");
    }
}

static void a_sender_that_is_switched_off_keeps_its_breaks(void)
{
    Transmitter line = transmitter(9600, 8, 'N', 1);
    for (int packet = 0; packet < 3; packet++) {
        transmit_space(&line, 44);
        transmit_idle(&line, 3);
        transmit_text(&line, "\x01\x03\x9C\x41\xFA\x4E\x55\x12");
    }
    transmit_space(&line, 3000);
    g_array_set_size(line.edges, line.edges->len - 1);
    expect_summary(&line, "24 characters, 4 BREAKs\n");
}

static void a_protocol_with_breaks_keeps_them_however_long(void)
{
    write_file("a.trace",
               "markspace trace 1\nline transmitter 250000 8N2\n"
               "transmitter: (BREAK(2ms) 20us 0x00 \"LEVELS\" BREAK(9ms) 20us 0x00 \"OF IT\")*4\n");
    g_auto(Run) check = run("markspace synth a.trace -o a.vcd && markspace check a.vcd -s dmx512");
    EXPECT_STATUS(check, 0);
}

static void controls_and_fill_with_even_parity_are_seven_bits(void)
{
    write_file("a.trace", "markspace trace 1\nline a 1200 7E1\n"
                          "a: ENQ ETX 50ms RS SYN*3 FF SYN*3 DEL*22 \"HELLO\" DEL*300 ETX\n");
    g_auto(Run) decoded = run("markspace synth a.trace -o a.vcd && markspace decode a.vcd");
    EXPECT_CONTAINS(decoded.out, "1200 baud 7E1");
}

/* Level 1 is the transmitter's mark. */
static void send_level(Transmitter *bus, int level, double units)
{
    guint count = bus->edges->len;
    if ((int)(count % 2) == level)
        g_array_append_val(bus->edges, bus->now);
    transmit_idle(bus, units);
}

typedef enum {
    CAN,
    I2C_DATA,
    I2C_CLOCK,
    SPI_DATA,
    MANCHESTER,
    PWM,
    INFRARED,
    LED_STRIP,
    NOISE,
    BUSES
} Bus;

static void send_bit(Transmitter *bus, Bus kind, int index, int bit, int *alike)
{
    switch (kind) {
    case CAN: /* with a stuff bit after five alike */
        *alike = (int)(bus->edges->len % 2) != bit ? *alike + 1 : 1;
        send_level(bus, bit, 1);
        if (*alike == 5) {
            send_level(bus, !bit, 1);
            *alike = 1;
        }
        break;
    case I2C_DATA:
        send_level(bus, index % 9 == 8 ? 0 : bit, index % 9 == 8 || !index ? 1.6 : 1);
        break;
    case SPI_DATA: send_level(bus, bit, 1); break;
    case MANCHESTER:
        send_level(bus, !bit, 1);
        send_level(bus, bit, 1);
        break;
    case I2C_CLOCK:
    case INFRARED:
        send_level(bus, 0, kind == I2C_CLOCK && index % 9 == 0 ? 2.3 : 1);
        send_level(bus, 1, kind == INFRARED && bit ? 3 : 1);
        break;
    default: {
        double low = kind == PWM         ? 1 + index / 8.0
                     : kind == LED_STRIP ? 0.9 - 0.4 * bit
                                         : g_rand_double_range(bus->random, 0.1, 6);
        send_level(bus, 0, low);
        send_level(bus, 1, kind == PWM ? 10 - low : kind == LED_STRIP ? 1.25 - low : 3.1 - low / 2);
    }
    }
}

static void other_buses_are_no_lines(void)
{
    static const double speeds[] = {500000, 100000, 1e6, 1778};
    for (int n = 0; n < 4 * BUSES; n++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(n);
        Transmitter bus = transmitter(speeds[n / BUSES], 8, 'N', 1);
        bus.random = random;
        for (int frame = 0, alike = 0; frame < 20; frame++) {
            for (int i = 0; i < 63; i++)
                send_bit(&bus, n % BUSES, i, i && g_rand_boolean(random), &alike);
            send_level(&bus, 1, g_rand_double_range(random, 30, 90));
        }
        g_auto(Run) decoded = decode_line(&bus, "");
        EXPECT(decoded.status == 2, "bus %d: %s", n % BUSES, decoded.out);
    }
}

/* Packets of mostly one value, seen from inside one. The line is upside down if `flip` is set. */
static Run check_packets(int n, bool flip)
{
    g_auto(Transmitter) line = transmitter(250000, 8, 'N', 2);
    line.framing.inverted = flip;
    line.speed = 0.004 * (n % 5 - 2);
    for (int packet = 0; packet < 5; packet++) {
        for (int slot = packet ? 0 : 7 * n; slot < 100; slot++) {
            transmit(&line, slot && n % 4 == 1 ? 255 : n % 4 == 2 && slot % 9 == 5 ? slot : 0);
            transmit_idle(&line, n % 3 * 1.85);
        }
        transmit_idle(&line, 400 + 100 * n);
        transmit_space(&line, 25 + 4.3 * n);
        transmit_idle(&line, 3.4 + n);
    }
    g_array_remove_index(line.edges, 0);
    line.framing.inverted = !flip; /* since it now opens at space */
    write_transmitted("line.vcd", &line, (const char *[]){"transmitter"}, 1);
    return run("markspace check line.vcd --suite dmx512");
}

static void check_refuses_packets_only_upside_down(void)
{
    for (int n = 0; n < VARIATIONS; n++) {
        g_auto(Run) upright = check_packets(n, false), flipped = check_packets(n, true);
        EXPECT(upright.status != 2, "case %d: %s", n, upright.err);
        EXPECT(flipped.status == 2 && strstr(flipped.err, "add --invert"), "case %d: %s", n,
               flipped.err);
    }
}

/* The suite finds the frame, and finds a wrong one on a line that is upside down. */
static void check_refuses_an_inverted_line_of_any_frame(void)
{
    for (int n = 0; n < VARIATIONS; n++) {
        g_auto(Transmitter) line = transmitter(9600, 8, "NEO"[n % 3], 1 + !(n % 3));
        line.framing.inverted = true;
        for (int message = 0; message < 6; message++) {
            transmit_text(&line, "\x01\x03\x02\x12\xF4\xB5\x33" + (message ? 0 : n % 6));
            transmit_idle(&line, 50 + 9.1 * n);
        }
        write_transmitted("line.vcd", &line, (const char *[]){"line"}, 1);
        g_auto(Run) checked = run("markspace check line.vcd --suite modbus-rtu --map line=line");
        EXPECT_STATUS(checked, 2);
        EXPECT_CONTAINS(checked.err, "add --invert");
    }
}

/* Of `text` at 9600 baud 7E1, in a capture that declares `hint`. */
static Settings find_with_hint(const char *text, Framing hint)
{
    g_auto(Transmitter) line = transmitter(9600, 7, 'E', 1);
    transmit_text(&line, text);
    g_autoptr(GArray) signals = g_array_new(FALSE, FALSE, sizeof(Signal));
    for (guint i = 0; i <= line.edges->len; i++) {
        double time = i ? g_array_index(line.edges, double, i - 1) : 0;
        g_array_append_vals(signals, &(Signal){.time = llround(1e12 * time), .value = !(i & 1)}, 1);
    }
    char name[] = "line";
    CaptureInfo info = {.channels = &(Channel){.name = name, .framing = hint},
                        .channel_count = 1,
                        .uncertainty = NANOSECOND,
                        .edges = true};
    g_autoptr(Capture) capture = capture_replay("hinted", &info, signals, SECOND, 0);
    Settings settings;
    Error error;
    EXPECT(settings_find(capture, NULL, &(Framing){0}, &settings, &error), "%s", error.text);
    return settings;
}

static void a_hint_wins_when_it_fits(void)
{
    static const struct {
        const char *text;
        Framing hint;
        const char *frame, *note;
    } cases[] = {{PROSE, {9600, 8, 'N', 1, false}, "8N1", "as the file says"},
                 {"\x7F", {9600, 7, 'E', 1, false}, "7E1", "as the file says"},
                 {PROSE, {9600, 0, 0, 0, false}, "7E1", "as the file says"},
                 {PROSE, {115200, 8, 'N', 1, false}, "7E1", "does not fit"},
                 {PROSE, {4800, 7, 'E', 1, false}, "7E1", "does not fit"},
                 {PROSE, {9600, 7, 'O', 1, false}, "7E1", "does not fit"},
                 {PROSE, {9600, 7, 'E', 1, true}, "7E1", "does not fit"}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(Settings) settings = find_with_hint(cases[i].text, cases[i].hint);
        if (!settings.plans)
            continue;
        const Framing *found = &g_array_index(settings.plans, ChannelPlan, 0).framing;
        EXPECT(found->baud == 9600 && !found->inverted &&
                   !strcmp(framing_label(found).text, cases[i].frame),
               "case %zu: %g baud %s", i, found->baud, framing_label(found).text);
        EXPECT_CONTAINS((const char *)settings.notes->pdata[0], cases[i].note);
    }
}

TEST_PROGRAM(TEST(breaks_are_no_faults), TEST(one_repeated_byte_is_read),
             TEST(noise_before_the_text_is_passed_over), TEST(a_change_of_speed_is_timed),
             TEST(one_false_or_early_character_changes_nothing),
             TEST(a_capture_may_be_triggered_by_a_start_edge), TEST(an_undriven_bus_has_no_breaks),
             TEST(controls_and_fill_with_even_parity_are_seven_bits),
             TEST(a_sender_that_is_switched_off_keeps_its_breaks),
             TEST(a_protocol_with_breaks_keeps_them_however_long), TEST(other_buses_are_no_lines),
             TEST(false_pulses_do_not_shorten_other_stops),
             TEST(check_refuses_packets_only_upside_down),
             TEST(check_refuses_an_inverted_line_of_any_frame), TEST(a_hint_wins_when_it_fits))
