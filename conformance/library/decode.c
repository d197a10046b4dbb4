/* The decoding half of markspace.h. */
#include "conformance/library/request.h"
#include "decoders/detection/settings.h"

typedef struct {
    const CaptureInfo *info;
    const ChannelPlan *plans;
    markspace_handler *handler;
    void *context;
} Relay;

struct markspace_decoder {
    Channel channel;
    CaptureInfo info;
    ChannelPlan plan;
    Relay relay;
    Decoder *decoder;
    int level; /* -1 before the first */
    Batch batch;
};

const char *markspace_version(void)
{
    return MARKSPACE_VERSION;
}

static unsigned public_flags(unsigned flags)
{
    return (flags & FAULT_PARITY ? MARKSPACE_PARITY_ERROR : 0) |
           (flags & FAULT_FRAMING ? MARKSPACE_FRAMING_ERROR : 0) |
           (flags & (EVENT_CUT | EVENT_UNSURE | EVENT_OPEN) ? MARKSPACE_PARTIAL : 0);
}

static void relay_event(void *context, const Event *event)
{
    static const markspace_event_kind kinds[] = {
        [EVENT_CHAR] = MARKSPACE_CHARACTER, [EVENT_BREAK] = MARKSPACE_BREAK,
        [EVENT_GLITCH] = MARKSPACE_GLITCH,  [EVENT_LEAD] = MARKSPACE_LEAD,
        [EVENT_LOST] = MARKSPACE_LOST,
    };
    const Relay *relay = context;
    const Channel *channel = &relay->info->channels[relay->plans[event->channel].channel];
    relay->handler(relay->context, &(markspace_event){.kind = kinds[event->kind],
                                                      .channel = channel->name,
                                                      .time_ps = event->time,
                                                      .end_ps = event->end,
                                                      .value = event->value,
                                                      .flags = public_flags(event->flags),
                                                      .distortion_pct = event->distortion});
}

static bool decode_file(const char *path, const Request *request, Relay relay, Error *error)
{
    g_autoptr(Capture) capture = request_open(request, path, error);
    const char *const *channels =
        request->channels->len ? (const char *const *)request->channels->data : NULL;
    g_auto(Settings) settings = {0};
    if (!capture || !settings_find(capture, channels, &request->capture.framing, &settings, error))
        return false;
    relay.info = capture_info(capture);
    relay.plans = (const ChannelPlan *)settings.plans->data;
    g_autoptr(Decoder) decoder =
        decoder_new(relay.info, relay.plans, settings.plans->len, relay_event, &relay);
    decoder_preview(decoder, capture_preview(capture, 1, TIME_NEVER));
    ReadStatus status;
    do {
        const Batch *batch;
        status = capture_read(capture, &batch, error);
        decoder_feed(decoder, batch);
    } while (status == READ_MORE);
    decoder_finish(decoder);
    return status == READ_END;
}

bool markspace_decode(const char *path, const char *const *settings, markspace_handler *handler,
                      void *context, markspace_error *error)
{
    Error problem;
    g_auto(Request) request = {0};
    Relay relay = {.handler = handler, .context = context};
    return (request_read(&request, FOR_DECODE, settings, &problem) &&
            decode_file(path, &request, relay, &problem)) ||
           pass_on(&problem, error);
}

static bool states_framing(const Request *request, Error *error)
{
    return (request->capture.framing.baud > 0 && request->capture.framing.bits) ||
           FAIL(error, "a decoder of edges needs their framing, as in baud=110 and frame=7E2");
}

markspace_decoder *markspace_decoder_new(const char *const *settings, markspace_handler *handler,
                                         void *context, markspace_error *error)
{
    static char name[] = "line";
    Error problem;
    g_auto(Request) request = {0};
    if (!request_read(&request, FOR_EDGES, settings, &problem) ||
        !states_framing(&request, &problem)) {
        pass_on(&problem, error);
        return NULL;
    }
    markspace_decoder *own = g_new0(markspace_decoder, 1);
    own->channel = (Channel){.name = name, .kind = CHANNEL_LEVELS, .selected = true};
    own->info = (CaptureInfo){.channels = &own->channel,
                              .channel_count = 1,
                              .uncertainty = MAX(request.capture.uncertainty, 1),
                              .edges = true,
                              .breaks = true};
    own->plan.framing = request.capture.framing;
    own->relay = (Relay){&own->info, &own->plan, handler, context};
    own->decoder = decoder_new(&own->info, &own->plan, 1, relay_event, &own->relay);
    own->level = -1;
    return own;
}

bool markspace_decoder_feed(markspace_decoder *decoder, int64_t time_ps, bool high,
                            markspace_error *error)
{
    Batch *batch = &decoder->batch;
    if (time_ps < batch->horizon || time_ps > TIME_LIMIT) {
        Error problem;
        error_set(&problem, "the time %" G_GINT64_FORMAT " ps %s", time_ps,
                  time_ps > TIME_LIMIT ? "is past the limit of 100 days" : "runs backwards");
        return pass_on(&problem, error);
    }
    batch->count = 0;
    batch->horizon = time_ps;
    if (decoder->level != high)
        batch_add(batch, SIGNAL_LEVEL, time_ps, 0, high);
    decoder->level = high;
    decoder_feed(decoder->decoder, batch);
    return true;
}

void markspace_decoder_close(markspace_decoder *decoder)
{
    if (!decoder)
        return;
    decoder_finish(decoder->decoder);
    decoder_free(decoder->decoder);
    g_free(decoder);
}
