/* The samples behind a dump that states no rate, and dumps that leave out part of their header. */
#include "harness/files.h"

#include <math.h>

#define TEXT "The quick brown fox"
#define WIRE "$var wire 1 ! tx $end\n"
#define HEADER "$timescale 1 ns $end\n" WIRE "$enddefinitions $end\n"

/* An 8N1 line whose marks begin `bias` units early; sampled at `rate`, unless that is 0. */
static char *dump(const char *header, double baud, double bias, double rate)
{
    GString *text = g_string_append(g_string_new(header), "#0 1!\n");
    for (int unit = 0, level = 1; unit < 10 * (int)strlen(TEXT); unit++) {
        if (line_level(TEXT, unit + 0.5) == level)
            continue;
        level = !level;
        double time = (20 + unit - level * bias) / baud;
        time = rate > 0 ? ceil(time * rate - 1e-6) / rate : time;
        g_string_append_printf(text, "#%lld %d!\n", llround(time * 1e9), level);
    }
    return g_string_free(text, FALSE);
}

static double uncertainty_ns(const char *header, double baud, double bias, double rate,
                             const CaptureOptions *options)
{
    g_autofree char *text = dump(header, baud, bias, rate);
    g_auto(Reading) reading = read_text(text, options);
    EXPECT_WHOLE(reading);
    return (double)reading.info.uncertainty / NANOSECOND;
}

static void coarse_samples_are_found_behind_fine_ticks(void)
{
    static const double cases[][2] = {{2400, 50e3}, {9600, 1e6},    {115200, 24e6}, {110, 2e3},
                                      {110, 3456},  {1200, 44.1e3}, {2400, 48e3}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        EXPECT_NEAR(uncertainty_ns(HEADER, cases[i][0], 0.07, cases[i][1], NULL), 1e9 / cases[i][1],
                    2);
}

static void a_computed_waveform_keeps_its_tick(void)
{
    EXPECT_NEAR(uncertainty_ns(HEADER, 110, 0, 0, NULL), 1, 0);
    EXPECT_NEAR(uncertainty_ns(HEADER, 115200, 0, 0, NULL), 1, 0);
    EXPECT_NEAR(uncertainty_ns(HEADER, 110, 0.04, 0, NULL), 1, 0);
}

static void one_perfect_wire_does_not_vouch_for_another(void)
{
    g_autofree char *perfect = dump("$timescale 1 ns $end\n" WIRE "$var wire 1 b rx $end\n"
                                    "$enddefinitions $end\n#0 1b\n",
                                    100, 0, 0);
    g_autofree char *text =
        g_strconcat(perfect, "#3000000000 0b\n#3010500000 1b\n#4000000000\n", NULL);
    g_auto(Reading) reading = read_text(text, NULL);
    EXPECT_NEAR((double)reading.info.uncertainty / MICROSECOND, 500, 0.01);
}

static void a_stated_rate_is_believed(void)
{
    EXPECT_NEAR(
        uncertainty_ns(HEADER, 2400, 0, 50e3, &(CaptureOptions){.uncertainty = MICROSECOND}), 1000,
        0);
    EXPECT_NEAR(uncertainty_ns(HEADER, 2400, 0, 50e3, &(CaptureOptions){.samplerate = 1e6}), 1000,
                0);
    EXPECT_NEAR(uncertainty_ns("$comment Acquisition with 1/8 channels at 1 MHz $end\n" HEADER,
                               2400, 0, 50e3, NULL),
                1000, 0);
}

static void a_missing_timescale_is_nanoseconds_or_the_given_rate(void)
{
    static const char text[] = WIRE "$enddefinitions $end\n#0 1!\n#2000 0!\n#5000 1!\n";
    g_auto(Reading) assumed = read_text(text, NULL);
    EXPECT_SIGNALS(assumed, 0, "0:H 2:L 5:H");
    EXPECT_CONTAINS(assumed.notes->str, "a tick is taken as 1 ns");
    g_auto(Reading) given = read_text(text, &(CaptureOptions){.samplerate = 1e6});
    EXPECT_SIGNALS(given, 0, "0:H 2000:L 5000:H");
}

static void the_changes_may_follow_the_declarations_at_once(void)
{
    static const char *const openings[] = {"#0\n1!\n", "$dumpvars\n1!\n$end\n"};
    for (size_t i = 0; i < G_N_ELEMENTS(openings); i++) {
        g_autofree char *text =
            g_strconcat("$timescale 1 us $end\n" WIRE, openings[i], "#7\n0!\n#9\n?\n", NULL);
        g_auto(Reading) reading = read_text(text, NULL);
        EXPECT_SIGNALS(reading, 0, "0:H 7:L");
        EXPECT_DAMAGED(reading, i ? ":9: '?'" : ":8: '?'");
    }
}

TEST_PROGRAM(TEST(coarse_samples_are_found_behind_fine_ticks),
             TEST(a_computed_waveform_keeps_its_tick),
             TEST(one_perfect_wire_does_not_vouch_for_another), TEST(a_stated_rate_is_believed),
             TEST(a_missing_timescale_is_nanoseconds_or_the_given_rate),
             TEST(the_changes_may_follow_the_declarations_at_once))
