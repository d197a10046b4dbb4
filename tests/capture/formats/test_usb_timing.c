/* How late a USB adapter may hand bytes and leads over, and what that leaves of a verdict. */
#include "harness/reports.h"
#include "harness/usb_host.h"

/* One Modbus exchange at 19200 baud, as a host sees it. Times are milliseconds. */
typedef struct {
    const char *adapter;
    unsigned request, value, index; /* that shows what it is */
    double write_delay, read_delay; /* from the host to the line, and back */
    bool reads_on_demand;
} Latency;

static void write_exchange(const Latency *latency, double silence)
{
    const double character = 11 / 19.2;
    Host host = host_begin(USBMON);
    if (latency->request == 0x4009)
        host_describe_device(&host, 0x0403, 0x6001, 0x600);
    host_control(&host, latency->request, latency->value, latency->index, NONE);
    UsbEvent read = {.device = 5, .type = BULK, .endpoint = 0x81, .id = 1},
             write = {.device = 5, .type = BULK, .endpoint = 2};
    if (!latency->reads_on_demand)
        put_urb(&host.writer, 10, read, NONE);
    put_urb(&host.writer, 500, write, BYTES("\1\3\0\0\0\1\x84\x0A"));
    write.completion = true;
    put_urb(&host.writer, 500 + latency->write_delay, write, NONE);
    double stamp = 500 + latency->write_delay + (8 + 7) * character + silence + latency->read_delay;
    if (latency->reads_on_demand)
        put_urb(&host.writer, stamp, read, NONE);
    read.completion = true;
    size_t skipped = latency->request == 0x4009 ? 0 : 2;
    put_urb(&host.writer, stamp, read, (Span){&"\1`\1\3\2\0\0\xB8\x44"[skipped], 9 - skipped});
    put_urb(&host.writer, stamp + 2000, read, NONE);
    packets_end(&host.writer);
}

static void expect_verdict(const Latency *latency, double silence, const char *options,
                           const char *rule, const char *allowed)
{
    write_exchange(latency, silence);
    g_auto(Run) check = run("markspace check " PATH " --suite modbus-rtu --set baud=19200 --set "
                            "timeout=1s --set start=idle --map master=tx --map slave=rx "
                            "--report r.json %s",
                            options);
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    const char *verdict = text_of(reported_rule(report, rule, "slave"), "verdict");
    EXPECT(*verdict && strstr(allowed, verdict), "%s, after %g ms %s: %s is %s, not %s\n%s",
           latency->adapter, silence, options, rule, verdict, allowed, check.err);
}

/* A reply is due after 3.5 characters, which are 2 ms, and within a second. */
static void latency_never_becomes_a_pass_or_a_fail(void)
{
    static const Latency latencies[] = {
        {"FTDI", 0x4009, 16, 0, .read_delay = 16},
        {"FTDI with a long timer", 0x4009, 200, 0, .read_delay = 200},
        {"CDC ACM", 0x2122, 3, 0, .read_delay = 18},
        {"CP210x", 0x4103, 0x0820, 0, .read_delay = 18},
        {"CH34x", 0x409A, 0x2518, 0xDB, .read_delay = 18},
        {"PL2303", 0x4001, 8, 0, .read_delay = 18},
        {"no known chip", 0x0009, 1, 0, .read_delay = 18},
        {"a busy chip", 0x2122, 3, 0, .write_delay = 150}};
    const char *undecided = "inconclusive not-exercised", *trusting = "--uncertainty 1ms";
    for (const Latency *each = latencies; each < latencies + G_N_ELEMENTS(latencies); each++) {
        expect_verdict(each, 400, "", "modbus-rtu/timeout", "pass");
        expect_verdict(each, 995, "", "modbus-rtu/timeout", "inconclusive");
        expect_verdict(each, 1500, "", "modbus-rtu/timeout", "fail");
        expect_verdict(each, 0.5, "", "modbus-rtu/t35", undecided);
        /* The stamps by themselves say the opposite of the line. */
        expect_verdict(each, 995, trusting, "modbus-rtu/timeout", "fail");
        expect_verdict(each, 0.5, trusting, "modbus-rtu/t35", "pass");
    }
    const Latency slow = {"a host that reads late", 0x2122, 3, 0, 0, 150, true};
    expect_verdict(&slow, 995, "", "modbus-rtu/timeout", undecided);
    expect_verdict(&slow, 995, trusting, "modbus-rtu/timeout", "fail");
    const Latency prompt = {"FTDI with a short timer", 0x4009, 1, 0, .read_delay = 1};
    expect_verdict(&prompt, 990, "", "modbus-rtu/timeout", "pass");
    expect_verdict(&prompt, 1010, "", "modbus-rtu/timeout", "fail");
}

static Doubt doubt_of(const Playback *playback, const char *name)
{
    Error error;
    int index = playback->capture ? capture_find_channel(playback->capture, name, &error) : -1;
    return index < 0 ? (Doubt){-1, -1}
                     : capture_info(playback->capture)->channels[index].stamping.doubt;
}

static void leads_are_as_late_as_they_are_asked_for(void)
{
    Host host = host_begin(USBMON);
    host_control(&host, 0x4103, 0x0800, 0, NONE);
    host_control(&host, 0xC108, 0, 0, BYTES("\0"));
    host.now += 699;
    host_control(&host, 0xC108, 0, 0, BYTES("\x80"));
    host_bulk(&host, 0x81, BYTES("A"));
    g_auto(Playback) polled = host_finish(&host, NULL);
    CU_ASSERT(doubt_of(&polled, "dcd").early == 700 * MILLISECOND);
    expect_note(&polled, "a lead's change may be stamped late by up to 700 ms");
    for (int described = 0; described < 2; described++) {
        host = host_begin(USBMON);
        if (described)
            host_control(&host, 0x8006, 0x200, 0,
                         BYTES(INTERFACE("\0", "\2\2\1") "\7\5\x8F\3\x10\0\x20" /* every 32 ms */
                               INTERFACE("\1", "\x0A\0\0") ENDPOINTS("\x81", "\1")));
        host_notify(&host, STATE("\0", "\1"));
        host_bulk(&host, 0x81, BYTES("A"));
        g_auto(Playback) notified = host_finish(&host, NULL);
        CU_ASSERT(doubt_of(&notified, "dcd").early == (described ? 32 : 255) * MILLISECOND);
    }
}

static void flow_control_may_hold_a_write_to_the_end(void)
{
    static const struct {
        unsigned flow;
        const char *status;
        Time doubt;
    } rows[] = {{0x100, "\x11`A", 0},
                {0x100, "\x01`A", SECOND},
                {0x400, "\x01`A", 0},
                {0x400, "\x01`\x13", SECOND},
                {0, "\x01`\x13", 0}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        Host host = host_begin(USBMON);
        host_control(&host, 0x4004, 0x0008, 0, NONE);
        host_control(&host, 0x4002, 0, rows[i].flow, NONE);
        host_bulk(&host, 0x81, (Span){rows[i].status, 3});
        host.now = 999;
        host_bulk(&host, 0x02, BYTES("B"));
        g_auto(Playback) playback = host_finish(&host, NULL);
        CU_ASSERT(doubt_of(&playback, "tx").late == rows[i].doubt);
    }
}

TEST_PROGRAM(TEST(latency_never_becomes_a_pass_or_a_fail),
             TEST(leads_are_as_late_as_they_are_asked_for),
             TEST(flow_control_may_hold_a_write_to_the_end))
