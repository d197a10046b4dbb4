#include "reports/document/compose.h"

#include <inttypes.h>
#include <string.h>

enum { TEXT_ROOM = 1600, LEAST_TEXT_ROOM = 400 };

static int compare_items(const void *first, const void *second, void *result)
{
    const Item *a = first, *b = second;
    int order = result_counts(result, b->outcome) - result_counts(result, a->outcome);
    order = order ? order : !b->outcome->requirement->waiver - !a->outcome->requirement->waiver;
    order = order ? order : (int)b->group->worst.verdict - (int)a->group->worst.verdict;
    return order ? order : compare_clauses(a->outcome, b->outcome);
}

static GArray *list_items(const Result *result)
{
    GArray *items = g_array_new(FALSE, FALSE, sizeof(Item));
    for (size_t i = 0; i < result->suite->requirements.count; i++) {
        const Outcome *outcome = &result->outcomes[i];
        for (guint group = 0; group < outcome->groups->len; group++)
            g_array_append_vals(items, &(Item){outcome, outcome->groups->pdata[group]}, 1);
    }
    g_array_sort_with_data(items, compare_items, (void *)result);
    return items;
}

Document *document_compose(const Report *report, int brevity)
{
    Document *document = document_new(MAX(TEXT_ROOM >> brevity, LEAST_TEXT_ROOM));
    g_autoptr(GArray) items = list_items(report->result);
    Composer composer = {document, report, report->result, report->result->suite, brevity, items};
    const char *number = report->identity->number;
    document->label = number ? SAY(&composer, "Report %s", document_shorten(document, number, 48))
                             : SAY(&composer, "Unnumbered report of %s", report_date(report).text);
    compose_summary(&composer);
    document_begin(document, BLOCK_PAGE_BREAK);
    compose_identification(&composer);
    compose_conditions(&composer);
    compose_rules(&composer);
    compose_findings(&composer);
    compose_senders(&composer);
    compose_untested(&composer);
    document_add(document, BLOCK_END, (Cell){.text = "End of report", .note = document->label});
    return document;
}
