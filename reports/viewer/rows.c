#include "reports/viewer/rows.h"

#include "conformance/messages/describe.h"

enum { BINARY_ROW = 32, TEXT_ROW = 48, PLAIN_ROW_LIMIT = 64, FIELD_SHOWN = 16 };

/* What ends a row of bytes whose speed is not known. */
#define UNTIMED_PAUSE (5 * MILLISECOND)

static const ShownEvent *event_at(const Track *track, guint index)
{
    return &g_array_index(track->events, ShownEvent, index);
}

static void add_row(Track *track, guint count, ShownRow row)
{
    row.first = (int32_t)track->in_rows;
    row.count = (int32_t)count;
    if (count) {
        row.time = event_at(track, track->in_rows)->time;
        row.end = event_at(track, track->in_rows + count - 1)->end;
    }
    track->in_rows += count;
    g_array_append_val(track->rows, row);
}

static bool is_text(const Track *track, const ShownEvent *event)
{
    unsigned letter = track_letter(track, event);
    return track->five_bit || letter == '\r' || letter == '\n' || names_is_text(NULL, letter);
}

/* How many of `most` events make a row: up to a pause as long as a character, or to the end of a
 * line of text. Among binary data a line feed is only a byte. */
static guint plain_row_length(const Track *track, const ShownEvent *events, guint most, Time before)
{
    bool text = true;
    for (guint count = 1; count < most; count++) {
        const ShownEvent *last = &events[count - 1], *next = &events[count];
        Time pause = last->end > last->time ? last->end - last->time : UNTIMED_PAUSE;
        text &= is_text(track, last);
        unsigned letter = track_letter(track, last);
        bool full =
            text ? letter == '\n' || (letter == ' ' && count >= TEXT_ROW) : count >= BINARY_ROW;
        if (last->kind != EVENT_CHAR || next->kind != EVENT_CHAR || next->time >= before ||
            next->time - last->end > pause || full)
            return count;
    }
    return most;
}

static void add_plain_rows(Track *track, Time before)
{
    while (track->in_rows < track->events->len && event_at(track, track->in_rows)->time < before) {
        const ShownEvent *events = event_at(track, track->in_rows);
        guint most = MIN(track->events->len - track->in_rows, PLAIN_ROW_LIMIT);
        add_row(track, plain_row_length(track, events, most, before), (ShownRow){0});
    }
}

/* A field ends where the next begins, or sooner if the message was cut short after it. */
static size_t field_end(const Passage *passage, const MessageKind *kind, const Field *field)
{
    size_t place = passage->fields->places[field->number], end = passage->message->size;
    if (field->size && !field->size->uses)
        end = MIN(end, place + (size_t)field->size->constant);
    while (++field < kind->fields + kind->field_count)
        if (has_field(passage->fields, field) && field->form != FIELD_WORKED_OUT)
            return MIN(end, passage->fields->places[field->number]);
    return end;
}

static void add_fields(Contents *contents, Track *track, const Passage *passage, guint count)
{
    const Suite *suite = contents->suite;
    const MessageKind *kind = &suite->messages.kinds[passage->fields->kind];
    g_autoptr(GString) value = g_string_new(NULL);
    for (const Field *field = kind->fields; field < kind->fields + kind->field_count; field++) {
        if (!has_field(passage->fields, field) || field->form == FIELD_WORKED_OUT)
            continue;
        size_t place = passage->fields->places[field->number];
        size_t end = MIN(field_end(passage, kind, field), count);
        if (end <= place)
            continue;
        append_field(g_string_truncate(value, 0), passage->message, passage->fields, field,
                     FIELD_SHOWN, suite->names);
        ShownField shown = {(int32_t)(track->in_rows + place), (int32_t)(end - place),
                            text_number(&contents->texts, field->name),
                            text_number(&contents->texts, value->str)};
        g_array_append_val(track->fields, shown);
    }
}

void rows_add_passage(void *context, const Passage *passage)
{
    Contents *contents = context;
    int index = contents_track_of(contents, passage->source);
    if (index < 0 || passage->time < contents->from || passage->time > contents->to ||
        contents->full_at != TIME_NEVER)
        return;
    Track *track = &contents->tracks[index];
    add_plain_rows(track, passage->time);
    guint count = MIN(passage->count, track->events->len - track->in_rows);
    if (track->plan && !count)
        return;
    if (passage->message)
        add_fields(contents, track, passage, count);
    g_autofree char *meaning = passage_meaning(passage, contents->suite);
    add_row(track, count,
            (ShownRow){.time = passage->time,
                       .end = passage->end,
                       .sender = text_number(&contents->texts, passage->sender),
                       .meaning = text_number(&contents->texts, meaning),
                       .guessed = passage->guessed});
}

void rows_finish(Contents *contents)
{
    for (Track *track = contents->tracks; track->plan; track++)
        add_plain_rows(track, TIME_NEVER);
}
