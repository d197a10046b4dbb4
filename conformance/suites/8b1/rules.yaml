# A rule with no check of its own is met or broken by the steps of the dialogue that name it.
format: 2

templates:
  of-processor: {role: processor, level: required}
  of-station: {role: station, level: required}
  pause:
    role: processor
    level: required
    checks:
      - {if: not replied, measure: now - asked_at, min: response_limit,
         fails_under: 70 ms, what: the pause for a reply that had not come}
      - {if: replied and (reply_read or now < asked_at + response_limit), require: reply_read,
         what: "{char} was sent before the reply had come"}

define:
  # 2.13 gives no rate for a form feed. Under half the fill of a vertical tab is a clear miss.
  least_form_fill: if form_length != none and known(paper.line) then ceil(paper.to_form / 12) else 1
  reply_read: >
    now >= (if tape_heard == station.end then asked_at + 70 ms else station.start + 9 units)
  replied: station.start > asked_at or send_leg not in polled|called and station.end > asked_at

rules:
  - {id: 8b1/parity, like: parity, clause: "4"}
  - {id: 8b1/framing, like: framing, clause: "4", says: The last 2 of the 11 units are mark.}
  - {id: 8b1/distortion, like: advised-distortion, clause: "4"}

  # Polling and calling
  - {id: 8b1/tsc-format, like: of-processor, clause: "2.04",
     says: A TSC is DC0 and one printing character from 0x21 to 0x5F.,
     exercise: Have the processor poll a reader.}
  - {id: 8b1/cdc-format, like: of-processor, clause: "2.07, Table 2",
     says: "A CDC is two characters from 0x40 to 0x5F, and DELETE follows it.",
     exercise: Have the processor call a receiver.}
  - id: 8b1/tsc-pause
    like: pause
    clause: 2.03, 3.09
    says: After a TSC the processor pauses for the reply, except in condition 6 of Table 2.
    exercise: Have the processor poll a reader, and then go on.
    when: after-tsc
  - id: 8b1/cdc-pause
    like: pause
    clause: 2.05, 3.09
    says: After a CDC the processor pauses for the reply.
    exercise: Have the processor call a receiver, and then go on.
    applies: answer_back
    when: after-cdc
  - {id: 8b1/tsc-response, like: of-station, clause: "2.03", exercise: Poll a reader.,
     says: A polled station answers \ ACK or starts its message.}
  - {id: 8b1/cdc-response, like: of-station, clause: "2.06", exercise: Call a receiver.,
     says: "A called receiver answers \\ ACK, or BELL BELL when it is low on paper or tape."}
  - id: 8b1/response-time
    like: of-station
    clause: 2.03, 2.06
    says: A declared station always replies, and a reply starts within response_limit.
    exercise: Poll a reader or call a receiver.
    reply: any
    from: reply
    within: response_limit
    unless: [tsc, cdc, tape]
    checks:
      - {when: tsc, if: send_leg not in no_traffic|answering, optional: char not in readers,
         what: the reply to a TSC}
      - {when: cdc-end, in: called, applies: answer_back, optional: call not in receivers,
         unless: [tsc, cdc, tape, processor EOT], what: "the reply to CDC {call}"}

  # The receive leg
  - {id: 8b1/eoa-delete, like: of-processor, clause: "2.09",
     says: DELETE follows the EOA that ends a selection or cancels a NULL.,
     exercise: Have the processor deliver a message., when: processor EOA,
     in: idle|selecting|holding, reply: DELETE, within: delete_limit, what: the DELETE after EOA}
  - {id: 8b1/eot-delete, like: of-processor, clause: Table 2, says: DELETE follows EOT.,
     exercise: Have the processor deliver a message., when: processor EOT,
     reply: DELETE, within: delete_limit, what: the DELETE after EOT}
  - {id: 8b1/text-needs-eoa, like: of-processor, clause: "2.01, 2.08",
     says: "Text comes only after a CDC and EOA, and after a NULL it resumes only with EOA.",
     exercise: Have the processor deliver a message.}
  - id: 8b1/null-fill
    like: of-processor
    clause: 3.02, 3.03, 3.07 m
    says: NULL is followed by DELETE or by 70 ms of idle line. So no NULL may be passed on in text.
    exercise: Have the processor poll during a delivery, or call while a reader runs.
    when: processor NULL ~DELETE
    if: not passes_null_on
    measure: gap
    min: 70 ms
    what: the pause after NULL
  - {id: 8b1/interrupt-before-cdc, like: of-processor, clause: "3.01, 3.02", applies: answer_back,
     says: "A running reader is held by NULL before a CDC, so that the reply can be heard.",
     exercise: Have the processor call a receiver while a reader runs.}
  - {id: 8b1/interrupt-before-tsc, like: of-processor, clause: "3.03, 3.04",
     says: Text in progress is held by NULL before a TSC or XOFF.,
     exercise: Have the processor poll during a delivery.}
  - {id: 8b1/one-reader, like: of-processor, clause: "2.03, 3.04",
     says: No TSC is sent while a reader runs or is only held; XOFF comes first.,
     exercise: Have the processor poll again after a reader has started.}
  - id: 8b1/xoff-between-messages
    clause: "3.04"
    like: of-processor
    level: advised
    says: The processor waits for a reader's EOM or EOT before it disconnects the reader.
    exercise: Send a long tape of several messages, so that the processor disconnects it.
    when: processor XOFF
    in: running|held
    if: tape_left or tape != in_message or reader == running and sending
    require: at_message_end or reader == held and waited
    what: XOFF disconnected the reader inside a message
  - {id: 8b1/null-in-address, like: of-processor, clause: "3.10",
     says: A message with several EOAs has no NULL between the first and EOA DELETE LF CR.,
     exercise: Have the processor deliver a message with relay addresses.,
     when: address-end, if: address == multiple, require: not null_in_address,
     what: a NULL was sent between the first EOA and this EOA DELETE LF CR}
  - {id: 8b1/hold-released, like: of-processor, clause: "2.08, Table 2",
     says: What a NULL holds is in the end restarted by EOA or disconnected.,
     exercise: "Have the processor poll during a delivery, or call while a reader runs."}
  - {id: 8b1/tab-fill, like: tab-fill, clause: "2.13, 3.07 n", role: processor,
     says: "HT is followed by a DELETE or an interval for every 3 columns.", unless: processor EOT,
     exercise: "Declare the tab stops, and have the processor deliver CR, HT and more text."}
  - id: 8b1/feed-fill
    like: feed-fill
    clause: 2.13, 3.07 n
    role: processor
    says: VT is followed by a DELETE, or an interval, for every 6 lines, and FF by its own fill.
    unless: processor EOT
    checks:
      - {when: text VT, needs: vertical-stops, fill: vertical_tab_intervals, what: the time for VT}
      - {when: text FF, needs: form-length, fill: ceil(paper.to_form / form_feed_lines),
         fails_under: least_form_fill, what: the time for FF}

  # The send leg
  - id: 8b1/null-holds-reader
    like: of-station
    clause: "2.08"
    says: A reader stops on NULL, and stays stopped until EOA.
    exercise: Send NULL DELETE while a reader runs.
    when: [processor NULL, tape-goes-on]
    if: reader == running and sending or reader == held and sender == station
    silence: tape
    overrun: reader_overrun
    fails_over: reader_overrun + 2
    until: [processor EOA, traffic]
    unless: [station EOT, not-yet-stopped] # at EOT its tape may have ended anyway
    what: the reader after NULL
  - id: 8b1/eoa-resumes-reader
    like: of-station
    clause: "2.09"
    says: A held reader resumes on EOA.
    exercise: Hold a reader inside its message with NULL DELETE, and then send EOA DELETE.
    when: processor EOA
    in: held
    if: tape_left and now >= tape_heard
    reply: any
    from: tape
    within: response_limit
    optional: tape != in_message
    before: left-unsent
    unless: [processor NULL|XOFF, traffic, tape-out]
    what: the reader's next character after EOA
  - id: 8b1/xoff-stops-reader
    like: of-station
    clause: "2.10"
    says: A reader stops on XOFF, and only a TSC starts it again; EOA does not.
    exercise: Send XOFF while a reader runs, and then EOA DELETE.
    when: [processor XOFF, tape-goes-on]
    if: >
      if sender == station then reader == disconnected
      else reader == running and sending or reader == held and tape_left
    silence: tape
    overrun: reader_overrun
    fails_over: reader_overrun + 2
    until: traffic
    unless: station EOT
    what: the reader after XOFF
  - {id: 8b1/eot-leaves-reader, like: of-station, clause: "2.12",
     says: The processor's EOT does not stop a reader inside its message.,
     exercise: End a delivery with EOT DELETE while a reader runs.,
     when: [tape, stall], if: eot_at != none and (char == none or outlasts_eot),
     require: char != none, what: the reader stopped inside its message at the processor's EOT}
  - {id: 8b1/tape-unbroken, like: of-station, clause: "2.10",
     says: A reader sends its message without a pause unless NULL holds it.,
     exercise: Poll a reader that has a tape., when: tape, in: running,
     if: tape == in_message and not tape_left and commanded_at < tape_heard,
     measure: gap, max: if previous in HT|VT|FF then tape_end_limit else reader_idle,
     what: the pause in the message}
  - id: 8b1/unsolicited
    like: of-station
    clause: "1.03"
    says: A station is silent unless its own code is sent. One tape may hold several messages.
    exercise: Poll a reader or call a receiver.
    when: tape
    in: running
    if: tape != in_message and gap > 1 interval
    measure: now - max(tape_heard, commanded_at)
    max: tape_end_limit
    what: the silence before a further message that no TSC asked for
