/* Puts channels that a file stores apart into one time order. The Merge borrows the Capture and
 * each strand's state; errors are the strands'. */
#pragma once

#include "capture/format.h"

typedef struct {
    void *state;
    ReadStatus (*read)(void *state, Batch *batch, Error *error); /* as a format's */
    int first_channel, channel_count;                            /* at most 64 */
} Strand;

typedef struct Merge Merge;

Merge *merge_new(const Capture *capture);
void merge_free(Merge *merge);

/* Before the first merge_read. */
void merge_add(Merge *merge, Strand strand);

/* As a format's `read`. Damage to one strand ends all; one that merely ends early is lost. */
ReadStatus merge_read(Merge *merge, Batch *batch, Error *error);
