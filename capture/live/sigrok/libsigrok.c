#include "capture/live/sigrok/libsigrok.h"

#include "capture/live/sigrok/quirks.h"
#include "support/text.h"

#include <string.h>

LAZY_DEFINE(sigrok, "libsigrok.so.4", SIGROK_FUNCTIONS)

const char *const streaming_drivers[] = {"fx2lafw",
                                         "dreamsourcelab-dslogic",
                                         "ftdi-la",
                                         "saleae-logic16",
                                         "saleae-logic-pro",
                                         "beaglelogic",
                                         "demo",
                                         NULL};

static char logged_error[256];

G_GNUC_PRINTF(3, 0)
static int take_log(void *unused, int level, const char *format, va_list arguments)
{
    (void)unused;
    if (level == SR_LOG_ERR && !*logged_error) {
        g_vsnprintf(logged_error, sizeof logged_error, format, arguments);
        g_strlcat(logged_error, driver_remedy(logged_error), sizeof logged_error);
    }
    return SR_OK;
}

const char *sigrok_logged_error(void)
{
    return *logged_error ? logged_error : NULL;
}

void sigrok_forget_errors(void)
{
    *logged_error = '\0';
}

const char *sigrok_reason(int result)
{
    return *logged_error ? logged_error : sigrok.sr_strerror(result);
}

struct sr_context *sigrok_start(Error *error)
{
    struct sr_context *context = NULL;
    sigrok.sr_log_callback_set(take_log, NULL);
    int result = sigrok.sr_init(&context);
    if (result != SR_OK)
        error_set(error, "libsigrok cannot start: %s", sigrok_reason(result));
    return result == SR_OK ? context : NULL;
}

struct sr_dev_driver *sigrok_driver(struct sr_context *context, const char *name, Error *error)
{
    for (struct sr_dev_driver **driver = sigrok.sr_driver_list(context); *driver; driver++) {
        if (strcmp((*driver)->name, name))
            continue;
        int result = sigrok.sr_driver_init(context, *driver);
        if (result != SR_OK)
            error_set(error, "the driver cannot start: %s", sigrok_reason(result));
        return result == SR_OK ? *driver : NULL;
    }
    g_autoptr(GPtrArray) known = g_ptr_array_new();
    for (const char *const *other = streaming_drivers; *other; other++)
        g_ptr_array_add(known, (void *)*other);
    g_autofree char *hint = text_suggest(name, known);
    error_set(error, "libsigrok has no driver '%s'; %s", name, hint);
    return NULL;
}
