/* Errors as messages. Library code fills one in and returns false or NULL; only cli/ prints.
 * The caller owns the Error, usually on its stack. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef struct {
    char text[1024];
} Error;

void error_set(Error *error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Puts a place in front of the message that is already there. */
void error_prefix(Error *error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* For `return FAIL(error, ...)` from a function that returns bool. */
#define FAIL(error, ...) (error_set(error, __VA_ARGS__), false)
