/* The logic analyzers and serial ports that are attached. No serial port is opened, and nothing is
 * sent on the network. */
#pragma once

#include "support/error.h"

typedef struct {
    char *source; /* as capture_open takes it: "sigrok:fx2lafw:conn=1.4", "serial:/dev/ttyUSB0" */
    char *description;
} Device;

/* The Devices, analyzers first; g_ptr_array_unref frees them too. Never NULL: if libsigrok is
 * missing or fails, the rest is listed and `trouble` says why. Otherwise its text is empty. */
GPtrArray *devices_list(Error *trouble);

/* Only the serial ports, from a folder laid out like /sys/class/tty. */
GPtrArray *devices_list_serial(const char *tty_class);
