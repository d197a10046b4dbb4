/* What a port's timestamps leave in doubt, from the History of an Adapter that has been through the
 * whole file. Nothing here fails. */
#pragma once

#include "capture/formats/usb/adapter.h"

/* The longest step of Windows' system clock, by which USBPcap may stamp. */
#define WINDOWS_TICK (15625 * MICROSECOND)

/* Of every time, either way. `clock_step` is that of the stamps. */
Time usb_uncertainty(const Adapter *scanned, Time clock_step);

Stamping usb_stamping(const Adapter *scanned, int side);

/* How late a change of a modem lead may be stamped, beyond the uncertainty. */
Time usb_lead_delay(const Adapter *scanned);
