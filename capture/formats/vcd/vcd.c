/* Value change dumps. One-bit signals become channels; x is missing data, and z holds the level. */
#include "capture/formats/vcd/vcd.h"

#include <string.h>

/* How many channels may be read from one identifier at once, and the longest usual word. */
enum { ALIAS_ROOM = 64, WORD_ROOM = 32 };

static Claim vcd_probe(const Capture *capture, Span head)
{
    (void)capture;
    static const char *const keywords[] = {"$timescale", "$var",     "$scope",
                                           "$date",      "$version", "$comment"};
    g_autofree char *lower = g_ascii_strdown(head.data, (gssize)MIN(head.size, 4096));
    for (size_t i = 0; i < G_N_ELEMENTS(keywords); i++) {
        const char *found = strstr(lower, keywords[i]);
        if (found && (found == lower || g_ascii_isspace(found[-1])))
            return CLAIM_SURE;
    }
    return CLAIM_NONE;
}

/* Sets the clock from a timestamp; on failure `error` says why. */
static bool set_time(Vcd *vcd, Span word, Error *error)
{
    Time time;
    if (!vcd_parse_time(vcd, word, &time, error))
        return false;
    if (time < vcd->now)
        return FAIL(error, "time runs backwards, to %.*s; export the file again",
                    (int)MIN(word.size, 40), word.data);
    vcd->now = time;
    return true;
}

static inline void change(Capture *capture, Vcd *vcd, unsigned channel, int level, Batch *batch)
{
    while (channel != VCD_NO_CHANNEL) {
        VcdWire *wire = &g_array_index(vcd->wires, VcdWire, channel);
        if (wire->level != level && capture->info.channels[channel].selected && batch_room(batch))
            batch_add(batch, level < 0 ? SIGNAL_LOST : SIGNAL_LEVEL, vcd->now, channel, level > 0);
        wire->level = (signed char)level;
        channel = wire->next;
    }
}

static void change_to(Capture *capture, Vcd *vcd, char value, Span id, Batch *batch)
{
    value = g_ascii_tolower(value);
    int level = value == '1' || value == 'h' ? 1 : value == '0' || value == 'l' ? 0 : -1;
    if (value != 'z')
        change(capture, vcd, vcd_find_id(vcd, id), level, batch);
}

/* Takes any word. `*more` turns false at the end of the input. */
static bool take_word(Capture *capture, Vcd *vcd, Batch *batch, bool *more, Error *error)
{
    Span word = vcd_word(capture, vcd);
    *more = word.size > 0;
    if (!*more)
        return true;
    char first = g_ascii_tolower(word.data[0]), last = word.data[word.size - 1];
    if (first == '#')
        return set_time(vcd, word, error);
    if (first == '$') {
        if (word.size == 8 && !g_ascii_strncasecmp(word.data, "$comment", 8))
            g_free(vcd_section(capture, vcd));
        return true;
    }
    if (strchr("01xzuwhl-", first) && word.size > 1) {
        change_to(capture, vcd, first, (Span){word.data + 1, word.size - 1}, batch);
        return true;
    }
    if (!strchr("01xzbrs", first))
        return FAIL(error, "'%.*s' is not a value change; export the file again",
                    (int)MIN(word.size, 40), word.data);
    Span id = vcd_word(capture, vcd);
    if (!id.size)
        return FAIL(error, "the file is cut short inside a value change; export it again");
    if (first != 'r' && first != 's')
        change_to(capture, vcd, last, id, batch);
    return true;
}

/* The number that eight characters start with, and how many digits it has. */
static inline uint64_t eight_digits(const uint8_t *text, int *count)
{
    uint64_t word;
    memcpy(&word, text, sizeof word);
    word = GUINT64_FROM_LE(word) ^ 0x3030303030303030;
    uint64_t others = (word | (word + 0x0606060606060606)) & 0xF0F0F0F0F0F0F0F0;
    *count = others ? __builtin_ctzll(others) / 8 : 8;
    word = *count ? word << (64 - 8 * *count) : 0;
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    return (word * 10000 + (word >> 32)) & 0xFFFFFFFF;
}

/* Returns the end of a timestamp of up to 16 digits that is in order, or NULL. */
static inline const uint8_t *take_usual_time(Vcd *vcd, const uint8_t *digits)
{
    static const uint32_t scale[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    int count, more = 0;
    uint64_t ticks = eight_digits(digits, &count);
    if (count == 8) {
        uint64_t rest = eight_digits(digits + 8, &more);
        ticks = ticks * scale[more] + rest;
    }
    const uint8_t *end = digits + count + more;
    if (!count || *end > ' ' || ticks > vcd->last_tick)
        return NULL;
    Time time = (Time)(vcd->ticks_per_ps > 1 ? ticks / vcd->ticks_per_ps : ticks * vcd->tick_ps);
    if (time < vcd->now)
        return NULL;
    vcd->now = time;
    return end;
}

/* Nearly all of a dump is timestamps and one-bit changes with short identifiers. This takes those
 * straight from the window, and stops at anything else. */
static void take_usual_words(Capture *capture, Vcd *vcd, Batch *batch)
{
    Span window = input_peek(capture->input, 1);
    const uint8_t *start = (const uint8_t *)window.data, *at = start;
    const uint8_t *end = start + (window.size > WORD_ROOM ? window.size - WORD_ROOM : 0);
    while (at < end && batch_room(batch) > ALIAS_ROOM) {
        const uint8_t *next = at + 1;
        if (*at == '#') {
            next = take_usual_time(vcd, at + 1);
        } else if ((*at | 1) == '1' && (int8_t)at[1] > ' ' && (int8_t)at[2] >= 0) {
            bool pair = at[2] > ' ';
            if (at[2 + pair] > ' ')
                break;
            change(capture, vcd, vcd->short_ids[at[1] | (pair ? at[2] << 7 : 0)], *at & 1, batch);
            next = at + 2 + pair;
        } else if (*at > ' ') {
            break;
        } else {
            vcd->line += *at == '\n' || (*at == '\r' && at[1] != '\n');
        }
        if (!next)
            break;
        vcd->line += *next == '\n';
        at = next + (*next == '\n');
    }
    input_skip(capture->input, (size_t)(at - start));
}

/* A simulator gives a clock a name in each module, and every change would visit them all. */
static void unlink_unselected(const Capture *capture, Vcd *vcd)
{
    const Channel *channels = capture->info.channels;
    VcdWire *wires = (VcdWire *)vcd->wires->data;
    for (guint i = 0; i < vcd->wires->len; i++)
        while (wires[i].next != VCD_NO_CHANNEL && !channels[wires[i].next].selected)
            wires[i].next = wires[wires[i].next].next;
}

static ReadStatus vcd_read(Capture *capture, Batch *batch, Error *error)
{
    Vcd *vcd = capture->state;
    if (!vcd->begun)
        unlink_unselected(capture, vcd);
    vcd->begun = true;
    bool more = true, sound = true;
    /* Bounded, so that the caller hears from us while only unselected signals move. */
    for (int round = 0; round < BATCH_CAPACITY && more && sound && batch_room(batch) > ALIAS_ROOM;
         round++) {
        take_usual_words(capture, vcd, batch);
        sound = take_word(capture, vcd, batch, &more, error);
    }
    batch->horizon = vcd->now;
    if (sound)
        return more ? READ_MORE : READ_END;
    error_prefix(error, "%s:%zu: ", capture->name, vcd->line);
    return READ_DAMAGED;
}

/* The capture starts at the first timestamp, if that comes before any value. */
static void find_start(Capture *capture, Vcd *vcd)
{
    Span text = input_peek(capture->input, 256);
    Span word = {text.data + strspn(text.data, " \t\r\n"), 0};
    word.size = strcspn(word.data, " \t\r\n");
    Error reported_when_read;
    if (word.data[0] == '#' && set_time(vcd, word, &reported_when_read))
        capture->info.start = vcd->now;
}

static bool vcd_open(Capture *capture, Error *error)
{
    Vcd *vcd = capture->state = g_new0(Vcd, 1);
    memset(vcd->short_ids, 0xFF, sizeof vcd->short_ids);
    vcd->long_ids = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    vcd->wires = g_array_new(FALSE, FALSE, sizeof(VcdWire));
    vcd->line = 1;
    if (!vcd_read_header(capture, vcd, error))
        return false;
    find_start(capture, vcd);
    if (!vcd->vouched)
        vcd_find_grid(capture, vcd);
    return true;
}

static void vcd_close(Capture *capture)
{
    Vcd *vcd = capture->state;
    g_hash_table_unref(vcd->long_ids);
    g_array_unref(vcd->wires);
    g_free(vcd);
}

const CaptureFormat vcd_format = {.name = "vcd",
                                  .text = true,
                                  .probe = vcd_probe,
                                  .open = vcd_open,
                                  .read = vcd_read,
                                  .close = vcd_close};
