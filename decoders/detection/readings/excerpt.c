#include "decoders/detection/readings/excerpt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { REMEMBERED_WIDTHS = 32, MEDIAN_SAMPLE = 31, GRID_SAMPLE = 64 };
#define GLITCH_UNITS 0.26
/* A width that has not been seen may lie anywhere in a range of e to this power. */
#define WIDTH_RANGE 15

double excerpt_median_width(const Excerpt *excerpt, int first)
{
    double widths[MEDIAN_SAMPLE];
    size_t count = 0;
    for (int i = first; i <= excerpt->count && count < MEDIAN_SAMPLE; i += 2)
        widths[count++] = excerpt_width(excerpt, i);
    qsort(widths, count, sizeof *widths, compare_doubles);
    return count ? widths[(count - 1) / 2] : INFINITY;
}

/* A list of edges may not tell that it was sampled coarsely, and then the sample period would
 * pass for a unit that fits exactly. It shows as a step between widths, well under the `usual`
 * width, of which all are multiples. Returns 0 if there is none. */
static double hidden_sample(const Excerpt *excerpt, double usual)
{
    double widths[GRID_SAMPLE], step = INFINITY;
    int count = CLAMP(excerpt->count - 1, 0, GRID_SAMPLE);
    for (int i = 0; i < count; i++)
        widths[i] = excerpt_width(excerpt, i + 2);
    qsort(widths, count, sizeof *widths, compare_doubles);
    for (int i = 1; i < count; i++)
        if (widths[i] - widths[i - 1] > usual / 100)
            step = fmin(step, widths[i] - widths[i - 1]);
    if (count < GRID_SAMPLE / 4 || step > 0.3 * usual)
        return 0;
    for (int i = 0; i < count && widths[i] < 200 * step; i++)
        if (fabs(remainder(widths[i], step)) > step / 16)
            return 0;
    return step;
}

/* Widths that differ by a unit must not agree, even on a grid as coarse as the unit itself. */
static void find_blur(Excerpt *excerpt, Time uncertainty)
{
    double usual = fmin(excerpt_median_width(excerpt, 2), excerpt_median_width(excerpt, 3));
    excerpt->sample = (double)uncertainty;
    if (excerpt->sample < usual / 100)
        excerpt->sample = fmax(excerpt->sample, hidden_sample(excerpt, usual));
    double sampling = fmin(excerpt->sample / 2, 0.2 * usual);
    excerpt->blur = isinf(usual) ? 1 : fmax(1, hypot(sampling, 0.01 * usual));
}

/* The last widths of one level, each in spans of agreement. */
typedef struct {
    float widths[REMEMBERED_WIDTHS]; /* a ring; negative where there is none yet */
    int count, novel;                /* of all that there were, and of those unlike any before */
} Recent;

/* A width is one of the recent ones, or within a factor of 2 of one, or any at all. */
static float width_cost(Recent *recent, float width)
{
    int alike = 0, near = 0, remembered = MIN(recent->count, REMEMBERED_WIDTHS);
    for (int i = 0; i < REMEMBERED_WIDTHS; i++) {
        alike += fabsf(recent->widths[i] - width) <= 1;
        near += (recent->widths[i] < 2 * width) & (width / 2 < recent->widths[i]);
    }
    float novelty = (float)(recent->novel + 1) / (float)(recent->count + 2);
    novelty = remembered ? CLAMP(novelty, 0.12F, 0.88F) : 1;
    float scale = ((float)near / (2 * (float)G_LN2) + 3.0F / WIDTH_RANGE) / (float)(remembered + 3);
    recent->widths[recent->count++ % REMEMBERED_WIDTHS] = width;
    recent->novel += !alike;
    return -logf((1 - novelty) * (float)alike / (float)MAX(1, remembered) +
                 novelty * scale / MAX(1, width / 2));
}

static void find_plain_costs(Excerpt *excerpt)
{
    Recent recent[2] = {0};
    for (int i = 0; i < REMEMBERED_WIDTHS; i++)
        recent[0].widths[i] = recent[1].widths[i] = -2;
    double per_span = 1 / (AGREEMENT * excerpt->blur);
    for (int i = 1; i <= excerpt->count; i++)
        excerpt->plain[i] =
            width_cost(&recent[i & 1], (float)(excerpt_width(excerpt, i) * per_span));
}

void excerpt_take(Excerpt *excerpt, const Opening *opening, EdgeRange range)
{
    Time origin = opening_time_before(opening, range.first);
    guint count = MIN(range.last - range.first, EXCERPT_EDGES);
    excerpt->count = (int)count;
    excerpt->level = opening_level_before(opening, range.first);
    excerpt->opens = range.first == 0;
    excerpt->ends = range.first + count == opening->edges->len;
    excerpt->end = (double)opening_edge(opening, range.first + count) - (double)origin;
    excerpt->glitch_cost = excerpt->glitch_edges = excerpt->stray_edges = 0;
    excerpt->times[0] = excerpt->plain[0] = 0;
    for (guint i = 0; i < count; i++)
        excerpt->times[i + 1] = (double)opening_edge(opening, range.first + i) - (double)origin;
    find_blur(excerpt, opening->uncertainty);
    find_plain_costs(excerpt);
}

void excerpt_part(Excerpt *part, const Excerpt *whole, int first, int last)
{
    memcpy(part, whole, offsetof(Excerpt, times));
    part->count = last - first + 1;
    part->level ^= (first - 1) & 1;
    part->opens &= first == 1;
    part->ends &= last == whole->count;
    part->end = last < whole->count ? whole->times[last + 1] : whole->end;
    memcpy(part->times, whole->times + first - 1, (part->count + 1) * sizeof *part->times);
    memcpy(part->plain, whole->plain + first - 1, (part->count + 1) * sizeof *part->plain);
    part->plain[0] = 0;
}

void excerpt_without_glitches(Excerpt *clean, const Excerpt *raw, double unit)
{
    memcpy(clean, raw, offsetof(Excerpt, times));
    clean->times[0] = raw->times[0];
    clean->plain[0] = 0;
    clean->count = 0;
    for (int first = 1, next; first <= raw->count; first = next) {
        for (next = first + 1;
             next <= raw->count && excerpt_width(raw, next) < GLITCH_UNITS * unit;)
            next++;
        int kept = (next - first) & 1;
        if (kept) {
            clean->times[++clean->count] = raw->times[first];
            clean->plain[clean->count] = raw->plain[first];
        }
        if (!kept || raw->times[next - 1] - raw->times[first] > unit / 2)
            clean->stray_edges += next - first - kept;
        for (int i = first + kept; i < next; i++)
            clean->glitch_cost += raw->plain[i];
    }
    clean->glitch_edges = raw->count - clean->count;
}

double excerpt_plain_cost(const Excerpt *excerpt)
{
    double cost = excerpt->glitch_cost;
    for (int i = 1; i <= excerpt->count; i++)
        cost += excerpt->plain[i];
    return cost;
}
