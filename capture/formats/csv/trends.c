#include "capture/formats/csv/trends.h"

#include "capture/formats/csv/decimal.h"

#include <math.h>

enum { FEWEST_ROWS = 3, MOST_ROWS = 256 };

typedef struct {
    double last;
    unsigned steps, by_one, up, down;
} Course;

/* A cell that is no number is passed over, to be reported at its row. */
static void follow(Course *course, Span cell)
{
    Decimal number;
    double value = decimal_parse(cell, &number) ? decimal_value(number) : NAN;
    if (!isnan(value + course->last)) {
        course->steps++;
        course->by_one += value == course->last + 1 && !number.place;
        course->up += value > course->last;
        course->down += value < course->last;
    }
    course->last = value;
}

static Trend trend_of(const Course *course)
{
    return course->steps + 1 < FEWEST_ROWS   ? TREND_NONE
           : course->by_one == course->steps ? TREND_COUNTS
           : course->up == course->steps     ? TREND_RISES
           : course->down == course->steps   ? TREND_FALLS
                                             : TREND_NONE;
}

void find_trends(const Row *first, Span after, char delimiter, Trend *trends)
{
    Course courses[CELL_LIMIT];
    for (size_t cell = 0; cell < CELL_LIMIT; cell++) {
        courses[cell] = (Course){.last = NAN};
        follow(&courses[cell], row_cell(first, cell));
    }
    Row row;
    Span line;
    /* The last line may be cut by the window. */
    for (int i = 0; i < MOST_ROWS && text_next_line(&after, &line) && after.size; i++) {
        row_split(&row, line, delimiter);
        for (size_t cell = 0; row.filled && cell < first->filled; cell++)
            follow(&courses[cell], row_cell(&row, cell));
    }
    for (size_t cell = 0; cell < CELL_LIMIT; cell++)
        trends[cell] = trend_of(&courses[cell]);
}
