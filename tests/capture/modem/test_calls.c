/* Verdicts and measurements from the sound of a call, and the tones that markspace writes. */
#include "harness/reports.h"
#include "harness/tutorial.h"
#include "sounds.h"

#define HEAD "markspace trace 1\nline processor 300 7E1\nline terminal 300 7E1\nturnaround 50ms\n"
#define CHECK "markspace check --suite dct500 --set start=idle "
#define MAPS " --map processor=originate --map terminal=answer"

/* sox leaves out the fields that name the modem, so it has to be found. */
static void render(const char *trace)
{
    write_file("a.trace", trace);
    EXPECT_OUTPUT("", "markspace synth a.trace -o ours.wav --modem bell103 --samplerate 8kHz && "
                      "sox ours.wav -t s16 a.raw && sox -t s16 -r 8k -c 1 a.raw a.wav");
}

static void expect_verdicts_of_trace(const char *trace, int status, const char *verdicts)
{
    render(trace);
    g_auto(Run) written = run(CHECK "a.trace --report trace.json");
    g_auto(Run) heard = run(CHECK "a.wav --report sound.json" MAPS);
    g_auto(Run) named = run(CHECK "ours.wav");
    EXPECT_STATUS(written, status);
    EXPECT_STATUS(heard, status);
    EXPECT_STATUS(named, status);
    expect_verdicts("sound.json", verdicts);
    g_autoptr(json_t) due = json_load_file("trace.json", 0, NULL);
    g_autoptr(json_t) got = json_load_file("sound.json", 0, NULL);
    const json_t *rules = json_object_get(due, "requirements");
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i);
        const char *verdict =
            text_of(reported_rule(got, text_of(rule, "id"), text_of(rule, "role")), "verdict");
        EXPECT(!strcmp(verdict, text_of(rule, "verdict")), "%s: %s, but %s from the trace",
               text_of(rule, "id"), verdict, text_of(rule, "verdict"));
    }
}

static void a_call_has_the_verdicts_of_its_trace(void)
{
    expect_verdicts_of_trace(
        HEAD "processor: \"AB1\" ENQ | terminal: ACK | processor: STX \"HI\" CR LF DEL*14 EOT\n"
             "processor: \"AB6\" ENQ | terminal: STX \"DATA\" EOT\n",
        0, "dct500/output-response:terminal=pass dct500/distortion:terminal=pass");
    expect_verdicts_of_trace(
        HEAD
        "processor: \"AB1\" ENQ | terminal: ACK | processor: STX \"HI\" CR LF \"NO FILL\" EOT\n"
        "processor: \"AB6\" ENQ | terminal: STX \"DA\" T[bad-parity] \"ATA\"[bias=10%] EOT\n",
        1, "dct500/parity:terminal=fail dct500/crlf-fill=fail dct500/distortion:terminal=warn");
}

static void carrier_rules_are_judged_from_the_sound(void)
{
#define ANSWERED                                                                                   \
    HEAD "lead carrier off\ncarrier: 500ms on | processor: 265ms \"AB1\" STX \"HI\" EOT"
    expect_verdicts_of_trace(ANSWERED " | carrier: 70ms off\n", 0,
                             "dct500/establishment=pass dct500/termination=pass");
    expect_verdicts_of_trace(ANSWERED " | carrier: 200ms off\n", 0, "dct500/termination=warn");
    render(HEAD "lead carrier off\nprocessor: \"AB1\" STX \"ONE\" DLE EOT\n");
    g_auto(Run) unanswered = run(CHECK "a.wav --set network=switched --report r.json" MAPS);
    expect_verdicts("r.json", "dct500/establishment=fail");
}

static void bias_is_measured_through_the_tones(void)
{
    render(HEAD "processor: \"Now is the time for all good men\"[bias=10%]\n"
                "& terminal: 7ms \"to come to the aid of the party.\"[bias=-10%]\n");
    g_auto(Run) decoded = run("markspace decode a.wav --format jsonl");
    g_autoptr(json_t) summaries = json_lines(decoded.out, "summary");
    EXPECT_NEAR(number_of(json_array_get(summaries, 0), "bias_pct"), 10, 0.5);
    EXPECT_NEAR(number_of(json_array_get(summaries, 1), "bias_pct"), -10, 0.5);
}

#define REPLY_AT 0.8

/* A poll, its answer, and a silence in which a lost answer would be missed. */
static Audio polled_call(double answer_amplitude, const char *reply)
{
    g_auto(Transmitter) processor = transmitter(300, 7, 'E', 1),
                        terminal = transmitter(300, 7, 'E', 1);
    transmit_text(&processor, "AB1\5");
    transmit_idle(&processor, 1200);
    transmit_text(&processor, "\4");
    terminal.now = REPLY_AT;
    transmit_text(&terminal, reply);
    Audio audio = audio_of(&processor, 8000, (Carrier){1270, 1070, .amplitude = 0.2});
    add_tones(&audio, &terminal, (Carrier){2225, 2025, .amplitude = answer_amplitude});
    return audio;
}

static int status_of(const Audio *audio)
{
    audio_save(audio, "a.wav");
    g_auto(Run) checked = run(CHECK "a.wav --modem bell103 --strict" MAPS);
    return checked.status;
}

static void steady_noise_fails_nobody(void)
{
    for (int decibels = 30; decibels >= -9; decibels -= 3)
        for (int weak = 0; weak <= 1; weak++) {
            g_auto(Audio) audio = polled_call(weak ? 0.02 : 0.2, "\6");
            add_noise(&audio, noise_under(0.2, decibels), 0, INFINITY);
            int status = status_of(&audio);
            EXPECT(status == 0 || status == 3, "%d dB, weak %d: exit %d", decibels, weak, status);
        }
}

typedef enum { CRASH, DROPOUT, WHISTLE, MISHAPS } Mishap;

static void spoil(Audio *audio, Mishap mishap, double from, double to)
{
    if (mishap == CRASH) {
        add_noise(audio, 0.9, from, to);
        return;
    }
    for (size_t i = (size_t)(from * audio->rate); (double)i < to * audio->rate; i++)
        audio->samples[i] =
            mishap == DROPOUT
                ? 0
                : audio->samples[i] + 0.6 * sin(2 * G_PI * 2060 * (double)i / audio->rate);
}

static void a_character_that_is_lost_neither_fails_nor_passes(void)
{
    static const double lengths[] = {0.008, 0.02, 0.038, 0.1, 0.5};
    g_auto(Audio) good = polled_call(0.2, "\6"), silent = polled_call(0.2, "");
    add_noise(&silent, noise_under(0.2, 15), 0, INFINITY);
    CU_ASSERT_EQUAL(status_of(&good), 0);
    CU_ASSERT_EQUAL(status_of(&silent), 1);
    for (Mishap mishap = 0; mishap < MISHAPS; mishap++)
        for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
            g_auto(Audio) audio = polled_call(0.2, "\6");
            double middle = REPLY_AT + 0.012;
            spoil(&audio, mishap, middle - lengths[i] / 2, middle + lengths[i] / 2);
            int status = status_of(&audio);
            EXPECT(status == 3, "mishap %d for %g s: exit %d", mishap, lengths[i], status);
        }
}

static void a_copy_of_unclear_tones_fails_nobody_either(void)
{
    g_auto(Audio) audio = polled_call(0.2, "\6");
    spoil(&audio, WHISTLE, REPLY_AT - 0.04, REPLY_AT + 0.06);
    audio_save(&audio, "a.wav");
    g_auto(Run) copy = run("markspace convert a.wav --modem bell103 -o a.vcd && grep -c "
                           "unclear_from_ps a.vcd && " CHECK "a.vcd --strict" MAPS);
    EXPECT_STATUS(copy, 3);
}

static void what_cannot_be_written_as_tones_is_refused(void)
{
    static const char *const cases[][2] = {
        {"-o a.wav --modem bell202", "this modem carries one line; choose with --channel"},
        {"-o a.wav --modem bell103 --samplerate 4k", "need a --samplerate of"},
        {"-o a.vcd --modem bell103", "tones are written only as WAV"}};
    write_file("a.trace", HEAD "processor: A | terminal: B\n");
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_auto(Run) refused = run("rm -f a.wav; markspace synth a.trace %s", cases[i][0]);
        EXPECT_STATUS(refused, 2);
        EXPECT_CONTAINS(refused.err, cases[i][1]);
        CU_ASSERT(!g_file_test("a.wav", G_FILE_TEST_EXISTS));
    }
}

static void tones_convert_to_and_from_other_captures(void)
{
    render(HEAD "processor: \"one way\" | terminal: \"and back\"\n");
    EXPECT_OUTPUT("and back", "markspace convert a.wav -o a.vcd && "
                              "markspace decode a.vcd -c answer -b 300 -f 7E1 --format raw");
    EXPECT_OUTPUT("and back", "markspace synth a.trace -o volts.wav && "
                              "markspace convert volts.wav -o b.wav --modem v21 && "
                              "markspace decode b.wav -c answer -b 300 -f 7E1 --format raw");
}

static void the_manual_shows_real_output(void)
{
    write_blocks("docs/audio.md", "trace", "call.trace");
    CU_ASSERT(expect_page_output("docs/audio.md") > 0);
}

TEST_PROGRAM(TEST(a_call_has_the_verdicts_of_its_trace),
             TEST(carrier_rules_are_judged_from_the_sound),
             TEST(bias_is_measured_through_the_tones), TEST(steady_noise_fails_nobody),
             TEST(a_character_that_is_lost_neither_fails_nor_passes),
             TEST(a_copy_of_unclear_tones_fails_nobody_either),
             TEST(what_cannot_be_written_as_tones_is_refused),
             TEST(tones_convert_to_and_from_other_captures), TEST(the_manual_shows_real_output))
