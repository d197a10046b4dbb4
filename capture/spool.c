#include "capture/spool.h"

#include <errno.h>
#include <unistd.h>

struct Spool {
    FILE *stream;
    Time horizon;
};

static bool trouble(Error *error)
{
    return FAIL(error, "cannot keep the recording in %s: %s; set TMPDIR", g_get_tmp_dir(),
                g_strerror(errno));
}

Spool *spool_new(Error *error)
{
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "markspace-XXXXXX", NULL);
    int fd = g_mkstemp(path);
    FILE *stream = fd >= 0 && unlink(path) == 0 ? fdopen(fd, "w+b") : NULL;
    if (stream)
        return g_memdup2(&(Spool){.stream = stream}, sizeof(Spool));
    trouble(error);
    if (fd >= 0)
        close(fd);
    return NULL;
}

void spool_free(Spool *spool)
{
    if (spool)
        fclose(spool->stream);
    g_free(spool);
}

bool spool_write(Spool *spool, const Batch *batch, Error *error)
{
    spool->horizon = batch->horizon;
    return fwrite(batch->signals, sizeof(Signal), batch->count, spool->stream) == batch->count ||
           trouble(error);
}

bool spool_play(Spool *spool, Sink *sink, Batch *batch, Error *error)
{
    if (fseek(spool->stream, 0, SEEK_SET) != 0)
        return trouble(error);
    do {
        batch->count = fread(batch->signals, sizeof(Signal), BATCH_CAPACITY, spool->stream);
        if (ferror(spool->stream))
            return trouble(error);
        batch->horizon = batch_room(batch) ? spool->horizon : batch->signals[batch->count - 1].time;
        if (!sink_write(sink, batch, error))
            return false;
    } while (!batch_room(batch));
    return true;
}
