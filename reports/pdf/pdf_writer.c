#include "reports/pdf/pdf_writer.h"

#include "support/lazy.h"

#include <cairo-pdf.h>
#include <pango/pangocairo.h>

/* clang-format off */
#define GRAPHICS_FUNCTIONS(F)                                                                      \
    F(cairo_create) F(cairo_destroy) F(cairo_fill) F(cairo_font_options_create)                    \
    F(cairo_font_options_destroy) F(cairo_font_options_set_hint_metrics)                           \
    F(cairo_font_options_set_hint_style) F(cairo_line_to) F(cairo_move_to) F(cairo_new_path)       \
    F(cairo_pdf_surface_add_outline) F(cairo_pdf_surface_create_for_stream)                        \
    F(cairo_pdf_surface_set_metadata) F(cairo_rectangle) F(cairo_set_dash)                         \
    F(cairo_set_line_width) F(cairo_set_source_rgb) F(cairo_show_page) F(cairo_status)             \
    F(cairo_status_to_string) F(cairo_stroke) F(cairo_surface_destroy) F(cairo_surface_finish)     \
    F(cairo_surface_status) F(g_object_unref) F(pango_attr_font_features_new)                      \
    F(pango_attr_insert_hyphens_new) F(pango_attr_list_insert) F(pango_attr_list_new)              \
    F(pango_attr_list_unref) F(pango_cairo_context_set_font_options)                               \
    F(pango_cairo_font_map_get_default) F(pango_cairo_show_layout) F(pango_context_set_language)   \
    F(pango_context_set_round_glyph_positions) F(pango_font_description_free)                      \
    F(pango_font_description_from_string) F(pango_font_description_set_absolute_size)              \
    F(pango_font_description_set_weight) F(pango_font_map_create_context)                          \
    F(pango_language_from_string) F(pango_layout_get_baseline) F(pango_layout_get_size)            \
    F(pango_layout_new) F(pango_layout_set_alignment) F(pango_layout_set_attributes)               \
    F(pango_layout_set_auto_dir) F(pango_layout_set_ellipsize)                                     \
    F(pango_layout_set_font_description) F(pango_layout_set_height) F(pango_layout_set_spacing)    \
    F(pango_layout_set_text) F(pango_layout_set_width) F(pango_layout_set_wrap)                  \
    F(pango_attr_allow_breaks_new)
/* clang-format on */
LAZY_LIBRARY(lib, "libpangocairo-1.0.so.0", GRAPHICS_FUNCTIONS)

enum { TALLEST_TEXT = 330, UNWRAPPED = -1 };

struct PdfWriter {
    cairo_surface_t *surface;
    cairo_t *cairo;
    PangoLayout *layout;
    GRegex *unbroken;    /* a number with its unit or letter, or an option with its dashes */
    GHashTable *heights; /* of the texts that were measured, by font, width and text */
    bool inked;
};

/* The stream keeps its own errors, for whoever closes it. */
static cairo_status_t write_bytes(void *stream, const unsigned char *data, unsigned size)
{
    fwrite(data, 1, size, stream);
    return CAIRO_STATUS_SUCCESS;
}

/* Nothing in it depends on the user's screen or language. */
static PangoLayout *layout_new(void)
{
    PangoContext *context =
        lib.pango_font_map_create_context(lib.pango_cairo_font_map_get_default());
    cairo_font_options_t *options = lib.cairo_font_options_create();
    lib.cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    lib.cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    lib.pango_cairo_context_set_font_options(context, options);
    lib.cairo_font_options_destroy(options);
    lib.pango_context_set_round_glyph_positions(context, FALSE);
    lib.pango_context_set_language(context, lib.pango_language_from_string("en"));
    PangoLayout *layout = lib.pango_layout_new(context);
    lib.g_object_unref(context);
    lib.pango_layout_set_auto_dir(layout, FALSE);
    lib.pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    lib.pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    lib.pango_layout_set_height(layout, TALLEST_TEXT * PANGO_SCALE);
    lib.pango_layout_set_spacing(layout, PANGO_SCALE);
    return layout;
}

PdfWriter *pdf_new(FILE *stream, const char *title, const char *date, Error *error)
{
    if (!lib_load(error))
        return NULL;
    cairo_surface_t *surface =
        lib.cairo_pdf_surface_create_for_stream(write_bytes, stream, PAGE_WIDTH, PAGE_HEIGHT);
    lib.cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, title);
    lib.cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR,
                                       "markspace " MARKSPACE_VERSION);
    lib.cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATE_DATE, date);
    PdfWriter *pdf = g_new(PdfWriter, 1);
    *pdf = (PdfWriter){surface,
                       lib.cairo_create(surface),
                       layout_new(),
                       g_regex_new("[0-9] (%|[mµn]?s\\b|[A-Za-z]\\b)|± [0-9U]|--[a-z]", 0, 0, NULL),
                       g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                       false};
    return pdf;
}

bool pdf_finish(PdfWriter *pdf, Error *error)
{
    lib.cairo_show_page(pdf->cairo);
    cairo_status_t status = lib.cairo_status(pdf->cairo);
    lib.cairo_destroy(pdf->cairo);
    lib.cairo_surface_finish(pdf->surface);
    status = status ? status : lib.cairo_surface_status(pdf->surface);
    lib.cairo_surface_destroy(pdf->surface);
    lib.g_object_unref(pdf->layout);
    g_regex_unref(pdf->unbroken);
    g_hash_table_unref(pdf->heights);
    g_free(pdf);
    return !status || FAIL(error, "cannot make the PDF: %s", lib.cairo_status_to_string(status));
}

void pdf_ink(PdfWriter *pdf, bool on)
{
    pdf->inked = on;
}

void pdf_next_page(PdfWriter *pdf)
{
    lib.cairo_show_page(pdf->cairo);
}

void pdf_bookmark(PdfWriter *pdf, const char *title, int page)
{
    g_autofree char *target = g_strdup_printf("page=%d", page);
    lib.cairo_pdf_surface_add_outline(pdf->surface, CAIRO_PDF_OUTLINE_ROOT, title, target, 0);
}

static void set_colour(PdfWriter *pdf, Colour colour)
{
    lib.cairo_set_source_rgb(pdf->cairo, (colour >> 16) / 255.0, (colour >> 8 & 0xFF) / 255.0,
                             (colour & 0xFF) / 255.0);
}

/* With no ligatures and no added hyphens, text is copied out of the PDF as it went in. */
static void set_text(PdfWriter *pdf, const char *text)
{
    PangoAttrList *attributes = lib.pango_attr_list_new();
    lib.pango_attr_list_insert(attributes, lib.pango_attr_insert_hyphens_new(FALSE));
    lib.pango_attr_list_insert(attributes, lib.pango_attr_font_features_new("liga=0"));
    g_autoptr(GMatchInfo) match = NULL;
    g_regex_match(pdf->unbroken, text, 0, &match);
    for (int start, end; g_match_info_matches(match); g_match_info_next(match, NULL)) {
        PangoAttribute *whole = lib.pango_attr_allow_breaks_new(FALSE);
        g_match_info_fetch_pos(match, 0, &start, &end);
        whole->start_index = (guint)start;
        whole->end_index = (guint)end;
        lib.pango_attr_list_insert(attributes, whole);
    }
    lib.pango_layout_set_text(pdf->layout, text, -1);
    lib.pango_layout_set_attributes(pdf->layout, attributes);
    lib.pango_attr_list_unref(attributes);
}

/* Returns the size that the text takes. */
static Point lay_out(PdfWriter *pdf, Font font, double width, const char *text)
{
    static const PangoAlignment alignments[] = {PANGO_ALIGN_LEFT, PANGO_ALIGN_CENTER,
                                                PANGO_ALIGN_RIGHT};
    PangoFontDescription *face = lib.pango_font_description_from_string(
        font.monospaced ? "DejaVu Sans Mono,monospace" : "DejaVu Sans,sans-serif");
    lib.pango_font_description_set_absolute_size(face, font.size * PANGO_SCALE);
    lib.pango_font_description_set_weight(face,
                                          font.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    lib.pango_layout_set_font_description(pdf->layout, face);
    lib.pango_font_description_free(face);
    lib.pango_layout_set_alignment(pdf->layout, alignments[font.alignment]);
    lib.pango_layout_set_width(pdf->layout, width < 0 ? UNWRAPPED : (int)(width * PANGO_SCALE));
    set_text(pdf, text);
    int across, down;
    lib.pango_layout_get_size(pdf->layout, &across, &down);
    return (Point){.x = (double)across / PANGO_SCALE, .y = (double)down / PANGO_SCALE};
}

static void show_layout(PdfWriter *pdf, Colour colour, double x, double y)
{
    set_colour(pdf, colour);
    lib.cairo_move_to(pdf->cairo, x, y);
    lib.pango_cairo_show_layout(pdf->cairo, pdf->layout);
    lib.cairo_new_path(pdf->cairo);
}

/* Shaping is most of the work, and a rule's words recur for each role, finding and draft. */
static double measure_height(PdfWriter *pdf, Font font, double width, const char *text)
{
    g_autofree char *key =
        g_strdup_printf("%a %d %d %a %s", font.size, font.bold, font.monospaced, width, text);
    double *height = g_hash_table_lookup(pdf->heights, key);
    if (!height) {
        height = g_new(double, 1);
        *height = lay_out(pdf, font, width, text).y;
        g_hash_table_insert(pdf->heights, g_steal_pointer(&key), height);
    }
    return *height;
}

double pdf_text(PdfWriter *pdf, Font font, double x, double y, double width, const char *text)
{
    if (!pdf->inked)
        return measure_height(pdf, font, width, text);
    double height = lay_out(pdf, font, width, text).y;
    show_layout(pdf, font.colour, x, y);
    return height;
}

double pdf_text_width(PdfWriter *pdf, Font font, const char *text)
{
    return lay_out(pdf, font, UNWRAPPED, text).x;
}

static void apply_pen(PdfWriter *pdf, Pen pen)
{
    static const double dashes[] = {2.5, 1.5};
    set_colour(pdf, pen.colour);
    lib.cairo_set_line_width(pdf->cairo, pen.width);
    lib.cairo_set_dash(pdf->cairo, dashes, pen.dashed ? G_N_ELEMENTS(dashes) : 0, 0);
    (pen.width > 0 ? lib.cairo_stroke : lib.cairo_fill)(pdf->cairo);
}

void pdf_box(PdfWriter *pdf, Pen pen, double x, double y, double width, double height)
{
    if (!pdf->inked)
        return;
    if (height > 0) {
        lib.cairo_rectangle(pdf->cairo, x, y, width, height);
    } else {
        lib.cairo_move_to(pdf->cairo, x, y);
        lib.cairo_line_to(pdf->cairo, x + width, y);
    }
    apply_pen(pdf, pen);
}

void pdf_drawing(PdfWriter *pdf, const Drawing *drawing, double x, double y)
{
    if (!pdf->inked)
        return;
    for (guint i = 0; i < drawing->paths->len; i++) {
        const Path *path = drawing->paths->pdata[i];
        for (guint n = 0; n < path->points->len; n++) {
            const Point *point = &g_array_index(path->points, Point, n);
            (point->joined ? lib.cairo_line_to : lib.cairo_move_to)(pdf->cairo, x + point->x,
                                                                    y + point->y);
        }
        apply_pen(pdf, path->pen);
    }
    for (guint i = 0; i < drawing->legends->len; i++) {
        const Legend *legend = drawing->legends->pdata[i];
        Lettering lettering = legend->lettering;
        Font font = {.size = LETTER_SIZE, .bold = lettering.bold, .monospaced = true};
        double width = pdf_text_width(pdf, font, legend->text);
        double ascent = (double)lib.pango_layout_get_baseline(pdf->layout) / PANGO_SCALE;
        show_layout(pdf, lettering.colour, x + legend->x - width * lettering.alignment / 2,
                    y + legend->baseline - ascent);
    }
}
