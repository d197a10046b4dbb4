/* pcap and pcapng files. Channels must be known before the first signal, so a file is looked
 * through before it is read. */
#include "capture/bytes/direction.h"
#include "capture/formats/pcap/packet_file.h"
#include "capture/formats/pcap/rtac.h"
#include "capture/formats/pcap/segment.h"
#include "capture/formats/usb/urb.h"

enum { PACKETS_PER_READ = 4096 };

/* The end of the year 9999. */
#define LAST_EPOCH_US INT64_C(253402300799000000)

typedef struct {
    PacketFile file;
    Timeline timeline;
    const PacketReader *reader;
    void *reader_state;
    bool backlog; /* the last batch was too small */
    ReadStatus status;
    Error damage;
} Pcap;

static Claim pcap_probe(const Capture *capture, Span head)
{
    (void)capture;
    static const uint32_t magics[] = {0xA1B2C3D4, 0xA1B23C4D, 0xA1B2CD34, PCAPNG_MAGIC};
    uint32_t magic = head.size >= 4 ? big_endian((const uint8_t *)head.data, 4) : 0;
    for (size_t i = 0; i < G_N_ELEMENTS(magics); i++)
        if (magic == magics[i] || magic == GUINT32_SWAP_LE_BE(magics[i]))
            return CLAIM_SURE;
    return CLAIM_NONE;
}

static bool link_carries_rtac(int link_type)
{
    return link_type == LINKTYPE_RTAC_SERIAL || link_type == DLT_USER0;
}

typedef struct {
    bool (*has)(int link_type);
    const PacketReader *reader;
    const char *name;
} LinkKind;

/* The surest to hold a serial line come first. */
static const LinkKind link_kinds[] = {{link_carries_rtac, &rtac_reader, "RTAC"},
                                      {link_carries_usb, &usb_reader, "USB"},
                                      {link_carries_ip, &network_reader, "network"}};

static bool is_present(const LinkKind *kind, const GArray *types)
{
    for (guint i = 0; i < types->len; i++)
        if (kind->has(g_array_index(types, int, i)))
            return true;
    return false;
}

static void drop_reader(Pcap *pcap)
{
    if (pcap->reader && pcap->reader->clear)
        pcap->reader->clear(pcap->reader_state);
    g_clear_pointer(&pcap->reader_state, g_free);
}

static bool try_reader(Pcap *pcap, const LinkKind *kind, Error *error)
{
    drop_reader(pcap);
    pcap->reader = kind->reader;
    pcap->reader_state = g_malloc0(pcap->reader->state_size);
    pcap->file.wanted = kind->has;
    return packet_file_start(&pcap->file, error) &&
           pcap->reader->settings(pcap->reader_state, &pcap->file, &pcap->timeline, error);
}

/* Takes the first kind of link that holds a line. The message has each kind's reason. */
static bool choose_reader(Capture *capture, Pcap *pcap, Error *error)
{
    g_autoptr(GArray) types = g_array_new(FALSE, FALSE, sizeof(int));
    if (!packet_file_link_types(&pcap->file, types, error))
        return false;
    bool chosen = false;
    for (const LinkKind *kind = link_kinds; kind < link_kinds + G_N_ELEMENTS(link_kinds); kind++) {
        if (!is_present(kind, types))
            continue;
        if (chosen) {
            capture_note(capture, "%s: its %s packets are left out", capture->name, kind->name);
        } else if (!capture->info.channel_count) {
            Error earlier = pcap->reader ? *error : (Error){""};
            chosen = try_reader(pcap, kind, error);
            if (!chosen && *earlier.text && strcmp(earlier.text, error->text))
                error_prefix(error, "%s; and ", earlier.text);
        }
    }
    return pcap->reader ? chosen
                        : FAIL(error,
                               "%s: link type %d is not one that markspace reads: RTAC serial, "
                               "usbmon, USBPcap, Ethernet, loopback, Linux cooked or raw IP",
                               capture->name, g_array_index(types, int, 0));
}

static bool pcap_open_file(Capture *capture, Error *error)
{
    Pcap *pcap = capture->state = g_new0(Pcap, 1);
    PacketFile *file = &pcap->file;
    file->capture = capture;
    timeline_init(&pcap->timeline, capture);
    describe_byte_source(capture, PACKET_UNCERTAINTY);
    if (!choose_reader(capture, pcap, error))
        return false;
    Stamp epoch_us = (file->first * NANOSECOND - file->origin) / MICROSECOND;
    if (epoch_us > 0 && epoch_us <= LAST_EPOCH_US)
        capture->info.epoch_us = (int64_t)epoch_us;
    return packet_file_start(file, error);
}

static void take_packets(Pcap *pcap)
{
    guint enough = pcap->timeline.waiting->len + BATCH_CAPACITY;
    for (int i = 0; i < PACKETS_PER_READ && pcap->timeline.waiting->len < enough; i++) {
        Packet packet;
        pcap->status = packet_file_next(&pcap->file, &packet, &pcap->damage);
        if (pcap->status == READ_MORE)
            pcap->status = pcap->reader->take(pcap->reader_state, &packet, &pcap->damage);
        if (pcap->status != READ_MORE) {
            pcap->status = pcap->reader->finish(pcap->reader_state, pcap->status, &pcap->damage);
            return;
        }
    }
}

static ReadStatus pcap_read_file(Capture *capture, Batch *batch, Error *error)
{
    Pcap *pcap = capture->state;
    if (pcap->status == READ_MORE && !pcap->backlog)
        take_packets(pcap);
    Time until = pcap->file.latest - (pcap->status == READ_MORE ? FILE_HINDSIGHT : 0);
    pcap->backlog = !timeline_release(&pcap->timeline, until, batch);
    if (pcap->backlog)
        return READ_MORE;
    return pcap->status == READ_DAMAGED ? DAMAGED(error, "%s", pcap->damage.text) : pcap->status;
}

static void pcap_close_file(Capture *capture)
{
    Pcap *pcap = capture->state;
    drop_reader(pcap);
    packet_file_close(&pcap->file);
    timeline_clear(&pcap->timeline);
    g_free(pcap);
}

const CaptureFormat pcap_format = {.name = "pcap",
                                   .probe = pcap_probe,
                                   .open = pcap_open_file,
                                   .read = pcap_read_file,
                                   .close = pcap_close_file};
