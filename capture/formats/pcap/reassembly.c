#include "capture/formats/pcap/reassembly.h"

#include <string.h>

enum { EARLY_SEGMENT_LIMIT = 1024, EARLY_SIZE_LIMIT = 256 * 1024 };

typedef struct {
    Time time;
    uint32_t sequence;
    size_t size;
    uint8_t bytes[];
} Early;

/* Sequence numbers wrap round. */
static bool is_after(uint32_t a, uint32_t b)
{
    return a != b && a - b < 1U << 31;
}

static bool has_hole(const Reassembly *stream)
{
    return is_after(stream->sent, stream->next);
}

void reassembly_init(Reassembly *stream, const StreamHandlers *handlers, void *context)
{
    *stream = (Reassembly){.handlers = handlers, .context = context};
}

void reassembly_clear(Reassembly *stream)
{
    g_queue_clear_full(&stream->early, g_free);
}

/* Gives the part that is new of bytes that begin no later than `next`. */
static void give(Reassembly *stream, Time time, uint32_t sequence, const uint8_t *bytes,
                 size_t size)
{
    size_t known = stream->next - sequence;
    if (known >= size)
        return;
    stream->whole_at = stream->last_bytes_at = MAX(time, stream->whole_at);
    stream->next += (uint32_t)(size - known);
    stream->handlers->bytes(stream->context, stream->whole_at, bytes + known, size - known);
}

static void give_early(Reassembly *stream)
{
    for (Early *early; (early = g_queue_peek_head(&stream->early));) {
        if (is_after(early->sequence, stream->next)) {
            stream->hole_since = early->time;
            return;
        }
        give(stream, early->time, early->sequence, early->bytes, early->size);
        stream->early_size -= early->size;
        g_free(g_queue_pop_head(&stream->early));
    }
}

static void skip_hole(Reassembly *stream)
{
    const Early *early = g_queue_peek_head(&stream->early);
    stream->handlers->hole(stream->context, stream->whole_at);
    stream->next = early ? early->sequence : stream->sent;
    give_early(stream);
}

static void keep_early(Reassembly *stream, const Segment *segment, uint32_t sequence)
{
    Early *early = g_malloc(sizeof *early + segment->size);
    *early = (Early){.time = segment->time, .sequence = sequence, .size = segment->size};
    memcpy(early->bytes, segment->payload, segment->size);
    GList *before = stream->early.tail;
    while (before && is_after(((const Early *)before->data)->sequence, sequence))
        before = before->prev;
    g_queue_insert_after(&stream->early, before, early);
    stream->early_size += early->size;
    while (stream->early.length > EARLY_SEGMENT_LIMIT || stream->early_size > EARLY_SIZE_LIMIT)
        skip_hole(stream);
}

/* A FIN takes a sequence number, but is no byte. */
static void note_sent(Reassembly *stream, uint32_t end, Time time)
{
    if (!has_hole(stream))
        stream->hole_since = time;
    if (is_after(end, stream->sent))
        stream->sent = end;
    if (stream->has_fin && stream->sent == stream->fin + 1)
        stream->sent = stream->fin;
}

/* Bytes that fill a hole reached the capture late; bytes that are sent again before they are
 * acknowledged reach the peer late. */
static void note_delay(const Reassembly *stream, uint32_t end, Time time)
{
    bool is_new = is_after(end, stream->next);
    if (is_new && has_hole(stream))
        stream->handlers->delay(stream->context, time, time - stream->hole_since);
    else if (!is_new && is_after(end, stream->received))
        stream->handlers->delay(stream->context, time, time - stream->last_bytes_at);
}

void reassembly_take(Reassembly *stream, const Segment *segment)
{
    if (segment->flags & TCP_FLAG_RST)
        return;
    uint32_t sequence = segment->sequence + (segment->flags & TCP_FLAG_SYN ? 1 : 0);
    uint32_t end = sequence + (uint32_t)(segment->size + segment->missing);
    if (!stream->started) {
        stream->first = stream->next = stream->sent = stream->received = sequence;
        stream->whole_at = stream->last_bytes_at = segment->time;
        stream->started = true;
    }
    if (segment->flags & TCP_FLAG_FIN) {
        stream->has_fin = true;
        stream->fin = end;
    }
    bool early = is_after(sequence, stream->next);
    if (segment->size && !early)
        note_delay(stream, end, segment->time);
    note_sent(stream, end, segment->time);
    if (segment->size && early) {
        keep_early(stream, segment, sequence);
    } else if (!early) {
        give(stream, segment->time, sequence, segment->payload, segment->size);
        give_early(stream);
    }
    if (!has_hole(stream) && end == stream->next)
        stream->whole_at = segment->time;
}

/* A stream may show only in its peer's acknowledgements, as when a filter keeps one direction. */
static void follow_unseen(Reassembly *stream, const Segment *reply)
{
    if (stream->has_reply && is_after(reply->acknowledged, stream->received))
        stream->handlers->hole(stream->context, stream->whole_at);
    stream->has_reply = true;
    stream->received = reply->acknowledged;
    stream->whole_at = reply->time;
}

void reassembly_take_reply(Reassembly *stream, const Segment *reply)
{
    if ((reply->flags & (TCP_FLAG_ACK | TCP_FLAG_RST)) != TCP_FLAG_ACK)
        return;
    if (!stream->started) {
        follow_unseen(stream, reply);
        return;
    }
    if (is_after(reply->acknowledged, stream->received))
        stream->received = reply->acknowledged;
    note_sent(stream, reply->acknowledged, reply->time);
}

void reassembly_expire(Reassembly *stream, Time time)
{
    while ((has_hole(stream) || stream->early.length) && stream->hole_since < time)
        skip_hole(stream);
}

bool reassembly_complete(const Reassembly *stream)
{
    return stream->has_fin && !has_hole(stream);
}

bool reassembly_is_restart(const Reassembly *stream, const Segment *segment)
{
    return stream->started && segment->flags & TCP_FLAG_SYN &&
           segment->sequence + 1 != stream->first;
}
