/* Live logic analyzers, through libsigrok's own beaglelogic and demo drivers. */
#include "capture/live/devices.h"
#include "capture/live/ports/deadline.h"
#include "harness/peers/beaglelogic.h"
#include "harness/peers/peers.h"
#include "harness/playback.h"

#define DECODE "markspace decode -c P8_45 -c P8_46 -b 110 -f 7E2 --format jsonl "
#define DIALOGUE "48 45 4C 4C 4F 4F 4B"

enum { RATE = 20000 };

static Beagle *serve_dialogue(Ending ending)
{
    write_file("line.trace", "markspace trace 1\nline P8_45 110 7E2\nline P8_46 110 7E2\n"
                             "P8_45: \"HELLO\"\nP8_46: \"OK\"\n");
    render_samples("line.trace", "line", RATE);
    return beagle_start("line.raw", RATE, ending);
}

static void expect_dialogue(const char *jsonl)
{
    g_autofree char *hex = decoded_hex(jsonl);
    EXPECT(!strcmp(hex, DIALOGUE), "decoded %s", hex);
}

static void expect_recorded_dialogue(const char *path, int status)
{
    g_auto(Run) decoded = run(DECODE "%s", path);
    EXPECT_STATUS(decoded, status);
    expect_dialogue(decoded.out);
}

static void live_samples_decode_as_the_file_does(void)
{
    static const char *const widths[] = {":logic_channels=8", ""};
    for (size_t i = 0; i < G_N_ELEMENTS(widths); i++) {
        g_autoptr(Beagle) beagle = serve_dialogue(THEN_SILENCE);
        g_auto(Run) file = run(DECODE "line.sr");
        g_auto(Run) live = run(DECODE "%s%s --samples %zu", beagle_source(beagle), widths[i],
                               beagle_sample_count(beagle));
        EXPECT_STATUS(live, 0);
        expect_dialogue(live.out);
        EXPECT(!strcmp(live.out, file.out), "live:\n%sfile:\n%s", live.out, file.out);
        EXPECT_CONTAINS(live.err, "sampling at 20 kHz, since the device did not take 200 kHz");
    }
}

static void a_rate_that_was_asked_for_is_not_replaced(void)
{
    g_autoptr(Beagle) beagle = serve_dialogue(THEN_IDLE);
    g_auto(Run) live = run(DECODE "%s --samplerate 1MHz", beagle_source(beagle));
    EXPECT_STATUS(live, 2);
    EXPECT_CONTAINS(live.err, "cannot sample at 1 MHz; it is set to 20 kHz");
}

static void a_device_with_no_rate_is_refused(void)
{
    write_file("idle.raw", "\3");
    g_autoptr(Beagle) beagle = beagle_start("idle.raw", 0, THEN_IDLE);
    g_auto(Run) live = run(DECODE "%s", beagle_source(beagle));
    EXPECT_STATUS(live, 2);
    EXPECT_CONTAINS(live.err, "does not tell its sample rate");
}

static void a_closed_connection_is_damage_after_all_samples(void)
{
    g_autoptr(Beagle) beagle = serve_dialogue(THEN_CLOSE);
    g_auto(Run) live = run(DECODE "%s --time 1h --record cut.sr", beagle_source(beagle));
    EXPECT_STATUS(live, 2);
    EXPECT_CONTAINS(live.err, "the device ended the acquisition");
    expect_dialogue(live.out);
    expect_recorded_dialogue("cut.sr", 2);
}

/* A reset discards what the driver has not yet read, so only the ending is certain. */
static void a_reset_connection_is_damage(void)
{
    g_autoptr(Beagle) beagle = serve_dialogue(THEN_RESET);
    g_auto(Run) live = run(DECODE "%s", beagle_source(beagle));
    EXPECT_STATUS(live, 2);
    EXPECT_CONTAINS(live.err, ": after ");
    g_autofree char *hex = decoded_hex(live.out);
    EXPECT(!strncmp(hex, DIALOGUE, MAX(strlen(hex), 2) - 2), "decoded %s", hex);
}

static void a_silent_device_is_damage_and_its_clock_stands_still(void)
{
    g_autoptr(Beagle) beagle = serve_dialogue(THEN_SILENCE);
    g_auto(Playback) playback = playback_open(beagle_source(beagle), NULL);
    playback_await(&playback, NULL);
    EXPECT_CONTAINS(playback.error.text, "fell silent");
    CU_ASSERT(playback.status == READ_DAMAGED);
    CU_ASSERT(playback.horizon == (Time)beagle_sample_count(beagle) * (SECOND / RATE));
}

static void falling_far_behind_the_device_is_damage(void)
{
    write_file("idle.raw", "\3");
    g_autoptr(Beagle) beagle = beagle_start("idle.raw", 100000000, THEN_IDLE);
    g_auto(Playback) playback = playback_open(beagle_source(beagle), NULL);
    CU_ASSERT_PTR_NOT_NULL_FATAL(playback.capture);
    playback_await(&playback, "P8_45=high");
    wait_a_while(SECOND); /* 200 MB of samples */
    playback_await(&playback, NULL);
    EXPECT_CONTAINS(playback.error.text, "may have overrun");
}

static void an_interrupt_ends_cleanly_with_a_whole_recording(void)
{
    g_autoptr(Beagle) beagle = serve_dialogue(THEN_IDLE);
    GPid command =
        start_command("exec setsid " DECODE "%s --record whole.vcd", beagle_source(beagle));
    beagle_await_delivery(beagle);
    kill(-command, SIGINT); /* to the whole group, as a terminal sends it */
    g_auto(Run) live = finish_command(command, 0);
    EXPECT_STATUS(live, 0);
    expect_dialogue(live.out);
    EXPECT_CONTAINS(live.out, "\"summary\"");
    expect_recorded_dialogue("whole.vcd", 0);
}

static void the_acquiring_process_dies_with_its_parent(void)
{
    g_autoptr(Beagle) beagle = serve_dialogue(THEN_SILENCE);
    GPid command = start_command("exec " DECODE "%s", beagle_source(beagle));
    beagle_await_start(beagle);
    g_auto(Run) killed = finish_command(command, SIGKILL);
    beagle_await_hang_up(beagle);
}

static void the_demo_driver_gives_its_pattern(void)
{
    /* This pattern counts the samples, so D7 changes every 128. */
    CaptureOptions options = {.framing.baud = 45.45, .sample_limit = 400};
    g_auto(Playback) playback = playback_open("sigrok:demo:pattern=incremental", &options);
    CU_ASSERT_PTR_NOT_NULL_FATAL(playback.capture);
    CU_ASSERT(capture_info(playback.capture)->samplerate == 50000);
    CU_ASSERT(capture_info(playback.capture)->channel_count == 8);
    for (int i = 0; i < 7; i++)
        capture_select(playback.capture, i, false);
    playback.timed = true;
    playback_await(&playback, NULL);
    EXPECT_PLAYED(playback, "D7@0=low D7@2.56=high D7@5.12=low D7@7.68=high");
    CU_ASSERT(playback.status == READ_END && playback.horizon == 8 * MILLISECOND);
}

static void an_early_end_is_damage(void)
{
    g_auto(Playback) playback = playback_open("sigrok:demo:limit_samples=100", NULL);
    playback_await(&playback, NULL);
    CU_ASSERT(playback.status == READ_DAMAGED && playback.horizon == 100 * MICROSECOND);
}

static void mistakes_in_a_source_are_explained(void)
{
    static const char *const mistakes[][2] = {
        {"sigrok:", "name a driver"},
        {"sigrok:fx2lafv", "did you mean 'fx2lafw'"},
        {"sigrok:demo:colour=red", "no setting 'colour'"},
        {"sigrok:demo:logic_channels=many", "'many' is not a value"},
        {"sigrok:demo:pattern=tartan", "does not take pattern=tartan"},
        {"sigrok:demo:logic_channels=0", "no logic channels"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(mistakes); i++) {
        g_auto(Playback) playback = playback_open(mistakes[i][0], NULL);
        EXPECT_CONTAINS(playback.error.text, mistakes[i][1]);
    }
}

static char *listing(GPtrArray *devices)
{
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < devices->len; i++) {
        const Device *device = devices->pdata[i];
        g_string_append_printf(text, "%s %s\n", device->source, device->description);
    }
    g_ptr_array_unref(devices);
    return g_string_free(text, FALSE);
}

static void devices_are_listed(void)
{
    Error trouble;
    g_autofree char *attached = listing(devices_list(&trouble));
    EXPECT_CONTAINS(attached, "sigrok:demo Demo device, 8 channels\n");
    CU_ASSERT_STRING_EQUAL(trouble.text, "");
    g_auto(Run) made = run("mkdir -p tty/{tty1,ttyUSB0,ttyS{1,2,10}/device} usb/interface/port && "
                           "for n in 1 2 10; do ln -s serial tty/ttyS$n/device/driver; done && "
                           "echo 0 >tty/ttyS1/type && echo 4 >tty/ttyS2/type && "
                           "ln -s ../../usb/interface/port tty/ttyUSB0/device && "
                           "ln -s ../cp210x usb/interface/port/driver && echo CP2102 >usb/product");
    g_autofree char *ports = listing(devices_list_serial("tty"));
    CU_ASSERT_STRING_EQUAL(ports, "serial:/dev/ttyS2 serial port (serial)\n"
                                  "serial:/dev/ttyS10 serial port (serial)\n"
                                  "serial:/dev/ttyUSB0 CP2102 (cp210x)\n");
}

TEST_PROGRAM(TEST(live_samples_decode_as_the_file_does),
             TEST(a_rate_that_was_asked_for_is_not_replaced),
             TEST(a_device_with_no_rate_is_refused),
             TEST(a_closed_connection_is_damage_after_all_samples),
             TEST(a_reset_connection_is_damage),
             TEST(a_silent_device_is_damage_and_its_clock_stands_still),
             TEST(falling_far_behind_the_device_is_damage),
             TEST(an_interrupt_ends_cleanly_with_a_whole_recording),
             TEST(the_acquiring_process_dies_with_its_parent),
             TEST(the_demo_driver_gives_its_pattern), TEST(an_early_end_is_damage),
             TEST(mistakes_in_a_source_are_explained), TEST(devices_are_listed))
