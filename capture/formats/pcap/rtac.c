/* Reads RTAC serial records: our own recordings, which have a legend, and anyone else's. */
#include "capture/formats/pcap/rtac.h"

#include "capture/bytes/handovers.h"
#include "capture/formats/pcap/packet_file.h"
#include "capture/live/rfc2217/com_port.h"
#include "capture/provenance.h"

#include <inttypes.h>
#include <string.h>

/* An error that is further than this from any byte stands for a byte that was not recorded. */
#define FAULT_REACH SECOND

typedef struct {
    Time time;
    RtacEvent event;
    unsigned lines;
    Span payload;
    bool cut;
} Record;

typedef struct {
    const PacketFile *file;
    Timeline *timeline;
    int channels[RTAC_SLOTS];
    bool ours, complete;
    int lines; /* as last given, or -1 */
    /* In a file without a legend, an error waits to see which received byte is nearest. */
    unsigned fault;
    Time fault_time;
} Rtac;

static bool parse_record(const PacketFile *file, const Packet *packet, Record *record, Error *error)
{
    if (packet->size < RTAC_HEADER || packet->bytes[RTAC_EVENT_AT] > RTAC_OVERFLOW)
        return FAIL(error, "%s: packet %" PRIu64 " is not an RTAC serial record",
                    file->capture->name, file->count);
    *record =
        (Record){.time = packet->time,
                 .event = packet->bytes[RTAC_EVENT_AT],
                 .lines = packet->bytes[RTAC_LINES_AT],
                 .payload = {(const char *)packet->bytes + RTAC_HEADER, packet->size - RTAC_HEADER},
                 .cut = packet->length > packet->size};
    return true;
}

static ReadStatus next_record(PacketFile *file, Record *record, Error *error)
{
    Packet packet;
    ReadStatus status = packet_file_next(file, &packet, error);
    return status != READ_MORE || parse_record(file, &packet, record, error) ? status
                                                                             : READ_DAMAGED;
}

static bool is_data(const Record *record)
{
    return record->event >= RTAC_TX && record->event <= RTAC_RX_END;
}

static int slot_of_data(const Record *record)
{
    return record->event == RTAC_TX || record->event == RTAC_TX_END ? TX : RX;
}

/* A lead that is never ON may not have been wired, and a recorder that shows no BREAK may be unable
 * to. */
static bool survey_foreign(Rtac *rtac, PacketFile *file, Record *record, Error *error)
{
    Capture *capture = file->capture;
    unsigned ever_on = 0;
    bool has_errors = false;
    Stamping stampings[DIRECTIONS] = {{0}};
    Error found_again_later;
    do {
        /* A record's time is that of its first byte or of its last, as its event says. */
        if (is_data(record) && record->payload.size > 1) {
            Stamping *stamping = &stampings[slot_of_data(record)];
            *(record->event <= RTAC_RX ? &stamping->written : &stamping->received) = true;
        }
        ever_on |= record->lines;
        capture->info.breaks |= record->event == RTAC_BREAK;
        has_errors |= record->event >= RTAC_FRAMING_ERROR && record->event <= RTAC_BREAK;
    } while (next_record(file, record, &found_again_later) == READ_MORE);
    if (has_errors)
        capture_note(capture, "%s: RTAC gives errors and BREAKs no direction; they are taken as rx",
                     capture->name);
    for (int slot = 0; slot < DIRECTIONS + LEAD_COUNT; slot++) {
        if (slot >= DIRECTIONS && !(ever_on & rtac_lead_bit(slot)))
            continue;
        rtac->channels[slot] = (int)capture->info.channel_count;
        Channel *channel = capture_add_channel(
            capture, rtac_slot_name(slot), slot < DIRECTIONS ? CHANNEL_BYTES : CHANNEL_LEAD, error);
        if (!channel)
            return false;
        if (slot < DIRECTIONS)
            channel->stamping = stampings[slot];
    }
    return true;
}

static Stamping infer_line(const CaptureInfo *info, const Handovers *lines, int slot)
{
    const Handovers *own = &lines[slot], *other = &lines[!slot];
    bool batches = own->batches || other->batches;
    if (info->loose_bytes ? slot == TX : info->uncertainty == PACKET_UNCERTAINTY)
        return (Stamping){.written = true};
    if (info->loose_bytes)
        return (Stamping){.received = true, .held = own->batches, .closest = own->closest};
    if (info->uncertainty < (batches ? MILLISECOND : TAP_UNCERTAINTY))
        return (Stamping){0};
    /* A line that says little is taken to be tapped as the other is. */
    bool borrows = !batches && other->closest && (!own->closest || other->closest < own->closest);
    return (Stamping){.received = true, .held = true, .closest = (borrows ? other : own)->closest};
}

/* An early recording does not say how it was stamped, but its other figures and its bytes tell what
 * made it: the network, another recorder, a serial tap, or something exact. */
static void infer_stamping(const Rtac *rtac, PacketFile *file)
{
    CaptureInfo *info = &file->capture->info;
    Handovers lines[DIRECTIONS] = {{0}};
    Record record;
    Error found_again_later;
    while (next_record(file, &record, &found_again_later) == READ_MORE)
        if (is_data(&record))
            handovers_add(&lines[slot_of_data(&record)], record.time, record.payload.size);
    handovers_end(&lines[TX]);
    handovers_end(&lines[RX]);
    for (int slot = 0; slot < DIRECTIONS + LEAD_COUNT; slot++) {
        if (rtac->channels[slot] == NO_CHANNEL)
            continue;
        Stamping *stamping = &info->channels[rtac->channels[slot]].stamping;
        if (slot < DIRECTIONS)
            *stamping = infer_line(info, lines, slot);
        else if (info->loose_bytes && lead_names[slot - DIRECTIONS].bit & SERVER_LEADS)
            stamping->doubt.early = LEAD_POLL_PERIOD;
    }
}

static bool rtac_survey(void *state, PacketFile *file, Timeline *timeline, Error *error)
{
    Rtac *rtac = state;
    Capture *capture = file->capture;
    *rtac = (Rtac){.file = file, .timeline = timeline, .lines = -1};
    for (int slot = 0; slot < RTAC_SLOTS; slot++)
        rtac->channels[slot] = NO_CHANNEL;
    Record first;
    ReadStatus status = next_record(file, &first, error);
    if (status != READ_MORE)
        return status == READ_END &&
               FAIL(error, "%s: holds no packets; record it again", capture->name);
    rtac->ours = first.event == RTAC_STATUS && rtac_is_legend(first.payload);
    if (!rtac->ours)
        return survey_foreign(rtac, file, &first, error);
    if (!rtac_legend_read(capture, first.payload, rtac->channels, error)) {
        error_prefix(error, "%s: ", capture->name);
        return false;
    }
    g_autofree char *legend = g_strndup(first.payload.data, first.payload.size);
    if (!provenance_has_stamping(legend) && !capture->info.driven)
        infer_stamping(rtac, file);
    file->origin = capture->info.start;
    return true;
}

static void add(Rtac *rtac, SignalKind kind, Time time, int slot, unsigned value)
{
    int channel = slot == NO_SLOT ? EVERY_CHANNEL : rtac->channels[slot];
    timeline_add(rtac->timeline, kind, time, channel, value, 0);
}

static void add_lead(Rtac *rtac, const Record *record, int slot)
{
    add(rtac, SIGNAL_LEVEL, record->time, slot, !(record->lines & rtac_lead_bit(slot)));
}

/* Flags the slot's last byte, if that is no earlier than `since`. */
static void place_fault(Rtac *rtac, int slot, unsigned fault, Time time, Time since)
{
    Signal *byte = timeline_last_byte(rtac->timeline, rtac->channels[slot], since);
    if (byte)
        byte->flags |= fault;
    else
        add(rtac, SIGNAL_LOST, time, slot, 0);
}

static void settle_fault(Rtac *rtac)
{
    if (rtac->fault)
        place_fault(rtac, RX, rtac->fault, rtac->fault_time, rtac->fault_time - FAULT_REACH);
    rtac->fault = 0;
}

static void take_data(Rtac *rtac, const Record *record)
{
    int slot = slot_of_data(record);
    unsigned flags = 0;
    if (slot == RX && rtac->fault && record->payload.size) {
        Time as_near = rtac->fault_time - (record->time - rtac->fault_time);
        if (timeline_last_byte(rtac->timeline, rtac->channels[RX], as_near))
            settle_fault(rtac);
        flags = rtac->fault;
        rtac->fault = 0;
    }
    for (size_t i = 0; i < record->payload.size; i++)
        timeline_add(rtac->timeline, SIGNAL_BYTE, record->time, rtac->channels[slot],
                     (uint8_t)record->payload.data[i], i ? 0 : flags);
    if (record->cut)
        add(rtac, SIGNAL_LOST, record->time, slot, 0);
}

static unsigned fault_of(RtacEvent event)
{
    return event == RTAC_PARITY_ERROR    ? BYTE_PARITY_ERROR
           : event == RTAC_FRAMING_ERROR ? BYTE_FRAMING_ERROR
                                         : 0;
}

static bool is_loss(RtacEvent event)
{
    return event == RTAC_DATA_LOST || event == RTAC_OVERFLOW;
}

static void take_our_event(Rtac *rtac, const Record *record)
{
    int slot = rtac_find_slot(record->payload);
    size_t named = slot == NO_SLOT ? record->payload.size : strlen(rtac_slot_name(slot));
    Span qualifier = {record->payload.data + named, record->payload.size - named};
    if (is_loss(record->event))
        add(rtac, SIGNAL_LOST, record->time, slot, 0);
    else if (slot == NO_SLOT)
        return;
    else if (slot >= DIRECTIONS)
        add_lead(rtac, record, slot);
    else if (fault_of(record->event))
        place_fault(rtac, slot, fault_of(record->event), record->time, record->time);
    else if (span_starts_with(qualifier, RTAC_UNSURE))
        place_fault(rtac, slot, BYTE_UNSURE, record->time, record->time);
    else if (qualifier.size)
        add(rtac, SIGNAL_LEVEL, record->time, slot, record->event != RTAC_BREAK);
    else if (record->event == RTAC_BREAK)
        add(rtac, SIGNAL_BREAK, record->time, slot, 0);
}

static void take_foreign_event(Rtac *rtac, const Record *record)
{
    if (is_loss(record->event)) {
        add(rtac, SIGNAL_LOST, record->time, NO_SLOT, 0);
        rtac->lines = -1;
    } else if (record->event == RTAC_BREAK) {
        add(rtac, SIGNAL_BREAK, record->time, RX, 0);
    } else if (fault_of(record->event)) {
        if (record->time != rtac->fault_time)
            settle_fault(rtac);
        rtac->fault |= fault_of(record->event);
        rtac->fault_time = record->time;
    }
}

static void follow_lines(Rtac *rtac, const Record *record)
{
    for (int slot = DIRECTIONS; slot < RTAC_SLOTS; slot++)
        if (rtac->lines < 0 || ((unsigned)rtac->lines ^ record->lines) & rtac_lead_bit(slot))
            add_lead(rtac, record, slot);
    rtac->lines = (int)record->lines;
}

static ReadStatus rtac_take(void *state, const Packet *packet, Error *error)
{
    Rtac *rtac = state;
    Record record;
    if (!parse_record(rtac->file, packet, &record, error))
        return READ_DAMAGED;
    rtac->complete = record.event == RTAC_COMPLETE;
    if (rtac->fault && record.time - rtac->fault_time > FAULT_REACH)
        settle_fault(rtac);
    if (!rtac->ours)
        follow_lines(rtac, &record);
    if (is_data(&record))
        take_data(rtac, &record);
    else if (rtac->ours)
        take_our_event(rtac, &record);
    else
        take_foreign_event(rtac, &record);
    return READ_MORE;
}

/* A file that is cut between two records looks whole, but for its last one. */
static ReadStatus rtac_finish(void *state, ReadStatus status, Error *error)
{
    Rtac *rtac = state;
    settle_fault(rtac);
    if (status == READ_END && rtac->ours && !rtac->complete)
        return DAMAGED(error, "%s: the recording's last record is missing; copy the file again",
                       rtac->file->capture->name);
    return status;
}

const PacketReader rtac_reader = {sizeof(Rtac), rtac_survey, rtac_take, rtac_finish, NULL};
