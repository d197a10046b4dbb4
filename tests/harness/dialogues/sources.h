/* Models of the sources that blur time. Each writes the file that such a source would have made of
 * a dialogue, from the formats' layouts and with none of the product's writers. */
#pragma once

#include "harness/dialogues/fixture.h"

/* What truly happened. An event's `channel` is its source in the suite. */
typedef struct {
    const Fixture *fixture;
    GArray *events; /* of Event */
    bool began_idle;
    GRand *random;
} Truth;

/* Each returns the file's name, or NULL if the source could not have carried the dialogue. */
typedef const char *SourceModel(const Truth *truth);

/* Sampled a few dozen times a unit, and saved with 1 ns ticks. */
SourceModel model_coarse_vcd, model_coarse_csv;
/* The first line is written ahead to a terminal server, which passes each byte of the second on as
 * it comes; and the same with a FIFO there; and over RFC 2217, with leads that are polled. */
SourceModel model_terminal_server, model_gathering_server, model_polling_server;
/* Two ports behind PL011 FIFOs, as the first release recorded them. */
SourceModel model_fifo_tap;
/* Logic 2's data table. Every other BREAK shows as one that began inside a character. */
SourceModel model_saleae_table;
/* A tap whose adapters give a NUL, or nothing, for a BREAK. */
SourceModel model_deaf_tap;
