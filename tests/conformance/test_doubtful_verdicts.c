/* One case for each way in which a source blurs time, each beside one that stays decided. The
 * 85A's characters take 100 ms, and its stations must reply within 1 s. */
#include "harness/packets.h"
#include "harness/reports.h"

#define CHECK "markspace check --set start=idle --report r.json "
#define CHECK_85A CHECK "--suite 85a --set stations=A "
#define DIRECTIONS " --map switcher=tx --map station=rx"
#define SAYS(command) "\xFF\xFA\x2C" command "\xFF\xF0"
#define POLL "\x90\x41" /* DLE A, with even parity */
#define CAN "\x18"
#define FILL "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"

enum { CLIENT, SERVER, RAW_IP = 101, RTAC = 250 };

typedef struct {
    double time; /* in milliseconds */
    int from;
    Span bytes;
} Said;

#define WRITE_TCP(...)                                                                             \
    write_tcp((Said[]){__VA_ARGS__}, sizeof((Said[]){__VA_ARGS__}) / sizeof(Said))

static void write_tcp(const Said *said, size_t count)
{
    static const int ports[] = {50001, 4002};
    uint32_t next[] = {1, 1};
    PacketWriter writer = packets_begin("line.pcap", RAW_IP, BYTES(""));
    put_tcp(&writer, 0, (TcpHeader){ports[CLIENT], ports[SERVER], 0, 0, SYN}, BYTES(""));
    put_tcp(&writer, 0, (TcpHeader){ports[SERVER], ports[CLIENT], 0, 1, SYN | ACK}, BYTES(""));
    for (size_t i = 0; i < count; i++) {
        int from = said[i].from;
        put_tcp(&writer, said[i].time,
                (TcpHeader){ports[from], ports[!from], next[from], next[!from], ACK},
                said[i].bytes);
        next[from] += (uint32_t)said[i].bytes.size;
    }
    put_tcp(&writer, said[count - 1].time + 3000,
            (TcpHeader){ports[CLIENT], ports[SERVER], next[CLIENT], next[SERVER], ACK}, BYTES(""));
    packets_end(&writer);
}

static void expect_check(const char *command, const char *verdicts)
{
    g_auto(Run) checked = run("rm -f r.json; %s", command);
    if (EXPECT(checked.status != 2, "%s: %s", command, checked.err))
        expect_verdicts("r.json", verdicts);
}

/* The poll leaves the server from 2.0 to 2.2 s, behind ten characters of fill. */
static void a_write_waits_behind_earlier_ones(void)
{
    WRITE_TCP({1000, CLIENT, BYTES(FILL)}, {1001, CLIENT, BYTES(POLL)}, {2900, SERVER, BYTES(CAN)});
    expect_check(CHECK_85A "line.pcap" DIRECTIONS, "85a/response-time=pass");
    WRITE_TCP({1000, CLIENT, BYTES(FILL)}, {1001, CLIENT, BYTES(POLL)}, {3600, SERVER, BYTES(CAN)});
    expect_check(CHECK_85A "line.pcap" DIRECTIONS, "85a/response-time=fail");
}

/* As the first release recorded a tap, with no word on its stamps. The poll ends at 1.2 s. */
static void write_tap(double reply_stamp)
{
    PacketWriter writer = packets_begin("tap.pcap", RTAC, BYTES(""));
    put_rtac(&writer, 0, 0, 0,
             BYTES("markspace-rtac 1 start_ps=0\nmarkspace 1 uncertainty_ps=20000000000 edges=no "
                   "breaks=yes loose=no synthetic=no parity_bit=kept\ntx name=tx\nrx name=rx\n"));
    put_rtac(&writer, 1100, 1, 0, BYTES(POLL));
    put_rtac(&writer, reply_stamp, 2, 0, BYTES(CAN));
    put_rtac(&writer, 9000, 6, 0, BYTES(""));
    packets_end(&writer);
}

/* 32 idle units are 291 ms, on either line. */
static void a_fifo_may_have_held_the_reply(void)
{
    write_tap(2400);
    expect_check(CHECK_85A "tap.pcap" DIRECTIONS, "85a/response-time=inconclusive");
    expect_check(CHECK_85A "tap.pcap --uncertainty 20ms" DIRECTIONS, "85a/response-time=fail");
    write_tap(2600);
    expect_check(CHECK_85A "tap.pcap" DIRECTIONS, "85a/response-time=fail");
}

static void a_reply_that_is_overtaken_at_its_limit_is_undecided(void)
{
    WRITE_TCP({1000, CLIENT, BYTES(POLL)}, {2250, CLIENT, BYTES(POLL)}, {2800, SERVER, BYTES(CAN)});
    expect_check(CHECK_85A "line.pcap" DIRECTIONS, "85a/response-time=inconclusive");
}

#define CHECK_LEADS CHECK "--suite leads.yaml line.pcap --map host=tx --map modem=rx "

static void write_handshake(Span signature, double reported)
{
    write_file("leads.yaml",
               "format: 2\nname: leads\ntitle: A handshake\ndocument: none\n"
               "lines: {host: &line {baud: 1200, bits: 8, parity: none, stop: 1}, modem: *line}\n"
               "leads: {rts: {from: host, circuit: rts}, cts: {from: modem, circuit: cts}}\n"
               "dialogue: {link: {states: {idle: {steps: [{on: rts ON|OFF}, {on: cts ON|OFF}]}}}}\n"
               "rules:\n  - {id: leads/clear, clause: '1', role: modem, level: required,\n"
               "     says: CTS follows RTS., exercise: Raise RTS., when: rts ON, from: cts,\n"
               "     reply: 'ON', within: 300 ms}\n");
    WRITE_TCP({0, CLIENT, BYTES("\xFF\xFB\x2C" SAYS("\x05\x0C"))},
              {0, SERVER, BYTES("\xFF\xFD\x2C")}, {1, SERVER, signature},
              {2, SERVER, BYTES(SAYS("\x6B\0"))}, {3000, CLIENT, BYTES(SAYS("\x05\x0B"))},
              {reported, SERVER, BYTES(SAYS("\x6B\x11"))});
}

static void a_polled_lead_may_have_changed_a_second_before(void)
{
    write_handshake(BYTES(SAYS("\x64ser2net")), 4200);
    expect_check(CHECK_LEADS, "leads/clear=inconclusive");
    expect_check(CHECK_LEADS "--uncertainty 20ms", "leads/clear=fail");
    write_handshake(BYTES(SAYS("\x64ser2net")), 4500);
    expect_check(CHECK_LEADS, "leads/clear=fail");
    write_handshake(BYTES(SAYS("\x64markspace 0.1")), 3200);
    expect_check(CHECK_LEADS, "leads/clear=pass");
}

static void expect_events(const char *source, const char *wanted)
{
    g_auto(Run) decoded = run("markspace decode %s --format jsonl | grep -v summary | sed -E "
                              "'s/.*\"type\":\"([a-z]*)\".*\"time_s\":([0-9]*).*/\\1@\\2/' | xargs",
                              source);
    EXPECT(!strcmp(g_strchomp(decoded.out), wanted), "%s, not %s\n%s", decoded.out, wanted,
           decoded.err);
}

static void a_changed_bit_reveals_a_pulse(void)
{
    WRITE_TCP({0, CLIENT, BYTES("\xFF\xFB\x2C")},
              {0, SERVER, BYTES("\xFF\xFD\x2C" SAYS("\x6B\x10"))}, {1000, SERVER, BYTES("A")},
              {2000, SERVER, BYTES(SAYS("\x6B\x11"))}, {3000, SERVER, BYTES(SAYS("\x6B\x10"))});
    expect_events("line.pcap -b 1200 -f 8N1 -c rx -c cts", "lead@0 char@1 lead@2 lead@2");
}

static void a_line_error_spares_the_byte_after_a_dropped_one(void)
{
    WRITE_TCP({0, CLIENT, BYTES("\xFF\xFB\x2C")}, {0, SERVER, BYTES("\xFF\xFD\x2C")},
              {1000, SERVER, BYTES("A")}, {2000, SERVER, BYTES(SAYS("\x6A\x04"))},
              {3000, SERVER, BYTES("C")});
    expect_events("line.pcap -b 1200 -f 8N1", "char@1 lost@2 char@3");
    g_auto(Run) decoded = run("markspace decode line.pcap -b 1200 -f 8N1 --format jsonl");
    EXPECT(!strstr(decoded.out, "\"parity\""), "%s", decoded.out);
}

#define TABLE                                                                                      \
    "name,type,start_time,duration,data,error\nswitcher,data,1.000001,,0x90,\n"                    \
    "switcher,data,1.100003,,0x41,\nstation,data,1.3,,0x18,\n"

static void a_bad_character_in_a_table_may_be_a_break(void)
{
    write_file("table.csv", TABLE "switcher,data,2,,0x84,\n");
    expect_check(CHECK_85A "table.csv", "85a/no-station-break=pass");
    write_file("table.csv", TABLE "station,data,1.5,,0x03,framing\nswitcher,data,3,,0x84,\n");
    expect_check(CHECK_85A "table.csv", "85a/no-station-break=inconclusive");
}

/* After a BREAK, which TCP cannot show, the switcher may stop a sender with ENQ EOT EOT. */
static void a_fault_that_a_break_would_explain_is_undecided(void)
{
    WRITE_TCP({1000, CLIENT, BYTES(POLL)}, {1400, SERVER, BYTES("\x81")},
              {1500, SERVER, BYTES("N")}, {2050, CLIENT, BYTES("\xFF\x05\x84\x84")});
    g_auto(Run) checked = run(CHECK_85A "line.pcap" DIRECTIONS);
    EXPECT_STATUS(checked, 3);
    EXPECT_CONTAINS(checked.out, "BREAK");
    WRITE_TCP({1000, CLIENT, BYTES(POLL)}, {1400, SERVER, BYTES("X")});
    expect_check(CHECK_85A "line.pcap" DIRECTIONS, "85a/poll-response=fail");
}

static void bytes_drawn_as_levels_keep_their_slack(void)
{
    static const char *const copies[] = {"c.vcd", "c.sr", "c.wav", "c.pcap",
                                         "c.wav --modem bell103"};
    for (size_t i = 0; i < G_N_ELEMENTS(copies); i++) {
        g_autofree char *command = g_strdup_printf(
            "markspace convert tap.pcap -b 110 -f 7E2 --samplerate 8kHz -o %s && " CHECK_85A
            "%s" DIRECTIONS,
            copies[i], copies[i]);
        write_tap(2400);
        expect_check(command, "85a/response-time=inconclusive");
        write_tap(3200);
        expect_check(command, "85a/response-time=fail");
    }
}

static void drawn_bytes_keep_their_breaks_and_parity_errors(void)
{
    write_file("table.csv", TABLE "station,data,2,,0x00,framing\nswitcher,data,3,,0x04,\n");
    expect_check("markspace convert table.csv -b 110 -f 7E2 -o c.sr && " CHECK_85A "c.sr",
                 "85a/no-station-break=fail 85a/parity:switcher=fail");
    write_file("bus.trace", "markspace trace 1\nline master 19200 8E1\nline slave 19200 8E1\n"
                            "master: hex(01 03 00 00 00 01 84 0A)\n"
                            "slave: 30ms hex(01 03 02 00 0A 38 43) 1s\n");
    expect_check(
        "markspace convert bus.trace -o b.pcap && markspace convert b.pcap -o b.vcd && " CHECK
        "--suite modbus-rtu b.vcd",
        "modbus-rtu/parity:master=not-observable modbus-rtu/crc:master=pass");
}

static double uncertainty_us(const char *conversion, const char *copy)
{
    g_auto(Run) converted = run("markspace convert %s -o %s && markspace convert %s -o u.vcd && "
                                "sed -n '1s/.*uncertainty_ps=//p' u.vcd",
                                conversion, copy, copy);
    EXPECT_STATUS(converted, 0);
    return g_ascii_strtod(converted.out, NULL) / 1e6;
}

/* Reading the figure back through a VCD adds at most its tick. */
static void resampling_adds_a_sample_unless_the_edges_lie_on_it(void)
{
    write_file("line.trace", TRACE_85A "switcher: DLE A | station: CAN\n");
    EXPECT_NEAR(uncertainty_us("line.trace --samplerate 10kHz", "a.sr"), 100, 1);
    EXPECT_NEAR(uncertainty_us("a.sr", "b.sr"), 100, 1);
    write_file("coarse.vcd", "$timescale 1 ns $end $var wire 1 ! tx $end $enddefinitions $end\n"
                             "#0 1! #420000 0! #840000 1! #1240000 0! #2080000 1! #4000000\n");
    EXPECT_NEAR(uncertainty_us("coarse.vcd --samplerate 1MHz", "c.sr"), 20 + 1, 0.1);
    write_file("coarse.csv", "Time [us],tx\n0,1\n420,0\n840,1\n1240,0\n2080,1\n4000,1\n");
    EXPECT_NEAR(uncertainty_us("coarse.csv --samplerate 125kHz", "c.sr"), 20 + 8, 0.1);
    EXPECT_NEAR(uncertainty_us("coarse.csv", "c.sr"), 20, 0.1);
    double voltage = uncertainty_us("line.trace --samplerate 10kHz", "v.wav") - 100;
    EXPECT_NEAR(uncertainty_us("v.wav", "d.sr"), voltage + 100, 1);
    double tones = uncertainty_us("line.trace --modem bell103 --samplerate 8kHz", "t.wav");
    EXPECT_NEAR(uncertainty_us("t.wav --modem bell103 --samplerate 8kHz", "e.sr"), tones + 125, 2);
}

static void every_shared_capture_is_spared(void)
{
    enum { FILE_NAME, SUITE, ARGUMENTS, EXPECTED };
    g_autofree char *table = shared_file("captures/doubt/expected.tsv");
    if (!table)
        return;
    g_autofree char *folder = g_path_get_dirname(table);
    g_autoptr(GPtrArray) rows = read_table(table);
    for (guint i = 0; i < 2 * rows->len; i++) {
        char **row = rows->pdata[i / 2];
        g_auto(Run) checked = run("markspace check %s/%s --suite %s %s %s", folder, row[FILE_NAME],
                                  row[SUITE], row[ARGUMENTS], i % 2 ? "--set start=idle" : "");
        EXPECT(checked.status == 0 || (checked.status == 3 && !strcmp(row[EXPECTED], "no-fail")),
               "%s is not %s:\n%s%s", row[FILE_NAME], row[EXPECTED], checked.out, checked.err);
    }
    g_autofree char *dropped = g_strconcat(folder, "/rfc2217-dropped-byte.pcap", NULL);
    expect_events(dropped, "char@1 lost@1 char@6");
}

TEST_PROGRAM(TEST(a_write_waits_behind_earlier_ones), TEST(a_fifo_may_have_held_the_reply),
             TEST(a_reply_that_is_overtaken_at_its_limit_is_undecided),
             TEST(a_polled_lead_may_have_changed_a_second_before),
             TEST(a_changed_bit_reveals_a_pulse),
             TEST(a_line_error_spares_the_byte_after_a_dropped_one),
             TEST(a_bad_character_in_a_table_may_be_a_break),
             TEST(a_fault_that_a_break_would_explain_is_undecided),
             TEST(bytes_drawn_as_levels_keep_their_slack),
             TEST(drawn_bytes_keep_their_breaks_and_parity_errors),
             TEST(resampling_adds_a_sample_unless_the_edges_lie_on_it),
             TEST(every_shared_capture_is_spared))
