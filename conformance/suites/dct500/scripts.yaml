# An emulated terminal and processor, and the test cases. Either may be the poller or the slave.
format: 2

texts:
  reader_tape: STX "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG" CR LF DEL*15 "0123456789" EOT
  # A whole form, and part of the next. The sender adds the DELs.
  report: FF "DAILY REPORT" CR "_____" CR LF "TOTAL" LF*59 "PAGE TWO" CR LF "END" FF "."

variables:
  position: number           # in the text that is being sent
  reading: flag
  letter: code
  dels: number
  interrupted: flag
  mischief: one of behave|refuse|withhold|garble # what a test case has the slave do, once

define:
  ours: not addressing or station == address and not several
  rid: if addressing then part(address, 1) else none
  sid: if addressing then part(address, 2) else none
  printer_did: if addressing then "1" else none
  neighbour: if part(address, 1) == "Z" then "Y" else "Z"
  short_if(faulty): if faulty then 1 else 0
  dels_after_letter: >
    if letter == FF then
    form_feed_from(if known(paper.line) then paper.line else 4) - short_if(fault(ff-fill))
    else if letter == CR and item(report, position + 1) != LF
    then cr_fill - short_if(fault(cr-fill))
    else if letter != LF then 0
    else if self.last == CR then after_cr_lf - short_if(fault(crlf-fill))
    else if new_line then after_new_line - short_if(fault(new-line-fill))
    else if not known(paper.line) then after_lf
    else if paper.line == 63 then max(after_skip - short_if(fault(perforation-fill)), 0)
    else max(after_lf - short_if(fault(lf-fill)), 0)

procedures:
  # The slave
  transmit:
    - while: reading and (held != self or fault(dc3-halts))
      steps:
        - do: letter = item(reader_tape, position); position = position + 1
        - do: reading = letter != EOT
        - if: letter not in STX|EOT or automatic and (reading or not fault(eot-before-reversal))
          then: [send: $letter]
  answer-poll:
    - pause: if motor_starting and not fault(punch-ack-delay) then 1500 ms else 80 ms
    - do: >
        letter = if mischief == withhold then none
        else if wants_input then (if fault(input-response) then NAK else EOT)
        else if fault(output-response) or mischief == garble then "?"
        else if mischief == refuse then NAK else ACK
    - if: wants_input and part(device, 3) == "6"
      then: [do: reading = true; position = 1, run: transmit]
      else:
        - if: fault(parity)
          then: [send: "$letter[bad-parity]"]
          else: [send: "$letter[bias=$(if fault(distortion) then 9 % else 0 %)]"]
        - do: if not wants_input or mischief == withhold then mischief = behave
  # The carrier comes back of itself, as it would at the next call.
  drop-carrier:
    - pause: carrier_drop * (if fault(termination) then 1.5 else 1)
    - drop: carrier
    - run: restore-carrier
  restore-carrier:
    - if: carrier.wired and not carrier
      then: [pause: 400 ms, {quiet: 400 ms, within: 5 s}, raise: carrier]

  # The poller
  connect:
    - if: self == processor and carrier.wired and not fault(establishment)
      then: [{until: carrier, within: 5 s}, pause: 80 ms]
  finish: [send: EOT, pause: 300 ms, run: connect]
  hang-up: [send: DLE DEL*$(short_if(fault(disconnect))) EOT, pause: 4 s]
  await-reply:
    - until: line != polled
      within: if fault(wait-for-response) then 500 ms else response_limit + 300 ms
    - pause: 80 ms
  await-data: # for as long as the slave keeps sending
    - while: if automatic then input == sending and quiet < 10 s else terminal.end > now - 2 s
      steps: [{until: automatic and input != sending, within: 1 s}]
    - pause: 80 ms
  open: [run: connect, run: await-data, run: finish]
  poll-printer: [send: $rid $sid $printer_did ENQ, run: await-reply]
  poll-keyboard: [send: $rid $sid "2" ENQ, run: await-reply, run: await-data, run: finish]
  poll-punch: [send: $rid $sid "5" ENQ, run: await-reply]
  poll-reader: [send: $rid $sid "6" ENQ, run: await-reply]
  halt-a-moment: [send: DC3, pause: 1500 ms, send: DC1, pause: 300 ms, run: await-data]
  print-report:
    - send: STX*$(if automatic and not fault(stx-before-text) then 1 else 0)
    - do: position = 1; interrupted = false
    - while: position <= count(report)
      steps:
        - if: interrupted and self.last != CR
          then: [{until: not interrupted, within: if peer.last == DC3 then 30 s else 2 s}]
        - do: if self.last != CR then interrupted = false
        - do: letter = item(report, position); dels = dels_after_letter; position = position + 1
        - if: not (new_line and self.last == DEL and letter == LF) # no perforation to reach
          then: [send: $letter DEL*$dels]
    - send: HT*$(short_if(fault(printable)))
  serve-other-devices:
    - {if: not fault(eot-before-reversal), then: [run: finish]}
    - run: poll-keyboard
    - send: >
        $rid $sid $(if fault(address-format) then "9" else "5") STX
        DEL*$(for_the_motor - short_if(fault(motor-fill))) "TAPE"
    - run: finish
    - {if: fault(reselect), then: [send: STX "MORE", run: finish]}
    - do: letter = if fault(broadcast-fast-select) then ENQ else STX
    - {if: half, then: [send: $rid $sid "1" $neighbour $sid "1" $letter "TO ALL"]}
  serve:
    - run: connect
    - run: await-data
    - {if: automatic, then: [run: poll-printer]}
    - if: not automatic or line == ready or fault(no-text-after-nak)
      then:
        - run: print-report
        - {if: automatic and addressing, then: [run: serve-other-devices]}
        - if: switched and self == originator
          then: [run: hang-up]
          else: [{if: automatic, then: [run: finish]}, pause: 1 s]
      else: [run: finish]

  # For the cases that test a poller
  play-mischief:
    - {until: mischief == behave, within: 20 s, else: [
        ask: "Have the equipment poll the printer of station {address}.",
        {until: mischief == behave, within: 1 min, else: [do: mischief = behave, skip: no poll]}]}
    - {wait: poller character, within: response_limit + 5 s}
  await-printing:
    - {wait: poller printing, in: &text sending-text|free-form, within: 25 s, else: [
        ask: "Have the equipment print on station {address}: FF, an overprinted line, lines ended by
          CR LF, and enough LFs alone to pass the perforation.",
        {wait: poller printing, in: *text, within: 60 s, else: [skip: no text came]}]}

devices:
  terminal:
    leads: {carrier: true}
    reactions:
      - {on: peer poll, if: ours, steps: [run: answer-poll, run: restore-carrier]}
      - &resume {on: peer resume, if: reading and not fault(dc1-resumes),
                 steps: [pause: 80 ms, run: transmit]}
      - &stop {on: [peer interrupt, peer halt], do: interrupted = true,
               if: not fault(interrupt-halts) and not fault(dc3-halts)}
      - &go {on: peer DC1, if: not fault(dc1-resumes), do: interrupted = false}
      - &babble {on: peer EOT, if: fault(unsolicited), steps: [pause: 80 ms, send: '"?"']}
      - {on: either EOT, if: ends_connection, steps: [do: reading = false, run: drop-carrier]}
      - {on: peer EOT, if: self == slave, steps: [do: reading = false, run: restore-carrier]}
    main:
      - pause: 1 s
      - {if: self == poller, then: [run: serve]}
      - if: not automatic and not reading and quiet >= 4 s # its operator types
        then:
          - do: reading = true; position = 1
          - run: transmit
          - {if: switched and master and not reading, then: [run: hang-up]}
  processor:
    reactions: [{on: peer poll, if: ours, steps: [run: answer-poll]},
                *resume, *stop, *go, *babble, {on: peer EOT, do: reading = false}]
    main: [{if: self == poller, then: [run: serve], else: [pause: 1 s]}]

tests:
  - id: status-poll
    role: slave
    says: Polls the printer, prints a line, and listens for anything unasked.
    exercises: [parity, framing, distortion, output-response, unsolicited, termination]
    applies: automatic
    steps:
      - run: open
      - run: poll-printer
      - if: line == ready
        then: [send: STX CR LF DEL*$after_new_line "STATUS POLL" CR LF DEL*$after_new_line]
      - run: finish
      - pause: 1 s

  - id: punch
    role: slave
    says: Polls the punch with its motor at rest, and again with it running.
    exercises: [punch-ack-delay]
    applies: automatic and addressing
    steps:
      - run: open
      - run: poll-punch
      - if: line != ready
        then: [run: finish, ask: "Put tape in the punch of station {address}.", run: poll-punch]
      - {if: line == ready, then: [run: poll-punch]}
      - {if: line == ready, then: [send: STX "PUNCH"]}
      - run: finish

  - {id: keyboard, role: slave, says: Polls the keyboard., exercises: [input-response],
     applies: automatic and addressing, steps: [run: open, run: poll-keyboard]}

  - id: reader
    role: slave
    says: Polls the reader, halts it with DC3, and resumes it with DC1.
    exercises: [input-response, dc3-halts, dc1-resumes, eot-before-reversal]
    applies: automatic and addressing
    limit: 5 min
    steps:
      - run: open
      - run: poll-reader
      - if: input != sending
        then:
          - run: finish
          - ask: Load the reader of station {address} with STX, 40 to 150 characters, and EOT.
          - run: poll-reader
      - {if: input == sending, then: [run: halt-a-moment]}
      - run: poll-printer # a new selection shows whether the tape ended with EOT
      - run: finish

  - id: garbage
    role: slave
    says: Sends a poll with bad parity, text without STX and text with bad parity, and then polls.
    exercises: [output-response]
    applies: automatic
    steps:
      - run: open
      - if: parity != none
        then: [send: "$rid $sid $printer_did ENQ[bad-parity] 1s", run: finish]
      - send: '"NOT FOR ANYONE"'
      - run: finish
      - send: $rid $sid $printer_did STX "BA" D[bad-parity] CR LF DEL*$after_new_line
      - run: finish
      - run: poll-printer
      - run: finish

  - id: typing
    role: terminal
    says: Lets a master or a standard terminal send of itself, and halts it for a moment.
    exercises: [parity, framing, dc3-halts, disconnect]
    applies: master or not automatic
    device: true
    limit: 5 min
    steps:
      - {wait: terminal printing, in: *text, within: 8 s, else: [
          ask: "Type a long line, and pause while INTRPT is lit. On the automatic version, put it
            between STX and EOT. End a call that the terminal made with DLE EOT.",
          {wait: terminal printing, in: *text, within: 60 s, else: [skip: nothing was typed]}]}
      - run: halt-a-moment
      - {if: switched and master, then: [{wait: terminal DLE EOT, within: 30 s}]}

  - {id: hang-up, role: terminal, applies: switched and not master, says: Ends the call.,
     exercises: [termination, on-hook], steps: [run: connect, run: hang-up, pause: 2 s]}

  - id: printing
    role: poller
    says: Answers every poll, and takes a message for the printer.
    exercises: [parity, framing, distortion, address-format, stx-before-text, wait-for-response,
                crlf-fill, new-line-fill, lf-fill, perforation-fill, ff-fill, cr-fill, printable,
                eot-before-reversal]
    device: true
    limit: 5 min
    steps:
      - run: await-printing
      - if: automatic
        then: [{wait: poller EOT, within: 60 s}]
        else: [{quiet: 700 ms, within: 15 s}]

  - id: punching
    role: poller
    says: Takes a message for the punch, by fast select.
    exercises: [motor-fill, reselect, establishment]
    applies: automatic and addressing
    device: true
    steps:
      - {wait: poller text-start, if: wants_punch, within: 25 s, else: [
          ask: "Have the equipment send to the punch of station {address}, with no status poll.",
          {wait: poller text-start, if: wants_punch, within: 60 s, else: [skip: no text came]}]}
      - {wait: poller EOT, within: 30 s}

  - id: broadcast
    role: poller
    says: Takes a message for several terminals.
    exercises: [broadcast-fast-select]
    applies: automatic and addressing and half
    device: true
    steps:
      - {wait: poller STX|ENQ, if: several, within: 25 s, else: [
          ask: "Have the equipment send one message to station {address} and another station.",
          {wait: poller STX|ENQ, if: several, within: 60 s, else: [skip: no broadcast came]}]}
      - {wait: poller EOT, within: 30 s}

  - {id: not-ready, role: poller, applies: automatic, device: true, exercises: [no-text-after-nak],
     says: Answers a status poll with NAK., steps: [do: mischief = refuse, run: play-mischief]}
  - {id: withheld-reply, role: poller, applies: automatic, device: true,
     says: "Leaves a poll unanswered, and times what the poller does next.",
     exercises: [wait-for-response], steps: [do: mischief = withhold, run: play-mischief]}
  - {id: garbled-reply, role: poller, applies: automatic, device: true,
     says: Answers a status poll with a character that is neither ACK nor NAK.,
     exercises: [parity], steps: [do: mischief = garble, run: play-mischief]}
  - {id: interrupt, role: poller, device: true, exercises: [interrupt-halts],
     says: "Sends DC3 during a message, and DC1 a second later.",
     steps: [run: await-printing, send: DC3 1s DC1 300ms]}
  - {id: spacing-signal, role: poller, needs: breaks, device: true, exercises: [interrupt-halts],
     says: "Sends the spacing signal during a message, as the INTRPT key does.",
     steps: [run: await-printing, send: BREAK(250ms) 1s]}

  - id: end-of-call
    role: poller
    says: Waits for the poller to end its call.
    exercises: [disconnect]
    applies: switched and poller == originator
    device: true
    steps:
      - {wait: poller DLE, within: 30 s, else: [ask: Have the equipment end the call.,
          {wait: poller DLE, within: 60 s, else: [skip: the call was not ended]}]}
      - {wait: poller EOT, within: 2 s}
