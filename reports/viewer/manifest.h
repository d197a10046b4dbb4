/* The page's data as JSON, which page/types.d.ts describes. */
#pragma once

#include "reports/viewer/contents.h"

/* `result` is concluded, or NULL without a suite. The value is the caller's; this cannot fail. */
json_t *manifest_new(const Contents *contents, const Result *result, const char *command);
