#include "capture/containers/gzip.h"

#include <inttypes.h>
#include <isa-l/igzip_lib.h>

#define MAGIC "\x1F\x8B\x08"

/* Some readers need a copy on disk, which a small file must not be able to fill. */
#define UNPACKED_LIMIT (UINT64_C(4) << 30)

typedef enum { BETWEEN_MEMBERS, IN_HEADER, IN_DATA, ENDED } Stage;

typedef struct {
    Stage stage;
    uint64_t offset, unpacked;
    struct isal_gzip_header header;
    struct inflate_state stream;
} Gzip;

static void end_early(Gzip *gzip, const char *what, const char *remedy, InputFailure *failure)
{
    g_snprintf(failure->text, sizeof failure->text, "its gzip data %s byte %" PRIu64 "; %s", what,
               gzip->offset, remedy);
    gzip->stage = ENDED;
}

static void skip(Gzip *gzip, Input *packed, size_t size)
{
    input_skip(packed, size);
    gzip->offset += size;
}

/* Files may be joined end to end, or padded with zeros to a whole block. */
static void find_member(Gzip *gzip, Input *packed, InputFailure *failure)
{
    Span next = input_peek(packed, 1);
    if (!next.size) {
        gzip->stage = ENDED;
    } else if (!next.data[0]) {
        skip(gzip, packed, 1);
    } else if (next.data[0] != MAGIC[0]) {
        end_early(gzip, "is followed by something else at", "unpack it with gunzip", failure);
    } else {
        isal_inflate_init(&gzip->stream);
        isal_gzip_header_init(&gzip->header);
        gzip->stream.crc_flag = ISAL_GZIP_NO_HDR_VER;
        gzip->stage = IN_HEADER;
    }
}

/* Takes what is buffered of a header or of the data, and returns how many bytes that gave. */
static size_t follow_member(Gzip *gzip, Input *packed, Span next, void *into, size_t size,
                            InputFailure *failure)
{
    struct inflate_state *stream = &gzip->stream;
    stream->next_in = (uint8_t *)next.data;
    stream->avail_in = (uint32_t)next.size;
    stream->next_out = into;
    stream->avail_out = (uint32_t)size;
    bool in_header = gzip->stage == IN_HEADER;
    int outcome = in_header ? isal_read_gzip_header(stream, &gzip->header) : isal_inflate(stream);
    skip(gzip, packed, next.size - MIN(stream->avail_in, next.size));
    if (outcome != ISAL_DECOMP_OK && outcome != ISAL_END_INPUT) {
        failure->corrupt = !in_header;
        end_early(gzip, outcome == ISAL_INCORRECT_CHECKSUM ? "fails its CRC at" : "is corrupt near",
                  "copy the file again", failure);
    } else if (in_header && outcome == ISAL_DECOMP_OK) {
        gzip->stage = IN_DATA;
    } else if (stream->block_state == ISAL_BLOCK_FINISH) {
        gzip->stage = BETWEEN_MEMBERS;
    }
    return size - MIN(stream->avail_out, size);
}

static size_t unpack(Gzip *gzip, Input *packed, void *into, size_t size, InputFailure *failure)
{
    /* What has come is unpacked before a pipe is waited for. */
    size_t got = follow_member(gzip, packed, input_peek(packed, 0), into, size, failure);
    bool hungry = !got && (gzip->stage == IN_HEADER || gzip->stage == IN_DATA);
    if (hungry && !input_peek(packed, 1).size)
        end_early(gzip, "is cut short at", "copy the file again", failure);
    return got;
}

static size_t gzip_read(void *state, Input *packed, void *into, size_t size, InputFailure *failure)
{
    Gzip *gzip = state;
    size_t got = 0;
    while (!got && gzip->stage != ENDED) {
        if (gzip->stage == BETWEEN_MEMBERS)
            find_member(gzip, packed, failure);
        else
            got = unpack(gzip, packed, into, size, failure);
    }
    gzip->unpacked += got;
    if (gzip->unpacked <= UNPACKED_LIMIT)
        return got;
    end_early(gzip, "unpacks to more than the limit of 4 GiB by", "unpack it with gunzip", failure);
    return 0;
}

Input *gzip_unwrap(Input *input)
{
    static const InputFilter filter = {sizeof(Gzip), gzip_read};
    bool packed = span_starts_with(input_peek(input, strlen(MAGIC)), MAGIC);
    return packed ? input_filtered(input, &filter) : input;
}
