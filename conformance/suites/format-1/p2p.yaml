format: 1
name: p2p
title: Models 33, 35 and 37, point to point (ANSI X3.28 subcategories 2.3 and A1)
document: >
  Bell System Technical Reference, Models 33, 35 and 37 Stations for Point-to-Point Private Line
  Service, August 1971
include: [parts/p2p-line, parts/signal, parts/advised-distortion, parts/teleprinter,
          parts/p2p-drive]

options:
  a: {values: [computer, 33, 35, 37], says: What is at end a.}
  b: {values: [33, 35, 37, computer], says: What is at end b.}
  receive_only: {values: [none, a, b], says: The end that has no keyboard.}
  motors: {values: [on, off], says: Their state when the capture begins.}
  idle_timer:
    type: duration
    values: [5 min, 2 min, 10 min, 20 min]
    unit: min
    says: The idle time after which the motors stop. Only a Model 37 has other than 5 min.
  motor_off_on_eot: {type: flag, says: EOT stops the motors of a Model 33 or 35.}
  new_line: {type: flag, says: LF also returns the carriage.}
  auto_reader: {type: flag, says: The tape readers obey control characters.}
  conversation:
    values: [off, ack, eot, free]
    says: How the ends take turns within a call; ack on a Model 33 or 35, eot or free on a 37.
  line_length: {type: number, default: 72, min: 1, max: 254, says: The columns that a printer has.}
  bidder:
    values: [either, a, b]
    says: The end that makes every bid. One wire cannot show that, so state it there.
  response_limit:
    type: duration
    default: 2 s
    assumed: true
    says: How long a reader may take to start. A refused bid is repeated within twice this.
  overrun:
    type: number
    default: 2
    assumed: true
    says: How many characters a sender may still start after it has been told to stop.
  wake_tolerance:
    type: percent
    default: 10 %
    max: 100 %
    assumed: true
    says: How much shorter than nominal a wake-up pulse may be.

refuse:
  - {if: idle_timer != 5 min and not has_37, clause: 5.2.1,
     says: only a Model 37 has another idle_timer}
  - {if: conversation in eot|free and not has_37, clause: 5.2.2,
     says: only a Model 37 has that conversation mode}
  - {if: conversation == ack and not has_33_or_35, clause: 5.1.2,
     says: only a Model 33 or 35 converses after ACK}
  - {if: motor_off_on_eot and not has_33_or_35, clause: 5.1.1,
     says: only a Model 33 or 35 has motor_off_on_eot}

lines:
  a: {says: One end., baud: speed, bits: 7, parity: even, stop: stop_units}
  b: {says: The other end., baud: speed, bits: 7, parity: even, stop: stop_units}

classes:
  prefix: character except SOH STX ETX EOT ENQ ACK DLE NAK SYN ETB
  content: character except SOH STX ETX EOT
  working: acting device_control BEL ENQ EOT
  idling: character except working

define:
  has_37: option.a == 37 or option.b == 37
  has_33_or_35: option.a in 33|35 or option.b in 33|35
  speed: if has_37 then 150 else 110
  stop_units: if has_37 then 1 else 2
  model(side): if side == a then option.a else option.b
  to_a_printer: model(peer) != computer
  lines_a_feed: if model(peer) == 37 then 3 else 6
  upper_case_only: not has_37
  no_keyboard(side): if side == a then receive_only == a else receive_only == b
  is_receive_only: no_keyboard(self)

rules:
  - {id: p2p/parity, like: parity, clause: "2.2", if: not bare_pulse}
  - id: p2p/framing
    like: framing
    clause: "2.2"
    says: A character has 11 units at 110 baud and 10 at 150, the last two or one of them mark.
    if: not bare_pulse
  - {id: p2p/distortion, like: advised-distortion, clause: "2.2", if: not bare_pulse}

  # Establishing a call

  - id: p2p/wake-pulse
    clause: 4.1.1
    role: both
    level: required
    says: >
      Stopped motors are woken by a space of 9 ms on a Model 33 or 35, as in DEL, or of 25 ms on a
      37, as in ENQ. A bare pulse will do.
    exercise: Start a call when the motors are off.
    applies: to_a_printer
    needs: edges
    when: self wake
    measure: longest_space
    min: (if model(peer) == 37 then 25 ms else 9 ms) * (1 - wake_tolerance / 100 %)
    what: the wake-up pulse

  - id: p2p/motor-wait
    clause: 2.4 a, 4.1.1
    role: both
    level: required
    says: Two seconds pass from the wake-up to the bid.
    exercise: Start a call when the motors are off.
    applies: to_a_printer
    when: self warmed
    measure: now - woken_at
    min: 2 s
    what: the wait for the motors

  - id: p2p/bid-first
    clause: 4.1.2
    role: both
    level: required
    says: In contention, text is sent only after ENQ has been answered with ACK.
    exercise: Send a message.
    when: self first-text
    require: link == transfer
    what: "{char} was sent with no bid accepted"

  - id: p2p/bid-on-quiet
    clause: glossary, 4.2
    role: both
    level: required
    says: No bid is made into the other's transmission. Bids that collide are no fault.
    exercise: Make a bid.
    needs: two-wires
    checks:
      - when: [self bid, self collision]
        require: not overlaps or peer.last == ENQ or after_pulse
        what: ENQ was sent before the other end's character had ended
      - when: self slave-bid
        if: in_message and not slave_bid
        require: false
        what: ENQ was sent in the middle of the other end's message
      - when: overruled
        if: master == peer
        require: false
        what: the ENQ before this was sent while the other end was still master

  - id: p2p/bid-response
    clause: 2.3 c, 4.2
    role: both
    level: required
    says: >
      ENQ gets ACK, NAK or no reply. A Model 33 or 35 may put up to 15 characters before its ACK,
      and a 37 none.
    exercise: Have the other end make a bid.
    when: self reply
    before: garbled
    what: the reply to the bid
    checks:
      - {applies: model(self) != 37, sequence: prefix*0..15 ACK|NAK,
         what: the reply to the bid (whose prefix may have 15 characters)}
      - {applies: model(self) == 37, allow: ACK|NAK}

  - id: p2p/ack-last
    clause: 2.4 f
    role: both
    level: required
    says: Nothing follows ACK in the answer-back.
    exercise: Have the other end make a bid.
    applies: model(self) != computer
    when: self accept
    silence: self trailing
    for: 2 intervals
    what: the answer-back after its ACK

  - id: p2p/ack-delay
    clause: 2.4 g
    role: both
    level: required
    says: A Model 35 puts two intervals, of prefix or of time, before its ACK.
    exercise: Have the other end make a bid.
    applies: model(self) == 35
    when: self accept
    measure: if prefix_length >= 2 then max(now - bid_end, 3 intervals) else now - bid_end
    min: 2 intervals
    what: the time before ACK

  - id: p2p/retry-bid
    clause: "4.2"
    role: both
    level: advised
    says: After NAK or an invalid reply, the bid is made once more.
    exercise: Answer a bid with NAK.
    what: the next step after a refused bid
    checks:
      - when: [refusal, garbled]
        if: master == self and bids == 1 and (char == none or sender == peer and char != ENQ)
        reply: ENQ
        ignore: pulse
        within: 2 * response_limit
        unless: peer ENQ
      # The bidder does not wait to see whether an ACK will follow.
      - {when: self ~pulse, in: answering, if: master == self and bids == 1, allow: ENQ}

  # The transfer

  - id: p2p/message-format
    clause: 4.1.3, Figure 8
    role: both
    level: required
    says: Outside conversation mode, each message is [SOH heading] STX text ETX.
    exercise: Send a message.
    when: self message-start
    unless: [interrupt, converse, slave-bid, stall, timed-out, peer EOT]
    what: the next character of the message
    checks:
      - {applies: conversation == off, sequence: (SOH content*)? STX content* ETX}
      # The Here Is key sends the answer-back, prefix and all, to start a conversation.
      - applies: conversation == ack
        sequence: (SOH content*)? STX content* ETX or prefix*1..15 ACK

  - id: p2p/slave-silent
    clause: 4.1.3, 5.1.2, 5.2.2
    role: both
    level: required
    says: >
      Outside conversation mode the slave sends nothing but an interrupt, or DLE EOT to clear the
      call. A computer may always send to a Model 33 or 35.
    exercise: Have the other end send a message.
    applies: conversation != free and not (model(self) == computer and model(peer) in 33|35)
    needs: two-wires
    checks:
      - when: peer text
        in: transfer
        if: master == peer and not (slave_spoke or may_be_duplex)
        silence: self chatter
        until: [release, converse, bid, give-way, timed-out]
        what: the slave during the master's text
      - when: self chatter
        if: not (has_sent or slave_spoke)
        require: false
        what: the slave sent {char} before the master had begun

  - id: p2p/receive-only
    clause: "2"
    role: both
    level: required
    says: A receive-only station answers bids, but makes none.
    exercise: Have the other end make a bid.
    applies: is_receive_only and model(self) != computer
    needs: two-wires
    when: [self reply, self bid]
    require: char != ENQ
    what: a receive-only station made a bid

  - id: p2p/termination
    clause: 4.1.4, 5.2.1
    role: both
    level: required
    says: >
      The master ends with EOT or DLE EOT; with conversation set to eot, EOT makes the other end
      master. Otherwise a new bid is then needed, and text without one is charged to bid-first.
    exercise: Send a message.
    checks:
      - when: [self release, self bid, self give-way, timed-out]
        in: transfer|conversing
        if: >
          if char == EOT then master == self or link == conversing
          else master == self and link == transfer and owes_eot
               and not (in_message and char != none)
        require: char == EOT
        what: the call was left without EOT
      - when: self overstay
        require: false
        what: the master sent {char} after its EOT had handed over the line

  - id: p2p/half-duplex
    clause: 2.3 g
    role: both
    level: required
    says: >
      The two ends do not send at once, except between ESC colon and ESC semicolon on a Model 37.
    exercise: Have each end send in turn.
    needs: two-wires
    when: [turn, clash]
    if: not full_duplex and self == (if overlaps then intruder else sender)
    measure: other.end - now
    max: stop_units * 1 unit
    what: the time for which both ends were sending

  # Interrupting

  - id: p2p/interrupt-length
    clause: 2.3 d
    role: both
    level: required
    says: >
      An interrupt is 380 ms to 750 ms of space from a teletypewriter, and at least 190 ms from a
      computer. A receive-only Model 33 or 35 sends none.
    exercise: Interrupt the other end's message.
    when: self BREAK
    in: ~stopped
    what: the length of the interrupt
    checks:
      - applies: model(self) in 33|35 and is_receive_only
        needs: breaks
        require: false
        what: a receive-only station sent an interrupt
      - applies: model(self) == 37 or model(self) in 33|35 and not is_receive_only
        needs: timed-breaks
        if: not known(length) or length >= 100 ms
        duration: {min: 380 ms, max: 750 ms}
      - applies: model(self) == computer
        needs: timed-breaks
        if: not known(length) or length >= 100 ms
        duration: {min: 190 ms}

  - id: p2p/interrupt-stops
    clause: 2.3 d, 4.2
    role: both
    level: required
    says: A space of 190 ms or more stops the master. A Model 37 then needs a new bid.
    exercise: Have the other end interrupt a long message.
    needs: timed-breaks
    checks:
      - when: peer interrupt
        if: length >= 190 ms and in_message and self.end > now - 2 intervals
        silence: self ~EOT|DLE|ENQ
        until: self resumed
        unless: self ran-out
        since: now + 190 ms
        overrun: overrun
        for: max(length - 190 ms, overrun * 1 interval) + 2 intervals
        what: the master, from 190 ms into the interrupt
      - applies: model(self) == 37
        when: [self no-new-bid, self bid]
        in: interrupted
        if: master == self
        require: char == ENQ
        what: after the interrupt the master went on with {char}, without a new bid

  - id: p2p/short-space-ignored
    clause: 2.3 d
    role: both
    level: required
    says: A space under 100 ms does not stop the master. From 100 ms to 190 ms, either is right.
    exercise: Have the other end send 80 ms of space during a long message.
    needs: [edges, two-wires]
    when: [went-on, stall]
    if: master == self
    require: char not in EOT|DLE|ENQ and char != none
    what: the master stopped at a space of under 100 ms

  # Time for the printer

  - id: p2p/control-fill
    clause: 2.4 b
    role: both
    level: required
    says: DC1 to DC4 are followed by DEL or by one interval.
    exercise: Send a message that has DC2 and DC4 in it.
    applies: to_a_printer
    when: self device_control
    if: known(link)
    fill: 1
    with: idling
    until: self working
    what: the time after a device control

  - id: p2p/cr-fill
    like: return-fill
    clause: 2.4 c
    role: both
    level: required
    says: Two intervals follow CR, of which LF supplies one; with new_line, two follow LF.
    exercise: Send a message of more than one line.
    applies: to_a_printer
    when: self text CR|LF
    if: if char == CR then previous != CR else new_line
    until: self text acting_in_place

  - id: p2p/tab-fill
    like: tab-fill
    clause: 2.4 e
    role: both
    says: >
      HT takes an interval for every 3 columns on a Model 35 or 37. On a 37, ESC 1 sets a stop and
      ESC 2 clears them.
    applies: model(peer) in 35|37

  - id: p2p/feed-fill
    like: feed-fill
    clause: 2.4 d
    role: both
    says: >
      FF and VT take an interval for every 6 lines on a Model 33 or 35, and every 3 on a 37. On a
      37, ESC 5 sets a stop and ESC 6 clears them.
    applies: to_a_printer
    if: char == FF or model(peer) != 33 or paper.has_vertical_tabs

  - id: p2p/line-length
    clause: 2.3 a
    role: both
    level: advised
    says: A line has at most line_length columns. BS moves back on a Model 37 only.
    exercise: Send a message of more than one line.
    applies: to_a_printer
    when: self text printing
    if: >
      known(paper.column) and paper.column <= line_length
      or paper.least_column > line_length and not overlong
    measure: paper.least_column
    max: line_length
    what: the column

  - id: p2p/reader-control
    clause: 5.1.3
    role: both
    level: required
    says: >
      A station's own DC1, DC3, ENQ or EOT stops its reader, and the other end's DC1 or ACK starts
      it.
    exercise: Send a tape that has DC3 in its text, and have the other end answer with DC1.
    applies: auto_reader and model(self) != computer
    checks:
      - when: self DC1|DC3|ENQ|EOT
        if: link != transfer or master == self
        silence: self ~pulse|ETX|ENQ|EOT|DLE
        overrun: overrun
        until: peer DC1|ACK
        unless: peer ENQ|printing
        what: the reader after its own stop code
      - when: peer DC1|ACK
        if: reader_stopped_at != none and master == self and not excused
        reply: character
        within: response_limit
        unless: [interrupt, release]
        what: the reader after the other end's start code

assumptions:
  - clause: 2.3 c
    says: >
      An answer-back that pauses for 280 ms has ended. A computer may use a prefix as a Model 33
      does. An ACK is accepted however late it comes.
  - clause: 2.3 d
    says: >
      A space under 100 ms is taken for a hit on the line, not for a character or a short
      interrupt. A sender has stopped at it if it gives up its message, or is silent for 800 ms
      (3 s after a character that does not print).
  - clause: 2.3 g
    says: >
      One end may begin during the stop interval of the other's last character. When both send at
      once, the fault is the slave's, or in conversation that of the end that began later.
  - {clause: "2.3 i, j", says: ESC 2 and ESC 6 clear all of the stops.}
  - clause: 2.4 b
    says: Any character that works nothing at the station, such as NUL or ETX, serves as DEL does.
  - clause: 2.4 d, e
    says: >
      A Model 33 has no tabs, so HT needs no fill there, and VT only if vertical_stops is declared.
  - clause: 4.1.1
    says: >
      The two seconds run from the end of the wake-up pulse. A computer has no motor to wake. No
      one starts the other end's motor by its switch during the capture. A pulse under half a unit
      is noise, so the character after it is taken as the wake-up.
  - clause: 4.1.4
    says: >
      If the slave bids between messages and the master answers, the master has left out its EOT;
      if it does not answer, the bid is the fault. EOT also ends a Model 33 or 35 conversation.
  - {clause: 4.1.5, says: The motors stop after exactly idle_timer.}
  - clause: "4.2"
    says: >
      After an interrupt either end may bid. A master other than a Model 37 may also, once it has
      stopped and the space has ended, go on with its message or start it again.
  - clause: 5.1.3
    says: With auto_reader, text comes from tape, and no one restarts the reader by its switch.
  - clause: Figure 8
    says: DEL, NUL, device controls and escape sequences may stand between messages.

untestable:
  - {clause: "2.1", says: Power is not on the line.}
  - {clause: "2.3 b, e", says: Lamps and bells are at the station.}
  - {clause: "3", says: "Carrier is between the data sets, and is always on."}
  - clause: 4.1.5, 5.1.1, 5.2.1
    says: Whether a motor has really stopped does not show; the suite follows when it should have.
  - clause: "4.2"
    says: >
      A station that is in Local, out of service or out of paper does not reply, so silence is
      never a fault. The manual reset of a Model 33 or 35 after an interrupt is at the station.
  - {clause: "5.1.4, 5.2.4", says: The punch's response to DC2 and DC4 is at the station.}
  - {clause: Figures 2 to 7, says: The flow charts are lost from the copy that was read.}
