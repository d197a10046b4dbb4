#include "capture/live/sigrok/quirks.h"

#include <stdbool.h>
#include <string.h>

/* A BeagleLogic divides its clock by a whole number, which it rounds down. */
enum { BEAGLELOGIC_CLOCK = 100000000 };

/* ftdi-la asks for a baud rate of a 20th or a 30th of the sample rate, by the chip, rounded down;
 * and the chip then takes its nearest divisor. Every chip comes out exact at a divisor of this
 * clock, provided that the first rounding is none or too small to matter, and that the divisor
 * fits its 14 bits. */
enum { FTDI_CLOCK = 60000000, FTDI_STEP = 60, FTDI_COARSE = 120000 };
enum { FTDI_LOWEST = 6000, FTDI_HIGHEST = 10000000 };

static bool is_exact_on_ftdi(uint64_t rate)
{
    return rate >= FTDI_LOWEST && rate <= FTDI_HIGHEST && FTDI_CLOCK % rate == 0 &&
           (rate % FTDI_STEP == 0 || rate >= FTDI_COARSE);
}

uint64_t driver_true_rate(const char *driver, uint64_t rate)
{
    if (!strcmp(driver, "ftdi-la"))
        return is_exact_on_ftdi(rate) ? rate : 0;
    if (strcmp(driver, "beaglelogic") != 0 || !rate)
        return rate;
    uint64_t divisor = BEAGLELOGIC_CLOCK / rate;
    return divisor ? (BEAGLELOGIC_CLOCK + divisor / 2) / divisor : 0;
}

uint64_t driver_known_rate(const char *driver, uint64_t rate)
{
    if (!strcmp(driver, "beaglelogic"))
        return rate < BEAGLELOGIC_CLOCK ? rate : BEAGLELOGIC_CLOCK;
    if (strcmp(driver, "ftdi-la") != 0)
        return rate;
    while (rate < FTDI_HIGHEST && !is_exact_on_ftdi(rate))
        rate++;
    return rate < FTDI_HIGHEST ? rate : FTDI_HIGHEST;
}

const char *driver_remedy(const char *logged)
{
    return strstr(logged, "fx2lafw") && (strstr(logged, ".fw") || strstr(logged, "Firmware upload"))
               ? "; if the analyzer's firmware is missing, install the package "
                 "sigrok-firmware-fx2lafw"
               : "";
}
