/* What the libFuzzer entries share. Input that is refused is fine; a broken promise aborts.
 * They read only files in a scratch folder of their own, which is removed at exit. */
#pragma once

#include "conformance/run/profile.h"
#include "support/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#define PROMISE(condition) ((condition) ? (void)0 : broken_promise(#condition))
_Noreturn void broken_promise(const char *condition);

/* Writes the scratch file of that name, and returns its path, which is never freed. */
const char *scratch_file(const char *name, const void *data, size_t size);

/* What `markspace decode` does: reads, detects the framing and decodes. With a NULL `format` the
 * content tells it. */
void decode_file(const char *path, const char *format);

/* What `markspace check` does, up to the reports in text, JSON and JUnit. */
void check_file(const char *path, const Suite *suite, const Profile *profile);

/* A trace of a short dialogue on the suite's own lines and leads; returns its path. */
const char *dialogue_for(const Suite *suite);
