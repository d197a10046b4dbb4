/* Finding a modem in a recording, and reading its characters and edges. */
#include "sounds.h"

#define TEXT "Pack my box with five dozen liquor jugs, 0123456789."
#define CODES "\x1F\x0A\x15\x0A\x15\x04\x10\x14\x01\x04\x17\x07\x06\x0E\x0F\x04\x19\x0A\x18\x13\x0C"

static Transmitter sender(double baud)
{
    Transmitter line = baud < 100 ? transmitter(baud, 5, 'N', 1.5) : transmitter(baud, 8, 'N', 1);
    transmit_text(&line, baud < 100 ? CODES : TEXT);
    return line;
}

static void expect_read(const Audio *audio, const char *options, const char *text, const char *note)
{
    audio_save(audio, "a.wav");
    g_auto(Run) decoded = run("markspace decode a.wav %s --format raw", options);
    EXPECT(!strcmp(decoded.out, text) && strstr(decoded.err, note), "not \"%s\": %s\n%s", note,
           decoded.out, decoded.err);
}

/* Tones from the Bell System's data set 103 and 202 references, and ITU-T V.21 and V.23. */
static const struct {
    double baud, mark, space;
    const char *note;
} ways[] = {
    {300, 1270, 1070, "originate: found Bell 103"}, {300, 2225, 2025, "answer: found Bell 103"},
    {110, 2225, 2025, "answer: found Bell 103"},    {300, 980, 1180, "originate: found V.21"},
    {300, 1650, 1850, "answer: found V.21"},        {1200, 1200, 2200, "line: found Bell 202"},
    {1200, 1300, 2100, "forward: found V.23"},      {600, 1300, 1700, "forward: found V.23 mode 1"},
    {45.45, 2125, 2295, "line: found RTTY"},        {45.45, 1085, 915, "line: found RTTY"},
    {50, 1700, 1275, "line: found RTTY"},           {75, 2125, 2975, "line: found RTTY"},
    {200, 2500, 2900, "line: found FSK tones"},
};

static void each_modem_is_found_when_30_hz_off(void)
{
    static const int rates[] = {8000, 11025, 48000};
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++) {
        g_auto(Transmitter) line = sender(ways[i].baud);
        for (int side = -1; side <= 1; side++) {
            Carrier carrier = {ways[i].mark + 30 * side, ways[i].space + 30 * side,
                               .amplitude = 0.3};
            g_auto(Audio) audio = audio_of(&line, rates[(i + (size_t)(side + 1)) % 3], carrier);
            add_noise(&audio, noise_under(0.3, 20), 0, INFINITY);
            expect_read(&audio, "", ways[i].baud < 100 ? CODES : TEXT, ways[i].note);
        }
    }
}

static void a_modem_or_its_tones_can_be_named(void)
{
    g_auto(Transmitter) line = sender(300);
    g_auto(Audio) audio = audio_of(&line, 8000, (Carrier){1270, 1070, .amplitude = 0.5});
    expect_read(&audio, "--modem Bell103 -b 300 -f 8N1", TEXT, "Bell 103");
    expect_read(&audio, "--modem 1270/1070", TEXT, "mark 1270 Hz, space 1070 Hz");
    expect_read(&audio, "--modem 1070/1270 --invert -b 300 -f 8N1", TEXT, "mark 1270 Hz");
    expect_read(&audio, "--modem 2225/2025 -b 300 -f 8N1", "", "no carrier");
    expect_read(&audio, "--modem bell104", "", "no modem 'bell104'; give one of bell103");
    expect_read(&audio, "--modem 1270/1260", "", "50 to 2500 Hz apart");
    expect_read(&audio, "--modem 5000/5200", "", "a.wav: sampled at 8 kHz");
}

/* Returns the stated uncertainty, in units. */
static double expect_edges(const Transmitter *line, const Audio *audio, int channel)
{
    audio_save(audio, "a.wav");
    g_auto(Reading) reading = read_capture("a.wav", NULL);
    EXPECT_WHOLE(reading);
    double earliest = 0, latest = 0, uncertainty = time_seconds(reading.info.uncertainty);
    guint count = 0;
    for (guint i = 0; i < reading.signals->len; i++) {
        const Signal *signal = &g_array_index(reading.signals, Signal, i);
        if (signal->channel != channel || !signal->time || count++ >= line->edges->len)
            continue;
        double off = time_seconds(signal->time) - g_array_index(line->edges, double, count - 1);
        earliest = fmin(earliest, off);
        latest = fmax(latest, off);
    }
    EXPECT(count == line->edges->len && latest - earliest <= uncertainty,
           "%u edges of %u, off by %g to %g s, with %g s stated\n%s", count, line->edges->len,
           earliest, latest, uncertainty, reading.notes->str);
    return uncertainty * line->framing.baud;
}

static void edges_lie_within_the_stated_uncertainty(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(ways); i++) {
        g_auto(Transmitter) line = sender(ways[i].baud);
        double before = 0;
        for (int decibels = 50; decibels >= 14; decibels -= 18) {
            g_auto(Audio) audio =
                audio_of(&line, 8000, (Carrier){ways[i].mark, ways[i].space, .amplitude = 0.3});
            add_noise(&audio, noise_under(0.3, decibels), 0, INFINITY);
            double stated = expect_edges(&line, &audio, g_str_has_prefix(ways[i].note, "answer"));
            EXPECT(decibels < 50 ? stated > 0.9 * before
                                 : stated < (ways[i].baud > 300 ? 0.15 : 0.04),
                   "%s at %d dB: %g units", ways[i].note, decibels, stated);
            before = stated;
        }
    }
}

static void a_sender_may_restart_its_phase_in_every_unit(void)
{
    g_auto(Transmitter) line = sender(300);
    for (int answer = 0; answer <= 1; answer++) {
        Carrier carrier = {1270 + 955 * answer, 1070 + 955 * answer, 0.5, .restarted = 300};
        g_auto(Audio) audio = audio_of(&line, 48000, carrier);
        expect_read(&audio, "", TEXT, "Bell 103");
        expect_edges(&line, &audio, answer);
    }
}

static void one_direction_may_be_20_db_under_the_other(void)
{
    g_auto(Transmitter) first = sender(300), second = transmitter(300, 8, 'N', 1);
    transmit_idle(&second, 3.4);
    transmit_text(&second, "How vexingly quick daft zebras jump!");
    for (size_t way = 0; way <= 3; way += 3)
        for (int weak = 0; weak <= 1; weak++) {
            g_auto(Audio) audio = audio_of(
                &first, 8000,
                (Carrier){ways[way].mark, ways[way].space, .amplitude = weak ? 0.7 : 0.07});
            add_tones(
                &audio, &second,
                (Carrier){ways[way + 1].mark, ways[way + 1].space, .amplitude = weak ? 0.07 : 0.7});
            expect_read(&audio, "-c originate", TEXT, "");
            expect_read(&audio, "-c answer", "How vexingly quick daft zebras jump!", "");
            expect_edges(&first, &audio, 0);
            expect_edges(&second, &audio, 1);
        }
}

/* The two steady tones are as loud as any keying, and so is a direction with a single BREAK. */
static void a_call_that_is_mostly_idle_is_found(void)
{
    g_auto(Transmitter) first = transmitter(300, 8, 'N', 1), second = transmitter(300, 8, 'N', 1);
    transmit_text(&first, "login");
    transmit_space(&second, 60);
    g_auto(Audio) audio = audio_new(8000, 12);
    add_tones(&audio, &first, (Carrier){1270, 1070, .amplitude = 0.35});
    add_tones(&audio, &second, (Carrier){2225, 2025, .amplitude = 0.36});
    expect_read(&audio, "-c originate -b 300 -f 8N1", "login", "found Bell 103");
}

static void expect_carrier(double from, double to, double decibels)
{
    g_auto(Transmitter) line = transmitter(300, 8, 'N', 1);
    transmit_idle(&line, 300 * from);
    transmit_text(&line, "OK");
    g_auto(Audio) audio = audio_new(8000, 1.3);
    add_tones(&audio, &line, (Carrier){2225, 2025, 0.3, from, to, 0});
    add_noise(&audio, noise_under(0.3, decibels), 0, INFINITY);
    audio_save(&audio, "a.wav");
    g_auto(Run) decoded =
        run("markspace decode a.wav --modem bell103 -b 300 -f 8N1 --format jsonl");
    g_autofree char *hex = decoded_hex(decoded.out);
    g_autoptr(json_t) leads = json_lines(decoded.out, "lead");
    if (!EXPECT(!g_ascii_strcasecmp(hex, "4f 4b") && json_array_size(leads) == 4, "%s",
                decoded.out))
        return;
    EXPECT_NEAR(number_of(json_array_get(leads, 2), "time_s"), from, 0.5 / 300);
    EXPECT_NEAR(number_of(json_array_get(leads, 3), "time_s"), to, 0.5 / 300);
}

static void a_carrier_is_a_lead_and_without_it_nothing_is_read(void)
{
    for (int i = 0; i < 20; i++)
        expect_carrier(0.1 + 0.0401 * i, 1.2, i % 2 ? 60 : 12);
    g_auto(Audio) hiss = audio_new(8000, 10);
    add_noise(&hiss, 0.2, 0, INFINITY);
    expect_read(&hiss, "--modem bell103 -b 300 -f 8N1", "", "no carrier");
    expect_read(&hiss, "--modem rtty -b 45.45 -f 5N1.5", "", "no carrier");
}

/* The louder direction narrows the other's band, where plain noise is passed over unread. */
static void a_brief_weak_carrier_is_found_in_noise(void)
{
    g_auto(Transmitter) first = sender(300), second = transmitter(300, 8, 'N', 1);
    transmit_idle(&second, 300 * 4);
    transmit_text(&second, "OK");
    g_auto(Audio) audio = audio_new(8000, 8);
    add_tones(&audio, &first, (Carrier){1270, 1070, .amplitude = 0.5});
    add_tones(&audio, &second, (Carrier){2225, 2025, 0.05, 3.98, second.now + 0.02, 0});
    add_noise(&audio, noise_under(0.05, 3), 0, INFINITY);
    expect_read(&audio, "--modem bell103 -c answer -b 300 -f 8N1", "OK", "");
}

/* The one is read without libsndfile, and the other with it. */
static void a_plain_wav_gives_what_an_aiff_does(void)
{
    g_auto(Transmitter) line = sender(300);
    g_auto(Audio) audio = audio_of(&line, 11025, (Carrier){1270, 1070, .amplitude = 0.5});
    audio_save(&audio, "a.wav");
    for (int channels = 1; channels <= 2; channels++)
        EXPECT_OUTPUT("",
                      "for b in b.wav b.aiff; do sox -D a.wav $b remix %s 1 && "
                      "markspace decode $b --format csv > $b.csv || exit; done; "
                      "grep -q originate b.wav.csv && cmp b.wav.csv b.aiff.csv",
                      channels == 2 ? "0" : "");
}

static void clipped_and_noisy_radio_tones_are_found(void)
{
    g_auto(Transmitter) line = sender(45.45);
    g_auto(Audio) clipped = audio_of(&line, 48000, (Carrier){2125, 2295, .amplitude = 20});
    expect_read(&clipped, "", CODES, "found RTTY");
    /* Its mark lies near the space of Bell 202 and of V.23. */
    g_auto(Audio) noisy = audio_of(&line, 8000, (Carrier){2095, 2265, .amplitude = 0.2});
    add_noise(&noisy, noise_under(0.2, 3), 0, INFINITY);
    expect_read(&noisy, "", CODES, "found RTTY");
}

static void text_that_repeats_in_a_voltage_is_not_tones(void)
{
    static const struct {
        double baud;
        const char *text;
    } cases[] = {{300, "RYRYRYRYRYRYRYRY"},
                 {1200, "UUUUUUUU33333333"},
                 {2400, "The quick brown fox jumps over the lazy dog. "},
                 {4800, "The quick brown fox jumps over the lazy dog. "}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GString) text = g_string_new(NULL);
        while (text->len < 180)
            g_string_append(text, cases[i].text);
        g_auto(Audio) audio = audio_new(44100, 10 * ((double)text->len + 9) / cases[i].baud);
        for (size_t n = 0; n < audio.count; n++)
            audio.samples[n] = line_level(text->str, (double)n * cases[i].baud / 44100 - 40) - 0.5;
        g_autofree char *options = g_strdup_printf("-c CH1 -b %g -f 8N1", cases[i].baud);
        expect_read(&audio, options, text->str, "");
    }
}

static void other_kinds_of_sound_file_and_a_stream_are_read(void)
{
    static const char *const kinds[] = {"b.flac",
                                        "b.aiff",
                                        "b.au",
                                        "b.ogg",
                                        "b.caf",
                                        "b.w64",
                                        "-e u-law b.wav",
                                        "-e ima-adpcm b.wav",
                                        "-c 2 -r 44100 b.wav"};
    g_auto(Transmitter) line = sender(300);
    g_auto(Audio) audio = audio_of(&line, 8000, (Carrier){1270, 1070, .amplitude = 0.5});
    audio_save(&audio, "a.wav");
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        EXPECT_OUTPUT(TEXT, "rm -f b.*; sox a.wav %s && markspace decode b.* --format raw",
                      kinds[i]);
        /* As arecord does, sox cannot give the length when it writes to a pipe. */
#define STREAM "sox -V1 -t s16 -r 8k -c 1 - -t wav - | markspace decode - --format raw"
    EXPECT_OUTPUT(TEXT, "tail -c +45 a.wav | " STREAM);
    EXPECT_OUTPUT(TEXT,
                  "set +o pipefail; { tail -c +45 a.wav; cat /dev/zero; } | " STREAM " --time 20s");
    g_auto(Run) cut = run("head -c 20000 a.wav > cut.wav; markspace decode cut.wav --format raw");
    EXPECT_STATUS(cut, 2);
    EXPECT_CONTAINS(cut.out, "Pack my box with five dozen");
    EXPECT_CONTAINS(cut.err, "cut.wav: the file is cut short at byte 20000");
}

static void recordings_from_elsewhere_need_no_settings(void)
{
    g_autofree char *folder = shared_file("captures/everyday");
    if (!folder)
        return;
    g_auto(Run) call = run("markspace decode '%s/bell103.wav'", folder);
    EXPECT_CONTAINS(call.out, "not sleep in a eucalyptus tree tonight");
    EXPECT_CONTAINS(call.err, "answer: found Bell 103");
    g_auto(Run) radio = run("markspace decode '%s/rtty.wav'", folder);
    EXPECT_CONTAINS(radio.out, "RYRY TEST 123");
}

TEST_PROGRAM(TEST(each_modem_is_found_when_30_hz_off), TEST(a_modem_or_its_tones_can_be_named),
             TEST(edges_lie_within_the_stated_uncertainty),
             TEST(a_sender_may_restart_its_phase_in_every_unit),
             TEST(one_direction_may_be_20_db_under_the_other),
             TEST(a_call_that_is_mostly_idle_is_found),
             TEST(a_carrier_is_a_lead_and_without_it_nothing_is_read),
             TEST(a_brief_weak_carrier_is_found_in_noise),
             TEST(a_plain_wav_gives_what_an_aiff_does),
             TEST(clipped_and_noisy_radio_tones_are_found),
             TEST(text_that_repeats_in_a_voltage_is_not_tones),
             TEST(other_kinds_of_sound_file_and_a_stream_are_read),
             TEST(recordings_from_elsewhere_need_no_settings))
