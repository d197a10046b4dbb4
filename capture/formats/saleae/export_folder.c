#include "capture/formats/saleae/export_folder.h"

#include <stdlib.h>

#define NUMBERED "_([0-9]{1,4})\\.bin"
#define NAME_END "(\\.gz)?$"

/* The best first. Voltages are sampled far more slowly, and would blur the digital channels. */
static const struct {
    const char *pattern, *label;
} kinds[] = {{"^digital" NUMBERED NAME_END, "digital_N.bin"},
             {"^digital\\.csv" NAME_END, "digital.csv"},
             {"^analog" NUMBERED NAME_END, "analog_N.bin"},
             {"^analog\\.csv" NAME_END, "analog.csv"}};

int export_channel_number(const char *path)
{
    g_autoptr(GRegex) pattern =
        g_regex_new(NUMBERED NAME_END, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_autofree char *digits =
        g_regex_match(pattern, path, 0, &match) ? g_match_info_fetch(match, 1) : NULL;
    return digits ? (int)strtol(digits, NULL, 10) : -1;
}

static int by_channel(const void *a, const void *b)
{
    const char *first = *(char *const *)a, *second = *(char *const *)b;
    int order = export_channel_number(first) - export_channel_number(second);
    return order ? order : strcmp(first, second);
}

/* Stops one past the limit. A packed copy beside its original is passed over. */
static GPtrArray *list_kind(GDir *listing, const char *folder, const char *pattern)
{
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GRegex) wanted = g_regex_new(pattern, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_dir_rewind(listing);
    for (const char *name; paths->len <= EXPORT_LIMIT && (name = g_dir_read_name(listing));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_autofree char *original =
            g_str_has_suffix(name, ".gz") ? g_strndup(path, strlen(path) - strlen(".gz")) : NULL;
        if (g_regex_match(wanted, name, 0, NULL) &&
            !(original && g_file_test(original, G_FILE_TEST_EXISTS)))
            g_ptr_array_add(paths, g_steal_pointer(&path));
    }
    g_ptr_array_sort(paths, by_channel);
    return paths;
}

GPtrArray *export_folder_list(Capture *capture, Error *error)
{
    g_autoptr(GError) problem = NULL;
    g_autoptr(GDir) listing = g_dir_open(capture->name, 0, &problem);
    g_autoptr(GPtrArray) chosen = NULL;
    for (size_t i = 0; listing && i < G_N_ELEMENTS(kinds); i++) {
        g_autoptr(GPtrArray) paths = list_kind(listing, capture->name, kinds[i].pattern);
        if (paths->len && chosen)
            capture_note(capture, "%s: %s is left out; name such a file to read it", capture->name,
                         kinds[i].label);
        else if (paths->len)
            chosen = g_steal_pointer(&paths);
    }
    if (!listing)
        error_set(error, "%s: cannot open: %s", capture->name, problem->message);
    else if (!chosen)
        error_set(error,
                  "%s: a directory, but not one that Logic 2 exported (it has no digital_N.bin or "
                  "digital.csv); name a file in it",
                  capture->name);
    else if (chosen->len > EXPORT_LIMIT)
        error_set(error, "%s: more channels than the limit of %d; export only those of the line",
                  capture->name, EXPORT_LIMIT);
    else
        return g_steal_pointer(&chosen);
    return NULL;
}
