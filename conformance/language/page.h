/* A printer's paper or a display's screen: where the next character goes, and what is there.
 * Columns and lines count from 1, and 0 is unknown. The caller owns the Page, which borrows its
 * layout, and ends with page_clear. Nothing here fails. */
#pragma once

#include "conformance/language/value.h"

enum { PAGE_SIZE_LIMIT = 255 };

typedef struct {
    bool is_screen;     /* it has cells, and the cursor runs on from one line into the next */
    int columns, lines; /* 0: not declared */
    int first_line, last_line; /* that are printed on */
    bool tabs[PAGE_SIZE_LIMIT + 1], vertical_tabs[PAGE_SIZE_LIMIT + 1];
    bool has_tabs, has_vertical_tabs;
} PageLayout;

typedef enum {
    MOVE_PRINT,
    MOVE_RETURN,
    MOVE_LEFT,
    MOVE_RIGHT,
    MOVE_UP,
    MOVE_DOWN,
    MOVE_TAB,
    MOVE_VERTICAL_TAB,
    MOVE_FORM_FEED,
    MOVE_SET_TAB,
    MOVE_CLEAR_TABS,
    MOVE_SET_VERTICAL_TAB,
    MOVE_CLEAR_VERTICAL_TABS,
    MOVE_CLEAR, /* a screen, and goes home */
    MOVE_STAY,
    MOVE_FORGET, /* position and content are no longer known */
    MOVE_COPY,   /* see page_store */
} Move;

extern const char *const move_names[]; /* NULL-terminated */

typedef struct {
    PageLayout layout; /* a copy, since stops can be set from the line */
    int column, line;
    int least_column; /* that the carriage has reached, even if its column is unknown */
    double *cells;    /* of a screen: a character, VALUE_NONE if cleared, or NaN */
    GString *shown;   /* what a reader would see, if it is wanted; the caller's */
    gunichar *glyphs;
    bool unshown;      /* something has been printed since the last flush */
    int carriage, row; /* where `glyphs` are written, which is known even if the position is not */
} Page;

void page_init(Page *page, const PageLayout *layout, GString *shown);
void page_clear(Page *page);

/* `character` is stored and `glyph` is shown by MOVE_PRINT; the others ignore them. */
void page_move(Page *page, Move move, unsigned character, gunichar glyph);

/* Learns what a screen's cell, counted from 0, holds. */
void page_store(Page *page, double index, double character);

/* Gives a Page that was copied by assignment cells of its own. It must not be shown. */
void page_detach(Page *page);
/* Makes unknown whatever `other` does not agree with. */
void page_join(Page *page, const Page *other);

/* Adds what is still on the screen, or under the carriage, to `shown`. */
void page_flush(Page *page);

/* How far each would move from there; NaN if the layout does not tell. */
double page_tab_distance(const PageLayout *layout, int column);
double page_vertical_tab_distance(const PageLayout *layout, int line);
double page_form_distance(const PageLayout *layout, int line);

/* The screen's cell, counted from 0 in reading order. */
double page_cell(const Page *page, double index);
