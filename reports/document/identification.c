/* What was tested, by whom, and from which files. */
#include "reports/document/compose.h"

enum { CAPTURE_ROOM = 100, NOTE_ROOM = 200, FILE_ROOM = 64 };

static void add_identity(const Composer *composer)
{
    const Identity *identity = composer->report->identity;
    add_heading(composer, "Equipment");
    add_field(composer, "Vendor", identity->vendor);
    add_field(composer, "Model", identity->model);
    add_field(composer, "Serial number", identity->serial_number);
    add_field(composer, "Firmware", identity->firmware);
    if (identity->description)
        add_field(composer, "Description", identity->description);
    add_heading(composer, "Test");
    add_field(composer, "Report number", identity->number);
    add_field(composer, "Laboratory", identity->lab);
    add_field(composer, "Location", identity->location);
    add_field(composer, "Customer", identity->customer);
    add_field(composer, "Operator", identity->operator);
    add_field(composer, "Tested", identity->tested);
    add_field(composer, "Issued", report_date(composer->report).text);
    if (identity->remarks)
        add_field(composer, "Remarks", identity->remarks);
}

static void add_signature(const Composer *composer)
{
    add_heading(composer, "Authorisation");
    document_add(composer->document, BLOCK_PARAGRAPH,
                 (Cell){.text = "The results relate only to the equipment named here, as declared "
                                "by whoever ran the test, and to the captures listed below. This "
                                "report claims no accreditation. Reproduce it only in full."})
        ->keep = true;
    document_add(composer->document, BLOCK_SIGNATURE,
                 (Cell){.text = "Authorised by", .note = composer->report->identity->signatory});
    ADD_ROW(composer, {.text = "Signature"}, {.text = "Date"});
}

static void add_method(const Composer *composer)
{
    const Suite *suite = composer->suite;
    guint shown = room_for(composer, suite->files.count, FILE_ROOM);
    add_heading(composer, "Method");
    add_field(composer, "Standard", suite->document);
    add_field(composer, "Suite", SAY(composer, "%s: %s", suite->name, suite->title));
    for (guint i = 0; i < shown; i++)
        document_field(composer->document, i ? "Included file" : "Suite file",
                       (Cell){.text = SAY(composer, "SHA-256 %s", suite->files.items[i].sha256),
                              .style = STYLE_CODE,
                              .note = suite->files.items[i].name});
    add_field(composer, "Tool", "markspace " MARKSPACE_VERSION);
    document_field(
        composer->document, "Command",
        (Cell){.text = document_keep(composer->document, text_printable(composer->report->command)),
               .style = STYLE_CODE});
    admit_omission(composer, shown, suite->files.count, "suite files");
}

static const char *wiring(const Composer *composer, const CaptureRecord *record)
{
    GString *text = g_string_new(record->one_wire ? "Both directions share one wire. " : NULL);
    for (int source = 0; source < composer->suite->source_count; source++) {
        const char *channel = record->channels[source];
        g_string_append_printf(text, "%s%s %s%s", source ? "; " : "",
                               composer->suite->sources[source].name,
                               channel ? "on channel " : "not captured", channel ? channel : "");
    }
    return document_keep(composer->document, g_string_free(text, FALSE));
}

static void add_alarm(const Composer *composer, const char *name, const char *text)
{
    document_field(composer->document, name, (Cell){.text = text, .style = STYLE_STRONG});
}

static void add_capture(const Composer *composer, guint index)
{
    const CaptureRecord *record = composer->result->captures->pdata[index];
    g_autofree char *start = describe_start(record);
    const char *facts =
        SAY(composer, "%s%s, %s%s%s; %s in %s; times ± %s", record->synthetic ? "synthetic " : "",
            record->format, record->edges ? "edges" : "bytes without edges",
            record->samplerate > 0 ? " at " : "",
            record->samplerate > 0 ? format_rate(record->samplerate).text : "",
            counted(composer, record->characters, "character"),
            format_duration((double)record->end - (double)record->start).text,
            format_duration((double)record->uncertainty).text);
    document_begin(composer->document, BLOCK_PARAGRAPH)->keep = true;
    document_cell(composer->document,
                  (Cell){.text = SAY(composer, "Capture %u: %s", index + 1,
                                     record->name ? record->name : "a live source"),
                         .style = STYLE_STRONG});
    document_field(composer->document, "SHA-256",
                   record->sha256 ? (Cell){.text = record->sha256, .style = STYLE_CODE}
                                  : (Cell){.text = "none: it was not read from a file"});
    document_field(composer->document, "Content",
                   (Cell){.text = facts, .note = wiring(composer, record)});
    add_field(composer, "State", start);
    if (record->damage)
        add_alarm(composer, "Damaged", record->damage);
    if (record->lost_samples)
        add_alarm(composer, "Samples lost", "Part of the line was not seen.");
    if (record->guessed)
        add_alarm(composer, "Sender unknown", "The sender of some characters could not be told.");
}

/* Where there is not room for all: first those that are incomplete or that a finding cites. */
static GHashTable *choose_captures(const Composer *composer, guint room)
{
    const GPtrArray *captures = composer->result->captures;
    GHashTable *chosen = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < composer->items->len && g_hash_table_size(chosen) < room; i++) {
        const Item *item = &g_array_index(composer->items, Item, i);
        g_hash_table_add(chosen, captures->pdata[item->group->worst.capture]);
    }
    for (int whole_too = 0; whole_too <= 1; whole_too++) {
        for (guint i = 0; i < captures->len && g_hash_table_size(chosen) < room; i++) {
            CaptureRecord *record = captures->pdata[i];
            if (whole_too || record->damage || record->lost_samples)
                g_hash_table_add(chosen, record);
        }
    }
    return chosen;
}

static void add_captures(const Composer *composer)
{
    const GPtrArray *captures = composer->result->captures;
    guint shown = room_for(composer, captures->len, CAPTURE_ROOM);
    guint note_room = room_for(composer, NOTE_ROOM, NOTE_ROOM), notes = 0, notes_shown = 0;
    g_autoptr(GHashTable) chosen = choose_captures(composer, shown);
    add_heading(composer, "Captures");
    for (guint i = 0; i < captures->len; i++) {
        const CaptureRecord *record = captures->pdata[i];
        notes += record->notes->len;
        if (!g_hash_table_contains(chosen, record))
            continue;
        add_capture(composer, i);
        for (guint n = 0; n < record->notes->len && notes_shown < note_room; n++, notes_shown++)
            add_field(composer, "Note", record->notes->pdata[n]);
    }
    admit_omission(composer, shown, captures->len, "captures");
    admit_omission(composer, notes_shown, notes, "notes on captures");
}

void compose_identification(const Composer *composer)
{
    add_section(composer, "1  Identification", "identification");
    add_identity(composer);
    add_signature(composer);
    add_method(composer);
    add_captures(composer);
}
