/* The listings that programs read: JSON lines, CSV and raw bytes. */
#include "reports/listing/listing.h"

#include "conformance/messages/describe.h"
#include "decoders/trace/notation_writer.h"

#include <inttypes.h>
#include <math.h>

static const char *const kinds[] = {"char", "break", "glitch", "lead", "lost"};

static void make_labels(Listing *listing, void (*append)(GString *out, const char *text))
{
    for (size_t i = 0; i < listing->count; i++) {
        GString *label = g_string_new(NULL);
        append(label, listing_channel(listing, i));
        g_ptr_array_add(listing->labels, g_string_free(label, FALSE));
    }
}

static void append_hundredths(GString *text, double value, const char *missing)
{
    if (isnan(value))
        text_append(text, missing);
    else
        text_append_fixed(text, (int64_t)(100 * value + (value < 0 ? -0.5 : 0.5)), 2);
}

static void jsonl_begin(Listing *listing)
{
    make_labels(listing, text_append_json);
}

static void jsonl_character(GString *text, const Event *event)
{
    static const char *const errors[] = {",\"errors\":[]", ",\"errors\":[\"parity\"]",
                                         ",\"errors\":[\"framing\"]",
                                         ",\"errors\":[\"parity\",\"framing\"]"};
    text_append_fixed(text_append(text, ",\"value\":"), event->value, 0);
    if (event->five_bit)
        text_append_json(
            text_append(text, ",\"text\":"),
            (char[]){(char)(event->letter < BAUDOT_UNPRINTED ? event->letter : 0), '\0'});
    text_append(text,
                errors[!!(event->flags & FAULT_PARITY) + 2 * !!(event->flags & FAULT_FRAMING)]);
    append_hundredths(text_append(text, ",\"distortion_pct\":"), event->distortion, "null");
    if (event->edge_count) {
        append_hundredths(text_append(text, ",\"earliest_pct\":"), event->earliest, "null");
        append_hundredths(text_append(text, ",\"latest_pct\":"), event->latest, "null");
    }
    if (event->flags & FAULT_SHORT_STOP)
        append_hundredths(text_append(text, ",\"stop_units\":"), event->stop, "null");
    if (event->flags & EVENT_CUT)
        text_append(text, ",\"cut\":true");
    if (event->flags & EVENT_UNSURE)
        text_append(text, ",\"unsure\":true");
}

static void jsonl_event(Listing *listing, const Event *event)
{
    GString *text = text_append(listing->text, "{\"type\":\"");
    text_append(text_append(text, kinds[event->kind]), "\",\"channel\":");
    text_append(text_append(text, listing->labels->pdata[event->channel]), ",\"time_s\":");
    listing_append_time(listing, event->time);
    if (event->kind == EVENT_CHAR) {
        jsonl_character(text, event);
    } else if (event->kind == EVENT_LEAD) {
        text_append(text, event->value ? ",\"on\":true" : ",\"on\":false");
    } else if (event->flags & EVENT_UNTIMED) {
        text_append(text, ",\"duration_s\":null");
    } else if (event->kind != EVENT_LOST) {
        text_append(text, ",\"duration_s\":");
        listing_append_time(listing, event->end - event->time);
        text_append(text, event->flags & EVENT_OPEN ? ",\"open\":true" : "");
        if (event->kind == EVENT_GLITCH && event->value != GLITCH_STRAY)
            text_append(text, event->value == GLITCH_GAP ? ",\"cause\":\"gap\""
                                                         : ",\"cause\":\"bounce\"");
    }
    text_append(text, "}\n");
}

static void jsonl_field(Listing *listing, const Passage *passage, const Field *field)
{
    double value = passage->fields->values[field->number];
    char number[G_ASCII_DTOSTR_BUF_SIZE];
    g_autoptr(GString) words = g_string_new(NULL);
    append_field(words, passage->message, passage->fields, field, SIZE_MAX, listing->names);
    text_append_json(listing->text, field->name);
    text_append(listing->text, ":");
    if (field_is_number(field))
        text_append(listing->text, g_ascii_formatd(number, sizeof number, "%.15g", value));
    else if (field->type == TYPE_FLAG)
        text_append(listing->text, words->str);
    else
        text_append_json(listing->text, words->str);
}

static void jsonl_message(Listing *listing, const Passage *passage)
{
    const Fields *fields = passage->fields;
    const MessageKind *kind = &listing->suite->messages.kinds[fields->kind];
    GString *text = listing->text;
    text_append_json(text_append(text, ",\"kind\":"), kind->name);
    append_characters(text_append(text, ",\"hex\":\""), &(Layouts){.hex = true},
                      passage->message->characters, passage->message->size, SIZE_MAX, NULL);
    text_append(text, fields->valid ? "\",\"valid\":true" : "\",\"valid\":false");
    text_append(text, fields->well_formed ? ",\"well_formed\":true" : ",\"well_formed\":false");
    text_append(text, ",\"fields\":{");
    for (const Field *field = kind->fields; field < kind->fields + kind->field_count; field++)
        if (has_field(fields, field)) {
            text_append(text, text->str[text->len - 1] == '{' ? "" : ",");
            jsonl_field(listing, passage, field);
        }
    text_append(text, "}");
}

static void jsonl_passage(Listing *listing, const Passage *passage)
{
    GString *text =
        text_append(listing->text, passage->message ? "{\"type\":\"message\",\"role\":"
                                                    : "{\"type\":\"meaning\",\"role\":");
    text_append_json(text, passage->sender);
    text_append(text, ",\"time_s\":");
    listing_append_time(listing, passage->time);
    text_append(text, ",\"duration_s\":");
    listing_append_time(listing, passage->end - passage->time);
    text_append_json(text_append(text, ",\"sent\":"), passage->sent);
    text_append_json(text_append(text, ",\"meaning\":"), passage->meaning);
    if (passage->message)
        jsonl_message(listing, passage);
    text_append(text, passage->guessed ? ",\"guessed\":true}\n" : "}\n");
}

static void jsonl_pulses(Listing *listing, const char *count, const char *longest,
                         const PulseTally *tally)
{
    g_string_append_printf(listing->text, ",\"%s\":%" PRIu64 ",\"%s\":", count, tally->count,
                           longest);
    if (tally->count)
        listing_append_time(listing, tally->longest);
    else
        text_append(listing->text, "null");
}

static void jsonl_summary(Listing *listing, size_t plan, const Quality *quality)
{
    const Framing *framing = &listing->plans[plan].framing;
    GString *text = listing->text;
    g_string_append_printf(
        text,
        "{\"type\":\"summary\",\"channel\":%s,\"baud\":%s,\"frame\":\"%s\",\"inverted\":%s,"
        "\"characters\":%" PRIu64 ",\"parity_errors\":%" PRIu64 ",\"framing_errors\":%" PRIu64
        ",\"breaks\":%" PRIu64 ",\"glitches\":%" PRIu64,
        (const char *)listing->labels->pdata[plan],
        framing->baud > 0 ? format_number(framing->baud, 6).text : "null",
        framing_label(framing).text, framing->inverted ? "true" : "false", quality->characters,
        quality->parity_errors, quality->framing_errors, quality->breaks, quality->glitches);
    QualityFigures figures = quality_figures(quality);
    bool edges = listing->info->edges && quality->measured;
    const struct {
        const char *name;
        double value;
    } fields[] = {
        {"distortion_pct", figures.gross},
        {"earliest_pct", figures.earliest},
        {"latest_pct", figures.latest},
        {"synchronous_distortion_pct", figures.synchronous},
        {"bias_pct", figures.bias},
        {"end_distortion_pct", figures.end_distortion},
        {"fortuitous_peak_pct", figures.fortuitous_peak},
        {"fortuitous_rms_pct", figures.fortuitous_rms},
        {"speed_error_pct", figures.speed_error},
        {"shortest_stop_units", quality->shortest_stop > 0 ? quality->shortest_stop : NAN},
        {"uncertainty_pct", 100 * time_seconds(listing->info->uncertainty) * framing->baud}};
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++)
        g_string_append_printf(
            text, ",\"%s\":%s", fields[i].name,
            edges && !isnan(fields[i].value) ? format_number(fields[i].value, 3).text : "null");
    jsonl_pulses(listing, "bounces", "longest_bounce_s", &quality->bounces);
    jsonl_pulses(listing, "gaps", "longest_gap_s", &quality->gaps);
    text_append(text, "}\n");
}

const ListingFormat jsonl_listing = {.name = "jsonl",
                                     .begin = jsonl_begin,
                                     .event = jsonl_event,
                                     .passage = jsonl_passage,
                                     .summary = jsonl_summary};

static void csv_begin(Listing *listing)
{
    make_labels(listing, text_append_csv);
    for (unsigned value = 0; value < CHARACTER_VALUES; value++) {
        GString *cell = g_string_new(NULL);
        text_append_csv(cell, names_label(listing->names, value).text);
        g_ptr_array_add(listing->labels, g_string_free(cell, FALSE));
    }
    text_append(listing->text,
                "type,channel,time_s,duration_s,value,name,errors,distortion_pct,doubt\n");
}

static void csv_event(Listing *listing, const Event *event)
{
    static const char *const errors[] = {",,", ",parity,", ",framing,", ",parity framing,"};
    GString *text = g_string_append_c(text_append(listing->text, kinds[event->kind]), ',');
    g_string_append_c(text_append(text, listing->labels->pdata[event->channel]), ',');
    listing_append_time(listing, event->time);
    g_string_append_c(text, ',');
    if (event->end > event->time && !(event->flags & EVENT_UNTIMED))
        listing_append_time(listing, event->end - event->time);
    g_string_append_c(text, ',');
    if (event->kind == EVENT_CHAR || event->kind == EVENT_LEAD)
        text_append_fixed(text, event->value, 0);
    g_string_append_c(text, ',');
    if (event->five_bit)
        text_append_csv(text, event_label(event, listing->names).text);
    else if (event->kind == EVENT_CHAR)
        text_append(text, listing->labels->pdata[listing->count + event->value]);
    else if (event->kind == EVENT_LEAD)
        text_append(text, event->value ? "ON" : "OFF");
    text_append(text,
                errors[!!(event->flags & FAULT_PARITY) + 2 * !!(event->flags & FAULT_FRAMING)]);
    append_hundredths(text, event->distortion, "");
    text_append(text, event->flags & EVENT_CUT      ? ",cut\n"
                      : event->flags & EVENT_UNSURE ? ",unsure\n"
                      : event->flags & EVENT_OPEN   ? ",open\n"
                                                    : ",\n");
}

static void csv_passage(Listing *listing, const Passage *passage)
{
    GString *text = text_append(listing->text, passage->message ? "message," : "meaning,");
    text_append_csv(text, passage->sender);
    g_string_append_c(text, ',');
    listing_append_time(listing, passage->time);
    g_string_append_c(text, ',');
    listing_append_time(listing, passage->end - passage->time);
    g_autofree char *meaning = passage_meaning(passage, listing->suite);
    text_append_csv(text_append(text, ",,"), meaning);
    text_append(text, passage->guessed ? ",,,guessed\n" : ",,,\n");
}

const ListingFormat csv_listing = {
    .name = "csv", .begin = csv_begin, .event = csv_event, .passage = csv_passage};

/* A nine-bit character takes two bytes, the high one first. */
static void raw_event(Listing *listing, const Event *event)
{
    if (event->kind != EVENT_CHAR)
        return;
    if (listing->plans[event->channel].framing.bits > 8)
        g_string_append_c(listing->text, (char)(event->value >> 8));
    g_string_append_c(listing->text, (char)(event->value & 0xFF));
}

const ListingFormat raw_listing = {.name = "raw", .event = raw_event};
