#include "capture/live/rfc2217/telnet.h"

#include <string.h>

enum { LAST_ASSIGNED_OPTION = 49 };

static const TelnetToken nothing = {.kind = TOKEN_NONE};

/* Outside binary mode, a lone CR is sent as CR NUL. */
static TelnetToken take_data(TelnetParser *parser, uint8_t byte)
{
    bool padding = parser->after_cr && !byte && !parser->binary;
    parser->after_cr = byte == '\r';
    return padding ? nothing : (TelnetToken){.kind = TOKEN_DATA, .value = byte};
}

static TelnetToken take_command(TelnetParser *parser, uint8_t byte)
{
    parser->state = IN_DATA;
    if (byte == TELNET_IAC)
        return take_data(parser, byte);
    if (byte == TELNET_BRK)
        return (TelnetToken){.kind = TOKEN_BREAK};
    if (byte == TELNET_SB) {
        parser->state = IN_SUBOPTION;
        parser->size = 0;
    } else if (byte >= TELNET_WILL) {
        parser->state = IN_OPTION;
        parser->verb = byte;
    }
    return nothing;
}

/* RFC 2217 peers send bytes as they are, whether or not they offer binary mode; and there a NUL
 * after a CR is fill that the equipment needs. */
static TelnetToken take_option(TelnetParser *parser, uint8_t option)
{
    bool will = parser->verb == TELNET_WILL;
    parser->state = IN_DATA;
    if (option == OPTION_BINARY && (will || parser->verb == TELNET_WONT))
        parser->binary = will;
    else if (option == OPTION_COM_PORT && (will || parser->verb == TELNET_DO))
        parser->binary = true;
    return (TelnetToken){.kind = TOKEN_OPTION, .code = parser->verb, .value = option};
}

static TelnetToken keep(TelnetParser *parser, uint8_t byte)
{
    parser->state = IN_SUBOPTION;
    if (parser->size < sizeof parser->suboption - 1)
        parser->suboption[parser->size++] = byte;
    return nothing;
}

static TelnetToken end_suboption(TelnetParser *parser)
{
    parser->state = IN_DATA;
    if (parser->size < 2 || parser->suboption[0] != OPTION_COM_PORT)
        return nothing;
    parser->binary = true;
    parser->suboption[parser->size] = '\0';
    TelnetToken token = {TOKEN_COM_PORT, parser->suboption[1], 0,
                         (const char *)parser->suboption + 2};
    for (size_t i = 2; i < parser->size && i < 2 + sizeof token.value; i++)
        token.value = token.value << 8 | parser->suboption[i];
    return token;
}

TelnetToken telnet_take(TelnetParser *parser, uint8_t byte)
{
    if (byte == TELNET_IAC && (parser->state == IN_DATA || parser->state == IN_SUBOPTION)) {
        parser->state = parser->state == IN_DATA ? IN_COMMAND : IN_SUBOPTION_COMMAND;
        return nothing;
    }
    switch (parser->state) {
    case IN_DATA: return take_data(parser, byte);
    case IN_COMMAND: return take_command(parser, byte);
    case IN_OPTION: return take_option(parser, byte);
    case IN_SUBOPTION: return keep(parser, byte);
    default:
        return byte == TELNET_IAC  ? keep(parser, byte)
               : byte == TELNET_SE ? end_suboption(parser)
                                   : take_command(parser, byte);
    }
}

/* FF is also DELETE with even parity, so one alone shows nothing. It takes an opening offer, which
 * has odd parity, or a whole RFC 2217 command. */
bool telnet_recognise(const uint8_t *bytes, size_t size, bool first)
{
    static const uint8_t opening[] = {TELNET_IAC, TELNET_SB, OPTION_COM_PORT},
                         closing[] = {TELNET_IAC, TELNET_SE};
    if (first && size >= 3 && bytes[0] == TELNET_IAC &&
        (bytes[1] == TELNET_WILL || bytes[1] == TELNET_DO) && bytes[2] <= LAST_ASSIGNED_OPTION)
        return true;
    const uint8_t *command = memmem(bytes, size, opening, sizeof opening);
    return command && memmem(command, size - (size_t)(command - bytes), closing, sizeof closing);
}
