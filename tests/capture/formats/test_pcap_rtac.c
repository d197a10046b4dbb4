/* RTAC serial records: other recorders' files, and our own there and back. */
#include "capture/sink.h"
#include "harness/packets.h"
#include "harness/playback.h"

#include <sys/stat.h>
#include <unistd.h>

#define PATH "line.pcap"

enum { STATUS, TX, RX, DATA_LOST = 5, COMPLETE, FRAMING_ERROR, PARITY_ERROR, BREAK, OVERFLOW };
enum { CTS = 0x01, DTR = 0x10, RTAC = 250, OLD_RTAC = 147 };

static void data_leads_and_events_are_read(void)
{
    for (int old = 0; old < 2; old++) {
        PacketWriter writer = packets_begin(PATH, old ? OLD_RTAC : RTAC, BYTES(""));
        put_rtac(&writer, 0, STATUS, DTR, BYTES(""));
        put_rtac(&writer, 10, TX, DTR | CTS, BYTES("AB"));
        put_rtac(&writer, 20, BREAK, DTR | CTS, BYTES(""));
        put_rtac(&writer, 30, OVERFLOW, DTR | CTS, BYTES(""));
        put_rtac(&writer, 40, RX, CTS, BYTES("C"));
        put_rtac(&writer, 90, COMPLETE, CTS, BYTES(""));
        packets_end(&writer);
        g_auto(Playback) playback = play_file(PATH, NULL);
        CU_ASSERT_PTR_NOT_NULL_FATAL(playback.capture);
        g_autofree char *channels = playback_channels(&playback);
        CU_ASSERT_STRING_EQUAL(channels, "tx rx cts dtr");
        EXPECT_PLAYED(playback,
                      "cts@0=high dtr@0=low cts@10=low tx@10=41,42 rx@20=break all@30=lost "
                      "cts@40=low dtr@40=high rx@40=43");
        CU_ASSERT(playback.status == READ_END && playback.horizon == 90 * MILLISECOND);
        CU_ASSERT(capture_info(playback.capture)->breaks &&
                  !capture_info(playback.capture)->loose_bytes);
    }
}

static void an_error_goes_to_the_nearest_received_byte(void)
{
    PacketWriter writer = packets_begin(PATH, RTAC, BYTES(""));
    put_rtac(&writer, 0, RX, 0, BYTES("A"));
    put_rtac(&writer, 1, PARITY_ERROR, 0, BYTES(""));
    put_rtac(&writer, 100, RX, 0, BYTES("B"));
    put_rtac(&writer, 199, FRAMING_ERROR, 0, BYTES(""));
    put_rtac(&writer, 200, RX, 0, BYTES("CD"));
    put_rtac(&writer, 5000, PARITY_ERROR, 0, BYTES(""));
    packets_end(&writer);
    g_auto(Playback) playback = play_file(PATH, NULL);
    EXPECT_PLAYED(playback, "rx@0=41/parity rx@100=42 rx@200=43/framing,44 rx@5000=lost");
    CU_ASSERT(playback.capture && !capture_info(playback.capture)->breaks);
}

static void damaged_records_are_reported(void)
{
    PacketWriter writer = packets_begin(PATH, RTAC, BYTES(""));
    writer.cut = 1;
    put_rtac(&writer, 0, TX, 0, BYTES("AB"));
    put_packet(&writer, 1, BYTES("short"));
    packets_end(&writer);
    g_auto(Playback) playback = play_file(PATH, NULL);
    EXPECT_PLAYED(playback, "tx@0=41 tx@0=lost");
    EXPECT_CONTAINS(playback.error.text, "packet 2 is not an RTAC serial record");

    writer = packets_begin(PATH, RTAC, BYTES(""));
    put_rtac(&writer, 0, STATUS, 0, BYTES("markspace-rtac 2 start_ps=0\n\n"));
    packets_end(&writer);
    g_auto(Playback) newer = play_file(PATH, NULL);
    EXPECT_CONTAINS(newer.error.text, "another version");
}

static Channel channels[] = {
    {.name = (char *)"switcher", .kind = CHANNEL_BYTES, .framing = {45.45, 5, 'N', 1.42, false}},
    {.name = (char *)"motor on", .kind = CHANNEL_LEAD},
    {.name = (char *)"station", .kind = CHANNEL_BYTES},
    {.name = (char *)"ready", .alias = (char *)"DTR", .kind = CHANNEL_LEAD},
    {.name = (char *)"third", .kind = CHANNEL_BYTES},
};

static const CaptureInfo recorded = {.channels = channels,
                                     .channel_count = 4,
                                     .start = -5 * MILLISECOND,
                                     .epoch_us = PACKETS_EPOCH * INT64_C(1000000),
                                     .uncertainty = 3 * MILLISECOND,
                                     .breaks = true,
                                     .parity_bit = PARITY_BIT_KEPT};

static bool record(const CaptureInfo *info, Error *error)
{
    static const Signal signals[] = {
        {0, 3, 0, SIGNAL_LEVEL, 0, 0},
        {1 * MILLISECOND + MICROSECOND, 0, 0x41, SIGNAL_BYTE, BYTE_FRAMING_ERROR, 0},
        {2 * MILLISECOND, 2, 0xFF, SIGNAL_BYTE, BYTE_PARITY_ERROR, 0},
        {2 * MILLISECOND, 2, 0x00, SIGNAL_BYTE, 0, 1},
        {3 * MILLISECOND, 1, 1, SIGNAL_LEVEL, 0, 0},
        {4 * MILLISECOND, 0, 0, SIGNAL_LEVEL, 0, 0},
        {5 * MILLISECOND, 2, 0, SIGNAL_BREAK, 0, 0},
        {6 * MILLISECOND, 0, 1, SIGNAL_LEVEL, 0, 0},
        {7 * MILLISECOND, 1, 0, SIGNAL_LEVEL, 0, 0},
        {8 * MILLISECOND, 2, 0, SIGNAL_LOST, 0, 0},
        {9 * MILLISECOND, EVERY_CHANNEL, 0, SIGNAL_LOST, 0, 0},
    };
    static Batch batch = {.count = G_N_ELEMENTS(signals), .horizon = 2 * SECOND + MICROSECOND};
    memcpy(batch.signals, signals, sizeof signals);
    g_autoptr(Sink) sink = sink_open(PATH, info, 0, error);
    return sink && sink_write(sink, &batch, error) && sink_finish(sink, error);
}

static void a_recording_reads_back_whole(void)
{
    CU_ASSERT(record(&recorded, &(Error){0}));
    g_auto(Playback) playback = play_file(PATH, NULL);
    CU_ASSERT_PTR_NOT_NULL_FATAL(playback.capture);
    g_autofree char *names = playback_channels(&playback);
    CU_ASSERT_STRING_EQUAL(names, "switcher(tx) motor on station(rx) ready(dtr)");
    EXPECT_PLAYED(playback, "ready@0=low switcher@1.001=41/framing station@2=FF/parity,00 "
                            "motor on@3=high switcher@4=low station@5=break switcher@6=high "
                            "motor on@7=low station@8=lost all@9=lost");
    const CaptureInfo *info = capture_info(playback.capture);
    CU_ASSERT(playback.status == READ_END && playback.horizon == 2 * SECOND + MICROSECOND);
    CU_ASSERT(info->start == recorded.start && info->epoch_us == recorded.epoch_us);
    CU_ASSERT(info->uncertainty == recorded.uncertainty && info->breaks && !info->edges);
    CU_ASSERT(info->parity_bit == PARITY_BIT_KEPT && info->channels[0].framing.baud == 45.45);
    CU_ASSERT_STRING_EQUAL(framing_label(&info->channels[0].framing).text, "5N1.42");
    CU_ASSERT(info->channels[2].framing.bits == 0 && info->channels[1].kind == CHANNEL_LEAD);
}

static void tshark_reads_a_recording(void)
{
    CU_ASSERT(record(&recorded, &(Error){0}));
    g_auto(Run) data =
        run("tshark -r " PATH " -Y 'rtacser.eventtype in {1, 2}' -T fields -E separator=' ' "
            "-e frame.time_epoch -e rtacser.eventtype -e rtacser.dtr -e data.data");
    EXPECT_STATUS(data, 0);
    EXPECT_CONTAINS(data.out, "1700000000.001001000 0x01 1 41\n1700000000.002000000 0x02 1 ff\n"
                              "1700000000.002000000 0x02 1 00\n");
    g_auto(Run) events =
        run("tshark -r " PATH " -T fields -e rtacser.eventtype | cut -c 4 | tr -d '\\n'");
    CU_ASSERT_STRING_EQUAL(events.out, "001728209900556");
}

static void a_recording_cut_between_records_is_damaged(void)
{
    enum { LAST_RECORD = 16 + 12 };
    struct stat status = {0};
    CU_ASSERT(record(&recorded, &(Error){0}) && stat(PATH, &status) == 0);
    CU_ASSERT(truncate(PATH, status.st_size - LAST_RECORD) == 0);
    g_auto(Playback) playback = play_file(PATH, NULL);
    CU_ASSERT(playback.status == READ_DAMAGED);
    EXPECT_CONTAINS(playback.error.text, "last record is missing");
}

static void a_third_line_is_refused(void)
{
    CaptureInfo info = recorded;
    info.channel_count = G_N_ELEMENTS(channels);
    Error error;
    unlink(PATH);
    CU_ASSERT(!record(&info, &error) && access(PATH, F_OK) != 0);
    EXPECT_CONTAINS(error.text, "at most 2 data lines");
}

static void a_line_named_rx_stays_rx(void)
{
    write_file("line.trace",
               "markspace trace 1\nline RX 110 7E2\nline TX 110 7E2\nRX: \"A\"\nTX: \"C\"\n");
    g_auto(Run) converted =
        run("markspace convert line.trace -o " PATH " && "
            "tshark -r " PATH " -Y 'rtacser.eventtype == 1' -T fields -e data.data");
    EXPECT_STATUS(converted, 0);
    CU_ASSERT_STRING_EQUAL(converted.out, "c3\n"); /* C has three ones, so its parity bit is set */
}

TEST_PROGRAM(TEST(data_leads_and_events_are_read), TEST(an_error_goes_to_the_nearest_received_byte),
             TEST(damaged_records_are_reported), TEST(a_recording_reads_back_whole),
             TEST(tshark_reads_a_recording), TEST(a_recording_cut_between_records_is_damaged),
             TEST(a_third_line_is_refused), TEST(a_line_named_rx_stays_rx))
