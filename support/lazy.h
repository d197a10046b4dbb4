/* Opens a shared library on first use. libsigrok, Pango and their kind take longer to load than
 * most captures take to decode, so the program does not link them.
 *
 *     #define PCAP_FUNCTIONS(F) F(pcap_open_live) F(pcap_close)
 *     LAZY_LIBRARY(pcap, "libpcap.so.0.8 libpcap.so.1", PCAP_FUNCTIONS)
 *     ...
 *     if (pcap_load(error))
 *         pcap.pcap_close(handle);
 *
 * Symbols of the libraries that it needs are found too. A library stays loaded; loading is safe
 * from any thread. To share one table between files, put LAZY_DECLARE in a header and LAZY_DEFINE
 * in one of them. */
#pragma once

#include "support/error.h"

/* `sonames` are alternatives, separated by spaces; `symbols` ends with NULL. */
bool lazy_load(const char *sonames, const char *const *symbols, void *table, Error *error);

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names to declare. */
#define LAZY_POINTER(function) __typeof__(function) *function;
#define LAZY_SYMBOL(function) #function,

#define LAZY_LOADER(name, sonames, FUNCTIONS)                                                      \
    bool name##_load(Error *error)                                                                 \
    {                                                                                              \
        static const char *const symbols[] = {FUNCTIONS(LAZY_SYMBOL) NULL};                        \
        return lazy_load(sonames, symbols, &name, error);                                          \
    }

#define LAZY_LIBRARY(name, sonames, FUNCTIONS)                                                     \
    static struct {                                                                                \
        FUNCTIONS(LAZY_POINTER)                                                                    \
    } name;                                                                                        \
    static LAZY_LOADER(name, sonames, FUNCTIONS)

#define LAZY_DECLARE(name, FUNCTIONS)                                                              \
    extern struct name##_functions {                                                               \
        FUNCTIONS(LAZY_POINTER)                                                                    \
    } name;                                                                                        \
    bool name##_load(Error *error);

#define LAZY_DEFINE(name, sonames, FUNCTIONS)                                                      \
    struct name##_functions name;                                                                  \
    LAZY_LOADER(name, sonames, FUNCTIONS)
/* NOLINTEND(bugprone-macro-parentheses) */
