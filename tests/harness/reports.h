/* Reads reports back with other people's tools. Returned strings and JSON are the caller's. */
#pragma once

#include "harness/harness.h"

/* How a synthetic trace for the 85A suite begins. Its first turn starts at 0.3 s. */
#define TRACE_85A                                                                                  \
    "markspace trace 1\nline switcher 110 7E2\nline station 110 7E2\nturnaround 50ms\n"

/* Writes r.json, r.xml, r.html, r.pdf and r.txt. */
#define EVERY_REPORT "--report r.json --report r.xml --report r.html --report r.pdf --report r.txt"

/* The text of a PDF, or of the markup in any other file, with each run of blanks as one space. */
char *document_text(const char *path);

/* Pages from 1. */
char *page_text(const char *path, int page);
int page_count(const char *path);

/* The value of an XPath expression, which must hold no single quote. */
char *xpath(const char *path, const char *expression);
double xpath_number(const char *path, const char *expression);

/* Having checked it against the published schema. */
json_t *load_report(const char *path);

/* One rule's object in a JSON report, which keeps it; NULL if there is none. `role` may be NULL. */
json_t *reported_rule(const json_t *report, const char *id, const char *role);

/* Checks a JSON report's verdicts, written as "scale/answer=fail scale/parity:host=pass". */
void expect_verdicts(const char *path, const char *wanted);
