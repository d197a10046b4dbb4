/* markspace devices. */
#include "capture/live/devices.h"
#include "cli/commands.h"
#include "reports/prose.h"

int run_devices(const Arguments *arguments)
{
    (void)arguments;
    Error trouble;
    g_autoptr(GPtrArray) devices = devices_list(&trouble);
    if (*trouble.text)
        remark("%s", trouble.text);
    for (guint i = 0; i < devices->len; i++) {
        const Device *device = devices->pdata[i];
        print_paragraph(stdout, 32, device->source, "%s", device->description);
    }
    if (!devices->len)
        remark("no logic analyzer or serial port is attached");
    return EXIT_PASS;
}
