format: 2
name: f58167
title: Display Data Set F-58167 (computer access for PICTUREPHONE)
document: >
  Bell System Technical Reference (preliminary), Display Data Set F-58167, for computer access
  service for PICTUREPHONE stations
include: [dialogue, rules, scripts, common/ascii, common/signal]

options:
  baud: {values: [1200, 2400], says: Only the local arrangement has 2400.}
  arrangement:
    values: [local, remote]
    says: Whether the data set is wired to the computer, or is beyond a pair of Data Sets 202D3.
  clear_on_hangup: {type: flag, says: The data set clears its screen when it sends EOT.}
  timer_tolerance: {type: percent, default: 10 %, max: 100 %, assumed: true,
                    says: The latitude in the 10 s that the data set waits for the user's carrier.}
  ring_tolerance: {type: percent, default: 20 %, max: 100 %, assumed: true,
                   says: The latitude in the ringing cadence.}
  disconnect_limit: {type: duration, default: 5 s, assumed: true,
                     says: How soon EOT follows a disconnect.}
  lead_skew: {type: duration, default: 10 ms, assumed: true,
              says: How far apart two leads may change and still change together.}
  burst_limit: {type: duration, default: 100 ms, assumed: true,
                says: How soon ETX follows a character. A dump may pause for ten times as long.}
  answer_limit: {type: duration, default: 5 s, assumed: true,
                 says: "How soon the computer answers ENQ, or asks again for a bad dump."}

refuse:
  - {if: baud == 2400 and remote, clause: "3.2", says: a remote data set runs at 1200 baud only}

lines:
  computer: {says: Circuit BA., baud: baud, bits: 7, parity: even, stop: 1}
  dataset: {says: Circuit BB., baud: baud, bits: 7, parity: even, stop: 2}
one_wire: false # the line is full duplex

leads:
  ca: {from: computer, circuit: rts, says: Request to Send.}
  cb: {from: dataset, circuit: cts, says: Clear to Send.}
  cc: {from: dataset, circuit: dsr, says: Data Set Ready.}
  cd: {from: computer, circuit: dtr, says: Data Terminal Ready.}
  ce: {from: dataset, circuit: ring, says: Ring Indicator.}
  cf: {from: dataset, circuit: dcd, says: Received Line Signal Detector.}

classes:
  key: '"0".."9" "*" "#"'
  cursor_control: RS BS HT VT FF LF SYN
  signal: ENQ EOT DC1 DC2 DC3
  never_stored: cursor_control signal ETX SUB
  graph: 0x60..0x6F
  visible: 0x21..0x5F graph except "@" "^" "_" 0x5C
  silent_blank: character except visible SP DEL cursor_control DC1 DC2 SUB

define:
  local: arrangement == local
  remote: arrangement == remote
  has_answer_lead: ca.wired or local and cd.wired
  cursor_syns: 3 * baud / 1200
  line_syns: 40 * baud / 1200
  dataset_limit: if local then 5 % else 35 %
  computer_limit: if local then 45 % else 10 %
  timer_latitude: timer_tolerance / 100 %
  ring_latitude: ring_tolerance / 100 %
  shortest_ring: 2 s * (1 - ring_latitude)
  longest_quiet: 4 s * (1 + ring_latitude)

assumptions:
  - clause: "3.1, 5.7"
    says: >
      The screen is unknown until the next RS or dump after an edit, a cursor control that would
      leave it, or a character that is too soon, badly formed, or of a kind that it cannot hold.
  - clause: "3.7, 5.9"
    says: >
      The cursor runs on from the end of a line to the start of the next, and goes home when a
      hang-up clears the screen. A character that shows as a blank is dumped as itself or as SP.
  - {clause: 3.6.2, says: "ETX will never come once 2 s have passed, or 10 s within a dump."}
  - {clause: 3.6.3, says: A key may come between DC2 and the dump; the dump may then wait for it.}
  - {clause: 4.2 c, says: A computer that stored a message between calls need not answer ENQ.}
  - {clause: 4.2 h, says: "While CA and CD differ, a local data set may follow either."}
  - {clause: 4.2 i, says: A ring 9 s or more after the last belongs to another call.}
  - {clause: "5.2", says: A caller may give up between two rings.}
  - {clause: "5.4", says: "In the Data Mode, EOT or DC3 may be the user's key or the set's signal."}
  - {clause: "5.5", says: "The computer's DC1 or DC2 may end an edit, and may get no answer there."}
  - {clause: "5.7", says: One retry of a bad dump is enough. EOT ETX may cut a dump short.}
  - {clause: "5.8", says: "After a disconnect, BB is active until EOT, in spite of 4.2 d."}
  - {clause: "5.8", says: The data set may answer CD or CA turning OFF between calls with EOT.}
  - {clause: "5.9", says: "After a call that ended in an edit, DC2 may be sent to hide the cursor."}

untestable:
  - {clause: "3.1, 5.6", says: "The picture, the graticule and the cursor are on the video line."}
  - {clause: "4.1", says: Voltages and impedances are not in a logic capture.}
  - {clause: 4.3 g, says: CC OFF only reports a fault or a test in the Data Set 202D3.}
  - {clause: 4.3 i, says: "CF's delays run from the line's carrier, which is not on this side."}
  - clause: "5.2"
    says: >
      RS is advised before each display, but after the first a new display cannot be told from an
      addition to the old. Nor does the line show whether a display asks for a response.
  - {clause: "5.3", says: Only its program knows if the computer took a key while it was sending.}
  - {clause: "5.4, 5.5", says: "The user's tones, carrier and editing are on the telephone line."}
  - {clause: "5.7", says: A DC1 or DC2 left in a file cannot be told from one that was meant.}
  - {clause: "5.8", says: "A disconnect by the caller shows only as EOT, at no fixed time."}
  - {clause: "6", says: "Power, size and climate are not on the line."}
  - {clause: "7", says: The test feature opens both data circuits.}
