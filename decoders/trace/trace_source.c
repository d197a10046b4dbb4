/* Plays a trace as a capture. Edges fall on its sample clock, as they do in a file made from it. */
#include "decoders/trace/trace.h"

#include <string.h>

enum { JITTER_SEED = 1 };

typedef struct {
    const Speaker *speaker;
    guint turn;
    PhraseCursor cursor;
    Time now;
    GRand *random;
    Time edges[ENCODED_EDGES];
    int edge_count, next_edge;
    int level; /* 1 is mark, or OFF */
} Track;

typedef struct {
    Trace *trace;
    Track *tracks;
    SampleClock clock;
    bool begun;
} Player;

static Claim trace_probe(const Capture *capture, Span head)
{
    g_autofree char *lower = g_ascii_strdown(head.data, (gssize)MIN(head.size, 4096));
    const char *word = strstr(lower, "markspace");
    if (word && g_str_has_prefix(word + 9 + strspn(word + 9, " \t"), "trace"))
        return CLAIM_SURE;
    return g_str_has_suffix(capture->name, ".trace") ? CLAIM_WEAK : CLAIM_NONE;
}

static bool add_channels(Capture *capture, Player *player, Error *error)
{
    const GPtrArray *speakers = player->trace->speakers;
    if (!speakers->len)
        return FAIL(error, "%s: declares no line; add one, as in 'line a 110 7E2'", capture->name);
    player->tracks = g_new0(Track, speakers->len);
    for (guint i = 0; i < speakers->len; i++) {
        const Speaker *speaker = speakers->pdata[i];
        Channel *channel = capture_add_channel(
            capture, speaker->name, speaker->voice.is_lead ? CHANNEL_LEAD : CHANNEL_LEVELS, error);
        if (!channel)
            return false;
        channel->framing = speaker->voice.framing;
        player->tracks[i] = (Track){.speaker = speaker,
                                    .random = g_rand_new_with_seed(JITTER_SEED + i),
                                    .level = !(speaker->voice.is_lead && speaker->starts_on)};
    }
    return true;
}

static bool trace_open(Capture *capture, Error *error)
{
    Player *player = capture->state = g_new0(Player, 1);
    g_autofree char *text = input_whole_text(capture->input, TRACE_LIMIT, error);
    player->trace = text ? trace_read(capture->name, text, capture->options.part, error) : NULL;
    if (!player->trace)
        return false;
    if (player->trace->cases->len && !capture->options.part) {
        g_autofree char *list = text_list(player->trace->cases);
        return FAIL(error, "%s: holds several dialogues; choose one with --case: %s", capture->name,
                    list);
    }
    double asked = capture->options.samplerate;
    capture_set_samplerate(capture, asked > 0 ? asked : player->trace->samplerate);
    capture->info.synthetic = capture->info.scripted = true;
    player->clock = sample_clock(capture->info.samplerate);
    return add_channels(capture, player, error);
}

static void render(const Trace *trace, Track *track, const Note *note)
{
    track->edge_count = track->next_edge = 0;
    if (note->kind == NOTE_CHAR) {
        track->edge_count =
            encode_character(&track->speaker->voice.framing, note_impairment(&trace->score, note),
                             note->value, track->now, track->random, track->edges);
    } else if (note->kind == NOTE_SPACE) {
        track->edges[track->edge_count++] = track->now;
        track->edges[track->edge_count++] = track->now + note->length;
    } else if (note->kind == NOTE_LEAD && note->value == track->level) {
        track->edges[track->edge_count++] = track->now;
    }
    track->now += note->length;
}

static Time next_edge(const Trace *trace, Track *track)
{
    while (track->next_edge == track->edge_count) {
        const Note *note = phrase_next(&trace->score, &track->cursor);
        if (note) {
            render(trace, track, note);
        } else if (track->turn < track->speaker->turns->len) {
            const Turn *turn = &g_array_index(track->speaker->turns, Turn, track->turn++);
            track->cursor = phrase_begin(&turn->phrase);
            track->now = turn->start;
        } else {
            return TIME_NEVER;
        }
    }
    return track->edges[track->next_edge];
}

static Time nearest_sample(const Player *player, Time time)
{
    Time early = MAX(0, time - (Time)(player->clock.whole / 2));
    return sample_time(&player->clock, sample_at(&player->clock, early));
}

static void add_level(const Player *player, unsigned channel, Time time, Batch *batch)
{
    const Track *track = &player->tracks[channel];
    batch_add(batch, SIGNAL_LEVEL, nearest_sample(player, time), channel,
              (unsigned)track->level ^ track->speaker->voice.framing.inverted);
}

static ReadStatus trace_read_batch(Capture *capture, Batch *batch, Error *error)
{
    (void)error;
    Player *player = capture->state;
    const Channel *channels = capture->info.channels;
    for (unsigned i = 0; i < capture->info.channel_count && !player->begun; i++)
        if (channels[i].selected)
            add_level(player, i, 0, batch);
    player->begun = true;
    while (batch_room(batch)) {
        Time earliest = TIME_NEVER;
        unsigned next = 0;
        for (unsigned i = 0; i < capture->info.channel_count; i++) {
            Time time =
                channels[i].selected ? next_edge(player->trace, &player->tracks[i]) : TIME_NEVER;
            if (time < earliest) {
                earliest = time;
                next = i;
            }
        }
        if (earliest == TIME_NEVER) {
            batch->horizon = nearest_sample(player, player->trace->end);
            return READ_END;
        }
        player->tracks[next].level ^= 1;
        player->tracks[next].next_edge++;
        add_level(player, next, earliest, batch);
    }
    return READ_MORE;
}

static void trace_close(Capture *capture)
{
    Player *player = capture->state;
    for (size_t i = 0; i < capture->info.channel_count; i++)
        g_rand_free(player->tracks[i].random);
    g_free(player->tracks);
    trace_free(player->trace);
    g_free(player);
}

const CaptureFormat trace_format = {.name = "trace",
                                    .text = true,
                                    .probe = trace_probe,
                                    .open = trace_open,
                                    .read = trace_read_batch,
                                    .close = trace_close};

const Trace *trace_of(const Capture *capture)
{
    return capture->format == &trace_format ? ((const Player *)capture->state)->trace : NULL;
}
