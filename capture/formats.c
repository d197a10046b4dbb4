/* The tables of sources and sinks. */
#include "capture/format.h"
#include "capture/sink.h"

extern const CaptureFormat sr_format;
extern const CaptureFormat vcd_format;
extern const CaptureFormat dsl_format;
extern const CaptureFormat wav_format;
extern const CaptureFormat logic1_format;
extern const CaptureFormat logic2_format;
extern const CaptureFormat sal_format;
extern const CaptureFormat async_serial_format;
extern const CaptureFormat dsview_table_format;
extern const CaptureFormat waveform_format;
extern const CaptureFormat pcap_format;
extern const CaptureFormat sigrok_format;
extern const CaptureFormat interface_format;
extern const CaptureFormat tap_format;
extern const CaptureFormat raw_samples_format;

/* Raw samples come last: they take what no other format claims. */
const CaptureFormat *const capture_formats[] = {
    &sr_format,       &vcd_format,          &dsl_format,         &wav_format,
    &logic1_format,   &logic2_format,       &sal_format,         &async_serial_format,
    &waveform_format, &pcap_format,         &sigrok_format,      &interface_format,
    &tap_format,      &dsview_table_format, &raw_samples_format, NULL,
};

extern const SinkFormat sr_sink;
extern const SinkFormat vcd_sink;
extern const SinkFormat wav_sink;
extern const SinkFormat rtac_sink;

const SinkFormat *const sink_formats[] = {
    &sr_sink, &vcd_sink, &wav_sink, &rtac_sink, NULL,
};
