/* What every source gives and every sink takes: level changes and timed bytes, in time order.
 * Plain data. A Capture owns its CaptureInfo and the strings in it. */
#pragma once

#include "support/framing.h"

typedef enum {
    /* `value` is 0 or 1. A channel's first gives the level that it starts with. On a byte channel
     * it is a BREAK of known length beginning (0) or ending (1). */
    SIGNAL_LEVEL,
    /* `value` is the byte, with its parity bit if that was kept; `time` is its start edge, as
     * far as the channel's Stamping allows. */
    SIGNAL_BYTE,
    /* A BREAK of unknown length on a byte channel. */
    SIGNAL_BREAK,
    /* Nothing is known of the channel from here until its next signal. */
    SIGNAL_LOST,
} SignalKind;

/* Flags of a byte, from the receiver that took it. */
enum {
    BYTE_PARITY_ERROR = 1,
    BYTE_FRAMING_ERROR = 2,
    BYTE_UNSURE = 4, /* its receiver may have begun inside a character */
};

enum { CHANNEL_LIMIT = 60000, EVERY_CHANNEL = 0xFFFF };

typedef struct {
    Time time;
    uint16_t channel; /* EVERY_CHANNEL only with SIGNAL_LOST */
    uint16_t value;
    uint8_t kind;
    uint8_t flags;
    /* How many bytes came before this one under the same timestamp, as in one TCP segment. */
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

/* By how much something may have come before or after its time, beyond the capture's uncertainty.
 */
typedef struct {
    Time early, late;
} Doubt;

/* What a channel's timestamps cannot tell. All zero: each is when the thing happened on the line.
 * decoders/placing/placer.h works out what follows for each event, once the line's speed is known.
 */
typedef struct {
    /* Bytes were stamped on their way to a UART, where each waits for those before it. */
    bool written;
    /* Bytes were stamped on their way from one, so those of one stamp came before it. Both are set
     * if it is not known which way they went. */
    bool received;
    /* A receive FIFO may have kept them until it was half full or the line fell idle. */
    bool held;
    /* A BREAK may show only as a character with no stop, or as a NUL if the capture has no BREAKs.
     */
    bool hides_breaks;
    /* The least time from one lone byte to the next, which may rule a FIFO out; 0 if not known. */
    Time closest;
    /* Of every change, as of a lead that is polled; a shorter pulse may not show at all. */
    Doubt doubt;
} Stamping;

static inline bool stamping_is_exact(const Stamping *stamping)
{
    return !stamping->written && !stamping->received && !stamping->hides_breaks &&
           !stamping->doubt.early && !stamping->doubt.late;
}

/* The user has stated the uncertainty, which replaces what was only assumed. */
static inline void stamping_vouch(Stamping *stamping)
{
    stamping->held = false;
    stamping->doubt = (Doubt){0};
}

typedef struct {
    char *name;
    char *alias; /* another name that selects it, such as a VCD signal's full path; or NULL */
    ChannelKind kind;
    int same_as;     /* the first channel that carries this very signal; usually itself */
    Framing framing; /* what the source itself declares, if anything */
    int carrier;     /* the lead of its modem's carrier, if that comes and goes; or 0 */
    bool selected;   /* sources leave out the others */
    Stamping stamping;
} Channel;

typedef enum {
    PARITY_BIT_UNKNOWN,
    PARITY_BIT_KEPT,
    PARITY_BIT_STRIPPED,
    PARITY_BIT_DRAWN, /* into levels, and right unless the source reported an error */
} ParityBit;

typedef struct {
    const char *format;
    Channel *channels;
    size_t channel_count;
    Time start;
    int64_t epoch_us;  /* Unix time of time 0, or 0 if not known */
    double samplerate; /* 0 unless the source is evenly sampled */
    Time uncertainty;  /* of any time: a sample period, a tick, or a byte source's latency */
    Time grid;         /* every two changes are a multiple of this apart; 0 if not known */
    /* The timestamps may mark either end of a byte, which adds one character to `uncertainty`. */
    bool loose_bytes;
    bool edges;          /* the levels were measured, and not drawn from bytes */
    bool breaks;         /* a BREAK would have shown */
    bool untimed_breaks; /* its BREAKs were drawn as levels, with a length that was not known */
    bool live;
    bool synthetic; /* rendered from a trace or a simulation */
    bool scripted;  /* it is a trace */
    bool driven;    /* a driver began it, on a line that it took to be idle */
    ParityBit parity_bit;
    bool unclear; /* it is a copy of tones that could not be trusted from `unclear_from` on */
    Time unclear_from;
    bool demodulated;        /* from tones, so the sample rate says nothing of the edges */
    const char *modem;       /* for a sink of sound: write these tones */
    const char *analog_unit; /* " V"; NULL until a channel has been given a threshold */
} CaptureInfo;
