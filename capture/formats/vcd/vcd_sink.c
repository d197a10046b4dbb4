/* Writes value change dumps that sigrok and GTKWave read. Lost samples are written as x. */
#include "capture/provenance.h"
#include "capture/sink.h"
#include "support/text.h"

#include <math.h>

typedef struct {
    GString *text;
    Time tick, origin;
    int64_t written; /* the last timestamp */
} Writer;

/* The longest power of ten that hits every sample, or else is within a hundredth of one. */
static Time choose_tick(double samplerate)
{
    double period = (double)SECOND / samplerate;
    Time tick = SECOND;
    while (tick > 1 && fmod(period, (double)tick) != 0 && (double)tick * 100 > period)
        tick /= 10;
    return tick;
}

static void append_id(GString *text, size_t channel)
{
    do {
        g_string_append_c(text, (char)('!' + channel % 94));
        channel /= 94;
    } while (channel);
}

static void append_timescale(GString *text, Time tick)
{
    static const char *const units[] = {"ps", "ns", "us", "ms", "s"};
    int unit = 0;
    for (; tick >= 1000; tick /= 1000)
        unit++;
    g_string_append_printf(text, "$timescale %d %s $end\n", (int)tick, units[unit]);
}

static void flush(Sink *sink)
{
    GString *text = ((Writer *)sink->state)->text;
    fwrite(text->str, 1, text->len, sink->output.stream);
    g_string_truncate(text, 0);
}

static bool vcd_open(Sink *sink, Error *error)
{
    (void)error;
    Writer *writer = sink->state = g_new(Writer, 1);
    *writer = (Writer){.text = g_string_new(NULL),
                       .tick = choose_tick(sink->samplerate),
                       .origin = MIN(sink->info->start, 0),
                       .written = -1};
    g_autofree char *provenance = provenance_write(sink->info);
    g_string_append_printf(writer->text, "$comment %s $end\n", provenance);
    append_timescale(writer->text, writer->tick);
    g_string_append(writer->text, "$scope module capture $end\n");
    for (size_t i = 0; i < sink->info->channel_count; i++) {
        g_autofree char *name = text_printable(sink->info->channels[i].name);
        g_string_append(writer->text, "$var wire 1 ");
        append_id(writer->text, i);
        g_string_append_printf(writer->text, " %s $end\n",
                               *name ? g_strdelimit(name, " $", '_') : "_");
    }
    g_string_append(writer->text, "$upscope $end\n$enddefinitions $end\n");
    flush(sink);
    return true;
}

static void stamp(Writer *writer, Time time)
{
    int64_t ticks = (time - writer->origin + writer->tick / 2) / writer->tick;
    if (ticks <= writer->written)
        return;
    writer->written = ticks;
    text_append_fixed(g_string_append_c(writer->text, '#'), ticks, 0);
    g_string_append_c(writer->text, '\n');
}

static void append_value(Writer *writer, char value, size_t channel)
{
    append_id(g_string_append_c(writer->text, value), channel);
    g_string_append_c(writer->text, '\n');
}

static bool vcd_write(Sink *sink, const Batch *batch, Error *error)
{
    (void)error;
    Writer *writer = sink->state;
    for (const Signal *signal = batch->signals; signal < batch->signals + batch->count; signal++) {
        stamp(writer, signal->time);
        if (signal->kind == SIGNAL_LEVEL) {
            append_value(writer, signal->value ? '1' : '0', signal->channel);
            continue;
        }
        for (size_t i = 0; i < sink->info->channel_count; i++)
            if (signal->channel == i || signal->channel == EVERY_CHANNEL)
                append_value(writer, 'x', i);
    }
    flush(sink);
    return true;
}

static bool vcd_finish(Sink *sink, Time end, Error *error)
{
    (void)error;
    stamp(sink->state, end);
    flush(sink);
    return true;
}

static void vcd_close(Sink *sink)
{
    Writer *writer = sink->state;
    g_string_free(writer->text, TRUE);
    g_free(writer);
}

const SinkFormat vcd_sink = {.extension = ".vcd",
                             .resolution = choose_tick,
                             .open = vcd_open,
                             .write = vcd_write,
                             .finish = vcd_finish,
                             .close = vcd_close};
