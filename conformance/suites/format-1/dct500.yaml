format: 1
name: dct500
title: UNIVAC DCT 500
document: >
  Sperry Rand UP-7836, UNIVAC DCT 500 Data Communications Terminal Programmers Reference, 1970
include:
  [parts/dct500-line, parts/dct500-drive, parts/ascii, parts/signal, parts/advised-distortion]

options:
  baud: {values: [300, 150, 110], says: The terminal's speed.}
  parity: {values: [even, odd, none], says: "With none, the bit is there but is not checked."}
  version:
    values: [automatic, standard]
    says: Type 8541-98, or Type 8541-99, which is free form and has no addresses or replies.
  addressing: {type: flag, default: true, says: Terminals and devices are selected by RID SID DID.}
  idle_counts_as_fill: {type: flag, default: true, says: Idle line may stand for DEL characters.}
  new_line: {type: flag, says: LF also returns the carriage.}
  master: {type: flag, says: "The terminal starts transmissions, and originates calls."}
  address:
    type: code
    length: 2
    of: printing
    default: '"AB"'
    says: The RID and SID of the terminal that is driven or emulated.
  duplex: {values: [half, full], says: Whether both sides may send at once.}
  network: {values: [private, switched], says: A private line or the telephone network.}
  response_limit: {type: duration, default: 3 s, assumed: true, says: How long a reply may take.}
  overrun:
    type: number
    default: 2
    assumed: true
    says: How many characters a sender may still start after it has been told to stop.
  carrier_tolerance:
    type: percent
    default: 25 %
    max: 100 %
    assumed: true
    says: The latitude in the approximate times of establishment and termination.
  disconnect_gap:
    type: duration
    default: 1 interval
    assumed: true
    says: The longest pause between DLE and EOT that is still back to back.

lines:
  processor: &frame
    baud: baud
    bits: 7
    parity: if parity == odd then odd else even
    stop: if baud == 110 then 2 else 1
  terminal: *frame

leads:
  carrier: {from: terminal, circuit: dcd, says: The terminal's carrier.}

classes:
  did: '"1" "2" "5" "6"' # printer, keyboard, punch, reader
  acting: printing CR LF FF
  remote_control: DC1 DC3

define:
  automatic: version == automatic
  originator: if master then terminal else processor
  by_speed(at_110, at_150, at_300): >
    if baud == 110 then at_110 else if baud == 150 then at_150 else at_300
  # Table 4-3.
  after_cr_lf: by_speed(1, 2, 14)
  after_new_line: by_speed(1, 2, 15)
  after_lf: by_speed(0, 0, 1)
  after_skip: by_speed(0, 0, 7)
  after_cr: after_cr_lf + 1
  after_form_feed: form_feed_from(paper.line)
  form_feed_from(row): ceil(by_speed(10, 15, 30) * (64 - row + 14) / 60) # 14/60 s for the skip
  for_the_motor: by_speed(5, 8, 15)
  must_answer: >
    well_addressed and not several and not garbled and effective and has_answered(device)
  latitude: carrier_tolerance / 100 %
  ends_connection: >
    if network == private then sender == processor and output != idle
    else previous == DLE and gap <= disconnect_gap
  establishment_time: if network == private then 265 ms else 3.6 s
  carrier_drop: if network == private then 70 ms else 3.8 s

templates:
  form-fill:
    clause: 4.3.9, 4.7.3
    role: processor
    level: required
    with: DEL
    idle_counts: idle_counts_as_fill
    until: text acting
    unless: other-printer

  reply-due:
    when: poll
    reply: character
    ignore: remote_control
    within: response_limit
    unless: processor any

rules:
  - id: dct500/parity
    like: parity
    clause: 3.2, 4.4
    says: Every character has the parity that the terminal is set for.
    applies: parity != none

  - id: dct500/framing
    like: framing
    clause: 2.1, 3.2
    says: A character ends with two units of mark at 110 baud, and one at 150 and 300.

  - {id: dct500/distortion, like: advised-distortion, clause: "2.1"}

  # Selecting

  - id: dct500/address-format
    clause: 3.2, 4.3.4
    role: processor
    level: required
    says: Addresses are whole, RID SID DID with a known DID, and ENQ or STX follows them.
    exercise: Have the processor poll or select a device.
    applies: automatic and addressing
    when: address-end
    require: char in ENQ|STX and well_addressed
    what: an address is not RID, SID and a known DID with ENQ or STX after it

  - id: dct500/stx-before-text
    clause: 3.3, 4.4
    role: processor
    level: required
    says: Text follows STX; the terminal drops anything else.
    exercise: Have the processor send text.
    applies: automatic
    when: [text-start, dropped]
    require: char == STX
    what: text was sent without STX

  - id: dct500/reselect
    clause: 4.3.4, 4.5
    role: processor
    level: required
    says: EOT cancels the selection, so further text needs an address.
    exercise: Have the processor send two messages.
    applies: automatic and addressing
    when: [text-start, dropped]
    if: cancelled or not master and not selected and letters == 0 and char == STX
    require: selected or addresses > 0 or char == STX and letters > 0
    what: text was sent with no address since the last EOT

  - id: dct500/broadcast-fast-select
    clause: 4.2.1, 4.3.3
    role: processor
    level: required
    says: The addresses of several terminals are followed by STX, never ENQ.
    exercise: Have the processor send to two terminals at once.
    applies: automatic and addressing
    when: address-end ENQ|STX
    if: letters > 0 and several and not bad_did
    allow: STX
    what: the character after a broadcast address

  - id: dct500/wait-for-response
    clause: 4.3.2
    role: processor
    level: required
    says: After ENQ the processor sends nothing until the reply, or for response_limit.
    exercise: Have the processor poll a device, and then go on.
    applies: automatic
    when: processor character
    checks:
      - in: polled
        if: processor.last == ENQ and polled_alone
        measure: gap
        min: response_limit
        what: the wait for a reply
      - in: ~polled
        if: processor.last == ENQ and not reply_owed and replied_at > polled_at
        require: now >= replied_at
        what: "{char} was sent before the reply had come"

  - id: dct500/no-text-after-nak
    clause: 4.3.6
    role: processor
    level: required
    says: No text is sent for a device that answered NAK.
    exercise: Answer a status poll with NAK, and a later one with ACK.
    applies: automatic
    when: [text-start, dropped, processor EOT|ENQ]
    in: ~sending-text
    if: refused != none
    require: >
      if char == STX and letters > 0 then not wants_refused
      else if char == ENQ or char == EOT and letters == 0 then true
      else addresses > 0 and not wants_refused or output == ready
    what: text was sent for a device that was not ready

  # The terminal's replies

  - id: dct500/output-response
    clause: 4.3.2, 4.3.6
    role: terminal
    level: required
    says: A poll of the printer or the punch gets ACK or NAK, alone.
    exercise: Poll the printer.
    applies: automatic
    what: the reply to a status poll
    checks:
      - {when: reply, if: polled_for == output, allow: ACK|NAK}
      - when: reply ACK|NAK
        if: polled_for != input and not terminal_may_be_sending
        silence: terminal ~remote_control|BREAK
        for: alone_for
        until: processor any
        what: the terminal after its ACK or NAK
      - {like: reply-due, if: must_answer and not wants_input}

  - id: dct500/input-response
    clause: 4.3.2, 4.3.5
    role: terminal
    level: required
    says: A poll of the keyboard or the reader gets data, or EOT.
    exercise: Poll the keyboard.
    applies: automatic and addressing
    what: the reply to a data poll
    checks:
      - {when: reply, if: polled_for == input, forbid: ACK|NAK}
      - {like: reply-due, if: must_answer and wants_input}

  - id: dct500/punch-ack-delay
    clause: 4.3.6, 4.3.8
    role: terminal
    level: required
    says: The punch's ACK takes 0.75 s to 2.25 s when its motor was off.
    exercise: Send EOT, and poll the punch.
    applies: automatic and addressing
    when: reply ACK
    if: motor_starting and polled_for == output
    measure: now - polled_at
    min: 0.75 s
    max: 2.25 s
    what: the punch's time to answer

  - id: dct500/unsolicited
    clause: 4.3.7
    role: terminal
    level: required
    says: A slave terminal sends text only when it is polled.
    exercise: Poll the keyboard or the reader.
    applies: automatic and not master
    needs: two-wires
    when: [reply, unasked]
    require: output == polled
    what: "{char} was sent though the terminal was not polled"

  # Time for the mechanisms

  - id: dct500/motor-fill
    like: form-fill
    clause: 4.3.8
    says: >
      After a fast select of the punch, 5, 8 or 15 DELs (at 110, 150 or 300 baud) come before the
      text. EOT stops the motor.
    exercise: Have the processor send to the punch without a status poll.
    applies: automatic and addressing
    when: text-start
    if: letters > 0 and motor_starting
    fill: max(for_the_motor - early_fill, 0)
    until: processor acting
    unless: processor EOT
    what: the time for the punch's motor

  - id: dct500/crlf-fill
    like: form-fill
    says: CR LF is followed by 1, 2 or 14 DELs (at 110, 150 or 300 baud).
    exercise: Have the processor print more than one line.
    when: text LF
    if: effective and after_return and not (new_line and carriage_home)
    fill: if carriage_home then after_lf else after_cr_lf
    what: the time after CR LF

  - id: dct500/new-line-fill
    like: form-fill
    says: LF as new line is followed by 1, 2 or 15 DELs (at 110, 150 or 300 baud).
    exercise: Have the processor end a line with LF alone.
    applies: new_line
    when: text LF
    if: effective and (not after_return or carriage_home)
    fill: after_new_line
    what: the time after new line

  - id: dct500/lf-fill
    like: form-fill
    says: At 300 baud a plain LF is followed by one DEL.
    exercise: Have the processor send LF without CR.
    applies: baud == 300 and not new_line
    when: text LF
    if: effective and not after_return and not (known(paper.line) and paper.line == 63)
    fill: after_lf
    what: the time after LF

  - id: dct500/perforation-fill
    like: form-fill
    says: At 300 baud a plain LF on line 63, which skips the perforation, is followed by 7 DELs.
    exercise: Have the processor send FF, 59 line feeds, and then LF without CR.
    applies: baud == 300 and not new_line
    when: text LF
    if: effective and plain_feed
    fill: if paper.line == 63 then after_skip else 0
    what: the time for the perforation skip

  - id: dct500/ff-fill
    like: form-fill
    says: >
      FF is followed by DELs for 1/60 s a line down to line 64, and 7/30 s more: from line 4, 13,
      19 or 37 (at 110, 150 or 300 baud).
    exercise: Have the processor print on two forms.
    when: text FF
    if: effective
    fill: after_form_feed
    what: the time after FF

  - id: dct500/cr-fill
    like: form-fill
    clause: Table 3-4
    says: A CR with no LF is followed by one DEL more than CR LF is.
    exercise: Have the processor overprint a line.
    when: text CR
    if: effective
    fill: after_cr
    until: text printing
    unless: [text LF|FF, other-printer]
    what: the time after CR

  - id: dct500/printable
    clause: 2.1, 4.3.9
    role: processor
    level: advised
    says: A line has at most 132 columns, and no HT or VT, which do nothing.
    exercise: Have the processor print more than one line.
    checks:
      - {when: text ~DEL, forbid: HT|VT, what: the character for the printer}
      - when: text printing
        if: paper.least_column == 133 or known(paper.column) and paper.column <= 132
        measure: paper.least_column
        max: 132
        what: the column

  # Taking turns

  - id: dct500/eot-before-reversal
    clause: 4.3.5
    role: both
    level: required
    says: >
      In half duplex, the sender of text sends EOT before the other side sends text, and before a
      new selection.
    exercise: Have the processor send text and then poll the keyboard, which sends some.
    applies: automatic and duplex == half
    when: [turn-end, reversal]
    if: (if char == EOT then sender else at_fault) == self
    require: char == EOT
    what: text had not been ended with EOT when the direction or the selection changed

  - id: dct500/dc3-halts
    clause: 4.3.10
    role: terminal
    level: if automatic then required else advised
    says: The terminal stops sending on DC3.
    exercise: Send DC3 while the reader runs.
    when: halt
    silence: terminal ~remote_control|BREAK
    overrun: overrun
    until: [halted, resume, processor EOT]
    unless: [terminal EOT, reversal]
    what: the terminal after DC3

  - id: dct500/dc1-resumes
    clause: 4.3.10
    role: terminal
    level: advised
    says: A halted terminal resumes on DC1, and not before (though its PROCEED key also may).
    exercise: Halt the reader with DC3, and then send DC1.
    checks:
      - when: terminal ~remote_control|BREAK
        in: halted
        require: false
        what: the terminal resumed before DC1
      - when: resume
        reply: character
        within: response_limit
        unless: [processor DC3|EOT, reversal]
        what: the terminal after DC1

  - id: dct500/interrupt-halts
    clause: 4.3.10
    role: processor
    level: advised
    says: The processor stops sending on the terminal's DC3 or spacing signal.
    exercise: Press INTRPT, or send DC3, during a long message.
    when: terminal DC3|BREAK
    in: sending-text|free
    if: automatic or processor.end > now - 600 ms and processor.last != EOT
    silence: processor acting
    overrun: overrun
    for: (overrun + 4) * 1 interval + pause_of(processor.end)
    until: [terminal DC1, processor EOT]
    what: the processor after the interrupt

  # The connection

  - id: dct500/disconnect
    clause: 4.3.4, 4.6
    role: originator
    level: required
    says: On the switched network, the originator ends a call with DLE EOT, back to back.
    exercise: End a call.
    applies: network == switched
    checks:
      - {when: self DLE EOT, measure: gap, max: disconnect_gap, what: the pause between DLE and EOT}
      - {when: self DLE DEL EOT, require: false, what: a character stands between DLE and EOT}
      - when: carrier OFF
        if: known(hung_up)
        require: hung_up
        what: the call ended with no DLE EOT

  - id: dct500/establishment
    clause: 4.2.1, 4.7.2
    role: processor
    level: advised
    says: After the carrier rises, no data is sent for about 265 ms (private) or 3.6 s (switched).
    exercise: Capture the carrier lead while a connection is made.
    needs: carrier
    when: carrier ON
    gap: {min: establishment_time * (1 - latitude)}
    unless: carrier OFF
    what: the wait after the carrier rose

  - id: dct500/termination
    clause: 4.5, 4.7.2
    role: terminal
    level: advised
    says: The carrier drops about 70 ms after EOT (private), or 3.8 s after DLE EOT (switched).
    exercise: Capture the carrier lead while a connection is ended.
    needs: carrier
    when: either EOT
    if: carrier and ends_connection
    reply: OFF
    from: carrier
    not_before: carrier_drop * (1 - latitude)
    within: carrier_drop * (1 + latitude)
    what: the carrier's drop

assumptions:
  - clause: 4.7.3, Table 4-3
    says: >
      The table rules over the prose, whose 12 lines a second would need four times its DELs. All
      six of its FF entries are ceil(characters a second x ((64 - line) / 60 + 7 / 30)), which is
      used for any line. Printing runs from line 4 to 63 of 66, and FF goes to line 4.
  - clause: Table 4-2
    says: >
      Its rates work out with 1, 2 and 15 DELs after CR LF, for short lines too. So the full count
      is due whatever the column, and Table 4-3's 14 is enough at 300 baud.
  - {clause: Table 3-4, says: A CR with no LF needs one DEL more than CR LF.}
  - clause: 4.7.3
    says: >
      Fill is due before the same printer next acts, even in a later message. Once a CR has had its
      own fill, the LF after it needs only that of a plain LF.
  - clause: 4.3.3, 4.3.8
    says: DELs may stand between an address and its STX, and count towards the punch's motor.
  - clause: 4.3.2
    says: >
      A poll that gets no reply within response_limit is a fault only if that device has answered
      before, since it may not be on the line.
  - clause: 3.2, 4.3.5
    says: >
      Inside text, ENQ and STX are text, unless RID SID DID comes just before: that is a new
      selection. An EOT from the processor also ends the terminal's turn.
  - clause: 4.3.6
    says: NAK holds until EOT, or until that device answers ACK. A later fast select is allowed.
  - clause: 2.2.1.2, 4.3.10, Table 3-4
    says: >
      Remote control is described for the automatic version, but the table of control characters
      covers both. So stopping on DC3 is only advised for the standard version.
  - clause: 4.3.10
    says: The processor's overrun after a spacing signal is counted from the signal's end.
  - clause: "4.4"
    says: A form control character with bad parity prints an asterisk, and so needs no fill.

untestable:
  - {clause: "2.1", says: The electrical interface is not in a logic capture.}
  - clause: 4.2.1
    says: Whether the terminals of a broadcast are set for half duplex does not show on the line.
  - clause: 4.3.4
    says: On a shared line, a tap cannot tell which terminal answered an address.
  - clause: "4.6"
    says: Without the carrier lead, a call that ends with no DLE EOT looks like a pause.
  - clause: 4.2.2, 4.7.2
    says: Dialling, answering and the modem's frequencies are on the telephone line.
  - clause: 4.3.6, 4.4
    says: Whether ACK and NAK tell the truth about paper and tape needs someone at the terminal.
  - clause: 4.3.10, 4.4
    says: The lamps, and the asterisk that stands for bad parity, are at the terminal.
  - {clause: 4.3.11, says: The print monitor has no effect on the line.}
  - clause: Figures 4-1 to 4-6
    says: The diagrams of the six exchanges are lost from the copy that was read.
