/* Bare logic samples, little-endian, as sigrok-cli -O binary and Saleae Logic 1 write them. */
#include "capture/samples/sampler.h"
#include "support/output.h"

/* Binary formats are offered a file first, so this one must leave text to the others. */
static bool looks_like_text(Span head)
{
    size_t plain = 0, other = 0, digits = 0, line_ends = 0;
    for (size_t i = 0; i < MIN(head.size, 4096); i++) {
        char c = head.data[i];
        plain += g_ascii_isprint(c) || g_ascii_isspace(c);
        other += c && !g_ascii_isprint(c) && !g_ascii_isspace(c);
        digits += g_ascii_isdigit(c);
        line_ends += c == '\n' || c == '\r';
    }
    return digits && line_ends && other <= 2 + plain / 8;
}

static Claim raw_probe(const Capture *capture, Span head)
{
    bool hinted = capture->options.samplerate > 0 || path_has_extension(capture->name, ".bin") ||
                  path_has_extension(capture->name, ".raw");
    return hinted && head.size && !looks_like_text(head) ? CLAIM_WEAK : CLAIM_NONE;
}

static bool raw_open(Capture *capture, Error *error)
{
    int width = CLAMP(capture->options.sample_bytes, 1, SAMPLE_WIDTH_LIMIT);
    if (capture->options.samplerate == 0)
        return FAIL(error, "%s: raw samples do not state their rate; give it with --samplerate",
                    capture->name);
    if (!capture->options.format && !capture->options.sample_bytes)
        capture_note(capture, "%s: taken as raw samples of one byte (--sample-bytes)",
                     capture->name);
    capture_set_samplerate(capture, capture->options.samplerate);
    Sampler *sampler = capture->state = g_new(Sampler, 1);
    sampler_init(sampler, capture, (size_t)width);
    for (int bit = 0; bit < 8 * width; bit++) {
        g_autofree char *name = g_strdup_printf("D%d", bit);
        Channel *channel = capture_add_channel(capture, name, CHANNEL_LEVELS, error);
        if (!channel)
            return false;
        channel->alias = g_strdup(name + 1);
        sampler->channel_of_bit[bit] = bit;
    }
    return true;
}

static ReadStatus raw_read(Capture *capture, Batch *batch, Error *error)
{
    Sampler *sampler = capture->state;
    Span window = input_peek(capture->input, 1), rest = window;
    sampler_feed(sampler, &rest, batch);
    input_skip(capture->input, window.size - rest.size);
    if (sampler_exhausted(sampler, error))
        return READ_DAMAGED;
    if (window.size)
        return READ_MORE;
    if (sampler->partial_size)
        return DAMAGED(error,
                       "%s: the last sample has %zu of its %zu bytes; check --sample-bytes, or "
                       "copy the file again",
                       capture->name, sampler->partial_size, sampler->width);
    return READ_END;
}

static void raw_close(Capture *capture)
{
    g_free(capture->state);
}

const CaptureFormat raw_samples_format = {
    .name = "raw", .probe = raw_probe, .open = raw_open, .read = raw_read, .close = raw_close};
