/* Each chip's requests and data. The requests are those that Linux's drivers send. */
#include "harness/usb_host.h"

static void cdc_gives_settings_leads_and_breaks(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(links); i++) {
        Host host = host_begin(links[i]);
        host_control(&host, 0x2120, 0, 2, CODING_9600_8N1);
        host_control(&host, 0x2120, 0, 2, CODING_110_7E2);
        host_control(&host, 0x2122, 1, 2, NONE);
        host_bulk(&host, 0x03, BYTES("AB"));
        host_notify(&host, STATE("\2", "\3"));
        host_bulk(&host, 0x81, BYTES("C"));
        host_control(&host, 0x2123, 0xFFFF, 2, NONE);
        host_control(&host, 0x2123, 0, 2, NONE);
        host_notify(&host, BYTES("\xA1\x20\0\0\2\0\2\0"));
        host_notify(&host, BYTES("\6\0"));
        host_notify(&host, STATE("\2", "\x22"));
        host_control(&host, 0x2123, 250, 2, NONE);
        host.now += 300;
        host_bulk(&host, 0x03, BYTES("D"));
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

#define FTDI_CONFIGURATION                                                                         \
    "\x09\2\x20\0\1\1\0\xA0\x2D\x09\4\0\0\2\xFF\xFF\xFF\2\7\5\x81\2\x40\0\0\7\5\2\2\x40\0\0"

static void ftdi_data_is_what_tshark_finds(void)
{
    static const char *const sides[] = {"tx", "rx"};
    for (size_t i = 0; i < G_N_ELEMENTS(links); i += 2) {
        Host host = host_begin(links[i]);
        host_describe_device(&host, 0x0403, 0x6001, 0x600);
        host_control(&host, 0x8006, 0x200, 0, BYTES(FTDI_CONFIGURATION));
        host_control(&host, 0x4004, 0x1207, 0, NONE);
        host_control(&host, 0x4003, 0x4138, 0, NONE);
        host_bulk(&host, 0x02, BYTES("\1`out"));
        host_bulk(&host, 0x81, BYTES("\1`"));
        host_bulk(&host, 0x81, BYTES("\1`" FIFTY "abcdefghijkl\x11`mn"));
        g_auto(Playback) playback = host_finish(&host, NULL);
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
    Host host = host_begin(USBMON);
    host_control(&host, 0x4004, 0x0008, 0, NONE);
    host_control(&host, 0x4001, 0x0303, 0, NONE);
    host_control(&host, 0x4001, 0x0200, 0, NONE);
    host_bulk(&host, 0x02, BYTES("T"));
    host_control(&host, 0x4004, 0x4008, 0, NONE);
    host_control(&host, 0x4004, 0x0008, 0, NONE);
    host_bulk(&host, 0x81, BYTES("\x11\x60"));
    host_bulk(&host, 0x81, BYTES("\x11\x64P"));
    host_bulk(&host, 0x81, BYTES("\x01\x64"));
    host_bulk(&host, 0x81, BYTES("\x01\x78Q\0"));
    host_bulk(&host, 0x81, BYTES("\x01\x62R"));
    g_auto(Playback) playback = host_finish(&host, NULL);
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
        Host host = host_begin(USBMON);
        host_describe_device(&host, 0x0403, 0x6001, rows[i].release);
        host_control(&host, 0x4003, rows[i].value, rows[i].index, NONE);
        host_bulk(&host, 0x02, BYTES("A"));
        g_auto(Playback) playback = host_finish(&host, NULL);
        expect_port(&playback, "tx", rows[i].baud, "");
    }
}

static void ftdi_is_known_by_its_status_alone(void)
{
    Host host = host_begin(USBPCAP);
    host_bulk(&host, 0x81, BYTES("\1`"));
    host_bulk(&host, 0x81, BYTES("\1\0OK"));
    g_auto(Playback) ftdi = host_finish(&host, NULL);
    EXPECT_PLAYED(ftdi, "rx=4F,4B");
    host = host_begin(USBPCAP);
    host_bulk(&host, 0x81, BYTES("a`"));
    host_bulk(&host, 0x81, BYTES("\1\0"));
    g_auto(Playback) other = host_finish(&host, NULL);
    EXPECT_PLAYED(other, "rx=61,60 rx=01,00");
}

static void a_port_that_does_jtag_is_no_line(void)
{
    Host host = host_begin(USBMON);
    host_describe_device(&host, 0x0403, 0x6010, 0x700);
    host_control(&host, 0x400B, 0x020B, 1, NONE);
    host_control(&host, 0x4003, 0x04E2, 0x202, NONE);
    host_bulk(&host, 0x02, BYTES("\x80\x08\x0B"));
    host_bulk(&host, 0x83, BYTES("\2`" FIFTY FIFTY));
    g_auto(Playback) playback = host_finish(&host, NULL);
    expect_port(&playback, "1.5.3.rx", 9600, "");
    EXPECT_OUTPUT(FIFTY FIFTY, "markspace decode " PATH " -f 8N1 --format raw");
}

static void cp210x_events_are_taken_out_of_the_data(void)
{
    Host host = host_begin(USBMON);
    host_control(&host, 0x411E, 0, 0, BYTES("\x2C\1\0\0"));
    host_control(&host, 0x4103, 0x0812, 0, NONE);
    host_control(&host, 0x4107, 0x0101, 0, NONE);
    host_bulk(&host, 0x81, BYTES("\xEC\1"));
    host_control(&host, 0x4115, 0xEC, 0, NONE);
    host_bulk(&host, 0x81, BYTES("A\xEC\0\xEC\1"));
    host_bulk(&host, 0x81, BYTES("\x08Z\xEC\3\x80\xEC\2\x10"));
    host_bulk(&host, 0x81, BYTES("\xECx"));
    host_control(&host, 0x4105, 1, 0, NONE);
    host_control(&host, 0x4105, 0, 0, NONE);
    host_bulk(&host, 0x01, BYTES("\xEC"));
    g_auto(Playback) playback = host_finish(&host, NULL);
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
        Host host = host_begin(USBMON);
        host_control(&host, 0x409A, 0x1312, rows[i].speed, NONE);
        host_control(&host, 0x409A, 0x2518, rows[i].line, NONE);
        host_control(&host, 0x40A4, 0xFFBF, 0, NONE);
        host_control(&host, 0xC095, 0x0706, 0, BYTES("\xFE\xEE"));
        host_bulk(&host, 0x02, BYTES("\x11"));
        host_notify(&host, BYTES("\x08\x7D\x97\xEE"));
        host_control(&host, 0x409A, 0x1805, 0x83BE, NONE);
        host_control(&host, 0x409A, 0x1805, 0xC3BF, NONE);
        g_auto(Playback) playback = host_finish(&host, NULL);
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
        Host host = host_begin(USBMON);
        host_control(&host, 0x4001, 8, 0, NONE);
        host_control(&host, 0x2120, 0, 0, codings[i]);
        host_notify(&host, STATE("\0", "\xA0"));
        host_bulk(&host, 0x83, BYTES("A"));
        host_bulk(&host, 0x83, BYTES("B"));
        host_notify(&host, STATE("\0", "\x94"));
        host_bulk(&host, 0x83, BYTES("\0C"));
        g_auto(Playback) playback = host_finish(&host, NULL);
        EXPECT_PLAYED(playback, "cts=low rx=41/parity rx=42 rx=break rx=43");
        expect_port(&playback, "rx", 110, "7E2");
    }
}

static void cp210x_errors_that_are_polled_count_as_lost(void)
{
    Host host = host_begin(USBPCAP);
    char status[19] = {0};
    host_bulk(&host, 0x81, BYTES("A"));
    host_control(&host, 0xC110, 0, 0, (Span){status, sizeof status});
    host_bulk(&host, 0x81, BYTES("B"));
    status[0] = 0x10;
    host_control(&host, 0xC110, 0, 0, (Span){status, sizeof status});
    g_auto(Playback) playback = host_finish(&host, NULL);
    EXPECT_PLAYED(playback, "rx=41 rx=42 rx=lost");
}

TEST_PROGRAM(TEST(cdc_gives_settings_leads_and_breaks), TEST(ftdi_data_is_what_tshark_finds),
             TEST(ftdi_status_gives_leads_errors_and_breaks), TEST(ftdi_divisors_give_their_speeds),
             TEST(ftdi_is_known_by_its_status_alone), TEST(a_port_that_does_jtag_is_no_line),
             TEST(cp210x_events_are_taken_out_of_the_data),
             TEST(ch34x_registers_give_settings_and_leads), TEST(pl2303_flags_the_next_read),
             TEST(cp210x_errors_that_are_polled_count_as_lost))
