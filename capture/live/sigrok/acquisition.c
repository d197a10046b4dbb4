/* The child's side of a live capture: passes libsigrok's packets on to the parent. */
#include "capture/format.h"
#include "capture/live/sigrok/analyzer.h"
#include "capture/live/sigrok/worker.h"

typedef struct {
    int parent;
    Analyzer analyzer;
    struct sr_session *session;
    bool over;
} Acquisition;

/* Says so at once, since the driver may never return. */
static void fail(Acquisition *acquisition, const char *reason)
{
    if (!acquisition->over)
        worker_send_text(acquisition->parent, MESSAGE_FAILURE, 0, reason);
    acquisition->over = true;
}

static bool changes_rate(const Acquisition *acquisition, const struct sr_datafeed_meta *meta)
{
    for (const GSList *item = meta->config; item; item = item->next) {
        const struct sr_config *setting = item->data;
        if (setting->key == SR_CONF_SAMPLERATE &&
            g_variant_get_uint64(setting->data) != acquisition->analyzer.echoed_rate)
            return true;
    }
    return false;
}

static void take_packet(const struct sr_dev_inst *device, const struct sr_datafeed_packet *packet,
                        void *context)
{
    (void)device;
    Acquisition *acquisition = context;
    const struct sr_datafeed_logic *logic = packet->payload;
    if (acquisition->over)
        return;
    /* A driver may carry on after a failed transfer, and the samples after it would be mistimed. */
    if (sigrok_logged_error())
        fail(acquisition, sigrok_logged_error());
    else if (packet->type == SR_DF_END)
        fail(acquisition, "the device ended the acquisition: it was unplugged, or it overran");
    else if (packet->type == SR_DF_META && changes_rate(acquisition, packet->payload))
        fail(acquisition, "the device changed its sample rate");
    else if (packet->type == SR_DF_LOGIC && logic->length)
        acquisition->over = !worker_send(acquisition->parent, MESSAGE_SAMPLES, logic->unitsize,
                                         logic->data, logic->length);
    if (acquisition->over)
        sigrok.sr_session_stop(acquisition->session);
}

static void announce_channels(const Acquisition *acquisition)
{
    for (const GSList *item = sigrok.sr_dev_inst_channels_get(acquisition->analyzer.device); item;
         item = item->next) {
        struct sr_channel *channel = item->data;
        if (channel->type != SR_CHANNEL_LOGIC)
            sigrok.sr_dev_channel_enable(channel, FALSE);
        else if (channel->enabled)
            worker_send_text(acquisition->parent, MESSAGE_CHANNEL, (uint64_t)channel->index,
                             channel->name);
    }
}

static int run_session(Acquisition *acquisition)
{
    const Analyzer *analyzer = &acquisition->analyzer;
    sigrok_forget_errors();
    int result = sigrok.sr_session_new(analyzer->context, &acquisition->session);
    if (result == SR_OK)
        result = sigrok.sr_session_dev_add(acquisition->session, analyzer->device);
    if (result == SR_OK)
        result =
            sigrok.sr_session_datafeed_callback_add(acquisition->session, take_packet, acquisition);
    if (result != SR_OK)
        return result;
    /* Before the start, in which a driver may already send samples. */
    worker_send_text(acquisition->parent, MESSAGE_READY, analyzer->samplerate, "");
    result = sigrok.sr_session_start(acquisition->session);
    return result == SR_OK ? sigrok.sr_session_run(acquisition->session) : result;
}

void analyzer_acquire(int parent, const void *capture)
{
    const Capture *source = capture;
    Acquisition acquisition = {.parent = parent};
    Analyzer *analyzer = &acquisition.analyzer;
    Error error;
    if (!analyzer_open(analyzer, source->address, &source->options, &error)) {
        fail(&acquisition, error.text);
        return;
    }
    announce_channels(&acquisition);
    if (*analyzer->note)
        worker_send_text(parent, MESSAGE_NOTE, 0, analyzer->note);
    int result = run_session(&acquisition);
    fail(&acquisition, result == SR_OK ? "the acquisition ended early" : sigrok_reason(result));
    sigrok.sr_dev_close(analyzer->device);
}
