/* A suite's dialogue as a Mermaid state diagram. It only writes to the stream, and cannot fail. */
#pragma once

#include "conformance/suite.h"

#include <stdio.h>

/* The legal steps that change a state, under the suite's options. */
void print_graph(FILE *stream, const Suite *suite);
