#include "capture/live/rfc2217/com_port.h"

#include <math.h>
#include <string.h>

/* In the order of their codes, which count from 1. */
static const char parities[] = "NOEMS";
static const double stops[] = {1, 2, 1.5};

/* In the order of the modem state's bits: the low four tell of changes, the high four of levels. */
static const unsigned modem_leads[] = {PORT_CTS, PORT_DSR, PORT_RING, PORT_DCD};

typedef struct {
    NewsHandler *handler;
    void *context;
} Audience;

static void tell(const Audience *audience, PortNews news, unsigned value, unsigned flags)
{
    audience->handler(audience->context, (PortInput){news, value, flags});
}

/* An argument of 0 only asks for the setting. */
static void follow_setting(Framing *framing, unsigned command, uint32_t value)
{
    if (command == COM_BAUD && value)
        framing->baud = value;
    else if (command == COM_DATA_SIZE && value >= 5 && value <= 8)
        framing->bits = (int)value;
    else if (command == COM_PARITY && value >= 1 && value <= strlen(parities))
        framing->parity = parities[value - 1];
    else if (command == COM_STOP_SIZE && value >= 1 && value <= G_N_ELEMENTS(stops))
        framing->stop = stops[value - 1];
}

uint32_t com_port_setting(const Framing *framing, unsigned command)
{
    switch (command) {
    case COM_BAUD: return (uint32_t)llround(framing->baud);
    case COM_DATA_SIZE: return (uint32_t)framing->bits;
    case COM_PARITY: return (uint32_t)(strchr(parities, framing->parity) - parities) + 1;
    default: return framing->stop == 1 ? 1 : framing->stop == 2 ? 2 : 3;
    }
}

uint8_t com_port_modem_state(unsigned before, unsigned now)
{
    unsigned state = 0;
    for (size_t bit = 0; bit < G_N_ELEMENTS(modem_leads); bit++) {
        unsigned lead = modem_leads[bit];
        unsigned changed = lead == PORT_RING ? before & ~now : before ^ now;
        state |= (now & lead ? 0x10U << bit : 0) | (changed & lead ? 1U << bit : 0);
    }
    return (uint8_t)state;
}

static void follow_leads(ComPort *side, unsigned which, unsigned on, const Audience *audience)
{
    side->stated_leads |= which;
    side->leads = (side->leads & ~which) | on;
    tell(audience, PORT_LEADS, side->leads, 0);
}

static void follow_break(ComPort *side, bool on, const Audience *audience)
{
    if (on != side->breaking)
        tell(audience, on ? PORT_BREAK_ON : PORT_BREAK_OFF, 0, 0);
    side->breaking = on;
}

static void follow_control(ComPort *side, uint32_t control, const Audience *audience)
{
    if (control == CONTROL_BREAK_ON || control == CONTROL_BREAK_OFF)
        follow_break(side, control == CONTROL_BREAK_ON, audience);
    else if (control == CONTROL_DTR_ON || control == CONTROL_DTR_OFF)
        follow_leads(side, PORT_DTR, control == CONTROL_DTR_ON ? PORT_DTR : 0, audience);
    else if (control == CONTROL_RTS_ON || control == CONTROL_RTS_OFF)
        follow_leads(side, PORT_RTS, control == CONTROL_RTS_ON ? PORT_RTS : 0, audience);
}

/* A lead that has changed, and is as it was, has pulsed since the last look. */
static void follow_modem_state(ComPort *side, uint32_t state, const Audience *audience)
{
    unsigned on = 0, changed = 0;
    for (size_t bit = 0; bit < G_N_ELEMENTS(modem_leads); bit++) {
        on |= state & 0x10U << bit ? modem_leads[bit] : 0;
        changed |= state & 1U << bit ? modem_leads[bit] : 0;
    }
    unsigned pulsed = changed & side->stated_leads & ~(on ^ side->leads);
    if (pulsed)
        follow_leads(side, SERVER_LEADS, (side->leads & SERVER_LEADS) ^ pulsed, audience);
    follow_leads(side, SERVER_LEADS, on, audience);
}

static void lose_bad_byte(ComPort *side, const Audience *audience)
{
    if (side->faults)
        tell(audience, PORT_LOST, PORT_ONE_BYTE, 0);
    side->drops_bad_bytes |= side->faults != 0;
    side->faults = 0;
}

static void follow_line_state(ComPort *side, uint32_t state, const Audience *audience)
{
    bool in_break = state & LINE_BREAK;
    side->gave_line_state = true;
    side->gave_break |= in_break;
    if (state & LINE_OVERRUN)
        tell(audience, PORT_LOST, 0, 0);
    if (side->times_breaks)
        follow_break(side, in_break, audience);
    else if (in_break)
        tell(audience, PORT_BREAK, 0, 0);
    /* To a UART, every BREAK is a framing error too. */
    if (!in_break)
        side->faults |= (state & LINE_PARITY_ERROR ? BYTE_PARITY_ERROR : 0) |
                        (state & LINE_FRAMING_ERROR ? BYTE_FRAMING_ERROR : 0);
    if (side->drops_bad_bytes)
        lose_bad_byte(side, audience);
}

static void follow_command(ComPort *side, const TelnetToken *token, const Audience *audience)
{
    switch (token->code) {
    case COM_CONTROL: follow_control(side, token->value, audience); break;
    case COM_SERVER + COM_MODEM_STATE: follow_modem_state(side, token->value, audience); break;
    case COM_SERVER + COM_LINE_STATE: follow_line_state(side, token->value, audience); break;
    case COM_SERVER + COM_LINE_STATE_MASK:
        side->accepted_break_mask = token->value & LINE_BREAK;
        break;
    case COM_SERVER + COM_SIGNATURE:
        side->times_breaks = strstr(token->text, TIMED_BREAK_WORD) != NULL;
        side->is_markspace = g_str_has_prefix(token->text, "markspace ");
        break;
    default: follow_setting(&side->framing, token->code % COM_SERVER, token->value);
    }
}

void com_port_follow(ComPort *side, const TelnetToken *token, NewsHandler *handler, void *context)
{
    const Audience audience = {handler, context};
    if (token->kind == TOKEN_DATA) {
        tell(&audience, PORT_BYTE, token->value, side->faults);
        side->faults = 0;
    } else if (token->kind == TOKEN_BREAK) {
        side->gave_break = true;
        tell(&audience, PORT_BREAK, 0, 0);
    } else if (token->kind == TOKEN_COM_PORT) {
        follow_command(side, token, &audience);
    }
}

void com_port_settle(ComPort *side, NewsHandler *handler, void *context)
{
    lose_bad_byte(side, &(Audience){handler, context});
}

/* Neither half is enough: sercd accepts the mask and has no line states, and pySerial gives an
 * empty one when asked. */
bool com_port_reports_breaks(const ComPort *server)
{
    return server->gave_break || (server->accepted_break_mask && server->gave_line_state);
}
