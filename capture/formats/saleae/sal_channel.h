/* One digital-N.bin of a Logic 2 session. Saleae does not document it; this layout is inferred from
 * saved files, and is little-endian.
 *
 *     header     "<SALEAE>", u32 version, u32 100, u8, f64 sample rate, u64 and f64 Unix time in
 *                milliseconds, twice (u8, and a u64 if that is set), u64 count of chunks
 *     version 1  u64 begin, end, length, rate, 1, size; runs; u64 count, and as many of
 *                (u64, u64, u32 level), of which the first has the chunk's opening level
 *     2 and 3    u64 begin, end; u16 level; u64 size; runs
 *     a run      its samples less one, high bits first: 6 bits (0x40: more follow), then 7 in each
 *                byte (0x80: more follow)
 *
 * A SalChannel borrows the Capture, the Archive and the Member. Messages name file and member. */
#pragma once

#include "capture/containers/archive.h"
#include "capture/format.h"

typedef struct SalChannel SalChannel;

typedef struct {
    double samplerate;
    Time start;
    int64_t epoch_us; /* 0 if it is not believable */
} SalHeader;

/* Its signals will be those of the capture's channel `index`. */
SalChannel *sal_channel_open(Capture *capture, int index, Archive *archive, const Member *member,
                             SalHeader *header, Error *error);
void sal_channel_close(void *state);

/* As a format's `read`; `state` is a SalChannel. Marks the capture as suspect if the member is
 * corrupt. */
ReadStatus sal_channel_read(void *state, Batch *batch, Error *error);
