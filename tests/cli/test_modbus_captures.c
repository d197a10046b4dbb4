/* Modbus as people capture it: on one wire, at 8N1, and with the lines mixed up. All synthetic. */
#include "harness/reports.h"

#define READ(master, slave)                                                                        \
    master ": 100ms hex(01 03 00 00 00 02) CRC | " slave ": 10ms hex(01 03 04 00 E6 00 32) CRC\n"

static void write_trace(const char *lines, const char *turns)
{
    g_autofree char *text = g_strdup_printf(
        "markspace trace 1\n%scheck CRC crc16 poly=0x8005 init=0xFFFF reflected low-first\n%s",
        lines, turns);
    write_file("a.trace", text);
    g_auto(Run) synth = run("markspace synth a.trace --samplerate 10MHz -o a.sr");
    EXPECT_STATUS(synth, 0);
}

static void one_stop_unit_is_found_and_can_be_waived(void)
{
    write_trace(
        "line bus 9600 8N1\n",
        READ("bus", "bus") READ(
            "bus",
            "bus") "bus: 100ms hex(01 06 00 01 00 02) CRC 10ms hex(01 06 00 01 00 02) CRC 100ms\n");
    g_auto(Run) plain = run("markspace check a.sr -s modbus-rtu -m line=bus --report r.json");
    EXPECT_CONTAINS(plain.out, "frame=8N1 (found in the capture)");
    expect_verdicts("r.json", "modbus-rtu/character:slave=fail modbus-rtu/framing:slave=pass");
    write_file("p.yaml", "suite: modbus-rtu\nwaive: {character: Sold as 8N1.}\n");
    g_auto(Run) waived = run("markspace check a.sr -p p.yaml -m line=bus --strict");
    EXPECT_STATUS(waived, 0);
}

/* The second write may be the master's, too soon, or a wrong echo from the slave. */
static void a_fail_in_one_reading_of_one_wire_does_not_pass(void)
{
    write_trace("line bus 19200 8E1\n",
                READ("bus", "bus") "bus: 200ms hex(01 06 00 01 00 02) CRC 10ms hex(01 06 00 01 00 "
                                   "03) CRC\n" READ("bus", "bus"));
    g_auto(Run) check = run("markspace check a.trace -s modbus-rtu -m line=bus");
    EXPECT_STATUS(check, 3);
}

static void expect_nobody_named(const char *turns)
{
    g_autofree char *all = g_strconcat(READ("bus", "bus"), turns, READ("bus", "bus"), NULL);
    write_trace("line bus 9600 8E1\n", all);
    g_auto(Run) either = run("markspace check a.trace -s modbus-rtu -m line=bus --set timeout=1s");
    EXPECT_STATUS(either, 1);
    g_auto(Run) each = run("for role in master slave; do markspace check a.trace -s modbus-rtu "
                           "-m line=bus --set timeout=1s --role $role >out; echo $?; done");
    CU_ASSERT_STRING_EQUAL(each.out, "3\n3\n");
}

static void on_one_wire_what_either_may_have_sent_is_charged_to_neither(void)
{
    expect_nobody_named("bus: 50ms hex(01 03 00 00 00 01) CRC 0x00 8ms hex(01 03 02 00 07) CRC\n");
    expect_nobody_named("bus: 50ms hex(01 06 00 01 00 03) CRC 8ms hex(02 06 00 01 00 03) CRC\n");
}

/* An echo could be the master's own frame again, but then the next request would be too soon. */
static void on_one_wire_an_early_echo_is_the_slaves(void)
{
    write_trace(
        "line bus 9600 8E1\n",
        READ("bus",
             "bus") "bus: (100ms hex(01 06 00 01 00 03) CRC 3ms hex(01 06 00 01 00 03) CRC "
                    "100ms hex(01 05 00 01 FF 00) CRC 3ms hex(01 05 00 01 FF 00) CRC)*20\n" READ(
                        "bus", "bus"));
    g_auto(Run) check = run("markspace check a.sr -s modbus-rtu -m line=bus --report r.json");
    expect_verdicts("r.json", "modbus-rtu/t35:slave=fail modbus-rtu/t35:master=pass");
    g_autoptr(json_t) report = json_load_file("r.json", 0, NULL);
    EXPECT_NEAR(number_of(reported_rule(report, "modbus-rtu/t35", "slave"), "broken"), 40, 0);
}

/* 100 us is a clear miss, and 1.75 ms only our reading of the limit. */
static void a_warning_that_may_be_a_clear_miss_does_not_pass(void)
{
    write_trace("line master 115200 8E1\nline slave 115200 8E1\n",
                "master: 100ms hex(01 07) CRC | slave: 100us hex(01 07 6D) CRC\n");
    g_auto(Run) check = run("markspace convert a.trace -o a.pcap && markspace check a.pcap "
                            "-s modbus-rtu --set start=idle --uncertainty 1ms --role slave");
    EXPECT_STATUS(check, 3);
}

static void swapped_lines_are_named_and_not_judged(void)
{
    write_trace("line a 9600 8E1\nline b 9600 8E1\n",
                READ("a", "b") READ("a", "b") READ("a", "b") READ("a", "b"));
    g_auto(Run) right = run("markspace check a.sr -s modbus-rtu -m master=a -m slave=b");
    EXPECT_STATUS(right, 0);
    g_auto(Run) wrong = run("markspace check a.sr -s modbus-rtu -m master=b -m slave=a");
    EXPECT_STATUS(wrong, 2);
    EXPECT_CONTAINS(wrong.err, "--map master=a --map slave=b");
}

TEST_PROGRAM(TEST(one_stop_unit_is_found_and_can_be_waived),
             TEST(a_fail_in_one_reading_of_one_wire_does_not_pass),
             TEST(on_one_wire_what_either_may_have_sent_is_charged_to_neither),
             TEST(a_warning_that_may_be_a_clear_miss_does_not_pass),
             TEST(on_one_wire_an_early_echo_is_the_slaves),
             TEST(swapped_lines_are_named_and_not_judged))
