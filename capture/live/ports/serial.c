/* A serial port or a pty, to play on or only to listen to. */
#include "capture/live/ports/backend.h"
#include "capture/live/ports/parmrk.h"
#include "capture/live/ports/tty.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <sys/file.h>
#include <sys/ioctl.h>

/* Leads are polled: TIOCMIWAIT has no timeout, and some drivers lack it. */
#define INSPECTION_PERIOD (2 * MILLISECOND)

static const struct {
    unsigned lead;
    int modem_bit;
} lead_bits[] = {{PORT_RTS, TIOCM_RTS}, {PORT_DTR, TIOCM_DTR}, {PORT_CTS, TIOCM_CTS},
                 {PORT_DSR, TIOCM_DSR}, {PORT_DCD, TIOCM_CAR}, {PORT_RING, TIOCM_RNG}};

typedef struct serial_icounter_struct Counts;

typedef struct {
    Tty tty;
    bool examined, tapped, marks;
    Framing uart;
    ParmrkState parmrk;
    unsigned first_leads;
    Counts counts; /* stay zero if the driver keeps none */
    int framing_errors;
} Serial;

static bool read_leads(int fd, unsigned *leads)
{
    int bits;
    if (ioctl(fd, TIOCMGET, &bits) != 0)
        return false;
    *leads = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(lead_bits); i++)
        *leads |= bits & lead_bits[i].modem_bit ? lead_bits[i].lead : 0;
    return true;
}

static bool serial_set_leads(Port *port, unsigned on, Error *error)
{
    int raised = 0, lowered = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(lead_bits); i++)
        if (port->abilities.sets_leads & lead_bits[i].lead)
            *(on & lead_bits[i].lead ? &raised : &lowered) |= lead_bits[i].modem_bit;
    return (ioctl(port->fd, TIOCMBIS, &raised) == 0 && ioctl(port->fd, TIOCMBIC, &lowered) == 0) ||
           FAIL(error, "cannot set the leads: %s", g_strerror(errno));
}

/* The leads that have changed at least twice, and so may have pulsed between two looks. */
static unsigned restless_leads(const Counts *before, const Counts *now)
{
    return (now->cts - before->cts >= 2 ? PORT_CTS : 0) |
           (now->dsr - before->dsr >= 2 ? PORT_DSR : 0) |
           (now->dcd - before->dcd >= 2 ? PORT_DCD : 0);
}

static void serial_inspect(Port *port)
{
    Serial *serial = port->state;
    Counts before = serial->counts, *now = &serial->counts;
    ioctl(port->fd, TIOCGICOUNT, now);
    if (now->overrun != before.overrun || now->buf_overrun != before.buf_overrun)
        port_report(port, (PortInput){.news = PORT_LOST});
    unsigned leads;
    if (!port->abilities.reads_leads || !read_leads(port->fd, &leads))
        return;
    leads &= port->abilities.reads_leads;
    unsigned pulsed = restless_leads(&before, now) & ~(leads ^ (unsigned)port->leads);
    if (pulsed)
        port_report(port, (PortInput){.news = PORT_LEADS, .value = leads ^ pulsed});
    port_report(port, (PortInput){.news = PORT_LEADS, .value = leads});
}

/* What a marked character stands for. Only the driver's counts tell the two errors apart. */
static unsigned likely_fault(Serial *serial)
{
    Counts now;
    if (serial->uart.parity == 'N')
        return BYTE_FRAMING_ERROR;
    if (ioctl(serial->tty.fd, TIOCGICOUNT, &now) != 0 || now.frame == serial->framing_errors)
        return BYTE_PARITY_ERROR;
    serial->framing_errors = now.frame;
    return BYTE_FRAMING_ERROR;
}

static void serial_take(Port *port, const uint8_t *bytes, size_t size)
{
    Serial *serial = port->state;
    for (size_t i = 0; i < size; i++) {
        unsigned fault = serial->parmrk == PARMRK_MARKED ? likely_fault(serial) : 0;
        PortInput input = serial->marks ? parmrk_take(&serial->parmrk, bytes[i], fault)
                                        : (PortInput){.news = PORT_BYTE, .value = bytes[i]};
        if (input.news != PORT_QUIET)
            port_report(port, input);
    }
}

static void find_uart_abilities(Port *port, Serial *serial)
{
    bool has_leads = read_leads(port->fd, &serial->first_leads);
    port->abilities = (PortAbilities){
        .uart = true,
        .sends_break = !serial->tapped,
        .hears_break = tty_driver_reports_breaks(serial->tty.driver),
        .hides_break = !tty_driver_reports_breaks(serial->tty.driver),
        .holds_bytes = tty_driver_holds_bytes(serial->tty.driver, serial->uart.baud),
        .sets_leads = has_leads && !serial->tapped ? PORT_RTS | PORT_DTR : 0,
        .reads_leads = has_leads ? PORT_CTS | PORT_DSR | PORT_DCD | PORT_RING : 0,
        .parity_bit = uart_parity_bit(&serial->uart)};
    ioctl(port->fd, TIOCGICOUNT, &serial->counts);
    serial->framing_errors = serial->counts.frame;
    port->inspection_period = INSPECTION_PERIOD;
    serial_inspect(port);
}

static bool open_device(Port *port, const char *path, const Framing *line, bool tapped,
                        Error *error)
{
    Serial *serial = port->state = g_new0(Serial, 1);
    serial->tapped = tapped;
    if (!uart_framing(line, &serial->uart, error))
        return false;
    port->fd = open(path, (tapped ? O_RDONLY : O_RDWR) | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (port->fd < 0)
        return FAIL(error, "cannot open: %s%s", g_strerror(errno),
                    errno == EACCES ? "; join the device's group, usually dialout" : "");
    /* Two readers would each get some of the bytes. */
    if (flock(port->fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return FAIL(error, "the device is already in use");
    serial->examined = tty_examine(&serial->tty, port->fd, error);
    /* What is already waiting has no marks and no time, and is dropped. Only a player on a pty
     * keeps it, since its partner may have spoken first; and a pty has nothing to mark. */
    serial->marks = tapped || !serial->tty.is_pty;
    if (!serial->examined || !tty_configure(&serial->tty, &serial->uart, serial->marks, error))
        return false;
    if (serial->marks)
        ioctl(port->fd, TCFLSH, TCIFLUSH);
    if (!serial->tty.is_pty)
        find_uart_abilities(port, serial);
    return true;
}

static bool serial_open(Port *port, const char *path, const PortOptions *options, Error *error)
{
    return open_device(port, path, &options->framing, false, error);
}

static bool tapped_open(Port *port, const char *path, const PortOptions *options, Error *error)
{
    return open_device(port, path, &options->framing, true, error);
}

/* tcdrain, but with a limit. */
static bool drain(int fd)
{
    Deadline deadline = deadline_in(SEND_PATIENCE);
    for (int queued; ioctl(fd, TIOCOUTQ, &queued) == 0 && queued > 0;) {
        if (!deadline_left(deadline))
            return false;
        wait_a_while(MILLISECOND);
    }
    return true;
}

static bool serial_set_break(Port *port, bool on, Error *error)
{
    if (on && !drain(port->fd))
        return FAIL(error, "cannot start a BREAK: earlier characters are still being sent");
    return ioctl(port->fd, on ? TIOCSBRK : TIOCCBRK) == 0 ||
           FAIL(error, "cannot %s a BREAK: %s", on ? "start" : "end", g_strerror(errno));
}

/* A change of speed would garble the characters that the UART still holds. */
static void finish_sending(int fd)
{
    if (!drain(fd))
        ioctl(fd, TCFLSH, TCOFLUSH);
    ioctl(fd, TCSBRK, 1); /* tcdrain, which now has only the chip to wait for */
}

static void serial_close(Port *port)
{
    Serial *serial = port->state;
    Error ignored;
    if (port->abilities.uart && !serial->tapped)
        finish_sending(port->fd);
    port_set_leads(port, serial->first_leads, &ignored);
    if (serial->examined)
        tty_restore(&serial->tty);
    g_free(serial);
}

const PortKind serial_port = {.open = serial_open,
                              .take = serial_take,
                              .inspect = serial_inspect,
                              .set_break = serial_set_break,
                              .set_leads = serial_set_leads,
                              .close = serial_close};

const PortKind tapped_port = {
    .open = tapped_open, .take = serial_take, .inspect = serial_inspect, .close = serial_close};
