/* Finds the serial ports among a capture's USB devices. A capture seldom begins before its device
 * is plugged in, so each kind of evidence is used as far as it is there: descriptors, a driver's
 * requests, and the look of the data.
 *
 * The caller owns the Census. Memory is bounded. */
#pragma once

#include "capture/formats/usb/adapter.h"

enum { DEVICE_LIMIT = 1024 };

typedef struct Census Census;

Census *census_new(void);
void census_free(Census *census);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Census, census_free)

/* A TransferHandler. */
void census_take(void *census, const Transfer *transfer);

/* Whether devices were left out for the limit. */
bool census_overflowed(const Census *census);

/* A UsbPort for each pair of bulk endpoints that is not known to be something else; to unref. */
GArray *census_ports(const Census *census);
