/* Live byte sources: taps on ptys, and the loopback interface filtered to the test's own port. */
#include "capture/live/ports/deadline.h"
#include "harness/peers/peers.h"
#include "harness/playback.h"

#include <asm/termbits.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

/* So wide that a busy machine cannot make a byte late. */
static const CaptureOptions tolerant = {.framing = {110, 7, 'E', 2, false},
                                        .uncertainty = TEST_PATIENCE};

static Playback open_tap(const Pty *tx, const Pty *rx, const CaptureOptions *options)
{
    g_autofree char *source =
        g_strconcat("serial:", tx->path, rx ? "," : NULL, rx ? rx->path : NULL, NULL);
    return playback_open(source, options);
}

static void a_tap_hears_both_directions_and_says_nothing(void)
{
    Pty tx = pty_open(), rx = pty_open();
    struct termios2 before = {0}, after = {0};
    ioctl(tx.master, TCGETS2, &before);
    Playback tap = open_tap(&tx, &rx, &tolerant);
    CU_ASSERT_PTR_NOT_NULL_FATAL(tap.capture);
    const CaptureInfo *info = capture_info(tap.capture);
    CU_ASSERT(info->live && !info->edges && !info->breaks && info->channel_count == 2);
    SEND(tx.master, "\xFF\0\r");
    playback_await(&tap, "0D");
    SEND(rx.master, "\x13");
    playback_await(&tap, "13");
    EXPECT_PLAYED(tap, "tx=FF,00,0D rx=13");
    playback_pass(&tap, tap.horizon + 200 * MILLISECOND);
    CU_ASSERT(wait_for(tx.master, POLLIN, 0) == 0 && wait_for(rx.master, POLLIN, 0) == 0);
    playback_clear(&tap);
    ioctl(tx.master, TCGETS2, &after);
    CU_ASSERT(!memcmp(&before, &after, sizeof before));
    close(tx.master);
    close(rx.master);
}

static void a_tapped_byte_began_one_character_before_it_came(void)
{
    Pty pty = pty_open();
    CaptureOptions options = tolerant;
    options.framing.baud = 1; /* 11 s a character, which no delay here comes near */
    g_auto(Playback) tap = open_tap(&pty, NULL, &options);
    CU_ASSERT_PTR_NOT_NULL_FATAL(tap.capture);
    int64_t sent_us = g_get_real_time();
    SEND(pty.master, "A");
    playback_await(&tap, "41");
    int64_t began_us = capture_info(tap.capture)->epoch_us + tap.last.time / MICROSECOND;
    EXPECT_NEAR((double)(sent_us - began_us) / 1e6, 11, 5);
    close(pty.master);
}

static void a_tap_that_was_not_read_admits_it(void)
{
    Pty pty = pty_open();
    g_auto(Playback) tap = open_tap(&pty, NULL, &(CaptureOptions){.framing.baud = 300});
    CU_ASSERT_PTR_NOT_NULL_FATAL(tap.capture);
    CU_ASSERT(capture_info(tap.capture)->uncertainty == 20 * MILLISECOND);
    SEND(pty.master, "A");
    wait_a_while(1100 * MILLISECOND);
    playback_await(&tap, "41");
    EXPECT_PLAYED(tap, "tx=lost tx=41");
    close(pty.master);
}

static void a_hang_up_damages_the_tap(void)
{
    Pty pty = pty_open();
    g_auto(Playback) tap = open_tap(&pty, NULL, &tolerant);
    close(pty.master);
    playback_await(&tap, NULL);
    CU_ASSERT(tap.capture && tap.status == READ_DAMAGED);
    EXPECT_CONTAINS(tap.error.text, "hung up");
}

static void a_tap_needs_a_speed_and_its_own_devices(void)
{
    Pty pty = pty_open();
    g_auto(Playback) no_speed = open_tap(&pty, NULL, NULL);
    EXPECT_CONTAINS(no_speed.error.text, "--baud");
    g_auto(Playback) twice = open_tap(&pty, &pty, &tolerant);
    EXPECT_CONTAINS(twice.error.text, "in use");
    g_auto(Playback) none = playback_open("serial:", &tolerant);
    EXPECT_CONTAINS(none.error.text, "name one device");
    close(pty.master);
}

typedef struct {
    Playback playback;
    int client, server;
} Watched;

/* False if capturing is not allowed here. */
static bool watch_connection(Watched *watched)
{
    int number, listener = loopback_socket(&number);
    listen(listener, 1);
    bool open = playback_open_loopback(&watched->playback, number);
    if (open) {
        watched->client = loopback_connect(number);
        watched->server = accept(listener, NULL, NULL);
    } else {
        playback_clear(&watched->playback);
    }
    close(listener);
    return open;
}

static void pass_byte(int from, int to, char byte)
{
    send_bytes(from, &byte, 1);
    CU_ASSERT(read(to, &byte, 1) == 1);
}

static void a_live_tcp_dialogue_is_followed_to_its_close(void)
{
    Watched watched;
    if (!watch_connection(&watched))
        return;
    g_auto(Playback) playback = watched.playback;
    pass_byte(watched.server, watched.client, 'A');
    pass_byte(watched.client, watched.server, 'B');
    playback_await(&playback, "42");
    playback_pass(&playback, playback.horizon + 200 * MILLISECOND);
    pass_byte(watched.server, watched.client, 'C');
    close(watched.client);
    close(watched.server);
    playback_await(&playback, NULL);
    EXPECT_PLAYED(playback, "rx=41 tx=42 rx=43");
    CU_ASSERT(playback.status == READ_END);
}

static void packets_that_the_kernel_drops_are_lost(void)
{
    Watched watched;
    if (!watch_connection(&watched))
        return;
    g_auto(Playback) playback = watched.playback;
    /* Several times what the kernel's buffer holds, while nothing is read. */
    for (int i = 0; i < 4000; i++)
        pass_byte(watched.client, watched.server, 'A');
    playback_await(&playback, "all=lost");
    close(watched.client);
    close(watched.server);
}

TEST_PROGRAM(TEST(a_tap_hears_both_directions_and_says_nothing),
             TEST(a_tapped_byte_began_one_character_before_it_came),
             TEST(a_tap_that_was_not_read_admits_it), TEST(a_hang_up_damages_the_tap),
             TEST(a_tap_needs_a_speed_and_its_own_devices),
             TEST(a_live_tcp_dialogue_is_followed_to_its_close),
             TEST(packets_that_the_kernel_drops_are_lost))
