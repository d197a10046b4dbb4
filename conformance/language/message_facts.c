/* What an expression can ask about the message at hand, and about each line's last. */
#include "conformance/language/expression.h"
#include "support/check_value.h"

#include <string.h>

const Message *whole_message(const Event *event)
{
    return ((const MessageEvent *)event)->message;
}

static const Message *message_of(const Expr *expr, const World *world)
{
    return expr->index == AT_HAND ? world->message : world->last_message[expr->index];
}

static const Fields *fields_of(const Expr *expr, const World *world)
{
    return expr->index == AT_HAND ? world->fields
                                  : &world->last_message[expr->index]->as_from[expr->index];
}

static double absent(const Expr *expr, const World *world)
{
    bool none = expr->index == AT_HAND || world->sent_no_message >> expr->index & 1;
    return !none ? NAN : expr->type.kind == TYPE_FLAG ? 0 : VALUE_NONE;
}

#define MESSAGE_FACT(name, value)                                                                  \
    double name(const Expr *expr, World *world)                                                    \
    {                                                                                              \
        const Message *message = message_of(expr, world);                                          \
        return message ? (double)(value) : absent(expr, world);                                    \
    }

/* A field's number is the Expr's `constant`. */
MESSAGE_FACT(run_field, fields_of(expr, world)->values[(int)expr->constant])
MESSAGE_FACT(run_field_place, fields_of(expr, world)->places[(int)expr->constant])
MESSAGE_FACT(run_size, message->size)
MESSAGE_FACT(run_valid, world_reads_sound(world, fields_of(expr, world)->valid))
MESSAGE_FACT(run_well_formed, fields_of(expr, world)->well_formed)
MESSAGE_FACT(run_longest_gap, message->longest_gap)
MESSAGE_FACT(run_began, message->start)
MESSAGE_FACT(run_ended, message->end)

double run_cut(const Expr *expr, World *world)
{
    const Message *message = message_of(expr, world);
    if (!message && expr->index == AT_HAND)
        return (world->event->flags & EVENT_OPEN) != 0;
    return message ? message->cut : absent(expr, world);
}

/* The characters from `first` on, if the message has that many; or NULL. */
static const uint16_t *stretch_of(const Message *message, double first, double count)
{
    bool inside = message && first >= 0 && count >= 0 && first + count <= (double)message->size;
    return inside ? message->characters + (size_t)first : NULL;
}

double run_byte(const Expr *expr, World *world)
{
    const uint16_t *at = stretch_of(message_of(expr, world), evaluate(expr->a, world), 1);
    return at ? (double)at[0] : NAN;
}

double run_word(const Expr *expr, World *world)
{
    const uint16_t *at = stretch_of(message_of(expr, world), evaluate(expr->a, world), 2);
    return at ? at[0] * 256.0 + at[1] : NAN;
}

double run_check_value(const Expr *expr, World *world)
{
    double count = evaluate(expr->b, world);
    const uint16_t *at = stretch_of(world->message, evaluate(expr->a, world), count);
    return at ? (double)check_value_of(expr->data, at, (size_t)count) : NAN;
}

double run_repeats(const Expr *expr, World *world)
{
    double first = evaluate(expr->a, world), count = evaluate(expr->b, world);
    const Message *earlier = message_of(expr, world);
    if (!earlier || isnan(first + count))
        return earlier ? NAN : absent(expr, world);
    const uint16_t *own = stretch_of(world->message, first, count),
                   *theirs = stretch_of(earlier, first, count);
    return own && theirs && !memcmp(own, theirs, (size_t)count * sizeof *own);
}

double run_speed_error(const Expr *expr, World *world)
{
    const Message *message = message_of(expr, world);
    world->value_doubt = message ? message->speed_doubt : NAN;
    return message ? message->speed_error : NAN;
}

double run_uncertainty(const Expr *expr G_GNUC_UNUSED, World *world)
{
    return world->uncertainty;
}
