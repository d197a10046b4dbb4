#include "capture/formats/wav/stream.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

struct Stream {
    Input *input;
    int fd;
    sf_count_t position, taken, kept;
    bool keeping;
    int failure; /* an errno */
};

Stream *stream_new(Input *input, Error *error)
{
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "markspace-XXXXXX", NULL);
    Stream *stream = g_new(Stream, 1);
    *stream = (Stream){.input = input, .fd = mkostemp(path, O_CLOEXEC)};
    stream->failure = stream->fd < 0 || unlink(path) != 0 ? errno : 0;
    if (!stream_failed(stream, error))
        return stream;
    stream_free(stream);
    return NULL;
}

void stream_free(Stream *stream)
{
    if (stream && stream->fd >= 0)
        close(stream->fd);
    g_free(stream);
}

bool stream_failed(const Stream *stream, Error *error)
{
    if (stream->failure)
        error_set(error, "%s: cannot keep a copy in %s: %s", input_name(stream->input),
                  g_get_tmp_dir(), g_strerror(stream->failure));
    return stream->failure != 0;
}

static sf_count_t endless(void *state G_GNUC_UNUSED)
{
    return (sf_count_t)1 << 40;
}

static sf_count_t tell(void *state)
{
    return ((Stream *)state)->position;
}

static sf_count_t seek(sf_count_t offset, int whence, void *state)
{
    sf_count_t base = whence == SEEK_CUR ? tell(state) : whence == SEEK_END ? endless(state) : 0;
    return ((Stream *)state)->position = base + offset;
}

/* Nothing is found ahead of what has come, as when libsndfile looks for chunks after the sound. */
static sf_count_t read_bytes(void *into, sf_count_t size, void *state)
{
    Stream *stream = state;
    sf_count_t old = CLAMP(stream->kept - stream->position, 0, size);
    if (old && pread(stream->fd, into, (size_t)old, stream->position) != old)
        return 0;
    stream->position += old;
    if (stream->position != stream->taken || stream->failure)
        return old;
    size_t fresh = input_read(stream->input, (char *)into + old, (size_t)(size - old));
    stream->position = stream->taken += (sf_count_t)fresh;
    errno = ENOSPC; /* which a short write does not set */
    if (stream->keeping && write(stream->fd, (char *)into + old, fresh) != (ssize_t)fresh)
        stream->failure = errno;
    else if (stream->keeping)
        stream->kept = stream->taken;
    return old + (sf_count_t)fresh;
}

SNDFILE *stream_open(Stream *stream, SF_INFO *layout, bool for_good)
{
    static SF_VIRTUAL_IO calls = {
        .get_filelen = endless, .seek = seek, .read = read_bytes, .tell = tell};
    stream->position = 0;
    stream->keeping = !for_good;
    return sndfile.sf_open_virtual(&calls, SFM_READ, layout, stream);
}
