/* `drive` and `emulate` against programs that are not ours, over ptys: a libmodbus slave, and
 * mbpoll. A pty has no parity, so the line is 8N2. */
#include "harness/peers/peers.h"
#include "harness/reports.h"

#include <errno.h>
#include <fcntl.h>
#include <modbus.h>
#include <poll.h>
#include <signal.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#define LINE "--suite modbus-rtu --role slave --set frame=8N2 --set slaves=7 "

/* While this stays open, the pty's master does not see each user of the other end hang up. */
static int hold_raw(const Pty *pty)
{
    int end = open(pty->path, O_RDWR | O_NOCTTY | O_CLOEXEC);
    struct termios settings;
    tcgetattr(end, &settings);
    cfmakeraw(&settings);
    tcsetattr(end, TCSANOW, &settings);
    return end;
}

static void stop_child(pid_t child)
{
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
}

static void serve_with_libmodbus(int fd)
{
    modbus_t *slave = modbus_new_rtu("pty", 2400, 'N', 8, 2);
    modbus_mapping_t *registers = modbus_mapping_new(16, 16, 16, 16);
    modbus_set_slave(slave, 7);
    modbus_set_socket(slave, fd);
    /* It sleeps this long before it answers a bad quantity. */
    modbus_set_response_timeout(slave, 0, 1000);
    for (uint8_t request[MODBUS_RTU_MAX_ADU_LENGTH];;) {
        int size = modbus_receive(slave, request);
        if (size > 0)
            modbus_reply(slave, request, size, registers);
    }
}

/* Only a reply's lateness depends on the load, so `timeout` and `t35` are not looked at. */
static void drive_tests_a_libmodbus_slave(void)
{
    Pty pty = pty_open();
    int held = hold_raw(&pty);
    pid_t slave = fork();
    if (!slave)
        serve_with_libmodbus(pty.master);
    g_auto(Run) drive =
        run("markspace drive " LINE "--set baud=2400 --set scratch=3 --set timeout=60s "
            "--only read --only write --only bad-quantity --port serial:%s --report r.json "
            "</dev/null",
            pty.path);
    EXPECT(drive.status != 2, "%s", drive.err);
    expect_verdicts("r.json", "modbus-rtu/crc:slave=pass modbus-rtu/reply=pass "
                              "modbus-rtu/reply-form=pass modbus-rtu/function:slave=pass "
                              "modbus-rtu/exception=pass modbus-rtu/exception-choice=pass "
                              "modbus-rtu/speed:slave=not-observable");
    stop_child(slave);
    close(held);
    close(pty.master);
}

static void relay(int one, int other)
{
    struct pollfd ends[] = {{.fd = one, .events = POLLIN}, {.fd = other, .events = POLLIN}};
    char bytes[512];
    while (poll(ends, 2, -1) >= 0 || errno == EINTR) {
        for (int i = 0; i < 2; i++) {
            ssize_t count = ends[i].revents ? read(ends[i].fd, bytes, sizeof bytes) : 0;
            if (count > 0 && write(ends[!i].fd, bytes, (size_t)count) < 0)
                _exit(1);
        }
    }
    _exit(1);
}

static void expect_mbpoll(const Pty *pty, const char *options, const char *values,
                          const char *printed)
{
    g_auto(Run) asked = run("mbpoll -m rtu -b 9600 -P none -s 2 -a 7 -0 -1 -o 10 %s %s %s 2>&1 | "
                            "tr -d ' \\t' | paste -sd' '",
                            options, pty->path, values);
    EXPECT_CONTAINS(asked.out, printed);
}

static void mbpoll_reads_and_writes_the_emulated_slave(void)
{
    Pty ours = pty_open(), theirs = pty_open();
    int held[] = {hold_raw(&ours), hold_raw(&theirs)};
    pid_t wire = fork();
    if (!wire)
        relay(ours.master, theirs.master);
    GPid slave = start_command(
        "exec markspace emulate " LINE "--set baud=9600 --port serial:%s 2>slave.log", ours.path);
    g_free(await_text("slave.log", "\n"));
    expect_mbpoll(&theirs, "-r 4", "1234", "Written1references");
    expect_mbpoll(&theirs, "-r 5", "1 258", "Written2references");
    expect_mbpoll(&theirs, "-r 3 -c 4", "", "[3]:0 [4]:1234 [5]:1 [6]:258");
    expect_mbpoll(&theirs, "-t 0 -r 7", "1 0 1", "Written3references");
    expect_mbpoll(&theirs, "-t 0 -r 0", "1", "Written1references");
    expect_mbpoll(&theirs, "-t 0 -r 0 -c 10", "",
                  "[0]:1 [1]:0 [2]:0 [3]:0 [4]:0 [5]:0 [6]:0 [7]:1 [8]:0 [9]:1");
    expect_mbpoll(&theirs, "-r 100", "", "Illegaldataaddress");
    g_auto(Run) stopped = finish_command(slave, SIGTERM);
    EXPECT_STATUS(stopped, 0);
    stop_child(wire);
    for (int i = 0; i < 2; i++) {
        close(held[i]);
        close(i ? ours.master : theirs.master);
    }
}

TEST_PROGRAM(TEST(drive_tests_a_libmodbus_slave), TEST(mbpoll_reads_and_writes_the_emulated_slave))
