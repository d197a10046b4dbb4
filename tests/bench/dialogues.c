#include "dialogues.h"

#include "process.h"

#include <stdint.h>
#include <stdio.h>

/* Both protocols have characters of eleven units with even parity. */
typedef struct {
    FILE *stream;
    GRand *random;
    unsigned bits;
    double unit_us, now_us;
    size_t characters;
} Dialogue;

enum { CALLER = '!', CALLED = '"' };

static Dialogue begin(const char *path, const char *caller, const char *called, double baud,
                      unsigned bits)
{
    Dialogue dialogue = {create_file(path), g_rand_new_with_seed(1), bits, 1e6 / baud, 0, 0};
    fprintf(dialogue.stream,
            "$timescale 1 us $end\n$var wire 1 ! %s $end\n$var wire 1 \" %s $end\n"
            "$enddefinitions $end\n#0\n1!\n1\"\n",
            caller, called);
    return dialogue;
}

static size_t finish(Dialogue *dialogue)
{
    fprintf(dialogue->stream, "#%.0f\n", dialogue->now_us + 1e6);
    fclose(dialogue->stream);
    g_rand_free(dialogue->random);
    return dialogue->characters;
}

static void send_character(Dialogue *dialogue, char line, unsigned value)
{
    unsigned word = value | (unsigned)__builtin_parity(value) << dialogue->bits;
    unsigned units = word << 1 | 3U << (dialogue->bits + 2), level = 1;
    for (unsigned unit = 0; unit < 11; unit++) {
        if ((units >> unit & 1) != level)
            fprintf(dialogue->stream, "#%lld\n%u%c\n", (long long)(dialogue->now_us + 0.5),
                    level ^= 1, line);
        dialogue->now_us += dialogue->unit_us;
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

size_t make_85a_dialogue(const char *path, size_t rounds)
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
    Dialogue dialogue = begin(path, "switcher", "station", 110, 7);
    while (rounds--)
        for (size_t i = 0; i < G_N_ELEMENTS(turns); i++)
            send_turn(&dialogue, i % 2 ? CALLED : CALLER, turns[i].pause_ms, turns[i].text);
    return finish(&dialogue);
}

typedef struct {
    uint8_t head[7];
    size_t head_size, random_size;
} Frame;

/* The CRC is that of MODBUS over Serial Line, 6.2.2. */
static void send_frame(Dialogue *dialogue, char line, const Frame *frame)
{
    dialogue->now_us += 5000;
    unsigned crc = 0xFFFF;
    for (size_t i = 0; i < frame->head_size + frame->random_size; i++) {
        unsigned byte = i < frame->head_size ? frame->head[i] : g_rand_int(dialogue->random) & 0xFF;
        send_character(dialogue, line, byte);
        crc ^= byte;
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1 ? 0xA001 : 0);
    }
    send_character(dialogue, line, crc & 0xFF);
    send_character(dialogue, line, crc >> 8);
}

size_t make_modbus_dialogue(const char *path, size_t rounds)
{
    /* Requests and their replies: read 16 holding registers, read 2 inputs, write 4. */
    static const Frame frames[] = {{{1, 3, 0, 0, 0, 16}, 6, 0},     {{1, 3, 32}, 3, 32},
                                   {{2, 4, 0, 8, 0, 2}, 6, 0},      {{2, 4, 4}, 3, 4},
                                   {{1, 16, 0, 32, 0, 4, 8}, 7, 8}, {{1, 16, 0, 32, 0, 4}, 6, 0}};
    Dialogue dialogue = begin(path, "master", "slave", 19200, 8);
    dialogue.now_us = 2e6;
    while (rounds--)
        for (size_t i = 0; i < G_N_ELEMENTS(frames); i++)
            send_frame(&dialogue, i % 2 ? CALLED : CALLER, &frames[i]);
    return finish(&dialogue);
}
