#include "conformance/run/check_capture.h"

#include "conformance/engine/from_idle.h"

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
        g_autofree char *contacts = quality_contacts(decoder_quality(decoder, i));
        if (contacts)
            g_ptr_array_add(record->notes, g_strdup_printf("%s: %s", channel, contacts));
        for (int line = 0; source == SHARED_WIRE && line < result->suite->line_count; line++)
            record->channels[line] = g_strdup(channel);
        if (source == SHARED_WIRE)
            continue;
        record->channels[source] = g_strdup(channel);
        if (tap->setup.echoed < 0)
            result->quality[source] = *decoder_quality(decoder, i);
    }
}

static void judge_parcel(Judge *judge, FromIdle *trial, const Parcel *parcel,
                         const Onlookers *onlookers)
{
    for (guint i = 0; i < parcel->events->len; i++) {
        const Event *event = &g_array_index(parcel->events, Event, i);
        /* Another core wrote them, so the first look at each would wait. */
        __builtin_prefetch(event + MIN(parcel->events->len - i, 6));
        if (onlookers->event)
            onlookers->event(onlookers->context, event);
        judge_event(judge, event);
        from_idle_event(trial, event, judge_start(judge));
    }
    if (parcel->status == READ_MORE)
        judge_advance(judge, parcel->complete);
    if (onlookers->progress)
        onlookers->progress(onlookers->context, parcel->complete, judge_progress(judge));
}

Result *check_capture(const Suite *suite, Capture *capture, const Tap *tap,
                      const Onlookers *onlookers, Error *error)
{
    g_autoptr(Judge) judge = judge_new(suite, &tap->view, &tap->setup, suite->start,
                                       &(JudgeListeners){.finding = onlookers->finding,
                                                         .surplus = onlookers->surplus,
                                                         .context = onlookers->context});
    g_autoptr(FromIdle) trial = from_idle_new(suite, &tap->view, &tap->setup);
    g_autoptr(Feed) feed =
        feed_new(capture, tap, onlookers->recorder, onlookers->batch, onlookers->context);
    const Parcel *parcel;
    do {
        parcel = feed_next(feed);
        if (parcel->unrecorded) {
            *error = parcel->error;
            return NULL;
        }
        judge_parcel(judge, trial, parcel, onlookers);
    } while (parcel->status == READ_MORE);
    /* A character that the end cut off may have been the reply, so silence ends where it began. */
    Result *result = judge_finish(judge, parcel->complete, capture_suspect_from(capture));
    from_idle_finish(trial, parcel->complete, judge_start(judge), result);
    describe_capture(result, capture, tap, feed_decoder(feed));
    CaptureRecord *record = result->captures->pdata[0];
    record->end = parcel->horizon;
    record->damage = parcel->status == READ_DAMAGED ? g_strdup(parcel->error.text) : NULL;
    record->sha256 = onlookers->digest ? capture_sha256(capture) : NULL;
    return result;
}
