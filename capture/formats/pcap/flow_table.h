/* Counts the flows in a capture, to choose the conversation that carries a serial line.
 * The Census owns its counts, and bounds their number. Strings are the caller's, to g_free. */
#pragma once

#include "capture/bytes/direction.h"
#include "capture/formats/pcap/segment.h"

typedef struct Census Census;

/* A conversation, as far as the counts tell. */
typedef struct {
    Flow flows[DIRECTIONS];
    bool seen[DIRECTIONS]; /* there are packets in that direction */
    bool telnet;
    bool client_guessed; /* TCP whose opening is not in the capture */
    bool other_service;  /* on the port of DNS, SSH or the like */
    uint64_t bytes;
    Time start;
} Parties;

Census *census_new(void);
void census_free(Census *census);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Census, census_free)

void census_count(Census *census, const Segment *segment);

/* The conversation of a flow that was counted. False if there was no room to count it. */
bool census_parties(const Census *census, const Flow *flow, Parties *parties);

/* Those that carry bytes (Parties), the likeliest to be a serial line first. To g_array_unref. */
GArray *census_conversations(const Census *census);

/* Whether some flows went uncounted. */
bool census_overflowed(const Census *census);

/* Whether one end has the port or the ADDRESS:PORT that `wanted` names; true for NULL. */
bool parties_match(const Parties *parties, const char *wanted);

/* "TCP 10.0.0.1:50000 to 10.0.0.2:4001". */
char *parties_name(const Parties *parties);
