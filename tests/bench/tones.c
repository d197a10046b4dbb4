#include "tones.h"

#include "process.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { WORDS = 200, MANY_WORDS = 3000, WORD_SIZE = 6, RUNS = 5, WAV_HEADER = 44 };
/* Of full scale, which leaves room for the noise. */
#define AMPLITUDE 0.2

/* Has minimodem send five-letter words as clean.wav. Returns them, to g_strfreev. */
static char **send_words(size_t count, int baud, int samplerate)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(103);
    g_autofree char *text = g_malloc0(count * WORD_SIZE);
    for (size_t i = 0; i + 1 < count * WORD_SIZE; i++)
        text[i] = (char)((i + 1) % WORD_SIZE ? g_rand_int_range(random, 'a', 'z' + 1) : ' ');
    g_autofree char *script =
        g_strdup_printf("printf '%s' | minimodem --tx -v %g -R %d -f clean.wav %d\n", text,
                        AMPLITUDE, samplerate, baud);
    demand(g_file_set_contents("send.sh", script, -1, NULL), "cannot write send.sh");
    measure(1, "theirs.txt", "sh send.sh");
    return g_strsplit(text, " ", -1);
}

/* Writes heard.wav, with white Gaussian noise over the whole band. */
static void add_noise(double decibels)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(202);
    g_autofree char *bytes = NULL;
    gsize size = 0;
    demand(g_file_get_contents("clean.wav", &bytes, &size, NULL) && size > WAV_HEADER &&
               !memcmp(bytes + WAV_HEADER - 8, "data", 4),
           "minimodem wrote no plain WAV file");
    double rms = G_MAXINT16 * AMPLITUDE / G_SQRT2 * pow(10, -decibels / 20);
    for (char *at = bytes + WAV_HEADER; at + 1 < bytes + size; at += 2) {
        gint16 sample;
        memcpy(&sample, at, 2);
        double noise = rms * sqrt(-2 * log(1 - g_rand_double(random)));
        double sum = GINT16_FROM_LE(sample) + noise * cos(2 * G_PI * g_rand_double(random));
        sample = GINT16_TO_LE(lrint(CLAMP(sum, G_MININT16, G_MAXINT16)));
        memcpy(at, &sample, 2);
    }
    demand(g_file_set_contents("heard.wav", bytes, (gssize)size, NULL), "cannot write heard.wav");
}

static int words_in(const char *path, char **words)
{
    g_autofree char *text = NULL;
    gsize size = 0;
    demand(g_file_get_contents(path, &text, &size, NULL), "cannot read what was decoded");
    int count = 0;
    for (; *words; words++)
        count += memmem(text, size, *words, strlen(*words)) != NULL;
    return count;
}

static void compare(const char *what, const char *path, char **words, int baud)
{
    Cost ours = measure(RUNS, "ours.txt", "markspace decode %s --modem %s --format raw", path,
                        baud > 300 ? "bell202" : "bell103");
    Cost theirs = measure(RUNS, "theirs.txt", "minimodem --rx -q -f %s %d", path, baud);
    int our_words = words_in("ours.txt", words), their_words = words_in("theirs.txt", words);
    printf("  %-34s %5d %5d %-6s %7.1f %7.1f %s\n", what, our_words, their_words,
           our_words >= their_words ? "met" : "MISSED", 1000 * ours.cpu_seconds,
           1000 * theirs.cpu_seconds, ours.cpu_seconds <= theirs.cpu_seconds ? "met" : "MISSED");
}

void bench_tones(void)
{
    static const int decibels[] = {20, 6, 3, 0};
    static const int clean[][2] = {{300, 8000}, {300, 48000}, {1200, 8000}, {1200, 48000}};
    puts("Modem tones: words read by markspace and by minimodem, and their ms of CPU");
    g_auto(GStrv) words = send_words(WORDS, 300, 8000);
    for (size_t i = 0; i < G_N_ELEMENTS(decibels); i++) {
        g_autofree char *what =
            g_strdup_printf("%d words, 300 baud, 8 kHz, %d dB", WORDS, decibels[i]);
        add_noise(decibels[i]);
        compare(what, "heard.wav", words, 300);
    }
    for (size_t i = 0; i < G_N_ELEMENTS(clean); i++) {
        g_auto(GStrv) many = send_words(MANY_WORDS, clean[i][0], clean[i][1]);
        g_autofree char *what = g_strdup_printf("%d words, %d baud, %d kHz", MANY_WORDS,
                                                clean[i][0], clean[i][1] / 1000);
        compare(what, "clean.wav", many, clean[i][0]);
    }
}
