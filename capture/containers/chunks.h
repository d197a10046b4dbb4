/* One stream of bytes that an archive holds as numbered members. The caller owns the Chunks and
 * ends it with chunks_clear; it borrows the Capture and the Archive. */
#pragma once

#include "capture/containers/archive.h"
#include "capture/format.h"

typedef struct {
    Archive *archive;
    GPtrArray *members;
    bool incomplete;
    Error missing; /* why, if incomplete */
    /* For reading. */
    guint next;
    MemberReader *reader;
    Runs runs; /* of the member before `next`, if it is read that way */
    size_t runs_given;
    uint64_t offset;  /* of the next byte */
    uint64_t trusted; /* how many bytes have passed their CRC */
    bool corrupt;     /* those after them have failed it */
} Chunks;

/* Lists the member called `base`, or else those called `base`, `separator` and a number from
 * `first` up. Stops at one that is missing: its length is unknown, and so the time of everything
 * after it. */
void chunks_find(Chunks *chunks, const Capture *capture, Archive *archive, const char *base,
                 char separator, unsigned first);
void chunks_clear(Chunks *chunks);

/* Reads on this thread. Sets `*size` to how many bytes there were: fewer only in the last call. */
ReadStatus chunks_read(Chunks *chunks, void *into, size_t *size, Error *error);
/* Or reads a piece at a time: a run of samples of `width` bytes, or up to `size` bytes that it puts
 * into `buffer`. A piece may be empty. */
ReadStatus chunks_read_piece(Chunks *chunks, unsigned width, char *buffer, size_t size,
                             Piece *piece, Error *error);
void chunks_rewind(Chunks *chunks);

/* After reading has found a corrupt member, marks the capture as suspect from its start. */
void chunks_mark_suspect(const Chunks *chunks, Capture *capture, unsigned sample_bits);
