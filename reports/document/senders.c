/* The signal quality of each sender. */
#include "reports/document/compose.h"
#include "reports/figures/figures.h"

enum { SENDER_ROOM = 16 };

static const char *percent(const Composer *composer, double value)
{
    return isnan(value) ? "not measurable" : SAY(composer, "%s %%", format_number(value, 2).text);
}

/* With what its sign means, unless it rounds to nothing. */
static const char *signed_percent(const Composer *composer, double value, const char *positive,
                                  const char *negative)
{
    if (!(fabs(value) >= 0.005))
        return percent(composer, value);
    return SAY(composer, "%s %s", percent(composer, fabs(value)), value > 0 ? positive : negative);
}

static void add_distortion(const Composer *composer, const Quality *quality)
{
    QualityFigures figures = quality_figures(quality);
    document_field(
        composer->document, "Distortion",
        (Cell){.text =
                   SAY(composer, "%s gross start-stop, at worst", percent(composer, figures.gross)),
               .note = SAY(composer, "synchronous %s; end %s; fortuitous %s peak and %s RMS",
                           percent(composer, figures.synchronous),
                           percent(composer, figures.end_distortion),
                           percent(composer, figures.fortuitous_peak),
                           percent(composer, figures.fortuitous_rms))});
    add_field(composer, "Bias", signed_percent(composer, figures.bias, "marking", "spacing"));
    add_field(composer, "Speed error",
              signed_percent(composer, figures.speed_error, "fast", "slow"));
}

static const char *response_summary(const Composer *composer, const ResponseTimes *times)
{
    if (!times->count)
        return "none seen";
    double millisecond = (double)MILLISECOND;
    return SAY(composer, "%s: least %s, mean %s, most %s",
               counted(composer, times->count, "response"),
               format_duration(times->least * millisecond).text,
               format_duration(times->sum / (double)times->count * millisecond).text,
               format_duration(times->most * millisecond).text);
}

/* A source of bytes may hide any of these, so there a count of none is not stated. */
static const char *flow_table(const Composer *composer, const Quality *quality, bool edges)
{
    const struct {
        uint64_t count;
        const char *noun;
    } counts[] = {{quality->breaks, "BREAK"},
                  {quality->parity_errors, "parity error"},
                  {quality->framing_errors, "framing error"},
                  {quality->glitches, "stray pulse"}};
    const char *text = counted(composer, quality->characters, "character");
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++)
        if (edges || counts[i].count)
            text =
                SAY(composer, "%s, %s", text, counted(composer, counts[i].count, counts[i].noun));
    return text;
}

static void add_sender(const Composer *composer, int line, bool edges)
{
    const Result *result = composer->result;
    const Source *source = &composer->suite->sources[line];
    const Quality *quality = &result->quality[line];
    const ResponseTimes *times = &result->responses[line];
    Document *document = composer->document;
    add_heading(composer, SAY(composer, "%s, at %s baud %s%s", source->name,
                              format_number(source->framing.baud, 3).text,
                              framing_label(&source->framing).text,
                              result->role < 0 || result->role == line ? "" : " (not under test)"));
    if (!quality->characters && !quality->breaks) {
        add_paragraph(composer, "Nothing was seen from this sender, so nothing was measured.");
        return;
    }
    add_field(composer, "Seen", flow_table(composer, quality, edges));
    g_autofree char *contacts = quality_contacts(quality);
    if (contacts)
        add_field(composer, "Contacts", SAY(composer, "%s", contacts));
    bool measured = edges && quality->measured;
    if (measured)
        add_distortion(composer, quality);
    else
        add_field(composer, "Distortion",
                  "not measured, nor were bias and speed error: there were no edges");
    document_field(document, "Response times", (Cell){.text = response_summary(composer, times)})
        ->keep = measured || times->count;
    if (measured) {
        document_figure(document, (Figure){.drawing = figure_distortion(result, line),
                                           .caption = "Distortion of each character."});
        document_figure(document,
                        (Figure){.drawing = figure_displacement(result, line),
                                 .caption = "Edge displacement by position: mean and range."})
            ->keep = times->count > 0;
    }
    if (times->count)
        document_figure(document,
                        (Figure){.drawing = figure_responses(times),
                                 .caption = "Response times. Pauses over 8 s are not counted."});
}

void compose_senders(const Composer *composer)
{
    const GPtrArray *captures = composer->result->captures;
    guint with_edges = 0, count = (guint)composer->suite->line_count;
    guint shown = room_for(composer, count, SENDER_ROOM);
    for (guint i = 0; i < captures->len; i++)
        with_edges += ((const CaptureRecord *)captures->pdata[i])->edges;
    add_section(composer, "5  Signal quality", "quality");
    if (with_edges && with_edges < captures->len)
        add_paragraph(composer, SAY(composer, "Edges were measured in only %u of the %u captures.",
                                    with_edges, captures->len));
    for (guint line = 0; line < shown; line++)
        add_sender(composer, (int)line, with_edges > 0);
    admit_omission(composer, shown, count, "senders");
}
