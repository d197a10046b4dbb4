/* Finds the serial ports among a capture's USB devices. A capture seldom begins before its device
 * is plugged in, so each kind of evidence is used as far as it is there: descriptors, a driver's
 * requests, and the look of the data.
 *
 * The caller owns the DeviceTable. Memory is bounded. */
#pragma once

#include "capture/formats/usb/adapter.h"

enum { DEVICE_LIMIT = 1024 };

typedef struct DeviceTable DeviceTable;

DeviceTable *device_table_new(void);
void device_table_free(DeviceTable *table);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(DeviceTable, device_table_free)

/* A TransferHandler, whose context is the table. */
void device_table_take(void *context, const Transfer *transfer);

/* Whether devices were left out for the limit. */
bool device_table_overflowed(const DeviceTable *table);

/* A UsbPort for each pair of bulk endpoints that is not known to be something else; to unref. */
GArray *device_table_ports(const DeviceTable *table);
