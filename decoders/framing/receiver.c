#include "decoders/framing/receiver.h"

#include <math.h>
#include <string.h>

/* In units. Just over a quarter, so that one stray sample is a glitch at four samples a bit. */
#define SHORTEST_PULSE 0.26

void receiver_init(Receiver *receiver, const Framing *framing, Time uncertainty, EventQueue *queue)
{
    double unit = framing_unit(framing);
    /* Where the samples are fine enough, leave the pulses that 40 % of jitter can make. */
    double shortest = fmin(SHORTEST_PULSE * unit, 0.15 * unit + (double)uncertainty);
    *receiver = (Receiver){.level = -1, .shortest_pulse = llround(shortest)};
    framer_init(&receiver->framer, framing, uncertainty, queue);
}

void receiver_clear(Receiver *receiver)
{
    start_search_clear(&receiver->search);
}

static void pass_on(Receiver *receiver, Time edge)
{
    if (receiver->search.searching)
        start_search_edge(&receiver->search, &receiver->framer, edge);
    else
        framer_edge(&receiver->framer, edge);
}

static void emit_glitch(Receiver *receiver, Time from, Time to)
{
    Framer *framer = &receiver->framer;
    quality_add(&framer->quality, event_queue_add(framer->queue, EVENT_GLITCH, from, to));
}

/* Of two short pulses side by side the shorter is the glitch; the other is part of a true unit. */
static void take_edge(Receiver *receiver, Time time)
{
    Time *held = receiver->held;
    if (receiver->held_count == 1 && time - held[0] >= receiver->shortest_pulse) {
        pass_on(receiver, held[0]);
        held[0] = time;
    } else if (receiver->held_count < 2) {
        held[receiver->held_count++] = time;
    } else if (time - held[1] < held[1] - held[0]) {
        emit_glitch(receiver, held[1], time);
        receiver->held_count = 1;
    } else {
        emit_glitch(receiver, held[0], held[1]);
        held[0] = time;
        receiver->held_count = 1;
    }
}

void receiver_level(Receiver *receiver, Time time, int level)
{
    level ^= receiver->framer.framing.inverted;
    if (receiver->level < 0)
        start_search_begin(&receiver->search, time, level);
    else if (level != receiver->level)
        take_edge(receiver, time);
    receiver->level = level;
}

/* All of a signal but its time, to be compared in one step. */
static uint64_t content_of(const Signal *signal)
{
    uint64_t content;
    G_STATIC_ASSERT(sizeof(Signal) == sizeof(Time) + sizeof content);
    memcpy(&content, (const char *)signal + sizeof(Time), sizeof content);
    return content;
}

/* The usual edge shows that the one before it bounded no glitch. Those are passed on together. */
size_t receiver_levels(Receiver *receiver, const Signal *signals, size_t count)
{
    receiver_level(receiver, signals->time, signals->value);
    if (receiver->held_count != 1 || receiver->search.searching)
        return 1;
    Time edges[512], held = receiver->held[0];
    const Time shortest = receiver->shortest_pulse;
    const uint64_t flip = content_of(&(Signal){.value = 1});
    uint64_t due = content_of(signals) ^ flip;
    const Signal *next = signals + 1, *end = signals + MIN(count, G_N_ELEMENTS(edges));
    for (Time *edge = edges; next < end; held = next++->time, due ^= flip) {
        if (content_of(next) != due || next->time - held < shortest)
            break;
        *edge++ = held;
    }
    size_t passed = (size_t)(next - signals) - 1;
    receiver->held[0] = held;
    receiver->level ^= (int)(passed % 2);
    framer_edges(&receiver->framer, edges, passed);
    return passed + 1;
}

static void release_held(Receiver *receiver)
{
    if (receiver->held_count == 1)
        pass_on(receiver, receiver->held[0]);
    else if (receiver->held_count == 2)
        emit_glitch(receiver, receiver->held[0], receiver->held[1]);
    receiver->held_count = 0;
}

void receiver_advance(Receiver *receiver, Time time)
{
    int count = receiver->held_count;
    if (count && time - receiver->held[count - 1] >= receiver->shortest_pulse)
        release_held(receiver);
    if (receiver->held_count)
        time = receiver->held[0];
    if (receiver->search.searching)
        start_search_advance(&receiver->search, &receiver->framer, time);
    framer_advance(&receiver->framer, time);
}

void receiver_finish(Receiver *receiver, Time time)
{
    release_held(receiver);
    if (receiver->search.searching)
        start_search_finish(&receiver->search, &receiver->framer, time);
    framer_finish(&receiver->framer, time);
    receiver->level = -1;
}

Time receiver_pending(const Receiver *receiver)
{
    if (receiver->search.searching)
        return receiver->search.origin;
    return MIN(framer_pending(&receiver->framer),
               receiver->held_count ? receiver->held[0] : TIME_NEVER);
}
