#include "reports/viewer/columns.h"

#include "support/text.h"

#include <libdeflate.h>

enum { DEFLATE_LEVEL = 6 };

json_t *pack_bytes(const void *bytes, size_t size)
{
    struct libdeflate_compressor *compressor = libdeflate_alloc_compressor(DEFLATE_LEVEL);
    if (!compressor)
        g_error("out of memory");
    size_t room = libdeflate_zlib_compress_bound(compressor, size);
    g_autofree guchar *packed = g_malloc(room);
    size_t packed_size =
        libdeflate_zlib_compress(compressor, size ? bytes : "", size, packed, room);
    libdeflate_free_compressor(compressor);
    g_autofree char *text = g_base64_encode(packed, packed_size);
    return json_string_nocheck(text);
}

static int64_t ticks_at(const void *member, Time tick)
{
    Time time = *(const Time *)member;
    return (time + (time < 0 ? -tick : tick) / 2) / tick;
}

static int64_t cell(const char *record, const Column *column, Time tick)
{
    const void *member = record + column->offset;
    switch (column->kind) {
    case COLUMN_LARGE: return *(const int64_t *)member;
    case COLUMN_TIME: return ticks_at(member, tick);
    case COLUMN_NEAR: return ticks_at(member, tick) - ticks_at(record, tick);
    default: return *(const int32_t *)member;
    }
}

/* Each value becomes (value - least) / step, which is small and not negative. */
static void reduce(uint64_t *values, size_t count, int64_t *least, uint64_t *step)
{
    *least = count ? INT64_MAX : 0;
    *step = 0;
    for (size_t i = 0; i < count; i++)
        *least = MIN(*least, (int64_t)values[i]);
    for (size_t i = 0; i < count; i++) {
        values[i] -= (uint64_t)*least;
        *step = *step == 1 ? 1 : common_divisor(*step, values[i]);
    }
    for (size_t i = 0; *step > 1 && i != count; i++)
        values[i] /= *step;
}

/* The lowest byte of every value, then the next: bytes of one rank deflate best by themselves. */
static json_t *pack_planes(const uint64_t *values, size_t count)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= values[i];
    json_t *planes = json_array();
    uint8_t *plane = g_malloc(count + 1);
    for (int shift = 0; shift < 64 && bits >> shift; shift += 8) {
        for (size_t i = 0; i < count; i++)
            plane[i] = (uint8_t)(values[i] >> shift);
        json_array_append_new(planes, pack_bytes(plane, count));
    }
    g_free(plane);
    return planes;
}

static json_t *pack_column(GArray *records, const Column *column, Time tick)
{
    static const char *const kinds[] = {"small", "rising", "large", "time", "near"};
    size_t count = records->len, size = g_array_get_element_size(records);
    bool rising = column->kind == COLUMN_RISING || column->kind == COLUMN_TIME;
    int64_t first = rising && count ? cell(records->data, column, tick) : 0, before = first, least;
    uint64_t *values = g_new(uint64_t, count + 1);
    for (size_t i = 0; i < count; i++) {
        int64_t value = cell(records->data + i * size, column, tick);
        values[i] = (uint64_t)value - (uint64_t)before;
        before = rising ? value : 0;
    }
    uint64_t step;
    reduce(values, count, &least, &step);
    json_t *planes = pack_planes(values, count);
    g_free(values);
    return json_pack("{ss ss sI sI sI so}", "name", column->name, "kind", kinds[column->kind],
                     "first", (json_int_t)first, "least", (json_int_t)least, "step",
                     (json_int_t)step, "planes", planes);
}

json_t *pack_table(GArray *records, const Column *columns, Time tick)
{
    json_t *packed = json_array();
    for (; columns->name; columns++)
        json_array_append_new(packed, pack_column(records, columns, tick));
    return json_pack("{sI sI so}", "length", (json_int_t)records->len, "tick", (json_int_t)tick,
                     "columns", packed);
}

void texts_init(Texts *texts)
{
    *texts =
        (Texts){g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL), g_string_new("\n")};
}

void texts_clear(Texts *texts)
{
    g_hash_table_unref(texts->numbers);
    g_string_free(texts->all, TRUE);
}

int32_t text_number(Texts *texts, const char *text)
{
    if (!text || !*text)
        return 0;
    int32_t number = GPOINTER_TO_INT(g_hash_table_lookup(texts->numbers, text));
    if (number)
        return number;
    number = (int32_t)g_hash_table_size(texts->numbers) + 1;
    g_hash_table_insert(texts->numbers, g_strdup(text), GINT_TO_POINTER(number));
    g_autofree char *printable = text_printable(text);
    g_string_append_c(g_string_append(texts->all, printable), '\n');
    return number;
}
