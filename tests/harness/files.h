/* For tests of capture files: making them, and seeing what the readers give. */
#pragma once

#include "capture/capture.h"
#include "harness/harness.h"

typedef struct {
    bool opened;
    ReadStatus status;
    Error error;      /* if it did not open, or is damaged */
    CaptureInfo info; /* without its channels */
    Time end, suspect_from;
    double baud;    /* that the first channel declares */
    GString *names; /* "name=alias name ..." */
    GString *notes;
    GArray *signals;
} Reading;

/* Reads every channel to the end, and checks the order of time. `options` may be NULL. */
Reading read_capture(const char *path, const CaptureOptions *options);
Reading read_text(const char *text, const CaptureOptions *options);
void reading_clear(Reading *reading);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

/* Checks a channel's signals, written as microseconds and what came: "0:H 5:L 7:? 9:41 20:42p". */
#define EXPECT_SIGNALS(reading, channel, wanted)                                                   \
    expect_signals(&(reading), channel, wanted, __FILE__, __LINE__)
void expect_signals(const Reading *reading, int channel, const char *wanted, const char *file,
                    unsigned line);

#define EXPECT_WHOLE(reading)                                                                      \
    EXPECT((reading).opened && (reading).status == READ_END, "%s", (reading).error.text)
#define EXPECT_DAMAGED(reading, part)                                                              \
    EXPECT((reading).status == READ_DAMAGED && strstr((reading).error.text, part),                 \
           "not damaged with \"%s\": %s", part, (reading).error.text)
#define EXPECT_REFUSED(reading, part)                                                              \
    EXPECT(!(reading).opened && strstr((reading).error.text, part), "not refused with \"%s\": %s", \
           part, (reading).error.text)

/* Checks that a command prints `wanted` and succeeds. */
#define EXPECT_OUTPUT(wanted, ...) expect_output(wanted, run(__VA_ARGS__), __FILE__, __LINE__)
void expect_output(const char *wanted, Run result, const char *file, unsigned line);

/* The level of an 8N1 line `units` after it began to send `text` back to back; mark outside. */
int line_level(const char *text, double units);

/* Append little-endian values. */
void put_integer(GString *bytes, uint64_t value, size_t size);
void put_double(GString *bytes, double value);
void put_float(GString *bytes, float value);

void write_bytes(const char *path, const GString *bytes);

/* Writes a ZIP file of names and contents (GString *) in turn, ended by NULL. */
void write_zip(const char *path, ...) G_GNUC_NULL_TERMINATED;
