/* The first page, which must answer the question by itself, and so keeps everything short. */
#include "reports/document/compose.h"

enum { NAME_ROOM = 40, LINE_ROOM = 130, FAULTS_NAMED = 6 };

static const char *brief(const Composer *composer, const char *text, size_t room)
{
    return document_shorten(composer->document, text, room);
}

static const char *equipment(const Composer *composer)
{
    const Identity *identity = composer->report->identity;
    const char *const parts[][2] = {{"", identity->vendor},
                                    {"", identity->model},
                                    {"serial number ", identity->serial_number},
                                    {"firmware ", identity->firmware}};
    const char *text = NULL;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (parts[i][1])
            text = SAY(composer, "%s%s%s%s", text ? text : "", text ? ", " : "", parts[i][0],
                       brief(composer, parts[i][1], NAME_ROOM));
    return text;
}

static void add_evidence(const Composer *composer)
{
    const GPtrArray *captures = composer->result->captures;
    uint64_t characters = 0, synthetic = 0, incomplete = 0;
    double length = 0;
    for (guint i = 0; i < captures->len; i++) {
        const CaptureRecord *record = captures->pdata[i];
        characters += record->characters;
        synthetic += record->synthetic;
        incomplete += record->damage || record->lost_samples;
        length += (double)record->end - (double)record->start;
    }
    add_field(composer, "Evidence",
              SAY(composer, "%s: %s in %s", counted(composer, captures->len, "capture"),
                  counted(composer, characters, "character"), format_duration(length).text));
    if (synthetic)
        document_field(composer->document, "Synthetic",
                       (Cell){.text = SAY(composer, "%s made by software, not taken from equipment",
                                          counted(composer, synthetic, "capture")),
                              .style = STYLE_STRONG});
    if (incomplete)
        document_field(composer->document, "Incomplete",
                       (Cell){.text = SAY(composer, "%s with damage or lost samples",
                                          counted(composer, incomplete, "capture")),
                              .style = STYLE_STRONG});
}

static const char *reservation(const Composer *composer)
{
    Tally tally = result_tally(composer->result);
    unsigned unseen = tally.applicable - tally.exercised;
    return unseen ? SAY(composer, " This report says nothing for or against the other %u.", unseen)
                  : "";
}

static const char *waived_among(const Composer *composer, Verdict verdict)
{
    const Result *result = composer->result;
    unsigned count = 0;
    for (const Outcome *outcome = result->outcomes;
         outcome < result->outcomes + composer->suite->requirements.count; outcome++)
        count += outcome->verdict == verdict && outcome->requirement->waiver &&
                 result_counts(result, outcome);
    return count && verdict > VERDICT_PASS
               ? SAY(composer, " Waived, with no part in the result: %u.", count)
               : "";
}

static void add_tally(const Composer *composer)
{
    static const Column columns[] = {{"Verdict", 22}, {"Rules", 9}, {"Meaning", 69}};
    static const char *const meanings[VERDICTS] = {
        [VERDICT_FAIL] = "A required rule was broken.",
        [VERDICT_WARN] = "An advised rule was broken.",
        [VERDICT_INCONCLUSIVE] = "It came up, but the evidence cannot decide it.",
        [VERDICT_PASS] = "Exercised at least once, and always met.",
        [VERDICT_NOT_EXERCISED] = "The situation never came up. This is not a pass.",
        [VERDICT_NOT_OBSERVABLE] =
            "It needs more than was captured or declared. This is not a pass.",
        [VERDICT_NOT_APPLICABLE] = "The declared options rule it out."};
    Tally tally = result_tally(composer->result);
    add_heading(composer, "Verdicts");
    ADD_TABLE(composer, columns);
    for (int verdict = VERDICT_FAIL; verdict >= 0; verdict--)
        if (tally.verdicts[verdict])
            ADD_ROW(
                composer, {.badge = verdict_badge(verdict)},
                {.text = counted(composer, tally.verdicts[verdict], NULL), .style = STYLE_STRONG},
                {.text =
                     SAY(composer, "%s%s", meanings[verdict], waived_among(composer, verdict))});
}

static void add_fault(const Composer *composer, guint index)
{
    const Item *item = &g_array_index(composer->items, Item, index);
    const Requirement *requirement = item->outcome->requirement;
    const char *waiver = waiver_of(composer, item->outcome, LINE_ROOM * 3 / 4);
    ADD_ROW(composer,
            {.badge = verdict_badge(item->group->worst.verdict), .note = waiver ? "waived" : NULL},
            {.text = brief(composer, requirement->id, NAME_ROOM),
             .style = STYLE_STRONG,
             .note = brief(composer,
                           SAY(composer, "%s, clause %s", role_of(composer, item->outcome),
                               requirement->clause),
                           NAME_ROOM),
             .anchor = finding_anchor(composer, index)},
            {.text = brief(composer, item->group->worst.message, LINE_ROOM * 3 / 4),
             .note = SAY(composer, "Finding %u, seen %s%s%s", index + 1,
                         counted(composer, item->group->count, "time"), waiver ? ". " : "",
                         waiver ? waiver : "")});
}

static void add_faults(const Composer *composer)
{
    static const Column columns[] = {{"Verdict", 19}, {"Rule", 33}, {"What was seen", 48}};
    const GArray *items = composer->items;
    guint own = 0;
    while (own < items->len &&
           result_counts(composer->result, g_array_index(items, Item, own).outcome))
        own++;
    if (own) {
        add_heading(composer, "What was found");
        ADD_TABLE(composer, columns);
    }
    for (guint i = 0; i < MIN(own, FAULTS_NAMED); i++)
        add_fault(composer, i);
    if (own > FAULTS_NAMED)
        add_paragraph(composer, SAY(composer, "Section 4 has %s.",
                                    counted(composer, own - FAULTS_NAMED, "more finding")));
    if (own < items->len)
        add_paragraph(composer,
                      SAY(composer, "Section 4 has %s about equipment that was not under test.",
                          counted(composer, items->len - own, "finding")));
}

void compose_summary(const Composer *composer)
{
    const Result *result = composer->result;
    const Suite *suite = composer->suite;
    Document *document = composer->document;
    const Identity *identity = composer->report->identity;
    const char *lab = identity->lab;
    g_autofree char *coverage = describe_coverage(result);
    document_add(document, BLOCK_TITLE,
                 (Cell){.text = DOCUMENT_TITLE,
                        .note = SAY(composer, "%s  ·  issued %.10s%s%s",
                                    identity->number ? document->label : "Unnumbered report",
                                    report_date(composer->report).text, lab ? " by " : "",
                                    lab ? brief(composer, lab, NAME_ROOM) : "")});
    document_add(
        document, BLOCK_RESULT,
        (Cell){.badge = verdict_badge(result->verdict),
               .text = result->reason,
               .note = SAY(composer, "Exercised: %s.%s", coverage, reservation(composer))});
    add_field(composer, "Equipment", equipment(composer));
    document_field(document, "Standard",
                   (Cell){.text = brief(composer, suite->title, LINE_ROOM),
                          .note = brief(composer, suite->document, LINE_ROOM)});
    add_field(composer, "Under test",
              SAY(composer, "%s%s",
                  result->role < 0 ? "every role; a rule counts once for each role that it binds"
                                   : brief(composer, suite->sources[result->role].name, NAME_ROOM),
                  result->strict ? "; strict, so that a warning fails" : ""));
    add_evidence(composer);
    add_faults(composer);
    add_tally(composer);
}
