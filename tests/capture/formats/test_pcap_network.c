/* Serial lines in TCP and UDP, read from files. */
#include "harness/packets.h"
#include "harness/playback.h"

#include <unistd.h>

#define PATH "line.pcap"
#define MACS "\2\0\0\0\0\1\2\0\0\0\0\2"
#define SAYS(command) "\xFF\xFA\x2C" command "\xFF\xF0"

enum { RAW_IP = 101, CLIENT = 50001, SERVER = 4002 };

/* A TCP connection that keeps its own sequence numbers. The client's wrap round after two bytes. */
typedef struct {
    PacketWriter writer;
    uint32_t next[2]; /* the client's and the server's */
} Connection;

static TcpHeader next_header(Connection *connection, int from, size_t size)
{
    int side = from == SERVER;
    TcpHeader header = {from, side ? CLIENT : SERVER, connection->next[side],
                        connection->next[!side], ACK};
    connection->next[side] += (uint32_t)size;
    return header;
}

static void say(Connection *connection, double time, int from, Span payload)
{
    put_tcp(&connection->writer, time, next_header(connection, from, payload.size), payload);
}

static void flag(Connection *connection, double time, int from, unsigned flags)
{
    TcpHeader header = next_header(connection, from, 1);
    header.flags = flags;
    put_tcp(&connection->writer, time, header, BYTES(""));
}

static Connection connect_on(PacketWriter writer)
{
    Connection connection = {writer, {0xFFFFFFFD, 7000}};
    flag(&connection, 0, CLIENT, SYN);
    flag(&connection, 0, SERVER, SYN | ACK);
    return connection;
}

static Connection connect_plainly(void)
{
    return connect_on(packets_begin(PATH, RAW_IP, BYTES("")));
}

static Playback finish(PacketWriter *writer)
{
    packets_end(writer);
    Playback playback = play_file(PATH, NULL);
    if (!playback.capture)
        g_error("%s", playback.error.text);
    return playback;
}

#define EXPECT_CHANNELS(playback, wanted)                                                          \
    do {                                                                                           \
        g_autofree char *channels = playback_channels(&(playback));                                \
        EXPECT(!strcmp(channels, wanted), "channels %s, not %s", channels, wanted);                \
    } while (0)

static void every_link_type_gives_the_same_bytes(void)
{
    const struct {
        unsigned type;
        bool ipv6;
        Span header;
    } links[] = {
        {1, false, BYTES(MACS "\x08\0")},
        {1, true, BYTES(MACS "\x88\xA8\0\5\x81\0\0\7\x86\xDD")},
        {0, false, BYTES("\0\0\0\2")},
        {108, true, BYTES("\0\0\0\x18")},
        {113, false, BYTES("\0\0\0\1\0\6\2\0\0\0\0\1\0\0\x08\0")},
        {276, true, BYTES("\x86\xDD\0\0\0\0\0\2\0\1\0\6\2\0\0\0\0\1\0\0")},
        {RAW_IP, true, BYTES("")},
        {228, false, BYTES("")},
        {229, true, BYTES("")},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(links); i++) {
        PacketWriter writer = packets_begin(PATH, links[i].type, links[i].header);
        writer.ipv6 = links[i].ipv6;
        writer.padding = 3;
        Connection tcp = connect_on(writer);
        say(&tcp, 100.000001, CLIENT, BYTES("ABC"));
        say(&tcp, 250, SERVER, BYTES("\xFF\r\0"));
        g_auto(Playback) playback = finish(&tcp.writer);
        EXPECT_PLAYED(playback, "tx@100.000001=41,42,43 rx@250=FF,0D,00");
        EXPECT_CHANNELS(playback, "tx(50001) rx(4002)");
        const CaptureInfo *info = capture_info(playback.capture);
        CU_ASSERT(!info->edges && !info->breaks && info->loose_bytes &&
                  playback.status == READ_END);
        CU_ASSERT(info->uncertainty == 10 * MILLISECOND);
        CU_ASSERT(info->epoch_us == PACKETS_EPOCH * INT64_C(1000000));
    }
}

static void pcapng_and_standard_input_are_read(void)
{
    Connection tcp = connect_plainly();
    say(&tcp, 1.000002, CLIENT, BYTES("AB"));
    packets_end(&tcp.writer);
    g_auto(Run) piped = run("tshark -r " PATH " -F pcapng -w line.pcapng && "
                            "cat line.pcapng | markspace decode - -f 8N1 -c tx --format raw");
    EXPECT_STATUS(piped, 0);
    CU_ASSERT_STRING_EQUAL(piped.out, "AB");
    g_auto(Playback) playback = play_file("line.pcapng", NULL);
    EXPECT_PLAYED(playback, "tx@1.000002=41,42");
}

static void repeated_and_overlapping_bytes_come_once(void)
{
    Connection tcp = connect_plainly();
    TcpHeader first = next_header(&tcp, CLIENT, 3);
    put_tcp(&tcp.writer, 10, first, BYTES("ABC"));
    say(&tcp, 11, SERVER, BYTES(""));
    put_tcp(&tcp.writer, 200, first, BYTES("ABC"));
    first.sequence += 2;
    put_tcp(&tcp.writer, 300, first, BYTES("CDE"));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_PLAYED(playback, "tx@10=41,42,43 tx@300=44,45");
    CU_ASSERT(capture_info(playback.capture)->uncertainty == 10 * MILLISECOND);
}

static void reordered_bytes_are_sorted_and_widen_the_uncertainty(void)
{
    Connection tcp = connect_plainly();
    TcpHeader a = next_header(&tcp, SERVER, 1), b = next_header(&tcp, SERVER, 1),
              c = next_header(&tcp, SERVER, 1);
    put_tcp(&tcp.writer, 100, c, BYTES("C"));
    put_tcp(&tcp.writer, 110, b, BYTES("B"));
    put_tcp(&tcp.writer, 300, a, BYTES("A"));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_PLAYED(playback, "rx@300=41,42,43");
    CU_ASSERT(capture_info(playback.capture)->uncertainty == (10 + 300 - 100) * MILLISECOND);
    g_auto(Playback) stated = play_file(PATH, &(CaptureOptions){.uncertainty = 50 * MILLISECOND});
    EXPECT_PLAYED(stated, "rx@100=lost rx@300=41,42,43");
}

static void a_hole_is_lost_from_the_last_sure_moment(void)
{
    Connection tcp = connect_plainly();
    say(&tcp, 100, SERVER, BYTES("A"));
    next_header(&tcp, SERVER, 2);
    say(&tcp, 2000, SERVER, BYTES("D"));
    say(&tcp, 3000, CLIENT, BYTES("x"));
    say(&tcp, 20000, SERVER, BYTES("E"));
    /* These last bytes show only in the client's acknowledgement. */
    next_header(&tcp, SERVER, 5);
    say(&tcp, 21000, CLIENT, BYTES(""));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_PLAYED(playback,
                  "rx@100=41 rx@100=lost rx@2000=44 tx@3000=78 rx@20000=45 rx@20000=lost");
}

static void bytes_beyond_the_snap_length_are_lost(void)
{
    Connection tcp = connect_plainly();
    tcp.writer.cut = 2;
    say(&tcp, 5, CLIENT, BYTES("ABC"));
    g_auto(Playback) stream = finish(&tcp.writer);
    EXPECT_PLAYED(stream, "tx@5=41 tx@5=lost");
    PacketWriter udp = packets_begin(PATH, RAW_IP, BYTES(""));
    udp.cut = 2;
    put_udp(&udp, 0, CLIENT, SERVER, BYTES("ABC"));
    g_auto(Playback) datagram = finish(&udp);
    EXPECT_PLAYED(datagram, "tx@0=41 tx@0=lost");
}

static void the_capture_ends_with_its_connection(void)
{
    Connection tcp = connect_plainly();
    say(&tcp, 5, CLIENT, BYTES("A"));
    flag(&tcp, 10, CLIENT, FIN | ACK);
    flag(&tcp, 11, SERVER, FIN | ACK);
    say(&tcp, 12, CLIENT, BYTES(""));
    put_udp(&tcp.writer, 9000, 40000, 53, BYTES("other traffic"));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_PLAYED(playback, "tx@5=41");
    CU_ASSERT(playback.status == READ_END && playback.horizon == 12 * MILLISECOND);
}

static void a_second_connection_on_the_same_ports_follows_a_loss(void)
{
    Connection tcp = connect_plainly();
    say(&tcp, 5, CLIENT, BYTES("A"));
    flag(&tcp, 6, SERVER, RST);
    tcp.next[0] = tcp.next[1] = 90000;
    flag(&tcp, 500, CLIENT, SYN);
    flag(&tcp, 500, SERVER, SYN | ACK);
    say(&tcp, 600, CLIENT, BYTES("B"));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_PLAYED(playback, "rx@0=lost tx@5=41 tx@5=lost tx@600=42");
}

static void a_direction_that_was_not_captured_is_no_channel(void)
{
    Connection tcp = {packets_begin(PATH, RAW_IP, BYTES("")), {1, 1}};
    say(&tcp, 0, SERVER, BYTES("A"));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_CHANNELS(playback, "rx(4002)");
    g_autofree char *notes = playback_notes(&playback);
    EXPECT_CONTAINS(notes, "tx is taken to be TCP 10.0.0.1:50001 to 10.0.0.2:4002");
}

static void bytes_acknowledged_before_their_stream_is_seen_are_lost(void)
{
    Connection tcp = {packets_begin(PATH, RAW_IP, BYTES("")), {1, 1}};
    say(&tcp, 0, CLIENT, BYTES("A"));
    next_header(&tcp, SERVER, 3);
    say(&tcp, 50, CLIENT, BYTES(""));
    say(&tcp, 90, SERVER, BYTES("Z"));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_PLAYED(playback, "tx@0=41 rx@0=lost rx@90=5A");
}

static void telnet_is_recognised_and_unescaped(void)
{
    Connection tcp = connect_plainly();
    say(&tcp, 1, SERVER, BYTES("\xFF\xFB\x01\xFF\xFB\x00"));
    say(&tcp, 2, CLIENT, BYTES("\r\0\0\xFF"));
    say(&tcp, 3, CLIENT, BYTES("\xFF\xFF\xFA\x18\0vt\xFF\xF0\xFF\xF3"));
    say(&tcp, 4, SERVER, BYTES("\r\0"));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_PLAYED(playback, "tx@2=0D,00 tx@3=FF tx@3=break rx@4=0D,00");
}

static void rfc2217_gives_settings_breaks_and_leads(void)
{
    Connection tcp = connect_plainly();
    say(&tcp, 1, CLIENT,
        BYTES("\xFF\xFB\x2C" SAYS("\x01\0\0\0\x6F") SAYS("\x05\x08") SAYS("\x05\x0C")));
    say(&tcp, 2, SERVER,
        BYTES(SAYS("\x65\0\0\0\x6E") SAYS("\x66\x07") SAYS("\x67\x03") SAYS("\x68\x02")
                  SAYS("\x6B\0")));
    say(&tcp, 10, CLIENT, BYTES("\r\0" SAYS("\x05\x05")));
    say(&tcp, 11, SERVER, BYTES(SAYS("\x69\x05")));
    say(&tcp, 510, CLIENT, BYTES(SAYS("\x05\x06")));
    say(&tcp, 600, SERVER, BYTES(SAYS("\x6B\x88") SAYS("\x6A\x04") "Z"));
    packets_end(&tcp.writer);
    g_auto(Playback) playback = play_file(PATH, NULL);
    CU_ASSERT_PTR_NOT_NULL_FATAL(playback.capture);
    EXPECT_CHANNELS(playback, "tx(50001) rx(4002) rts dtr dcd");
    EXPECT_PLAYED(playback, "dtr@1=low rts@1=high dcd@2=high tx@10=0D,00 tx@10=low tx@510=high "
                            "dcd@600=low rx@600=5A/parity");
    const CaptureInfo *info = capture_info(playback.capture);
    const Framing *framing = &info->channels[0].framing;
    CU_ASSERT(framing->baud == 110 && !strcmp(framing_label(framing).text, "7E2"));
    CU_ASSERT(!info->breaks && info->parity_bit == PARITY_BIT_STRIPPED);
}

static void a_server_that_shows_breaks_makes_them_observable(void)
{
    Connection tcp = connect_plainly();
    say(&tcp, 1, SERVER, BYTES(SAYS("\x6A\x10") SAYS("\x6A\0")));
    say(&tcp, 2, SERVER, BYTES(SAYS("\x64markspace timed-break") SAYS("\x6A\x10")));
    say(&tcp, 402, SERVER, BYTES(SAYS("\x6A\0")));
    g_auto(Playback) playback = finish(&tcp.writer);
    EXPECT_PLAYED(playback, "rx@1=break rx@2=low rx@402=high");
    CU_ASSERT(capture_info(playback.capture)->breaks);
}

static void one_of_several_conversations_is_chosen(void)
{
    PacketWriter writer = packets_begin(PATH, RAW_IP, BYTES(""));
    put_udp(&writer, 0, 40000, 53, BYTES("a long question for a name server"));
    put_udp(&writer, 1, 7003, 7004, BYTES("x"));
    put_udp(&writer, 2, 7004, 7003, BYTES("y"));
    put_udp(&writer, 3, 3001, 2002, BYTES("AB"));
    put_udp(&writer, 4, 3002, 2001, BYTES("C"));
    g_auto(Playback) likeliest = finish(&writer);
    EXPECT_PLAYED(likeliest, "tx@3=41,42 rx@4=43");
    CU_ASSERT(capture_info(likeliest.capture)->start == 3 * MILLISECOND);
    g_autofree char *notes = playback_notes(&likeliest);
    EXPECT_CONTAINS(notes, "one of 3 conversations");
    g_auto(Playback) picked = play_file(PATH, &(CaptureOptions){.part = "10.0.0.4:7004"});
    EXPECT_PLAYED(picked, "tx@1=78 rx@2=79");
    g_auto(Playback) unknown = play_file(PATH, &(CaptureOptions){.part = "9"});
    EXPECT_CONTAINS(unknown.error.text, "UDP 10.0.0.3:7003 to 10.0.0.4:7004");
}

static void a_cut_file_gives_what_it_has_and_is_damaged(void)
{
    Connection tcp = connect_plainly();
    say(&tcp, 1, CLIENT, BYTES("A"));
    say(&tcp, 2, CLIENT, BYTES("B"));
    long size = ftell(tcp.writer.stream);
    packets_end(&tcp.writer);
    CU_ASSERT(truncate(PATH, size - 1) == 0);
    g_auto(Playback) playback = play_file(PATH, NULL);
    EXPECT_PLAYED(playback, "tx@1=41");
    CU_ASSERT(playback.status == READ_DAMAGED);
    EXPECT_CONTAINS(playback.error.text, "packet 4");
}

static void a_clock_that_jumps_ends_the_capture(void)
{
    static const struct {
        double time;
        const char *reason;
    } jumps[] = {{500, "goes back by 500 ms"}, {101 * 86400e3, "100 days"}};
    for (size_t i = 0; i < G_N_ELEMENTS(jumps); i++) {
        Connection tcp = connect_plainly();
        say(&tcp, 1000, CLIENT, BYTES("A"));
        say(&tcp, 999, SERVER, BYTES("B"));
        say(&tcp, jumps[i].time, CLIENT, BYTES("C"));
        g_auto(Playback) playback = finish(&tcp.writer);
        EXPECT_PLAYED(playback, "tx@1000=41 rx@1000=42");
        EXPECT_CONTAINS(playback.error.text, jumps[i].reason);
    }
}

static void files_with_no_serial_line_are_refused(void)
{
    PacketWriter radio = packets_begin(PATH, 105, BYTES(""));
    packets_end(&radio);
    g_auto(Playback) other_link = play_file(PATH, NULL);
    EXPECT_CONTAINS(other_link.error.text, "link type 105");
    Connection tcp = connect_plainly();
    packets_end(&tcp.writer);
    g_auto(Playback) no_data = play_file(PATH, NULL);
    EXPECT_CONTAINS(no_data.error.text, "no TCP or UDP data");
}

static void a_dense_capture_keeps_every_byte(void)
{
    g_autofree char *block = g_strnfill(1000, 'U');
    Connection tcp = connect_plainly();
    for (int i = 0; i < 300; i++)
        say(&tcp, i, i % 3 ? SERVER : CLIENT, (Span){block, 1000});
    packets_end(&tcp.writer);
    g_auto(Run) decoded = run("markspace decode " PATH " -f 8N1 -c rx --format raw");
    CU_ASSERT(decoded.out_size == 200000 && strspn(decoded.out, "U") == 200000);
}

static void a_real_x328_bus_decodes_to_its_bytes(void)
{
    enum { FILE_NAME, CHANNEL, FRAME = 3, DIGEST = 7 };
    g_autofree char *table = shared_file("captures/other/expected.tsv");
    if (!table)
        return;
    g_autofree char *folder = g_path_get_dirname(table);
    g_autoptr(GPtrArray) rows = read_table(table);
    int checked = 0;
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        if (!g_str_has_prefix(row[FILE_NAME], "x328"))
            continue;
        g_auto(GStrv) words = g_strsplit(row[CHANNEL], " ", -1); /* UDP source port N */
        g_auto(Run) decoded = run("markspace decode %s/%s -c %s -f %s --format raw | sha256sum",
                                  folder, row[FILE_NAME], words[3], row[FRAME]);
        EXPECT_STATUS(decoded, 0);
        EXPECT_CONTAINS(decoded.out, row[DIGEST]);
        checked++;
    }
    CU_ASSERT(checked == 2);
}

TEST_PROGRAM(TEST(every_link_type_gives_the_same_bytes), TEST(pcapng_and_standard_input_are_read),
             TEST(repeated_and_overlapping_bytes_come_once),
             TEST(reordered_bytes_are_sorted_and_widen_the_uncertainty),
             TEST(a_hole_is_lost_from_the_last_sure_moment),
             TEST(bytes_beyond_the_snap_length_are_lost),
             TEST(the_capture_ends_with_its_connection),
             TEST(a_second_connection_on_the_same_ports_follows_a_loss),
             TEST(a_direction_that_was_not_captured_is_no_channel),
             TEST(bytes_acknowledged_before_their_stream_is_seen_are_lost),
             TEST(telnet_is_recognised_and_unescaped),
             TEST(rfc2217_gives_settings_breaks_and_leads),
             TEST(a_server_that_shows_breaks_makes_them_observable),
             TEST(one_of_several_conversations_is_chosen),
             TEST(a_cut_file_gives_what_it_has_and_is_damaged),
             TEST(a_clock_that_jumps_ends_the_capture), TEST(files_with_no_serial_line_are_refused),
             TEST(a_dense_capture_keeps_every_byte), TEST(a_real_x328_bus_decodes_to_its_bytes))
