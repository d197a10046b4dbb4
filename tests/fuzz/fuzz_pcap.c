/* pcap and pcapng: RTAC, USB serial adapters, UDP and TCP, with telnet and RFC 2217 inside. */
#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    decode_file(scratch_file("input.pcap", data, size), "pcap");
    return 0;
}
