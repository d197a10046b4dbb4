/* Divides each track's events into the rows of the transcript. Nothing here fails. */
#pragma once

#include "conformance/engine/annotator.h"
#include "reports/viewer/contents.h"

/* A PassageHandler, for a passage whose events have been added. */
void rows_add_passage(void *context, const Passage *passage);

/* Gives rows to the events that no passage took. */
void rows_finish(Contents *contents);
