#include "decoders/detection/excerpt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { REMEMBERED_WIDTHS = 32, MEDIAN_SAMPLE = 31 };
#define GLITCH_UNITS 0.26
/* A width that has not been seen may lie anywhere in a range of e to this power. */
#define WIDTH_RANGE 15

/* Of every other pulse, from the one that edge `first` ends. */
static double median_width(const Excerpt *excerpt, int first)
{
    double widths[MEDIAN_SAMPLE];
    size_t count = 0;
    for (int i = first; i <= excerpt->count && count < MEDIAN_SAMPLE; i += 2)
        widths[count++] = excerpt_width(excerpt, i);
    qsort(widths, count, sizeof *widths, compare_doubles);
    return count ? widths[(count - 1) / 2] : INFINITY;
}

static double find_blur(const Excerpt *excerpt, Time uncertainty)
{
    double usual = fmin(median_width(excerpt, 2), median_width(excerpt, 3));
    return isinf(usual) ? 1 : fmax(1, hypot(0.5 * fmin((double)uncertainty, usual), 0.01 * usual));
}

static void find_plain_costs(Excerpt *excerpt)
{
    float widths[2][EXCERPT_EDGES / 2 + 1];
    int counts[2] = {0};
    for (int i = 1; i <= excerpt->count; i++) {
        float width = (float)(excerpt_width(excerpt, i) / (AGREEMENT * excerpt->blur));
        float *earlier = widths[i & 1];
        int count = counts[i & 1]++, remembered = MIN(count, REMEMBERED_WIDTHS), alike = 0;
        for (int j = count - remembered; j < count; j++)
            alike += fabsf(earlier[j] - width) <= 1;
        earlier[count] = width;
        float novelty = 2 + (float)remembered / 8;
        float by_chance = 1 / (WIDTH_RANGE * MAX(1, width / 2));
        excerpt->plain[i] =
            -logf(((float)alike + novelty * by_chance) / ((float)remembered + novelty));
    }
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
    excerpt->glitch_cost = excerpt->glitch_edges = 0;
    excerpt->times[0] = excerpt->plain[0] = 0;
    for (guint i = 0; i < count; i++)
        excerpt->times[i + 1] = (double)opening_edge(opening, range.first + i) - (double)origin;
    excerpt->blur = find_blur(excerpt, opening->uncertainty);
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
