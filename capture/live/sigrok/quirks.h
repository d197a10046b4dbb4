/* What libsigrok's drivers do not say of their devices. Plain arithmetic and text; nothing fails.
 */
#pragma once

#include <stdint.h>

/* The rate at which a device samples once its driver has taken `rate`; 0 if that cannot be told. */
uint64_t driver_true_rate(const char *driver, uint64_t rate);

/* The lowest rate from `rate` up whose true one can be told, or else the highest below. */
uint64_t driver_known_rate(const char *driver, uint64_t rate);

/* What to add to an error that libsigrok has logged; "" if nothing. */
const char *driver_remedy(const char *logged);
