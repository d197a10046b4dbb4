/* `check` on live sources and packet captures, and on what it records of them. */
#include "harness/packets.h"
#include "harness/peers/beaglelogic.h"
#include "harness/peers/peers.h"
#include "harness/reports.h"

#include <unistd.h>

#define CHECK "markspace check --suite 85a "
#define CHECK_LIVE CHECK "--map switcher=P8_45 --map station=P8_46 --report live.json "
#define CHECK_BYTES CHECK "--map switcher=tx --map station=rx "

#define POLL "switcher: DLE A | station: CAN | switcher: B | station: CAN | switcher: EOT\n"
#define SHORT_BREAK "switcher: 500ms BREAK(300ms) 10ms DEL EOT\n"
#define NO_RESTART "switcher: DLE A | station: SOH \"NYC\" STX | switcher: ENQ DC2 STX\n"

enum { RATE = 50000, EXIT_INCONCLUSIVE = 3 };

static Beagle *serve(const char *dialogue, Ending ending)
{
    g_autofree char *trace = g_strconcat(
        "markspace trace 1\nline switcher 110 7E2\nline station 110 7E2\nturnaround 50ms\n",
        dialogue, NULL);
    write_file("line.trace", trace);
    render_samples("line.trace", "line", RATE);
    unlink("live.json");
    return beagle_start("line.raw", RATE, ending);
}

/* Verdicts, counts and findings alike. */
static void expect_same_judgement(const char *path, const char *other_path)
{
    g_autoptr(json_t) one = load_report(path);
    g_autoptr(json_t) other = load_report(other_path);
    const json_t *rules = json_object_get(one, "requirements");
    CU_ASSERT_STRING_EQUAL(text_of(one, "result"), text_of(other, "result"));
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i);
        EXPECT(json_equal(rule, json_array_get(json_object_get(other, "requirements"), i)),
               "%s and %s differ on %s", path, other_path, text_of(rule, "id"));
    }
}

static void live_verdicts_equal_the_files(void)
{
    static const struct {
        const char *dialogue, *verdict;
        int status;
    } cases[] = {{POLL, "85a/break-length=not-exercised", 0},
                 {POLL SHORT_BREAK, "85a/break-length=fail", 1}};
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(Beagle) beagle = serve(cases[i].dialogue, THEN_SILENCE);
        g_auto(Run) file = run(CHECK "line.sr --report file.json");
        g_auto(Run) live = run(CHECK_LIVE "%s --samples %zu --record kept.sr",
                               beagle_source(beagle), beagle_sample_count(beagle));
        g_auto(Run) kept =
            run(CHECK "kept.sr --map switcher=P8_45 --map station=P8_46 --report kept.json");
        EXPECT_STATUS(live, cases[i].status);
        expect_verdicts("live.json", cases[i].verdict);
        expect_same_judgement("live.json", "file.json");
        expect_same_judgement("live.json", "kept.json");
    }
}

static void a_disconnect_never_passes_and_is_reported(void)
{
    static const Ending endings[] = {THEN_CLOSE, THEN_RESET};
    for (size_t i = 0; i < G_N_ELEMENTS(endings); i++) {
        g_autoptr(Beagle) beagle = serve(POLL, endings[i]);
        g_auto(Run) live = run(CHECK_LIVE "%s --record kept.vcd", beagle_source(beagle));
        EXPECT_STATUS(live, EXIT_INCONCLUSIVE);
        g_autoptr(json_t) report = load_report("live.json");
        CU_ASSERT_STRING_EQUAL(text_of(report, "result"), "inconclusive");
        g_auto(Run) kept = run(CHECK "kept.vcd --map switcher=P8_45 --map station=P8_46");
        EXPECT_STATUS(kept, EXIT_INCONCLUSIVE);
    }
}

static void an_interrupt_gives_the_whole_report(void)
{
    g_autoptr(Beagle) beagle = serve(POLL, THEN_IDLE);
    GPid command = start_command("exec " CHECK_LIVE "%s --set start=idle", beagle_source(beagle));
    beagle_await_delivery(beagle);
    g_auto(Run) live = finish_command(command, SIGINT);
    EXPECT_STATUS(live, 0);
    expect_verdicts("live.json", "85a/poll-response=pass");
}

static void a_timeout_fires_while_the_line_is_silent(void)
{
    g_autoptr(Beagle) beagle = serve(NO_RESTART, THEN_IDLE);
    GPid command = start_command("exec " CHECK_LIVE "%s >shown.txt 2>&1", beagle_source(beagle));
    g_free(await_text("shown.txt", "85a/restarts"));
    g_auto(Run) live = finish_command(command, SIGINT);
    EXPECT_STATUS(live, 1);
    expect_verdicts("live.json", "85a/restarts=fail");
}

/* DLE A, answered by CAN, twice, with even parity; `missing` bytes come between the answers. */
static void write_polls(unsigned missing)
{
    PacketWriter writer = packets_begin("line.pcap", 101, BYTES(""));
    put_tcp(&writer, 0, (TcpHeader){50001, 4002, 0, 0, SYN}, BYTES(""));
    put_tcp(&writer, 0, (TcpHeader){4002, 50001, 0, 1, SYN | ACK}, BYTES(""));
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t sent = 1 + 2 * i, answered = 1 + i * (1 + missing);
        put_tcp(&writer, 1000 + 1000 * i, (TcpHeader){50001, 4002, sent, answered, ACK},
                BYTES("\x90\x41"));
        put_tcp(&writer, 1400 + 1000 * i, (TcpHeader){4002, 50001, answered, sent + 2, ACK},
                BYTES("\x18"));
    }
    put_tcp(&writer, 2800, (TcpHeader){50001, 4002, 5, 3 + missing, ACK}, BYTES(""));
    packets_end(&writer);
}

static void a_hole_in_tcp_never_passes_even_when_recorded(void)
{
    for (unsigned missing = 0; missing < 2; missing++) {
        write_polls(missing);
        g_auto(Run) first = run(CHECK_BYTES "line.pcap --report first.json --record kept.pcap");
        g_auto(Run) kept = run(CHECK_BYTES "kept.pcap --report kept.json");
        EXPECT_STATUS(first, missing ? EXIT_INCONCLUSIVE : 0);
        expect_verdicts("first.json", "85a/distortion=not-observable");
        expect_same_judgement("first.json", "kept.json");
    }
}

static void a_waveform_kept_as_bytes_keeps_its_break(void)
{
    g_autoptr(Beagle) beagle = serve(POLL SHORT_BREAK, THEN_SILENCE);
    g_auto(Run) live = run(CHECK_LIVE "%s --samples %zu --record kept.pcap", beagle_source(beagle),
                           beagle_sample_count(beagle));
    g_auto(Run) kept = run(CHECK_BYTES "kept.pcap --report kept.json");
    EXPECT_STATUS(kept, 1);
    expect_verdicts("kept.json", "85a/break-length=fail");
    expect_verdicts("kept.json", "85a/distortion=not-observable");
}

TEST_PROGRAM(TEST(live_verdicts_equal_the_files), TEST(a_disconnect_never_passes_and_is_reported),
             TEST(an_interrupt_gives_the_whole_report),
             TEST(a_timeout_fires_while_the_line_is_silent),
             TEST(a_hole_in_tcp_never_passes_even_when_recorded),
             TEST(a_waveform_kept_as_bytes_keeps_its_break))
