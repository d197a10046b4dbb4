#include "support/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static int open_target(Output *output, const char *path)
{
    if (!strcmp(path, "-"))
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    struct stat earlier;
    bool exists = stat(path, &earlier) == 0;
    if (exists && !S_ISREG(earlier.st_mode))
        return open(path, O_WRONLY | O_CLOEXEC);
    if (exists && access(path, W_OK) != 0)
        return -1;
    /* Replace what a link points to, not the link. */
    char *target = realpath(path, NULL);
    if (target) {
        g_free(output->path);
        output->path = g_strdup(target);
        free(target);
    }
    output->temporary = g_strconcat(output->path, ".part-XXXXXX", NULL);
    int mode = exists ? (int)(earlier.st_mode & 0777) : 0666;
    return g_mkstemp_full(output->temporary, O_WRONLY | O_CLOEXEC, mode);
}

static void release(Output *output)
{
    g_free(output->path);
    g_free(output->temporary);
    *output = (Output){0};
}

bool output_open(Output *output, const char *path, Error *error)
{
    *output = (Output){.path = g_strdup(path)};
    int fd = open_target(output, path);
    output->stream = fd < 0 ? NULL : fdopen(fd, "wb");
    if (output->stream)
        return true;
    error_set(error, "%s: cannot write: %s", path, g_strerror(errno));
    release(output);
    return false;
}

bool output_commit(Output *output, Error *error)
{
    bool whole = fflush(output->stream) == 0 && !ferror(output->stream);
    whole = whole && (!output->temporary || fdatasync(fileno(output->stream)) == 0);
    int cause = errno;
    if (fclose(g_steal_pointer(&output->stream)) != 0 ||
        (whole && output->temporary && rename(output->temporary, output->path) != 0)) {
        whole = false;
        cause = errno;
    }
    if (whole) {
        release(output);
        return true;
    }
    error_set(error, "%s: cannot write: %s", output->path, g_strerror(cause ? cause : EIO));
    output_discard(output);
    return false;
}

void output_discard(Output *output)
{
    if (output->stream)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    release(output);
}

bool output_possible(const char *path, Error *error)
{
    Output trial;
    /* Opening a pipe just to try it would end its reader's input. */
    if (g_file_test(path, G_FILE_TEST_EXISTS) &&
        !g_file_test(path, G_FILE_TEST_IS_REGULAR | G_FILE_TEST_IS_DIR))
        return true;
    if (!output_open(&trial, path, error))
        return false;
    output_discard(&trial);
    return true;
}

bool path_has_extension(const char *path, const char *extension)
{
    size_t length = strlen(path), tail = strlen(extension);
    return length >= tail && !g_ascii_strcasecmp(path + length - tail, extension);
}

bool path_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}
