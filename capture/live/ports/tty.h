/* A terminal device's settings, through termios2 so that any speed can be set.
 * The caller owns the descriptor and the Tty, which holds no resources. */
#pragma once

#include "support/framing.h"

#include <asm/termbits.h>

typedef struct {
    int fd;
    bool is_pty;
    char driver[32]; /* the kernel's name for it, or "" */
    struct termios2 saved;
    int saved_serial_flags; /* -1 if the driver has none */
} Tty;

/* Notes what the device is and how it is set. Fails if it is no terminal. */
bool tty_examine(Tty *tty, int fd, Error *error);

/* Makes it raw, with no flow control and, if `marks`, with PARMRK. Reads the settings back, and
 * fails if the device did not take them. */
bool tty_configure(const Tty *tty, const Framing *uart, bool marks, Error *error);
void tty_restore(const Tty *tty);

/* Fails for a speed that `driver` accepts, reports back, and does not produce. */
bool tty_driver_can_run(const char *driver, double baud, Error *error);
bool tty_driver_reports_breaks(const char *driver);
/* Whether a receive FIFO may keep bytes back until the line falls idle. */
bool tty_driver_holds_bytes(const char *driver, double baud);
