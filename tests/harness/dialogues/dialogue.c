#include "harness/dialogues/dialogue.h"

#include "capture/replay.h"

static Emission emission_of(const Event *event)
{
    return (Emission){.kind = event->kind == EVENT_CHAR   ? NOTE_CHAR
                              : event->kind == EVENT_LEAD ? NOTE_LEAD
                                                          : NOTE_SPACE,
                      .source = event->channel,
                      .value = event->value,
                      .start = event->time,
                      .length = event->end - event->time};
}

typedef struct {
    Dialogue *dialogue;
    const Tap *tap;
} Collector;

static void collect(void *context, const Event *event)
{
    Collector *collector = context;
    Emission sent = emission_of(event);
    sent.source = collector->tap->setup.source_of_plan[event->channel];
    if (event->flags & EVENT_INITIAL)
        collector->dialogue->leads_on |= (uint32_t)event->value << sent.source;
    else if (event->kind != EVENT_GLITCH && !(event->flags & EVENT_CUT) &&
             sent.source != SHARED_WIRE)
        g_array_append_val(collector->dialogue->sent, sent);
}

Dialogue dialogue_of_fixture(const Fixture *fixture, const Suite *idle)
{
    Dialogue dialogue = {idle, fixture->profile, g_array_new(FALSE, FALSE, sizeof(Emission)), 0, 0};
    g_autoptr(Capture) capture = capture_replay(fixture->name, capture_info(fixture->source),
                                                fixture->signals, fixture->end, 0);
    g_auto(Tap) tap = {0};
    Error error;
    if (tap_connect(&tap, idle, capture, fixture->profile, &error))
        result_free(check_capture(
            idle, capture, &tap,
            &(Onlookers){.event = collect, .context = &(Collector){&dialogue, &tap}}, &error));
    dialogue.wired = tap.view.wired;
    return dialogue;
}

Dialogue dialogue_copy(const Dialogue *dialogue)
{
    Dialogue copy = *dialogue;
    copy.sent = g_array_copy(dialogue->sent);
    return copy;
}

void dialogue_clear(Dialogue *dialogue)
{
    g_clear_pointer(&dialogue->sent, g_array_unref);
}

void dialogue_delay(Dialogue *dialogue, guint first, Time delay)
{
    for (guint i = first; i < dialogue->sent->len; i++)
        dialogue_at(dialogue, i)->start += delay;
}

Time dialogue_end(const Dialogue *dialogue)
{
    Time end = 0;
    for (guint i = 0; i < dialogue->sent->len; i++)
        end = MAX(end, dialogue_at(dialogue, i)->start + dialogue_at(dialogue, i)->length);
    return end + MILLISECOND;
}

static int by_time(const void *a, const void *b)
{
    Time first = ((const Signal *)a)->time, second = ((const Signal *)b)->time;
    return (first > second) - (first < second);
}

static void add_level(GArray *signals, Time time, int channel, unsigned level)
{
    g_array_append_vals(signals,
                        &(Signal){.time = time,
                                  .channel = (uint16_t)channel,
                                  .value = (uint16_t)level,
                                  .kind = SIGNAL_LEVEL},
                        1);
}

static GArray *render(const Dialogue *dialogue, CaptureInfo *info)
{
    const Suite *suite = dialogue->suite;
    GArray *signals = g_array_new(FALSE, FALSE, sizeof(Signal));
    int channel_of[SOURCE_LIMIT] = {0};
    for (int source = 0; source < suite->source_count; source++) {
        if (!(dialogue->wired >> source & 1))
            continue;
        int channel = channel_of[source] = (int)info->channel_count++;
        info->channels[channel] =
            (Channel){.name = (char *)suite->sources[source].name, .same_as = channel};
        add_level(signals, 0, channel, !(dialogue->leads_on >> source & 1));
    }
    for (guint i = 0; i < dialogue->sent->len; i++) {
        const Emission *sent = dialogue_at(dialogue, i);
        Time edges[ENCODED_EDGES] = {sent->start};
        int count = sent->kind == NOTE_LEAD
                        ? 1
                        : emission_edges(sent, &suite->sources[sent->source].framing, NULL, edges);
        for (int edge = 0; edge < count; edge++)
            add_level(signals, edges[edge], channel_of[sent->source],
                      sent->kind == NOTE_LEAD ? !sent->value : edge & 1);
    }
    g_array_sort(signals, by_time);
    return signals;
}

Result *dialogue_check(const Dialogue *dialogue, const Suite *suite, Time from, Error *error)
{
    Channel channels[SOURCE_LIMIT];
    CaptureInfo info = {.format = "test",
                        .channels = channels,
                        .uncertainty = NANOSECOND,
                        .edges = true,
                        .breaks = true};
    Time end = dialogue_end(dialogue);
    g_autoptr(GArray) whole = render(dialogue, &info);
    g_autoptr(GArray) signals = cut_signals(&info, whole, from, end);
    char name[] = "dialogue";
    return fixture_check(&(Fixture){.name = name, .profile = (Profile *)dialogue->profile}, suite,
                         &info, signals, end, error);
}

char *dialogue_text(const Dialogue *dialogue, guint first, guint count)
{
    GString *text = g_string_new(NULL);
    Time last_end = first ? dialogue_at(dialogue, first)->start : 0;
    for (guint i = first; i < MIN(first + count, dialogue->sent->len); i++) {
        const Emission *sent = dialogue_at(dialogue, i);
        if (i == first || sent->source != sent[-1].source || sent->start < last_end)
            g_string_append_printf(text, "%s%s:", i > first ? " | " : "",
                                   dialogue->suite->sources[sent->source].name);
        if (llabs(sent->start - last_end) > 10 * MICROSECOND)
            g_string_append_printf(
                text, " %sms",
                format_number((double)(sent->start - last_end) / MILLISECOND, 2).text);
        if (sent->kind == NOTE_SPACE)
            g_string_append_printf(text, " BREAK(%.0fms)", (double)sent->length / MILLISECOND);
        else
            g_string_append_printf(text, " %s%s",
                                   sent->kind == NOTE_LEAD
                                       ? (sent->value ? "ON" : "OFF")
                                       : names_label(dialogue->suite->names, sent->value).text,
                                   sent->impairment.bad_parity ? "[bad-parity]" : "");
        last_end = MAX(last_end, sent->start + sent->length);
    }
    return g_string_free(text, FALSE);
}
