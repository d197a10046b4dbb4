/* The tables of sources and sinks. */
#include "capture/format.h"
#include "capture/sink.h"

extern const CaptureFormat sr_format;
extern const CaptureFormat vcd_format;

const CaptureFormat *const capture_formats[] = {
    &sr_format,
    &vcd_format,
    NULL,
};

extern const SinkFormat sr_sink;
extern const SinkFormat vcd_sink;

const SinkFormat *const sink_formats[] = {
    &sr_sink,
    &vcd_sink,
    NULL,
};
