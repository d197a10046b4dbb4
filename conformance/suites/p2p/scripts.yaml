# A station for either end, and the test cases for it. It answers every bid, and calls with one tape
# whenever the line has been free for a few seconds. It interrupts a message that has bad parity.
format: 2

variables:
  halted: flag                # the station has stopped its tape for good
  alarmed: flag               # it has seen bad parity in this call
  mischief: one of nothing|silence|refuse|garbage       # what a case does with the next bid

define:
  line_is_free: not in_call or cut_off and model(master) == 37
  holds_line: not line_is_free and master == self
  can_interrupt(side): not (no_keyboard(side) and model(side) in 33|35)
  must_stop: halted or not fault(interrupt-stops) and (cut_off or not holds_line)
  awake: motor != stopped or model(self) == computer
  reply_delay: if fault(ack-delay) then 20 ms else if model(self) == 35 then 400 ms else 200 ms
  form_fill: if fault(feed-fill) then 0 else ceil(form_length / lines_a_feed)

procedures:
  bid-once:
    [send: ENQ, {until: link != bidding, within: response_limit}, {quiet: 300 ms, within: 3 s}]
  call:
    - if: motor == stopped and to_a_printer
      then:
        - {if: fault(wake-pulse), then: [send: space(6ms)],
           else: [send: $(if has_37 then ENQ else DEL)]}
        - pause: if fault(motor-wait) then 1 s else 2300 ms
    - {if: link != established, then: [run: bid-once]}
    - if: link in refused|answering
      then: [pause: if fault(retry-bid) then 3 * response_limit else 300 ms, run: bid-once]
  hang-up: [send: DLE*$(if conversation == eot then 1 else 0) EOT]
  new-line: [{send: CR LF DEL*$(if fault(cr-fill) then 0 else 2), unless: must_stop}]
  send-tape:
    - do: halted = false
    - {send: SOH "TO" STX*$(if fault(message-format) then 0 else 1), unless: must_stop}
    - run: new-line
    - {send: '"THE QUICK FOX" "."*$(if fault(line-length) then line_length else 0)',
       unless: must_stop}
    - if: auto_reader and model(self) != computer and not must_stop
      then:
        - send: DC3 DEL X*$(if fault(reader-control) then 8 else 0)
        - {until: reader != held, within: 30 s, else: [do: halted = true]}
        - pause: 300 ms
    - run: new-line
    - {send: DC2 DEL*$(if fault(control-fill) then 0 else 1) "QTY" DC4 DEL, unless: must_stop}
    - if: model(peer) in 35|37 and known(tab_intervals)
      then: [{send: HT DEL*$(if fault(tab-fill) then 0 else tab_intervals), unless: must_stop}]
    - {if: fault(parity), then: [send: "X[bad-parity]"]}
    - {if: fault(framing), then: [send: "X[stop=0.6] X"]}
    - {if: fault(distortion), then: [send: "X[bias=9%]"]}
    - {send: '"12"', unless: must_stop}
    - if: to_a_printer and form_length != none
      then:
        - {send: FF DEL*$form_fill ".", unless: must_stop}
        - if: model(peer) in 35|37 and known(vertical_tab_intervals)
          then: [{send: VT DEL*$vertical_tab_intervals ".", unless: must_stop}]
    - {if: must_stop, then: [quiet: 1 s]}
    - {if: holds_line and not (cut_off or halted and fault(short-space-ignored)), then: [send: ETX]}
    - {if: holds_line and not fault(termination), then: [run: hang-up]}

  await-free-line:
    - {until: line_is_free, within: 60 s, else: [skip: the call was not ended]}
    - {quiet: 400 ms, within: 5 s}
  try-line: [{if: not holds_line, then: [run: await-free-line, run: call]}]
  take-line:
    - do: mischief = nothing
    - {repeat: 2, steps: [run: try-line]}
    - {if: not holds_line, then: [ask: Put the station on line with paper in it., run: call]}
    - {if: not holds_line, then: [skip: the bid was not accepted]}
  await-bid:
    - {wait: peer bid, if: awake, within: 15 s, else: [
        ask: Get ready to have the equipment bid and send a message of two lines or more.,
        {wait: peer bid, if: awake, within: 60 s, else: [skip: no bid came]}]}
  await-text:
    - do: mischief = nothing
    - run: await-bid
    - {wait: peer text, within: 30 s, else: [skip: no message came]}
    - {repeat: 4, steps: [{wait: peer text, within: 5 s}]}
  take-call:                  # lets the equipment bid, again if it will, and send its message
    [run: await-bid, {until: in_call, within: 2 * response_limit + 3 s}, run: await-free-line]
  provoke-interrupt:
    - run: take-line
    - {send: 'STX CR LF DEL DEL "PARITY" X[bad-parity] " PRESS BREAK NOW" SP*20 ETX',
       unless: cut_off}
    - {quiet: 600 ms, within: 5 s}
    - do: alarmed = cut_off
    - run: hang-up

devices:
  both:
    break_after: 190 ms
    reactions:
      - on: peer bid          # a teletypewriter cannot answer until its motor is up to speed
        if: model(self) != computer and motor != running and motor_wait < 1500 ms
      - {on: peer bid, if: mischief == silence, do: mischief = nothing}
      - {on: peer bid, if: mischief != nothing, steps: [
          send: $reply_delay $(if mischief == refuse then NAK else "?"), do: mischief = nothing]}
      - on: [peer bid, peer enquiry]
        do: alarmed = false
        steps:
          - pause: reply_delay
          - if: link == bidding or sending == enquiring
            then:
              - {if: model(self) in 33|35 and not fault(ack-delay), then: [send: CR LF DEL "TTY"]}
              - send: X*$(if fault(bid-response) then 16 else 0)
              - send: ACK DEL*$(if fault(ack-last) then 1 else 0)
      - on: peer text
        if: not parity_ok and breaks and can_interrupt(self) and not alarmed
        do: alarmed = true
        steps: [send: 50ms BREAK($(if fault(interrupt-length) then 150 ms else 550 ms))]
      - {on: peer stop-code, if: not no_keyboard(self),
         steps: [{quiet: 600 ms, within: 10 s}, {send: DC1 DEL, unless: reader != held}]}
      - {on: peer release, if: conversation == eot and in_call and previous != DLE,
         steps: [send: 300ms "OK" DLE EOT]}
      - {on: peer release, if: fault(receive-only), steps: [send: 200ms ENQ]}
      - {on: peer text STX, if: fault(slave-silent) or fault(half-duplex), steps: [send: 50ms "NO"]}
      - {on: peer space, if: fault(short-space-ignored) and holds_line, do: halted = true}
    main:
      - pause: 200 ms
      - quiet: if self == a then 3 s else 3600 ms       # unequal, so that bids come apart
      - if: can_call(self) and (line_is_free or holds_line or fault(bid-on-quiet))
        then:
          - {if: fault(bid-first), then: [send: ENQ STX], else: [run: call]}
          - {if: holds_line, then: [run: send-tape]}

tests:
  - {id: tape, role: both, device: true, applies: can_call(peer),
     says: Accepts the equipment's bid and takes its message.,
     exercises: [parity, framing, distortion, wake-pulse, motor-wait, bid-first, bid-on-quiet,
       message-format, termination, half-duplex, control-fill, cr-fill, tab-fill, feed-fill,
       line-length, reader-control],
     steps: [do: mischief = nothing, run: take-call]}
  - {id: deliver, role: both, device: true, says: Bids and sends two messages in one call.,
     exercises: [bid-response, ack-last, ack-delay, slave-silent, receive-only],
     steps: [run: take-line, send: SOH "TO" STX CR LF DEL DEL "TEST" ETX STX CR LF DEL DEL ETX,
       run: hang-up]}
  - {id: stall, role: both, device: true, exercises: [slave-silent],
     says: Stops for five seconds inside a message; the slave must leave the line alone.,
     steps: [run: take-line, send: STX "WAIT" 5s, {quiet: 400 ms, within: 20 s},
       send: CR LF DEL DEL ETX, run: hang-up]}
  - {id: cold-start, role: both, device: true, exercises: [wake-pulse, motor-wait],
     says: Stops the motors and has the equipment start them for its next call.,
     applies: can_call(peer) and model(self) != computer and (has_37 or motor_off_on_eot),
     steps: [run: take-line, send: STX "BYE" ETX DLE*$(if has_37 then 1 else 0) EOT,
       run: take-call]}
  - {id: refused-bid, role: both, device: true, applies: can_call(peer),
     says: Answers a bid with NAK and accepts the next.,
     exercises: [retry-bid, bid-first], steps: [do: mischief = refuse, run: take-call]}
  - {id: garbage, role: both, device: true, applies: can_call(peer),
     says: Answers a bid with one wrong character and accepts the next.,
     exercises: [retry-bid, bid-first], steps: [do: mischief = garbage, run: take-call]}
  - {id: withheld-reply, role: both, device: true, applies: can_call(peer),
     says: Leaves a bid unanswered; no text may follow until another has been accepted.,
     exercises: [bid-first], steps: [do: mischief = silence, run: take-call]}
  - {id: bad-parity, role: both, device: true, applies: can_interrupt(peer), needs: timed-breaks,
     says: Sends a message with bad parity in it for the equipment or its operator to interrupt.,
     exercises: [interrupt-length, interrupt-by-slave],
     steps: [run: provoke-interrupt, {if: not alarmed, then: [
       ask: Get ready to have the equipment interrupt the next message while it prints.,
       run: provoke-interrupt]}]}
  - {id: short-space, role: both, device: true, applies: can_call(peer), needs: edges,
     says: Sends 80 ms of space during the equipment's message., exercises: [short-space-ignored],
     steps: [run: await-text, send: space(80ms), run: await-free-line]}
  # Last, because it leaves a Model 33 or 35 in need of a reset.
  - {id: interrupt, role: both, device: true, applies: can_call(peer), needs: breaks, limit: 4 min,
     says: Interrupts the equipment's message., exercises: [interrupt-stops],
     steps: [run: await-text, send: BREAK(550ms) 600ms, {until: line_is_free, within: 10 s, else: [
       ask: Reset the equipment after the interrupt and have it send EOT., run: await-free-line]}]}
