/* What comes from ports: a terminal driver's PARMRK marks, and telnet with RFC 2217. */
#include "capture/live/ports/parmrk.h"
#include "capture/live/rfc2217/com_port.h"
#include "fuzzing.h"

#include <string.h>

static void hear(void *context, PortInput input)
{
    size_t *bytes = context;
    PROMISE(input.news != PORT_CLOSED && input.value <= 0xFF);
    *bytes += input.news == PORT_BYTE;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    ParmrkState marks = PARMRK_PLAIN;
    TelnetParser telnet = {0};
    ComPort side = {0};
    size_t unmarked = 0, carried = 0;
    for (size_t i = 0; i < size; i++) {
        hear(&unmarked, parmrk_take(&marks, data[i], BYTE_PARITY_ERROR));
        TelnetToken token = telnet_take(&telnet, data[i]);
        com_port_follow(&side, &token, hear, &carried);
    }
    com_port_settle(&side, hear, &carried);
    PROMISE(!side.faults);
    PROMISE(side.framing.bits <= 9 && side.framing.baud >= 0);
    /* Both escape with FF, so a stream without one is plain data. */
    bool plain = !memchr(data, 0xFF, size);
    PROMISE(!telnet_recognise(data, size, true) || !plain);
    PROMISE(!plain || (unmarked == size && (carried == size || memchr(data, '\r', size))));
    return 0;
}
