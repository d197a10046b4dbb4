#include "capture/formats/usb/timing.h"

/* A frame of the bus, and as long again for the host to take note. */
#define BUS_UNCERTAINTY (2 * MILLISECOND)

/* The most that a full-speed endpoint can ask for (USB 2.0, 9.6.6). */
#define LONGEST_NOTIFY_PERIOD (255 * MILLISECOND)

static bool states_latency(const Adapter *scanned)
{
    return scanned->port.chip && scanned->port.chip->states_latency;
}

/* Up to what is assumed of a live adapter, the timer widens the uncertainty. Only the rest puts the
 * order of the two directions in doubt, or no prompt reply could ever be judged. */
static Time usual_latency(const Adapter *scanned)
{
    return MIN(scanned->history.latency, TAP_UNCERTAINTY);
}

static Time further_latency(const Adapter *scanned)
{
    const History *history = &scanned->history;
    return MIN(history->latency - usual_latency(scanned) + MIN(history->read_delay, DAY), DAY);
}

Time usb_uncertainty(const Adapter *scanned, Time clock_step)
{
    Time latency =
        states_latency(scanned) ? BUS_UNCERTAINTY + usual_latency(scanned) : TAP_UNCERTAINTY;
    return latency + clock_step + MIN(scanned->history.request_time, DAY);
}

static Stamping write_stamping(const History *history)
{
    Time delay = history->held_up ? history->last - history->first : history->write_delay;
    return (Stamping){.written = true, .doubt.late = MIN(delay, DAY)};
}

static Stamping read_stamping(const Adapter *scanned)
{
    Time closest = MIN(scanned->history.handovers.closest, DAY), delay = further_latency(scanned);
    return (Stamping){.received = true,
                      .held = !states_latency(scanned),
                      .hides_breaks = !adapter_shows_breaks(scanned),
                      .closest = closest ? closest + delay : 0,
                      .doubt.early = delay};
}

Stamping usb_stamping(const Adapter *scanned, int side)
{
    return side == TX ? write_stamping(&scanned->history) : read_stamping(scanned);
}

Time usb_lead_delay(const Adapter *scanned)
{
    const UsbPort *port = &scanned->port;
    if (!port->chip || !port->chip->notify)
        return CLAMP(scanned->history.poll_gap, further_latency(scanned), DAY);
    /* The vendors' chips are asked in every frame. */
    return port->notify_period || port->chip != &cdc_chip ? port->notify_period
                                                          : LONGEST_NOTIFY_PERIOD;
}
