# An emulated DCT 500 with printer, keyboard, punch and reader, an emulated processor, and the test
# cases for each. The terminal is the one that `address` names.
format: 1

texts:
  reader_tape: STX "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG" CR LF DEL*15 "0123456789" EOT
  typed_line: STX "A LINE THAT THE OPERATOR TYPES" CR LF DEL*15 EOT
  # A whole form, and part of the next. The processor adds the DELs.
  report: FF "DAILY REPORT" CR "_____" CR LF "TOTAL" LF*59 "PAGE TWO" CR LF "END" FF "."

variables:
  position: number           # in the text that is being sent
  source: one of nothing|reader|keyboard
  letter: code
  dels: number
  interrupted: flag          # the emulated processor has been told to stop
  # What a test case has the terminal do, once.
  mischief: one of behave|refuse|withhold|garble

define:
  ours: polled_alone and (not addressing or first_terminal == address)
  rid: if addressing then part(address, 1) else none
  sid: if addressing then part(address, 2) else none
  did_for(code): if addressing then code else none
  neighbour: if part(address, 1) == "Z" then "Y" else "Z"
  source_length: if source == reader then count(reader_tape) else count(typed_line)
  next_in_report: if position < count(report) then item(report, position + 1) else none
  short_if(faulty): if faulty then 1 else 0
  dels_after_lf: >
    if processor.last == CR then after_cr_lf - short_if(fault(crlf-fill))
    else if new_line then after_new_line - short_if(fault(new-line-fill))
    else if not known(paper.line) then after_skip
    else if paper.line == 63 then max(after_skip - short_if(fault(perforation-fill)), 0)
    else max(after_lf - short_if(fault(lf-fill)), 0)
  dels_after_letter: >
    if letter == LF then dels_after_lf
    else if letter == FF then (if known(paper.line) then after_form_feed else form_feed_from(4))
    - short_if(fault(ff-fill))
    else if letter == CR and next_in_report != LF then after_cr - short_if(fault(cr-fill))
    else 0

procedures:
  # The terminal

  transmit:
    - while: source != nothing and (input not in halting|halted or fault(dc3-halts))
      steps:
        - do: >
            letter = if source == reader then item(reader_tape, position)
            else item(typed_line, position);
            position = position + 1
        - do: >
            if letter in STX|EOT and not automatic then letter = none;
            if letter == EOT and fault(eot-before-reversal) then letter = none
        - if: position > source_length
          then:
            - if: source == keyboard and master and network == switched
              then: [send: DLE $(if fault(disconnect) then 400 ms else 0 ms), do: letter = EOT]
            - do: source = nothing
        - send: $letter

  answer-status-poll:
    - pause: if motor_starting and not fault(punch-ack-delay) then 1500 ms else 80 ms
    - do: >
        letter = if fault(output-response) or mischief == garble then "?"
        else if mischief == refuse then NAK else ACK
    - if: fault(parity)
      then: [send: "$letter[bad-parity]"]
      else: [send: "$letter[bias=$(if fault(distortion) then 9 % else 0 %)]"]
    - do: mischief = behave

  # The carrier comes back of itself, as it would when the processor next called.
  restore-carrier:
    - if: carrier.wired and not carrier
      then: [pause: 400 ms, {quiet: 400 ms, within: 5 s}, raise: carrier]

  # The processor, emulated or driving

  turn-around: [pause: 80 ms]

  connect:
    - if: carrier.wired
      then:
        - {until: carrier, within: 5 s}
        - if: carrier and known(carrier.changed) and not fault(establishment)
          then: [pause: "max(carrier.changed + establishment_time - now, 0 ms)"]

  finish:
    - send: EOT
    - pause: 300 ms
    - run: connect

  hang-up:
    - send: DLE $(if fault(disconnect) then 400 ms else 0 ms) EOT
    - if: carrier.wired
      then: [{until: not carrier, within: 6 s}]
    - pause: 500 ms

  await-reply:
    - until: output != polled
      within: if fault(wait-for-response) then 500 ms else response_limit + 300 ms
    - run: turn-around

  # Lets the terminal finish, for as long as it keeps sending.
  await-data:
    - while: input == sending and quiet < (if automatic then 10 s else 2 s)
      steps: [{until: input != sending, within: 1 s}]
    - run: turn-around

  poll-printer: [send: $rid $sid $(did_for("1")) ENQ, run: await-reply]

  print-report:
    - do: position = 1; interrupted = false
    - while: position <= count(report)
      steps:
        - if: interrupted and processor.last != CR
          then:
            - {until: not interrupted, within: if terminal.last == DC3 then 30 s else 2 s}
            - do: interrupted = false
        - do: letter = item(report, position)
        - do: dels = dels_after_letter; position = position + 1
        - send: $letter DEL*$dels
    - if: fault(printable)
      then: [send: HT]

  serve-other-devices:
    - if: not fault(eot-before-reversal)
      then: [run: finish]
    - send: $rid $sid "2" ENQ
    - run: await-reply
    - run: await-data
    - run: finish
    - send: >
        $rid $sid $(if fault(address-format) then "9" else "5") STX
        DEL*$(for_the_motor - short_if(fault(motor-fill))) "TAPE"
    - run: finish
    - if: fault(reselect)
      then: [send: STX "MORE", run: finish]
    - send: >
        $rid $sid "1" $neighbour $sid "1" $(if fault(broadcast-fast-select) then ENQ else STX)
        "TO ALL"

  # The cases for a terminal

  open: [run: connect, run: await-data, run: finish]

  # The cases for a processor

  play-mischief:
    - until: mischief == behave
      within: 20 s
      else:
        - ask: Have the processor poll the printer of terminal {address}.
        - until: mischief == behave
          within: 60 s
          else: [do: mischief = behave, skip: no status poll came]

  await-printing:
    - wait: text printing
      within: 25 s
      else:
        - ask: >
            Have the processor print on terminal {address}: FF, an overprinted line, lines ended by
            CR LF, and enough LFs alone to pass the perforation.
        - {wait: text printing, within: 60 s, else: [skip: no text came]}

devices:
  terminal:
    leads: {carrier: true}
    reactions:
      - on: poll
        steps:
          - if: ours and mischief == withhold
            then: [do: mischief = behave]
            else:
              - if: ours and not wants_input
                then: [run: answer-status-poll]
              - if: ours and wants_input
                then:
                  - pause: 80 ms
                  - if: part(device, 3) == "6"
                    then: [do: source = reader; position = 1, run: transmit]
                    else: [send: $(if fault(input-response) then NAK else EOT)]
          - run: restore-carrier
      - on: resume
        if: not fault(dc1-resumes)
        steps: [pause: 80 ms, run: transmit]
      - on: processor EOT
        if: ends_connection
        steps:
          - do: source = nothing
          - pause: carrier_drop * (if fault(termination) then 1.5 else 1)
          - drop: carrier
          - if: fault(unsolicited)
            then: [send: '"?"']
          - run: restore-carrier
      - on: processor EOT
        steps: [do: source = nothing, run: restore-carrier]
    # A master or a standard terminal types a line whenever the line has long been idle.
    main:
      - pause: 1 s
      - if: (master or not automatic) and output in idle|free and source == nothing and quiet >= 4 s
        then: [do: source = keyboard; position = 1, run: transmit]

  processor:
    reactions:
      - {on: terminal DC3|BREAK, if: not fault(interrupt-halts), do: interrupted = true}
      - {on: terminal DC1, do: interrupted = false}
    main:
      - run: connect
      - run: await-data
      - if: automatic
        then: [run: poll-printer]
      - if: not automatic or output == ready and terminal.last == ACK or fault(no-text-after-nak)
        then:
          - send: STX*$(if automatic and not fault(stx-before-text) then 1 else 0)
          - run: print-report
          - if: automatic and addressing
            then: [run: serve-other-devices]
          - if: network == switched and not master
            then: [run: hang-up]
            else: [{if: automatic, then: [run: finish], else: [pause: 1 s]}]
        else: [run: finish]

tests:
  - id: status-poll
    role: terminal
    says: Polls the printer, prints a line, and listens for anything unasked.
    exercises: [parity, framing, distortion, output-response, unsolicited, termination]
    applies: automatic
    steps:
      - run: open
      - run: poll-printer
      - if: output == ready
        then: [send: STX CR LF DEL*$after_new_line "STATUS POLL" CR LF DEL*$after_new_line]
      - run: await-data
      - run: finish
      - pause: 1 s

  - id: punch
    role: terminal
    says: Polls the punch with its motor at rest, and again with it running.
    exercises: [punch-ack-delay]
    applies: automatic and addressing
    steps:
      - run: open
      - send: $rid $sid "5" ENQ
      - run: await-reply
      - if: output != ready
        then:
          - run: finish
          - ask: Make the punch of terminal {address} ready, with tape in it.
          - send: $rid $sid "5" ENQ
          - run: await-reply
      - if: output == ready
        then: [send: $rid $sid "5" ENQ, run: await-reply]
      - if: output == ready
        then: [send: STX "PUNCH"]
      - run: finish

  - id: keyboard
    role: terminal
    says: Polls the keyboard.
    exercises: [input-response]
    applies: automatic and addressing
    steps: [run: open, send: $rid $sid "2" ENQ, run: await-reply, run: await-data, run: finish]

  - id: reader
    role: terminal
    says: Polls the reader, halts it with DC3, and resumes it with DC1.
    exercises: [input-response, dc3-halts, dc1-resumes, eot-before-reversal]
    applies: automatic and addressing
    limit: 5 min
    steps:
      - run: open
      - send: $rid $sid "6" ENQ
      - run: await-reply
      - if: input != sending
        then:
          - run: finish
          - ask: Load the reader of terminal {address} with STX, 40 to 150 characters, and EOT.
          - send: $rid $sid "6" ENQ
          - run: await-reply
      - if: input == sending
        then: [send: DC3, pause: 1500 ms, send: DC1, pause: 300 ms, run: await-data]
      # A new selection shows whether the tape ended with EOT.
      - run: poll-printer
      - run: finish

  - id: garbage
    role: terminal
    says: Sends a poll with bad parity, text without STX and text with bad parity, and then polls.
    exercises: [output-response]
    applies: automatic
    steps:
      - run: open
      - send: $rid $sid $(did_for("1")) ENQ[bad-parity] 1s
      - run: finish
      - send: '"NOT FOR ANYONE"'
      - run: finish
      - send: $rid $sid $(did_for("1")) STX "BA" D[bad-parity] CR LF DEL*$after_new_line
      - run: finish
      - run: poll-printer
      - run: finish

  - id: typing
    role: terminal
    says: Lets a master or a standard terminal send of itself, and halts it for a moment.
    exercises: [parity, framing, dc3-halts, disconnect]
    applies: master or not automatic
    limit: 5 min
    steps:
      - wait: terminal printing
        within: 8 s
        else:
          - ask: >
              Type a long line, and pause while INTRPT is lit. On the automatic version, end it with
              EOT; on a call that the terminal made, with DLE EOT.
          - {wait: terminal printing, within: 60 s, else: [skip: nothing was typed]}
      - if: input == sending
        then: [send: DC3, pause: 1500 ms, send: DC1, pause: 300 ms, run: await-data]

  - id: hang-up
    role: terminal
    says: Ends the call with DLE EOT.
    exercises: [termination]
    applies: network == switched and not master
    steps: [run: connect, run: hang-up]

  - id: printing
    role: processor
    says: Answers every poll, and takes a message for the printer.
    exercises: [parity, framing, distortion, address-format, stx-before-text, wait-for-response,
                crlf-fill, new-line-fill, lf-fill, perforation-fill, ff-fill, cr-fill, printable,
                eot-before-reversal]
    device: true
    limit: 5 min
    steps:
      - run: await-printing
      - if: automatic
        then: [{wait: processor EOT, within: 60 s}]
        else: [{quiet: 700 ms, within: 15 s}]

  - id: punching
    role: processor
    says: Takes a message for the punch, by fast select.
    exercises: [motor-fill, reselect, establishment]
    applies: automatic and addressing
    device: true
    steps:
      - wait: address-end STX
        if: wants_punch
        within: 25 s
        else:
          - ask: Have the processor send to the punch of terminal {address}, with no status poll.
          - {wait: address-end STX, if: wants_punch, within: 60 s, else: [skip: no text came]}
      - {wait: processor EOT, within: 30 s}

  - id: broadcast
    role: processor
    says: Takes a message for several terminals.
    exercises: [broadcast-fast-select]
    applies: automatic and addressing
    device: true
    steps:
      - wait: address-end
        if: several
        within: 25 s
        else:
          - ask: Have the processor send one message to terminal {address} and another terminal.
          - {wait: address-end, if: several, within: 60 s, else: [skip: no broadcast came]}
      - {wait: processor EOT, within: 30 s}

  - id: not-ready
    role: processor
    says: Answers a status poll with NAK.
    exercises: [no-text-after-nak]
    applies: automatic
    device: true
    steps: [do: mischief = refuse, run: play-mischief, {wait: processor EOT|ENQ|STX, within: 5 s}]

  - id: withheld-reply
    role: processor
    says: Leaves a poll unanswered, and times what the processor does next.
    exercises: [wait-for-response]
    applies: automatic
    device: true
    steps:
      - do: mischief = withhold
      - run: play-mischief
      - {wait: processor character, within: response_limit + 5 s}

  - id: garbled-reply
    role: processor
    says: Answers a status poll with a character that is neither ACK nor NAK.
    exercises: [wait-for-response]
    applies: automatic
    device: true
    steps: [do: mischief = garble, run: play-mischief, {wait: processor character, within: 5 s}]

  - id: interrupt
    role: processor
    says: Sends DC3 during a message, and DC1 a second later.
    exercises: [interrupt-halts]
    device: true
    steps: [run: await-printing, send: DC3 1s DC1 300ms]

  - id: spacing-signal
    role: processor
    says: Sends the spacing signal during a message, as the INTRPT key does.
    exercises: [interrupt-halts]
    needs: breaks
    device: true
    steps: [run: await-printing, send: BREAK(250ms) 1s]

  - id: end-of-call
    role: processor
    says: Waits for the processor to end its call.
    exercises: [disconnect]
    applies: network == switched and not master
    device: true
    steps:
      - wait: processor DLE
        within: 30 s
        else:
          - ask: Have the processor end the call.
          - {wait: processor DLE, within: 60 s, else: [skip: the call was not ended]}
      - {wait: processor EOT, within: 2 s}
