#include "capture/bytes/direction.h"

const char *const direction_names[DIRECTIONS] = {"tx", "rx"};

const LeadName lead_names[LEAD_COUNT] = {{PORT_CTS, "cts"}, {PORT_DCD, "dcd"}, {PORT_DSR, "dsr"},
                                         {PORT_RTS, "rts"}, {PORT_DTR, "dtr"}, {PORT_RING, "ring"}};

void direction_init(Direction *direction, Timeline *timeline)
{
    *direction = (Direction){.timeline = timeline, .channel = NO_CHANNEL};
    for (size_t i = 0; i < LEAD_COUNT; i++)
        direction->lead_channels[i] = NO_CHANNEL;
}

Channel *direction_add_channel(Direction *direction, Capture *capture, int which, Error *error)
{
    direction->channel = (int)capture->info.channel_count;
    return capture_add_channel(capture, direction_names[which], CHANNEL_BYTES, error);
}

bool direction_add_leads(Direction *direction, Capture *capture, unsigned leads, const char *prefix,
                         Error *error)
{
    for (size_t i = 0; i < LEAD_COUNT; i++) {
        if (!(leads & lead_names[i].bit))
            continue;
        g_autofree char *name = g_strconcat(prefix, lead_names[i].name, NULL);
        direction->lead_channels[i] = (int)capture->info.channel_count;
        if (!capture_add_channel(capture, name, CHANNEL_LEAD, error))
            return false;
    }
    return true;
}

void direction_delay_leads(const Direction *direction, Capture *capture, Time delay)
{
    for (size_t i = 0; i < LEAD_COUNT; i++)
        if (direction->lead_channels[i] != NO_CHANNEL)
            capture->info.channels[direction->lead_channels[i]].stamping.doubt.early = delay;
}

static void take_leads(Direction *direction, Time time, unsigned on, unsigned stated)
{
    unsigned changed = stated & (~direction->known | (direction->on ^ on));
    for (size_t i = 0; i < LEAD_COUNT; i++)
        if (changed & lead_names[i].bit)
            timeline_add(direction->timeline, SIGNAL_LEVEL, time, direction->lead_channels[i],
                         !(on & lead_names[i].bit), 0);
    direction->known |= stated;
    direction->on = on;
    direction->ever_on |= on & stated;
}

static void lose(Direction *direction, Time time)
{
    timeline_add(direction->timeline, SIGNAL_LOST, time, direction->channel, 0, 0);
    for (size_t i = 0; i < LEAD_COUNT; i++)
        timeline_add(direction->timeline, SIGNAL_LOST, time, direction->lead_channels[i], 0, 0);
    direction->known = 0;
}

void direction_take(Direction *direction, Time time, PortInput input, unsigned stated)
{
    Timeline *timeline = direction->timeline;
    int channel = direction->channel;
    switch (input.news) {
    case PORT_BYTE:
        timeline_add(timeline, SIGNAL_BYTE, time, channel, input.value, input.flags);
        break;
    case PORT_BREAK: timeline_add(timeline, SIGNAL_BREAK, time, channel, 0, 0); break;
    case PORT_BREAK_ON: timeline_add(timeline, SIGNAL_LEVEL, time, channel, 0, 0); break;
    case PORT_BREAK_OFF: timeline_add(timeline, SIGNAL_LEVEL, time, channel, 1, 0); break;
    case PORT_LEADS: take_leads(direction, time, input.value, stated); break;
    case PORT_LOST:
        if (input.value == PORT_ONE_BYTE)
            timeline_add(timeline, SIGNAL_LOST, time, channel, 0, 0);
        else
            lose(direction, time);
        break;
    default: break;
    }
}

void describe_byte_source(Capture *capture, Time uncertainty)
{
    capture->info.edges = capture->info.breaks = false;
    capture->info.uncertainty = uncertainty;
}

Time byte_uncertainty(const Capture *capture)
{
    return capture->options.uncertainty ? capture->options.uncertainty : capture->info.uncertainty;
}
