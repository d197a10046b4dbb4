/* The options that a capture settles: those that a trace sets, and a speed and frame that the suite
 * asks to have found. */
#pragma once

#include "conformance/run/profile.h"

/* Adds them to the Profile, under all that the user gave, and loads `*suite` again if there are
 * any. Call it before reading the capture. On failure `*suite` is NULL. */
bool adopt_options(Profile *profile, Suite **suite, Capture *capture, Error *error);
