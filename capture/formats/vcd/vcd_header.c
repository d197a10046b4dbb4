/* The declarations of a value change dump. */
#include "capture/formats/vcd/vcd.h"
#include "capture/provenance.h"

#include <math.h>
#include <string.h>

enum { SECTION_LIMIT = 4096, PATH_LIMIT = 1024 };

typedef struct {
    Capture *capture;
    Vcd *vcd;
    GString *scope;
    GArray *scope_starts;
    char *provenance;
    double samplerate; /* of the samples that the dump was made from, if it says */
} Header;

static Span skip_space(Capture *capture, Vcd *vcd)
{
    Span text;
    while ((text = input_peek(capture->input, 2)).size && (uint8_t)text.data[0] <= ' ') {
        vcd->line += text.data[0] == '\n' || (text.data[0] == '\r' && text.data[1] != '\n');
        input_skip(capture->input, 1);
    }
    return text;
}

Span vcd_word(Capture *capture, Vcd *vcd)
{
    Span text = skip_space(capture, vcd);
    size_t length = 0;
    for (size_t seen = 0; text.size > seen; text = input_peek(capture->input, seen + 1)) {
        while ((uint8_t)text.data[length] > ' ')
            length++;
        if (length < text.size)
            break;
        seen = text.size;
    }
    input_skip(capture->input, length);
    return (Span){text.data, length};
}

char *vcd_section(Capture *capture, Vcd *vcd)
{
    GString *text = g_string_new(NULL);
    for (Span word; (word = vcd_word(capture, vcd)).size;) {
        if (word.size == 4 && !g_ascii_strncasecmp(word.data, "$end", 4))
            return g_string_free(text, FALSE);
        if (text->len + word.size < SECTION_LIMIT)
            g_string_append_len(g_string_append(text, text->len ? " " : ""), word.data,
                                (gssize)word.size);
    }
    return g_string_free(text, TRUE);
}

bool vcd_parse_time(const Vcd *vcd, Span word, Time *time, Error *error)
{
    uint64_t ticks = 0;
    bool overflow = false;
    for (size_t i = 1; i < word.size || i == 1; i++) {
        if (!g_ascii_isdigit(word.data[i]))
            return FAIL(error, "'%.*s' is not a timestamp", (int)MIN(word.size, 40), word.data);
        overflow |= __builtin_mul_overflow(ticks, 10, &ticks) ||
                    __builtin_add_overflow(ticks, (uint64_t)(word.data[i] - '0'), &ticks);
    }
    if (overflow || ticks > vcd->last_tick || ticks / vcd->ticks_per_ps > (uint64_t)TIME_LIMIT)
        return FAIL(error, "the time is past the limit of 100 days; check $timescale");
    *time = (Time)(ticks * vcd->tick_ps / vcd->ticks_per_ps);
    return true;
}

static int short_id(Span id)
{
    const uint8_t *c = (const uint8_t *)id.data;
    if (id.size == 0 || id.size > 2 || c[0] > 127 || c[id.size - 1] > 127)
        return -1;
    return id.size == 1 ? c[0] : c[0] | c[1] << 7;
}

unsigned vcd_find_id(const Vcd *vcd, Span id)
{
    int index = short_id(id);
    if (index >= 0)
        return vcd->short_ids[index];
    g_autofree char *key = g_strndup(id.data, id.size);
    unsigned found = GPOINTER_TO_UINT(g_hash_table_lookup(vcd->long_ids, key));
    return found ? found - 1 : VCD_NO_CHANNEL;
}

static void register_id(Vcd *vcd, const char *text, Channel *channel)
{
    Span id = {text, strlen(text)};
    unsigned index = vcd->wires->len, first = vcd_find_id(vcd, id);
    VcdWire wire = {.next = VCD_NO_CHANNEL, .level = -1};
    if (first != VCD_NO_CHANNEL) {
        VcdWire *head = &g_array_index(vcd->wires, VcdWire, first);
        wire.next = head->next;
        head->next = (uint16_t)index;
        channel->same_as = (int)first;
    } else if (short_id(id) >= 0) {
        vcd->short_ids[short_id(id)] = (uint16_t)index;
    } else {
        g_hash_table_insert(vcd->long_ids, g_strdup(text), GUINT_TO_POINTER(index + 1));
    }
    g_array_append_val(vcd->wires, wire);
}

static bool declare_variable(Header *header, char *text, Error *error)
{
    g_auto(GStrv) field = g_strsplit(text, " ", 4); /* type, size, identifier, name */
    if (g_strv_length(field) < 4)
        return FAIL(error, "$var needs a type, a size, an identifier and a name");
    static const char *const not_wires[] = {"real", "realtime", "string", "event", NULL};
    if (strcmp(field[1], "1") || g_strv_contains(not_wires, field[0]))
        return true;
    char *select = strstr(field[3], " [");
    if (select)
        memmove(select, select + 1, strlen(select));
    if (header->scope->len + strlen(field[3]) > PATH_LIMIT)
        return FAIL(error, "a signal's name is longer than the limit of %d bytes", PATH_LIMIT);
    Channel *channel = capture_add_channel(header->capture, field[3], CHANNEL_LEVELS, error);
    if (!channel)
        return false;
    channel->alias = g_strconcat(header->scope->str, field[3], NULL);
    register_id(header->vcd, field[2], channel);
    return true;
}

static bool enter_scope(Header *header, char *text, Error *error)
{
    const char *name = strchr(text, ' ');
    g_array_append_val(header->scope_starts, header->scope->len);
    g_string_append_printf(header->scope, "%s.", name ? name + 1 : text);
    return header->scope->len <= PATH_LIMIT ||
           FAIL(error, "scopes nest deeper than the limit of %d bytes of name", PATH_LIMIT);
}

static void leave_scope(Header *header)
{
    GArray *starts = header->scope_starts;
    if (starts->len) {
        g_string_truncate(header->scope, g_array_index(starts, gsize, starts->len - 1));
        g_array_set_size(starts, starts->len - 1);
    }
}

static bool set_timescale(Vcd *vcd, const char *text, Error *error)
{
    char *unit;
    uint64_t count = g_ascii_strtoull(text, &unit, 10);
    Time tick = 0;
    if (!g_ascii_strcasecmp(g_strchug(unit), "fs") && count && 1000 % count == 0) {
        vcd->tick_ps = 1;
        vcd->ticks_per_ps = 1000 / count;
        return true;
    }
    if (!parse_duration(text, &tick) || tick <= 0)
        return FAIL(error, "'%s' is not a timescale such as 1 us or 100 ps", text);
    vcd->tick_ps = (uint64_t)tick;
    vcd->ticks_per_ps = 1;
    return true;
}

/* sigrok writes "Acquisition with 2/8 channels at 24 MHz", and a timescale finer than that. */
static void read_comment(Header *header, const char *text)
{
    const char *rate = strstr(text, " channels at ");
    if (g_str_has_prefix(text, "Acquisition with") && rate &&
        !parse_rate(rate + strlen(" channels at "), &header->samplerate))
        header->samplerate = 0;
    if (!g_ascii_strncasecmp(text, "markspace ", 10) && !header->provenance)
        header->provenance = g_strdup(text);
}

static bool declare(Header *header, const char *keyword, char *text, Error *error)
{
    if (!strcmp(keyword, "$var"))
        return declare_variable(header, text, error);
    if (!strcmp(keyword, "$scope"))
        return enter_scope(header, text, error);
    if (!strcmp(keyword, "$timescale"))
        return set_timescale(header->vcd, text, error);
    if (!strcmp(keyword, "$upscope"))
        leave_scope(header);
    else if (!strcmp(keyword, "$comment"))
        read_comment(header, text);
    return true;
}

/* Whether the value changes come next, in a dump that leaves out $enddefinitions. */
static bool is_at_changes(Header *header)
{
    skip_space(header->capture, header->vcd);
    Span text = input_peek(header->capture->input, 16);
    return header->capture->info.channel_count &&
           ((text.data[0] == '#' && g_ascii_isdigit(text.data[1])) ||
            !g_ascii_strncasecmp(text.data, "$dump", strlen("$dump")));
}

static bool read_declarations(Header *header, Error *error)
{
    while (!is_at_changes(header)) {
        Span word = vcd_word(header->capture, header->vcd);
        if (!word.size)
            return FAIL(error, "the file ends before $enddefinitions; export it again");
        if (word.data[0] != '$')
            continue; /* a title, or sigrok's stray META line */
        g_autofree char *keyword = g_ascii_strdown(word.data, (gssize)word.size);
        g_autofree char *text = vcd_section(header->capture, header->vcd);
        if (text && !strcmp(keyword, "$enddefinitions"))
            return true;
        if (text && !declare(header, keyword, text, error))
            return false;
    }
    return true;
}

/* A name that stands in several scopes gives way to its full path. */
static void qualify_shared_names(CaptureInfo *info)
{
    g_autoptr(GHashTable) uses = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < info->channel_count; i++) {
        bool again = g_hash_table_contains(uses, info->channels[i].name);
        g_hash_table_insert(uses, g_strdup(info->channels[i].name), GINT_TO_POINTER(again));
    }
    for (size_t i = 0; i < info->channel_count; i++) {
        Channel *channel = &info->channels[i];
        if (g_hash_table_lookup(uses, channel->name)) {
            g_free(channel->name);
            channel->name = g_steal_pointer(&channel->alias);
        }
    }
}

/* Simulators that state no timescale usually count nanoseconds. */
static void assume_timescale(Capture *capture, Vcd *vcd)
{
    double rate = capture->options.samplerate;
    vcd->tick_ps =
        rate > 0 ? (uint64_t)llround(CLAMP((double)SECOND / rate, 1, (double)DAY)) : NANOSECOND;
    vcd->ticks_per_ps = 1;
    capture_note(capture, "%s: there is no $timescale, so a tick is taken as %s (--samplerate)",
                 capture->name, format_duration((double)vcd->tick_ps).text);
}

static bool conclude(Header *header, Error *error)
{
    Capture *capture = header->capture;
    Vcd *vcd = header->vcd;
    if (!vcd->tick_ps)
        assume_timescale(capture, vcd);
    if (!capture->info.channel_count)
        return FAIL(error, "no one-bit signal is declared; dump the line as a wire of its own");
    vcd->last_tick = vcd->ticks_per_ps > 1 ? UINT64_MAX : (uint64_t)TIME_LIMIT / vcd->tick_ps;
    double rate =
        capture->options.samplerate > 0 ? capture->options.samplerate : header->samplerate;
    if (rate > 0)
        capture_set_samplerate(capture, rate);
    capture->info.uncertainty = MAX(capture->info.uncertainty, (Time)vcd->tick_ps);
    capture->info.grid = (Time)vcd->tick_ps;
    bool converting = capture->options.converting;
    if (converting && header->samplerate > 0)
        capture->info.uncertainty =
            MAX(capture->info.uncertainty,
                llround(fmin((double)SECOND / header->samplerate, (double)DAY)));
    vcd->vouched = (converting ? header->samplerate : rate) > 0 || capture->options.uncertainty ||
                   (header->provenance && strstr(header->provenance, "uncertainty_ps="));
    qualify_shared_names(&capture->info);
    return !header->provenance || provenance_read(&capture->info, header->provenance, error);
}

bool vcd_read_header(Capture *capture, Vcd *vcd, Error *error)
{
    g_autoptr(GString) scope = g_string_new(NULL);
    g_autoptr(GArray) starts = g_array_new(FALSE, FALSE, sizeof(gsize));
    Header header = {.capture = capture, .vcd = vcd, .scope = scope, .scope_starts = starts};
    bool read = read_declarations(&header, error) && conclude(&header, error);
    g_free(header.provenance);
    if (!read)
        error_prefix(error, "%s:%zu: ", capture->name, vcd->line);
    return read;
}
