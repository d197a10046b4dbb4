#include "capture/formats/saleae/sal_channel.h"

#include <inttypes.h>

enum { BLOCK = 64 * 1024, DIGITAL = 100, INDEX_ENTRY = 20, LONGEST_RUN = 9 };

/* The end of the year 9999. */
#define LAST_EPOCH_MS UINT64_C(253402300799000)

/* A place in the member. Past its end every byte reads as 0. */
typedef struct {
    MemberReader *reader;
    MemberStatus status;
    Error damage;
    bool exhausted;
    uint64_t offset;
    size_t at, size;
    uint8_t block[BLOCK];
} Cursor;

typedef struct {
    uint64_t sample, end; /* where the next run begins, and the last ends */
    uint64_t runs_end;    /* the offset after them */
    unsigned level;       /* of the next run */
} Chunk;

struct SalChannel {
    Capture *capture;
    const Member *member;
    int index;
    uint64_t version, chunks_left;
    SampleClock clock;
    Chunk chunk;
    int given; /* the level last given, or -1 */
    Cursor cursor;
    Cursor ahead; /* version 1 states a chunk's level after its runs; this one fetches it */
};

static bool refill(Cursor *cursor)
{
    cursor->at = cursor->size = 0;
    while (!cursor->size && cursor->status == MEMBER_MORE) {
        cursor->size = BLOCK;
        cursor->status = member_read(cursor->reader, cursor->block, &cursor->size, &cursor->damage);
    }
    if (cursor->status == MEMBER_CORRUPT)
        cursor->size = 0;
    cursor->exhausted = !cursor->size;
    return cursor->size;
}

static uint8_t take_byte(Cursor *cursor)
{
    if (cursor->at == cursor->size && !refill(cursor))
        return 0;
    cursor->offset++;
    return cursor->block[cursor->at++];
}

static uint64_t take_integer(Cursor *cursor, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++)
        value |= (uint64_t)take_byte(cursor) << 8 * i;
    return value;
}

static double take_double(Cursor *cursor)
{
    uint64_t bits = take_integer(cursor, sizeof bits);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static void skip_to(Cursor *cursor, uint64_t offset)
{
    while (cursor->offset < offset && (cursor->at < cursor->size || refill(cursor))) {
        size_t part = MIN(cursor->size - cursor->at, offset - cursor->offset);
        cursor->at += part;
        cursor->offset += part;
    }
}

/* The CRC comes last, so nonsense may be the first sign that earlier runs were wrong too. */
static ReadStatus damaged(SalChannel *channel, const Cursor *cursor, const char *what, Error *error)
{
    Capture *capture = channel->capture;
    if (!cursor->exhausted || cursor->status == MEMBER_CORRUPT)
        capture->suspect_from = capture->info.start;
    if (cursor->exhausted && cursor->status != MEMBER_END)
        return DAMAGED(error, "%s", cursor->damage.text);
    return DAMAGED(error, "%s: '%s', near byte %" PRIu64 ": %s; save the session again",
                   capture->name, channel->member->name, cursor->offset,
                   cursor->exhausted ? "it ends too soon" : what);
}

static ReadStatus fetch_level(SalChannel *channel, Error *error)
{
    Cursor *ahead = &channel->ahead;
    skip_to(ahead, channel->chunk.runs_end);
    uint64_t entries = take_integer(ahead, 8), first = ahead->offset;
    skip_to(ahead, first + 16);
    channel->chunk.level = (unsigned)take_integer(ahead, 4);
    if (!entries || entries > channel->member->size / INDEX_ENTRY || ahead->exhausted)
        return damaged(channel, ahead, "a chunk's index is impossible", error);
    skip_to(ahead, first + entries * INDEX_ENTRY);
    return READ_MORE;
}

static ReadStatus next_chunk(SalChannel *channel, Error *error)
{
    Cursor *cursor = &channel->cursor;
    Chunk *chunk = &channel->chunk;
    uint64_t earliest = chunk->end;
    skip_to(cursor, channel->ahead.offset);
    if (!channel->chunks_left) {
        take_byte(cursor);
        return cursor->exhausted && cursor->status == MEMBER_END
                   ? READ_END
                   : damaged(channel, cursor, "more follows than the header counts", error);
    }
    channel->chunks_left--;
    chunk->sample = take_integer(cursor, 8);
    chunk->end = take_integer(cursor, 8);
    if (channel->version == 1)
        skip_to(cursor, cursor->offset + 3 * sizeof(uint64_t));
    else
        chunk->level = (unsigned)take_integer(cursor, 2);
    uint64_t size = take_integer(cursor, 8);
    chunk->runs_end = cursor->offset + size;
    if (cursor->exhausted || chunk->sample < earliest || chunk->end < chunk->sample ||
        chunk->runs_end < size)
        return damaged(channel, cursor, "a chunk goes back in time", error);
    if (chunk->end >= channel->clock.last_sample)
        return damaged(channel, cursor, "a chunk lies past the limit of 100 days", error);
    if (channel->version == 1 && fetch_level(channel, error) != READ_MORE)
        return READ_DAMAGED;
    return chunk->level <= 1 ? READ_MORE
                             : damaged(channel, cursor, "a chunk's level is not 0 or 1", error);
}

/* 0 if it is longer than any can be. */
static uint64_t take_run(Cursor *cursor)
{
    uint8_t byte = take_byte(cursor);
    uint64_t value = byte & 0x3F;
    bool more = byte & 0x40;
    for (int count = 1; more && count < LONGEST_RUN; count++) {
        byte = take_byte(cursor);
        value = value << 7 | (byte & 0x7F);
        more = byte & 0x80;
    }
    return more ? 0 : value + 1;
}

static ReadStatus read_run(SalChannel *channel, Batch *batch, Error *error)
{
    Cursor *cursor = &channel->cursor;
    Chunk *chunk = &channel->chunk;
    uint64_t length = cursor->offset < chunk->runs_end ? take_run(cursor) : 0;
    if (!length || cursor->exhausted || cursor->offset > chunk->runs_end ||
        length > chunk->end - chunk->sample)
        return damaged(channel, cursor, "the runs do not add up to their chunk", error);
    if ((int)chunk->level != channel->given)
        batch_add(batch, SIGNAL_LEVEL, sample_time(&channel->clock, chunk->sample),
                  (unsigned)channel->index, chunk->level);
    channel->given = (int)chunk->level;
    chunk->level ^= 1;
    chunk->sample += length;
    batch->horizon = sample_time(&channel->clock, chunk->sample);
    return READ_MORE;
}

static ReadStatus cross_chunks(SalChannel *channel, Batch *batch, Error *error)
{
    uint64_t reached = channel->chunk.end;
    ReadStatus status = next_chunk(channel, error);
    if (status == READ_MORE && channel->chunk.sample > reached && channel->given >= 0) {
        batch_add(batch, SIGNAL_LOST, batch->horizon, (unsigned)channel->index, 0);
        channel->given = -1;
    }
    return status;
}

ReadStatus sal_channel_read(void *state, Batch *batch, Error *error)
{
    SalChannel *channel = state;
    const Chunk *chunk = &channel->chunk;
    ReadStatus status =
        channel->capture->info.channels[channel->index].selected ? READ_MORE : READ_END;
    for (int i = 0; i < BATCH_CAPACITY && status == READ_MORE; i++)
        status = chunk->sample < chunk->end || channel->cursor.offset < chunk->runs_end
                     ? read_run(channel, batch, error)
                     : cross_chunks(channel, batch, error);
    return status;
}

static bool read_kind(SalChannel *channel, Error *error)
{
    Cursor *cursor = &channel->cursor;
    bool marked = true;
    for (const char *c = "<SALEAE>"; *c; c++)
        marked &= take_byte(cursor) == (uint8_t)*c;
    channel->version = take_integer(cursor, 4);
    uint64_t type = take_integer(cursor, 4);
    if (!marked || cursor->exhausted)
        return damaged(channel, cursor, "it does not begin with <SALEAE>", error) == READ_MORE;
    return (type == DIGITAL && channel->version >= 1 && channel->version <= 3) ||
           FAIL(error,
                "%s: '%s' has inner version %" PRIu64 " (type %" PRIu64 "), and markspace knows 1 "
                "to 3 (type 100); in Logic 2, use Export Data, and give the folder",
                channel->capture->name, channel->member->name, channel->version, type);
}

static bool read_header(SalChannel *channel, SalHeader *header, Error *error)
{
    Cursor *cursor = &channel->cursor;
    take_byte(cursor);
    header->samplerate = take_double(cursor);
    uint64_t milliseconds = take_integer(cursor, 8);
    double fraction = take_double(cursor);
    bool dated = milliseconds <= LAST_EPOCH_MS && fraction >= 0 && fraction < 1;
    header->epoch_us = dated ? (int64_t)milliseconds * 1000 + (int64_t)(fraction * 1000) : 0;
    for (int i = 0; i < 2; i++)
        take_integer(cursor, take_byte(cursor) ? 8 : 0);
    channel->chunks_left = take_integer(cursor, 8);
    if (cursor->exhausted || !(header->samplerate >= 1e-3 && header->samplerate <= 1e12))
        return damaged(channel, cursor, "its sample rate is impossible", error) == READ_MORE;
    channel->clock = sample_clock(header->samplerate);
    if (channel->chunks_left && next_chunk(channel, error) != READ_MORE)
        return false;
    header->start = sample_time(&channel->clock, channel->chunk.sample);
    return true;
}

SalChannel *sal_channel_open(Capture *capture, int index, Archive *archive, const Member *member,
                             SalHeader *header, Error *error)
{
    SalChannel *channel = g_new0(SalChannel, 1);
    channel->capture = capture;
    channel->member = member;
    channel->index = index;
    channel->given = -1;
    channel->cursor.reader = member_open(archive, member);
    channel->ahead.reader = member_open(archive, member);
    if (read_kind(channel, error) && read_header(channel, header, error))
        return channel;
    sal_channel_close(channel);
    return NULL;
}

void sal_channel_close(void *state)
{
    SalChannel *channel = state;
    member_close(channel->cursor.reader);
    member_close(channel->ahead.reader);
    g_free(channel);
}
