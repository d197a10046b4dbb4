#include "harness/transmitter.h"

#include "capture/replay.h"

#include <inttypes.h>
#include <math.h>

enum { IDLE_UNITS = 30 };

Transmitter transmitter(double baud, int bits, char parity, double stop)
{
    return (Transmitter){.framing = {baud, bits, parity, stop, false},
                         .now = IDLE_UNITS / baud,
                         .edges = g_array_new(FALSE, FALSE, sizeof(double))};
}

void transmitter_clear(Transmitter *line)
{
    g_clear_pointer(&line->edges, g_array_unref);
}

static double own_unit(const Transmitter *line)
{
    return 1 / (line->framing.baud * (1 + line->speed));
}

static void add_edge(Transmitter *line, double time)
{
    guint place = line->edges->len;
    while (place && g_array_index(line->edges, double, place - 1) > time)
        place--;
    g_array_insert_val(line->edges, place, time);
}

/* From the start unit to the first of the stop interval; returns the index of that one. */
static int lay_out(const Framing *framing, unsigned value, int *levels)
{
    int count = 0, marks = 0;
    levels[count++] = 0;
    for (int bit = 0; bit < framing->bits; bit++) {
        levels[count] = (int)(value >> bit & 1);
        marks += levels[count++];
    }
    if (framing->parity == 'E' || framing->parity == 'O')
        levels[count++] = (marks + (framing->parity == 'O')) % 2;
    else if (framing->parity != 'N')
        levels[count++] = framing->parity == 'M';
    levels[count] = 1;
    return count;
}

Sent transmit(Transmitter *line, unsigned value)
{
    int levels[WORD_BITS_LIMIT + 2];
    int stop = lay_out(&line->framing, value, levels);
    Sent sent = {value, line->now, INFINITY, -INFINITY};
    add_edge(line, line->now);
    for (int n = 1; n <= stop; n++) {
        if (levels[n] == levels[n - 1])
            continue;
        double place = n + (levels[n] ? -line->bias : line->end);
        if (line->jitter > 0)
            place += g_rand_double_range(line->random, -line->jitter, line->jitter);
        add_edge(line, line->now + place * own_unit(line));
        sent.earliest = fmin(sent.earliest, place / (1 + line->speed) - n);
        sent.latest = fmax(sent.latest, place / (1 + line->speed) - n);
    }
    transmit_idle(line, stop + line->framing.stop);
    return sent;
}

void transmit_text(Transmitter *line, const char *text)
{
    for (; *text; text++)
        transmit(line, (unsigned char)*text);
}

void transmit_idle(Transmitter *line, double units)
{
    line->now += units * own_unit(line);
}

void transmit_space(Transmitter *line, double units)
{
    transmit_pulse(line, line->now, 0, units);
    transmit_idle(line, units);
}

void transmit_pulse(Transmitter *line, double origin, double from, double units)
{
    add_edge(line, origin + from * own_unit(line));
    add_edge(line, origin + (from + units) * own_unit(line));
}

/* An edge shows at the first sample that is not before it. */
static Time sampled(double time, double rate)
{
    return llround(ceil(time * rate - 1e-4) / rate * 1e12);
}

static GArray *sample_lines(const Transmitter *lines, size_t count, Analyzer *analyzer)
{
    bool to_the_end = analyzer->to == 0;
    analyzer->rate = analyzer->rate > 0 ? analyzer->rate : 1e9;
    for (size_t i = 0; i < count && to_the_end; i++)
        analyzer->to = fmax(analyzer->to, lines[i].now + IDLE_UNITS / lines[i].framing.baud);
    GArray *signals = g_array_new(FALSE, FALSE, sizeof(Signal));
    for (size_t i = 0; i < count; i++) {
        const double *edges = (const double *)lines[i].edges->data;
        Signal signal = {.time = sampled(analyzer->from, analyzer->rate),
                         .channel = (uint16_t)i,
                         .value = !lines[i].framing.inverted,
                         .kind = SIGNAL_LEVEL};
        for (guint e = 0; e < lines[i].edges->len && edges[e] < analyzer->to; e++) {
            Time time = sampled(edges[e], analyzer->rate);
            if (time > signal.time)
                g_array_append_val(signals, signal);
            signal.time = MAX(signal.time, time);
            signal.value ^= 1;
        }
        g_array_append_val(signals, signal);
    }
    g_array_sort(signals, signal_order);
    return signals;
}

static void keep_event(void *events, const Event *event)
{
    g_array_append_vals(events, event, 1);
}

Received receive(const Transmitter *lines, size_t count, Analyzer analyzer)
{
    g_autoptr(GArray) signals = sample_lines(lines, count, &analyzer);
    char names[TRANSMITTER_LIMIT][2] = {"a", "b", "c", "d"};
    Channel channels[TRANSMITTER_LIMIT] = {0};
    ChannelPlan plans[TRANSMITTER_LIMIT] = {0};
    for (size_t i = 0; i < count; i++) {
        channels[i].name = names[i];
        plans[i] = (ChannelPlan){.channel = (int)i, .framing = lines[i].framing};
    }
    CaptureInfo info = {.channels = channels,
                        .channel_count = count,
                        .start = sampled(analyzer.from, analyzer.rate),
                        .uncertainty = llround(1e12 / analyzer.rate),
                        .edges = true};
    g_autoptr(Capture) capture = capture_replay(
        "line", &info, signals, sampled(analyzer.to, analyzer.rate), analyzer.batch_size);
    for (size_t i = 0; i < count; i++)
        capture_select(capture, (int)i, true);

    GArray *events = g_array_new(FALSE, FALSE, sizeof(Event));
    g_autoptr(Decoder) decoder = decoder_new(&info, plans, count, keep_event, events);
    for (ReadStatus status = READ_MORE; status == READ_MORE;) {
        const Batch *batch;
        Error error;
        status = capture_read(capture, &batch, &error);
        decoder_feed(decoder, batch);
    }
    decoder_finish(decoder);
    Received received = {.count = events->len};
    for (size_t i = 0; i < count; i++)
        received.quality[i] = *decoder_quality(decoder, i);
    /* Spare ones, so that a test which gets too few fails and does not crash. */
    g_array_append_vals(events, (Event[8]){0}, 8);
    received.events = (Event *)g_array_free(events, FALSE);
    return received;
}

void received_clear(Received *received)
{
    g_clear_pointer(&received->events, g_free);
}

void expect_received(const Received *received, const char *wanted, const char *file, unsigned line)
{
    static const unsigned flags[] = {FAULT_PARITY, FAULT_NO_STOP, FAULT_SHORT_STOP,
                                     EVENT_CUT,    EVENT_UNSURE,  EVENT_OPEN};
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < received->count; i++) {
        const Event *event = &received->events[i];
        g_string_append(text, i ? " " : "");
        if (event->kind == EVENT_CHAR)
            g_string_append_printf(text, "%02X", event->value);
        else
            g_string_append(text, event->kind == EVENT_BREAK ? "break" : "glitch");
        for (size_t f = 0; f < G_N_ELEMENTS(flags); f++)
            if (event->flags & flags[f])
                g_string_append_c(text, "pnscuo"[f]);
    }
    harness_expect(!strcmp(text->str, wanted), file, line, "received %s, not %s", text->str,
                   wanted);
}

void write_transmitted(const char *path, const Transmitter *lines, const char *const *names,
                       size_t count)
{
    Analyzer analyzer = {0};
    g_autoptr(GArray) signals = sample_lines(lines, count, &analyzer);
    g_autoptr(GString) text = g_string_new("$timescale 1ns $end\n");
    for (size_t i = 0; i < count; i++)
        g_string_append_printf(text, "$var wire 1 %c %s $end\n", (int)('a' + i), names[i]);
    g_string_append(text, "$enddefinitions $end\n");
    for (guint i = 0; i < signals->len; i++) {
        const Signal *signal = &g_array_index(signals, Signal, i);
        g_string_append_printf(text, "#%" PRId64 " %d%c\n", signal->time / NANOSECOND,
                               signal->value, 'a' + signal->channel);
    }
    g_string_append_printf(text, "#%.0f\n", analyzer.to * 1e9);
    write_file(path, text->str);
}
