/* pcap:INTERFACE[:FILTER]: the first conversation that carries bytes on a network interface, until
 * its connection closes. */
#include "capture/formats/pcap/conversation.h"
#include "capture/live/ports/deadline.h"

#include <string.h>

#define READ_PERIOD (50 * MILLISECOND)
/* Missing bytes are waited for this long. The horizon keeps further behind the clock, by the time
 * that an acknowledgement may take to reveal them. */
#define HOLE_PATIENCE (400 * MILLISECOND)
#define HINDSIGHT (750 * MILLISECOND)

/* In immediate mode every packet takes a slot of the full snap length in the kernel's buffer. */
enum { SNAP_LENGTH = 16384, BUFFER_SIZE = 16 << 20, PACKETS_PER_READ = 1024 };

typedef struct {
    pcap_t *handle;
    bool filtered;
    Timeline timeline;
    FlowTable *flow_table; /* until a conversation is chosen */
    Conversation conversation;
    bool noted_others;
    Deadline opening_began, opening_ended; /* time 0 lies between */
    Time seen_until;                       /* every packet before this has been taken */
    unsigned drops;
    ReadStatus status;
    Error damage;
} Interface;

static bool activate(Capture *capture, Interface *interface, const char *name, Error *error)
{
    char problem[PCAP_ERRBUF_SIZE];
    pcap_t *handle = interface->handle = libpcap.pcap_create(name, problem);
    if (!handle)
        return FAIL(error, "%s: %s", capture->name, problem);
    libpcap.pcap_set_immediate_mode(handle, 1);
    libpcap.pcap_set_promisc(handle, strcmp(name, "any") && strcmp(name, "lo"));
    libpcap.pcap_set_snaplen(handle, SNAP_LENGTH);
    libpcap.pcap_set_buffer_size(handle, BUFFER_SIZE);
    libpcap.pcap_set_tstamp_precision(handle, PCAP_TSTAMP_PRECISION_NANO);
    int outcome = libpcap.pcap_activate(handle);
    if (outcome == PCAP_ERROR_PERM_DENIED)
        return FAIL(error, "%s: no permission to capture; it takes root or CAP_NET_RAW",
                    capture->name);
    if (outcome < 0)
        return FAIL(error, "%s: cannot capture: %s", capture->name,
                    outcome == PCAP_ERROR ? libpcap.pcap_geterr(handle)
                                          : libpcap.pcap_statustostr(outcome));
    if (!link_carries_ip(libpcap.pcap_datalink(handle)))
        return FAIL(error, "%s: the interface does not carry IP in a way that markspace reads",
                    capture->name);
    return libpcap.pcap_setnonblock(handle, 1, problem) == 0 ||
           FAIL(error, "%s: %s", capture->name, problem);
}

static bool set_filter(const Capture *capture, pcap_t *handle, const char *given, Error *error)
{
    bool is_port = given[strspn(given, "0123456789")] == '\0';
    g_autofree char *filter = g_strconcat(is_port ? "port " : "", given, NULL);
    struct bpf_program program;
    if (libpcap.pcap_compile(handle, &program, filter, 1, PCAP_NETMASK_UNKNOWN) != 0)
        return FAIL(error, "%s: '%s' is not a port or a filter: %s", capture->name, given,
                    libpcap.pcap_geterr(handle));
    int outcome = libpcap.pcap_setfilter(handle, &program);
    libpcap.pcap_freecode(&program);
    return outcome == 0 || FAIL(error, "%s: %s", capture->name, libpcap.pcap_geterr(handle));
}

/* Those of the kernel's buffer. What the card drops is mostly other traffic, and shows as a hole.
 */
static unsigned count_drops(pcap_t *handle)
{
    struct pcap_stat counts = {0};
    libpcap.pcap_stats(handle, &counts);
    return counts.ps_drop;
}

static bool interface_open(Capture *capture, Error *error)
{
    Interface *interface = capture->state = g_new0(Interface, 1);
    timeline_init(&interface->timeline, capture);
    describe_byte_source(capture, PACKET_UNCERTAINTY);
    capture->info.loose_bytes = true;
    conversation_init(&interface->conversation, &interface->timeline, byte_uncertainty(capture));
    interface->flow_table = flow_table_new();
    g_auto(GStrv) parts = g_strsplit(capture->address, ":", 2);
    if (!parts[0] || !*parts[0])
        return FAIL(error, "%s: name an interface, as in pcap:eth0:4001", capture->name);
    interface->filtered = parts[1] && *parts[1];
    if (!libpcap_load(error) || !activate(capture, interface, parts[0], error) ||
        (interface->filtered && !set_filter(capture, interface->handle, parts[1], error)))
        return false;
    interface->drops = count_drops(interface->handle);
    interface->opening_began = deadline_in(0);
    capture->info.epoch_us = g_get_real_time();
    interface->opening_ended = deadline_in(0);
    for (int i = 0; i < DIRECTIONS; i++) {
        Channel *channel =
            direction_add_channel(&interface->conversation.sides[i].direction, capture, i, error);
        if (!channel)
            return false;
        channel->stamping = conversation_stamping(&interface->conversation, i);
    }
    return true;
}

static void consider(Capture *capture, Interface *interface, const Segment *segment)
{
    if (flow_table_overflowed(interface->flow_table)) {
        flow_table_free(interface->flow_table);
        interface->flow_table = flow_table_new();
    }
    flow_table_count(interface->flow_table, segment);
    Parties *parties = &interface->conversation.parties;
    const char *wanted = capture->options.part;
    if (!segment->size || !flow_table_parties(interface->flow_table, &segment->flow, parties) ||
        !parties_match(parties, wanted) ||
        (parties->other_service && !interface->filtered && !wanted))
        return;
    g_clear_pointer(&interface->flow_table, flow_table_free);
    g_autofree char *name = parties_name(parties);
    capture_note(capture, "%s: tx is %s", capture->name, name);
}

static void take_segment(Capture *capture, Interface *interface, const Segment *segment)
{
    if (interface->flow_table)
        consider(capture, interface, segment);
    if (interface->flow_table || conversation_take(&interface->conversation, segment) ||
        !segment->size || interface->noted_others)
        return;
    interface->noted_others = true;
    capture_note(capture, "%s: other conversations are left out; a filter chooses which is read",
                 capture->name);
}

static Time arrival(const Capture *capture, const Interface *interface,
                    const struct pcap_pkthdr *header)
{
    Stamp time = packet_stamp(interface->handle, header) * NANOSECOND -
                 (Stamp)capture->info.epoch_us * MICROSECOND;
    return (Time)CLAMP(time, interface->seen_until, TIME_LIMIT);
}

/* The kernel stamps packets by the wall clock, so intervals are lost if that is set. The monotonic
 * clock is read on both sides of it, so that being held up does not look like a step. */
static bool read_clock(const Capture *capture, const Interface *interface, Time *now, Error *error)
{
    Time earliest = time_since(interface->opening_ended) - PACKET_UNCERTAINTY;
    Stamp wall = (Stamp)(g_get_real_time() - capture->info.epoch_us) * MICROSECOND;
    Time latest = time_since(interface->opening_began) + PACKET_UNCERTAINTY;
    if (latest > TIME_LIMIT)
        return FAIL(error, "%s: reached the limit of 100 days", capture->name);
    if (wall < earliest || wall > latest)
        return FAIL(error, "%s: the system's clock was set during the capture", capture->name);
    *now = (Time)wall;
    return true;
}

static ReadStatus take_packets(Capture *capture, Interface *interface)
{
    pcap_t *handle = interface->handle;
    for (int i = 0; i < PACKETS_PER_READ && interface->timeline.waiting->len <= TIMELINE_LIMIT;
         i++) {
        struct pcap_pkthdr *header;
        const uint8_t *bytes;
        Time now;
        if (!read_clock(capture, interface, &now, &interface->damage))
            return READ_DAMAGED;
        int outcome = libpcap.pcap_next_ex(handle, &header, &bytes);
        if (outcome < 0)
            return DAMAGED(&interface->damage, "%s: %s", capture->name,
                           libpcap.pcap_geterr(handle));
        if (!outcome) {
            /* A packet is stamped a moment before it can be read. */
            interface->seen_until = MAX(interface->seen_until, now - PACKET_UNCERTAINTY);
            break;
        }
        Packet packet = {arrival(capture, interface, header), bytes, header->caplen, header->len};
        Segment segment;
        interface->seen_until = packet.time;
        if (segment_parse(libpcap.pcap_datalink(handle), &packet, &segment))
            take_segment(capture, interface, &segment);
        if (conversation_closed(&interface->conversation))
            return READ_END;
    }
    return READ_MORE;
}

static void listen_a_while(Capture *capture, Interface *interface)
{
    wait_for(libpcap.pcap_get_selectable_fd(interface->handle), POLLIN, READ_PERIOD);
    bool stopping = capture->options.stop && *capture->options.stop;
    Time before = interface->seen_until;
    interface->status = take_packets(capture, interface);
    if (stopping && interface->status == READ_MORE)
        interface->status = READ_END;
    unsigned drops = count_drops(interface->handle);
    if (drops != interface->drops) {
        capture_note(capture, "%s: the kernel dropped %u packets; narrow the filter", capture->name,
                     drops - interface->drops);
        timeline_add(&interface->timeline, SIGNAL_LOST, before, EVERY_CHANNEL, 0, 0);
        interface->drops = drops;
    }
    conversation_expire(&interface->conversation, interface->status == READ_MORE
                                                      ? interface->seen_until - HOLE_PATIENCE
                                                      : TIME_NEVER);
}

static ReadStatus interface_read(Capture *capture, Batch *batch, Error *error)
{
    Interface *interface = capture->state;
    if (interface->status == READ_MORE)
        listen_a_while(capture, interface);
    Time until = interface->seen_until - (interface->status == READ_MORE ? HINDSIGHT : 0);
    if (!timeline_release(&interface->timeline, until, batch))
        return READ_MORE;
    return interface->status == READ_DAMAGED ? DAMAGED(error, "%s", interface->damage.text)
                                             : interface->status;
}

static void interface_close(Capture *capture)
{
    Interface *interface = capture->state;
    if (interface->handle)
        libpcap.pcap_close(interface->handle);
    flow_table_free(interface->flow_table);
    conversation_clear(&interface->conversation);
    timeline_clear(&interface->timeline);
    g_free(interface);
}

const CaptureFormat interface_format = {.name = "pcap",
                                        .scheme = "pcap:",
                                        .open = interface_open,
                                        .read = interface_read,
                                        .close = interface_close};
