format: 1
name: 8b1
title: 8B1 selective calling (full duplex, multipoint)
document: >
  Bell System Practices 581-120-101, 8B1 Data Selective Calling (Full Duplex): General Description
  and Operation
include:
  [parts/8b1-line, parts/8b1-drive, parts/signal, parts/advised-distortion, parts/teleprinter]

options:
  ack:
    type: code
    values: [0x7C, 0x06]
    assumed: true
    says: The code of ACK. It is 0x7C in the 1963 ASCII; the document's own chart is lost.
  answer_back:
    type: flag
    default: true
    says: The processor waits for the replies to its CDCs (note to Table 2).
  readers:
    type: codes
    length: 1
    of: tsc_letter
    says: The second character of each TSC on the line.
  receivers: {type: codes, length: 2, of: cdc_letter, says: Each CDC on the line.}
  response_limit: {type: duration, default: 1 s, assumed: true, says: How long a reply may take.}
  reader_overrun:
    type: number
    default: 2
    assumed: true
    says: How many characters a reader may still start after the end of NULL or XOFF.
  reader_idle:
    type: duration
    default: 600 ms
    assumed: true
    says: A station that is silent this long inside a message or a reply has stopped.
  tape_end_limit:
    type: duration
    default: 3 s
    assumed: true
    says: A reader that is silent this long after EOT has run out of tape, and needs a new TSC.
  reaction_limit:
    type: duration
    default: 600 ms
    assumed: true
    says: A processor that stops a reader this soon after EOM or EOT has waited for it.
  delete_limit:
    type: duration
    default: 600 ms
    assumed: true
    says: How soon the DELETE must follow EOA or EOT.
  hold_limit:
    type: duration
    default: 8 s
    assumed: true
    says: When both legs are silent this long, the processor has abandoned what its NULL holds.

characters:
  NULL: 0x00
  SOM: 0x01
  EOA: 0x02
  EOM: 0x03
  WRU: 0x05
  BELL: 0x07
  DC0: 0x10
  XOFF: 0x13
  ACK: ack
  DELETE: 0x7F

lines:
  processor: {says: The receive leg., baud: 110, bits: 7, parity: even, stop: 2}
  station: {says: The stations' send leg., baud: 110, bits: 7, parity: even, stop: 2}

classes:
  tsc_letter: 0x21..0x5F
  cdc_letter: 0x40..0x5F
  BACKSLASH: 0x5C
  message_start: character except BACKSLASH ACK BELL
  text_letter: printing CR LF HT VT FF

define:
  new_line: false
  lines_a_feed: 6
  upper_case_only: true

templates:
  pauses:
    role: processor
    level: required
    when: processor any
    checks:
      - if: not condition_6 and reply_awaited and answer != confused
        measure: gap
        min: response_limit
        what: the pause for a reply that had not come
      - if: not condition_6 and not reply_awaited and answer == settled
        require: reader_count > 1 or now >= station.start + 9 units
        what: "{char} was sent before the reply had come"

rules:
  - {id: 8b1/parity, like: parity, clause: "4"}
  - id: 8b1/framing
    like: framing
    clause: "4"
    says: A character has 11 units, the last two of them mark.
  - {id: 8b1/distortion, like: advised-distortion, clause: "4"}

  # Polling and calling

  - id: 8b1/tsc-format
    clause: "2.04"
    role: processor
    level: required
    says: A TSC is DC0 and one printing character, 0x21 to 0x5F.
    exercise: Have the processor poll a reader.
    when: processor DC0 any
    allow: tsc_letter
    what: the second character of the TSC

  - id: 8b1/cdc-format
    clause: 2.07, Table 2
    role: processor
    level: required
    says: A CDC is two characters from 0x40 to 0x5F, and DELETE follows it.
    exercise: Have the processor call a receiver.
    when: cdc-end
    checks:
      - require: letters == 2 and all_letters
        if: char == DELETE or letters != 2 or not all_letters
        what: "{call} is not a CDC, which is two characters from 0x40 to 0x5F"
      - if: letters == 2 and all_letters
        allow: DELETE
        what: the character after CDC {call}

  - id: 8b1/tsc-pause
    like: pauses
    clause: 2.03, 3.09
    says: >
      After a TSC the processor sends nothing until the reply has come or response_limit has
      passed. Condition 6 of Table 2 has no such pause.
    exercise: Have the processor poll a reader, and then go on.
    in: tsc-sent

  - id: 8b1/cdc-pause
    like: pauses
    clause: 2.05, 3.09
    says: >
      After a CDC the processor sends nothing until the reply has come or response_limit has
      passed.
    exercise: Have the processor call a receiver, and then go on.
    applies: answer_back
    in: cdc-sent

  - id: 8b1/tsc-response
    clause: "2.03"
    role: station
    level: required
    says: A polled station answers \ ACK, or starts its message.
    exercise: Poll a reader.
    when: tsc-reply
    sequence: BACKSLASH ACK or message_start
    before: reply-cut-short
    what: the reply to the TSC

  - id: 8b1/cdc-response
    clause: "2.06"
    role: station
    level: required
    says: A called receiver answers \ ACK, or BELL BELL when it is low on paper or tape.
    exercise: Call a receiver.
    when: cdc-reply
    sequence: BACKSLASH ACK or BELL BELL
    before: reply-cut-short
    what: the reply to CDC {call}

  - id: 8b1/response-time
    clause: 2.03, 2.06
    role: station
    level: advised
    says: A reply starts within response_limit, and a declared station always replies.
    exercise: Poll a reader or call a receiver.
    from: tsc-reply|cdc-reply
    within: response_limit
    unless: [tsc, cdc, runs-on]
    reply: any
    checks:
      - when: tsc
        if: not reading and not (ran_on and now < reader_heard + 1 interval)
        optional: char not in readers
        what: the reply to a TSC
      - applies: answer_back
        when: cdc-end DELETE
        in: cdc-due
        optional: call not in receivers
        what: the reply to CDC {call}

  # The receive leg

  - id: 8b1/eoa-delete
    clause: "2.09"
    role: processor
    level: required
    says: DELETE follows the EOA that ends a selection or cancels a NULL.
    exercise: Have the processor deliver a message.
    when: processor EOA
    if: receivers_are in selecting|holding or ends_a_cdc or after_null
    reply: DELETE
    within: delete_limit
    what: the DELETE after EOA

  - id: 8b1/eot-delete
    clause: Table 2
    role: processor
    level: required
    says: DELETE follows EOT.
    exercise: Have the processor deliver a message.
    when: processor EOT
    reply: DELETE
    within: delete_limit
    what: the DELETE after EOT

  - id: 8b1/text-needs-eoa
    clause: 2.01, 2.08
    role: processor
    level: required
    says: Text comes only after EOA, and after a NULL it resumes only with EOA.
    exercise: Have the processor deliver a message.
    when: [stray-text, text text_letter]
    if: receivers_are != printing_text and (previous != NULL or gap >= 70 ms) or after_eoa
    require: after_eoa
    what: text was sent with no EOA before it

  - id: 8b1/null-fill
    clause: 3.02, 3.03, 3.07 m
    role: processor
    level: required
    says: NULL is followed by DELETE or by 70 ms of idle line. So no NULL may be passed on in text.
    exercise: Have the processor poll during a delivery, or call while a reader runs.
    when: processor NULL any
    checks:
      - if: char == DELETE or null_passed_on
        require: char == DELETE
        what: NULL was passed on in the text, with neither DELETE nor a pause before {char}
      - if: char != DELETE and not null_passed_on
        measure: gap
        min: 70 ms
        what: the pause after NULL

  - id: 8b1/interrupt-before-cdc
    clause: 3.01, 3.02
    role: processor
    level: required
    says: A running reader is held by NULL before a CDC, so that the reply can be heard.
    exercise: Have the processor call a receiver while a reader runs.
    applies: answer_back
    when: cdc-end
    if: over_reader or reader == held and was_interrupted
    require: not over_reader
    what: CDC {call} was sent while a reader ran, with no NULL to hold it

  - id: 8b1/interrupt-before-tsc
    clause: 3.03, 3.04
    role: processor
    level: required
    says: Text in progress is held by NULL before a TSC or XOFF.
    exercise: Have the processor poll during a delivery.
    when: processor ~XOFF DC0|XOFF
    in: printing_text|holding
    require: receivers_are == holding
    what: "{char} was sent into the text, with no NULL to hold the receivers"

  - id: 8b1/one-reader
    clause: "3.04"
    role: processor
    level: required
    says: No TSC is sent while a reader runs or is only held; XOFF comes first.
    exercise: Have the processor poll again after a reader has started.
    when: tsc
    checks:
      - if: reading or reader == cut-off or reader != held and tape_has_ended
        require: not reading
        what: TSC {char} was sent while a reader ran, with no XOFF before it
      - if: held_in_message
        require: false
        what: TSC {char} was sent while a reader was only held, with no XOFF before it

  - id: 8b1/xoff-between-messages
    clause: "3.04"
    role: processor
    level: advised
    says: The processor waits for a reader's EOM or EOT before it disconnects the reader.
    exercise: Send a long tape of several messages, so that the processor disconnects it.
    when: processor XOFF
    in: running|held|resuming
    if: tape != stalled
    require: reader != running and stopped_between or at_message_end
    what: XOFF disconnected the reader inside a message

  - id: 8b1/null-in-address
    clause: "3.10"
    role: processor
    level: required
    says: In a message with several EOAs, there is no NULL between the first and EOA DELETE LF CR.
    exercise: Have the processor deliver a message with relay addresses.
    when: processor EOA DELETE LF CR
    if: in_address and several_eoas
    require: not address_broken
    what: a NULL was sent between the first EOA and this EOA DELETE LF CR

  - id: 8b1/hold-released
    clause: 2.08, Table 2
    role: processor
    level: required
    says: >
      A NULL that held a reader or a receiver is followed in the end by EOA, or by its
      disconnection.
    exercise: Have the processor poll during a delivery, or call while a reader runs.
    checks:
      - when: [processor EOA|EOT, abandoned]
        in: holding
        require: char != none
        what: a receiver was left held by NULL, with no EOA or EOT for {hold_limit}
      - when: [processor EOA|XOFF, abandoned]
        in: held
        if: held_in_message or char != none and stopped_running
        require: char != none
        what: a reader was left held by NULL, with no EOA or XOFF for {hold_limit}

  - id: 8b1/tab-fill
    like: tab-fill
    clause: 2.13, 3.07 n
    role: processor
    exercise: Declare the tab stops, and have the processor deliver text with CR, HT and more text.
    says: HT is followed by a DELETE, or an interval, for every 3 columns.
    unless: processor EOT

  - id: 8b1/feed-fill
    like: feed-fill
    clause: 2.13, 3.07 n
    role: processor
    says: VT and FF are followed by a DELETE, or an interval, for every 6 lines.
    unless: processor EOT

  # The send leg

  - id: 8b1/null-holds-reader
    clause: "2.08"
    role: station
    level: required
    says: A reader stops on NULL, and stays stopped until EOA.
    exercise: Send NULL DELETE while a reader runs.
    checks:
      - when: processor NULL
        in: running
        if: tape_left
        silence: from-reader
        overrun: reader_overrun
        until: [processor EOA, traffic]
        unless: [station EOT, null-in-text] # its tape may have ended anyway
        what: the reader after NULL
      - when: runs-on
        in: held
        if: not stopped_running or char == EOT
        require: false
        what: the reader sent {char} while NULL held it

  - id: 8b1/eoa-resumes-reader
    clause: "2.09"
    role: station
    level: required
    says: A held reader resumes on EOA.
    exercise: Hold a reader inside its message with NULL DELETE, and then send EOA DELETE.
    when: processor EOA
    in: held
    if: was_interrupted and not ran_on and now >= reader_heard
    reply: any
    from: from-reader
    within: response_limit
    optional: tape != in_message
    unless: [processor NULL|XOFF, traffic, tape-ended]
    what: the reader's next character after EOA

  - id: 8b1/xoff-stops-reader
    clause: "2.10"
    role: station
    level: required
    says: A reader stops on XOFF, and only a TSC starts it again; EOA does not.
    exercise: Send XOFF while a reader runs, and then EOA DELETE.
    checks:
      - when: processor XOFF
        if: tape_left or reader == held and tape != after_eot and was_interrupted
        silence: from-reader
        overrun: reader_overrun
        until: traffic
        unless: station EOT # its tape may have ended anyway
        what: the reader after XOFF
      - when: runs-on
        in: cut-off
        if: not stopped_running or char == EOT
        require: false
        what: the reader sent {char} after XOFF, with no new TSC

  - id: 8b1/eot-leaves-reader
    clause: "2.12"
    role: station
    level: required
    says: The processor's EOT does not stop a reader inside its message.
    exercise: End a delivery with EOT DELETE while a reader runs.
    when: [from-reader, stall]
    if: eot_at != none and (char == none or outlasts_eot)
    require: char != none
    what: the reader stopped inside its message at the processor's EOT

  - id: 8b1/unsolicited
    clause: "1.03"
    role: station
    level: required
    says: >
      A station is silent unless it is polled or called. A reader runs until its tape ends, so
      further messages may follow an EOT.
    exercise: Poll a reader or call a receiver.
    when: [tsc-reply, cdc-reply, unasked]
    require: answer in tsc-due|cdc-due and not lapsed
    what: a station sent {char} though none was polled or called

assumptions:
  - clause: 1.03, 2.09
    says: >
      Unless start is idle, a tape that goes on at the first EOA, with no TSC yet seen and no SOM,
      is taken as one that was held before the capture began.
  - clause: "2.13"
    says: A form feed moves 6 lines an interval, as a vertical tab does.
  - clause: "2.03"
    says: A message may start with any character but \, ACK or BELL.
  - clause: 2.07, 2.01
    says: >
      While no receiver prints, up to three characters and DELETE, or two and then a pause or a
      command, are taken as a CDC; anything longer is taken as text.
  - clause: 2.09, 3.10
    says: An EOA inside a message, which only parts relay addresses, needs no DELETE.
  - clause: 3.02, 3.03
    says: >
      NULL DELETE is called a customer option. A processor that does without it must wait for an
      idle leg before it polls or calls.
  - clause: 3.04, 3.07 h
    says: >
      A reader counts as running until it has sent EOM or EOT and nothing follows, or until the
      send leg has been idle for two and a half intervals.
  - clause: "3.10"
    says: The EOA that cancels a NULL does not make a message one with several EOAs.

untestable:
  - {clause: 1.05, says: Loop current and the data sets are electrical matters.}
  - clause: 2.04, 2.07, 3.08 b, c
    says: Replies carry no name, so which station answered a code does not show.
  - clause: 2.06, 3.08 g
    says: Whether BELL BELL tells the truth about paper and tape needs someone at the station.
  - clause: 2.09, 2.12, 3.03
    says: Which receivers print or punch does not show on either leg.
  - clause: "2.10"
    says: >
      A reader that stops of itself cannot be told from a tape that has ended, nor garbled text
      from what was punched.
  - {clause: "2.11", says: "A station's EOT acts inside the processor only."}
  - clause: 3.07 h to l
    says: What the processor recognises shows only in what it does next, which the rules judge.
  - clause: 3.08 a, i to k
    says: The BID key, the receivers and the alarms are at the station.
  - {clause: "4", says: Power and tape dimensions are not on the line.}
