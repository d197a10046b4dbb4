/* What drivers do not say of their devices: true sample rates, firmware, FIFOs and BREAKs. */
#include "capture/live/ports/tty.h"
#include "capture/live/sigrok/quirks.h"
#include "harness/peers/beaglelogic.h"

/* The stand-in takes 3 MHz, as the device does, and sends samples of 100 MHz / 33. */
static void a_beaglelogic_is_timed_by_its_true_rate(void)
{
    write_file("line.trace", "markspace trace 1\nline P8_45 9600 8N1\nP8_45: \"UUUUUUUU\"\n");
    render_samples("line.trace", "line", 100000000 / 33);
    g_autoptr(Beagle) beagle = beagle_start("line.raw", 3000000, THEN_SILENCE);
    g_auto(Run) live = run("markspace decode %s --samplerate 3MHz --samples %zu -c P8_45 -b 9600 "
                           "-f 8N1 --format jsonl",
                           beagle_source(beagle), beagle_sample_count(beagle));
    EXPECT_STATUS(live, 0);
    EXPECT_CONTAINS(live.err, "sampling at 3.03");
    g_autoptr(json_t) summaries = json_lines(live.out, "summary");
    EXPECT_NEAR(number_of(json_array_get(summaries, 0), "speed_error_pct"), 0, 0.05);
}

static void only_rates_that_a_device_divides_down_to_are_taken(void)
{
    CU_ASSERT_EQUAL(driver_true_rate("beaglelogic", 1000000), 1000000);
    CU_ASSERT_EQUAL(driver_true_rate("beaglelogic", 40000000), 50000000);
    CU_ASSERT_EQUAL(driver_true_rate("beaglelogic", 200000000), 0);
    CU_ASSERT_EQUAL(driver_true_rate("ftdi-la", 3000000), 3000000);
    CU_ASSERT_EQUAL(driver_true_rate("ftdi-la", 7000000), 0);
    CU_ASSERT_EQUAL(driver_known_rate("ftdi-la", 7000000), 60000000 / 8);
    CU_ASSERT_EQUAL(driver_known_rate("ftdi-la", 3600), 6000);
    CU_ASSERT_EQUAL(driver_true_rate("fx2lafw", 24000000), 24000000);
}

/* The first two are libsigrok's words. */
static void missing_firmware_names_its_package(void)
{
    EXPECT_CONTAINS(driver_remedy("resource: Failed to open resource 'fx2lafw-saleae-logic.fw' "
                                  "(use loglevel 5/spew for details)."),
                    "sigrok-firmware-fx2lafw");
    EXPECT_CONTAINS(driver_remedy("fx2lafw: Firmware upload failed for device 1.4 (logical)."),
                    "sigrok-firmware-fx2lafw");
    CU_ASSERT_STRING_EQUAL(driver_remedy("fx2lafw: Unable to claim USB interface."), "");
}

static void a_serial_driver_tells_what_its_port_hides(void)
{
    CU_ASSERT(tty_driver_reports_breaks("ftdi_sio") && !tty_driver_reports_breaks("cp210x"));
    CU_ASSERT(tty_driver_holds_bytes("uart-pl011", 110) && !tty_driver_holds_bytes("cp210x", 110));
    CU_ASSERT(tty_driver_holds_bytes("serial8250", 9600) &&
              !tty_driver_holds_bytes("serial8250", 110));
}

TEST_PROGRAM(TEST(a_beaglelogic_is_timed_by_its_true_rate),
             TEST(only_rates_that_a_device_divides_down_to_are_taken),
             TEST(missing_firmware_names_its_package),
             TEST(a_serial_driver_tells_what_its_port_hides))
