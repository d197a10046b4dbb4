/* Chooses and sets an analyzer's sample rate. Every time in the capture rests on it. */
#include "capture/live/sigrok/analyzer.h"
#include "capture/live/sigrok/quirks.h"

#include <inttypes.h>
#include <math.h>

/* 1000 samples a unit resolve 0.1 % of distortion. Few devices stream for long above 10 MHz, so a
 * fast line gets fewer, but not under 50. */
static double wanted_rate(double baud)
{
    return baud > 0 ? fmin(1000 * baud, fmax(1e7, 50 * baud)) : 1e6;
}

/* The lowest of the device's rates that is enough, or else its highest. */
static uint64_t offered_rate(const Analyzer *analyzer, double wanted)
{
    g_autoptr(GVariant) offer = NULL;
    /* A device that claims any rate really divides a round clock. */
    uint64_t round = (uint64_t)llround(round_step(wanted)), enough = UINT64_MAX, highest = 0;
    if (sigrok.sr_config_list(analyzer->driver, analyzer->device, NULL, SR_CONF_SAMPLERATE,
                              &offer) != SR_OK)
        return round;
    g_autoptr(GVariant) list = g_variant_lookup_value(offer, "samplerates", G_VARIANT_TYPE("at"));
    g_autoptr(GVariant) range =
        g_variant_lookup_value(offer, "samplerate-steps", G_VARIANT_TYPE("at"));
    gsize count = 0;
    const uint64_t *rates =
        list || range ? g_variant_get_fixed_array(list ? list : range, &count, sizeof *rates)
                      : NULL;
    if (!list)
        return count >= 2 ? CLAMP(round, rates[0], rates[1]) : round;
    for (gsize i = 0; i < count; i++) {
        highest = MAX(highest, rates[i]);
        if ((double)rates[i] >= wanted)
            enough = MIN(enough, rates[i]);
    }
    return MIN(enough, highest);
}

static uint64_t present_rate(const Analyzer *analyzer)
{
    g_autoptr(GVariant) rate = NULL;
    int result =
        sigrok.sr_config_get(analyzer->driver, analyzer->device, NULL, SR_CONF_SAMPLERATE, &rate);
    return result == SR_OK ? g_variant_get_uint64(rate) : 0;
}

static bool set_rate(const Analyzer *analyzer, uint64_t rate)
{
    return sigrok.sr_config_set(analyzer->device, NULL, SR_CONF_SAMPLERATE,
                                g_variant_new_uint64(rate)) == SR_OK;
}

bool analyzer_set_samplerate(Analyzer *analyzer, double asked, double baud, Error *error)
{
    uint64_t own = present_rate(analyzer);
    const char *driver = analyzer->driver->name;
    uint64_t wanted = asked > 0
                          ? (uint64_t)llround(asked)
                          : driver_known_rate(driver, offered_rate(analyzer, wanted_rate(baud)));
    if (wanted && !driver_true_rate(driver, wanted))
        return FAIL(error,
                    "the device cannot divide its clock down to %s; use --samplerate %" PRIu64,
                    format_rate((double)wanted).text, driver_known_rate(driver, wanted));
    bool taken = wanted && set_rate(analyzer, wanted);
    if (!taken && asked > 0)
        return FAIL(error, "the device cannot sample at %s; it is set to %s",
                    format_rate(asked).text, format_rate((double)own).text);
    /* The beaglelogic driver goes on reporting a rate that its device has refused. */
    if (!taken && own)
        set_rate(analyzer, own);
    analyzer->echoed_rate = present_rate(analyzer);
    analyzer->samplerate = driver_true_rate(driver, analyzer->echoed_rate);
    if (!analyzer->samplerate || analyzer->samplerate > SECOND ||
        (!taken && analyzer->echoed_rate != own))
        return FAIL(error, "the device does not tell its sample rate; give one with --samplerate");
    Label rate = format_rate((double)analyzer->samplerate);
    if (analyzer->samplerate != wanted)
        g_snprintf(analyzer->note, sizeof analyzer->note,
                   "sampling at %s, since the device did not take %s", rate.text,
                   format_rate((double)wanted).text);
    else if (asked == 0)
        g_snprintf(analyzer->note, sizeof analyzer->note, "sampling at %s (--samplerate)",
                   rate.text);
    return true;
}
