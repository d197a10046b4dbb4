#include "capture/formats/wav/plain_wav.h"

#include "capture/samples/scan.h"

#include <string.h>
#include <unistd.h>

enum { HEADER = 44, SAMPLE = 2, BLOCK = 8192 };

bool plain_wav_layout(int fd, SF_INFO *layout)
{
    static const char pcm[] = "WAVEfmt \x10\0\0\0\1"; /* and the 0 that ends it */
    uint8_t head[HEADER];
    if (pread(fd, head, HEADER, 0) != HEADER || memcmp(head, "RIFF", 4) ||
        memcmp(head + 8, pcm, sizeof pcm) || memcmp(head + 34, "\x10\0data", 6))
        return false;
    uint64_t channels = sample_value(head + 22, 2), rate = sample_value(head + 24, 4);
    uint64_t size = (uint64_t)lseek(fd, 0, SEEK_END), sound = sample_value(head + 40, 4);
    if (!channels || channels > 2 || sample_value(head + 32, 2) != SAMPLE * channels || !rate ||
        rate > INT_MAX || sample_value(head + 4, 4) + 8 != size || HEADER + sound != size)
        return false;
    *layout = (SF_INFO){.frames = (sf_count_t)(sound / SAMPLE / channels),
                        .samplerate = (int)rate,
                        .channels = (int)channels,
                        .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
    return true;
}

/* Eight at a time, which compilers do at once. */
static void to_floats(const int16_t *restrict block, float *restrict samples, size_t count)
{
    size_t i = 0;
    for (; i + 8 <= count; i += 8)
        for (size_t n = 0; n < 8; n++)
            samples[i + n] = (float)GINT16_FROM_LE(block[i + n]) / 32768;
    for (; i < count; i++)
        samples[i] = (float)GINT16_FROM_LE(block[i]) / 32768;
}

sf_count_t plain_wav_read(int fd, const SF_INFO *layout, sf_count_t first, float *samples,
                          sf_count_t frames)
{
    sf_count_t wanted = MIN(frames, layout->frames - first) * layout->channels, done = 0;
    while (done < wanted) {
        int16_t block[BLOCK];
        ssize_t size = pread(fd, block, SAMPLE * (size_t)MIN(BLOCK, wanted - done),
                             HEADER + SAMPLE * (first * layout->channels + done));
        if (size < SAMPLE)
            break;
        to_floats(block, samples + done, (size_t)size / SAMPLE);
        done += size / SAMPLE;
    }
    return done / layout->channels;
}
