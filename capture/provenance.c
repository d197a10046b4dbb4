#include "capture/provenance.h"

#include <inttypes.h>
#include <string.h>

static const char *const parity_bits[] = {"unknown", "kept", "stripped"};

static const char *yes_no(bool value)
{
    return value ? "yes" : "no";
}

char *provenance_write(const CaptureInfo *info)
{
    return g_strdup_printf("markspace 1 uncertainty_ps=%" PRId64
                           " edges=%s breaks=%s loose=%s synthetic=%s parity_bit=%s%s",
                           info->uncertainty, yes_no(info->edges), yes_no(info->breaks),
                           yes_no(info->loose_bytes), yes_no(info->synthetic),
                           parity_bits[info->parity_bit], info->driven ? " driven=yes" : "");
}

static void read_field(CaptureInfo *info, const char *key, const char *value)
{
    bool yes = !g_ascii_strcasecmp(value, "yes");
    gint64 number;
    if (!strcmp(key, "uncertainty_ps") &&
        g_ascii_string_to_signed(value, 10, 1, DAY, &number, NULL))
        info->uncertainty = info->edges ? MAX(info->uncertainty, number) : number;
    else if (!strcmp(key, "edges"))
        info->edges = info->edges && yes;
    else if (!strcmp(key, "breaks"))
        info->breaks = yes;
    else if (!strcmp(key, "loose"))
        info->loose_bytes = yes;
    else if (!strcmp(key, "synthetic"))
        info->synthetic = yes;
    else if (!strcmp(key, "driven"))
        info->driven = yes;
    for (size_t i = 0; i < G_N_ELEMENTS(parity_bits); i++)
        if (!strcmp(key, "parity_bit") && !strcmp(value, parity_bits[i]))
            info->parity_bit = (ParityBit)i;
}

bool provenance_read(CaptureInfo *info, const char *text, Error *error)
{
    g_autofree char *lower = g_ascii_strdown(text, -1);
    g_auto(GStrv) words = g_strsplit(g_strstrip(lower), " ", 32);
    if (g_strv_length(words) < 3 || strcmp(words[0], "markspace") || !strchr(words[2], '='))
        return true;
    if (strcmp(words[1], "1"))
        return FAIL(error, "recorded in version %s of markspace's format; this program reads 1",
                    words[1]);
    for (char **word = words + 2; *word; word++) {
        char *value = strchr(*word, '=');
        if (value) {
            *value++ = '\0';
            read_field(info, *word, value);
        }
    }
    return true;
}
