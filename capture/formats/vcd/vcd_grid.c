/* The samples behind a dump that states no rate. Only its opening is looked at, so that it is still
 * read once: fewer changes can only fit a coarser grid, which errs on the side of doubt. */
#include "capture/formats/vcd/vcd.h"
#include "capture/samples/tick.h"

#include <math.h>
#include <string.h>

/* Few samplers are slower than this, or take fewer samples a unit. */
#define SLOWEST_SAMPLE (125 * MICROSECOND)
enum { FEWEST_SAMPLES = 4, LONGEST_SPACE = 10, FEWEST_PULSES = 16 };

typedef struct {
    char first, value; /* 0 before the first */
    bool has_changed;
    Time changed_at;
} Wire;

typedef struct {
    unsigned channel;
    bool is_space; /* not the level that its wire began with */
    Time length;
} Pulse;

typedef struct {
    const Vcd *vcd;
    Span text;
    Wire *wires;
    Time now;
    Tick changes;
    GArray *pulses;
    Pulse shortest;
} Opening;

/* Empty at the end of the text, which may have cut the last word. */
static Span next_word(Span *text)
{
    size_t start = 0;
    while (start < text->size && (uint8_t)text->data[start] <= ' ')
        start++;
    size_t end = start;
    while (end < text->size && (uint8_t)text->data[end] > ' ')
        end++;
    Span word = {text->data + start, end < text->size ? end - start : 0};
    *text = (Span){text->data + end, text->size - end};
    return word;
}

/* A dump may repeat values, and give the first ones between two samples. */
static void take_value(Opening *opening, char value, Span id)
{
    unsigned channel = vcd_find_id(opening->vcd, id);
    if (channel == VCD_NO_CHANNEL || (value != '0' && value != '1'))
        return;
    Wire *wire = &opening->wires[channel];
    if (wire->value && wire->value != value) {
        Pulse pulse = {channel, wire->value != wire->first, opening->now - wire->changed_at};
        if (wire->has_changed && pulse.length > 0) {
            g_array_append_val(opening->pulses, pulse);
            opening->shortest = pulse.length < opening->shortest.length ? pulse : opening->shortest;
        }
        tick_add(&opening->changes, opening->now);
        wire->has_changed = true;
        wire->changed_at = opening->now;
    }
    wire->first = wire->value ? wire->first : value;
    wire->value = value;
}

static void take_changes(Opening *opening)
{
    Error reported_when_read;
    for (Span word; (word = next_word(&opening->text)).size;) {
        if (word.data[0] == '#') {
            if (!vcd_parse_time(opening->vcd, word, &opening->now, &reported_when_read))
                return;
        } else if (word.size == 8 && !g_ascii_strncasecmp(word.data, "$comment", 8)) {
            while (word.size && (word.size != 4 || g_ascii_strncasecmp(word.data, "$end", 4)))
                word = next_word(&opening->text);
        } else if (word.size == 1 || strchr("bBrRsS", word.data[0])) {
            take_value(opening, word.data[word.size - 1], next_word(&opening->text));
        } else {
            take_value(opening, word.data[0], (Span){word.data + 1, word.size - 1});
        }
    }
}

/* Whether the spaces are a perfect line's: whole units on every wire; and on the fastest, of more
 * than one length and nearly all short enough for a character. */
static bool has_perfect_spaces(const Opening *opening, double step)
{
    double unit = rint((double)opening->shortest.length / step), first = 0;
    size_t all = 0, spaces = 0;
    bool varied = false;
    for (guint i = 0; i < opening->pulses->len; i++) {
        const Pulse *pulse = &g_array_index(opening->pulses, Pulse, i);
        double units = rint((double)pulse->length / step) / unit;
        if (pulse->is_space && units <= LONGEST_SPACE && units != rint(units))
            return false;
        if (!pulse->is_space || pulse->channel != opening->shortest.channel)
            continue;
        all++;
        if (units > LONGEST_SPACE)
            continue;
        first = spaces++ ? first : units;
        varied |= units != first;
    }
    return varied && spaces + 1 >= all - all / 10;
}

static bool is_round_rate(Time step)
{
    static const double figures[] = {1,   1.2, 1.25, 1.5, 1.6, 2, 2.4, 2.5, 3,
                                     3.2, 4,   4.8,  5,   6,   8, 9.6, 10};
    double rate = (double)SECOND / (double)step, first = rate / pow(10, floor(log10(rate)));
    for (size_t i = 0; i < G_N_ELEMENTS(figures); i++)
        if (fabs(first / figures[i] - 1) < 0.01)
            return true;
    return false;
}

/* Whether some wire has two pulses of one level that differ by one step. */
static bool has_jitter(const Opening *opening, double step)
{
    g_autoptr(GHashTable) seen = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    for (guint i = 0; i < opening->pulses->len; i++) {
        const Pulse *pulse = &g_array_index(opening->pulses, Pulse, i);
        gint64 wire = 2 * (gint64)pulse->channel + pulse->is_space;
        gint64 key = (wire << 40) + llround((double)pulse->length / step);
        if (g_hash_table_contains(seen, &(gint64){key - 1}) ||
            g_hash_table_contains(seen, &(gint64){key + 1}))
            return true;
        g_hash_table_add(seen, g_memdup2(&key, sizeof key));
    }
    return false;
}

/* A computed waveform lies on a grid of its own, of a unit or a simple part of one. Samples would
 * have made some of its pulses a step longer than others. */
static bool is_computed(const Opening *opening, Time step)
{
    if (step <= SLOWEST_SAMPLE && opening->shortest.length > FEWEST_SAMPLES * step - step / 2)
        return false;
    /* Such as the 5.5 kHz of a line at 110 baud with 4 % of bias. */
    if (step > SLOWEST_SAMPLE && !is_round_rate(step) && opening->pulses->len >= FEWEST_PULSES &&
        !has_jitter(opening, (double)step))
        return true;
    return has_perfect_spaces(opening, (double)step);
}

void vcd_find_grid(Capture *capture, const Vcd *vcd)
{
    /* A pipe is not waited for. */
    size_t wanted = input_is_file(capture->input) ? INPUT_WINDOW : 1;
    g_autofree Wire *wires = g_new0(Wire, capture->info.channel_count);
    g_autoptr(GArray) pulses = g_array_new(FALSE, FALSE, sizeof(Pulse));
    Opening opening = {.vcd = vcd,
                       .text = input_peek(capture->input, wanted),
                       .wires = wires,
                       .pulses = pulses,
                       .shortest.length = TIME_NEVER};
    take_changes(&opening);
    Time tick = (Time)vcd->tick_ps, step = tick_period(&opening.changes, tick);
    if (step > tick && !is_computed(&opening, step))
        tick_apply(&opening.changes, tick, capture);
    capture->info.grid = tick; /* the later changes may lie on no other */
}
