/* markspace and minimodem read each other's tones. */
#include "sounds.h"

#define TEXT "QUICK FOXES JUMP OVER 13 LAZY DOGS, 45 TIMES."

static const struct {
    const char *ours, *theirs, *line;
} modems[] = {{"bell103", "300", "300 8N1"},
              {"bell202", "1200", "1200 8N1"},
              {"rtty", "rtty", "45.45 5N1.5"}};

static void minimodem_reads_what_synth_writes(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(modems); i++)
        for (int rate = 8; rate <= 48; rate *= 6)
            EXPECT_OUTPUT(TEXT,
                          "printf 'markspace trace 1\\nline a %s\\na: \"" TEXT
                          "\"\\n' > a.trace && "
                          "markspace synth a.trace -o a.wav --modem %s --samplerate %dkHz && "
                          "[ $(soxi -r a.wav) = %d000 ] && minimodem --rx -q -f a.wav %s",
                          modems[i].line, modems[i].ours, rate, rate, modems[i].theirs);
}

static void what_minimodem_writes_is_read(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(modems); i++)
        for (int rate = 8000; rate <= 48000; rate *= 6) {
            g_auto(Run) decoded = run("printf '" TEXT "' | minimodem --tx -R %d -f a.wav %s && "
                                      "markspace decode a.wav --figures us --unshift-on-space",
                                      rate, modems[i].theirs);
            EXPECT_CONTAINS(decoded.out, "\"" TEXT "\"");
        }
}

static int words_read(char **words, const char *command)
{
    g_auto(Run) read = run("%s | tr -d '\\0'", command);
    int count = 0;
    for (; *words; words++)
        count += strstr(read.out, *words) != NULL;
    return count;
}

static void no_fewer_words_are_read_under_noise(void)
{
    static const int decibels[] = {20, 6, 3, 0}, least[] = {200, 199, 147, 9};
    g_autoptr(GRand) random = g_rand_new_with_seed(5);
    char text[6 * 200] = "";
    for (size_t i = 0; i + 1 < sizeof text; i++)
        text[i] = (char)(i % 6 == 5 ? ' ' : g_rand_int_range(random, 'a', 'z' + 1));
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    g_auto(Transmitter) line = transmitter(300, 8, 'N', 1);
    transmit_text(&line, text);
    for (size_t i = 0; i < G_N_ELEMENTS(decibels); i++) {
        g_auto(Audio) audio = audio_of(&line, 8000, (Carrier){1270, 1070, .amplitude = 0.2});
        add_noise(&audio, noise_under(0.2, decibels[i]), 0, INFINITY);
        audio_save(&audio, "a.wav");
        int ours = words_read(words, "markspace decode a.wav --format raw");
        int theirs = words_read(words, "minimodem --rx -q -f a.wav 300");
        EXPECT(ours >= MAX(theirs, least[i]), "%d dB: %d words, and minimodem %d", decibels[i],
               ours, theirs);
    }
}

TEST_PROGRAM(TEST(minimodem_reads_what_synth_writes), TEST(what_minimodem_writes_is_read),
             TEST(no_fewer_words_are_read_under_noise))
