#include "conformance/examine.h"

typedef struct {
    Judge *judge;
    const Onlookers *onlookers;
} Audience;

static void show_and_judge(void *context, const Event *event)
{
    Audience *audience = context;
    audience->onlookers->event(audience->onlookers->context, event);
    judge_event(audience->judge, event);
}

static void copy_notes(GPtrArray *into, const GPtrArray *from)
{
    for (guint i = 0; i < from->len; i++)
        g_ptr_array_add(into, g_strdup(from->pdata[i]));
}

static void describe_capture(Result *result, const Capture *capture, const Tap *tap,
                             const Decoder *decoder)
{
    const CaptureInfo *info = capture_info(capture);
    CaptureRecord *record = result->captures->pdata[0];
    record->name = g_strdup(capture_name(capture));
    record->format = info->format;
    record->samplerate = info->samplerate;
    record->synthetic = info->synthetic;
    copy_notes(record->notes, capture_notes(capture));
    copy_notes(record->notes, tap->notes);
    for (size_t i = 0; i < tap->count; i++) {
        const char *channel = info->channels[tap->plans[i].channel].name;
        int source = tap->setup.source_of_plan[i];
        for (int line = 0; source == SHARED_WIRE && line < result->suite->line_count; line++)
            record->channels[line] = g_strdup(channel);
        if (source == SHARED_WIRE)
            continue;
        record->channels[source] = g_strdup(channel);
        if (tap->setup.echoed < 0)
            result->quality[source] = *decoder_quality(decoder, i);
    }
}

Result *examine(const Suite *suite, Capture *capture, const Tap *tap, const Onlookers *onlookers,
                Error *error)
{
    g_autoptr(Judge) judge =
        judge_new(suite, &tap->view, &tap->setup, onlookers->finding, onlookers->context);
    Audience audience = {judge, onlookers};
    g_autoptr(Decoder) decoder = onlookers->event
                                     ? tap_decoder(tap, capture, show_and_judge, &audience)
                                     : tap_decoder(tap, capture, judge_event, judge);
    const Batch *batch;
    Error damage;
    ReadStatus status;
    do {
        status = capture_read(capture, &batch, &damage);
        if (onlookers->recorder && !recorder_write(onlookers->recorder, batch, error))
            return NULL;
        Time complete = decoder_feed(decoder, batch);
        judge_advance(judge, complete);
        if (onlookers->progress)
            onlookers->progress(onlookers->context, complete, judge_progress(judge));
    } while (status == READ_MORE);
    if (onlookers->recorder && !recorder_finish(onlookers->recorder, status == READ_DAMAGED, error))
        return NULL;
    /* A character that the end cut off may have been the reply, so silence ends where it began. */
    Time seen_until = decoder_finish(decoder);
    Result *result = judge_finish(judge, seen_until, capture_suspect_from(capture));
    describe_capture(result, capture, tap, decoder);
    CaptureRecord *record = result->captures->pdata[0];
    record->end = batch->horizon;
    record->damage = status == READ_DAMAGED ? g_strdup(damage.text) : NULL;
    record->sha256 = onlookers->digest ? capture_sha256(capture) : NULL;
    return result;
}
