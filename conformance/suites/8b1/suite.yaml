format: 2
name: 8b1
title: 8B1 selective calling (full duplex, multipoint)
document: >
  Bell System Practices 581-120-101, 8B1 Data Selective Calling (Full Duplex): General Description
  and Operation
include: [dialogue, rules, scripts, common/signal, common/advised-distortion, common/teleprinter]

options:
  ack: {type: code, values: [0x7C, 0x06], assumed: true,
        says: The code of ACK. It is 0x7C in the 1963 ASCII; the document's own chart is lost.}
  answer_back: {type: flag, default: true,
                says: The processor waits for the replies to its CDCs (note to Table 2).}
  readers: {type: codes, length: 1, of: tsc_letter,
            says: The second character of each TSC on the line.}
  receivers: {type: codes, length: 2, of: cdc_letter, says: Each CDC on the line.}
  response_limit: {type: duration, default: 1 s, assumed: true, says: How long a reply may take.}
  reader_overrun: {type: number, default: 2, assumed: true,
                   says: How many characters a reader may still start after NULL or XOFF ends.}
  reader_idle: {type: duration, default: 600 ms, assumed: true,
                says: A reader that is silent this long inside a message has stopped.}
  tape_end_limit: {type: duration, default: 3 s, assumed: true,
                   says: A reader that is silent this long after EOM or EOT has run out of tape.}
  reaction_limit: {type: duration, default: 600 ms, assumed: true,
                   says: A processor that stops a reader this soon after EOM or EOT waited for it.}
  delete_limit: {type: duration, default: 600 ms, assumed: true,
                 says: How soon the DELETE must follow EOA or EOT.}
  hold_limit: {type: duration, default: 8 s, assumed: true,
               says: How long both legs may be silent while NULL holds a reader or a receiver.}
  form_feed_lines: {type: number, default: 6, min: 1, assumed: true,
                    says: How many lines a form feed moves in one interval.}

lines:
  processor: {says: The receive leg., baud: 110, bits: 7, parity: even, stop: 2}
  station: {says: The stations' send leg., baud: 110, bits: 7, parity: even, stop: 2}
one_wire: false # 1.03: traffic on one leg does not appear on the other

characters: {NULL: 0x00, SOM: 0x01, EOA: 0x02, EOM: 0x03, WRU: 0x05, BELL: 0x07, DC0: 0x10,
             XOFF: 0x13, ACK: ack, DELETE: 0x7F}

classes:
  tsc_letter: 0x21..0x5F # 2.04
  cdc_letter: 0x40..0x5F # 2.07
  BACKSLASH: 0x5C
  command: DC0 XOFF NULL EOA EOT DELETE # 3.07
  text_character: character except command
  reply_character: BACKSLASH ACK BELL

define: {new_line: false, lines_a_feed: 6, upper_case_only: true}

assumptions:
  - clause: 1.03, 2.09
    says: Unless start is idle, the first EOA may resume what was held before the capture began.
  - clause: 2.03, 2.06
    says: >
      A reply whose second character has not come after 2 s is cut short. Up to three characters
      that begin like a reply and then stop are a wrong reply, not a message.
  - clause: 2.01, 2.07
    says: >
      While no receiver prints, up to three characters and DELETE are taken as a CDC; anything
      longer is taken as text.
  - clause: 2.09, 3.10
    says: >
      An EOA inside a message, which only parts relay addresses, needs no DELETE. The EOA that
      cancels a NULL does not make a message one with several EOAs.
  - clause: 2.10, 3.04
    says: >
      A tape may end anywhere, so a reader is busy only while it is heard. Characters that go on
      through XOFF and the next TSC with no gap, and no SOM, are still the first reader's.
  - clause: 3.02, 3.03
    says: A processor that does without the option NULL DELETE must wait for an idle leg.

untestable:
  - {clause: "1.05, 4", says: "Loop current, data sets, power and tape sizes are not on the line."}
  - {clause: "2.04, 2.07, 3.08 b, c", says: Which station answered a code does not show.}
  - {clause: "2.06, 3.08 g", says: Whether BELL BELL tells the truth needs someone at the station.}
  - {clause: "2.09, 2.12, 3.03", says: Which receivers print or punch does not show on either leg.}
  - {clause: "2.10", says: A reader that stops of itself looks like a tape that has ended.}
  - {clause: "2.11, 3.07 h to l", says: What the processor recognises shows only in what it does.}
  - {clause: "3.08 a, i to k", says: "The BID key, receivers and alarms are at the station."}
