/* What every source gives and every sink takes: level changes and timed bytes, in time order.
 * Plain data. A Capture owns its CaptureInfo and the strings in it. */
#pragma once

#include "support/framing.h"

typedef enum {
    /* `value` is 0 or 1. A channel's first gives the level that it starts with. On a byte channel
     * it is a BREAK of known length beginning (0) or ending (1). */
    SIGNAL_LEVEL,
    /* `value` is the byte, with its parity bit if that was kept; `time` is its start edge. */
    SIGNAL_BYTE,
    /* A BREAK of unknown length on a byte channel. */
    SIGNAL_BREAK,
    /* Nothing is known of the channel from here until its next signal. */
    SIGNAL_LOST,
} SignalKind;

/* Flags of a byte, from the receiver that took it. */
enum { BYTE_PARITY_ERROR = 1, BYTE_FRAMING_ERROR = 2 };

enum { CHANNEL_LIMIT = 60000, EVERY_CHANNEL = 0xFFFF };

typedef struct {
    Time time;
    uint16_t channel; /* EVERY_CHANNEL only with SIGNAL_LOST */
    uint16_t value;
    uint8_t kind;
    uint8_t flags;
    /* How many bytes came before this one under the same timestamp, as in one TCP segment: it may
     * have been on the line that many characters later. */
    uint16_t burst;
} Signal;

/* For g_array_sort, which keeps signals of one time in the order that they were in. */
static inline int signal_order(const void *a, const void *b)
{
    Time first = ((const Signal *)a)->time, second = ((const Signal *)b)->time;
    return (first > second) - (first < second);
}

enum { BATCH_CAPACITY = 4096 };

typedef struct {
    size_t count;
    Time horizon; /* no later batch holds an earlier signal; in the last, the capture's end */
    Signal signals[BATCH_CAPACITY];
} Batch;

static inline size_t batch_room(const Batch *batch)
{
    return BATCH_CAPACITY - batch->count;
}

static inline void batch_add(Batch *batch, SignalKind kind, Time time, unsigned channel,
                             unsigned value)
{
    batch->signals[batch->count++] = (Signal){
        .time = time, .channel = (uint16_t)channel, .value = (uint16_t)value, .kind = kind};
}

typedef enum {
    CHANNEL_LEVELS, /* a probe: a data line or a control lead */
    CHANNEL_BYTES,
    CHANNEL_LEAD, /* levels that the source knows to be a control lead; ON is 0 */
} ChannelKind;

typedef struct {
    char *name;
    char *alias; /* another name that selects it, such as a VCD signal's full path; or NULL */
    ChannelKind kind;
    int same_as;     /* the first channel that carries this very signal; usually itself */
    Framing framing; /* what the source itself declares, if anything */
    bool selected;   /* sources leave out the others */
} Channel;

typedef enum { PARITY_BIT_UNKNOWN, PARITY_BIT_KEPT, PARITY_BIT_STRIPPED } ParityBit;

typedef struct {
    const char *format;
    Channel *channels;
    size_t channel_count;
    Time start;
    int64_t epoch_us;  /* Unix time of time 0, or 0 if not known */
    double samplerate; /* 0 unless the source is evenly sampled */
    Time uncertainty;  /* of any time: a sample period, a tick, or a byte source's latency */
    /* The timestamps may mark either end of a byte, which adds one character to `uncertainty`. */
    bool loose_bytes;
    bool edges;  /* the levels were measured, and not drawn from bytes */
    bool breaks; /* a BREAK would have shown */
    bool live;
    bool synthetic; /* rendered from a trace or a simulation */
    bool scripted;  /* it is a trace */
    bool driven;    /* a driver began it, on a line that it took to be idle */
    ParityBit parity_bit;
    const char *analog_unit; /* " V"; NULL until a channel has been given a threshold */
} CaptureInfo;
