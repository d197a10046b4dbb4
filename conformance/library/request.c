#include "conformance/library/request.h"

#include "capture/modem/modem.h"
#include "decoders/trace/trace.h"

#include <string.h>

typedef enum {
    CHANNEL,
    BAUD,
    FRAME,
    INVERT,
    SAMPLERATE,
    UNCERTAINTY,
    INPUT_FORMAT,
    MODEM,
    CASE,
    PROFILE,
    SET,
    MAP,
    ECHO,
    ROLE,
    STRICT,
    KEYS,
} Key;

enum { FOR_FILES = FOR_DECODE | FOR_CHECK };

static const struct {
    const char *name;
    unsigned purposes;
    bool is_flag;
} keys[KEYS] = {
    [CHANNEL] = {"channel", FOR_DECODE, false},
    [BAUD] = {"baud", FOR_DECODE | FOR_EDGES, false},
    [FRAME] = {"frame", FOR_DECODE | FOR_EDGES, false},
    [INVERT] = {"invert", FOR_FILES | FOR_EDGES, true},
    [SAMPLERATE] = {"samplerate", FOR_FILES, false},
    [UNCERTAINTY] = {"uncertainty", FOR_FILES | FOR_EDGES, false},
    [INPUT_FORMAT] = {"input-format", FOR_FILES, false},
    [MODEM] = {"modem", FOR_FILES, false},
    [CASE] = {"case", FOR_FILES, false},
    [PROFILE] = {"profile", FOR_CHECK, false},
    [SET] = {"set", FOR_CHECK, false},
    [MAP] = {"map", FOR_CHECK, false},
    [ECHO] = {"echo", FOR_CHECK, false},
    [ROLE] = {"role", FOR_CHECK, false},
    [STRICT] = {"strict", FOR_CHECK, true},
};

static bool apply(Request *request, Key key, const char *value, Error *error)
{
    CaptureOptions *capture = &request->capture;
    switch (key) {
    case BAUD: return framing_parse_baud(&capture->framing, value, error);
    case FRAME: return framing_parse_frame(&capture->framing, value, error);
    case SAMPLERATE:
        return parse_rate(value, &capture->samplerate) ||
               FAIL(error, "samplerate: '%s' is not a rate such as 1MHz", value);
    case UNCERTAINTY:
        return (parse_duration(value, &capture->uncertainty) && capture->uncertainty > 0) ||
               FAIL(error, "uncertainty: '%s' is not a time above zero, such as 2us", value);
    case MODEM: capture->modem = value; return modem_parse(&(Modem){0}, value, error);
    case CHANNEL: g_array_append_val(request->channels, value); break;
    case SET: g_ptr_array_add(request->options, (void *)value); break;
    case MAP: g_ptr_array_add(request->maps, (void *)value); break;
    case INVERT: capture->framing.inverted = true; break;
    case INPUT_FORMAT: capture->format = value; break;
    case CASE: capture->part = value; break;
    case PROFILE: request->profile = value; break;
    case ECHO: request->echo = value; break;
    case ROLE: request->role = value; break;
    default: request->strict = true;
    }
    return true;
}

static bool read_setting(Request *request, Purpose purpose, const char *setting, Error *error)
{
    const char *sign = strchrnul(setting, '=');
    g_autofree char *name = g_strndup(setting, (size_t)(sign - setting));
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (Key key = 0; key < KEYS; key++) {
        if (!(keys[key].purposes & purpose))
            continue;
        g_ptr_array_add(known, (void *)keys[key].name);
        if (strcmp(name, keys[key].name))
            continue;
        if (keys[key].is_flag != !*sign)
            return FAIL(error, "%s: write it as %s%s", setting, name, *sign ? "" : "=VALUE");
        return apply(request, key, *sign ? sign + 1 : "", error);
    }
    g_autofree char *hint = text_suggest(name, known);
    return FAIL(error, "no setting '%s' here; %s", name, hint);
}

bool request_read(Request *request, Purpose purpose, const char *const *settings, Error *error)
{
    *request = (Request){.capture.extra_format = &trace_format,
                         .channels = g_array_new(TRUE, FALSE, sizeof(char *)),
                         .options = g_ptr_array_new(),
                         .maps = g_ptr_array_new()};
    for (; settings && *settings; settings++)
        if (!read_setting(request, purpose, *settings, error))
            return false;
    return true;
}

void request_clear(Request *request)
{
    g_clear_pointer(&request->channels, g_array_unref);
    g_clear_pointer(&request->options, g_ptr_array_unref);
    g_clear_pointer(&request->maps, g_ptr_array_unref);
}

Capture *request_open(const Request *request, const char *path, Error *error)
{
    bool like_a_scheme = path[strcspn(path, "/:")] == ':';
    g_autofree char *file = g_strconcat(like_a_scheme ? "./" : "", path, NULL);
    return capture_open(file, &request->capture, error);
}

bool pass_on(const Error *error, markspace_error *to)
{
    if (to)
        g_strlcpy(to->message, error->text, sizeof to->message);
    return false;
}
