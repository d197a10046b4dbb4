#include "workloads.h"

#include "process.h"

#include <glib/gstdio.h>
#include <stdlib.h>

static void put_text(GRand *random, size_t count, FILE *stream, FILE *copy)
{
    static const char alphabet[] = G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS " .,-";
    while (count--) {
        char next = alphabet[g_rand_int_range(random, 0, sizeof alphabet - 1)];
        fputc(next, stream);
        if (copy)
            fputc(next, copy);
    }
}

static FILE *create(const char *name, const char *extension)
{
    g_autofree char *path = g_strconcat(name, extension, NULL);
    FILE *stream = fopen(path, "w");
    if (!stream) {
        perror(path);
        exit(1);
    }
    return stream;
}

/* A trace holds a million characters at most, so a longer text is repeated. */
enum { DISTINCT_LIMIT = 200000 };

void make_text_line(const char *name, const char *framing, size_t characters)
{
    size_t distinct = MIN(characters, DISTINCT_LIMIT);
    FILE *trace = create(name, ".trace"), *text = create(name, ".txt");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    fprintf(trace, "markspace trace 1\nline TX %s\nTX: 3 intervals \"", framing);
    put_text(random, distinct, trace, NULL);
    fprintf(trace, "\"*%zu\n", characters / distinct);
    for (size_t copy = 0; copy < characters / distinct; copy++) {
        g_rand_set_seed(random, 1);
        put_text(random, distinct, text, NULL);
    }
    fclose(trace);
    fclose(text);
    measure(1, "synth.log", "markspace synth %s.trace --samplerate 1MHz -o ours.sr", name);
    measure(1, "synth.log", "sigrok-cli -i ours.sr -o %s.sr", name);
    g_unlink("ours.sr");
}

typedef struct {
    FILE *stream;
    GRand *random;
    double now_us;
    size_t characters;
} Dialogue;

enum { SWITCHER = '!', STATION = '"' };
#define UNIT_US (1e6 / 110)

static void send_character(Dialogue *dialogue, char line, unsigned value)
{
    unsigned units = (value | (unsigned)__builtin_parity(value) << 7) << 1 | 3U << 9, level = 1;
    for (unsigned unit = 0; unit < 11; unit++) {
        if ((units >> unit & 1) != level)
            fprintf(dialogue->stream, "#%.0f\n%u%c\n", dialogue->now_us, level ^= 1, line);
        dialogue->now_us += UNIT_US;
    }
    dialogue->characters++;
}

/* A `*` stands for a line of random text. */
static void send_turn(Dialogue *dialogue, char line, double pause_ms, const char *text)
{
    dialogue->now_us += 1000 * pause_ms;
    for (; *text; text++)
        for (int i = 0; i < (*text == '*' ? 48 : 1); i++)
            send_character(dialogue, line,
                           *text == '*' ? (unsigned)g_rand_int_range(dialogue->random, ' ', '`')
                                        : (unsigned)*text);
}

size_t make_dialogue(const char *name, size_t rounds)
{
    /* The switcher and the stations speak in turn. */
    static const struct {
        double pause_ms;
        const char *text;
    } turns[] = {{300, "\020A"},
                 {60, "\025"},
                 {60, "B"},
                 {60, "\030"},
                 {60, "C"},
                 {60, "\177\001HQ\002"},
                 {60, "\005\022\002"},
                 {60, "*\r\n\177\003\004"},
                 {60, "\005A"},
                 {60, "\006"},
                 {900, "\005\022\002*\r\n\177\003\005A"},
                 {60, "\006"},
                 {60, "\004"}};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Dialogue dialogue = {create(name, ".vcd"), random, 0, 0};
    fputs("$timescale 1 us $end\n$var wire 1 ! switcher $end\n$var wire 1 \" station $end\n"
          "$enddefinitions $end\n#0\n1!\n1\"\n",
          dialogue.stream);
    while (rounds--)
        for (size_t i = 0; i < G_N_ELEMENTS(turns); i++)
            send_turn(&dialogue, i % 2 ? STATION : SWITCHER, turns[i].pause_ms, turns[i].text);
    fprintf(dialogue.stream, "#%.0f\n", dialogue.now_us + 1e6);
    fclose(dialogue.stream);
    return dialogue.characters;
}
