#include "sessions.h"

#include "capture/containers/zip_writer.h"
#include "process.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <unistd.h>

static void put_text(GRand *random, size_t count, FILE *stream, FILE *copy)
{
    static const char alphabet[] = G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS " .,-";
    while (count--) {
        char next = alphabet[g_rand_int_range(random, 0, sizeof alphabet - 1)];
        fputc(next, stream);
        fputc(next, copy);
    }
}

static FILE *create(const char *name, const char *extension)
{
    g_autofree char *path = g_strconcat(name, extension, NULL);
    return create_file(path);
}

static void render_session(const char *name, const char *rate)
{
    measure(1, "synth.log", "markspace synth %s.trace --samplerate %s -o ours.sr", name, rate);
    measure(1, "synth.log", "sigrok-cli -i ours.sr -o %s.sr", name);
    g_unlink("ours.sr");
}

void make_text_line(const char *name, const char *framing, size_t characters)
{
    FILE *trace = create(name, ".trace"), *text = create(name, ".txt");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    fprintf(trace, "markspace trace 1\nline CH0 %s\nCH0: 3 intervals \"", framing);
    put_text(random, characters, trace, text);
    fputs("\"\n", trace);
    fclose(trace);
    fclose(text);
    render_session(name, "1MHz");
}

void make_fast_capture(const char *name)
{
    FILE *trace = create(name, ".trace"), *text = create(name, ".txt");
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    fputs("markspace trace 1\n", trace);
    for (int line = 0; line < 9; line++)
        fprintf(trace, "line CH%d 9600 8N1\n", line);
    for (int burst = 0; burst < 20; burst++) {
        fputs("CH0: 450ms \"", trace);
        put_text(random, 48, trace, text);
        fputs("\"\n", trace);
    }
    fclose(trace);
    fclose(text);
    render_session(name, "200MHz");
}

static void copy_member(ZipWriter *writer, int fd, Member member, char *name)
{
    char *packed = g_malloc(member.packed_size);
    uint64_t offset = 0;
    member.name = name;
    demand(zip_data_offset(fd, &member, &offset) &&
               pread(fd, packed, member.packed_size, (off_t)offset) > 0 &&
               zip_writer_add_packed(writer, &member, packed),
           "a member cannot be copied");
    g_free(packed);
}

void repeat_session(const char *from, const char *to, unsigned times)
{
    int fd = open(from, O_RDONLY);
    DirectoryStatus status;
    g_autoptr(GArray) members = zip_list_members(fd, &status);
    FILE *stream = create_file(to);
    ZipWriter *writer = zip_writer_new(stream);
    for (unsigned copy = 0, chunks = 0; copy < times; copy++)
        for (guint i = 0; i < members->len; i++) {
            Member member = g_array_index(members, Member, i);
            bool chunk = g_str_has_prefix(member.name, "logic-1-");
            g_autofree char *name =
                chunk ? g_strdup_printf("logic-1-%u", ++chunks) : g_strdup(member.name);
            if (chunk || !copy)
                copy_member(writer, fd, member, name);
        }
    zip_writer_finish(writer);
    zip_writer_free(writer);
    fclose(stream);
    close(fd);
}
