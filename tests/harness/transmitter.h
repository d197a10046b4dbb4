/* A start-stop sender and a logic analyzer, worked out here so that the decoder is not tested
 * against the project's own encoder. Times are in seconds, distortions in fractions of a unit. */
#pragma once

#include "decoders/decoder.h"
#include "harness/harness.h"

enum { TRANSMITTER_LIMIT = 4 };

typedef struct {
    Framing framing;
    double bias, end, speed; /* signed as in docs/measurements.md */
    double jitter;           /* needs `random` */
    GRand *random;
    double now;
    GArray *edges; /* of double; the first is to space */
} Transmitter;

/* Has been idle for 30 units. */
Transmitter transmitter(double baud, int bits, char parity, double stop);
void transmitter_clear(Transmitter *line);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Transmitter, transmitter_clear)

typedef struct {
    unsigned value;
    double start;
    double earliest, latest; /* of its edges, from their nominal places */
} Sent;

Sent transmit(Transmitter *line, unsigned value);
void transmit_text(Transmitter *line, const char *text);
void transmit_idle(Transmitter *line, double units); /* negative cuts the stop interval short */
void transmit_space(Transmitter *line, double units);

/* Reverses the level for a while, `from` units after the time `origin`. */
void transmit_pulse(Transmitter *line, double origin, double from, double units);

typedef struct {
    double rate;     /* 0 is 1 GHz */
    double from, to; /* `to` 0 is a while after the last character */
    size_t batch_size;
} Analyzer;

typedef struct {
    Event *events;
    size_t count;
    Quality quality[TRANSMITTER_LIMIT];
} Received;

Received receive(const Transmitter *lines, size_t count, Analyzer analyzer);
void received_clear(Received *received);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Received, received_clear)

/* Checks the events, written as "41 42p break glitch". After a value come its flags: p parity,
 * n no stop, s short stop, c cut, u unsure; and after a BREAK, o for open. */
#define EXPECT_RECEIVED(received, wanted) expect_received(&(received), wanted, __FILE__, __LINE__)
void expect_received(const Received *received, const char *wanted, const char *file, unsigned line);

/* Writes the lines as a VCD with 1 ns ticks. */
void write_transmitted(const char *path, const Transmitter *lines, const char *const *names,
                       size_t count);
