#include "harness/dialogues/sources.h"

#include "harness/packets.h"

#include <inttypes.h>

enum { CLIENT = 50001, SERVER = 4002, RAW_IP = 101, RTAC = 250, RTAC_COMPLETE = 6, RTAC_BREAK = 9 };
enum { FIFO_TRIGGER = 16, FIFO_IDLE_UNITS = 32 };

static const Event *event_at(const Truth *truth, guint index)
{
    return &g_array_index(truth->events, Event, index);
}

static const Framing *framing_of(const Truth *truth, int line)
{
    return &truth->fixture->suite->sources[line].framing;
}

static Time between(const Truth *truth, Time least, Time most)
{
    return llround(g_rand_double_range(truth->random, (double)least, (double)most));
}

static Time some_latency(const Truth *truth)
{
    return between(truth, 0, 3 * MILLISECOND);
}

/* The same for every write, and never so long that one comes before the capture. */
static Time write_latency(const Truth *truth)
{
    Time latency = some_latency(truth);
    for (guint i = 0; i < truth->events->len; i++) {
        const Event *event = event_at(truth, i);
        latency = event->flags & EVENT_INITIAL ? latency : MIN(latency, event->time);
    }
    return latency;
}

static double milliseconds(Time time)
{
    return (double)time / MILLISECOND;
}

/* Coarse samples */

static double coarse_rate(const Truth *truth)
{
    static const double steps[] = {1.2, 2, 2.4, 3, 5, 9.6};
    double rate = steps[g_rand_int_range(truth->random, 0, G_N_ELEMENTS(steps))] * 1e3;
    while (rate < 16 * framing_of(truth, 0)->baud)
        rate *= 10;
    return rate;
}

/* The first sample at or after `time`, in nanoseconds. */
static int64_t sampled(Time time, double rate)
{
    return llround(ceil(time_seconds(time) * rate) / rate * 1e9);
}

const char *model_coarse_vcd(const Truth *truth)
{
    const Fixture *fixture = truth->fixture;
    const CaptureInfo *info = capture_info(fixture->source);
    double rate = coarse_rate(truth);
    g_autoptr(GString) text = g_string_new("$timescale 1 ns $end\n");
    for (size_t i = 0; i < info->channel_count; i++)
        g_string_append_printf(text, "$var wire 1 %c %s $end\n", (char)('a' + i),
                               info->channels[i].name);
    g_string_append(text, "$enddefinitions $end\n");
    for (guint i = 0; i < fixture->signals->len; i++) {
        const Signal *signal = &g_array_index(fixture->signals, Signal, i);
        g_string_append_printf(text, "#%" PRId64 " %d%c\n", sampled(signal->time, rate),
                               signal->value, 'a' + signal->channel);
    }
    g_string_append_printf(text, "#%" PRId64 "\n", sampled(fixture->end, rate));
    write_file("coarse.vcd", text->str);
    return "coarse.vcd";
}

const char *model_coarse_csv(const Truth *truth)
{
    const Fixture *fixture = truth->fixture;
    const CaptureInfo *info = capture_info(fixture->source);
    const Signal *signals = (const Signal *)fixture->signals->data;
    double rate = coarse_rate(truth);
    char levels[2 * SOURCE_LIMIT + 1] = "";
    g_autoptr(GString) text = g_string_new("Time [ns]");
    for (size_t i = 0; i < info->channel_count; i++) {
        g_string_append_printf(text, ",%s", info->channels[i].name);
        levels[2 * i] = ',';
    }
    for (guint i = 0; i < fixture->signals->len; i++) {
        int64_t time = sampled(signals[i].time, rate);
        levels[2 * signals[i].channel + 1] = (char)('0' + signals[i].value);
        if (i + 1 == fixture->signals->len || sampled(signals[i + 1].time, rate) > time)
            g_string_append_printf(text, "\n%" PRId64 "%s", time, levels);
    }
    g_string_append_printf(text, "\n%" PRId64 "%s\n", sampled(fixture->end, rate), levels);
    write_file("coarse.csv", text->str);
    return "coarse.csv";
}

/* Bytes */

typedef struct {
    Time time;
    int line;
    GString *bytes;
    unsigned breaks; /* which of them a tap reports as BREAKs, as bits */
} Handover;

static void handover_clear(void *handover)
{
    g_string_free(((Handover *)handover)->bytes, TRUE);
}

static int handover_order(const void *a, const void *b)
{
    Time first = ((const Handover *)a)->time, second = ((const Handover *)b)->time;
    return (first > second) - (first < second);
}

static GArray *handovers_new(void)
{
    GArray *handovers = g_array_new(FALSE, FALSE, sizeof(Handover));
    g_array_set_clear_func(handovers, handover_clear);
    return handovers;
}

static Handover *add_handover(GArray *handovers, Time time, int line)
{
    g_array_append_vals(handovers, &(Handover){time, line, g_string_new(NULL), 0}, 1);
    return &g_array_index(handovers, Handover, handovers->len - 1);
}

static char byte_of(const Truth *truth, const Event *event)
{
    const Framing *framing = framing_of(truth, event->channel);
    unsigned spoilt = event->flags & FAULT_PARITY ? 1U << framing->bits : 0;
    return (char)(framing_word(framing, event->value) ^ spoilt);
}

/* A plain byte cannot show a missing stop, and a UART sends none too fast. */
static bool fits_plain_bytes(const Truth *truth)
{
    Time free_from = 0;
    for (guint i = 0; i < truth->events->len; i++) {
        const Event *event = event_at(truth, i);
        if (event->channel == SHARED_WIRE || event->flags & (FAULT_NO_STOP | EVENT_UNSURE) ||
            (!event->channel && event->time < free_from - 10 * MICROSECOND))
            return false;
        free_from = !event->channel && event->kind == EVENT_CHAR ? event->end : free_from;
    }
    return true;
}

/* Characters that went out back to back were written ahead, together or just after each other. */
static void write_ahead(const Truth *truth, Time latency, GArray *handovers)
{
    Handover *handover = NULL;
    Time free_from = -1;
    for (guint i = 0; i < truth->events->len; i++) {
        const Event *event = event_at(truth, i);
        if (event->channel || event->kind != EVENT_CHAR)
            continue;
        if (!handover || event->time > free_from + 10 * MICROSECOND)
            handover = add_handover(handovers, event->time - latency, 0);
        else if (!g_rand_int_range(truth->random, 0, 3))
            handover = add_handover(handovers,
                                    MIN(handover->time + MILLISECOND, event->time - latency), 0);
        g_string_append_c(handover->bytes, byte_of(truth, event));
        free_from = event->end;
    }
}

typedef enum { BREAK_DROPPED, BREAK_AS_NUL, BREAK_REPORTED } BreakShown;

/* A receiver has a character in the middle of its first stop unit. `trigger` 1 is no FIFO. */
static void receive(const Truth *truth, int line, size_t trigger, BreakShown shown,
                    GArray *handovers)
{
    const Framing *framing = framing_of(truth, line);
    double unit = framing_unit(framing);
    Handover *handover = NULL;
    Time last_stamp = 0;
    for (guint i = 0; i < truth->events->len; i++) {
        const Event *event = event_at(truth, i);
        bool is_break = event->kind == EVENT_BREAK;
        if (event->channel != line ||
            !(is_break ? shown != BREAK_DROPPED : event->kind == EVENT_CHAR))
            continue;
        Time come = event->time + llround((framing_word_bits(framing) + 1.5) * unit);
        if (!handover || handover->bytes->len == trigger || come > handover->time) {
            last_stamp = handover ? handover->time : 0;
            handover = add_handover(handovers, 0, line);
        }
        handover->breaks |= (unsigned)(is_break && shown == BREAK_REPORTED) << handover->bytes->len;
        g_string_append_c(handover->bytes, is_break ? '\0' : byte_of(truth, event));
        Time due = come + (handover->bytes->len < trigger ? llround(FIFO_IDLE_UNITS * unit) : 0) +
                   some_latency(truth);
        handover->time = MAX(due, last_stamp + MICROSECOND);
    }
}

static const char *write_tcp(const Truth *truth, GArray *handovers)
{
    static const int ports[] = {CLIENT, SERVER};
    uint32_t next[] = {1, 1};
    g_array_sort(handovers, handover_order);
    PacketWriter writer = packets_begin("server.pcap", RAW_IP, BYTES(""));
    put_tcp(&writer, 0, (TcpHeader){CLIENT, SERVER, 0, 0, SYN}, BYTES(""));
    put_tcp(&writer, 0, (TcpHeader){SERVER, CLIENT, 0, 1, SYN | ACK}, BYTES(""));
    Time end = truth->fixture->end;
    for (guint i = 0; i < handovers->len; i++) {
        const Handover *handover = &g_array_index(handovers, Handover, i);
        int from = handover->line;
        put_tcp(&writer, milliseconds(handover->time),
                (TcpHeader){ports[from], ports[!from], next[from], next[!from], ACK},
                (Span){handover->bytes->str, handover->bytes->len});
        next[from] += (uint32_t)handover->bytes->len;
        end = MAX(end, handover->time);
    }
    put_tcp(&writer, milliseconds(end), (TcpHeader){CLIENT, SERVER, next[0], next[1], ACK},
            BYTES(""));
    packets_end(&writer);
    return "server.pcap";
}

static GArray *serve(const Truth *truth, Time latency, size_t trigger)
{
    if (!fits_plain_bytes(truth))
        return NULL;
    GArray *handovers = handovers_new();
    write_ahead(truth, latency, handovers);
    receive(truth, 1, trigger, BREAK_DROPPED, handovers);
    return handovers;
}

const char *model_terminal_server(const Truth *truth)
{
    g_autoptr(GArray) handovers = serve(truth, write_latency(truth), 1);
    return handovers && handovers->len ? write_tcp(truth, handovers) : NULL;
}

/* One that never shows that it gathers is beyond what the defaults assume of a server. */
const char *model_gathering_server(const Truth *truth)
{
    g_autoptr(GArray) handovers = serve(truth, write_latency(truth), FIFO_TRIGGER);
    for (guint i = 0; handovers && i < handovers->len; i++)
        if (g_array_index(handovers, Handover, i).line &&
            g_array_index(handovers, Handover, i).bytes->len > 1)
            return write_tcp(truth, handovers);
    return NULL;
}

/* RFC 2217 */

static void add_command(GArray *handovers, Time time, int line, unsigned command, unsigned value)
{
    const char bytes[] = {'\xFF', '\xFA', 44, (char)command, (char)value, '\xFF', '\xF0'};
    GString *text =
        g_string_append_len(add_handover(handovers, time, line)->bytes, bytes, sizeof bytes);
    if (value == 0xFF)
        g_string_insert_c(text, 4, '\xFF');
}

static int circuit_place(const Truth *truth, const Event *event, const char *const *circuits)
{
    for (int i = 0; circuits[i] && event->kind == EVENT_LEAD; i++)
        if (!strcmp(truth->fixture->suite->sources[event->channel].circuit, circuits[i]))
            return i;
    return -1;
}

static void control(const Truth *truth, Time latency, GArray *handovers)
{
    enum { SET_CONTROL = 5, BREAK_ON = 5, BREAK_OFF = 6, DTR_ON = 8 };
    static const char *const circuits[] = {"dtr", "rts", NULL};
    for (guint i = 0; i < truth->events->len; i++) {
        const Event *event = event_at(truth, i);
        int place = circuit_place(truth, event, circuits);
        Time written = MAX(event->time - latency, 0);
        if (place >= 0)
            add_command(handovers, written, 0, SET_CONTROL,
                        DTR_ON + 3U * (unsigned)place + !event->value);
        if (event->kind == EVENT_BREAK && !event->channel) {
            add_command(handovers, written, 0, SET_CONTROL, BREAK_ON);
            add_command(handovers, written + event->end - event->time, 0, SET_CONTROL, BREAK_OFF);
        }
    }
}

/* The server latches each change, and reports at its next look. */
static void poll_leads(const Truth *truth, GArray *handovers)
{
    enum { MODEM_STATE = 107 };
    static const char *const circuits[] = {"cts", "dsr", "ring", "dcd", NULL};
    Time look = 0, phase = between(truth, MILLISECOND, SECOND);
    unsigned state = 0;
    bool due = true;
    for (guint i = 0; i < truth->events->len; i++) {
        const Event *event = event_at(truth, i);
        int place = circuit_place(truth, event, circuits);
        if (place < 0)
            continue;
        if (event->time > look) {
            if (due)
                add_command(handovers, look, 1, MODEM_STATE, state);
            state &= 0xF0;
            look = phase + (event->time - phase + SECOND) / SECOND * SECOND;
        }
        state = (state & ~(0x10U << place)) | (unsigned)event->value << (4 + place) |
                (event->flags & EVENT_INITIAL ? 0 : 1U << place);
        due = true;
    }
    add_command(handovers, look, 1, MODEM_STATE, state);
}

const char *model_polling_server(const Truth *truth)
{
    Time latency = write_latency(truth);
    g_autoptr(GArray) data = serve(truth, latency, 1);
    if (!data)
        return NULL;
    g_autoptr(GArray) handovers = handovers_new();
    g_string_append(add_handover(handovers, 0, 0)->bytes, "\xFF\xFB\x2C");
    g_string_append(add_handover(handovers, 0, 1)->bytes, "\xFF\xFD\x2C");
    control(truth, latency, handovers);
    poll_leads(truth, handovers);
    for (guint i = 0; i < data->len; i++) {
        const Handover *plain = &g_array_index(data, Handover, i);
        GString *bytes = add_handover(handovers, plain->time, plain->line)->bytes;
        for (size_t at = 0; at < plain->bytes->len; at++)
            for (int times = plain->bytes->str[at] == '\xFF' ? 2 : 1; times--;)
                g_string_append_c(bytes, plain->bytes->str[at]);
    }
    return write_tcp(truth, handovers);
}

/* Serial taps, which stamp a byte one character before it is handed over. */

static const char *write_tap(const Truth *truth, GArray *handovers, const char *traits)
{
    g_autofree char *legend = g_strdup_printf(
        "markspace-rtac 1 start_ps=0\nmarkspace 1 uncertainty_ps=20000000000 edges=no "
        "loose=no synthetic=no parity_bit=kept %s\ntx name=tx\nrx name=rx\n",
        traits);
    for (guint i = 0; i < handovers->len; i++) {
        Handover *handover = &g_array_index(handovers, Handover, i);
        handover->time =
            MAX(handover->time - llround(framing_interval(framing_of(truth, handover->line))), 0);
    }
    g_array_sort(handovers, handover_order);
    PacketWriter writer = packets_begin("tap.pcap", RTAC, BYTES(""));
    put_rtac(&writer, 0, 0, 0, (Span){legend, strlen(legend)});
    Time end = truth->fixture->end;
    for (guint i = 0; i < handovers->len; i++) {
        const Handover *handover = &g_array_index(handovers, Handover, i);
        for (size_t at = 0; at < handover->bytes->len; at++)
            if (handover->breaks >> at & 1)
                put_rtac(&writer, milliseconds(handover->time), RTAC_BREAK, 0,
                         handover->line ? BYTES("rx") : BYTES("tx"));
            else
                put_rtac(&writer, milliseconds(handover->time), 1U + (unsigned)handover->line, 0,
                         (Span){handover->bytes->str + at, 1});
        end = MAX(end, handover->time);
    }
    put_rtac(&writer, milliseconds(end), RTAC_COMPLETE, 0, BYTES(""));
    packets_end(&writer);
    return "tap.pcap";
}

const char *model_fifo_tap(const Truth *truth)
{
    g_autoptr(GArray) handovers = handovers_new();
    for (int line = 0; line < 2; line++)
        receive(truth, line, FIFO_TRIGGER, BREAK_REPORTED, handovers);
    return fits_plain_bytes(truth) ? write_tap(truth, handovers, "breaks=yes") : NULL;
}

const char *model_deaf_tap(const Truth *truth)
{
    g_autoptr(GArray) handovers = handovers_new();
    BreakShown shown = g_rand_boolean(truth->random) ? BREAK_AS_NUL : BREAK_DROPPED;
    for (int line = 0; line < 2; line++)
        receive(truth, line, 1, shown, handovers);
    return fits_plain_bytes(truth)
               ? write_tap(truth, handovers, "breaks=no stamps=0:rb:0:0:0,1:rb:0:0:0,exact")
               : NULL;
}

/* Saleae */

const char *model_saleae_table(const Truth *truth)
{
    const Suite *suite = truth->fixture->suite;
    g_autoptr(GString) text = g_string_new("name,type,start_time,duration,data,error\n");
    unsigned heard = 0;
    for (guint i = 0; i < truth->events->len; i++) {
        const Event *event = event_at(truth, i);
        if (event->channel == SHARED_WIRE || event->flags & EVENT_UNSURE)
            return NULL;
        if (event->kind != EVENT_CHAR && event->kind != EVENT_BREAK)
            continue;
        bool is_break = event->kind == EVENT_BREAK;
        bool inside = is_break && g_rand_boolean(truth->random);
        g_string_append_printf(text, "%s,data,%.6f,,0x%02X,%s\n",
                               suite->sources[event->channel].name, time_seconds(event->time),
                               is_break ? inside : (uint8_t)byte_of(truth, event),
                               is_break || event->flags & FAULT_NO_STOP ? "framing" : "");
        heard |= 1U << event->channel;
    }
    write_file("table.csv", text->str);
    return heard == 3 ? "table.csv" : NULL;
}
