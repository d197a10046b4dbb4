/* Joins each submission to its completion. A write's data comes with the first, and only the second
 * tells whether it got through.
 *
 * The caller owns the Transfers, which start zeroed but for `handler` and `context`, and clears
 * them. Memory is bounded. Nothing here fails. */
#pragma once

#include "capture/formats/pcap/packet_file.h"
#include "capture/formats/usb/urb.h"

/* One that has not come back by then is handed over without, while it can still be placed. */
#define TRANSFER_PATIENCE (FILE_HINDSIGHT / 3)

typedef struct {
    /* As submitted, or as completed if the submission was not seen; but with the outcome, and the
     * data of either direction. */
    Urb urb;
    Time submitted, completed; /* TIME_NEVER where it was not seen */
    Time pending_until;        /* as far as the capture shows */
    bool overtaken;            /* a later one was completed, so the capture missed something */
} Transfer;

/* The data lasts for the call. Transfers of one endpoint come in order. */
typedef void TransferHandler(void *context, const Transfer *transfer);

typedef struct {
    TransferHandler *handler;
    void *context;
    /* By type: whether the host was seen to get a write back. A filtered capture may show none. */
    bool completes[USB_OTHER];
    bool foreseen; /* `completes` is that of the whole file, so that none is waited for in vain */
    Time now;      /* of the last event */
    GQueue pending;
    size_t bytes_held;
} Transfers;

void transfers_take(Transfers *transfers, const Urb *urb);

/* Hands over those that are still pending; the Transfers may then be used again. */
void transfers_flush(Transfers *transfers);
void transfers_clear(Transfers *transfers);

static inline bool urb_is_read(const Urb *urb)
{
    return (urb->type == USB_CONTROL ? urb->setup.type : urb->endpoint) & USB_IN;
}
