#include "capture/formats/saleae/sal_meta.h"

#include <jansson.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_t, json_decref)

static const char *text_at(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static Channel *find_channel(const Capture *capture, const json_t *number)
{
    g_autofree char *alias = g_strdup_printf("%.0f", json_number_value(number));
    for (size_t i = 0; json_is_number(number) && i < capture->info.channel_count; i++)
        if (!strcmp(capture->info.channels[i].alias, alias))
            return &capture->info.channels[i];
    return NULL;
}

static void take_row(const Capture *capture, const json_t *row)
{
    const json_t *probe = json_object_get(row, "channel");
    const json_t *number = json_object_get(probe, "deviceChannel");
    Channel *channel = find_channel(capture, number ? number : json_object_get(probe, "index"));
    if (channel && *text_at(row, "name") && strcmp(text_at(probe, "type"), "Analog")) {
        g_free(channel->name);
        channel->name = g_strdup(text_at(row, "name"));
    }
}

/* The value of the setting that has `words` in its title or, since a list may have no title, in its
 * first choice; or NULL. */
static const json_t *find_setting(const json_t *analyzer, const char *words)
{
    const json_t *entries = json_object_get(analyzer, "settings");
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        const json_t *setting = json_object_get(entry, "setting");
        const json_t *choice = json_array_get(json_object_get(setting, "options"), 0);
        if (strcasestr(text_at(entry, "title"), words) ||
            strcasestr(text_at(choice, "dropdownText"), words) ||
            !strcmp(text_at(setting, "type"), words))
            return json_object_get(setting, "value");
    }
    return NULL;
}

static double number_set(const json_t *analyzer, const char *words, double usual)
{
    const json_t *value = find_setting(analyzer, words);
    return json_is_number(value) ? json_number_value(value) : usual;
}

/* Leaves out a speed or a frame that markspace has no way to read. */
static Framing analyzer_framing(const json_t *analyzer)
{
    double baud = number_set(analyzer, "Bit Rate", 0), stop = number_set(analyzer, "Stop Bit", 1);
    double parity = number_set(analyzer, "Parity", 0);
    /* The multiprocessor modes add an address bit. */
    double bits = number_set(analyzer, " per ", 8) + (number_set(analyzer, "Mode", 0) != 0);
    Framing framing = {.baud = baud >= 1 && baud <= 1e10 ? baud : 0,
                       .inverted = number_set(analyzer, "inver", 0) != 0};
    if (bits >= 5 && bits <= 9 && stop >= 1 && stop <= 2 && parity >= 0 && parity <= 2) {
        framing.bits = (int)bits;
        framing.parity = "NEO"[(int)parity];
        framing.stop = stop;
    }
    return framing;
}

static void take_analyzer(Capture *capture, const json_t *analyzer)
{
    const char *type = text_at(analyzer, *text_at(analyzer, "type") ? "type" : "name");
    Channel *channel = find_channel(capture, find_setting(analyzer, "Channel"));
    if (!channel || strcmp(type, "Async Serial") || channel->framing.baud > 0)
        return;
    channel->framing = analyzer_framing(analyzer);
    if (number_set(analyzer, "Significant", 1) == 0)
        capture_note(capture,
                     "%s: the analyzer on '%s' takes the highest bit first; markspace takes the "
                     "lowest first",
                     capture->name, channel->name);
}

static bool is_simulation(const json_t *data)
{
    const json_t *device = json_object_get(data, "legacyDevice");
    if (!device)
        device = json_object_get(json_object_get(data, "captureSettings"), "connectedDevice");
    return json_is_true(json_object_get(device, "isSimulation"));
}

bool sal_meta_apply(Capture *capture, Archive *archive, Error *error)
{
    const Member *member = archive_find(archive, "meta.json");
    if (!member)
        return FAIL(error, "%s: 'meta.json' is missing; save the session again", capture->name);
    g_autofree char *text = archive_text(archive, member, error);
    if (!text)
        return false;
    json_error_t problem;
    const char *unmarked = text + (g_str_has_prefix(text, "\xEF\xBB\xBF") ? 3 : 0);
    g_autoptr(json_t) meta = json_loads(unmarked, JSON_DECODE_INT_AS_REAL, &problem);
    if (!meta)
        return FAIL(error, "%s: meta.json:%d:%d: %s; save the session again", capture->name,
                    problem.line, problem.column, problem.text);
    const json_t *data = json_object_get(meta, "data");
    const json_t *rows = json_object_get(data, "rowsSettings");
    const json_t *analyzers = json_object_get(data, "analyzers");
    for (size_t i = 0; i < json_array_size(rows); i++)
        take_row(capture, json_array_get(rows, i));
    for (size_t i = 0; i < json_array_size(analyzers); i++)
        take_analyzer(capture, json_array_get(analyzers, i));
    capture->info.synthetic = is_simulation(data);
    return true;
}
