/* Tells a Capture what its USB ports are: their names and channels, what their timestamps can
 * prove, and notes for the user. A scanned Adapter is one that has been through the whole file. */
#pragma once

#include "capture/formats/usb/adapter.h"

/* Bus, device and endpoint, as Wireshark shows them: "3.16.1". */
Label usb_port_name(const UsbPort *port);

/* `wanted` is that name, its bus and device, or its device alone. NULL matches any. */
bool usb_port_matches(const UsbPort *port, const char *wanted);

void usb_describe(Capture *capture, const Adapter *scanned, size_t count, Time clock_step);

/* Gives `adapter` the channels that `scanned` shows. Fails as capture_add_channel does. */
bool usb_add_channels(Capture *capture, Adapter *adapter, const Adapter *scanned, Error *error);
