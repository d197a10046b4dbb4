/* What the parts of the VCD reader share (IEEE 1364-2005, clause 18): vcd_header.c reads the
 * declarations, vcd_grid.c finds the sample period, and vcd.c reads the value changes. The Capture
 * owns the Vcd. */
#pragma once

#include "capture/format.h"

/* Identifiers of one or two printing characters, which most files keep to, index an array. */
enum { VCD_SHORT_IDS = 128 * 128, VCD_NO_CHANNEL = 0xFFFF };

typedef struct {
    uint16_t next;     /* another channel with the same identifier */
    signed char level; /* -1 while unknown */
} VcdWire;

typedef struct {
    uint16_t short_ids[VCD_SHORT_IDS];
    GHashTable *long_ids; /* to the channel, plus one */
    GArray *wires;
    uint64_t tick_ps, ticks_per_ps; /* one of them is 1 */
    uint64_t last_tick;             /* within TIME_LIMIT */
    size_t line;
    Time now;
    bool begun;
    bool vouched; /* its header or the user says how exact its times are */
} Vcd;

bool vcd_read_header(Capture *capture, Vcd *vcd, Error *error);

/* Widens the capture's uncertainty to the grid that the changes after the header lie on. */
void vcd_find_grid(Capture *capture, const Vcd *vcd);

/* Reads "#123"; on failure `error` says why. */
bool vcd_parse_time(const Vcd *vcd, Span word, Time *time, Error *error);

/* The next word, valid until the next read; empty at the end of the input. */
Span vcd_word(Capture *capture, Vcd *vcd);

/* The words up to the next $end with one space between, to g_free; NULL if the input ends first. */
char *vcd_section(Capture *capture, Vcd *vcd);

/* The first channel with this identifier, or VCD_NO_CHANNEL. */
unsigned vcd_find_id(const Vcd *vcd, Span id);
