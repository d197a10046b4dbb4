/* pcapng files with several interfaces, laid out by mergecap or by hand. */
#include "harness/files.h"
#include "harness/packets.h"
#include "harness/playback.h"

enum { ETHERNET = 1, RAW_IP = 101, RADIO = 105 };

static void write_parts(void)
{
    PacketWriter writer = packets_begin("out.pcap", ETHERNET, BYTES("destinsource\x08\x00"));
    put_udp(&writer, 0, 5001, 4002, BYTES("A"));
    put_udp(&writer, 200, 5001, 4002, BYTES("C"));
    packets_end(&writer);
    writer = packets_begin("back.pcap", RAW_IP, BYTES(""));
    put_udp(&writer, 100.000001, 4002, 5001, BYTES("B"));
    packets_end(&writer);
    writer = packets_begin("radio.pcap", RADIO, BYTES(""));
    put_packet(&writer, 9e6, BYTES("beacon"));
    packets_end(&writer);
}

static void each_packet_is_read_by_its_own_link_type(void)
{
    write_parts();
    /* In the order of time, and then one interface after another. */
    for (int appended = 0; appended < 2; appended++) {
        EXPECT_OUTPUT("", "mergecap %s -w all.pcapng radio.pcap out.pcap back.pcap",
                      appended ? "-a" : "");
        g_auto(Playback) playback = play_file("all.pcapng", NULL);
        EXPECT_PLAYED(playback, "tx@0=41 rx@100.000001=42 tx@200=43");
        CU_ASSERT(playback.status == READ_END);
    }
}

static void usb_is_read_if_it_holds_a_line_and_otherwise_the_network(void)
{
    write_parts();
    PacketWriter writer = packets_begin("usb.pcap", USBMON, BYTES(""));
    put_transfer(&writer, 1, (UsbEvent){.device = 3, .type = INTERRUPT, .endpoint = 0x81},
                 BYTES("keyboard"));
    fflush(writer.stream);
    EXPECT_OUTPUT("", "mergecap -w keys.pcapng usb.pcap out.pcap");
    g_auto(Playback) network = play_file("keys.pcapng", NULL);
    EXPECT_PLAYED(network, "tx@0=41 tx@200=43");

    put_transfer(&writer, 2, (UsbEvent){.device = 4, .type = BULK, .endpoint = 0x81}, BYTES("U"));
    packets_end(&writer);
    EXPECT_OUTPUT("", "mergecap -I none -w both.pcapng usb.pcap usb.pcap out.pcap");
    g_auto(Playback) usb = play_file("both.pcapng", NULL);
    EXPECT_PLAYED(usb, "rx@1=55");
    g_autofree char *notes = playback_notes(&usb);
    EXPECT_CONTAINS(notes, "its network packets are left out");
    EXPECT_CONTAINS(notes, "two interfaces show the same bus");
    g_auto(Playback) chosen = play_file("both.pcapng", &(CaptureOptions){.part = "4002"});
    EXPECT_PLAYED(chosen, "tx@0=41 tx@200=43");
}

#define SECTION "\n\r\r\n\0\0\0\x1C\x1A\x2B\x3C\x4D\0\1\0\0--------\0\0\0\x1C"
/* RTAC, in 1/1024 s (option 9), from 256 s on (option 14). */
#define INTERFACE                                                                                  \
    "\0\0\0\1\0\0\0\x28\0\xFA\0\0\0\0\0\0\0\x09\0\1\x8A\0\0\0\0\x0E\0\x08\0\0\0\0\0\0\1\0\0\0\0"   \
    "\x28"
#define UNKNOWN "\0\0\7\7\0\0\0\x10....\0\0\0\x10"
#define PACKET(interface, ticks, byte)                                                             \
    "\0\0\0\6\0\0\0\x30\0\0\0" interface "\0\0\0\0\0\0" ticks "\0\0\0\x0D\0\0\0\x0D"               \
    "--------\1\0\0\0" byte "\0\0\0\0\0\0\x30"
#define OPENING SECTION INTERFACE UNKNOWN PACKET("\0", "\0\0", "A")

static Playback play_blocks(Span blocks)
{
    CU_ASSERT(g_file_set_contents("blocks.pcapng", blocks.data, (gssize)blocks.size, NULL));
    return play_file("blocks.pcapng", NULL);
}

static void big_endian_sections_keep_their_own_clock(void)
{
    g_auto(Playback) playback =
        play_blocks(BYTES(OPENING SECTION INTERFACE PACKET("\0", "\2\0", "B")));
    EXPECT_PLAYED(playback, "tx@0=41 tx@500=42");
    CU_ASSERT(playback.capture && capture_info(playback.capture)->epoch_us == 256000000);
    EXPECT_OUTPUT("256.000000000\n256.500000000\n",
                  "tshark -r blocks.pcapng -T fields -e frame.time_epoch");
}

static void damage_is_named_by_packet_and_byte(void)
{
    const struct {
        Span blocks;
        const char *fault;
    } files[] = {
        {BYTES(OPENING "\0\0\0\6\0\0\0\x30\0\0\0\0"), "is cut short"},
        {BYTES(OPENING "\0\0\0\6\0\0\0\x31\0\0\0\0"), "has an impossible length"},
        {BYTES(OPENING "\0\0\0\6\2\0\0\0\0\0\0\0"), "is larger than the limit of 16 MiB"},
        {BYTES(OPENING "\0\0\0\7\0\0\0\x0C\0\0\0\0"), "does not end where it says"},
        {BYTES(OPENING "\0\0\0\6\0\0\0\x0C\0\0\0\x0C"), "is too short for its packet"},
        {BYTES(OPENING PACKET("\1", "\2\0", "B")), "names an interface that was not described"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(files); i++) {
        g_auto(Playback) playback = play_blocks(files[i].blocks);
        EXPECT_PLAYED(playback, "tx@0=41");
        CU_ASSERT(playback.status == READ_DAMAGED);
        EXPECT_CONTAINS(playback.error.text, "cannot read packet 2: the block at byte 132 ");
        EXPECT_CONTAINS(playback.error.text, files[i].fault);
    }
    g_auto(Playback) empty = play_blocks(BYTES(SECTION INTERFACE));
    EXPECT_CONTAINS(empty.error.text, "holds no packets");
}

static void a_real_file_with_two_link_types_gives_what_tshark_does(void)
{
    g_autofree char *path = shared_file("captures/doubt/two-link-types.pcapng");
    if (!path)
        return;
    g_auto(Run) wanted =
        run("tshark -r %s -Y udp.srcport==422 -T fields -e udp.payload | tr -d '\\n'", path);
    CU_ASSERT(strlen(wanted.out) > 5000);
    EXPECT_OUTPUT(wanted.out,
                  "markspace decode %s -c 422 -f 8N1 --format raw | od -vAn -tx1 | tr -d ' \\n'",
                  path);
}

TEST_PROGRAM(TEST(each_packet_is_read_by_its_own_link_type),
             TEST(usb_is_read_if_it_holds_a_line_and_otherwise_the_network),
             TEST(big_endian_sections_keep_their_own_clock),
             TEST(damage_is_named_by_packet_and_byte),
             TEST(a_real_file_with_two_link_types_gives_what_tshark_does))
