#include "capture/live/sigrok/analyzer.h"

#include <string.h>

enum { SETTING_LIMIT = 32 };

/* "1.2-1.8", as for a voltage threshold; one number stands for both. */
static GVariant *parse_range(const char *text)
{
    char *end;
    double low = g_ascii_strtod(text, &end), high = low;
    if (end != text && *end == '-')
        high = g_ascii_strtod(end + 1, &end);
    return end == text || *end ? NULL : g_variant_new("(dd)", low, high);
}

static GVariant *parse_value(int type, const char *text)
{
    uint64_t size;
    gint64 integer;
    double number;
    switch (type) {
    case SR_T_STRING: return g_utf8_validate(text, -1, NULL) ? g_variant_new_string(text) : NULL;
    case SR_T_BOOL: return g_variant_new_boolean(!*text || sigrok.sr_parse_boolstring(text));
    case SR_T_FLOAT: return parse_number(text, &number) ? g_variant_new_double(number) : NULL;
    case SR_T_DOUBLE_RANGE: return parse_range(text);
    case SR_T_UINT64:
        return *text && sigrok.sr_parse_sizestring(text, &size) == SR_OK
                   ? g_variant_new_uint64(size)
                   : NULL;
    case SR_T_INT32:
        return g_ascii_string_to_signed(text, 10, 0, INT32_MAX, &integer, NULL)
                   ? g_variant_new_int32((int32_t)integer)
                   : NULL;
    default: return NULL;
    }
}

static bool parse_setting(const char *text, struct sr_config *setting, Error *error)
{
    size_t length = strcspn(text, "=");
    g_autofree char *name = g_strndup(text, length);
    const char *value = text[length] ? text + length + 1 : "";
    const struct sr_key_info *key = sigrok.sr_key_info_name_get(SR_KEY_CONFIG, name);
    if (!key)
        return FAIL(error, "libsigrok has no setting '%s'; sigrok-cli --show lists a device's",
                    name);
    *setting = (struct sr_config){key->key, parse_value(key->datatype, value)};
    if (!setting->data)
        return FAIL(error, "'%s' is not a value for %s", value, name);
    g_variant_ref_sink(setting->data);
    return true;
}

static bool is_scan_option(const struct sr_dev_driver *driver, uint32_t key)
{
    g_autoptr(GArray) keys = sigrok.sr_driver_scan_options_list(driver);
    for (guint i = 0; keys && i < keys->len; i++)
        if (g_array_index(keys, uint32_t, i) == key)
            return true;
    return false;
}

static bool find_device(Analyzer *analyzer, struct sr_config *settings, size_t count, Error *error)
{
    g_autoptr(GSList) options = NULL;
    for (size_t i = 0; i < count; i++)
        if (is_scan_option(analyzer->driver, settings[i].key))
            options = g_slist_append(options, &settings[i]);
    sigrok_forget_errors();
    g_autoptr(GSList) devices = sigrok.sr_driver_scan(analyzer->driver, options);
    if (!devices && sigrok_logged_error())
        return FAIL(error, "found no device: %s", sigrok_logged_error());
    if (!devices)
        return FAIL(error, "found no device; `markspace devices` lists those that are attached");
    if (devices->next)
        return FAIL(error, "found %u devices; choose one with conn=, as `markspace devices` shows",
                    g_slist_length(devices));
    analyzer->device = devices->data;
    int result = sigrok.sr_dev_open(analyzer->device);
    return result == SR_OK || FAIL(error, "cannot open the device: %s", sigrok_reason(result));
}

/* On the device as a whole, or else on the first group of channels that takes it. */
static bool apply(const Analyzer *analyzer, const struct sr_config *setting)
{
    if (sigrok.sr_config_set(analyzer->device, NULL, setting->key, setting->data) == SR_OK)
        return true;
    for (GSList *group = sigrok.sr_dev_inst_channel_groups_get(analyzer->device); group;
         group = group->next)
        if (sigrok.sr_config_set(analyzer->device, group->data, setting->key, setting->data) ==
            SR_OK)
            return true;
    return false;
}

static bool choose_streaming(const Analyzer *analyzer, Error *error)
{
    if (!sigrok.sr_dev_has_option(analyzer->device, SR_CONF_CONTINUOUS))
        return FAIL(error, "the device cannot stream; record with sigrok-cli, and read the file");
    /* Only a device that also has a buffered mode takes this. */
    sigrok.sr_config_set(analyzer->device, NULL, SR_CONF_CONTINUOUS, g_variant_new_boolean(TRUE));
    return true;
}

bool analyzer_open(Analyzer *analyzer, const char *address, const CaptureOptions *options,
                   Error *error)
{
    g_auto(GStrv) words = g_strsplit(address, ":", -1);
    if (!words[0])
        return FAIL(error, "name a driver, as in sigrok:fx2lafw");
    size_t count = g_strv_length(words) - 1;
    struct sr_config settings[SETTING_LIMIT];
    if (count > SETTING_LIMIT)
        return FAIL(error, "more settings than the limit of %d", SETTING_LIMIT);
    for (size_t i = 0; i < count; i++)
        if (!parse_setting(words[i + 1], &settings[i], error))
            return false;
    analyzer->context = sigrok_start(error);
    analyzer->driver = analyzer->context ? sigrok_driver(analyzer->context, words[0], error) : NULL;
    if (!analyzer->driver || !find_device(analyzer, settings, count, error) ||
        !choose_streaming(analyzer, error))
        return false;
    double samplerate = options->samplerate;
    for (size_t i = 0; i < count; i++) {
        if (settings[i].key == SR_CONF_SAMPLERATE)
            samplerate =
                samplerate > 0 ? samplerate : (double)g_variant_get_uint64(settings[i].data);
        else if (!is_scan_option(analyzer->driver, settings[i].key) &&
                 !apply(analyzer, &settings[i]))
            return FAIL(error, "the device does not take %s", words[i + 1]);
    }
    return analyzer_set_samplerate(analyzer, samplerate, options->framing.baud, error);
}
