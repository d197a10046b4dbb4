/* `drive` and `emulate` as processes, in real time. The suite is the tutorial's with a limit of a
 * minute, so that no verdict depends on how busy the machine is. */
#include "harness/peers/peers.h"
#include "harness/reports.h"
#include "harness/tutorial.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#define SCALE "--suite scale.yaml --role scale --set reply_limit=60s "
#define DRIVE "exec markspace drive " SCALE "--report drive.json --record run.pcap </dev/null "
#define EMULATE "exec markspace emulate " SCALE

/* Starts a command that is to listen on a free port, and says which that is. */
static GPid start_listener(const char *command, const char *protocol, int *port_number)
{
    static const char announcement[] = "listening on 127.0.0.1:";
    unlink("listener.log");
    GPid listener = start_command("%s --port listen:%s:0 2>listener.log", command, protocol);
    g_autofree char *log = await_text("listener.log", "\n");
    const char *found = strstr(log, announcement);
    *port_number =
        EXPECT(found != NULL, "%s", log) ? (int)strtol(found + strlen(announcement), NULL, 10) : 0;
    return listener;
}

static void expect_recording_agrees(const char *options, int status)
{
    g_auto(Run) check = run("markspace check run.pcap %s --report check.json", options);
    EXPECT_STATUS(check, status);
    g_autoptr(json_t) driven = json_load_file("drive.json", 0, NULL),
                      checked = json_load_file("check.json", 0, NULL);
    const json_t *rules = json_object_get(driven, "requirements");
    EXPECT(json_array_size(rules) > 0, "the run has no verdicts");
    for (size_t i = 0; i < json_array_size(rules); i++) {
        const json_t *rule = json_array_get(rules, i),
                     *again = reported_rule(checked, text_of(rule, "id"), text_of(rule, "role"));
        EXPECT(!strcmp(text_of(rule, "verdict"), text_of(again, "verdict")) &&
                   number_of(rule, "checked") == number_of(again, "checked"),
               "%s is %s in the run and %s in its recording", text_of(rule, "id"),
               text_of(rule, "verdict"), text_of(again, "verdict"));
    }
}

static void expect_driven(const Run *drive, int status, const char *verdicts)
{
    EXPECT_STATUS(*drive, status);
    expect_verdicts("drive.json", verdicts);
    expect_recording_agrees(SCALE, status);
}

static void drives_an_emulator_that_listens(void)
{
    write_tutorial_files();
    static const char *const protocols[] = {"tcp", "rfc2217"};
    for (size_t i = 0; i < G_N_ELEMENTS(protocols); i++) {
        int port;
        GPid emulator = start_listener(EMULATE, protocols[i], &port);
        /* It serves one client after another. */
        for (int client = 0; client < 2; client++) {
            g_auto(Run) drive = run(DRIVE "--port %s:127.0.0.1:%d", protocols[i], port);
            expect_driven(&drive, 0, "scale/answer=pass scale/parity:scale=pass");
        }
        g_auto(Run) stopped = finish_command(emulator, SIGINT);
        EXPECT_STATUS(stopped, 0);
    }
}

static void listens_for_a_faulty_emulator(void)
{
    write_tutorial_files();
    int port;
    GPid driver = start_listener(DRIVE, "tcp", &port);
    g_auto(Run) emulator = run(EMULATE "--fault answer --port tcp:127.0.0.1:%d", port);
    EXPECT_STATUS(emulator, 0);
    g_auto(Run) drive = finish_command(driver, 0);
    expect_driven(&drive, 1, "scale/answer=fail");
}

static int read_byte(int fd)
{
    unsigned char byte;
    struct pollfd wanted = {.fd = fd, .events = POLLIN};
    return poll(&wanted, 1, TEST_PATIENCE / MILLISECOND) == 1 && read(fd, &byte, 1) == 1 ? byte
                                                                                         : -1;
}

/* The bytes here have even parity in their eighth bit. */
static void drives_a_pty_and_restores_it(void)
{
    write_tutorial_files();
    Pty pty = pty_open();
    struct termios before, after;
    tcgetattr(pty.master, &before);
    GPid driver = start_command(DRIVE "--port serial:%s", pty.path);
    CU_ASSERT_EQUAL(read_byte(pty.master), 0x05);
    SEND(pty.master, "\x82\xB1\xB2\x35\x03");
    CU_ASSERT_EQUAL(read_byte(pty.master), 0x06);
    g_auto(Run) drive = finish_command(driver, 0);
    expect_driven(&drive, 0, "scale/answer=pass scale/parity:scale=pass");
    tcgetattr(pty.master, &after);
    EXPECT(before.c_lflag == after.c_lflag && before.c_iflag == after.c_iflag &&
               before.c_cflag == after.c_cflag,
           "the port's settings were not put back");
    close(pty.master);
}

static void an_emulator_paces_its_characters(void)
{
    write_tutorial_files();
    int port;
    GPid emulator = start_listener(EMULATE, "tcp", &port);
    int peer = loopback_connect(port);
    gint64 asked_us = g_get_monotonic_time();
    SEND(peer, "\x05");
    for (const char *due = "\x82\xB1\xB2\x35\x03"; *due; due++)
        CU_ASSERT_EQUAL(read_byte(peer), (unsigned char)*due);
    /* Load can only make it later: 40 ms, and four characters of 10 units before the last starts.
     */
    EXPECT(g_get_monotonic_time() - asked_us >= 40000 + 4 * 10 * 1000000 / 1200,
           "the reply was not paced");
    close(peer);
    g_auto(Run) stopped = finish_command(emulator, SIGTERM);
    EXPECT_STATUS(stopped, 0);
}

/* The server's port is looped back, so the "scale" answers each character with itself. */
static void drives_through_the_pyserial_server(void)
{
    write_tutorial_files();
    write_altered("scale.yaml", "scale.yaml", "ETX or NAK", "ETX or ENQ");
    write_altered("scale.yaml", "scale.yaml", "[weight, refusal]", "scale ENQ");
    write_altered("scale.yaml", "scale.yaml", "send: 20ms ACK", "send: 20ms BREAK(100ms)");
    GPid server =
        start_command("exec /usr/bin/python3 \"$SOURCE/tests/harness/peers/pyserial_peer.py\" "
                      "server >server.log");
    g_autofree char *log = await_text("server.log", "is the port");
    g_auto(Run) drive =
        run(DRIVE "--uart here --port rfc2217:127.0.0.1:%ld", strtol(log, NULL, 10));
    EXPECT_STATUS(drive, 0);
    expect_verdicts("drive.json", "scale/answer=pass");
    g_auto(Run) served = finish_command(server, 0);
    g_autofree char *states = read_file("server.log");
    EXPECT_CONTAINS(states, "1200 8N1 break=True\n1200 8N1 break=False");
}

static void a_real_suite_agrees_with_its_recording(void)
{
    int port;
    GPid emulator =
        start_listener("exec markspace emulate --suite 85a --role station", "rfc2217", &port);
    g_auto(Run) drive =
        run("markspace drive --suite 85a --role station --only call-in --only can-once "
            "--port rfc2217:127.0.0.1:%d --report drive.json --record run.pcap",
            port);
    expect_recording_agrees("--suite 85a --role station", drive.status);
    g_auto(Run) printer = finish_command(emulator, SIGINT);
    EXPECT_CONTAINS(printer.out, "TEST");
}

typedef enum { STAYS, HANGS_UP, IS_INTERRUPTED } Then;

/* The peer answers the first ENQ with `babble` wrong characters. */
static void drive_bad_peer(const char *suite, size_t babble, Then then, int status,
                           const char *cause)
{
    int port;
    g_autofree char *command = g_strdup_printf(
        "exec markspace drive %s --report drive.json --record run.pcap </dev/null", suite);
    GPid driver = start_listener(command, "tcp", &port);
    int peer = loopback_connect(port);
    CU_ASSERT_EQUAL(read_byte(peer), 0x05);
    g_autofree char *wrong = g_strnfill(babble, 'U');
    send_bytes(peer, wrong, babble);
    if (then == HANGS_UP)
        shutdown(peer, SHUT_RDWR);
    g_auto(Run) drive = finish_command(driver, then == IS_INTERRUPTED ? SIGINT : 0);
    close(peer);
    EXPECT_STATUS(drive, status);
    g_autofree char *report = read_file("drive.json");
    EXPECT_CONTAINS(report, cause);
    expect_recording_agrees(suite, status);
}

static void a_bad_peer_ends_the_run_with_a_report(void)
{
    write_tutorial_files();
    drive_bad_peer("--suite 85a --role station", 0, STAYS, 3, "the peer has sent nothing");
    drive_bad_peer(SCALE, 3000, STAYS, 1, "without a pause");
    drive_bad_peer(SCALE, 0, HANGS_UP, 3, "hung up");
    drive_bad_peer(SCALE, 0, IS_INTERRUPTED, 3, "the run was interrupted");
}

TEST_PROGRAM(TEST(drives_an_emulator_that_listens), TEST(listens_for_a_faulty_emulator),
             TEST(drives_a_pty_and_restores_it), TEST(an_emulator_paces_its_characters),
             TEST(drives_through_the_pyserial_server), TEST(a_real_suite_agrees_with_its_recording),
             TEST(a_bad_peer_ends_the_run_with_a_report))
