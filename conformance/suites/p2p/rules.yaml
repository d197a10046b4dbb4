format: 2

define:
  may_take_turns: ack_converses or conversation != off
  to_a_printer: model(peer) != computer
  lines_a_feed: if model(peer) == 37 then 3 else 6
  upper_case_only: not has_37
  motor_wait: if motor == stopped then 0 s else now - woken_at
  warmed: motor != running and not (char == ENQ and wakes)
  surely_stopped: idled == none or idled >= idle_timer * 1.25

templates:
  call: {role: both, level: required, exercise: Make a call and send a message.}
  response: {role: both, level: required, exercise: Have the other end make a call.}
  cold: {role: both, level: required, exercise: Start a call when the motors are off.,
         applies: to_a_printer}
  interrupting: {role: both, level: required, exercise: Have each end interrupt a long message.}

rules:
  - {id: p2p/parity, like: parity, clause: "2.2", if: not bare_pulse}
  - {id: p2p/framing, like: framing, clause: "2.2", if: not bare_pulse,
     says: "A character has 11 units at 110 baud and 10 at 150, the last two or one of them mark."}
  - {id: p2p/distortion, like: advised-distortion, clause: "2.2", if: not bare_pulse}

  # Establishing a call

  - id: p2p/wake-pulse
    like: cold
    clause: 4.1.1
    says: >
      Stopped motors are woken by a space of 9 ms on a Model 33 or 35, as in DEL, or of 25 ms on a
      37, as in ENQ. A bare pulse will do.
    needs: edges
    when: [self bid, self text, peer answer]
    if: motor == starting and (if sender == self then warmed and surely_stopped
      else weak_length != none)
    measure: if sender == self then wake_length else weak_length
    min: wake_due(peer) * (1 - wake_tolerance / 100 %)
    fails_under: wake_due(peer) * 2 / 3
    what: the wake-up pulse

  - id: p2p/motor-wait
    like: cold
    clause: 2.4 a, 4.1.1
    says: Two seconds pass from the wake-up to the bid.
    when: [self bid, self text]
    checks:
      - {if: warmed and surely_stopped, measure: motor_wait, min: 2 s, what: the wait for motors}
      - {if: warmed and not surely_stopped,
         require: motor_wait >= 2 s or idled < idle_timer * (1 + idle_tolerance / 100 %),
         what: there was no wait for motors that had probably stopped}

  - id: p2p/bid-first
    like: call
    clause: 4.1.2
    says: In contention, text is sent only after ENQ has been answered with ACK.
    reaction: true

  - id: p2p/bid-on-quiet
    like: call
    clause: glossary, 4.2
    says: No bid is made into the other's transmission. Bids that collide are no fault.
    needs: two-wires
    when: self bid
    require: not overlaps or peer.last == ENQ
    what: ENQ was sent before the other end's character had ended

  - id: p2p/bid-response
    like: response
    clause: 2.3 c, 4.2
    says: >
      ENQ gets ACK, NAK or no reply. A Model 33 or 35 may put up to 15 characters before its ACK,
      and a 37 none.
    when: self answer
    measure: prefix_length
    max: if model(self) == 37 then 0 else 15
    what: the length of the prefix

  - id: p2p/ack-last
    like: response
    clause: 2.4 f
    says: Nothing follows ACK in the answer-back.
    applies: model(self) != computer

  - id: p2p/ack-delay
    like: response
    clause: 2.4 g
    says: A Model 35 puts two intervals, of prefix or of time, before its ACK.
    applies: model(self) == 35
    min: 2 intervals
    what: the time before ACK
    checks:
      - when: self answer ACK
        measure: if prefix_length >= 2 then max(now - bid_end, 3 intervals) else now - bid_end
      - {when: self text ACK, if: peer.last == ENQ and last_sender == peer, measure: quiet}

  - id: p2p/retry-bid
    clause: "4.2"
    role: both
    level: advised
    says: After NAK or an invalid reply, the bid is made once more.
    exercise: Answer a bid with NAK.
    reaction: true
    if: master == self and not second_try and not in_call
    what: the next step after a refused bid
    checks:
      - {when: [peer refusal, no-ack], reply: ENQ, ignore: pulse, within: 2 * response_limit,
         unless: peer ENQ|ACK}
      - {when: self invalid-reply, allow: ENQ}

  # The transfer

  - {id: p2p/message-format, like: call, clause: "4.1.3, Figure 8",
     says: "Outside conversation mode, each message is [SOH heading] STX text ETX.",
     applies: conversation in off|ack}

  - id: p2p/slave-silent
    like: response
    clause: 4.1.3, 5.1.2, 5.2.2
    says: >
      Outside conversation mode the slave sends nothing but an interrupt, a reply, a reader's start
      code, or DLE EOT to clear a Model 37. A computer may always send to a Model 33 or 35.
    applies: conversation != free and not (model(self) == computer and model(peer) in 33|35)
    needs: two-wires

  - id: p2p/receive-only
    like: response
    clause: "2"
    says: A receive-only station answers bids, but makes none and sends no text.
    applies: no_keyboard(self) and model(self) != computer
    needs: two-wires
    what: "a receive-only station sent {char}"
    checks:
      - {when: [self answer, self bid], forbid: ENQ}
      - {when: [self text, self aside], if: from_slave or link == handed-over, require: false}

  - id: p2p/termination
    like: call
    clause: 4.1.4, 5.2.1
    says: >
      The master ends with EOT or DLE EOT; with conversation set to eot, EOT makes the other end
      master. Otherwise a new bid is then needed, and text without one is charged to bid-first.
    when: self clearing
    sequence: DLE EOT
    what: the character after DLE

  - id: p2p/half-duplex
    like: call
    clause: 2.3 g
    says: The ends do not send at once, except between ESC colon and ESC semicolon on a Model 37.
    needs: two-wires
    if: takes_turn
    measure: other.end - now
    max: stop_units * 1 unit
    what: the time for which both ends were sending

  # Interrupting

  - id: p2p/interrupt-length
    like: interrupting
    clause: 2.3 d
    says: >
      An interrupt is 380 ms to 750 ms of space from a teletypewriter, and at least 190 ms from a
      computer. A receive-only Model 33 or 35 sends none.
    when: self BREAK
    if: long_space
    needs: timed-breaks
    what: the length of the interrupt
    checks:
      - {applies: model(self) in 33|35 and no_keyboard(self), needs: breaks, require: false,
         what: a receive-only station sent an interrupt}
      - {applies: model(self) == 37 or model(self) in 33|35 and not no_keyboard(self),
         duration: {min: 380 ms, max: 750 ms}}
      - {applies: model(self) == computer, if: long_space and in_call, duration: {min: 190 ms}}

  - {id: p2p/interrupt-by-slave, like: interrupting, level: advised, clause: "4.2",
     says: An interrupt goes from the slave to the master. The document gives no other use.,
     needs: two-wires}

  - id: p2p/interrupt-stops
    like: interrupting
    clause: 2.3 d, 4.2
    says: A space of 190 ms or more stops the master. A Model 37 then needs a new bid.
    reaction: true
    needs: timed-breaks
    when: halt
    if: master == self and (ran_on > overrun or was_sending and link not in established|between)
    measure: ran_on
    max: overrun
    fails_over: overrun + 2
    what: the number of characters begun from 190 ms into the interrupt

  - id: p2p/short-space-ignored
    like: call
    clause: 2.3 d
    says: A space under 100 ms does not stop the master. From 100 ms to 190 ms, either is right.
    exercise: Have the other end send 80 ms of space during a long message.
    needs: [edges, two-wires]
    when: stall
    if: master == self
    reply: character
    within: response_limit
    unless: [interrupt, clear]
    what: the master's text after a space of under 100 ms

  # Time for the printer

  - id: p2p/control-fill
    like: call
    clause: 2.4 b
    says: DC1 to DC4 are followed by DEL or by one interval.
    exercise: Send a message that has DC2 and DC4 in it.
    applies: to_a_printer
    with: idling
    until: self working
    what: the time after a device control
    checks:
      - {when: [self text device_control, self filler device_control, self start-code DC1], fill: 1}
      - {when: self answer-back device_control, fill: "min(doubtful_fill, 1)"}

  - id: p2p/cr-fill
    like: return-fill
    clause: 2.4 c
    role: both
    level: required
    says: Two intervals follow CR, of which LF supplies one; with new_line, two follow LF.
    exercise: Send a message of more than one line.
    applies: to_a_printer
    if: if char == CR then previous != CR else new_line
    until: self text acting_in_place
    checks:
      - {when: self text CR|LF, fill: 2}
      # A station prints what it sends, so its carriage returns for its own CR too.
      - {when: peer text CR|LF, applies: may_take_turns, fill: doubtful_fill,
         unless: peer text acting_in_place}
      - {when: self answer-back CR|LF, fill: doubtful_fill, until: self answer-back acting_in_place,
         unless: self answer}

  - {id: p2p/tab-fill, like: tab-fill, clause: 2.4 e, role: both, applies: model(peer) in 35|37,
     says: "HT takes an interval for every 3 columns on a Model 35 or 37. On a 37, ESC 1 sets a
       stop and ESC 2 clears them."}

  - {id: p2p/feed-fill, like: feed-fill, clause: 2.4 d, role: both, applies: to_a_printer,
     if: char == FF or model(peer) != 33 or paper.has_vertical_tabs,
     says: "FF and VT take an interval for every 6 lines on a Model 33 or 35, and every 3 on a 37.
       On a 37, ESC 5 sets a stop and ESC 6 clears them."}

  - id: p2p/line-length
    like: call
    clause: 2.3 a
    level: advised
    says: A line has at most line_length columns. BS moves back on a Model 37 only.
    exercise: Send a message of more than one line.
    applies: to_a_printer
    when: self text printing
    if: if paper.least_column > line_length then not overlong else known(paper.column)
    measure: paper.least_column
    max: line_length
    what: the column

  - id: p2p/reader-control
    like: call
    clause: 5.1.3
    says: A station's own DC1, DC3 or ENQ stops its reader, and the other's DC1 or ACK starts it.
    exercise: Send a tape that has DC3 in its text, and have the other end answer with DC1.
    applies: auto_reader and model(self) != computer
    when: self stop-code
    silence: self text ~DEL|NUL|ETX|DLE
    overrun: overrun
    fails_over: overrun + 2
    until: [peer DC1|ACK, reader-still]
    unless: [release, interrupt]
    what: the reader after its own stop code
