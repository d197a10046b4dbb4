/* Follows the serial line that one TCP or UDP conversation carries, and adds its signals to a
 * Timeline. With no channels added to its directions, it only learns what the conversation holds.
 * The caller owns the Conversation, keeps it in place, and clears it. Nothing here fails. */
#pragma once

#include "capture/bytes/handovers.h"
#include "capture/formats/pcap/flow_table.h"
#include "capture/formats/pcap/reassembly.h"
#include "capture/live/rfc2217/com_port.h"

typedef struct Conversation Conversation;

typedef struct {
    Conversation *conversation;
    Direction direction;
    Reassembly stream;
    TelnetParser parser;
    ComPort com_port;
    Time now; /* of the bytes in hand */
    bool has_spoken;
    Handovers handovers;
    Time leads_changed_at; /* or 0 */
    Time closest_changes;  /* the least time between two reports of a change, or TIME_NEVER */
    bool was_asked;        /* for its leads, so that its next report is no poll's */
} Side;

struct Conversation {
    Parties parties;
    Side sides[DIRECTIONS];
    bool reset;
    Time tolerance; /* a longer delay in the network counts as a loss */
    Time longest_delay;
    unsigned holes;
    Framing framing; /* by RFC 2217, when the first byte came after it was stated */
    bool framing_changed;
};

/* `parties` may be set later, but before the first segment. */
void conversation_init(Conversation *conversation, Timeline *timeline, Time tolerance);
void conversation_clear(Conversation *conversation);

/* False, having done nothing, for a segment of another conversation. */
bool conversation_take(Conversation *conversation, const Segment *segment);

/* Gives up on bytes that have been missing since before `time`; TIME_NEVER at the end. */
void conversation_expire(Conversation *conversation, Time time);

/* Whether the connection is over, and with it the view of the line. */
bool conversation_closed(const Conversation *conversation);

/* How one direction's bytes were stamped, as far as the conversation has shown. */
Stamping conversation_stamping(const Conversation *conversation, int direction);

/* How long after a lead has changed the server may say so. */
Time conversation_lead_delay(const Conversation *conversation);

/* The line's settings by RFC 2217; members that were not stated are 0. */
Framing conversation_framing(const Conversation *conversation);
