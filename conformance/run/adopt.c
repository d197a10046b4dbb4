#include "conformance/run/adopt.h"

#include "conformance/run/tap.h"
#include "decoders/detection/detect.h"
#include "decoders/trace/trace.h"

static bool reload(const Profile *profile, Suite **suite, Error *error)
{
    suite_free(*suite);
    return (*suite = profile_load_suite(profile, NULL, error)) != NULL;
}

static bool adopt_trace(Profile *profile, const Capture *capture)
{
    const Trace *trace = trace_of(capture);
    g_autofree char *origin = g_strconcat(capture_name(capture), ": set", NULL);
    Error checked_by_the_trace;
    for (guint i = trace ? trace->settings->len : 0; i-- > 0;)
        profile_set(profile, origin, trace->settings->pdata[i], true, &checked_by_the_trace);
    return trace && trace->settings->len;
}

/* What the lines' openings say. */
typedef struct {
    Capture *capture;
    const Tap *tap;
    Framing declared; /* by the source itself */
} Search;

static Detection read_line(const Search *search, size_t plan, const Framing *framing)
{
    g_auto(Opening) opening =
        opening_of(capture_info(search->capture), capture_preview(search->capture, 0, 0),
                   search->tap->plans[plan].channel);
    Framing own = *framing;
    own.inverted = search->tap->plans[plan].framing.inverted;
    return !opening.edges->len ? (Detection){0}
           : own.baud > 0      ? try_framing(&opening, &own)
                               : detect_framing(&opening, &own);
}

/* That of the line with the most to go by; 0 if none reads as characters. */
static double find_speed(const Search *search)
{
    Detection best = {0};
    for (size_t plan = 0; plan < search->tap->count && !search->tap->plans[plan].is_lead; plan++) {
        Detection found = read_line(search, plan, &(Framing){0});
        best = found.fits && found.characters > best.characters ? found : best;
    }
    return search->declared.baud > 0 ? search->declared.baud : best.framing.baud;
}

/* The first of those that read with the fewest faults, give or take a few hits. */
static Framing find_frame(const Search *search, const Node *frames, double baud)
{
    Framing best = search->declared;
    double fewest = INFINITY;
    for (size_t i = 0; !search->declared.bits && i < yaml_count(frames); i++) {
        Framing framing = {.baud = baud};
        Error checked_on_loading;
        framing_parse_frame(&framing, yaml_item(frames, i)->text, &checked_on_loading);
        double faults = 0, characters = 0;
        for (size_t plan = 0; plan < search->tap->count && !search->tap->plans[plan].is_lead;
             plan++) {
            Detection read = read_line(search, plan, &framing);
            faults += (read.faults + read.parity_faults) * read.characters + read.short_stops;
            characters += read.characters;
        }
        if (characters > 0 && faults / characters < fewest - 0.05) {
            fewest = faults / characters;
            best = framing;
        }
    }
    return best;
}

static void add_found(Profile *profile, const Option *option, const char *value)
{
    g_autofree char *assignment = g_strconcat(option->name, "=", value, NULL);
    Error well_formed;
    profile_set(profile, "found in the capture:", assignment, true, &well_formed);
    g_array_index(profile->settings, Setting, 0).found = true;
}

static bool adopt_framing(Profile *profile, const Suite *suite, Capture *capture)
{
    const Option *speed = NULL, *frame = NULL;
    for (const Option *option = suite->options.items;
         option < suite->options.items + suite->options.count; option++) {
        speed = option->finds_speed && !option->given ? option : speed;
        frame = option->finds_frame && !option->given ? option : frame;
    }
    g_auto(Tap) tap = {0};
    Error told_when_it_is_connected;
    if ((!speed && !frame) || !tap_map(&tap, suite, capture, profile, &told_when_it_is_connected))
        return false;
    tap_preview(capture);
    Search search = {capture, &tap, capture_info(capture)->channels[tap.plans[0].channel].framing};
    double baud = speed ? find_speed(&search) : 0;
    if (speed && baud > 0)
        add_found(profile, speed, format_number(baud, 4).text);
    Framing found = frame ? find_frame(&search, frame->finds_frame,
                                       baud > 0 ? baud : suite->sources[0].framing.baud)
                          : (Framing){0};
    if (frame && found.bits)
        add_found(profile, frame, framing_label(&found).text);
    return baud > 0 || found.bits;
}

bool adopt_options(Profile *profile, Suite **suite, Capture *capture, Error *error)
{
    return (!adopt_trace(profile, capture) || reload(profile, suite, error)) &&
           (!adopt_framing(profile, *suite, capture) || reload(profile, suite, error));
}
