#include "capture/live/ports/tty.h"

#include "capture/live/ports/backend.h"

#include <errno.h>
#include <linux/major.h>
#include <linux/serial.h>
#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

/* 3 MHz over a divisor of 14 bits, which overflows without an error. */
enum { FTDI_LOWEST_BAUD = 184 };

static const tcflag_t sizes[] = {CS5, CS6, CS7, CS8};
static const struct {
    char letter;
    tcflag_t flags;
} parities[] = {
    {'E', PARENB}, {'O', PARENB | PARODD}, {'S', PARENB | CMSPAR}, {'M', PARENB | CMSPAR | PARODD}};

static void find_driver(Tty *tty, dev_t device)
{
    g_autofree char *path =
        g_strdup_printf("/sys/dev/char/%u:%u/device/driver", major(device), minor(device));
    g_autofree char *target = g_file_read_link(path, NULL);
    g_autofree char *name = target ? g_path_get_basename(target) : NULL;
    g_strlcpy(tty->driver, name ? name : "", sizeof tty->driver);
}

bool tty_examine(Tty *tty, int fd, Error *error)
{
    struct stat status;
    struct serial_struct serial;
    *tty = (Tty){.fd = fd};
    if (fstat(fd, &status) != 0 || ioctl(fd, TCGETS2, &tty->saved) != 0)
        return FAIL(error, "not a serial port; `markspace devices` lists them");
    unsigned number = major(status.st_rdev);
    tty->is_pty =
        number == PTY_SLAVE_MAJOR || (number >= UNIX98_PTY_SLAVE_MAJOR &&
                                      number < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT);
    tty->saved_serial_flags = ioctl(fd, TIOCGSERIAL, &serial) == 0 ? serial.flags : -1;
    find_driver(tty, status.st_rdev);
    return true;
}

bool tty_driver_can_run(const char *driver, double baud, Error *error)
{
    return strcmp(driver, "ftdi_sio") || baud >= FTDI_LOWEST_BAUD ||
           FAIL(error,
                "an FTDI adapter cannot run below %d baud, though it reports that it does; use a "
                "built-in port or another make",
                FTDI_LOWEST_BAUD);
}

/* Some chips of the CP210x family do, but the driver does not say which this is. */
bool tty_driver_reports_breaks(const char *driver)
{
    return !g_str_has_prefix(driver, "ch341") && strcmp(driver, "cp210x") != 0;
}

/* A USB adapter's wait is a fixed few milliseconds. Linux has a 16550 interrupt at every byte below
 * 2400 baud. */
bool tty_driver_holds_bytes(const char *driver, double baud)
{
    static const char *const adapters[] = {"ftdi_sio", "cp210x",  "ch341-uart", "ch341",
                                           "pl2303",   "cdc_acm", NULL};
    static const char *const pc_ports[] = {"serial", "serial8250", NULL};
    return !g_strv_contains(adapters, driver) &&
           !(g_strv_contains(pc_ports, driver) && baud < 2400);
}

/* The classic code where there is one, since other programs cannot read any other speed. */
static tcflag_t speed_code(speed_t baud)
{
    static const speed_t classic[][2] = {
        {50, B50},       {75, B75},        {110, B110},   {134, B134},     {150, B150},
        {200, B200},     {300, B300},      {600, B600},   {1200, B1200},   {1800, B1800},
        {2400, B2400},   {4800, B4800},    {9600, B9600}, {19200, B19200}, {38400, B38400},
        {57600, B57600}, {115200, B115200}};
    for (size_t i = 0; i < G_N_ELEMENTS(classic); i++)
        if (classic[i][0] == baud)
            return classic[i][1];
    return BOTHER;
}

static tcflag_t frame_flags(const Framing *uart)
{
    tcflag_t flags = sizes[uart->bits - 5] | (uart->stop > 1 ? CSTOPB : 0);
    for (size_t i = 0; i < G_N_ELEMENTS(parities); i++)
        flags |= parities[i].letter == uart->parity ? parities[i].flags : 0;
    return flags;
}

static Framing framing_of(const struct termios2 *settings)
{
    tcflag_t flags = settings->c_cflag;
    Framing framing = {.baud = settings->c_ospeed, .parity = 'N'};
    for (size_t i = 0; i < G_N_ELEMENTS(sizes); i++)
        if ((flags & CSIZE) == sizes[i])
            framing.bits = 5 + (int)i;
    for (size_t i = 0; i < G_N_ELEMENTS(parities); i++)
        if ((flags & (PARENB | PARODD | CMSPAR)) == parities[i].flags)
            framing.parity = parities[i].letter;
    framing.stop = !(flags & CSTOPB) ? 1 : framing.bits == 5 ? 1.5 : 2;
    return framing;
}

/* A USB adapter otherwise holds bytes back for 16 ms. Drivers are free to refuse. */
static void set_serial_flags(const Tty *tty, int added)
{
    struct serial_struct serial;
    if (tty->saved_serial_flags < 0 || ioctl(tty->fd, TIOCGSERIAL, &serial) != 0)
        return;
    serial.flags = tty->saved_serial_flags | added;
    ioctl(tty->fd, TIOCSSERIAL, &serial);
}

bool tty_configure(const Tty *tty, const Framing *uart, bool marks, Error *error)
{
    if (!tty_driver_can_run(tty->driver, uart->baud, error))
        return false;
    speed_t baud = (speed_t)llround(uart->baud);
    struct termios2 settings = {.c_iflag = marks ? PARMRK | INPCK : 0,
                                .c_cflag = CREAD | CLOCAL | speed_code(baud) | frame_flags(uart) |
                                           (tty->saved.c_cflag & HUPCL),
                                .c_cc[VMIN] = 1,
                                .c_ispeed = baud,
                                .c_ospeed = baud};
    if (ioctl(tty->fd, TCSETS2, &settings) != 0 || ioctl(tty->fd, TCGETS2, &settings) != 0)
        return FAIL(error, "cannot set %u baud, %s: %s", baud, framing_label(uart).text,
                    g_strerror(errno));
    set_serial_flags(tty, ASYNC_LOW_LATENCY);
    /* A pty has no frame: it passes whole bytes, whatever it is told. */
    Framing actual = framing_of(&settings);
    return tty->is_pty || uart_check(uart, &actual, error);
}

void tty_restore(const Tty *tty)
{
    set_serial_flags(tty, 0);
    ioctl(tty->fd, TCSETS2, &tty->saved);
}
