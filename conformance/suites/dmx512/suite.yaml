format: 2
name: dmx512
title: DMX512-A, the transmitter
document: >
  ANSI E1.11, USITT DMX512-A. Its full text was not at hand: the rules rest on quotations of Tables 5
  to 7 and clause 8.1, and the other clause numbers on one secondary source.
include: [dialogue, rules]

options:
  edition: {values: [A, 1990, 1986], says: "DMX512-A, or one of the older USITT editions."}
  start_codes: {type: numbers, says: The makers' own start codes that are in use.}
  edge_tolerance: {type: percent, default: 5 %, assumed: true,
    says: "How far, in a unit, the driver and the probe may move an edge."}

lines:
  transmitter: {baud: 250000, frame: 8N2, says: The controller's data link.}

assumptions:
  - clause: "8"
    says: >
      Only Tables 5 to 7 and clause 8.1 were read, as quoted by others. The other clause numbers,
      the start codes other than 0, and the figures of the 1986 edition each have one source.
  - clause: "8.2"
    says: The two stop units may last 1.78, as they seem to in a slot that is 2 % fast.
  - clause: "8.3"
    says: A space from a start unit into the stop units is a BREAK. So is a slot of 0 with no stop.
  - clause: "8.10"
    says: A line that falls silent for good may have been switched off, so that only warns.
  - clause: "8.5"
    says: >
      A start code that is not known here only warns. The line has one sender: the replies of RDM
      (ANSI E1.20) are taken as the transmitter's, and may break its timing.

untestable:
  - {clause: "8", says: "A pulse of under half a unit is counted as a glitch, and is not judged."}
  - {clause: Table 7, says: "rx-break, rx-mab: that a receiver accepts 88 µs and 8 µs."}
  - {clause: Table 7, says: "rx-period: that a receiver accepts packets 1196 µs to 1.25 s apart."}
  - {clause: "9.1", says: "rx-stop: that a receiver drops the rest of a packet after a bad stop."}
  - {clause: "4 to 7", says: "Levels, isolation, cables and connectors are not in the data."}
