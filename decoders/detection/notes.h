/* Tells the user what detection found, and how far to trust it. Strings are to g_free. */
#pragma once

#include "decoders/detection/detect.h"

/* With `hinted`, the framing is the one that the file states. */
char *note_finding(const char *channel, const Detection *found, bool hinted);

/* Adds a note for noise before the line, and one for a change of speed, if it has them. */
void note_changes(GPtrArray *notes, const char *channel, const Detection *found);

char *note_wrong_hint(const char *channel, const Framing *hint);
char *note_resting(const char *channel);
