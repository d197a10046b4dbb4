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
             TEST(swapped_lines_are_named_and_not_judged))
