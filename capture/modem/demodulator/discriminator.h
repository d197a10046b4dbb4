/* Cuts a stretch into cells by how fast its phase turns. That takes a small part of the trellis's
 * time, and does as well where a carrier is strong and steady. Nothing here fails. */
#pragma once

#include "capture/modem/demodulator/trellis.h"

/* Sets the Cells, in order and end to end. False unless each is plainly one tone. */
bool discriminator_cut(const Stretch *stretch, GArray *cells);
