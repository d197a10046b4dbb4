#include "conformance/drive/wire.h"

void wire_init(Wire *wire, ChannelKind lines, bool logged)
{
    const Suite *suite = wire->suite;
    wire->log = logged ? g_array_new(FALSE, FALSE, sizeof(Signal)) : NULL;
    wire->info.channels = wire->channels;
    wire->info.driven = true;
    for (int source = 0; source < suite->source_count; source++) {
        const Source *own = &suite->sources[source];
        bool is_line = source < suite->line_count;
        int index = (int)wire->info.channel_count;
        wire->channel_of[source] = wire->view.wired >> source & 1 ? index : -1;
        if (wire->channel_of[source] < 0)
            continue;
        const char *alias = !is_line ? own->circuit : source == wire->role ? "tx" : "rx";
        wire->channels[wire->info.channel_count++] =
            (Channel){.name = (char *)own->name,
                      .alias = (char *)alias,
                      .kind = is_line ? lines : CHANNEL_LEAD,
                      .same_as = index,
                      .framing = own->framing};
        if (is_line ? lines == CHANNEL_LEVELS : own->driver == wire->role)
            wire_log(wire, SIGNAL_LEVEL, 0, source,
                     is_line || !(suite->playbook->devices[wire->role].leads_on >> source & 1), 0);
    }
}

void wire_log(Wire *wire, SignalKind kind, Time time, int source, unsigned value, unsigned flags)
{
    if (!wire->log)
        return;
    /* To the tick that a recording will have. */
    Time tick = wire->info.edges ? wire->info.uncertainty : MICROSECOND;
    Signal signal = {.time = (MAX(time, 0) + tick / 2) / tick * tick,
                     .channel = (uint16_t)wire->channel_of[source],
                     .value = (uint16_t)value,
                     .kind = kind,
                     .flags = (uint8_t)flags};
    guint place = wire->log->len;
    while (place && g_array_index(wire->log, Signal, place - 1).time > signal.time)
        place--;
    g_array_insert_val(wire->log, place, signal);
}

void wire_note_peer(Wire *wire, Time start, Time end)
{
    if (!wire->heard++ || (double)(start - wire->peer_free_at) > 3 * wire->suite->interval)
        wire->peer_since = start;
    wire->peer_free_at = end;
}

bool wire_turn(Wire *wire, Player *player, Time until, Error *error)
{
    PlayerState before = player_state(player);
    for (Emission emission; player_next(player, wire->now, &emission);)
        if (!wire->kind->send(wire, &emission, error))
            return false;
    return player_state(player) != before ||
           wire->kind->listen(wire, player, MIN(until, player_wake(player)), error);
}

void wire_free(Wire *wire)
{
    if (!wire)
        return;
    wire->kind->close(wire);
    if (wire->log)
        g_array_unref(wire->log);
    g_free(wire);
}
