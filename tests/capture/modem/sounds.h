/* Synthetic recordings, made with none of the product's modulator. Times are in seconds. */
#pragma once

#include "harness/files.h"
#include "harness/transmitter.h"

#include <math.h>

typedef struct {
    int rate;
    size_t count;
    double *samples;
    GArray *store; /* of those */
} Audio;

typedef struct {
    double mark, space, amplitude;
    double from, to;  /* of the carrier; `to` 0 is the end */
    double restarted; /* times a second that its phase begins again from zero, or 0 */
} Carrier;

static inline Audio audio_new(int rate, double seconds)
{
    size_t count = (size_t)(seconds * rate);
    GArray *store = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(double)), (guint)count);
    return (Audio){rate, count, (double *)store->data, store};
}

static inline void audio_clear(Audio *audio)
{
    g_array_unref(audio->store);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Audio, audio_clear)

static inline void add_tones(Audio *audio, const Transmitter *line, Carrier carrier)
{
    const double *edges = (const double *)line->edges->data,
                 hertz[] = {carrier.mark, carrier.space};
    double cycles = 0, since = 0;
    guint passed = 0;
    for (size_t i = 0; i < audio->count; i++) {
        double time = (double)i / audio->rate;
        for (; passed < line->edges->len && edges[passed] <= time; since = edges[passed++])
            cycles += hertz[passed % 2] * (edges[passed] - since);
        double phase = carrier.restarted
                           ? hertz[passed % 2] * fmod(time + 1e-9, 1 / carrier.restarted)
                           : cycles + hertz[passed % 2] * (time - since);
        if (time >= carrier.from && (!carrier.to || time < carrier.to))
            audio->samples[i] += carrier.amplitude * sin(2 * G_PI * phase);
    }
}

/* White and Gaussian, by the Box-Muller transform. */
static inline void add_noise(Audio *audio, double rms, double from, double to)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(103);
    for (size_t i = (size_t)(from * audio->rate); i < audio->count && (double)i < to * audio->rate;
         i++) {
        double size = sqrt(-2 * log(1 - g_rand_double(random)));
        audio->samples[i] += rms * size * cos(2 * G_PI * g_rand_double(random));
    }
}

/* The RMS of noise that is `decibels` under a tone. */
static inline double noise_under(double amplitude, double decibels)
{
    return amplitude / G_SQRT2 * pow(10, -decibels / 20);
}

/* As 16-bit mono WAV. */
static inline void audio_save(const Audio *audio, const char *path)
{
    g_autoptr(GString) bytes = g_string_new("RIFF");
    put_integer(bytes, 36 + 2 * audio->count, 4);
    put_integer(g_string_append(bytes, "WAVEfmt "), 16, 4);
    put_integer(bytes, 0x10001, 4);
    put_integer(bytes, (uint64_t)audio->rate, 4);
    put_integer(bytes, 2 * (uint64_t)audio->rate, 4);
    put_integer(bytes, 0x100002, 4);
    put_integer(g_string_append(bytes, "data"), 2 * audio->count, 4);
    for (size_t i = 0; i < audio->count; i++)
        put_integer(bytes, (uint64_t)lrint(32767 * fmax(-1, fmin(1, audio->samples[i]))), 2);
    write_bytes(path, bytes);
}

/* One line by itself, with a little idle after it. */
static inline Audio audio_of(const Transmitter *line, int rate, Carrier carrier)
{
    Audio audio = audio_new(rate, line->now + 20 / line->framing.baud);
    add_tones(&audio, line, carrier);
    return audio;
}
