/* Copying a Tracker where the dialogue may go two ways, and joining two that have met again. */
#include "conformance/engine/state/timers.h"

Tracker *tracker_copy(const Tracker *tracker)
{
    Tracker *copy = g_memdup2(tracker, sizeof *tracker);
    copy->is_copy = true;
    copy->timers = g_memdup2(tracker->timers, (size_t)tracker->timer_count * sizeof(Timer));
    copy->running = g_memdup2(tracker->running, (size_t)tracker->timer_count * sizeof(uint16_t));
    if (tracker->world.event == &tracker->timer_event)
        copy->world.event = &copy->timer_event;
    for (int table = 0; table < tracker->suite->table_count; table++)
        copy->world.tables[table] = table_copy(&tracker->world.tables[table]);
    for (int page = 0; page < tracker->suite->page_count; page++)
        page_detach(&copy->world.pages[page]);
    for (int line = 0; line < tracker->suite->line_count; line++)
        message_ref(copy->world.last_message[line]);
    return copy;
}

static void join_history(World *world, const World *other, int source)
{
    for (unsigned back = 0; back < HISTORY; back++) {
        uint16_t *own = &world->history[source][(world->seen[source] - back) % HISTORY];
        if (*own != other->history[source][(other->seen[source] - back) % HISTORY])
            *own = SYMBOL_NONE;
    }
}

static void join_world(World *world, const World *other, const Suite *suite)
{
    /* These two are the capture's clock, and so are always known. */
    double end = MAX(world->slots[FACT_END], other->slots[FACT_END]);
    double last_end = MAX(world->slots[FACT_LAST_END], other->slots[FACT_LAST_END]);
    for (int slot = 0; slot < suite->slot_count; slot++)
        world->slots[slot] = value_join(world->slots[slot], other->slots[slot]);
    world->slots[FACT_END] = end;
    world->slots[FACT_LAST_END] = last_end;
    for (int source = 0; source < suite->source_count; source++)
        join_history(world, other, source);
    world->sent_no_message &= other->sent_no_message;
    for (int line = 0; line < suite->line_count; line++) {
        if (world->last_message[line] == other->last_message[line])
            continue;
        message_unref(g_steal_pointer(&world->last_message[line]));
        world->sent_no_message &= ~(1U << line);
    }
    for (int table = 0; table < suite->table_count; table++)
        table_join(&world->tables[table], &other->tables[table]);
    for (int page = 0; page < suite->page_count; page++)
        page_join(&world->pages[page], &other->pages[page]);
}

static void join_sequence(Sequence *sequence, const Sequence *other)
{
    bool same = sequence->sources == other->sources && !sequence->optional && !other->optional;
    for (int word = 0; word < SEQUENCE_WORDS; word++) {
        same &= sequence->next[word] == other->next[word];
        sequence->next[word] = (sequence->sources ? sequence->next[word] : 0) |
                               (other->sources ? other->next[word] : 0);
    }
    sequence->sources |= other->sources;
    sequence->optional = !same;
}

void tracker_join(Tracker *tracker, const Tracker *other)
{
    join_world(&tracker->world, &other->world, tracker->suite);
    for (int machine = 0; machine < tracker->suite->machine_count; machine++) {
        join_sequence(&tracker->sequences[machine], &other->sequences[machine]);
        tracker->entered[machine] = MAX(tracker->entered[machine], other->entered[machine]);
        tracker->entered_earliest[machine] =
            MIN(tracker->entered_earliest[machine], other->entered_earliest[machine]);
    }
    for (int i = 0; i < tracker->timer_count; i++)
        tracker->timers[i].fired = value_join(tracker->timers[i].fired, other->timers[i].fired);
    tracker->speaker = tracker->speaker == other->speaker ? tracker->speaker : -1;
    tracker->clock = MAX(tracker->clock, other->clock);
    tracker->forgotten_at = MAX(tracker->clock, tracker->world.slots[FACT_END]);
    timers_set(tracker);
}
