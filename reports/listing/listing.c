#include "reports/listing/listing.h"

enum { FLUSH_SIZE = 64 * 1024 };

const char *listing_channel(const Listing *listing, size_t plan)
{
    return listing->info->channels[listing->plans[plan].channel].name;
}

void listing_append_time(const Listing *listing, Time time)
{
    Time step = listing->decimals == 6 ? MICROSECOND : listing->decimals == 9 ? NANOSECOND : 1;
    text_append_fixed(listing->text, (time + (time < 0 ? -step : step) / 2) / step,
                      listing->decimals);
}

void listing_begin(Listing *listing)
{
    Time tick = listing->info->uncertainty;
    listing->decimals = tick % MICROSECOND == 0 || !listing->info->edges ? 6
                        : tick >= NANOSECOND                             ? 9
                                                                         : 12;
    listing->text = g_string_new(NULL);
    listing->labels = g_ptr_array_new_with_free_func(g_free);
    if (listing->format->begin)
        listing->format->begin(listing);
}

static void flush(Listing *listing)
{
    fwrite(listing->text->str, 1, listing->text->len, listing->stream);
    g_string_truncate(listing->text, 0);
}

void listing_event(void *listing, const Event *event)
{
    Listing *self = listing;
    if (self->format->event)
        self->format->event(self, event);
    if (self->text->len >= FLUSH_SIZE)
        flush(self);
}

void listing_passage(void *listing, const Passage *passage)
{
    Listing *self = listing;
    if (self->format->passage)
        self->format->passage(self, passage);
}

void listing_advance(Listing *listing, Time time)
{
    if (listing->format->advance)
        listing->format->advance(listing, time);
    if (listing->info->live) {
        flush(listing);
        fflush(listing->stream);
    }
}

void listing_end(Listing *listing, const Decoder *decoder)
{
    listing_advance(listing, TIME_NEVER);
    bool any_spoke = false;
    for (size_t i = 0; decoder && i < listing->count; i++)
        any_spoke |= decoder_quality(decoder, i)->characters > 0;
    for (size_t i = 0; decoder && i < listing->count && listing->format->summary; i++) {
        /* Of many probes, those that were never on a line are not worth a summary. */
        const Quality *quality = decoder_quality(decoder, i);
        bool unused = any_spoke && listing->count > 2 && !quality->characters && !quality->breaks;
        if (!listing->plans[i].is_lead && !unused)
            listing->format->summary(listing, i, quality);
    }
    flush(listing);
    g_string_free(listing->text, TRUE);
    g_ptr_array_unref(listing->labels);
}
