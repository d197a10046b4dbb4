/* Puts findings into the page's Contents, which copies what it shows. Nothing here fails. */
#pragma once

#include "reports/viewer/contents.h"

/* One that the Result does not keep. */
void findings_add(Contents *contents, const Outcome *outcome, const Finding *finding);

/* Adds those that it does keep, and puts them all in time order. */
void findings_finish(Contents *contents, const Result *result);
