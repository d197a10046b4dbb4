/* Each group of findings, with the evidence for its worst. */
#include "reports/document/compose.h"
#include "reports/figures/figures.h"
#include "reports/figures/waveform.h"

enum { DRAWN_ROOM = 24, LISTED_ROOM = 128, CAPTURE_NAME_ROOM = 120, WAIVER_ROOM = 120 };

static guint drawn_count(const Composer *composer)
{
    return room_for(composer, composer->items->len, DRAWN_ROOM);
}

const char *finding_anchor(const Composer *composer, guint index)
{
    return index < drawn_count(composer) ? SAY(composer, "finding-%u", index + 1) : NULL;
}

static const char *place_of(const Composer *composer, const Finding *finding)
{
    const CaptureRecord *record = composer->result->captures->pdata[finding->capture];
    return SAY(composer, "at %.6f s in capture %zu (%s)", time_seconds(finding->time),
               finding->capture + 1,
               record->name ? document_shorten(composer->document, record->name, CAPTURE_NAME_ROOM)
                            : "live");
}

static const char *frequency(const Composer *composer, const Item *item)
{
    const FindingGroup *group = item->group;
    const char *which = group->count == 1               ? ""
                        : group->worst.measurement.unit ? " the worst, shown here,"
                                                        : " the first, shown here,";
    return SAY(composer, "%s in %s;%s %s", counted(composer, group->count, "time"),
               counted(composer, item->outcome->checked, "check"), which,
               place_of(composer, &group->worst));
}

/* The character at fault, or else the last before the fault. */
static const Event *telling_character(const Finding *finding)
{
    if (finding->focus >= 0) {
        const Event *focus = &finding->evidence[finding->focus];
        return focus->kind == EVENT_CHAR ? focus : NULL;
    }
    for (int i = finding->evidence_count; i-- > 0;)
        if (finding->evidence[i].kind == EVENT_CHAR && finding->evidence[i].time <= finding->time)
            return &finding->evidence[i];
    return NULL;
}

static void add_evidence(const Composer *composer, const Finding *finding)
{
    const Result *result = composer->result;
    const CaptureRecord *record = result->captures->pdata[finding->capture];
    const char *caption = SAY(
        composer, "%s%s%s%s",
        record->edges ? "The line as captured."
                      : "Nominal waveform: this source gives bytes, and no edges were measured.",
        record->synthetic ? " The capture is synthetic." : "",
        record->one_wire ? " Both sides were on one wire; the sender is inferred." : "",
        record->lost_samples ? " This capture lost samples, which is not marked here." : "");
    document_figure(composer->document,
                    (Figure){figure_evidence(result, finding, FULL_WIDTH),
                             figure_evidence(result, finding, HALF_WIDTH), caption})
        ->keep = true;
    document_figure(composer->document,
                    (Figure){.drawing = figure_sequence(composer->suite, finding),
                             .caption = "The exchange, with pauses in brackets."});
    const Event *character = telling_character(finding);
    if (!character)
        return;
    g_autofree char *words = event_words(character, composer->suite->names);
    document_figure(composer->document,
                    (Figure){.drawing = figure_character(composer->suite, finding, character),
                             .caption = SAY(composer, "%s at %.3f s, unit by unit%s.", words,
                                            time_seconds(character->time),
                                            record->edges ? "" : " (nominal, not measured)")});
}

static void add_drawn(const Composer *composer, guint index)
{
    const Item *item = &g_array_index(composer->items, Item, index);
    const Requirement *requirement = item->outcome->requirement;
    const Finding *finding = &item->group->worst;
    Document *document = composer->document;
    document_add(document, BLOCK_HEADING,
                 (Cell){.badge = verdict_badge(finding->verdict),
                        .text = SAY(composer, "Finding %u: %s (%s)", index + 1, requirement->id,
                                    party_of(composer, item->outcome)),
                        .anchor = finding_anchor(composer, index)});
    document_field(document, "Seen", (Cell){.text = finding->message, .style = STYLE_STRONG});
    if (finding->about)
        add_field(composer, "Message", finding->about);
    if (requirement->waiver)
        add_field(composer, "Waived", requirement->waiver);
    document_field(
        document, requirement->advised ? "Advised" : "Required",
        (Cell){.text = requirement->says, .note = SAY(composer, "Clause %s", requirement->clause)});
    document_field(document, "Occurred", (Cell){.text = frequency(composer, item)})->keep = true;
    add_evidence(composer, finding);
}

static void add_listed(const Composer *composer, guint index)
{
    const Item *item = &g_array_index(composer->items, Item, index);
    ADD_ROW(composer,
            {.badge = verdict_badge(item->group->worst.verdict),
             .note = waiver_of(composer, item->outcome, WAIVER_ROOM)},
            {.text = SAY(composer, "%u: %s", index + 1, item->outcome->requirement->id),
             .style = STYLE_STRONG,
             .note = party_of(composer, item->outcome)},
            {.text = item->group->worst.message, .note = frequency(composer, item)});
}

void compose_findings(const Composer *composer)
{
    static const Column columns[] = {{"Verdict", 19}, {"Finding", 31}, {"What was seen", 50}};
    guint count = composer->items->len, drawn = drawn_count(composer);
    guint shown = drawn + room_for(composer, count - drawn, LISTED_ROOM);
    add_section(composer, "4  Findings", "findings");
    if (!count) {
        add_paragraph(composer, "There are none among the rules that were exercised.");
        return;
    }
    document_add(composer->document, BLOCK_PARAGRAPH,
                 (Cell){.text = "Repeats of a fault make one finding. Waveforms are drawn to scale "
                                "from the events that were judged, so without glitches, with mark "
                                "and ON high. Fine lines are the unit grid; a block is a character "
                                "too narrow to draw. Only the events nearest to a fault are kept."})
        ->keep = true;
    for (guint i = 0; i < drawn; i++)
        add_drawn(composer, i);
    if (drawn < count) {
        add_heading(composer, "Further findings, not drawn for length");
        ADD_TABLE(composer, columns);
    }
    for (guint i = drawn; i < shown; i++)
        add_listed(composer, i);
    admit_omission(composer, shown, count, "findings");
}
