/* libsigrok, opened on first use. It is only ever run in a Worker, whose exit frees what it holds.
 */
#pragma once

#include "support/lazy.h"

#include <libsigrok/libsigrok.h>

/* clang-format off */
#define SIGROK_FUNCTIONS(F)                                                                        \
    F(sr_init) F(sr_strerror) F(sr_log_callback_set) F(sr_driver_list) F(sr_driver_init)           \
    F(sr_driver_scan) F(sr_driver_scan_options_list) F(sr_key_info_name_get)                       \
    F(sr_parse_sizestring) F(sr_parse_boolstring) F(sr_dev_open) F(sr_dev_close)                   \
    F(sr_dev_has_option) F(sr_dev_channel_enable) F(sr_dev_inst_channels_get)                      \
    F(sr_dev_inst_channel_groups_get) F(sr_dev_inst_vendor_get) F(sr_dev_inst_model_get)           \
    F(sr_config_get) F(sr_config_set) F(sr_config_list) F(sr_session_new) F(sr_session_dev_add)    \
    F(sr_session_datafeed_callback_add) F(sr_session_start) F(sr_session_run) F(sr_session_stop)
/* clang-format on */
LAZY_DECLARE(sigrok, SIGROK_FUNCTIONS)

/* The drivers of logic analyzers that stream. Unless given `conn`, none of them looks at a serial
 * port or the network. NULL-terminated. */
extern const char *const streaming_drivers[];

/* Starts the library, and keeps its log from being printed. */
struct sr_context *sigrok_start(Error *error);

/* The driver of that name, ready to scan. */
struct sr_dev_driver *sigrok_driver(struct sr_context *context, const char *name, Error *error);

/* The first error that was logged since sigrok_forget_errors, or NULL. */
const char *sigrok_logged_error(void);
void sigrok_forget_errors(void);

/* Why a call failed: the logged error, or else the meaning of its result. */
const char *sigrok_reason(int result);
