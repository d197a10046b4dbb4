/* Waveforms as CSV: lists of changes, sigrok's rows and oscilloscopes' voltages. */
#include "harness/files.h"

static const char changes[] = "Time [s],TX,Channel 1\n"
                              "0.000000000,1,0\n"
                              "0.000104000,0,0\n"
                              "0.000210000,1,1\n"
                              "0.000318000,0,1\n"
                              "0.001000000,0,1\n";

static void expect_changes(const Reading *reading, const char *form)
{
    EXPECT(reading->status == READ_END && reading->end == MILLISECOND &&
               reading->info.uncertainty >= 2 * MICROSECOND,
           "%s: %s", form, reading->error.text);
    EXPECT(!g_ascii_strcasecmp(reading->names->str, "TX Channel 1=1"), "%s: %s", form,
           reading->names->str);
    EXPECT_SIGNALS(*reading, 0, "0:H 104:L 210:H 318:L");
    EXPECT_SIGNALS(*reading, 1, "0:L 210:H");
}

static void the_way_it_was_saved_changes_nothing(void)
{
    static const char *const filters[] = {"cat",
                                          "sed 's/,/, /g; s/e \\[/e[/'",
                                          "sed '1s/^/\\xef\\xbb\\xbf/'",
                                          "iconv -t UTF-16",
                                          "iconv -t UTF-16BE",
                                          "sed 's/$/\\r/'",
                                          "tr '\\n' '\\r'",
                                          "tr ',.' ';,'",
                                          "tr , '\\t'",
                                          "sed '1i Bench 3, Monday\\n'",
                                          "sed G",
                                          "sed '3a,,'",
                                          "tr a-z A-Z",
                                          "head -c -1",
                                          "sed 's/$/,/'",
                                          "sed 's/[^,]*/\"&\"/g'",
                                          "sed -E 's/0*,/,/; s/^0\\.,/0,/'",
                                          "awk -F, -v OFS=, '{print $2, $1, $3}'",
                                          "sed '1i sep=,'",
                                          "sed '1a s,-,-'",
                                          "sed '1a s,,'",
                                          "sed '1a second try'",
                                          "sed '1s/$/,Note/; 2,$s/$/,fine/'",
                                          "sed 's/,/\",\" /g; s/.*/\"&\"/'",
                                          "sed '3a # a remark'"};
    write_file("plain.csv", changes);
    for (size_t i = 0; i < G_N_ELEMENTS(filters); i++) {
        EXPECT_OUTPUT("", "<plain.csv %s >saved.csv", filters[i]);
        g_auto(Reading) reading = read_capture("saved.csv", NULL);
        expect_changes(&reading, filters[i]);
    }
    g_auto(Reading) micros =
        read_text("time_us,TX,Channel 1\n0,1,0\n104,0,0\n210,1,1\n318,0,1\n1000,0,1\n", NULL);
    expect_changes(&micros, "microseconds");
}

static void x_is_lost_except_where_it_closes_the_capture(void)
{
    g_auto(Reading) reading = read_text("Time [s],A,B\n-0.000010,1,X\n0.000005,0,1\n0.000007,X,X\n"
                                        "0.000009,0,1\n0.000011,x,0\n0.000020,X,X\n",
                                        NULL);
    EXPECT_WHOLE(reading);
    EXPECT_SIGNALS(reading, 0, "-10:H 5:L 7:? 9:L 11:?");
    EXPECT_SIGNALS(reading, 1, "-10:? 5:H 7:? 9:H 11:L");
    EXPECT_NEAR(reading.end, 20 * MICROSECOND, 0);
}

static void dates_keep_their_nanoseconds(void)
{
    g_auto(Reading) reading = read_text("Time [s],A\n1970-01-02T01:00:00.999990000+01:00,1\n"
                                        "1970-01-02T01:00:01.000000250+01:00,0\n",
                                        NULL);
    EXPECT_SIGNALS(reading, 0, "999990:H 1000000.25:L");
    EXPECT_NEAR(reading.info.epoch_us, 86400e6, 0);
}

static void the_sample_period_is_found_through_rounding(void)
{
    static const struct {
        double rate;
        const char *format;
        double rounding_ns; /* of the latest time */
    } cases[] = {{500e3, "%.15f", 0},  {24e6, "%.15f", 0.001}, {24e6, "%.9f", 1},
                 {3.125e6, "%.9f", 0}, {44100, "%.6f", 1000},  {12e6, "%.9e", 0.1}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) text = g_string_new("Time [s],A\n");
        g_autoptr(GRand) random = g_rand_new_with_seed(1);
        for (int row = 0, sample = 0; row < 3000; row++) {
            char time[40];
            g_ascii_formatd(time, sizeof time, cases[i].format, sample / cases[i].rate);
            g_string_append_printf(text, "%s,%d\n", time, row & 1);
            sample += g_rand_int_range(random, 200, 900);
        }
        g_auto(Reading) reading = read_text(text->str, NULL);
        EXPECT_NEAR((double)reading.info.uncertainty / NANOSECOND,
                    1e9 / cases[i].rate + cases[i].rounding_ns, 0.001);
    }
    g_auto(Reading) few = read_text(changes, NULL);
    EXPECT_NEAR(few.info.uncertainty, 2 * MICROSECOND, 0);
    g_auto(Reading) stated = read_text(changes, &(CaptureOptions){.samplerate = 4e6});
    EXPECT_NEAR(stated.info.uncertainty, 250 * NANOSECOND, 0);
    /* Four figures leave a millisecond once the time has passed a second. */
    g_auto(Reading) coarse = read_text("t,A\n0,1\n1.001e-3,0\n1.002e-3,1\n1.234e0,0\n",
                                       &(CaptureOptions){.samplerate = 1e6});
    EXPECT_NEAR(coarse.info.uncertainty, MILLISECOND, 0);
}

static void sigrok_cli_s_forms_all_give_the_true_times(void)
{
    static const char *const forms[] = {"",
                                        ":time=true",
                                        ":time=true:dedup=true",
                                        ":time=true:label=channel",
                                        ":label=channel",
                                        ":label=off",
                                        ":time=true:label=off",
                                        ":time=true:trigger=true",
                                        ":value=;"};
    g_autoptr(GString) samples = g_string_new(NULL);
    for (int i = 0; i < 4800; i++)
        put_integer(samples, (i < 2400) | (i >= 3600) << 1, 1);
    write_bytes("s.bin", samples);
    EXPECT_OUTPUT("", "sigrok-cli -I binary:numchannels=2:samplerate=24000000 -i s.bin -o s.sr");
    for (size_t i = 0; i < 2 * G_N_ELEMENTS(forms); i++) {
        /* Straight from samples it learns the rate late, and writes every time as 0. */
        bool late = i & 1;
        if (late && strstr(forms[i / 2], "dedup"))
            continue;
        EXPECT_OUTPUT("", "sigrok-cli %s -O 'csv%s' >s.csv",
                      late ? "-I binary:numchannels=2:samplerate=24000000 -i s.bin" : "-i s.sr",
                      forms[i / 2]);
        g_auto(Reading) reading = read_capture("s.csv", NULL);
        EXPECT(!strcmp(reading.names->str, "0 1") && reading.end == 200 * MICROSECOND,
               "form %zu: %s %s", i, reading.names->str, reading.error.text);
        EXPECT_SIGNALS(reading, 0, "0:H 100:L");
        EXPECT_SIGNALS(reading, 1, "0:L 150:H");
    }
    EXPECT_OUTPUT("", "sigrok-cli -i s.sr -O csv:time=true:dedup=true:header=false >s.csv");
    g_auto(Reading) bare = read_capture("s.csv", NULL);
    EXPECT_REFUSED(bare, "--samplerate");
    g_auto(Reading) told = read_capture("s.csv", &(CaptureOptions){.samplerate = 24e6});
    EXPECT_SIGNALS(told, 1, "0:L 150:H");
    g_auto(Reading) wrong = read_capture("s.csv", &(CaptureOptions){.samplerate = 25e6});
    EXPECT_DAMAGED(wrong, "check --samplerate");
}

static void other_lists_of_levels(void)
{
    g_auto(Reading) dsview =
        read_text("; CSV, generated by libsigrok4DSL 0.2.0\n; Channels (1/16)\n"
                  "; Sample rate: 25 MHz\nTime(s), 0\n0,0\n0.001,1\n0.0015,0\n",
                  NULL);
    EXPECT_SIGNALS(dsview, 0, "0:L 1000:H 1500:L");
    g_auto(Reading) numbered =
        read_text("Sample, Channel 0\n0, 1\n7, 0\n", &(CaptureOptions){.samplerate = 5e5});
    EXPECT_SIGNALS(numbered, 0, "0:H 14:L");
    g_auto(Reading) volts =
        read_text("t,A,B\n0,3.3,3.3\n0.00001,0,3.3\n0.00005,3.3,3.3\n0.0005,0,3.3\n", NULL);
    EXPECT_SIGNALS(volts, 0, "0:H 10:L 50:H 500:L");
    EXPECT_SIGNALS(volts, 1, "0:H");
}

/* Samples 1 µs apart from -4 µs, which pass 2 V at -0.25 µs and 4.5 µs. */
static const double trace[] = {0, 0, 0, 0.5, 2.5, 4, 4, 4, 4, 0, 0, 0, 0, 0, 0, 0};

static void oscilloscopes_agree(void)
{
    static const struct {
        const char *head, *row, *names;
    } scopes[] = {
        {"time,volts\n", "Te-6,V\n", "volts"},
        {"", "T.0e-6 V\n", "CH1"},
        {"X,CH2,Start,Increment,\nSequence,Volt,-4.000000e-06,1.000000e-06,\n", "N,V,\n", "CH2"},
        {"Time(s),CH1(V)\n", "Te-6,V\n", "CH1(V)=CH1"},
        {"Record Length,Analog:16\nSample Interval,CH3:1.0E-06\nSource,CH3\nVertical Units,V\n"
         "Second,Value\n",
         "Te-6,V\n", "CH3"},
        {"x-axis,1\nsecond,Volt\n-5.0E-06,\n", "T.0E-06,+V\n", "1"},
        {"Model,MSO44\nRecord Length,16\n\nLabel,\nTIME,CH4\n", "Te-6,V\n", "CH4"},
        {"Record Length,1.6e+01,,-6e-6,0,\nSource,CH2,,-5e-6,0,\n", ",,,Te-6,V,\n", "CH2"},
        {"Time;Channel A\n(us);(mV)\n\n", "T;Ve3\n", "Channel A=A"},
        {"Trigger [s],Time [s],Ch0\n", "Ne-6,Te-6,V\n", "Ch0"}};
    for (size_t i = 0; i < G_N_ELEMENTS(scopes); i++) {
        g_autoptr(GString) text = g_string_new(scopes[i].head);
        for (int n = 0; n < (int)G_N_ELEMENTS(trace); n++) {
            g_autoptr(GString) row = g_string_new(scopes[i].row);
            g_string_replace(row, "N", format_number(n, 0).text, 0);
            g_string_replace(row, "T", format_number(n - 4, 0).text, 0);
            g_string_replace(row, "V", format_number(trace[n], 1).text, 0);
            g_string_append(text, row->str);
        }
        g_auto(Reading) reading = read_text(text->str, NULL);
        EXPECT(!strcmp(reading.names->str, scopes[i].names) && reading.status == READ_END &&
                   reading.info.uncertainty == MICROSECOND,
               "scope %zu: %s %s", i, reading.names->str, reading.error.text);
        EXPECT_SIGNALS(reading, 0, i == 7 ? "-6:L -0.25:H 4.5:L" : "-4:L -0.25:H 4.5:L");
    }
}

static void rows_missing_among_voltages_are_lost(void)
{
    g_autoptr(GString) text = g_string_new("Time [us],A\n");
    for (int n = 0; n < 200; n++)
        if (n != 50)
            g_string_append_printf(text, "%d,%s\n", 10 * n,
                                   n == 150  ? "9.9e37"
                                   : n < 100 ? "0.0"
                                             : "3.0");
    g_auto(Reading) reading = read_text(text->str, NULL);
    EXPECT_SIGNALS(reading, 0, "0:L 500:? 510:L 995:H 1500:? 1510:H");
}

static void damage_keeps_what_came_before(void)
{
    static const char *const faults[][2] = {
        {"0.000200,0,0\n", "t.csv:7: time runs backwards, to 0.000200"},
        {"0.002,1", "t.csv:7: the last row is cut short"},
        {"0.002,1,", "t.csv:7: the last row is cut short"},
        {"0.002,1\n0.003,1,1\n", "t.csv:7: the row has 2 cells, not 3"},
        {"0,002,1,1\n", "decimal commas need semicolons"},
        {"0.002,high,1\n", "t.csv:7: 'high' is not a level"},
        {"0.002,7,1\n", "t.csv:7: '7' is not a level"},
        {"1e300,1,1\n", "outside the limits"},
        {"Time [s],TX,Channel 1\n", "t.csv:7: 'TX' is not a level"}};
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++) {
        g_autofree char *text = g_strconcat(changes, faults[i][0], NULL);
        g_auto(Reading) reading = read_text(text, NULL);
        EXPECT_DAMAGED(reading, faults[i][1]);
        EXPECT_SIGNALS(reading, 0, "0:H 104:L 210:H 318:L");
    }
    g_auto(Reading) cut = read_text("t,A\n0.1,2.00e-02\n0.2,2.00e-02\n0.3,2.00", NULL);
    EXPECT_DAMAGED(cut, "t.csv:4: the last row is cut short");
}

static void what_is_ambiguous_is_refused(void)
{
    static const char *const files[][2] = {
        {"Time,A\n0,1\n104,0\n208,1\n", "t.csv:2: column 1 holds whole numbers of no stated unit"},
        {"1\n1\n0\n", "--samplerate"},
        {"Time [min],A\n0,1\n0.5,0\n", "the unit of 'Time [min]'"},
        {"Time[s], Data[Hex]\n0.0, 10\n0.1, 11\n", "a column for each"},
        {"Time [s],A,Time [s],B\n0.0,1,0.0,1\n", "two time columns"},
        {"Time [s],A\n0.0,on\n0.1,1\n", "t.csv:2: 'on'"},
        {"Time [s],A\nn/a,0\n0.1,1\n0.2,0\n", "'n/a,0' is neither a heading nor samples"},
        {"Time [s],A\n", "no rows of samples"}};
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_auto(Reading) reading = read_text(files[i][0], NULL);
        EXPECT_REFUSED(reading, files[i][1]);
    }
    g_auto(Reading) bare = read_text("0,1\n0.1,0\n0.3,1\n", &(CaptureOptions){.samplerate = 1e6});
    EXPECT_REFUSED(bare, "rises like a time");
}

static void pipes_decode(void)
{
    g_autoptr(GString) logic = g_string_new("; Samplerate: 20 kHz\nlogic\n");
    g_autoptr(GString) volts = g_string_new("Time [us];RS-232 [V]\n");
    for (int n = 0; n < 2000; n++) {
        int level = line_level("Hello", n / 20e3 * 1200 - 20);
        g_string_append_printf(logic, "%d\n", level);
        g_string_append_printf(volts, "%d;%s\n", 50 * n, level ? "-8,9" : "9,2");
    }
    write_bytes("logic.csv", logic);
    write_bytes("volts.csv", volts);
    /* sigrok's rows need no copy, and so no folder for one. */
    EXPECT_OUTPUT("Hello",
                  "cat logic.csv | TMPDIR=none markspace decode - -b 1200 -f 8N1 --format raw");
    EXPECT_OUTPUT("Hello",
                  "iconv -t UTF-16 volts.csv | markspace decode - -c rs-232 -b 1200 -f 8N1 "
                  "--invert --format raw");
}

TEST_PROGRAM(TEST(the_way_it_was_saved_changes_nothing),
             TEST(x_is_lost_except_where_it_closes_the_capture), TEST(dates_keep_their_nanoseconds),
             TEST(the_sample_period_is_found_through_rounding),
             TEST(sigrok_cli_s_forms_all_give_the_true_times), TEST(other_lists_of_levels),
             TEST(oscilloscopes_agree), TEST(rows_missing_among_voltages_are_lost),
             TEST(damage_keeps_what_came_before), TEST(what_is_ambiguous_is_refused),
             TEST(pipes_decode))
