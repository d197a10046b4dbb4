#include "capture/formats/usb/transfers.h"

enum { PENDING_LIMIT = 256, HELD_LIMIT = 16 * 1024 * 1024 };

typedef struct {
    Urb urb;
    char data[];
} Pending;

static void hand_over(const Transfers *transfers, const Urb *urb, bool overtaken)
{
    Time until = !overtaken && transfers->completes[urb->type] ? transfers->now : urb->time;
    transfers->handler(transfers->context,
                       &(Transfer){*urb, urb->time, TIME_NEVER, until, overtaken});
}

static Pending *remove_link(Transfers *transfers, GList *link)
{
    Pending *pending = link->data;
    transfers->bytes_held -= pending->urb.data.size;
    g_queue_delete_link(&transfers->pending, link);
    return pending;
}

static void give_up(Transfers *transfers, GList *link, bool overtaken)
{
    g_autofree Pending *pending = remove_link(transfers, link);
    hand_over(transfers, &pending->urb, overtaken);
}

static void hold(Transfers *transfers, const Urb *urb)
{
    Pending *pending = g_malloc(sizeof(Pending) + urb->data.size);
    pending->urb = *urb;
    pending->urb.data.data = memcpy(pending->data, urb->data.data, urb->data.size);
    transfers->bytes_held += urb->data.size;
    g_queue_push_tail(&transfers->pending, pending);
    while (transfers->pending.length > PENDING_LIMIT || transfers->bytes_held > HELD_LIMIT)
        give_up(transfers, transfers->pending.head, false);
}

static const Urb *urb_at(const GList *link)
{
    return &((const Pending *)link->data)->urb;
}

static bool same_endpoint(const Urb *a, const Urb *b)
{
    return a->device == b->device && a->type == b->type &&
           (a->type == USB_CONTROL || a->endpoint == b->endpoint);
}

static GList *find_submission(const Transfers *transfers, const Urb *urb)
{
    GList *link = transfers->pending.head;
    while (link && !(urb_at(link)->id == urb->id && same_endpoint(urb_at(link), urb)))
        link = link->next;
    return link;
}

/* An endpoint serves its transfers in turn, but they may be cancelled in any order. */
static void pass_earlier(Transfers *transfers, const GList *own)
{
    for (GList *link = transfers->pending.head, *next; link != own; link = next) {
        next = link->next;
        if (same_endpoint(urb_at(link), urb_at(own)))
            give_up(transfers, link, true);
    }
}

static void complete(Transfers *transfers, GList *link, const Urb *urb)
{
    if (!urb->failed)
        pass_earlier(transfers, link);
    g_autofree Pending *pending = remove_link(transfers, link);
    Transfer transfer = {pending->urb, pending->urb.time, urb->time, urb->time, false};
    transfer.urb.failed = urb->failed;
    transfer.urb.moved_none = urb->moved_none;
    if (urb_is_read(&transfer.urb)) {
        transfer.urb.data = urb->data;
        transfer.urb.cut = urb->cut;
    } else {
        transfers->completes[urb->type] = true;
    }
    transfers->handler(transfers->context, &transfer);
}

static void submit(Transfers *transfers, GList *namesake, const Urb *urb)
{
    if (namesake)
        give_up(transfers, namesake, true);
    bool whole = urb->type == USB_BULK || urb->data.size >= urb->setup.length;
    if (transfers->foreseen && !transfers->completes[urb->type] && !urb_is_read(urb) && whole)
        hand_over(transfers, urb, false);
    else if (urb->type != USB_INTERRUPT)
        hold(transfers, urb);
}

static void add_data_stage(Transfers *transfers, GList *link, const Urb *urb)
{
    g_autofree Pending *pending = remove_link(transfers, link);
    pending->urb.data = urb->data;
    submit(transfers, NULL, &pending->urb);
}

void transfers_take(Transfers *transfers, const Urb *urb)
{
    GQueue *pending = &transfers->pending;
    transfers->now = urb->time;
    while (pending->head && urb_at(pending->head)->time < urb->time - TRANSFER_PATIENCE)
        give_up(transfers, pending->head, false);
    if (urb->type == USB_ISOCHRONOUS || urb->type == USB_OTHER)
        return;
    GList *link = find_submission(transfers, urb);
    if (urb->event == URB_SUBMITTED)
        submit(transfers, link, urb);
    else if (link && urb->event == URB_DATA_STAGE && !urb_is_read(urb_at(link)))
        add_data_stage(transfers, link, urb);
    else if (link)
        complete(transfers, link, urb);
    else if (urb->type != USB_CONTROL)
        transfers->handler(transfers->context,
                           &(Transfer){*urb, TIME_NEVER, urb->time, urb->time, false});
}

void transfers_flush(Transfers *transfers)
{
    while (transfers->pending.head)
        give_up(transfers, transfers->pending.head, false);
}

void transfers_clear(Transfers *transfers)
{
    g_queue_clear_full(&transfers->pending, g_free);
    transfers->bytes_held = 0;
}
