#include "decoders/detection/notes.h"

static void append_framing(GString *note, const Framing *framing)
{
    if (framing->baud > 0)
        g_string_append_printf(note, "%s baud, ", format_number(framing->baud, 4).text);
    g_string_append_printf(note, "%s%s", framing_label(framing).text,
                           framing->inverted ? ", inverted" : "");
}

static void append_rival(GString *note, const Framing *found, const Framing *rival)
{
    if (rival->baud == found->baud && rival->inverted == found->inverted) {
        g_string_append_printf(note, "; %s fits too (--frame)", framing_label(rival).text);
        return;
    }
    append_framing(g_string_append(note, "; "), rival);
    g_string_append_printf(note, "%s fits too (--baud, --frame%s)",
                           found->inverted && !rival->inverted ? ", not inverted,"
                           : rival->inverted                   ? ","
                                                               : "",
                           rival->inverted ? ", --invert" : "");
}

static void append_doubt(GString *note, const Detection *found)
{
    if (!found->fits)
        g_string_append(note, "; it fits badly, so this may not be a start-stop line");
    else if (found->thin && found->characters >= ENOUGH_CHARACTERS)
        g_string_append(note, "; the evidence is thin (few different characters)");
    else if (found->thin)
        g_string_append_printf(note, "; the evidence is thin (%u character%s)", found->characters,
                               found->characters == 1 ? "" : "s");
    else if (found->faults > DOUBTFUL_FAULTS)
        g_string_append_printf(
            note, "; %.0f %% of it does not frame, so this may not be a start-stop line",
            100 * found->faults);
    else if (found->different == 1)
        g_string_append(note, "; the evidence is thin (one character, repeated)");
    else if (found->different && found->different < FEW_DIFFERENT)
        g_string_append_printf(note, "; the evidence is thin (%u different characters)",
                               found->different);
}

char *note_finding(const char *channel, const Detection *found, bool hinted)
{
    GString *note = g_string_new(channel);
    append_framing(g_string_append(note, hinted ? ": read as " : ": found "), &found->framing);
    if (hinted) {
        g_string_append(note,
                        found->fits ? ", as the file says" : ", as the file says; it fits badly");
    } else {
        if (found->rival.bits)
            append_rival(note, &found->framing, &found->rival);
        append_doubt(note, found);
    }
    return g_string_free(note, FALSE);
}

void note_changes(GPtrArray *notes, const char *channel, const Detection *found)
{
    if (found->after_noise)
        g_ptr_array_add(
            notes, g_strdup_printf("%s: what comes before %s s does not read so, and may "
                                   "be noise",
                                   channel, format_number(time_seconds(found->begins), 6).text));
    if (found->later.baud > 0) {
        GString *note = g_string_new(NULL);
        g_string_printf(note, "%s: the speed changes at %s s, to ", channel,
                        format_number(time_seconds(found->changes), 6).text);
        append_framing(note, &found->later);
        g_string_append_printf(note, "; read that part with --baud %s",
                               format_number(found->later.baud, 4).text);
        g_ptr_array_add(notes, g_string_free(note, FALSE));
    }
}

char *note_wrong_hint(const char *channel, const Framing *hint)
{
    return g_strdup_printf("%s: the file says %s baud%s%s%s, which does not fit", channel,
                           format_number(hint->baud, 4).text, hint->bits ? ", " : "",
                           hint->bits ? framing_label(hint).text : "",
                           hint->inverted ? ", inverted" : "");
}

char *note_resting(const char *channel)
{
    return g_strdup_printf("%s: falls to space between messages, as an undriven RS-485 pair does; "
                           "that is taken as idle, and not as BREAK",
                           channel);
}
