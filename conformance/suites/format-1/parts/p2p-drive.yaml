# An emulated station for either end, and the test cases for it.
#
# The station answers every bid. Whenever the line has been free for a few seconds it makes a call
# of its own and sends one tape. As slave it interrupts a message that has bad parity in it.
format: 1

variables:
  halted: flag           # the station has stopped its tape for good
  alarmed: flag          # it has seen bad parity in this call
  # What a test case does with the next bid, in place of accepting it.
  mischief: one of nothing|silence|refuse|garbage

define:
  holds_line: in_call and master == self
  can_call(side): not no_keyboard(side) and (if side == a then bidder != b else bidder != a)
  can_interrupt(side): not (no_keyboard(side) and model(side) in 33|35)
  has_reader: auto_reader and model(self) != computer
  must_stop: halted or not fault(interrupt-stops) and (excused or not holds_line)
  # Longer than the wait for the motors, and unequal so that bids which collide come apart.
  time_between_calls: if self == a then 3 s else 3600 ms
  reply_delay: if fault(ack-delay) then 20 ms else if model(self) == 35 then 400 ms else 200 ms
  has_drum: model(self) in 33|35 and not fault(ack-delay)
  feeds: to_a_printer and form_length != none
  form_fill: if fault(feed-fill) then 0 else ceil(form_length / lines_a_feed)

procedures:
  # Being master

  wake:
    - if: motor == stopped and to_a_printer
      then:
        - if: fault(wake-pulse)
          then: [send: space(6ms)]
          else: [send: $(if has_37 then ENQ else DEL)]
        - pause: if fault(motor-wait) then 1 s else 2300 ms

  bid-once:
    - send: ENQ
    - {until: link != bidding, within: response_limit}
    - {until: link != answering, within: 3 s}
    - pause: 250 ms

  call:
    - run: wake
    - if: not in_call or has_sent
      then:
        - run: bid-once
        - if: link == contention
          then: [pause: if fault(retry-bid) then 3 * response_limit else 300 ms, run: bid-once]

  hang-up: [send: DLE*$(if conversation == eot then 1 else 0) EOT]

  new-line:
    - {send: CR LF DEL*$(if fault(cr-fill) then 0 else 2), unless: must_stop}

  send-tape:
    - do: halted = false
    - {send: SOH "TO" STX*$(if fault(message-format) then 0 else 1), unless: must_stop}
    - run: new-line
    - {send: '"THE QUICK FOX" "."*$(if fault(line-length) then line_length else 0)',
       unless: must_stop}
    - if: has_reader and not must_stop
      then:
        - send: DC3 DEL
        - if: not fault(reader-control)
          then: [{until: reader_stopped_at == none, within: 30 s, else: [do: halted = true]},
                 pause: 300 ms]
    - run: new-line
    - {send: DC2 DEL*$(if fault(control-fill) then 0 else 1) "QTY" DC4 DEL, unless: must_stop}
    - if: model(peer) in 35|37 and known(tab_intervals)
      then: [{send: HT DEL*$(if fault(tab-fill) then 0 else tab_intervals), unless: must_stop}]
    - if: fault(parity)
      then: [send: "X[bad-parity]"]
    - if: fault(framing)
      then: [send: "X[stop=0.6] X"]
    - if: fault(distortion)
      then: [send: "X[bias=9%]"]
    - {send: '"12"', unless: must_stop}
    - if: feeds
      then: [{send: FF DEL*$form_fill ".", unless: must_stop}]
    - if: feeds and model(peer) in 35|37 and known(vertical_tab_intervals)
      then: [{send: VT DEL*$vertical_tab_intervals ".", unless: must_stop}]
    - if: must_stop
      then: [quiet: 1 s]
    - if: holds_line and not excused
      then: [send: ETX*$(if fault(short-space-ignored) and halted then 0 else 1)]
    - if: holds_line and not fault(termination)
      then: [run: hang-up]

  # For the cases

  await-free-line:
    - {until: not in_call, within: 60 s, else: [skip: the call was not ended]}
    - {quiet: 400 ms, within: 5 s}

  take-line:
    - do: mischief = nothing
    - repeat: 2
      steps:
        - if: not holds_line
          then: [run: await-free-line, run: call]
    - if: not holds_line
      then:
        - ask: Put the station on line, with paper in it.
        - run: call
        - if: not holds_line
          then: [skip: the bid was not accepted]

  await-bid:
    - wait: peer bid
      if: motor != stopped or model(self) == computer
      within: 15 s
      else:
        - ask: Get ready to have the equipment bid and send a message of two lines or more.
        - {wait: peer bid, if: motor != stopped or model(self) == computer, within: 60 s,
           else: [skip: no bid came]}

  await-text:
    - {until: in_message, within: 30 s, else: [skip: no message came]}
    - repeat: 4
      steps: [{wait: peer text, within: 5 s}]

  # Lets the equipment bid again if it will, and send its message.
  see-call-out:
    - {until: in_call, within: 2 * response_limit + 3 s}
    - run: await-free-line

  provoke-interrupt:
    - run: take-line
    - {send: 'STX CR LF DEL DEL "PARITY" X[bad-parity] " PRESS BREAK NOW" SP*20 ETX',
       unless: excused}
    - {quiet: 600 ms, within: 5 s}
    - do: alarmed = excused
    - run: hang-up

devices:
  both:
    break_after: 190 ms
    reactions:
      # A teletypewriter cannot answer until its motor is up to speed.
      - on: peer bid
        if: >
          model(self) != computer
          and (motor == stopped or motor == starting and now < woken_at + 1500 ms)
      - {on: peer bid, if: mischief == silence, do: mischief = nothing}
      - on: peer bid
        if: mischief != nothing
        steps:
          - send: $reply_delay $(if mischief == refuse then NAK else "?")
          - do: mischief = nothing
      - on: peer ENQ
        if: link != conversing and not (holds_line and in_message)
        do: alarmed = false
        steps:
          - pause: reply_delay
          - if: link == bidding and not collided
            then:
              - send: (CR LF "TTY")*$(if has_drum then 1 else 0)
              - send: >
                  "X"*$(if fault(bid-response) then 16 else 0)
                  ACK DEL*$(if fault(ack-last) then 1 else 0)
      - on: peer text
        if: not parity_ok and breaks and can_interrupt(self) and not alarmed
        do: alarmed = true
        steps: [send: 50ms BREAK($(if fault(interrupt-length) then 150 ms else 550 ms))]
      - on: peer DC1|DC3
        in: transfer
        if: auto_reader and master == peer and model(peer) != computer and not is_receive_only
        steps: [{quiet: 600 ms, within: 10 s}, {send: DC1 DEL, unless: reader_stopped_at == none}]
      # Given the line in a conversation, it has nothing to add.
      - on: peer release
        if: conversation == eot and link == transfer and previous != DLE
        steps: [send: 300ms "OK" DLE EOT]
      - {on: peer release, if: fault(receive-only), steps: [send: 200ms ENQ]}
      - on: peer text STX
        if: fault(slave-silent) or fault(half-duplex)
        steps: [send: 50ms "NO"]
      - {on: peer any, if: fault(short-space-ignored) and holds_line and is_space,
         do: halted = true}
    main:
      - pause: 200 ms
      - quiet: time_between_calls
      - if: can_call(self) and (not in_call or holds_line or fault(bid-on-quiet))
        then:
          - if: fault(bid-first)
            then: [send: ENQ STX]
            else: [run: call]
          - if: holds_line
            then: [run: send-tape]

tests:
  - id: tape
    role: both
    says: Accepts the equipment's bid, and takes its message.
    exercises: [parity, framing, distortion, wake-pulse, motor-wait, bid-first, bid-on-quiet,
                message-format, termination, half-duplex, control-fill, cr-fill, tab-fill,
                feed-fill, line-length, reader-control]
    applies: can_call(peer)
    device: true
    steps: [do: mischief = nothing, run: await-bid, run: see-call-out]

  - id: deliver
    role: both
    says: Bids, and sends two messages in one call.
    exercises: [bid-response, ack-last, ack-delay, slave-silent, receive-only]
    device: true
    steps:
      - run: take-line
      - send: SOH "TO" STX CR LF DEL DEL "TEST" ETX STX CR LF DEL DEL ETX
      - run: hang-up

  - id: stall
    role: both
    says: Stops for five seconds inside a message; the slave must leave the line alone.
    exercises: [slave-silent]
    device: true
    steps:
      - run: take-line
      - send: STX "WAIT" 5s
      - {quiet: 400 ms, within: 20 s}
      - send: CR LF DEL DEL ETX
      - run: hang-up

  - id: cold-start
    role: both
    says: Stops the motors, and has the equipment start them for its next call.
    exercises: [wake-pulse, motor-wait]
    applies: can_call(peer) and model(self) != computer and (has_37 or motor_off_on_eot)
    device: true
    steps:
      - run: take-line
      - send: STX "BYE" ETX DLE*$(if has_37 then 1 else 0) EOT
      - run: await-bid
      - run: see-call-out

  - id: refused-bid
    role: both
    says: Answers a bid with NAK, and accepts the next.
    exercises: [retry-bid, bid-first]
    applies: can_call(peer)
    device: true
    steps: [do: mischief = refuse, run: await-bid, run: see-call-out]

  - id: garbage
    role: both
    says: Answers a bid with one wrong character, and accepts the next.
    exercises: [retry-bid, bid-first]
    applies: can_call(peer)
    device: true
    steps: [do: mischief = garbage, run: await-bid, run: see-call-out]

  - id: withheld-reply
    role: both
    says: Leaves a bid unanswered; no text may follow until another has been accepted.
    exercises: [bid-first]
    applies: can_call(peer)
    device: true
    steps: [do: mischief = silence, run: await-bid, run: see-call-out]

  - id: bad-parity
    role: both
    says: Sends a message with bad parity in it, for the equipment or its operator to interrupt.
    exercises: [interrupt-length]
    applies: can_interrupt(peer)
    needs: timed-breaks
    device: true
    steps:
      - run: provoke-interrupt
      - if: not alarmed
        then:
          - ask: Get ready to have the equipment interrupt the next message while it prints.
          - run: provoke-interrupt

  - id: short-space
    role: both
    says: Sends 80 ms of space during the equipment's message.
    exercises: [short-space-ignored]
    applies: can_call(peer)
    needs: edges
    device: true
    steps: [do: mischief = nothing, run: await-bid, run: await-text, send: space(80ms),
            run: await-free-line]

  # Last, because it leaves a Model 33 or 35 in need of a reset.
  - id: interrupt
    role: both
    says: Interrupts the equipment's message.
    exercises: [interrupt-stops]
    applies: can_call(peer)
    needs: breaks
    device: true
    limit: 4 min
    steps:
      - do: mischief = nothing
      - run: await-bid
      - run: await-text
      - send: BREAK(550ms) 600ms
      - until: not in_call
        within: 10 s
        else:
          - ask: Reset the equipment after the interrupt, and have it send EOT.
          - run: await-free-line
