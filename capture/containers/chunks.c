#include "capture/containers/chunks.h"

void chunks_find(Chunks *chunks, const Capture *capture, Archive *archive, const char *base,
                 char separator, unsigned first)
{
    *chunks = (Chunks){.archive = archive, .members = g_ptr_array_new()};
    g_autofree char *prefix = g_strdup_printf("%s%c", base, separator);
    const Member *whole = archive_find(archive, base);
    const GPtrArray *members = archive_members(archive);
    guint present = 0;
    for (guint i = 0; i < members->len && !whole; i++) {
        const char *name = ((const Member *)members->pdata[i])->name;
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
    g_clear_pointer(&chunks->members, g_ptr_array_unref);
}

void chunks_rewind(Chunks *chunks)
{
    member_close(g_steal_pointer(&chunks->reader));
    chunks->next = 0;
    chunks->offset = chunks->trusted = 0;
    chunks->corrupt = false;
}

ReadStatus chunks_read(Chunks *chunks, void *into, size_t *size, Error *error)
{
    size_t wanted = *size;
    for (*size = 0; *size < wanted;) {
        if (!chunks->reader && chunks->next == chunks->members->len)
            return chunks->incomplete ? DAMAGED(error, "%s", chunks->missing.text) : READ_END;
        if (!chunks->reader)
            chunks->reader = member_open(chunks->archive, chunks->members->pdata[chunks->next++]);
        size_t got = wanted - *size;
        MemberStatus status = member_read(chunks->reader, (char *)into + *size, &got, error);
        *size += got;
        chunks->offset += got;
        chunks->corrupt = status == MEMBER_CORRUPT;
        if (status == MEMBER_CUT || status == MEMBER_CORRUPT)
            return READ_DAMAGED;
        if (status == MEMBER_END) {
            member_close(g_steal_pointer(&chunks->reader));
            chunks->trusted = chunks->offset;
        }
    }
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
