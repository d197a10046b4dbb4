/* What Saleae's Async Serial analyzer decoded, as timed bytes: a channel for each analyzer in the
 * table. A row's time is the first sample of its start unit, and its duration runs to the middle
 * of the last stop unit. */
#include "capture/formats/byte_table/radix.h"
#include "capture/formats/byte_table/results.h"

#include <math.h>
#include <string.h>

enum { ANALYZER_LIMIT = 64, NAME_LIMIT = 1024 };

typedef struct {
    char *name; /* as written */
    size_t name_size;
    bool foreign; /* its results are not characters */
    Radix radix;  /* of its lone digits */
    size_t first_digit_line;
    Time duration; /* the longest: a framing error may cut one short */
    int channel;
} Analyzer;

typedef struct {
    Results results;
    Analyzer analyzers[ANALYZER_LIMIT];
    size_t count;
    Tick tick;
    bool hides_breaks;
} Table;

static Claim table_probe(const Capture *capture, Span head)
{
    (void)capture;
    return results_headed(head) ? CLAIM_SURE : CLAIM_NONE;
}

static Span cell_at(const Table *table, size_t column)
{
    return row_cell(&table->results.row, column);
}

static bool is_character(const Table *table, Numeral *numeral)
{
    const ResultColumns *columns = &table->results.columns;
    if (!numeral_parse(cell_at(table, columns->value), numeral))
        return false;
    numeral->flags |= remark_faults(cell_at(table, columns->error)) |
                      (cell_at(table, columns->parity).size ? BYTE_PARITY_ERROR : 0) |
                      (cell_at(table, columns->framing).size ? BYTE_FRAMING_ERROR : 0);
    return true;
}

/* The row's analyzer; NULL past the limits. */
static Analyzer *find_analyzer(Table *table)
{
    const ResultColumns *columns = &table->results.columns;
    Span name =
        columns->name == NO_CELL ? (Span){"Async Serial", 12} : cell_at(table, columns->name);
    for (Analyzer *known = table->analyzers; known < table->analyzers + table->count; known++)
        if (known->name_size == name.size && !memcmp(known->name, name.data, name.size))
            return known;
    if (table->count == ANALYZER_LIMIT || name.size > NAME_LIMIT)
        return NULL;
    /* Logic 1 does not say what kind an analyzer is, but by its name or its first result. */
    Numeral numeral;
    bool foreign = columns->type == NO_CELL && !is_character(table, &numeral) &&
                   !span_starts_with(name, "Async Serial");
    table->analyzers[table->count] = (Analyzer){.name = g_memdup2(name.data, name.size + 1),
                                                .name_size = name.size,
                                                .foreign = foreign,
                                                .channel = -1};
    return &table->analyzers[table->count++];
}

static bool tells_radix(const Numeral *numeral)
{
    return numeral->radix == RADIX_DECIMAL || numeral->radix == RADIX_ASCII;
}

/* Reads a row. `numeral` is set unless its analyzer is foreign. */
static ReadStatus next_result(Table *table, Analyzer **analyzer, Numeral *numeral, Error *error)
{
    const ResultColumns *columns = &table->results.columns;
    const Capture *capture = table->results.capture;
    ReadStatus status = results_next(&table->results, error);
    if (status != READ_MORE)
        return status;
    if (!(*analyzer = find_analyzer(table))) {
        error_set(error, "past the limits of %d analyzers and %d bytes of name; export fewer",
                  ANALYZER_LIMIT, NAME_LIMIT);
        return damaged_at_line(capture, error);
    }
    if (columns->type != NO_CELL && !cell_is(cell_at(table, columns->type), "data"))
        (*analyzer)->foreign = true;
    if ((*analyzer)->foreign)
        return READ_MORE;
    bool readable = is_character(table, numeral);
    bool at_end = input_line_was_cut(capture->input) && columns->value == columns->width - 1;
    if (at_end && (!readable || (numeral->open_ended && (*analyzer)->radix != RADIX_ASCII)))
        error_set(error, "the last row may be cut short; end its line, or export the file again");
    else if (!readable)
        error_set(error, "'%s' is not a character; export the table in hexadecimal",
                  cell_label(cell_at(table, columns->value)).text);
    else if (tells_radix(numeral) && (*analyzer)->radix != RADIX_EITHER &&
             (*analyzer)->radix != numeral->radix)
        error_set(error, "'%s' is not in the radix of the rows before it; export the table again",
                  cell_label(cell_at(table, columns->value)).text);
    else
        return READ_MORE;
    return damaged_at_line(capture, error);
}

static void note_result(Table *table, Analyzer *analyzer, const Numeral *numeral)
{
    const ResultColumns *columns = &table->results.columns;
    Time start = table->results.times.now, duration;
    Decimal number;
    tick_add(&table->tick, start);
    if (decimal_parse(cell_at(table, columns->duration), &number) &&
        decimal_scale(number, UNIT_SECONDS, &duration) && duration < DAY)
        analyzer->duration = MAX(analyzer->duration, duration);
    if (tells_radix(numeral))
        analyzer->radix = numeral->radix;
    if (numeral->radix == RADIX_EITHER && !analyzer->first_digit_line)
        analyzer->first_digit_line = input_line_number(table->results.capture->input);
    /* Logic 2 names one error at most, and with odd parity a BREAK has both. */
    table->hides_breaks |=
        columns->type != NO_CELL && !numeral->value && numeral->flags == BYTE_PARITY_ERROR;
}

/* The one usual speed at which a usual frame lasts that long; else the one that --frame implies;
 * else 0. */
static double baud_of(Time duration, const Framing *given)
{
    double found = 0;
    for (size_t i = 0; i < USUAL_BAUDS; i++) {
        double units = time_seconds(duration) * usual_bauds[i] + 0.5, whole = round(units);
        if (whole >= 8 && whole <= 12 && fabs(units - whole) <= 0.0025 * whole)
            found = found == 0 ? usual_bauds[i] : NAN;
    }
    if (found > 0)
        return found;
    if (!given->bits || duration < NANOSECOND)
        return 0;
    return (0.5 + framing_word_bits(given) + given->stop) / time_seconds(duration);
}

static bool add_channels(Capture *capture, Table *table, Error *error)
{
    for (Analyzer *analyzer = table->analyzers; analyzer < table->analyzers + table->count;
         analyzer++) {
        Span name = {analyzer->name, analyzer->name_size};
        if (analyzer->foreign) {
            capture_note(capture, "%s: left out, as its results are not characters",
                         cell_label(name).text);
            continue;
        }
        if (analyzer->first_digit_line && analyzer->radix == RADIX_EITHER)
            return FAIL(error,
                        "%s:%zu: a lone digit could be a decimal value or an ASCII character; "
                        "export the table in hexadecimal",
                        capture->name, analyzer->first_digit_line);
        analyzer->channel = (int)capture->info.channel_count;
        Channel *channel = cell_add_channel(capture, name, CHANNEL_BYTES, error);
        if (!channel)
            return false;
        channel->framing.baud = baud_of(analyzer->duration, &capture->options.framing);
        channel->stamping.hides_breaks = true;
    }
    return capture->info.channel_count ||
           FAIL(error, "%s: has no rows from an Async Serial analyzer; add one and export again",
                capture->name);
}

static bool table_open(Capture *capture, Error *error)
{
    Table *table = capture->state = g_new0(Table, 1);
    if (input_seekable(capture->input, error) < 0 ||
        !results_begin(&table->results, capture, error))
        return false;
    Analyzer *analyzer;
    Numeral numeral;
    ReadStatus status;
    while ((status = next_result(table, &analyzer, &numeral, error)) == READ_MORE)
        if (!analyzer->foreign)
            note_result(table, analyzer, &numeral);
    if ((status == READ_DAMAGED && !table->tick.count) || !add_channels(capture, table, error))
        return false;
    CaptureInfo *info = &capture->info;
    const ResultColumns *columns = &table->results.columns;
    tick_apply(&table->tick, times_resolution(&table->results.times), capture);
    info->samplerate = 0;
    info->start = table->tick.first;
    info->epoch_us = table->results.times.epoch * G_USEC_PER_SEC;
    info->edges = false;
    /* Logic 2 exports only the columns that are on show. */
    info->breaks = !table->hides_breaks && (columns->type == NO_CELL || columns->error != NO_CELL);
    return results_begin(&table->results, capture, error);
}

static ReadStatus table_read(Capture *capture, Batch *batch, Error *error)
{
    Table *table = capture->state;
    for (int i = 0; i < BATCH_CAPACITY; i++) {
        Analyzer *analyzer;
        Numeral numeral;
        ReadStatus status = next_result(table, &analyzer, &numeral, error);
        if (status != READ_MORE)
            return status;
        if (analyzer->foreign || analyzer->channel < 0)
            continue;
        batch->horizon = table->results.times.now;
        if (!capture->info.channels[analyzer->channel].selected)
            continue;
        if (numeral.radix == RADIX_EITHER && analyzer->radix == RADIX_ASCII)
            numeral.value += '0';
        /* A whole character of space is all that the analyzer shows of a BREAK. */
        bool is_break = !numeral.value && numeral.flags & BYTE_FRAMING_ERROR;
        batch_add(batch, is_break ? SIGNAL_BREAK : SIGNAL_BYTE, batch->horizon,
                  (unsigned)analyzer->channel, numeral.value);
        batch->signals[batch->count - 1].flags = is_break ? 0 : (uint8_t)numeral.flags;
    }
    return READ_MORE;
}

static void table_close(Capture *capture)
{
    Table *table = capture->state;
    for (size_t i = 0; i < table->count; i++)
        g_free(table->analyzers[i].name);
    results_clear(&table->results);
    g_free(table);
}

const CaptureFormat async_serial_format = {.name = "async-serial",
                                           .text = true,
                                           .probe = table_probe,
                                           .open = table_open,
                                           .read = table_read,
                                           .close = table_close};
