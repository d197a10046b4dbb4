/* Runs a suite's test cases against the equipment at the far end of a wire, and judges the dialogue
 * that the wire logged as `check` would. It borrows all that it is given. */
#pragma once

#include "conformance/drive/wire.h"
#include "conformance/result/result.h"
#include "conformance/run/profile.h"

typedef enum { NOT_YET, HAS_DONE_IT, DECLINES } OperatorAnswer;

typedef struct {
    Time time_limit; /* 0 for none */
    const volatile sig_atomic_t *stop;
    const char *name;   /* of the port, for the report */
    const char *record; /* a file to keep the dialogue in, or NULL */

    /* Each may be NULL. `ask` is called with the question, and then with NULL until it is answered;
     * without it, a case that needs a person is skipped. */
    void (*announce)(const TestCase *test, size_t number, size_t total);
    void (*remark)(const char *note);
    OperatorAnswer (*ask)(const char *question);
} DriveOptions;

/* The cases for `role` under test that `only` picks, in order; the caller frees the array. NULL if
 * it names something that no case has. */
GPtrArray *drive_cases(const Suite *suite, int role, const char *const *only, Error *error);

/* The Result is the caller's, and still needs result_conclude. A run that ends early is part of it;
 * NULL means only that the recording could not be written. */
Result *drive(Wire *wire, const GPtrArray *cases, const Profile *profile,
              const DriveOptions *options, Error *error);

/* Writes the wire's log to a capture file. */
bool wire_record(const Wire *wire, const char *path, Error *error);
