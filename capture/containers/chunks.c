#include "capture/containers/chunks.h"

void chunks_find(Chunks *chunks, const Capture *capture, Archive *archive, const char *base,
                 char separator, unsigned first)
{
    *chunks = (Chunks){.archive = archive, .members = g_ptr_array_new()};
    g_autofree char *prefix = g_strdup_printf("%s%c", base, separator);
    const Member *whole = archive_find(archive, base);
    const GArray *members = archive_members(archive);
    guint present = 0;
    for (guint i = 0; i < members->len && !whole; i++) {
        const char *name = g_array_index(members, Member, i).name;
        present += g_str_has_prefix(name, prefix) && !g_str_has_suffix(name, "/");
    }
    if (whole)
        g_ptr_array_add(chunks->members, (void *)whole);
    while (chunks->members->len < MAX(present, 1) && !chunks->incomplete) {
        g_autofree char *name = g_strdup_printf("%s%u", prefix, chunks->members->len + first);
        const Member *chunk = archive_find(archive, name);
        if (chunk)
            g_ptr_array_add(chunks->members, (void *)chunk);
        else
            error_set(&chunks->missing,
                      "%s: chunk '%s' is missing, so the samples after it "
                      "have no time; copy or save the file again",
                      capture->name, name);
        chunks->incomplete = !chunk;
    }
    chunks->incomplete |= archive_was_cut(archive, &chunks->missing);
}

void chunks_clear(Chunks *chunks)
{
    chunks_rewind(chunks);
    runs_clear(&chunks->runs);
    g_clear_pointer(&chunks->members, g_ptr_array_unref);
}

void chunks_rewind(Chunks *chunks)
{
    member_close(g_steal_pointer(&chunks->reader));
    chunks->next = 0;
    chunks->runs_given = chunks->runs.count;
    chunks->offset = chunks->trusted = 0;
    chunks->corrupt = false;
}

/* From one member only. */
static ReadStatus read_member(Chunks *chunks, void *into, size_t *size, Error *error)
{
    if (!chunks->reader && chunks->next == chunks->members->len) {
        *size = 0;
        return chunks->incomplete ? DAMAGED(error, "%s", chunks->missing.text) : READ_END;
    }
    if (!chunks->reader)
        chunks->reader = member_open(chunks->archive, chunks->members->pdata[chunks->next++]);
    MemberStatus status = member_read(chunks->reader, into, size, error);
    chunks->offset += *size;
    chunks->corrupt = status == MEMBER_CORRUPT;
    if (status == MEMBER_END) {
        member_close(g_steal_pointer(&chunks->reader));
        chunks->trusted = chunks->offset;
    }
    return status == MEMBER_CUT || status == MEMBER_CORRUPT ? READ_DAMAGED : READ_MORE;
}

ReadStatus chunks_read(Chunks *chunks, void *into, size_t *size, Error *error)
{
    size_t wanted = *size;
    ReadStatus status = READ_MORE;
    for (*size = 0; *size < wanted && status == READ_MORE;) {
        size_t got = wanted - *size;
        status = read_member(chunks, (char *)into + *size, &got, error);
        *size += got;
    }
    return status;
}

static bool has_run(Chunks *chunks, unsigned width)
{
    if (chunks->runs_given < chunks->runs.count)
        return true;
    if (chunks->reader || chunks->next == chunks->members->len)
        return false;
    bool read = member_read_runs(chunks->archive, chunks->members->pdata[chunks->next], width,
                                 &chunks->runs);
    chunks->next += read;
    chunks->runs_given = read ? 0 : chunks->runs.count;
    return read;
}

ReadStatus chunks_read_piece(Chunks *chunks, unsigned width, char *buffer, size_t size,
                             Piece *piece, Error *error)
{
    if (!has_run(chunks, width)) {
        *piece = (Piece){.data = buffer, .size = size};
        return read_member(chunks, buffer, &piece->size, error);
    }
    *piece = runs_piece(&chunks->runs, chunks->runs_given++);
    chunks->trusted = chunks->offset += piece->size;
    return READ_MORE;
}

void chunks_mark_suspect(const Chunks *chunks, Capture *capture, unsigned sample_bits)
{
    if (!chunks->corrupt)
        return;
    SampleClock clock = sample_clock(capture->info.samplerate);
    uint64_t sample = MIN(8 * chunks->trusted / sample_bits, clock.last_sample);
    capture->suspect_from = MIN(capture->suspect_from, sample_time(&clock, sample));
}
