/* Files in gzip (RFC 1952), unpacked as they are read. Damage and the size limit end the Input, as
 * its failure. */
#pragma once

#include "support/input.h"

/* `input` itself if it is not in gzip; otherwise an Input of its content, which owns it. */
Input *gzip_unwrap(Input *input);
