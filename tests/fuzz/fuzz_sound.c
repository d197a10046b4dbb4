/* Finding a modem, and demodulating it. Random samples are never a carrier, so the input is a
 * score: two bytes choose the sample rate and the modem, and each of the rest plays a note. */
#include "capture/modem/modem.h"
#include "fuzzing.h"

#include <math.h>

enum { NOTE_LIMIT = 600, SAMPLE_LIMIT = 40000, FLOAT_ENCODING = 6 };

typedef struct {
    GByteArray *file;
    const Direction *way;
    double samplerate, cycles, amplitude;
    uint32_t noise;
} Player;

static void put_word(GByteArray *file, uint32_t word)
{
    word = GUINT32_TO_BE(word);
    g_byte_array_append(file, (const guint8 *)&word, sizeof word);
}

static void put_sample(GByteArray *file, double value)
{
    float sample = (float)value;
    uint32_t word;
    memcpy(&word, &sample, sizeof word);
    put_word(file, word);
}

/* Bit 0 is the tone, the next four are the length in quarter units, and the rest spoil it. */
static void play(Player *player, uint8_t note)
{
    static const double gains[] = {1, 1, 1, 1, 0, 1e5, NAN, 0.1};
    int mishap = note >> 5;
    double baud = player->way->baud > 0 ? player->way->baud : 100;
    double hertz = player->way->hertz[note & 1] + (mishap == 1 ? 90 : 0);
    player->cycles += mishap == 2 ? 0.4 : 0;
    for (int left = (int)(((note >> 1 & 15) + 1) * player->samplerate / baud / 4); left > 0;
         left--) {
        player->cycles += hertz / player->samplerate;
        player->noise = player->noise * 1664525 + 1013904223;
        put_sample(player->file,
                   player->amplitude * gains[mishap] * sin(2 * G_PI * player->cycles) +
                       (mishap == 3 ? (double)player->noise / UINT32_MAX - 0.5 : 0));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    const Modem *modem = &modems[(data[1] & 7) % MODEM_COUNT];
    g_autoptr(GByteArray) file = g_byte_array_new();
    Player player = {.file = file,
                     .way = &modem->directions[(data[1] >> 3 & 1) % modem->direction_count],
                     .samplerate = 3000 + 50 * data[0],
                     .amplitude = data[1] & 16 ? 0.001 : 0.3};
    /* Sun's format: ".snd", the header's size, no length, the encoding, the rate and the channels.
     */
    const uint32_t header[] = {0x2E736E64,
                               24,
                               UINT32_MAX,
                               FLOAT_ENCODING,
                               (uint32_t)player.samplerate,
                               data[1] >> 5 == 7 ? 2 : 1};
    for (size_t i = 0; i < G_N_ELEMENTS(header); i++)
        put_word(file, header[i]);
    for (size_t i = 2; i < MIN(size, NOTE_LIMIT) && file->len < SAMPLE_LIMIT * sizeof(float); i++)
        play(&player, data[i]);
    decode_file(scratch_file("call.au", file->data, file->len), NULL);
    return 0;
}
