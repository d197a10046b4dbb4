/* Finding serial ports and their transfers in USB captures. */
#include "harness/usb_host.h"

static void older_usbpcap_records_the_data_stage_apart(void)
{
    Host host = host_begin(USBPCAP);
    UsbEvent event = {.device = 5, .type = CONTROL, .setup = BYTES("\x21\x20\0\0\0\0\7\0")};
    put_urb(&host.writer, 0, event, NONE);
    put_urb(&host.writer, 0, (UsbEvent){.device = 5, .type = CONTROL, .staged = true},
            CODING_110_7E2);
    put_urb(&host.writer, 0, (UsbEvent){.device = 5, .type = CONTROL, .completion = true}, NONE);
    host_bulk(&host, 0x02, BYTES("A"));
    g_auto(Playback) playback = host_finish(&host, NULL);
    expect_port(&playback, "tx", 110, "7E2");
}

static void put_other_traffic(Host *host)
{
    host->device = 2;
    host_notify(host, BYTES("\0\0\4\0\0\0\0\0"));
    host->device = 3;
    host_bulk(host, 0x02, BYTES("USBC..........................."));
    host_bulk(host, 0x81, BYTES(FIFTY FIFTY));
    host_bulk(host, 0x81, BYTES("USBS........."));
    host->device = 5;
}

static void descriptors_tell_ports_from_other_functions(void)
{
    Host host = host_begin(USBMON);
    host_control(&host, 0x8006, 0x200, 0,
                 BYTES(INTERFACE("\0", "\7\1\2") ENDPOINTS("\x81", "\1")      /* a printer */
                       INTERFACE("\1", "\2\2\1") INTERFACE("\2", "\x0A\0\0")  /* a port */
                       ENDPOINTS("\x82", "\5") INTERFACE("\3", "\2\2\1")      /* another */
                       INTERFACE("\4", "\x0A\0\0") ENDPOINTS("\x83", "\4")    /* */
                       INTERFACE("\5", "\xFF\0\0") ENDPOINTS("\x86", "\6"))); /* a debugger */
    host_control(&host, 0x2120, 0, 1, CODING_9600_8N1);
    host_control(&host, 0x2120, 0, 3, CODING_110_7E2);
    host_control(&host, 0x2122, 3, 1, NONE);
    put_other_traffic(&host);
    host_bulk(&host, 0x01, BYTES(FIFTY));
    host_bulk(&host, 0x06, BYTES("debug"));
    host_bulk(&host, 0x05, BYTES("A"));
    host_bulk(&host, 0x82, BYTES("B"));
    host_bulk(&host, 0x04, BYTES("CD"));
    host_bulk(&host, 0x83, BYTES("E"));
    g_auto(Playback) all = host_finish(&host, NULL);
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
    Host host = host_begin(USBPCAP);
    put_other_traffic(&host);
    fflush(host.writer.stream);
    g_auto(Playback) none = play_file(PATH, NULL);
    EXPECT_CONTAINS(none.error.text, "holds no data of a USB serial port");
    host_bulk(&host, 0x03, BYTES("A"));
    host_bulk(&host, 0x81, BYTES("B"));
    g_auto(Playback) playback = host_finish(&host, NULL);
    EXPECT_PLAYED(playback, "tx=41 rx=42");
    expect_note(&playback, "of no known kind");
}

static void what_was_not_seen_whole_is_lost(void)
{
    for (size_t i = 0; i < G_N_ELEMENTS(links); i++) {
        Host host = host_begin(links[i]);
        host_bulk(&host, 0x81, BYTES("A"));
        host_transfer(&host, (UsbEvent){.type = BULK, .endpoint = 2, .failed = true}, BYTES("no"));
        host_bulk(&host, 0x02, BYTES("B"));
        UsbEvent read = {.device = 5, .type = BULK, .endpoint = 0x81, .id = 1};
        put_urb(&host.writer, ++host.now, read, NONE);
        host_bulk(&host, 0x81, BYTES("C")); /* the read before it was dropped */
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
    Host host = host_begin(USBMON);
    UsbEvent cancelled = {.type = BULK, .endpoint = 0x81, .failed = true};
    const double pauses[] = {9, 999, 199999};
    for (size_t i = 0; i < G_N_ELEMENTS(pauses); i++) {
        host_bulk(&host, 0x81, BYTES("A"));
        host_transfer(&host, cancelled, NONE);
        host.now += pauses[i] / 2;
        put_other_traffic(&host);
        host.now += pauses[i] / 2 - 4;
    }
    host_bulk(&host, 0x81, BYTES("A"));
    host_transfer(&host, cancelled, NONE);
    host.now += 5000;
    put_other_traffic(&host);
    packets_end(&host.writer);
    g_auto(Playback) playback = play_file(PATH, NULL);
    EXPECT_PLAYED(playback, "rx@0=41 rx@11=41 rx@12=lost rx@1012=41 rx@1013=lost rx@201013=41");
    CU_ASSERT(playback.status == READ_END && playback.horizon == 201014 * MILLISECOND);
}

static void a_capture_filtered_to_its_data_keeps_its_order(void)
{
    Host host = host_begin(USBMON);
    put_urb(&host.writer, 0,
            (UsbEvent){.device = 5, .type = CONTROL, .setup = BYTES("\x21\x20\0\0\0\0\7\0")},
            CODING_110_7E2);
    put_urb(&host.writer, 1, (UsbEvent){.device = 5, .type = BULK, .endpoint = 1}, BYTES("A"));
    put_urb(&host.writer, 2,
            (UsbEvent){.device = 5, .type = BULK, .endpoint = 0x81, .completion = true},
            BYTES("B"));
    g_auto(Playback) playback = host_finish(&host, NULL);
    EXPECT_PLAYED(playback, "tx=41 rx=42");
    expect_port(&playback, "rx", 110, "7E2");
}

/* With no endpoint, and one that is recorded on its return with the time that it was made. */
static void usbpcap_transfers_that_it_could_not_follow_are_passed_over(void)
{
    Host host = host_begin(USBPCAP);
    host_bulk(&host, 0xFF, BYTES("either way"));
    fflush(host.writer.stream);
    g_auto(Playback) none = play_file(PATH, NULL);
    EXPECT_CONTAINS(none.error.text, "plug the adapter in anew");
    host.now += 1000;
    host_bulk(&host, 0x02, BYTES("A"));
    put_urb(&host.writer, 1, (UsbEvent){.device = 5, .type = 0xFF}, NONE);
    host_bulk(&host, 0x81, BYTES("B"));
    packets_end(&host.writer);
    g_auto(Playback) playback = play_file(PATH, NULL);
    EXPECT_PLAYED(playback, "tx@1001=41 rx@1002=42");
    CU_ASSERT(playback.status == READ_END);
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

TEST_PROGRAM(TEST(older_usbpcap_records_the_data_stage_apart),
             TEST(descriptors_tell_ports_from_other_functions),
             TEST(without_descriptors_storage_and_keys_are_still_left_out),
             TEST(what_was_not_seen_whole_is_lost), TEST(a_closed_port_shows_nothing),
             TEST(a_capture_filtered_to_its_data_keeps_its_order),
             TEST(usbpcap_transfers_that_it_could_not_follow_are_passed_over),
             TEST(a_real_device_with_two_ports_gives_what_tshark_does))
