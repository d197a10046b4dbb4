/* A line with no delay and a clock that jumps, with the suite's own device at its far end. The log
 * holds edges, so rules on distortion and framing are judged too. */
#include "conformance/drive/wire.h"

#include <math.h>

/* What one end will hear, and when. */
enum { SAMPLES_A_UNIT = 200 }; /* at least */

typedef struct {
    Time due;
    bool to_peer, is_break_end;
    Event event;
} Delivery;

typedef struct {
    Wire wire;
    Player *peer;
    GArray *deliveries; /* in the order that they are due */
    GRand *random;
} Simulation;

static void schedule(Simulation *simulation, Delivery delivery)
{
    guint place = simulation->deliveries->len;
    while (place && g_array_index(simulation->deliveries, Delivery, place - 1).due > delivery.due)
        place--;
    g_array_insert_val(simulation->deliveries, place, delivery);
}

static void transmit(Simulation *simulation, const Emission *emission, bool to_peer)
{
    Wire *wire = &simulation->wire;
    const Framing *framing = &wire->suite->sources[emission->source].framing;
    Time edges[ENCODED_EDGES];
    int count = emission->kind == NOTE_LEAD
                    ? 0
                    : emission_edges(emission, framing, simulation->random, edges);
    for (int i = 0; i < count; i++)
        wire_log(wire, SIGNAL_LEVEL, edges[i], emission->source, i & 1, 0);
    if (emission->kind == NOTE_LEAD)
        wire_log(wire, SIGNAL_LEVEL, emission->start, emission->source, !emission->value, 0);
    Event event = emission_heard(emission, framing);
    if (!to_peer && emission->kind != NOTE_LEAD)
        wire_note_peer(wire, event.time, event.end);
    Time end = event.end;
    if (event.kind == EVENT_BREAK) {
        int hearer = to_peer ? !wire->role : wire->role;
        event.end = MIN(end, event.time + wire->suite->playbook->devices[hearer].break_after);
    }
    schedule(simulation, (Delivery){event.end, to_peer, false, event});
    if (event.kind == EVENT_BREAK)
        schedule(simulation, (Delivery){end, to_peer, true, event});
}

static bool simulated_send(Wire *wire, const Emission *emission, Error *error)
{
    (void)error;
    transmit((Simulation *)wire, emission, true);
    return true;
}

static bool simulated_listen(Wire *wire, Player *player, Time until, Error *error)
{
    (void)error;
    Simulation *simulation = (Simulation *)wire;
    for (;;) {
        for (Emission emission; player_next(simulation->peer, wire->now, &emission);)
            transmit(simulation, &emission, false);
        GArray *deliveries = simulation->deliveries;
        Time due = deliveries->len ? g_array_index(deliveries, Delivery, 0).due : TIME_NEVER;
        wire->now = MAX(wire->now, MIN(MIN(due, until), player_wake(simulation->peer)));
        if (due > wire->now && wire->now >= until)
            return true;
        if (due > wire->now)
            continue;
        Delivery delivery = g_array_index(deliveries, Delivery, 0);
        g_array_remove_index(deliveries, 0);
        Player *hearer = delivery.to_peer ? simulation->peer : player;
        if (delivery.is_break_end)
            player_hear_break_end(hearer, delivery.event.channel, delivery.due);
        else
            player_hear(hearer, &delivery.event);
        if (!delivery.to_peer)
            return true;
    }
}

static void simulated_close(Wire *wire)
{
    Simulation *simulation = (Simulation *)wire;
    player_free(simulation->peer);
    g_array_unref(simulation->deliveries);
    g_rand_free(simulation->random);
}

Wire *wire_simulated(const Suite *suite, int role, const Suite *peer_suite)
{
    static const WireKind kind = {simulated_send, simulated_listen, simulated_close};
    Simulation *simulation = g_new0(Simulation, 1);
    Wire *wire = &simulation->wire;
    Time tick = MICROSECOND;
    while (tick > NANOSECOND &&
           (double)tick * SAMPLES_A_UNIT > framing_unit(&suite->sources[0].framing))
        tick /= 10;
    *wire =
        (Wire){.kind = &kind,
               .suite = suite,
               .role = role,
               .view = {.edges = true, .breaks = true, .wired = (1U << suite->source_count) - 1},
               .info = {.format = "simulation",
                        .samplerate = (double)SECOND / (double)tick,
                        .uncertainty = tick,
                        .edges = true,
                        .breaks = true,
                        .synthetic = true}};
    wire_init(wire, CHANNEL_LEVELS, true);
    simulation->deliveries = g_array_new(FALSE, FALSE, sizeof(Delivery));
    simulation->random = g_rand_new_with_seed(1);
    simulation->peer = player_new(peer_suite, !role, &wire->view);
    player_emulate(simulation->peer, llround(LEAD_IN * suite->interval));
    for (int lead = suite->line_count; lead < suite->source_count; lead++) {
        int driver = suite->sources[lead].driver;
        bool on =
            (driver == role ? suite : peer_suite)->playbook->devices[driver].leads_on >> lead & 1;
        Event level = {
            .kind = EVENT_LEAD, .channel = (uint16_t)lead, .value = on, .flags = EVENT_INITIAL};
        if (driver != role)
            wire_log(wire, SIGNAL_LEVEL, 0, lead, !on, 0);
        schedule(simulation, (Delivery){.to_peer = driver == role, .event = level});
    }
    return wire;
}
