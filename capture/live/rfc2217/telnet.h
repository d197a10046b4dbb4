/* Reads one direction of a telnet stream (RFC 854), a byte at a time, for ports and packet captures
 * alike. A zeroed parser is ready and holds no resources. Any input is safe; nothing fails. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    TELNET_SE = 240,
    TELNET_BRK = 243,
    TELNET_SB = 250,
    TELNET_WILL,
    TELNET_WONT,
    TELNET_DO,
    TELNET_DONT,
    TELNET_IAC,
};

enum { OPTION_BINARY = 0, OPTION_SUPPRESS_GO_AHEAD = 3, OPTION_COM_PORT = 44 };

typedef enum {
    TOKEN_NONE,
    TOKEN_DATA, /* `value` is the byte */
    TOKEN_BREAK,
    TOKEN_OPTION,   /* `code` is WILL, WONT, DO or DONT, and `value` the option */
    TOKEN_COM_PORT, /* an RFC 2217 command `code`, with its argument as `value` and as `text` */
} TokenKind;

typedef struct {
    TokenKind kind;
    uint8_t code;
    uint32_t value;
    const char *text; /* the parser's, until its next byte */
} TelnetToken;

typedef struct {
    enum { IN_DATA, IN_COMMAND, IN_OPTION, IN_SUBOPTION, IN_SUBOPTION_COMMAND } state;
    bool binary, after_cr;
    uint8_t verb;
    uint8_t suboption[96]; /* a longer one is cut */
    size_t size;
} TelnetParser;

TelnetToken telnet_take(TelnetParser *parser, uint8_t byte);

/* Whether a TCP segment shows that its stream is telnet; `first` if the stream opens with it. */
bool telnet_recognise(const uint8_t *bytes, size_t size, bool first);
