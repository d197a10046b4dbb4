/* Serial adapters in USB captures. The requests are those that Linux's drivers send. */
#include "harness/files.h"
#include "harness/packets.h"
#include "harness/playback.h"
#include "harness/reports.h"

#define PATH "usb.pcap"
#define NONE BYTES("")

static const unsigned links[] = {USBMON, OLD_USBMON, USBPCAP};

/* Everything is for `device`, a millisecond after what went before. */
typedef struct {
    PacketWriter writer;
    unsigned device;
    double now;
} Host;

static Host begin(unsigned link)
{
    return (Host){packets_begin(PATH, link, NONE), 5, -1};
}

static Playback finish(Host *host, const char *part)
{
    packets_end(&host->writer);
    Playback playback = playback_open(PATH, &(CaptureOptions){.part = part});
    if (playback.capture)
        playback_await(&playback, NULL);
    return playback;
}

static void transfer(Host *host, UsbEvent event, Span data)
{
    event.device = host->device;
    put_transfer(&host->writer, ++host->now, event, data);
}

static void bulk(Host *host, unsigned endpoint, Span data)
{
    transfer(host, (UsbEvent){.type = BULK, .endpoint = endpoint}, data);
}

static void notify(Host *host, Span data)
{
    transfer(host, (UsbEvent){.type = INTERRUPT, .endpoint = 0x8F}, data);
}

/* `request` has its type in the high byte. */
static void control(Host *host, unsigned request, unsigned value, unsigned index, Span data)
{
    g_autoptr(GString) setup = g_string_new(NULL);
    put_integer(setup, GUINT16_SWAP_LE_BE(request), 2);
    put_integer(setup, value, 2);
    put_integer(setup, index, 2);
    put_integer(setup, data.size, 2);
    transfer(host,
             (UsbEvent){.type = CONTROL, .endpoint = request >> 8 & 0x80, .setup = {setup->str, 8}},
             data);
}

static void describe_device(Host *host, unsigned vendor, unsigned product, unsigned release)
{
    g_autoptr(GString) bytes = g_string_new_len("\x12\1\0\2\0\0\0\x40", 8);
    put_integer(bytes, vendor, 2);
    put_integer(bytes, product, 2);
    put_integer(bytes, release, 2);
    g_string_append(bytes, "\1\2\3\1");
    control(host, 0x8006, 0x100, 0, (Span){bytes->str, bytes->len});
}

static void expect_port(const Playback *playback, const char *name, double baud, const char *frame)
{
    Error error;
    int index = playback->capture ? capture_find_channel(playback->capture, name, &error) : -1;
    if (!EXPECT(index >= 0, "no channel %s: %s", name, playback->error.text))
        return;
    const Framing *framing = &capture_info(playback->capture)->channels[index].framing;
    EXPECT_NEAR(framing->baud, baud, 0.005);
    EXPECT(!strcmp(framing->bits ? framing_label(framing).text : "", frame), "not %s", frame);
}

static void expect_note(const Playback *playback, const char *part)
{
    g_autofree char *notes = playback->capture ? playback_notes(playback) : g_strdup("");
    EXPECT_CONTAINS(notes, part);
}

#define CODING_110_7E2 BYTES("\x6E\0\0\0\2\2\7")
#define CODING_9600_8N1 BYTES("\x80\x25\0\0\0\0\x08")
#define STATE(interface, bits) BYTES("\xA1\x20\0\0" interface "\0\2\0" bits "\0")

static void cdc_gives_settings_leads_and_breaks(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(links); i++) {
        Host host = begin(links[i]);
        control(&host, 0x2120, 0, 2, CODING_9600_8N1);
        control(&host, 0x2120, 0, 2, CODING_110_7E2);
        control(&host, 0x2122, 1, 2, NONE);
        bulk(&host, 0x03, BYTES("AB"));
        notify(&host, STATE("\2", "\3"));
        bulk(&host, 0x81, BYTES("C"));
        control(&host, 0x2123, 0xFFFF, 2, NONE);
        control(&host, 0x2123, 0, 2, NONE);
        notify(&host, BYTES("\xA1\x20\0\0\2\0\2\0"));
        notify(&host, BYTES("\6\0"));
        notify(&host, STATE("\2", "\x22"));
        control(&host, 0x2123, 250, 2, NONE);
        host.now += 300;
        bulk(&host, 0x03, BYTES("D"));
        packets_end(&host.writer);
        g_auto(Playback) playback = play_file(PATH, NULL);
        EXPECT_PLAYED(playback, "rts@2=high dtr@2=low tx@3=41,42 dcd@4=low dsr@4=low rx@5=43 "
                                "tx@6=low tx@7=high dcd@9=high rx@9=break rx@10=lost tx@11=low "
                                "tx@261=high tx@312=44");
        expect_port(&playback, "1.5.1.rx", 110, "7E2");
        expect_note(&playback, "USB 1.5.1 (CDC ACM) is tx and rx");
        expect_note(&playback, "errors that name no byte");
    }
}

static void older_usbpcap_records_the_data_stage_apart(void)
{
    Host host = begin(USBPCAP);
    UsbEvent event = {.device = 5, .type = CONTROL, .setup = BYTES("\x21\x20\0\0\0\0\7\0")};
    put_urb(&host.writer, 0, event, NONE);
    put_urb(&host.writer, 0, (UsbEvent){.device = 5, .type = CONTROL, .staged = true},
            CODING_110_7E2);
    put_urb(&host.writer, 0, (UsbEvent){.device = 5, .type = CONTROL, .completion = true}, NONE);
    bulk(&host, 0x02, BYTES("A"));
    g_auto(Playback) playback = finish(&host, NULL);
    expect_port(&playback, "tx", 110, "7E2");
}

#define FIFTY "01234567890123456789012345678901234567890123456789"
#define FTDI_CONFIGURATION                                                                         \
    "\x09\2\x20\0\1\1\0\xA0\x2D\x09\4\0\0\2\xFF\xFF\xFF\2\7\5\x81\2\x40\0\0\7\5\2\2\x40\0\0"

static void ftdi_data_is_what_tshark_finds(void)
{
    static const char *const sides[] = {"tx", "rx"};
    for (size_t i = 0; i < G_N_ELEMENTS(links); i += 2) {
        Host host = begin(links[i]);
        describe_device(&host, 0x0403, 0x6001, 0x600);
        control(&host, 0x8006, 0x200, 0, BYTES(FTDI_CONFIGURATION));
        control(&host, 0x4004, 0x1207, 0, NONE);
        control(&host, 0x4003, 0x4138, 0, NONE);
        bulk(&host, 0x02, BYTES("\1`out"));
        bulk(&host, 0x81, BYTES("\1`"));
        bulk(&host, 0x81, BYTES("\1`" FIFTY "abcdefghijkl\x11`mn"));
        g_auto(Playback) playback = finish(&host, NULL);
        expect_port(&playback, "rx", 9600, "7E2");
        EXPECT_OUTPUT("", "tshark -r " PATH " -T fields -e ftdi-ft.if_a_tx_payload "
                          "-e ftdi-ft.if_a_rx_payload -e ftdi-ft.bRequest -e ftdi-ft.hValue "
                          "-e ftdi-ft.lValue >fields");
        /* tshark gives only the divisor of request 3: 3 MHz over 0x138 and a half is 9600. */
        EXPECT_OUTPUT("3\t0x41\t0x38\n", "cut -f 3- fields | grep '^3.0x'");
        for (size_t side = 0; side < 2; side++) {
            g_auto(Run) peer = run("cut -f %zu fields | tr -d ',\\n'", side + 1);
            CU_ASSERT(strlen(peer.out) == (side ? 128 : 10));
            EXPECT_OUTPUT(peer.out,
                          "markspace decode " PATH " -c %s --format raw | od -vAn -tx1 | "
                          "tr -d ' \\n'",
                          sides[side]);
        }
    }
}

static void ftdi_status_gives_leads_errors_and_breaks(void)
{
    Host host = begin(USBMON);
    control(&host, 0x4004, 0x0008, 0, NONE);
    control(&host, 0x4001, 0x0303, 0, NONE);
    control(&host, 0x4001, 0x0200, 0, NONE);
    bulk(&host, 0x02, BYTES("T"));
    control(&host, 0x4004, 0x4008, 0, NONE);
    control(&host, 0x4004, 0x0008, 0, NONE);
    bulk(&host, 0x81, BYTES("\x11\x60"));
    bulk(&host, 0x81, BYTES("\x11\x64P"));
    bulk(&host, 0x81, BYTES("\x01\x64"));
    bulk(&host, 0x81, BYTES("\x01\x78Q\0"));
    bulk(&host, 0x81, BYTES("\x01\x62R"));
    g_auto(Playback) playback = finish(&host, NULL);
    EXPECT_PLAYED(playback, "rts=low dtr=low rts=high tx=54 tx=low tx=high cts=low rx=50/parity "
                            "cts=high rx=51 rx=break rx=lost rx=52");
}

/* 3 MHz, or 12 MHz, over the divisor. */
static void ftdi_divisors_give_their_speeds(void)
{
    static const struct {
        unsigned release, value, index;
        double baud;
    } rows[] = {{0, 0x2710, 0, 300},           {0, 0xC04E, 0, 38400},
                {0, 0x001A, 0, 115200},        {0, 0x0000, 0, 3000000},
                {0, 0x0001, 0, 2000000},       {0, 0x0000, 1, 3000000},
                {0x600, 0x0004, 1, 685714.29}, {0x500, 0x0004, 1, 750000},
                {0x700, 0x04E2, 0x201, 9600},  {0x900, 0x0000, 0x201, 12000000}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        Host host = begin(USBMON);
        describe_device(&host, 0x0403, 0x6001, rows[i].release);
        control(&host, 0x4003, rows[i].value, rows[i].index, NONE);
        bulk(&host, 0x02, BYTES("A"));
        g_auto(Playback) playback = finish(&host, NULL);
        expect_port(&playback, "tx", rows[i].baud, "");
    }
}

static void ftdi_is_known_by_its_status_alone(void)
{
    Host host = begin(USBPCAP);
    bulk(&host, 0x81, BYTES("\1`"));
    bulk(&host, 0x81, BYTES("\1\0OK"));
    g_auto(Playback) ftdi = finish(&host, NULL);
    EXPECT_PLAYED(ftdi, "rx=4F,4B");
    host = begin(USBPCAP);
    bulk(&host, 0x81, BYTES("a`"));
    bulk(&host, 0x81, BYTES("\1\0"));
    g_auto(Playback) other = finish(&host, NULL);
    EXPECT_PLAYED(other, "rx=61,60 rx=01,00");
}

static void a_port_that_does_jtag_is_no_line(void)
{
    Host host = begin(USBMON);
    describe_device(&host, 0x0403, 0x6010, 0x700);
    control(&host, 0x400B, 0x020B, 1, NONE);
    control(&host, 0x4003, 0x04E2, 0x202, NONE);
    bulk(&host, 0x02, BYTES("\x80\x08\x0B"));
    bulk(&host, 0x83, BYTES("\2`" FIFTY FIFTY));
    g_auto(Playback) playback = finish(&host, NULL);
    expect_port(&playback, "1.5.3.rx", 9600, "");
    EXPECT_OUTPUT(FIFTY FIFTY, "markspace decode " PATH " -f 8N1 --format raw");
}

static void cp210x_events_are_taken_out_of_the_data(void)
{
    Host host = begin(USBMON);
    control(&host, 0x411E, 0, 0, BYTES("\x2C\1\0\0"));
    control(&host, 0x4103, 0x0812, 0, NONE);
    control(&host, 0x4107, 0x0101, 0, NONE);
    bulk(&host, 0x81, BYTES("\xEC\1"));
    control(&host, 0x4115, 0xEC, 0, NONE);
    bulk(&host, 0x81, BYTES("A\xEC\0\xEC\1"));
    bulk(&host, 0x81, BYTES("\x08Z\xEC\3\x80\xEC\2\x10"));
    bulk(&host, 0x81, BYTES("\xECx"));
    control(&host, 0x4105, 1, 0, NONE);
    control(&host, 0x4105, 0, 0, NONE);
    bulk(&host, 0x01, BYTES("\xEC"));
    g_auto(Playback) playback = finish(&host, NULL);
    EXPECT_PLAYED(playback, "dtr=low rx=EC,01 rx=41,EC rx=5A/framing dcd=low rx=break rx=EC,78 "
                            "tx=low tx=high tx=EC");
    expect_port(&playback, "rx", 300, "8O2");
}

static void ch34x_registers_give_settings_and_leads(void)
{
    static const struct {
        unsigned speed, line;
        double baud;
        const char *frame;
    } rows[] = {{0xB282, 0xC3, 9600, "8N1"},
                {0xCC83, 0xDA, 115200, "7E1"},
                {0x9680, 0xEC, 110, "5M2"},
                {0xF387, 0x50, 921600, ""}};
    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        Host host = begin(USBMON);
        control(&host, 0x409A, 0x1312, rows[i].speed, NONE);
        control(&host, 0x409A, 0x2518, rows[i].line, NONE);
        control(&host, 0x40A4, 0xFFBF, 0, NONE);
        control(&host, 0xC095, 0x0706, 0, BYTES("\xFE\xEE"));
        bulk(&host, 0x02, BYTES("\x11"));
        notify(&host, BYTES("\x08\x7D\x97\xEE"));
        control(&host, 0x409A, 0x1805, 0x83BE, NONE);
        control(&host, 0x409A, 0x1805, 0xC3BF, NONE);
        g_auto(Playback) playback = finish(&host, NULL);
        EXPECT_PLAYED(playback,
                      "rts=low dtr=high cts=low dcd=high tx=11 cts=high dcd=low tx=low tx=high");
        expect_port(&playback, "tx", rows[i].baud, rows[i].frame);
        CU_ASSERT(playback.capture && !capture_info(playback.capture)->breaks);
    }
}

static void pl2303_flags_the_next_read(void)
{
    /* 384 MHz over 213 * 4^7, and over 1704 * 2^11. */
    const Span codings[] = {BYTES("\xD5\x0E\0\x80\2\2\7"), BYTES("\xA8\xA6\1\x80\2\2\7")};
    for (size_t i = 0; i < G_N_ELEMENTS(codings); i++) {
        Host host = begin(USBMON);
        control(&host, 0x4001, 8, 0, NONE);
        control(&host, 0x2120, 0, 0, codings[i]);
        notify(&host, STATE("\0", "\xA0"));
        bulk(&host, 0x83, BYTES("A"));
        bulk(&host, 0x83, BYTES("B"));
        notify(&host, STATE("\0", "\x94"));
        bulk(&host, 0x83, BYTES("\0C"));
        g_auto(Playback) playback = finish(&host, NULL);
        EXPECT_PLAYED(playback, "cts=low rx=41/parity rx=42 rx=break rx=43");
        expect_port(&playback, "rx", 110, "7E2");
    }
}

#define INTERFACE(number, class) "\x09\4" number "\0\2" class "\0"
#define ENDPOINTS(in, out) "\7\5" in "\2\x40\0\0\7\5" out "\2\x40\0\0"

static void put_other_traffic(Host *host)
{
    host->device = 2;
    notify(host, BYTES("\0\0\4\0\0\0\0\0"));
    host->device = 3;
    bulk(host, 0x02, BYTES("USBC..........................."));
    bulk(host, 0x81, BYTES(FIFTY FIFTY));
    bulk(host, 0x81, BYTES("USBS........."));
    host->device = 5;
}

static void descriptors_tell_ports_from_other_functions(void)
{
    Host host = begin(USBMON);
    control(&host, 0x8006, 0x200, 0,
            BYTES(INTERFACE("\0", "\7\1\2") ENDPOINTS("\x81", "\1")      /* a printer */
                  INTERFACE("\1", "\2\2\1") INTERFACE("\2", "\x0A\0\0")  /* a port */
                  ENDPOINTS("\x82", "\5") INTERFACE("\3", "\2\2\1")      /* another */
                  INTERFACE("\4", "\x0A\0\0") ENDPOINTS("\x83", "\4")    /* */
                  INTERFACE("\5", "\xFF\0\0") ENDPOINTS("\x86", "\6"))); /* a debugger */
    control(&host, 0x2120, 0, 1, CODING_9600_8N1);
    control(&host, 0x2120, 0, 3, CODING_110_7E2);
    control(&host, 0x2122, 3, 1, NONE);
    put_other_traffic(&host);
    bulk(&host, 0x01, BYTES(FIFTY));
    bulk(&host, 0x06, BYTES("debug"));
    bulk(&host, 0x05, BYTES("A"));
    bulk(&host, 0x82, BYTES("B"));
    bulk(&host, 0x04, BYTES("CD"));
    bulk(&host, 0x83, BYTES("E"));
    g_auto(Playback) all = finish(&host, NULL);
    EXPECT_PLAYED(all, "1.5.2.rts=low 1.5.2.dtr=low 1.5.2.tx=41 1.5.2.rx=42 tx=43,44 rx=45");
    expect_port(&all, "tx", 110, "7E2");
    expect_port(&all, "1.5.2.tx", 9600, "8N1");
    expect_note(&all, "--case 1.5.6 reads it");
    EXPECT_OUTPUT("debug", "markspace decode " PATH " --case 1.5.6 -f 8N1 --format raw");
    g_auto(Playback) none = play_file(PATH, &(CaptureOptions){.part = "1.9"});
    EXPECT_CONTAINS(none.error.text, "no USB port '1.9'; there is 1.5.3, 1.5.2, 1.5.6");
}

static void without_descriptors_storage_and_keys_are_still_left_out(void)
{
    Host host = begin(USBPCAP);
    put_other_traffic(&host);
    fflush(host.writer.stream);
    g_auto(Playback) none = play_file(PATH, NULL);
    EXPECT_CONTAINS(none.error.text, "holds no data of a USB serial port");
    bulk(&host, 0x03, BYTES("A"));
    bulk(&host, 0x81, BYTES("B"));
    g_auto(Playback) playback = finish(&host, NULL);
    EXPECT_PLAYED(playback, "tx=41 rx=42");
    expect_note(&playback, "of no known kind");
}

static void what_was_not_seen_whole_is_lost(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(links); i++) {
        Host host = begin(links[i]);
        bulk(&host, 0x81, BYTES("A"));
        transfer(&host, (UsbEvent){.type = BULK, .endpoint = 2, .failed = true}, BYTES("no"));
        bulk(&host, 0x02, BYTES("B"));
        UsbEvent read = {.device = 5, .type = BULK, .endpoint = 0x81, .id = 1};
        put_urb(&host.writer, ++host.now, read, NONE);
        bulk(&host, 0x81, BYTES("C")); /* the read before it was dropped */
        host.writer.cut = 1;
        read.completion = true;
        put_urb(&host.writer, ++host.now, read, BYTES("DE"));
        host.writer.cut = 0;
        put_packet(&host.writer, ++host.now, BYTES("short"));
        packets_end(&host.writer);
        g_auto(Playback) playback = play_file(PATH, NULL);
        EXPECT_PLAYED(playback, "rx@0=41 rx@0=lost tx@1=lost tx@2=42 rx@4=43 rx@5=44 rx@5=lost");
        EXPECT_CONTAINS(playback.error.text, "packet 11 is too short for a USB header");
        expect_note(&playback, "cut by the snap length: 1");
    }
}

static void a_closed_port_shows_nothing(void)
{
    Host host = begin(USBMON);
    UsbEvent cancelled = {.type = BULK, .endpoint = 0x81, .failed = true};
    const double pauses[] = {9, 999, 199999};
    for (size_t i = 0; i < G_N_ELEMENTS(pauses); i++) {
        bulk(&host, 0x81, BYTES("A"));
        transfer(&host, cancelled, NONE);
        host.now += pauses[i] / 2;
        put_other_traffic(&host);
        host.now += pauses[i] / 2 - 4;
    }
    bulk(&host, 0x81, BYTES("A"));
    transfer(&host, cancelled, NONE);
    host.now += 5000;
    put_other_traffic(&host);
    packets_end(&host.writer);
    g_auto(Playback) playback = play_file(PATH, NULL);
    EXPECT_PLAYED(playback, "rx@0=41 rx@11=41 rx@12=lost rx@1012=41 rx@1013=lost rx@201013=41");
    CU_ASSERT(playback.status == READ_END && playback.horizon == 201014 * MILLISECOND);
}

static void a_capture_filtered_to_its_data_keeps_its_order(void)
{
    Host host = begin(USBMON);
    put_urb(&host.writer, 0,
            (UsbEvent){.device = 5, .type = CONTROL, .setup = BYTES("\x21\x20\0\0\0\0\7\0")},
            CODING_110_7E2);
    put_urb(&host.writer, 1, (UsbEvent){.device = 5, .type = BULK, .endpoint = 1}, BYTES("A"));
    put_urb(&host.writer, 2,
            (UsbEvent){.device = 5, .type = BULK, .endpoint = 0x81, .completion = true},
            BYTES("B"));
    g_auto(Playback) playback = finish(&host, NULL);
    EXPECT_PLAYED(playback, "tx=41 rx=42");
    expect_port(&playback, "rx", 110, "7E2");
}

/* With no endpoint, and one that is recorded on its return with the time that it was made. */
static void usbpcap_transfers_that_it_could_not_follow_are_passed_over(void)
{
    Host host = begin(USBPCAP);
    bulk(&host, 0xFF, BYTES("either way"));
    fflush(host.writer.stream);
    g_auto(Playback) none = play_file(PATH, NULL);
    EXPECT_CONTAINS(none.error.text, "plug the adapter in anew");
    host.now += 1000;
    bulk(&host, 0x02, BYTES("A"));
    put_urb(&host.writer, 1, (UsbEvent){.device = 5, .type = 0xFF}, NONE);
    bulk(&host, 0x81, BYTES("B"));
    packets_end(&host.writer);
    g_auto(Playback) playback = play_file(PATH, NULL);
    EXPECT_PLAYED(playback, "tx@1001=41 rx@1002=42");
    CU_ASSERT(playback.status == READ_END);
}

static void cp210x_errors_that_are_polled_count_as_lost(void)
{
    Host host = begin(USBPCAP);
    char status[19] = {0};
    bulk(&host, 0x81, BYTES("A"));
    control(&host, 0xC110, 0, 0, (Span){status, sizeof status});
    bulk(&host, 0x81, BYTES("B"));
    status[0] = 0x10;
    control(&host, 0xC110, 0, 0, (Span){status, sizeof status});
    g_auto(Playback) playback = finish(&host, NULL);
    EXPECT_PLAYED(playback, "rx=41 rx=42 rx=lost");
}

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
    Host host = begin(USBMON);
    if (latency->request == 0x4009)
        describe_device(&host, 0x0403, 0x6001, 0x600);
    control(&host, latency->request, latency->value, latency->index, NONE);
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
    Host host = begin(USBMON);
    control(&host, 0x4103, 0x0800, 0, NONE);
    control(&host, 0xC108, 0, 0, BYTES("\0"));
    host.now += 699;
    control(&host, 0xC108, 0, 0, BYTES("\x80"));
    bulk(&host, 0x81, BYTES("A"));
    g_auto(Playback) polled = finish(&host, NULL);
    CU_ASSERT(doubt_of(&polled, "dcd").early == 700 * MILLISECOND);
    expect_note(&polled, "a lead's change may be stamped late by up to 700 ms");
    for (int described = 0; described < 2; described++) {
        host = begin(USBMON);
        if (described)
            control(&host, 0x8006, 0x200, 0,
                    BYTES(INTERFACE("\0", "\2\2\1") "\7\5\x8F\3\x10\0\x20" /* every 32 ms */
                          INTERFACE("\1", "\x0A\0\0") ENDPOINTS("\x81", "\1")));
        notify(&host, STATE("\0", "\1"));
        bulk(&host, 0x81, BYTES("A"));
        g_auto(Playback) notified = finish(&host, NULL);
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
        Host host = begin(USBMON);
        control(&host, 0x4004, 0x0008, 0, NONE);
        control(&host, 0x4002, 0, rows[i].flow, NONE);
        bulk(&host, 0x81, (Span){rows[i].status, 3});
        host.now = 999;
        bulk(&host, 0x02, BYTES("B"));
        g_auto(Playback) playback = finish(&host, NULL);
        CU_ASSERT(doubt_of(&playback, "tx").late == rows[i].doubt);
    }
}

static void a_real_device_with_two_ports_gives_what_tshark_does(void)
{
    g_autofree char *path = shared_file("captures/everyday/dual-cdc.pcapng");
    for (int endpoint = 1; path && endpoint <= 3; endpoint += 2) {
        g_auto(Run) peer = run("tshark -r %s --disable-protocol at -Y usb.endpoint_address==0x8%d "
                               "-T fields -e usb.capdata | tr -d '\\n'",
                               path, endpoint);
        CU_ASSERT(strlen(peer.out) == 126);
        EXPECT_OUTPUT(
            peer.out,
            "markspace decode %s -c 3.16.%d.rx --format raw | od -vAn -tx1 | tr -d ' \\n'", path,
            endpoint);
    }
}

TEST_PROGRAM(TEST(cdc_gives_settings_leads_and_breaks),
             TEST(older_usbpcap_records_the_data_stage_apart), TEST(ftdi_data_is_what_tshark_finds),
             TEST(ftdi_status_gives_leads_errors_and_breaks), TEST(ftdi_divisors_give_their_speeds),
             TEST(ftdi_is_known_by_its_status_alone), TEST(a_port_that_does_jtag_is_no_line),
             TEST(cp210x_events_are_taken_out_of_the_data),
             TEST(ch34x_registers_give_settings_and_leads), TEST(pl2303_flags_the_next_read),
             TEST(descriptors_tell_ports_from_other_functions),
             TEST(without_descriptors_storage_and_keys_are_still_left_out),
             TEST(what_was_not_seen_whole_is_lost), TEST(a_closed_port_shows_nothing),
             TEST(a_capture_filtered_to_its_data_keeps_its_order),
             TEST(usbpcap_transfers_that_it_could_not_follow_are_passed_over),
             TEST(cp210x_errors_that_are_polled_count_as_lost),
             TEST(latency_never_becomes_a_pass_or_a_fail),
             TEST(leads_are_as_late_as_they_are_asked_for),
             TEST(flow_control_may_hold_a_write_to_the_end),
             TEST(a_real_device_with_two_ports_gives_what_tshark_does))
