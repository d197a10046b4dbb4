/* The sessions of sigrok, DSView and Logic 2. Changed bytes seldom get past a CRC, so an input may
 * also be the members unpacked, each as "\n== NAME\n" and its content. */
#include "capture/containers/zip_writer.h"
#include "fuzzing.h"

#include <stdlib.h>
#include <string.h>

#define HEADING "\n== "

static void add_members(ZipWriter *writer, const char *at, const char *end)
{
    while (at < end) {
        at += strlen(HEADING);
        const char *name_end = memchr(at, '\n', (size_t)(end - at));
        if (!name_end)
            return;
        g_autofree char *name = g_strndup(at, (size_t)(name_end - at));
        const char *content = name_end + 1;
        at = memmem(content, (size_t)(end - content), HEADING, strlen(HEADING));
        at = at ? at : end;
        zip_writer_add(writer, name, (Span){content, (size_t)(at - content)});
    }
}

static const char *pack(Span members)
{
    char *packed = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&packed, &size);
    ZipWriter *writer = zip_writer_new(stream);
    add_members(writer, members.data, members.data + members.size);
    /* Without its directory it is salvaged, as a cut file is. */
    if (members.size % 4)
        zip_writer_finish(writer);
    zip_writer_free(writer);
    fclose(stream);
    const char *path = scratch_file("input.zip", packed, size);
    free(packed);
    return path;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Span input = {(const char *)data, size};
    decode_file(span_starts_with(input, HEADING) ? pack(input)
                                                 : scratch_file("input.zip", data, size),
                NULL);
    return 0;
}
