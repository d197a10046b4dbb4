/* libmarkspace: decodes start-stop serial lines, and checks them against protocol suites.
 * library.md is the manual. Build with `pkg-config --cflags --libs markspace`.
 *
 * A function that fails returns false or NULL and fills in `error`, which may be NULL. Nothing is
 * printed. Handles share nothing, so each may be used on a thread of its own. Times are picoseconds
 * on the capture's clock. Structures that the library hands out may gain members at their ends.
 *
 * `settings` are the program's long options without their dashes, such as "baud=110" or "invert",
 * in an array that ends with NULL; or NULL for none. They are not kept after the call. */
#ifndef MARKSPACE_H
#define MARKSPACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct {
    char message[1024];
} markspace_error;

const char *markspace_version(void);

/* Decoding. */

typedef enum {
    MARKSPACE_CHARACTER,
    MARKSPACE_BREAK,
    MARKSPACE_GLITCH,
    MARKSPACE_LEAD, /* a control lead's first level, or a change; `value` is 1 for ON */
    MARKSPACE_LOST  /* samples are missing from here */
} markspace_event_kind;

enum {
    MARKSPACE_PARITY_ERROR = 1,
    MARKSPACE_FRAMING_ERROR = 2,
    /* Not seen whole: a character that was cut, or a BREAK that lasted at least this long. */
    MARKSPACE_PARTIAL = 4
};

typedef struct {
    markspace_event_kind kind;
    const char *channel;
    int64_t time_ps, end_ps;
    unsigned value; /* without the parity bit */
    unsigned flags;
    double distortion_pct; /* gross start-stop distortion; NaN without edges */
} markspace_event;

/* Is given the events in time order. The event and its channel's name are only lent. */
typedef void markspace_handler(void *context, const markspace_event *event);

/* Decodes a capture file; what the settings leave open is detected. Of a damaged file, what could
 * be read is handed over before this fails. */
bool markspace_decode(const char *path, const char *const *settings, markspace_handler *handler,
                      void *context, markspace_error *error);

typedef struct markspace_decoder markspace_decoder;

/* A decoder for one line whose edges the caller has. It needs "baud" and "frame". */
markspace_decoder *markspace_decoder_new(const char *const *settings, markspace_handler *handler,
                                         void *context, markspace_error *error);

/* The line is at this level from `time_ps` on; giving the same level again lets time pass.
 * Fails, and changes nothing, if the time goes back or lies outside 0 to 100 days. */
bool markspace_decoder_feed(markspace_decoder *decoder, int64_t time_ps, bool high,
                            markspace_error *error);

/* Ends the line at the last time given, hands over the rest, and frees the decoder. Takes NULL. */
void markspace_decoder_close(markspace_decoder *decoder);

/* Checking. */

typedef enum {
    MARKSPACE_NOT_APPLICABLE,
    MARKSPACE_NOT_OBSERVABLE,
    MARKSPACE_NOT_EXERCISED,
    MARKSPACE_PASS,
    MARKSPACE_INCONCLUSIVE,
    MARKSPACE_WARN,
    MARKSPACE_FAIL
} markspace_verdict;

/* "not-exercised"; NULL if it is no verdict. */
const char *markspace_verdict_name(markspace_verdict verdict);

typedef struct {
    markspace_verdict verdict; /* pass, fail or inconclusive */
    const char *reason;        /* in a sentence */
    const char *damage;        /* NULL if the capture is whole; a damaged one never passes */
} markspace_summary;

/* One rule, for one of its roles. */
typedef struct {
    const char *id, *role, *clause, *says;
    bool required;   /* or else advised */
    bool under_test; /* its verdict bears on the result */
    markspace_verdict verdict;
    uint64_t checked, broken, undecided; /* how many times */
    const char *waiver; /* the profile's reason why it does not decide the result, or NULL */
} markspace_rule;

typedef struct {
    markspace_verdict verdict; /* fail, warn or inconclusive */
    int64_t time_ps;
    const char *message;
    const char *unit;                       /* "ms", "%" or ""; NULL if nothing was measured */
    double measured, uncertainty, min, max; /* NaN where there is none */
} markspace_finding;

typedef struct markspace_result markspace_result;

/* Checks a capture file. `suite` is a built-in's name or a path, or NULL if a profile names it. */
markspace_result *markspace_check(const char *path, const char *suite, const char *const *settings,
                                  markspace_error *error);

/* What these return belongs to the result. Rules and findings count from 0; NULL is past the last.
 * A rule keeps its first 100 findings of each verdict. */
const markspace_summary *markspace_result_summary(const markspace_result *result);
const markspace_rule *markspace_result_rule(const markspace_result *result, size_t rule);
const markspace_finding *markspace_result_finding(const markspace_result *result, size_t rule,
                                                  size_t finding);

/* Takes NULL. */
void markspace_result_free(markspace_result *result);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif
#endif
