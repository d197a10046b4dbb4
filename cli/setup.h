/* What the commands that take a suite share: putting the profile, the flags and the suite together,
 * and delivering the result. A Setup owns both, until setup_clear. */
#pragma once

#include "cli/arguments.h"
#include "reports/report.h"

typedef struct {
    Profile *profile; /* with the command line laid over it */
    Suite *suite;
    int role;               /* or -1 */
    CaptureOptions capture; /* with the suite's framing */
    char *trace_settings;   /* that the suite was loaded with */
} Setup;

bool setup_load(Setup *setup, const Arguments *arguments, Error *error);
void setup_clear(Setup *setup);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Setup, setup_clear)

/* Opens the first capture. If it settles any options, the suite is loaded again. */
Capture *setup_open_first(Setup *setup, const char *source, Error *error);

/* Opens another, which must not set other options. Any thread may call it. */
Capture *setup_open_next(const Setup *setup, const char *source, Error *error);

/* Why an option cannot go with the suite that is named, or NULL. */
const char *setup_conflict(const Arguments *arguments);

/* Whether each report could be written, and none of the outputs is one of the inputs. */
bool setup_check_outputs(const Arguments *arguments, Error *error);

/* Gives the result its verdict. The Report borrows all three. */
Report setup_conclude(const Setup *setup, const Arguments *arguments, Result *result);

/* Writes each --report. False, having complained, if one could not be. */
bool setup_save_reports(const Arguments *arguments, const Report *report);

/* Concludes the result, prints it, and writes the reports. Returns the exit status. */
int setup_deliver(const Setup *setup, const Arguments *arguments, Result *result);
