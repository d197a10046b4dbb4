/* Ports: against ptys, each other, scripted peers and pySerial. */
#include "capture/live/ports/backend.h"
#include "capture/live/ports/parmrk.h"
#include "capture/live/ports/tty.h"
#include "harness/peers/peers.h"
#include "harness/playback.h"

#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#define PYSERIAL "exec /usr/bin/python3 \"$SOURCE/tests/harness/peers/pyserial_peer.py\" "

static const PortOptions teletype = {.framing = {110, 7, 'E', 2, false}, .patience = TEST_PATIENCE};
static Error error;

static void describe(GString *text, PortInput input)
{
    static const char *const words[] = {"",       "break", "on",    "off",
                                        "leads=", "lost",  "quiet", "closed"};
    g_string_append_printf(text, "%s%s", text->len ? " " : "", words[input.news]);
    if (input.news == PORT_BYTE || input.news == PORT_LEADS)
        g_string_append_printf(text, "%02X", input.value);
    if (input.flags)
        g_string_append(text, input.flags == BYTE_PARITY_ERROR ? "/parity" : "/framing");
}

/* Receives as many things as `wanted` has words. */
static void expect_news(Port *port, const char *wanted)
{
    g_auto(GStrv) words = g_strsplit(wanted, " ", -1);
    g_autoptr(GString) text = g_string_new(NULL);
    for (char **word = words; *word && g_str_has_prefix(wanted, text->str); word++)
        describe(text, port_receive(port, TEST_PATIENCE, &error));
    EXPECT(!strcmp(text->str, wanted), "heard '%s', not '%s'", text->str, wanted);
}

static void send_all(Port *port, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        EXPECT(port_send(port, (uint8_t)bytes[i], &error), "%s", error.text);
}

static Port *open_at(const char *scheme, int port_number)
{
    g_autofree char *address = g_strdup_printf("%s:127.0.0.1:%d", scheme, port_number);
    return port_open(address, &teletype, &error);
}

static void expect_refusal(const char *address, const PortOptions *options, const char *reason)
{
    g_autoptr(Port) port = port_open(address, options, &error);
    CU_ASSERT_PTR_NULL(port);
    EXPECT_CONTAINS(error.text, reason);
    EXPECT_CONTAINS(error.text, address);
}

/* A listener opens in a thread of its own, since it waits for its client. */
static GAsyncQueue *announcements;

static void announce(const char *address)
{
    g_async_queue_push(announcements, g_strdup(address));
}

static void *open_listener(void *address)
{
    PortOptions options = teletype;
    options.listening = announce;
    return port_open(address, &options, &(Error){0});
}

static GThread *start_listener(const char *address, int *port_number)
{
    if (!announcements)
        announcements = g_async_queue_new();
    GThread *thread = g_thread_new("listener", open_listener, (void *)address);
    g_autofree char *announced = g_async_queue_pop(announcements);
    EXPECT(g_str_has_prefix(announced, "127.0.0.1:"), "listening on %s", announced);
    *port_number = atoi(strchr(announced, ':') + 1);
    return thread;
}

static void marks_become_faults_and_breaks(void)
{
    static const uint8_t input[] = {0x41, 0xFF, 0xFF, 0x00, 0xFF, 0x00, 0x42, 0xFF,
                                    0x00, 0x00, 0xFF, 0x00, 0xFF, 0xFF, 0x43, 0x44};
    ParmrkState state = PARMRK_PLAIN;
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < sizeof input; i++) {
        PortInput news = parmrk_take(&state, input[i], BYTE_FRAMING_ERROR);
        if (news.news != PORT_QUIET)
            describe(text, news);
    }
    CU_ASSERT_STRING_EQUAL(text->str, "41 FF 00 42/framing break FF/framing lost 44");
}

static void settings_that_a_device_cannot_keep_are_refused(void)
{
    Framing uart;
    CU_ASSERT(uart_framing(&(Framing){45.45, 5, 'N', 1.42, false}, &uart, &error));
    CU_ASSERT(uart_check(&uart, &(Framing){45, 5, 'N', 1.5, false}, &error));
    CU_ASSERT(!uart_check(&uart, &(Framing){45, 8, 'N', 2, false}, &error));
    EXPECT_CONTAINS(error.text, "frame 5N1.5, and has 8N2");
    CU_ASSERT(!uart_check(&uart, &(Framing){300, 5, 'N', 1.5, false}, &error));
    EXPECT_CONTAINS(error.text, "45.45 baud, and runs at 300");
    CU_ASSERT(!uart_framing(&(Framing){110, 9, 'N', 1, false}, &uart, &error));
    CU_ASSERT(tty_driver_can_run("ftdi_sio", 184, &error));
    CU_ASSERT(tty_driver_can_run("serial8250", 110, &error));
    CU_ASSERT(!tty_driver_can_run("ftdi_sio", 183, &error));
    EXPECT_CONTAINS(error.text, "FTDI");
}

static void a_pty_carries_bytes_and_gets_its_settings_back(void)
{
    Pty pty = pty_open();
    struct termios2 before = {0}, during = {0}, after = {0};
    ioctl(pty.master, TCGETS2, &before);
    g_autofree char *address = g_strconcat("serial:", pty.path, NULL);
    Port *port = port_open(address, &teletype, &error);
    CU_ASSERT_PTR_NOT_NULL_FATAL(port);
    const PortAbilities *can = port_abilities(port);
    CU_ASSERT(!can->uart && !can->sends_break && !can->hears_break && !can->reads_leads);
    CU_ASSERT(can->parity_bit == PARITY_BIT_UNKNOWN && !port_break(port, true, &error));
    ioctl(pty.master, TCGETS2, &during);
    CU_ASSERT(during.c_ospeed == 110 && during.c_cflag & CSTOPB);
    expect_refusal(address, &teletype, "in use");

    CU_ASSERT(port_receive(port, MILLISECOND, &error).news == PORT_QUIET);
    SEND(pty.master, "\xFF\0\r\x13\x03");
    expect_news(port, "FF 00 0D 13 03");
    send_all(port, "\n", 1);
    char heard[8];
    CU_ASSERT(read(pty.master, heard, sizeof heard) == 1 && heard[0] == '\n');
    port_close(port);
    ioctl(pty.master, TCGETS2, &after);
    CU_ASSERT(!memcmp(&before, &after, sizeof before));

    port = port_open(address, &teletype, &error);
    CU_ASSERT_PTR_NOT_NULL_FATAL(port);
    close(pty.master);
    expect_news(port, "closed");
    port_close(port);
}

static void bad_addresses_are_explained(void)
{
    expect_refusal("com1", &teletype, "is not a port");
    expect_refusal("tcp:4001", &teletype, "HOST:PORT");
    expect_refusal("listen:tcp:65536", &teletype, "up to 65535");
    expect_refusal("serial:missing", &teletype, "cannot open");
    expect_refusal("serial:missing", &(PortOptions){0}, "--baud");
    write_file("plain", "");
    expect_refusal("serial:plain", &teletype, "not a serial port");
}

static void waiting_for_a_connection_ends(void)
{
    static const sig_atomic_t stop = 1;
    expect_refusal("listen:tcp:0", &(PortOptions){.patience = MILLISECOND}, "within 1 ms");
    expect_refusal("listen:rfc2217:0", &(PortOptions){.stop = &stop}, "interrupted");
    int number, closed = loopback_socket(&number);
    CU_ASSERT_PTR_NULL(open_at("tcp", number));
    EXPECT_CONTAINS(error.text, "refused");
    close(closed);
}

static void tcp_is_transparent_and_survives_a_hang_up(void)
{
    int number;
    GThread *opening = start_listener("listen:tcp:0", &number);
    g_autoptr(Port) client = open_at("tcp", number);
    Port *server = g_thread_join(opening);
    CU_ASSERT_FATAL(client && server);
    send_all(client, "\xFF\xF3\r\0", 4);
    expect_news(server, "FF F3 0D 00");
    send_all(server, "Z", 1);
    port_close(server);
    expect_news(client, "5A closed closed");
    while (port_send(client, 0, &error))
        continue;
    EXPECT_CONTAINS(error.text, "hung up");
}

static void sending_to_a_deaf_peer_gives_up(void)
{
    Pty pty = pty_open();
    g_autofree char *address = g_strconcat("serial:", pty.path, NULL);
    Port *port = port_open(address, &teletype, &error);
    CU_ASSERT_PTR_NOT_NULL_FATAL(port);
    while (port_send(port, 'U', &error))
        continue;
    EXPECT_CONTAINS(error.text, "stopped reading");
    port_close(port);
    close(pty.master);
}

static void our_two_rfc2217_ends_carry_breaks_and_leads(void)
{
    int number;
    GThread *opening = start_listener("listen:rfc2217:0", &number);
    Port *client = open_at("rfc2217", number);
    g_autoptr(Port) server = g_thread_join(opening);
    CU_ASSERT_FATAL(client && server);
    const PortAbilities *near = port_abilities(client), *far = port_abilities(server);
    CU_ASSERT(near->uart && near->sends_break && near->hears_break);
    CU_ASSERT(!far->uart && far->sends_break && far->hears_break);
    CU_ASSERT(near->sets_leads == (PORT_RTS | PORT_DTR) && far->reads_leads == near->sets_leads);
    CU_ASSERT(near->parity_bit == PARITY_BIT_KEPT && far->parity_bit == PARITY_BIT_KEPT);

    send_all(server, "\xFF\r\0", 3);
    CU_ASSERT(port_break(server, true, &error) && port_break(server, false, &error));
    CU_ASSERT(port_set_leads(server, PORT_CTS | PORT_RING, &error));
    expect_news(client, "leads=00 FF 0D 00 on off leads=24");

    send_all(client, "\xFF\r\0", 3);
    CU_ASSERT(port_set_leads(client, PORT_DTR, &error) && port_break(client, true, &error));
    expect_news(server, "leads=03 FF 0D 00 leads=02 on");
    port_close(client);
    expect_news(server, "off closed");
}

static void a_packet_capture_sees_what_the_two_ends_said(void)
{
    int number;
    GThread *opening = start_listener("listen:rfc2217:0", &number);
    g_auto(Playback) watched = {0};
    bool watching = playback_open_loopback(&watched, number);
    Port *client = open_at("rfc2217", number), *server = g_thread_join(opening);
    CU_ASSERT_FATAL(client && server);
    send_all(client, "\r\0\xFF", 3);
    expect_news(server, "leads=03 0D 00 FF");
    CU_ASSERT(port_break(server, true, &error) && port_break(server, false, &error));
    expect_news(client, "leads=00 on off");
    port_close(client);
    port_close(server);
    if (!watching)
        return;
    playback_await(&watched, NULL);
    /* TCP may or may not have joined the bytes. */
    g_string_replace(watched.text, ",", " tx=", 0);
    EXPECT_PLAYED(watched, "tx=0D tx=00 tx=FF rx=low rx=high");
}

static GPid start_pyserial_server(int slowest, int *port_number)
{
    unlink("server.log");
    GPid server = start_command(PYSERIAL "server %d >server.log", slowest);
    g_autofree char *log = await_text("server.log", "is the port");
    *port_number = atoi(log);
    return server;
}

static void the_client_works_with_pyserial(void)
{
    int number;
    GPid server = start_pyserial_server(0, &number);
    Port *port = open_at("rfc2217", number);
    if (EXPECT(port != NULL, "%s", error.text)) {
        CU_ASSERT(port_abilities(port)->sends_break && !port_abilities(port)->hears_break);
        /* loop:// joins RTS to CTS and DTR to DSR, and holds DCD ON. */
        send_all(port, "\xFF\r\0", 3);
        expect_news(port, "leads=1C FF 0D 00");
        CU_ASSERT(port_set_leads(port, PORT_DTR, &error) && port_break(port, true, &error));
        expect_news(port, "leads=18");
        g_free(await_text("server.log", "110 8N2 break=True"));
    }
    port_close(port);
    g_free(await_text("server.log", "break=True\n110 8N2 break=False"));
    g_auto(Run) ended = finish_command(server, SIGTERM);
}

static void a_server_that_keeps_another_speed_is_refused(void)
{
    int number;
    GPid server = start_pyserial_server(300, &number);
    CU_ASSERT_PTR_NULL(open_at("rfc2217", number));
    EXPECT_CONTAINS(error.text, "did not take 110 baud, and runs at 9600");
    g_auto(Run) ended = finish_command(server, SIGTERM);
}

static void pyserial_works_with_the_listener(void)
{
    int number;
    GThread *opening = start_listener("listen:rfc2217:0", &number);
    GPid client = start_command(PYSERIAL "client %d", number);
    g_autoptr(Port) port = g_thread_join(opening);
    CU_ASSERT_PTR_NOT_NULL_FATAL(port);
    expect_news(port, "leads=03 41 0D 00 on off leads=01");
    CU_ASSERT(port_abilities(port)->parity_bit == PARITY_BIT_STRIPPED);
    CU_ASSERT(!port_abilities(port)->sends_break);
    CU_ASSERT(port_set_leads(port, PORT_CTS | PORT_DCD, &error));
    send_all(port, "\xC3\xFF", 2);
    g_auto(Run) played = finish_command(client, 0);
    EXPECT_STATUS(played, 0);
    EXPECT_CONTAINS(played.out, "437f cts=True dsr=False cd=True");
}

#define SAYS(command) "\xFF\xFA\x2C" command "\xFF\xF0"

static void *play_other_server(void *listener)
{
    int fd = accept(*(int *)listener, NULL, NULL);
    static const char script[] =
        "\xFF\xFD\x2C" SAYS("\x65\0\0\0\x6E") SAYS("\x66\x08") SAYS("\x67\x01") SAYS("\x68\x02")
            SAYS("\x6A\x18") SAYS("\x6A\0") SAYS("\x6A\x08") "AB" SAYS("\x6A\x02") "\xFF\xF3";
    return GINT_TO_POINTER(write(fd, script, sizeof script - 1) > 0 ? fd : -1);
}

static void another_servers_line_states_give_untimed_breaks_and_faults(void)
{
    int number, listener = loopback_socket(&number);
    listen(listener, 1);
    GThread *server = g_thread_new("server", play_other_server, &listener);
    g_autoptr(Port) port = open_at("rfc2217", number);
    int far = GPOINTER_TO_INT(g_thread_join(server));
    CU_ASSERT_PTR_NOT_NULL_FATAL(port);
    expect_news(port, "break 41/framing 42 lost break");
    const PortAbilities *can = port_abilities(port);
    CU_ASSERT(can->hears_break && !can->sends_break && !can->sets_leads && !can->reads_leads);
    close(far);
    close(listener);
}

TEST_PROGRAM(
    TEST(marks_become_faults_and_breaks), TEST(settings_that_a_device_cannot_keep_are_refused),
    TEST(a_pty_carries_bytes_and_gets_its_settings_back), TEST(bad_addresses_are_explained),
    TEST(waiting_for_a_connection_ends), TEST(tcp_is_transparent_and_survives_a_hang_up),
    TEST(sending_to_a_deaf_peer_gives_up), TEST(our_two_rfc2217_ends_carry_breaks_and_leads),
    TEST(a_packet_capture_sees_what_the_two_ends_said), TEST(the_client_works_with_pyserial),
    TEST(a_server_that_keeps_another_speed_is_refused), TEST(pyserial_works_with_the_listener),
    TEST(another_servers_line_states_give_untimed_breaks_and_faults))
