/* Thresholds and edges of analog channels, in WAV files and sigrok sessions; and the WAV sink. */
#include "capture/sink.h"
#include "harness/files.h"

#include <math.h>

static GRand *noise_source;

static double noise(double deviation)
{
    double sum = -6;
    for (int i = 0; i < 12; i++)
        sum += g_rand_double(noise_source);
    return deviation * sum;
}

/* A session of one analog channel at 1 MHz. */
static void write_session(double (*volts)(int), int count)
{
    g_autoptr(GRand) seeded = noise_source = g_rand_new_with_seed(7);
    g_autoptr(GString) metadata =
        g_string_new("[device 1]\nsamplerate=1 MHz\ntotal analog=1\nanalog1=A0\n");
    g_autoptr(GString) samples = g_string_new(NULL);
    for (int n = 0; n < count; n++)
        put_float(samples, (float)volts(n));
    write_zip("a.sr", "metadata", metadata, "analog-1-1-1", samples, NULL);
    noise_source = NULL;
}

static double late_character(int n)
{
    return 3.3 * line_level("K", (n - 499000) / 10.0) + noise(0.15);
}

static double coarse_converter(int n)
{
    return 0.16 * round((0.08 + 3.2 * line_level("K", (n - 499000) / 10.0) + noise(0.05)) / 0.16);
}

static double spikes(int n)
{
    return n % 20000 == 5 ? 1e4 : n % 50000 < 4 && n > 4 ? 40 : late_character(n);
}

static double small_swing(int n)
{
    return 2.2 + 0.3 * line_level("K", (n - 499000) / 10.0) + noise(0.01);
}

static void one_character_after_a_long_idle_is_found(void)
{
    double (*const lines[])(int) = {late_character, coarse_converter, spikes, small_swing};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        write_session(lines[i], 500000);
        EXPECT_OUTPUT("K", "markspace decode a.sr -b 100000 -f 8N1 --format raw");
    }
}

static double noise_at_ground(int n)
{
    return n % 1000 == 500 ? 3 : noise(0.1);
}

static double flicker(int n)
{
    (void)n;
    return noise(1) > 0 ? 3.2 : 3.4;
}

static double hum(int n)
{
    return -9 + 0.03 * sin(n / 3000.0);
}

static double roar(int n)
{
    (void)n;
    return noise(3);
}

static void noise_makes_no_edges(void)
{
    static const struct {
        double (*volts)(int);
        const char *signals, *note;
    } lines[] = {{noise_at_ground, "0:L", "taken as low"},
                 {flicker, "0:H", "taken as high"},
                 {hum, "0:L", "stays near -"},
                 {roar, "0:?", "no two levels"}};
    for (size_t i = 0; i < G_N_ELEMENTS(lines); i++) {
        write_session(lines[i].volts, 100000);
        g_auto(Reading) reading = read_capture("a.sr", NULL);
        EXPECT_SIGNALS(reading, 0, lines[i].signals);
        EXPECT_CONTAINS(reading.notes->str, lines[i].note);
    }
}

/* Rises over 41 samples and falls over 4, with a dip into the hysteresis between. */
static double slow_rise(int n)
{
    double share = n < 2000 ? (n - 1000) / 41.0 : (3004 - n) / 4.0;
    return n == 2000 ? -1 : -8 + 16 * CLAMP(share, 0, 1);
}

static void edges_lie_where_the_threshold_is_crossed(void)
{
    write_session(slow_rise, 4000);
    g_auto(Reading) chosen = read_capture("a.sr", NULL);
    EXPECT_SIGNALS(chosen, 0, "0:L 1020.5:H 3002:L");
    EXPECT_CONTAINS(chosen.notes->str, "threshold 0 V, hysteresis ±2.4 V");
    g_auto(Reading) given =
        read_capture("a.sr", &(CaptureOptions){.has_threshold = true, .threshold = -4});
    EXPECT_SIGNALS(given, 0, "0:L 1010.25:H 3003:L");
}

static void logic_and_analog_come_in_one_order(void)
{
    g_autoptr(GString) metadata = g_string_new(
        "[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\ntotal analog=1\nprobe1=D0\n"
        "analog2=A0\nunitsize=1\n");
    g_autoptr(GString) logic = g_string_new(NULL);
    g_autoptr(GString) volts = g_string_new(NULL);
    for (int n = 0; n < 50000; n++) {
        put_integer(logic, n / 3 % 2, 1);
        if (n < 20000)
            put_float(volts, n < 10000 ? 0 : 4);
    }
    write_zip("a.sr", "metadata", metadata, "logic-1-1", logic, "analog-1-2-1", volts,
              "analog-1-2-2", volts, NULL);
    g_auto(Reading) mixed = read_capture("a.sr", NULL);
    EXPECT_WHOLE(mixed);
    EXPECT_SIGNALS(mixed, 1, "0:L 9999.5:H 19999.5:L 29999.5:H 40000:?");
    EXPECT_NEAR(mixed.signals->len, 16667 + 5, 0);
    write_zip("a.sr", "metadata", metadata, "logic-1-1", logic, "analog-1-2-1", volts,
              "analog-1-2-3", volts, NULL);
    g_auto(Reading) gap = read_capture("a.sr", NULL);
    EXPECT_DAMAGED(gap, "'analog-1-2-2' is missing");
    EXPECT_NEAR(gap.end, 20 * MILLISECOND, 0);
}

/* The demo device's first analog channel is a square wave of five samples low and five high. */
static void sigrok_s_own_session(void)
{
    EXPECT_OUTPUT("", "sigrok-cli -d demo:logic_channels=2:analog_channels=1 -c samplerate=1M "
                      "--samples 20 -o demo.sr");
    g_auto(Reading) reading = read_capture("demo.sr", NULL);
    EXPECT_WHOLE(reading);
    EXPECT(!strcmp(reading.names->str, "D0 D1 A0"), "%s", reading.names->str);
    EXPECT_SIGNALS(reading, 2, "0:L 4.5:H 9.5:L 14.5:H");
}

static GString *wav_header(unsigned channels, unsigned rate, unsigned size, bool floating,
                           unsigned frames)
{
    unsigned frame = channels * size;
    GString *bytes = g_string_new("RIFF");
    put_integer(bytes, 36 + frame * frames, 4);
    g_string_append(bytes, "WAVEfmt ");
    const unsigned fields[][2] = {{16, 4},      {floating ? 3 : 1, 2}, {channels, 2},
                                  {rate, 4},    {frame * rate, 4},     {frame, 2},
                                  {8 * size, 2}};
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        put_integer(bytes, fields[i][0], fields[i][1]);
    g_string_append(bytes, "data");
    put_integer(bytes, frame * frames, 4);
    return bytes;
}

static GString *stereo_wav(unsigned size, bool floating)
{
    enum { FRAMES = 24000, RATE = 48000 };
    GString *bytes = wav_header(2, RATE, size, floating, FRAMES);
    for (int n = 0; n < 2 * FRAMES; n++) {
        double value = line_level(n & 1 ? "right" : "left", (n >> 1) * 300.0 / RATE - 20) - 0.5;
        if (floating)
            put_float(bytes, (float)value);
        else
            put_integer(bytes,
                        (uint64_t)(llround(ldexp(value, 8 * (int)size - 1)) + (size == 1) * 128),
                        size);
    }
    return bytes;
}

static void wav_of_every_depth(void)
{
    for (unsigned size = 1; size <= 5; size++) {
        g_autoptr(GString) bytes = stereo_wav(MIN(size, 4), size == 5);
        write_bytes("sound", bytes);
        EXPECT_OUTPUT("left", "markspace decode sound -c CH1 -b 300 -f 8N1 --format raw");
        EXPECT_OUTPUT("right",
                      "cat sound | markspace decode - -c right -b 300 -f 8N1 --format raw");
    }
}

/* ±2 V while it sends, and `undriven` between. The driver comes on `lead` units early. */
static double undriven, lead;

static double differential_pair(int n)
{
    double units = n % 3000 / 10.0 - 100;
    return noise(0.03) +
           (units < -lead || units > 30 ? undriven : 4 * line_level("Hi!", units) - 2);
}

static void an_undriven_pair_is_idle(void)
{
    static const double cases[][2] = {{0, 2}, {0, 0}, {-0.05, 0}, {0.25, 0}, {0.25, 30}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        undriven = cases[i][0];
        lead = cases[i][1];
        write_session(differential_pair, 12000);
        g_auto(Run) raw = run("markspace decode a.sr --format raw");
        EXPECT(!strcmp(raw.out, "Hi!Hi!Hi!Hi!"), "case %zu: %s%s", i, raw.out, raw.err);
        EXPECT_CONTAINS(raw.err, "undriven");
        g_auto(Run) summary = run("markspace decode a.sr --format summary");
        EXPECT_CONTAINS(summary.out, "100000 baud 8N1, 12 characters\n");
    }
}

#define PANGRAM "Sphinx of black quartz, judge my vow."

typedef struct {
    double rate, baud, swing, idle_seconds;
    double corners[2]; /* in hertz, of high-pass stages */
    double rise;       /* the time constant of its edges, in samples */
} SoundCard;

static void record_with(SoundCard card)
{
    g_autoptr(GRand) seeded = noise_source = g_rand_new_with_seed(3);
    int frames = (int)(card.rate * (card.idle_seconds + 400 / card.baud));
    g_autoptr(GString) bytes = wav_header(1, (unsigned)card.rate, 2, false, frames);
    double input = card.swing, charges[] = {card.swing, 0};
    for (int n = 0; n < frames; n++) {
        double level = line_level(PANGRAM, (n / card.rate - card.idle_seconds) * card.baud);
        double value = input += (card.swing * level - input) / (1 + card.rise);
        for (int stage = 0; stage < 2; stage++) {
            value -= charges[stage];
            charges[stage] += value * 2 * G_PI * card.corners[stage] / card.rate;
        }
        put_integer(bytes, (uint64_t)llround(32767 * CLAMP(value + 0.004 + noise(0.002), -1, 1)),
                    2);
    }
    write_bytes("card.wav", bytes);
    noise_source = NULL;
}

static void droop_is_undone(void)
{
    static const SoundCard cards[] = {
        {16000, 110, 0.45, 0.5, {20, 0}, 0},   {8000, 45.45, -0.3, 0.1, {100, 0}, 0},
        {48000, 110, 0.2, 3, {5, 0}, 3},       {44100, 300, -0.6, 0.2, {20, 4}, 1},
        {48000, 4800, 0.4, 1.5, {10, 0}, 0.5}, {96000, 110, 0.1, 0.3, {40, 0}, 8},
        {44100, 1200, 0.5, 0.05, {2, 0}, 0},   {22050, 150, 0.9, 0.5, {30, 10}, 0.5},
        {44100, 110, -0.05, 2, {15, 15}, 2},   {48000, 9600, 0.3, 0.2, {20, 3}, 0.2},
        {8000, 50, 0.7, 9, {60, 20}, 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(cards); i++) {
        record_with(cards[i]);
        g_auto(Run) decoded = run("markspace decode card.wav --format raw");
        EXPECT(!strcmp(decoded.out, PANGRAM) && strstr(decoded.err, "AC-coupled"),
               "card %zu: %s\n%s", i, decoded.out, decoded.err);
        g_auto(Run) measured = run("markspace decode card.wav --format jsonl");
        g_autoptr(json_t) summaries = json_lines(measured.out, "summary");
        EXPECT_NEAR(number_of(json_array_get(summaries, 0), "distortion_pct"), 0,
                    100 * (1.5 + cards[i].rise / 4) * cards[i].baud / cards[i].rate);
    }
}

static void a_direct_input_is_left_alone(void)
{
    for (int rise = 0; rise < 20; rise += 6) {
        record_with((SoundCard){16000, 110, 0.45, 0.5, {0, 0}, rise});
        g_auto(Run) decoded = run("markspace decode card.wav --format raw");
        EXPECT(!strcmp(decoded.out, PANGRAM) && !strstr(decoded.err, "AC-coupled"), "%s",
               decoded.err);
    }
}

static void a_cut_wav_says_so(void)
{
    g_autoptr(GString) bytes = stereo_wav(2, false);
    write_bytes("a.wav", g_string_truncate(bytes, 44 + 4 * 4800));
    g_auto(Reading) cut = read_capture("a.wav", NULL);
    EXPECT_DAMAGED(cut, "cut short at byte 19244 of 96044");
    EXPECT_NEAR(cut.end, 100 * MILLISECOND, 0);
    write_bytes("a.wav", g_string_truncate(bytes, 30));
    g_auto(Reading) headless = read_capture("a.wav", NULL);
    EXPECT_REFUSED(headless, "header is damaged");
}

/* TX is low from 1001 to 2002 µs, and RTS throughout. */
static void write_wav(bool lost)
{
    char tx[] = "TX", rts[] = "RTS";
    Channel channels[] = {{.name = tx}, {.name = rts}};
    CaptureInfo info = {.channels = channels, .channel_count = 2, .uncertainty = 5 * MILLISECOND};
    Batch *batch = &(Batch){0};
    batch_add(batch, SIGNAL_LEVEL, 0, 0, 1);
    batch_add(batch, SIGNAL_LEVEL, 0, 1, 0);
    batch_add(batch, SIGNAL_LEVEL, 1001 * MICROSECOND, 0, 0);
    batch_add(batch, SIGNAL_LEVEL, 2002 * MICROSECOND, 0, 1);
    if (lost)
        batch_add(batch, SIGNAL_LOST, 3 * MILLISECOND, 0, 0);
    batch->horizon = 4 * MILLISECOND;
    Error error;
    g_autoptr(Sink) sink = sink_open("out.wav", &info, 100000, &error);
    EXPECT(sink && sink_write(sink, batch, &error) && sink_finish(sink, &error), "%s", error.text);
}

static void the_sink_writes_what_others_read(void)
{
    write_wav(false);
    /* Sample 100 covers 995 to 1005 µs, of which 6 are high: 0.2 of the amplitude. */
    EXPECT_OUTPUT("(2, 2, 100000, 400) (23170, -23170, 4634, -23170, -23170, -23170)\n",
                  "python3 -c \"import wave, struct; w = wave.open('out.wav'); w.setpos(99); "
                  "print(tuple(w.getparams())[:4], struct.unpack('<6h', w.readframes(3)))\"");
    g_auto(Reading) reading = read_capture("out.wav", NULL);
    EXPECT_WHOLE(reading);
    EXPECT(!strcmp(reading.names->str, "TX=CH1 RTS=CH2"), "%s", reading.names->str);
    EXPECT_SIGNALS(reading, 0, "0:H 1001.67:L 2002.86:H");
    EXPECT_SIGNALS(reading, 1, "0:L");
    EXPECT(!reading.info.edges && !reading.info.breaks, "the provenance is kept");
    EXPECT_NEAR(reading.info.uncertainty, 5 * MILLISECOND, 0);
    write_wav(true);
    g_auto(Reading) lost = read_capture("out.wav", NULL);
    EXPECT_DAMAGED(lost, "samples were lost");
    EXPECT(!lost.info.edges && lost.end == 3 * MILLISECOND, "it ends at the loss");
}

TEST_PROGRAM(TEST(one_character_after_a_long_idle_is_found), TEST(noise_makes_no_edges),
             TEST(edges_lie_where_the_threshold_is_crossed),
             TEST(logic_and_analog_come_in_one_order), TEST(sigrok_s_own_session),
             TEST(wav_of_every_depth), TEST(an_undriven_pair_is_idle), TEST(droop_is_undone),
             TEST(a_direct_input_is_left_alone), TEST(a_cut_wav_says_so),
             TEST(the_sink_writes_what_others_read))
