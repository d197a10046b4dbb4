/* The table of listings. */
#include "reports/listing/listing.h"

const ListingFormat *listing_format(const char *name, Error *error)
{
    const ListingFormat *const formats[] = {&transcript_listing, &jsonl_listing, &csv_listing,
                                            &raw_listing, &summary_listing};
    for (size_t i = 0; i < G_N_ELEMENTS(formats); i++)
        if (!g_ascii_strcasecmp(name, formats[i]->name))
            return formats[i];
    error_set(error, "unknown --format '%s'; known: text, jsonl, csv, raw, summary", name);
    return NULL;
}
