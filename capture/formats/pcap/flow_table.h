/* Counts the flows in a capture, to choose the conversation that carries a serial line.
 * The FlowTable owns its counts, and bounds their number. Strings are the caller's, to g_free. */
#pragma once

#include "capture/bytes/direction.h"
#include "capture/formats/pcap/segment.h"

typedef struct FlowTable FlowTable;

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

FlowTable *flow_table_new(void);
void flow_table_free(FlowTable *flow_table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(FlowTable, flow_table_free)

void flow_table_count(FlowTable *flow_table, const Segment *segment);

/* The conversation of a flow that was counted. False if there was no room to count it. */
bool flow_table_parties(const FlowTable *flow_table, const Flow *flow, Parties *parties);

/* Those that carry bytes (Parties), the likeliest to be a serial line first. To g_array_unref. */
GArray *flow_table_conversations(const FlowTable *flow_table);

/* Whether some flows went uncounted. */
bool flow_table_overflowed(const FlowTable *flow_table);

/* Whether one end has the port or the ADDRESS:PORT that `wanted` names; true for NULL. */
bool parties_match(const Parties *parties, const char *wanted);

/* "TCP 10.0.0.1:50000 to 10.0.0.2:4001". */
char *parties_name(const Parties *parties);
