/* A capture's channels: adding, finding by name, selecting. */
#include "capture/format.h"

#include <string.h>

Channel *capture_add_channel(Capture *capture, const char *name, ChannelKind kind, Error *error)
{
    CaptureInfo *info = &capture->info;
    size_t index = info->channel_count;
    if (index == CHANNEL_LIMIT) {
        error_set(error, "%s: more channels than the limit of %d; export only those of the line",
                  capture->name, CHANNEL_LIMIT);
        return NULL;
    }
    if ((index & (index + 1)) == 0)
        info->channels = g_renew(Channel, info->channels, 2 * index + 1);
    info->channels[index] = (Channel){.name = g_strdup(name), .kind = kind, .same_as = (int)index};
    return &info->channels[info->channel_count++];
}

typedef enum { NO_MATCH, PATH_ENDS_SO, OTHER_CASE, EXACT } Match;

static Match match_name(const char *known, const char *wanted)
{
    if (!known)
        return NO_MATCH;
    if (!g_ascii_strcasecmp(known, wanted))
        return strcmp(known, wanted) ? OTHER_CASE : EXACT;
    size_t length = strlen(known), tail = strlen(wanted);
    bool ends_so = length > tail && known[length - tail - 1] == '.' &&
                   !g_ascii_strcasecmp(known + length - tail, wanted);
    return ends_so ? PATH_ENDS_SO : NO_MATCH;
}

static Match match_channel(const Channel *channel, const char *wanted)
{
    Match by_name = match_name(channel->name, wanted),
          by_alias = match_name(channel->alias, wanted);
    return MAX(by_name, by_alias);
}

int capture_find_channel(const Capture *capture, const char *name, Error *error)
{
    const CaptureInfo *info = &capture->info;
    Match best = NO_MATCH;
    for (size_t i = 0; i < info->channel_count; i++) {
        Match match = match_channel(&info->channels[i], name);
        best = MAX(best, match);
    }
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    int found = -1;
    bool ambiguous = false;
    for (size_t i = 0; i < info->channel_count; i++) {
        if (match_channel(&info->channels[i], name) != best)
            continue;
        g_ptr_array_add(names, info->channels[i].name);
        if (found < 0)
            found = (int)i;
        ambiguous |= info->channels[i].same_as != info->channels[found].same_as;
    }
    if (best != NO_MATCH && !ambiguous)
        return found;
    g_autofree char *list = text_list(names);
    if (best == NO_MATCH)
        error_set(error, "%s: no channel '%s'; it has: %s", capture->name, name, list);
    else
        error_set(error, "%s: '%s' could be any of: %s", capture->name, name, list);
    return -1;
}

void capture_select(Capture *capture, int channel, bool selected)
{
    capture->info.channels[channel].selected = selected;
    capture->selection++;
}
