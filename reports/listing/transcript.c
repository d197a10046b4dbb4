/* The listings that people read: a row for each run of characters, and a summary of each channel.
 */
#include "decoders/trace/notation_writer.h"
#include "reports/listing/listing.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A pause this many characters long begins a new row. */
enum {
    ROW_PAUSE = 2,
    ROW_WIDTH = 64,
    ROW_CHARACTERS = 4096,
    MEANING_COLUMN = 28,
    LINE_FEED = 0x0A
};

typedef struct {
    Time time, end;
    Time pause; /* the longest that the row may go on after */
    uint16_t channel;
    unsigned count;
    bool closed, faulty, line_ended;
    unsigned shift; /* a five-bit shift that is not yet written, or 0 */
    NotationWriter writer;
} Row;

typedef struct {
    GQueue rows; /* in order of their starts; lines that overlap each have one open */
    Time last_end;
    int name_width;
} Transcript;

static void make_labels(Listing *listing)
{
    for (size_t i = 0; i < listing->count; i++)
        g_ptr_array_add(listing->labels, text_printable(listing_channel(listing, i)));
}

static void transcript_begin(Listing *listing)
{
    make_labels(listing);
    Transcript *transcript = listing->state = g_new0(Transcript, 1);
    transcript->last_end = TIME_NEVER;
    transcript->name_width = (int)strlen("from");
    for (int i = 0; listing->suite && i < listing->suite->source_count; i++)
        transcript->name_width =
            MAX(transcript->name_width, (int)strlen(listing->suite->sources[i].name));
    for (size_t i = 0; i < listing->count; i++)
        transcript->name_width =
            MAX(transcript->name_width, (int)g_utf8_strlen(listing->labels->pdata[i], -1));
    g_string_append_printf(listing->text, "%s%*s  %11s  %-*s  sent%s\n", listing->palette->faint,
                           listing->decimals + 6, "time (s)", "gap", transcript->name_width, "from",
                           listing->palette->reset);
}

static void pad(GString *text, size_t start, int width, bool in_front)
{
    for (glong length = g_utf8_strlen(text->str + start, -1); length < width; length++)
        g_string_insert_c(text, in_front ? (gssize)start : -1, ' ');
}

/* The time, the gap since the last row ended, and the sender; the row's colour is left on. */
static void begin_row(Listing *listing, Time time, Time end, const char *sender, int side)
{
    Transcript *transcript = listing->state;
    const Palette *palette = listing->palette;
    GString *text = g_string_append(listing->text, palette->faint);
    size_t start = text->len;
    listing_append_time(listing, time);
    pad(text, start, listing->decimals + 6, true);
    start = text->len;
    Time gap = transcript->last_end == TIME_NEVER ? 0 : time - transcript->last_end;
    if (ABS(gap) > MAX(listing->info->uncertainty, MIN(end - time, MILLISECOND) / 20))
        g_string_append(text, format_duration((double)gap).text);
    pad(text, start, 13, true);
    g_string_append(g_string_append(text, palette->reset), "  ");
    g_string_append(text, side % 2 ? palette->second_side : palette->first_side);
    start = text->len;
    g_string_append(text, sender);
    pad(text, start, transcript->name_width + 2, false);
    if (*sender)
        transcript->last_end =
            transcript->last_end == TIME_NEVER ? end : MAX(transcript->last_end, end);
}

static void write_held_shift(Row *row)
{
    if (row->shift)
        notate_character(&row->writer, BAUDOT_UNPRINTED + row->shift);
    row->shift = 0;
}

static void print_row(Listing *listing, Row *row)
{
    write_held_shift(row);
    begin_row(listing, row->time, row->end, listing->labels->pdata[row->channel], row->channel);
    GString *text = g_string_append(listing->text, row->faulty ? listing->palette->bad : "");
    g_string_append(g_string_append(text, row->writer.text->str), listing->palette->reset);
    g_string_append_c(text, '\n');
    g_string_free(row->writer.text, TRUE);
    g_free(row);
}

static void transcript_passage(Listing *listing, const Passage *passage)
{
    begin_row(listing, passage->time, passage->end, passage->sender, passage->source);
    size_t start = listing->text->len;
    g_autofree char *words = passage_meaning(passage, listing->suite);
    g_autofree char *sent = text_printable(passage->sent), *meaning = text_printable(words);
    g_string_append(listing->text, sent);
    if (*meaning || passage->guessed)
        pad(listing->text, start, MAX(MEANING_COLUMN, (int)g_utf8_strlen(sent, -1) + 2), false);
    g_string_append_printf(listing->text, "%s%s%s\n", listing->palette->reset, meaning,
                           passage->guessed ? " (the sender is a guess)" : "");
}

static void transcript_advance(Listing *listing, Time time)
{
    Transcript *transcript = listing->state;
    for (Row *row; (row = g_queue_peek_head(&transcript->rows));) {
        if (!row->closed && time <= row->end + row->pause)
            return;
        print_row(listing, g_queue_pop_head(&transcript->rows));
    }
    if (time == TIME_NEVER)
        g_clear_pointer(&listing->state, g_free);
}

static bool continues(const Row *row, const Event *event)
{
    bool new_line = row->line_ended && names_is_text(row->writer.names, event->value);
    return event->kind == EVENT_CHAR && event->time <= row->end + row->pause && !new_line &&
           row->writer.text->len < ROW_WIDTH && row->count < ROW_CHARACTERS;
}

/* The open row that the event belongs to, if any. Rows that it shows to be over are closed. */
static Row *find_row(const Listing *listing, const Event *event)
{
    Transcript *transcript = listing->state;
    Row *found = NULL;
    size_t open = 0;
    for (GList *link = transcript->rows.tail; link && open < 4 * listing->count;
         link = link->prev) {
        Row *row = link->data;
        open++;
        if (row->closed)
            continue;
        if (row->channel == event->channel && event->kind != EVENT_GLITCH)
            row->closed = !continues(row, event);
        else if (event->time > row->end + row->pause / 8 && event->kind != EVENT_GLITCH)
            row->closed = true;
        if (row->channel == event->channel && !row->closed && event->kind == EVENT_CHAR)
            found = row;
    }
    return found;
}

/* A shift shows in the text that follows it, so it is written only where none does. */
static void write_five_bit(Row *row, const Event *event)
{
    if (names_is_text(row->writer.names, event->value))
        row->shift = 0;
    write_held_shift(row);
    unsigned code = event->value - BAUDOT_UNPRINTED;
    if ((code == BAUDOT_LTRS || code == BAUDOT_FIGS) && !event->flags)
        row->shift = code;
    else
        notate_event(&row->writer, event);
}

static void transcript_event(Listing *listing, const Event *event)
{
    Transcript *transcript = listing->state;
    if (listing->suite || (event->kind == EVENT_GLITCH && event->value != GLITCH_STRAY))
        return;
    bool five_bit = event->five_bit;
    Event as_text;
    if (five_bit) {
        as_text = *event;
        as_text.value = event->letter;
        as_text.five_bit = false;
        event = &as_text;
    }
    Row *row = find_row(listing, event);
    if (!row) {
        const Names *names = five_bit ? baudot_shared_names() : listing->names;
        row = g_new(Row, 1);
        *row = (Row){.time = event->time,
                     .channel = event->channel,
                     .closed = event->kind != EVENT_CHAR,
                     .writer = notation_writer(g_string_sized_new(ROW_WIDTH + 32), names)};
        if (event->kind == EVENT_CHAR)
            row->pause = event->end > event->time ? ROW_PAUSE * (event->end - event->time)
                                                  : 20 * MILLISECOND;
        g_queue_push_tail(&transcript->rows, row);
    }
    if (five_bit)
        write_five_bit(row, event);
    else
        notate_event(&row->writer, event);
    row->end = event->end;
    row->count++;
    row->line_ended |= event->value == LINE_FEED;
    row->faulty |= event->flags & (FAULT_PARITY | FAULT_FRAMING) || event->kind == EVENT_LOST;
    transcript_advance(listing, event->time);
}

static void append_count(GString *text, uint64_t count, const char *one, const char *many)
{
    if (count)
        g_string_append_printf(text, ", %" PRIu64 " %s", count, count == 1 ? one : many);
}

static Label signed_percent(double value)
{
    Label label = {"n/a"};
    if (!isnan(value))
        g_snprintf(label.text, sizeof label.text, "%+.2f %%", fabs(value) < 0.005 ? 0 : value);
    return label;
}

/* A stop interval is followed only to one unit past its nominal end. */
static Label stop_label(const Framing *framing, float units)
{
    Label label = {"n/a"};
    if (units > 0)
        g_snprintf(label.text, sizeof label.text, "%s%.2f units",
                   units >= (float)(framing->stop + 1) ? "at least " : "", units);
    return label;
}

static void append_figures(const Listing *listing, const Framing *framing, const Quality *quality)
{
    QualityFigures figures = quality_figures(quality);
    g_string_append_printf(
        listing->text,
        "  distortion   gross %.2f %% (earliest %s, latest %s), synchronous %.2f %%\n"
        "  of which     bias %s, end %s, fortuitous %.2f %% peak, %.2f %% RMS\n"
        "  timing       speed error %s, shortest stop %s\n"
        "  uncertainty  %s, or %.2f %% of a unit\n",
        figures.gross, signed_percent(figures.earliest).text, signed_percent(figures.latest).text,
        figures.synchronous, signed_percent(figures.bias).text,
        signed_percent(figures.end_distortion).text, figures.fortuitous_peak,
        figures.fortuitous_rms, signed_percent(figures.speed_error).text,
        stop_label(framing, quality->shortest_stop).text,
        format_duration((double)listing->info->uncertainty).text,
        100 * time_seconds(listing->info->uncertainty) * framing->baud);
}

static void write_summary(Listing *listing, size_t plan, const Quality *quality)
{
    const Framing *framing = &listing->plans[plan].framing;
    GString *text = listing->text;
    g_string_append_printf(text, "%s%s%s%s: ", listing->format->event ? "\n" : "",
                           listing->palette->strong, (const char *)listing->labels->pdata[plan],
                           listing->palette->reset);
    if (framing->baud > 0)
        g_string_append_printf(text, "%s baud ", format_number(framing->baud, 4).text);
    g_string_append_printf(text, "%s%s, %" PRIu64 " character%s", framing_label(framing).text,
                           framing->inverted ? " inverted" : "", quality->characters,
                           quality->characters == 1 ? "" : "s");
    append_count(text, quality->parity_errors, "parity error", "parity errors");
    append_count(text, quality->framing_errors, "framing error", "framing errors");
    append_count(text, quality->breaks, "BREAK", "BREAKs");
    append_count(text, quality->glitches, "glitch", "glitches");
    g_string_append_c(text, '\n');
    if (quality->measured && listing->info->edges)
        append_figures(listing, framing, quality);
    g_autofree char *contacts = quality_contacts(quality);
    if (contacts)
        g_string_append_printf(text, "  contacts     %s\n", contacts);
}

const ListingFormat transcript_listing = {.name = "text",
                                          .begin = transcript_begin,
                                          .event = transcript_event,
                                          .passage = transcript_passage,
                                          .advance = transcript_advance,
                                          .summary = write_summary};

const ListingFormat summary_listing = {
    .name = "summary", .begin = make_labels, .summary = write_summary};
