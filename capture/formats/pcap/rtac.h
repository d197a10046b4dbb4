/* Records of LINKTYPE_RTAC_SERIAL: 32-bit seconds and microseconds (big-endian), the event, the
 * lines (a bit for each lead that is ON), two unused bytes, and the payload.
 *
 * The format has no names, settings or directions for its events, so a recording of ours opens with
 * a status record whose payload is a legend:
 *
 *     markspace-rtac 1 start_ps=0
 *     markspace 1 uncertainty_ps=...                   (provenance.h)
 *     tx name=switcher alias=tx baud=110 frame=7E2     (names are percent-encoded)
 *     cts name=motor
 *
 * Each line after the second gives a channel its slot. Data records are plain; the payload of every
 * other record is the slot that it concerns. An error follows its byte. A BREAK of known length is
 * a break record "tx begins" and a status record "tx ends". A status record "tx unsure" follows a
 * byte that may have been framed wrongly. */
#pragma once

#include "capture/bytes/direction.h"

enum { LINKTYPE_RTAC_SERIAL = 250, RTAC_HEADER = 12, RTAC_EVENT_AT = 8, RTAC_LINES_AT = 9 };

typedef enum {
    RTAC_STATUS,
    RTAC_TX,
    RTAC_RX,
    RTAC_TX_END,
    RTAC_RX_END,
    RTAC_DATA_LOST,
    RTAC_COMPLETE,
    RTAC_FRAMING_ERROR,
    RTAC_PARITY_ERROR,
    RTAC_BREAK,
    RTAC_OVERFLOW,
} RtacEvent;

#define RTAC_BEGINS " begins"
#define RTAC_ENDS " ends"
#define RTAC_UNSURE " unsure"

/* TX, RX, and then one for each bit of the lines. */
enum { RTAC_LEADS = 7, RTAC_SLOTS = DIRECTIONS + RTAC_LEADS, NO_SLOT = -1 };

const char *rtac_slot_name(int slot);

/* The slot that the first word of `text` names, or NO_SLOT. */
int rtac_find_slot(Span text);

static inline unsigned rtac_lead_bit(int slot)
{
    return 1U << (slot - DIRECTIONS);
}

/* Whether the channel has the slot's name as its name or alias. */
bool rtac_slot_fits(int slot, const Channel *channel);

/* To g_free. `slots` has one for each channel. */
char *rtac_legend_write(const CaptureInfo *info, const int *slots);

bool rtac_is_legend(Span payload);

/* Fills in the capture's `info`, adds its channels, and sets those of `channels` (by slot) that
 * the legend has. The message on failure does not name the file. */
bool rtac_legend_read(Capture *capture, Span payload, int *channels, Error *error);
