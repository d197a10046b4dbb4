#include "capture/live/devices.h"

#include "capture/live/sigrok/libsigrok.h"
#include "capture/live/sigrok/worker.h"

#include <string.h>

#define SCAN_PATIENCE (20 * SECOND)

static void device_free(void *data)
{
    Device *device = data;
    g_free(device->source);
    g_free(device->description);
    g_free(device);
}

/* Takes the strings. */
static void add_device(GPtrArray *devices, char *source, char *description)
{
    Device *device = g_new(Device, 1);
    *device = (Device){source, description};
    g_ptr_array_add(devices, device);
}

static char *read_attribute(const char *folder, const char *name)
{
    g_autofree char *path = g_build_filename(folder, name, NULL);
    char *text = NULL;
    return g_file_get_contents(path, &text, NULL, NULL) ? g_strstrip(text) : NULL;
}

/* NULL for a terminal with no hardware behind it, and for a UART that is only provided for. */
static char *describe_port(const char *folder)
{
    g_autofree char *link = g_build_filename(folder, "device", "driver", NULL);
    g_autofree char *target = g_file_read_link(link, NULL);
    g_autofree char *uart_type = read_attribute(folder, "type");
    if (!target || !g_strcmp0(uart_type, "0"))
        return NULL;
    /* The USB device is one level up from a modem, and two from a converter. */
    g_autofree char *product = read_attribute(folder, "device/../product");
    if (!product)
        product = read_attribute(folder, "device/../../product");
    g_autofree char *driver = g_path_get_basename(target);
    return g_strdup_printf("%s (%s)", product ? product : "serial port", driver);
}

/* So that ttyS2 comes before ttyS10. */
static int by_source(const void *a, const void *b)
{
    return strverscmp((*(Device *const *)a)->source, (*(Device *const *)b)->source);
}

GPtrArray *devices_list_serial(const char *tty_class)
{
    GPtrArray *devices = g_ptr_array_new_with_free_func(device_free);
    g_autoptr(GDir) terminals = g_dir_open(tty_class, 0, NULL);
    for (const char *name; terminals && (name = g_dir_read_name(terminals));) {
        g_autofree char *folder = g_build_filename(tty_class, name, NULL);
        char *description = describe_port(folder);
        if (description)
            add_device(devices, g_strconcat("serial:/dev/", name, NULL), description);
    }
    g_ptr_array_sort(devices, by_source);
    return devices;
}

static void send_analyzer(int parent, const struct sr_dev_driver *driver,
                          const struct sr_dev_inst *device)
{
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GVariant) conn = NULL;
    g_string_printf(text, "sigrok:%s", driver->name);
    if (sigrok.sr_config_get(driver, device, NULL, SR_CONF_CONN, &conn) == SR_OK)
        g_string_append_printf(text, ":conn=%s", g_variant_get_string(conn, NULL));
    unsigned channels = 0;
    for (const GSList *item = sigrok.sr_dev_inst_channels_get(device); item; item = item->next)
        channels += ((const struct sr_channel *)item->data)->type == SR_CHANNEL_LOGIC;
    const char *vendor = sigrok.sr_dev_inst_vendor_get(device);
    const char *model = sigrok.sr_dev_inst_model_get(device);
    g_string_append_printf(text, "\n%s%s%s, %u channels", vendor ? vendor : "",
                           vendor && *vendor ? " " : "", model ? model : driver->longname,
                           channels);
    worker_send_text(parent, MESSAGE_DEVICE, 0, text->str);
}

static void scan_analyzers(int parent, const void *unused)
{
    (void)unused;
    Error error;
    struct sr_context *context = sigrok_start(&error);
    for (const char *const *name = streaming_drivers; context && *name; name++) {
        struct sr_dev_driver *driver = sigrok_driver(context, *name, &error);
        g_autoptr(GSList) found = driver ? sigrok.sr_driver_scan(driver, NULL) : NULL;
        for (const GSList *item = found; item; item = item->next)
            send_analyzer(parent, driver, item->data);
    }
    worker_send_text(parent, context ? MESSAGE_READY : MESSAGE_FAILURE, 0,
                     context ? "" : error.text);
}

static void add_analyzers(GPtrArray *devices, Error *trouble)
{
    Worker worker;
    if (!sigrok_load(trouble) || !worker_start(&worker, scan_analyzers, NULL, trouble))
        return;
    g_autofree Message *message = g_new(Message, 1);
    for (;;) {
        worker_receive(&worker, message, SCAN_PATIENCE);
        if (message->kind != MESSAGE_DEVICE)
            break;
        size_t length = strcspn(message->data, "\n");
        add_device(devices, g_strndup(message->data, length), g_strdup(message->data + length + 1));
    }
    if (message->kind != MESSAGE_READY)
        error_set(trouble, "the search for logic analyzers did not finish: %s",
                  message->kind == MESSAGE_NONE ? "no answer from libsigrok" : message->data);
    worker_stop(&worker);
}

GPtrArray *devices_list(Error *trouble)
{
    GPtrArray *devices = g_ptr_array_new_with_free_func(device_free);
    trouble->text[0] = '\0';
    add_analyzers(devices, trouble);
    g_ptr_array_extend_and_steal(devices, devices_list_serial("/sys/class/tty"));
    return devices;
}
