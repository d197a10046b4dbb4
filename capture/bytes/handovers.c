#include "capture/bytes/handovers.h"

void handovers_end(Handovers *handovers)
{
    Time gap = handovers->last - handovers->before;
    if (handovers->size == 1 && handovers->size_before == 1 &&
        (!handovers->closest || gap < handovers->closest))
        handovers->closest = gap;
    handovers->batches |= handovers->size > 1;
    handovers->before = handovers->last;
    handovers->size_before = handovers->size;
    handovers->size = 0;
}

void handovers_add(Handovers *handovers, Time stamp, size_t bytes)
{
    if (handovers->size && stamp - handovers->last > HANDOVER_SPREAD)
        handovers_end(handovers);
    handovers->last = stamp;
    handovers->size += bytes;
}
