#include "capture/live/ports/parmrk.h"

enum { ESCAPE = 0xFF };

PortInput parmrk_take(ParmrkState *state, uint8_t byte, unsigned fault)
{
    ParmrkState before = *state;
    *state = before == PARMRK_PLAIN && byte == ESCAPE ? PARMRK_ESCAPED
             : before == PARMRK_ESCAPED && !byte      ? PARMRK_MARKED
                                                      : PARMRK_PLAIN;
    if (*state != PARMRK_PLAIN)
        return (PortInput){.news = PORT_QUIET};
    if (before == PARMRK_MARKED)
        return byte ? (PortInput){PORT_BYTE, byte, fault} : (PortInput){.news = PORT_BREAK};
    if (before == PARMRK_ESCAPED && byte != ESCAPE)
        return (PortInput){.news = PORT_LOST};
    return (PortInput){.news = PORT_BYTE, .value = byte};
}
