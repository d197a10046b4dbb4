/* Writes a session's first channel in the formats that markspace reads but does not write. Each
 * function ends the benchmark if it cannot. */
#pragma once

/* A row for each edge, as Logic 2 exports them. */
void export_csv(const char *session, const char *path);

/* Logic 2's binary export, version 0. */
void export_logic2(const char *session, const char *path);

/* A byte for each sample. The session is at 1 MHz. */
void export_raw(const char *session, const char *path);
