#include "conformance/drive/emission.h"

#include "decoders/framing/framer.h"

int emission_edges(const Emission *emission, const Framing *framing, GRand *random,
                   Time edges[ENCODED_EDGES])
{
    if (emission->kind == NOTE_CHAR)
        return encode_character(framing, &emission->impairment, emission->value, emission->start,
                                random, edges);
    edges[0] = emission->start;
    edges[1] = emission->start + emission->length;
    return 2;
}

Event emission_heard(const Emission *emission, const Framing *framing)
{
    Event heard = {.time = emission->start,
                   .end = emission->start,
                   .kind = EVENT_LEAD,
                   .value = (uint16_t)emission->value};
    if (emission->kind != NOTE_LEAD) {
        Emission steady = *emission;
        steady.impairment.jitter = 0;
        steady.impairment.glitch = false;
        EventQueue queue = {0};
        Framer framer;
        Time edges[ENCODED_EDGES];
        framer_init(&framer, framing, 0, &queue);
        int count = emission_edges(&steady, framing, NULL, edges);
        for (int i = 0; i < count; i++)
            framer_edge(&framer, edges[i]);
        framer_finish(&framer, edges[count - 1] + 2 * framer.settled);
        heard = queue.events[0];
        event_queue_clear(&queue);
    }
    heard.channel = (uint16_t)emission->source;
    return heard;
}
