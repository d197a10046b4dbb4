/* The commands. Each prints its own results and messages, and returns the exit status. */
#pragma once

#include "cli/arguments.h"
#include "cli/console.h"

int run_decode(const Arguments *arguments);
int run_check(const Arguments *arguments);
int run_view(const Arguments *arguments);
int run_drive(const Arguments *arguments);
int run_emulate(const Arguments *arguments);
int run_convert(const Arguments *arguments); /* also record and synth */
int run_suites(const Arguments *arguments);
int run_explain(const Arguments *arguments);
int run_lint(const Arguments *arguments);
int run_devices(const Arguments *arguments);
