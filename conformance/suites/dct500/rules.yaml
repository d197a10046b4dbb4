format: 2

define:
  by_speed(at_110, at_150, at_300): >
    if baud == 110 then at_110 else if baud == 150 then at_150 else at_300
  # Table 4-3
  after_cr_lf: by_speed(1, 2, 14)
  after_new_line: by_speed(1, 2, 15)
  after_lf: by_speed(0, 0, 1)
  after_skip: by_speed(0, 0, 7)
  form_feed_from(row): ceil(by_speed(10, 15, 30) * (64 - row + 14) / 60) # 14/60 s for the skip
  for_the_motor: by_speed(5, 8, 15)
  return_intervals: after_cr_lf + 1
  carriage_home: >
    return_fill >= return_intervals
    or idle_counts_as_fill and now - returned_at >= return_intervals * 1 interval
  motor_head_start: >
    if idle_counts_as_fill then max(early_fill, floor((now - motor_started) / 1 interval))
    else early_fill
  latitude: carrier_tolerance / 100 %
  carrier_drop: if switched then 3.8 s else 70 ms
  ends_connection: >
    if switched then previous == DLE and gap <= disconnect_gap
    else automatic and not master and sender == processor and line != idle

templates:
  selecting: {role: [processor, poller], level: required, applies: automatic}
  answering: {role: [terminal, slave], level: required, applies: automatic}
  reply-due: {when: peer poll, reply: character, ignore: remote_control, within: response_limit,
              unless: peer printing|STX|ENQ|EOT|DC3, what: the reply to the poll}
  halting: {role: [terminal, slave], level: if automatic then required else advised, clause: 4.3.10}
  form-fill: {role: [processor, poller], level: required, clause: "4.3.9, 4.7.3", with: DEL,
              idle_counts: idle_counts_as_fill, until: self text acting, unless: other-printer}

rules:
  - {id: dct500/parity, like: parity, clause: "3.2, 4.4", applies: parity != none,
     says: Every character has the parity that the terminal is set for.}
  - {id: dct500/framing, like: framing, clause: "2.1, 3.2",
     says: "A character ends with two units of mark at 110 baud, and one at 150 and 300."}
  - {id: dct500/distortion, like: advised-distortion, clause: "2.1"}

  # Selecting

  - {id: dct500/address-format, like: selecting, clause: "3.2, 4.3.4",
     applies: automatic and addressing,
     says: "Addresses are whole, RID SID DID with a known DID, and ENQ or STX follows them.",
     exercise: Have the poller poll or select a device.}

  - {id: dct500/stx-before-text, like: selecting, clause: "3.3, 4.4",
     says: Text follows STX; the terminal drops anything else.,
     exercise: Have the poller send text.}

  - {id: dct500/reselect, like: selecting, clause: "4.3.4, 4.5", applies: automatic and addressing,
     says: "EOT cancels the selection, so further text needs an address.",
     exercise: Have the poller send two messages.,
     when: self text-start, in: addressed|ready|master-selected, allow: STX}

  - {id: dct500/broadcast-fast-select, like: selecting, clause: "4.2.1, 4.3.3",
     applies: automatic and addressing,
     says: "The addresses of several terminals are followed by STX, never ENQ, and in half duplex.",
     exercise: Have the poller send to two terminals at once.,
     when: self text-start, if: several, allow: STX}

  - id: dct500/wait-for-response
    like: selecting
    clause: 4.3.2, 4.3.6
    says: After ENQ the poller sends nothing until the reply, or for response_limit.
    exercise: Have the poller poll a device, and then go on.
    checks:
      - when: self printing|STX|ENQ|EOT
        if: line == (if self == poller then polled else master-polled)
        measure: now - polled_at
        min: response_limit
        what: the wait for a reply
      - when: self ENQ traffic
        in: ready|not-ready|master-selected
        require: now >= peer.start + 9 units or peer.last not in ACK|NAK
        what: "{char} was sent before the reply had come"

  - {id: dct500/no-text-after-nak, like: selecting, clause: 4.3.6,
     says: No text is sent for a device that answered NAK.,
     exercise: Answer a status poll with NAK.,
     when: [self text-start, self poll, self termination], if: refused != none, allow: STX|ENQ|EOT}

  # Answering

  - id: dct500/output-response
    like: answering
    clause: 4.3.2, 4.3.6
    says: A poll of the printer or the punch gets ACK or NAK, alone.
    exercise: Poll the printer.
    checks: [{like: reply-due, if: must_answer and not on_hook and not wants_input}]

  - id: dct500/input-response
    like: answering
    clause: 4.3.2, 4.3.5, 4.4
    says: A poll of the keyboard or the reader gets STX and data, or EOT.
    exercise: Poll the keyboard.
    checks: [{like: reply-due, if: must_answer and not on_hook and wants_input}]

  - id: dct500/punch-ack-delay
    like: answering
    clause: 4.3.6, 4.3.8
    says: The punch's ACK takes 0.75 s to 2.25 s when its motor was off.
    exercise: Send EOT, and poll the punch.
    applies: automatic and addressing
    when: self reply ACK
    if: motor_starting
    what: the punch's time to answer
    checks: # the motor starts at the DID, however long the ENQ is in coming
      - {measure: now - motor_started - 1 interval, min: 0.75 s}
      - {measure: now - polled_at, max: 2.25 s}

  - {id: dct500/unsolicited, like: answering, clause: 4.3.7, role: slave, needs: two-wires,
     says: A slave sends only when it is polled.,
     exercise: Poll the keyboard or the reader.}

  # Time for the mechanisms

  - {id: dct500/motor-fill, like: form-fill, clause: 4.3.8, applies: automatic and addressing,
     says: "A fast select of the punch is followed by 5, 8 or 15 DELs (at 110, 150 or 300 baud).",
     exercise: Have the poller send to the punch without a status poll.,
     when: self text-start, if: motor_starting and line != idle,
     fill: "max(for_the_motor - motor_head_start, 0)", until: self acting, unless: self EOT,
     what: the time for the punch's motor}

  - {id: dct500/crlf-fill, like: form-fill,
     says: "CR LF is followed by 1, 2 or 14 DELs (at 110, 150 or 300 baud).",
     exercise: Print more than one line.,
     when: self text LF, if: after_return and not (new_line and carriage_home),
     fill: if carriage_home then after_lf else after_cr_lf, what: the time after CR LF}

  - {id: dct500/new-line-fill, like: form-fill, applies: new_line,
     says: "LF as new line is followed by 1, 2 or 15 DELs (at 110, 150 or 300 baud).",
     exercise: End a printed line with LF alone.,
     when: self text LF, if: not after_return or carriage_home, fill: after_new_line,
     what: the time after new line}

  - {id: dct500/lf-fill, like: form-fill, applies: baud == 300 and not new_line,
     says: At 300 baud a plain LF is followed by one DEL.,
     exercise: Print LF without CR.,
     when: self text LF, if: not after_return and not (known(paper.line) and paper.line == 63),
     fill: after_lf, what: the time after LF}

  - {id: dct500/perforation-fill, like: form-fill, applies: baud == 300 and not new_line,
     says: "At 300 baud a plain LF on line 63, which skips the perforation, is followed by 7 DELs.",
     exercise: "Print FF, 59 line feeds, and then LF without CR.",
     when: self text LF, if: paper.line == 63 and (not after_return or carriage_home),
     fill: after_skip, what: the time for the perforation skip}

  - {id: dct500/ff-fill, like: form-fill,
     says: "FF is followed by DELs for 1/60 s a line down to line 64, and 7/30 s more: from line 4,
       13, 19 or 37 (at 110, 150 or 300 baud).",
     exercise: Print on two forms.,
     when: self text FF, fill: form_feed_from(paper.line), what: the time after FF}

  - {id: dct500/cr-fill, like: form-fill, clause: Table 3-4,
     says: "A CR with no LF is followed by cr_fill DELs, and never by fewer than CR LF is.",
     exercise: Overprint a line.,
     when: self text CR, fill: cr_fill, fails_under: "min(after_cr_lf, cr_fill)",
     until: self text printing, unless: [self text CR|LF|FF, other-printer],
     what: the time after CR}

  - id: dct500/printable
    clause: 2.1, 4.3.9
    role: [processor, poller]
    level: advised
    says: A line has at most 132 columns, and no HT or VT, which do nothing.
    exercise: Print more than one line.
    checks:
      - {when: self text ~DEL, forbid: HT|VT, what: the character for the printer}
      - when: self text printing
        if: paper.least_column == 133 or known(paper.column) and paper.column <= 132
        measure: paper.least_column
        max: 132
        what: the column

  # Taking turns

  - {id: dct500/eot-before-reversal, clause: 4.3.5, role: both, level: required,
     applies: automatic and half,
     says: "In half duplex, the sender of text sends EOT before a poll, or the other side's text.",
     exercise: "Have the poller send text and then poll the keyboard, which sends some."}

  - {id: dct500/half-duplex, clause: "2.1, 4.4", role: both, level: required,
     applies: half and not automatic, needs: two-wires,
     says: "In half duplex, neither side starts to send while the other is sending.",
     exercise: Have each side send in turn.}

  - {id: dct500/dc3-halts, like: halting,
     says: "A terminal stops sending on DC3, and keeps its carrier.",
     exercise: Send DC3 while the reader runs.,
     when: peer halt, silence: self traffic, overrun: overrun, fails_over: "max(overrun, 8)",
     until: [proceed, resume, peer EOT], unless: self EOT, what: the sender after DC3}

  - {id: dct500/dc1-resumes, like: halting,
     says: "A halted terminal resumes on DC1, and not before (though its PROCEED key also may).",
     exercise: "Halt the reader with DC3, and then send DC1.",
     when: peer resume,
     if: 'running_on and not (automatic and addressing and part(device, 3) == "2")',
     reply: character, within: response_limit, unless: peer DC3|EOT, what: the sender after DC1}

  - {id: dct500/interrupt-halts, clause: 4.3.10, role: [processor, poller], level: advised,
     says: The poller stops sending text on the other side's DC3 or spacing signal.,
     exercise: "Press INTRPT, or send DC3, during a long message.",
     when: peer interrupt, silence: self acting, overrun: overrun,
     for: "(overrun + 4) * 1 interval + min(max(now - self.end, 0 ms), 600 ms)",
     until: [peer DC1, self EOT], what: the sender after the interrupt}

  # The connection

  - {id: dct500/establishment, clause: "4.2.1, 4.2.2", role: processor,
     level: if switched then required else advised, needs: carrier,
     says: Data exchange begins only when the terminal's carrier is there.,
     exercise: Capture the carrier lead while a connection is made.,
     when: [self text-start, self poll, self text],
     if: if automatic then line != sending-text and (switched or char == STX and not several) else
       not self.end > now - 1 s,
     require: carrier, what: "{char} was sent with no carrier from the terminal"}

  - {id: dct500/own-carrier, clause: "4.2.1, 4.2.2", role: terminal, level: advised, needs: carrier,
     says: The terminal sends only while its carrier is on.,
     exercise: Capture the carrier lead while the terminal sends.,
     if: not self.end > now - 1 s, require: carrier, what: "{char} was sent with the carrier off"}

  - {id: dct500/termination, clause: "4.5, 4.7.2", role: terminal, level: required, needs: carrier,
     says: "The carrier drops about 70 ms after EOT (private), or 3.8 s after DLE EOT (switched).",
     exercise: Capture the carrier lead while a connection is ended.,
     when: either EOT, if: carrier and ends_connection, reply: OFF, from: carrier,
     not_before: carrier_drop * (1 - latitude), within: carrier_drop * (1 + latitude),
     what: the carrier's drop}

  - id: dct500/disconnect
    clause: 4.3.4, 4.6
    role: originator
    level: required
    says: On the switched network, the originator ends a call with DLE and then EOT.
    exercise: End a call.
    applies: switched
    checks:
      - {when: self DLE EOT, measure: if self == terminal then 0 ms else gap, max: disconnect_gap,
         what: the pause between DLE and EOT} # at the terminal, an operator may key them
      - {when: self DLE DEL EOT, in: sending-text|free-form, require: false,
         what: a character stands between DLE and EOT}
      - {when: carrier OFF, if: hung_up or quiet >= 500 ms and not dropped_in_use, require: hung_up,
         what: the call ended with no DLE EOT}

  - id: dct500/on-hook
    clause: 4.3.4, 4.6
    role: both
    level: required
    says: DLE EOT is a call's last transmission. No reply or text follows while it is disconnected.
    exercise: End a call, and listen for four seconds.
    applies: switched
    when: either DLE EOT
    if: gap <= disconnect_gap or sender == terminal
    for: 3.8 s
    until: carrier ON
    what: the line after DLE EOT
    checks:
      - {applies: self == slave, silence: [self reply, self acting|STX|ENQ|ACK|NAK]}
      - {applies: self == poller, silence: [self reply, self text-start, self text printing]}
