# An emulated line of 85A stations, an emulated switcher, and the test cases for each.
#
# The stations are those that `stations` declares, or else A, B and C. The first always has a tape
# to send; the others never do.
format: 1

texts:
  usual_stations: A B C
  tape_in_reader: DEL DEL SOH "HQ" STX CR LF DEL "QTY" HT DEL "12" FF DEL "END" ETX EOT

variables:
  target: code           # the station that a script is dealing with
  turn: number           # of the polling round
  attempts: number
  position: number       # in the tape
  wait_for_printer: duration
  stop_again: flag
  # What a test case has the stations do wrong, once.
  mischief: one of nothing|silence|garbage|babble|cancel|no_start|stall|distort

define:
  station_count: if count(stations) > 0 then count(stations) else count(usual_stations)
  station_number(n): if count(stations) > 0 then item(stations, n) else item(usual_stations, n)
  first_station: station_number(1)
  on_the_line(scc): if count(stations) > 0 then scc in stations else scc in usual_stations
  # An undeclared SIC is the SCC in the other case.
  own_sic: >
    if stations(asked) != none then stations(asked)
    else if asked in lower_case then asked - 32 else if asked in "@".."^" then asked + 32 else "~"
  ready_code: if fault(sic-matches) then "?" else if has_sic then own_sic else ACK
  or_at_most(due, most): if known(due) then due else most
  reply_delay: >
    if fault(response-time) then 1200 ms else if fault(response-prompt) then 750 ms else 60 ms
  reports_can: can_due(asked) and not fault(can-due) or fault(can-once) and can_given(asked)
  reported_can: controller == earlier and reports_can
  has_traffic: asked == first_station

procedures:
  # The stations

  run-tape:
    - pause: 60 ms
    - do: stop_again = false
    - while: position <= count(tape_in_reader) and not stop_again
      steps:
        - do: >
            target = item(tape_in_reader, position); position = position + 1;
            if fault(message-format) and target == ETX then target = "."
        - do: >
            wait_for_printer = 1 interval * (if fault(sender-pauses) then 0
            else if target == HT then or_at_most(tab_intervals, 4)
            else if target == FF then or_at_most(form_intervals, if form_length == none then 0
            else ceil(form_length / feed_ratio)) else 0)
        - send: $target $wait_for_printer
        - do: >
            stop_again = tape == halted and not fault(stop-on-stx) or tape == resting
            or tape == interrupted and not fault(break-stops-sender)
        - if: mischief == stall and target == "Q"
          then: [do: mischief = nothing; stop_again = true]
    - if: fault(unsolicited) and target == EOT
      then: [send: DEL]

  # The switcher

  turn-around: [pause: if fault(turnaround-mark) then 6 ms else 70 ms]

  await-reply:
    - until: not awaiting
      within: if fault(response-timeout) then 400 ms else 1300 ms
    - if: answered == wrongly
      then:
        - {quiet: 3 intervals, within: 600 ms, else: [run: emergency-stop]}
      else: [run: turn-around]

  break:
    - send: BREAK($(if fault(break-length) then 300 ms else 550 ms))
    - send: $(if fault(break-pause) then 40 ms else 2.5 intervals)

  emergency-stop:
    - if: breaks
      then:
        - run: break
        - if: fault(stop-format)
          then: [send: '"STOP"']
        - send: ENQ DC2 "STOP" ENQ EOT EOT
      else: [{quiet: 3 intervals, within: 15 s}, send: EOT]

  poll-station:
    - send: DLE*$(if fault(poll-start) then 0 else 1) $(if fault(scc-graphic) and turn == 2 then SP else target)
    - run: await-reply
    - if: line == polled and not fault(recover-no-response)
      then: [send: DLE $target, run: await-reply]
    - if: answered == wrongly and line == polling and not fault(recover-invalid)
      then: [send: EOT DLE $target, run: await-reply]
    - if: controller == earlier and answered == cancelled
      then: [send: $target, run: await-reply]
    - while: tape in halted|running|starting
      steps: [run: pick-up]

  pick-up:
    - if: tape == running
      then:
        - quiet: if place in leader|jam then 1300 ms else 30 s
          within: 1 ms
          else:
            - until: tape != running
              within: 2 s
              else: [do: attempts = attempts + 1]
        - if: tape == running and fault(no-collision)
          then: [send: ENQ]
        - if: tape == running and (quiet >= (if place in leader|jam then 1300 ms else 29 s) or attempts > 60)
          then:
            - if: place == leader and breaks
              then: [run: break, send: ETX EOT]
              else: [run: emergency-stop]
        - run: turn-around
      else:
        - if: starts >= 2
          then: [run: emergency-stop]
          else:
            - if: halted_at == stx and not fault(restart-after-stx)
              then: [send: ENQ DC2]
            - if: halted_at == etx and not fault(restart-after-etx)
              then: [send: DLE]
            - send: $(if fault(go-ahead) and halted_at in offer|soh then DLE else none) STX
            - {until: tape != starting, within: 1300 ms}
            - if: tape != running
              then: [run: turn-around]

  call-station:
    - send: ENQ $target
    - run: await-reply
    - if: line == called or answered == wrongly or answered == cancelled and not fault(blinded-after-can)
      then:
        - if: fault(call-in-enq)
          then: [send: $target 1s]
        - send: ENQ $target
        - run: await-reply

  deliver:
    - run: call-station
    - if: any(selected) or fault(blinded-after-can)
      then:
        - pause: if fault(motor-wait) then 400 ms else 900 ms
        - send: (ENQ DC2)*$(if fault(unblind) then 0 else 1) STX CR LF DEL DEL "QTY" HT
        - send: >
            $(if fault(push-character) then 400 ms else 0 ms)
            DEL*$(if fault(tab-fill) then 0 else if tab_width != none then ceil(tab_width / 3) else 24)
            "12" CR LF DEL*$(if fault(cr-fill) then 0 else if new_line then 2 else 1) "END" FF
            DEL*$(if form_length == none then 1 else if fault(feed-fill) then 0 else ceil(form_length / feed_ratio))
            "." ETX*$(if fault(etx-before-release) then 0 else 1)
        - send: ENQ $target
        - run: await-reply
    - send: $(if fault(delivery-ends) then DLE else EOT) DEL*$(if eot_to_terminal then 1 else 0)

  # The cases for a station

  expect-reply:
    - {until: not awaiting, within: 1500 ms}
    - pause: 100 ms

  call-first:
    - send: ENQ $first_station
    - run: expect-reply
    - if: answered == cancelled
      then: [send: ENQ $first_station, run: expect-reply]
    - if: not any(selected)
      then:
        - send: EOT
        - ask: Make station {first_station} ready to receive, with paper in and on line.
        - send: ENQ $first_station
        - run: expect-reply
    - pause: 850 ms

  # Asks for the CAN, and then again to see that it is gone.
  collect-can:
    - repeat: 2
      steps: [send: ENQ $first_station, run: expect-reply]
    - if: any(selected)
      then: [send: 850ms ENQ DC2 ETX]
    - send: EOT DEL

  poll-for-traffic:
    - send: DLE $first_station
    - run: expect-reply
    - if: controller == earlier and answered == cancelled
      then: [send: $first_station, run: expect-reply]
    - if: tape == resting
      then:
        - send: EOT
        - ask: Load a tape in station {first_station}, with SOH, a heading, STX, text, ETX and EOT, and bid.
        - send: DLE $first_station
        - run: expect-reply

  restart:
    - pause: 500 ms
    - if: tape == halted
      then:
        - send: (ENQ DC2)*$(if halted_at == stx then 1 else 0) DLE*$(if halted_at == etx then 1 else 0) STX
        - {until: tape != starting, within: 1500 ms}

  drain-tape:
    - repeat: 12
      steps:
        - {until: tape != running, within: 15 s}
        - if: tape == halted
          then: [run: restart]
    - send: 400ms EOT

  # The cases for a switcher

  await-poll:
    - wait: poll
      if: char == first_station
      within: 15 s
      else:
        - ask: Have the switcher poll station {first_station}.
        - {wait: poll, if: char == first_station, within: 60 s, else: [skip: no poll came]}

  await-delivery:
    - wait: ready
      within: 20 s
      else:
        - ask: Have the switcher deliver a message with HT and FF in it to station {first_station}.
        - {wait: ready, within: 60 s, else: [skip: no station was called]}
    - {wait: release, within: 40 s}

  play-mischief:
    - until: mischief == nothing
      within: 30 s
      else: [do: mischief = nothing, skip: the switcher gave no occasion for it]

devices:
  station:
    reactions:
      - on: inquiry
        if: not on_the_line(char)
      - on: poll
        if: mischief in silence|garbage|babble
        steps:
          - do: target = if mischief == silence then none else BEL; attempts = if mischief == babble then 40 else 1
          - do: mischief = nothing
          - {send: 60ms $target*$attempts, unless: stopping}
      - on: poll
        steps:
          - pause: reply_delay
          - if: reported_can or not has_traffic
            then:
              - do: target = if fault(poll-response) then BEL else if reported_can or controller == latest then CAN else NAK
              - send: $target[bias=$(if mischief == distort then 39.5 % else 0 %)]
              - if: fault(no-station-break)
                then: [send: 20ms BREAK(200ms)]
            else:
              - do: position = 1
              - if: traffic_response == start
                then: [run: run-tape]
                else: [send: $(if fault(poll-response) then BEL else ready_code)]
      - on: call
        steps:
          - pause: reply_delay
          - do: >
              target = if fault(call-in-response) then BEL else if reports_can or mischief == cancel then CAN
              else if fault(roll-call-nak) and rolling then NAK else ready_code
          - if: fault(parity)
            then: [send: "$target[bad-parity]"]
            else: [send: "$target[bias=$(if mischief == distort then 39.5 % else 0 %)]"]
          - do: if mischief == cancel then mischief = nothing
      - on: inquiry
        steps:
          - pause: reply_delay
          - send: >
              $(if reported_can then CAN else if has_traffic or test_poll == receive then ready_code
              else if controller == latest then CAN else NAK)
              SOH*$(if fault(test-poll-response) then 1 else 0)
      - on: go-ahead
        if: mischief == no_start
        do: if starts >= 2 then mischief = nothing
      - on: go-ahead
        if: not fault(restarts)
        steps: [run: run-tape]

  switcher:
    main:
      - if: long_idle != none and quiet >= long_idle / 2 and breaks
        then: [run: break, send: ETX EOT]
      - do: turn = 0
      - repeat: station_count
        steps:
          - do: turn = turn + 1; target = station_number(turn); attempts = 0
          - run: poll-station
      - if: fault(parity)
        then: [send: "EOT[bad-parity]"]
        else: [send: "EOT[bias=$(if fault(distortion) then 9 % else 0 %)]"]
      - do: target = first_station
      - run: deliver
      - send: ENQ EOT (ENQ $target)*$(if fault(no-loop-back) then 1 else 0) DLE $target
      - run: await-reply
      - if: controller == earlier and station.last == CAN
        then: [send: $target, run: await-reply]
      - send: EOT 300ms

tests:
  - id: call-in
    role: station
    says: Delivers a message and roll-calls its receiver.
    exercises: [parity, framing, call-in-response, sic-matches, roll-call-nak, response-time,
                response-prompt, unsolicited, no-station-break, station-distortion]
    steps:
      - run: call-first
      - send: ENQ DC2 STX CR LF DEL DEL "TEST" ETX ENQ $first_station
      - run: expect-reply
      - send: EOT DEL

  - id: poll
    role: station
    says: Polls each station, and lets any traffic run out.
    exercises: [poll-response]
    steps:
      - do: turn = station_count
      - repeat: if count(stations) > 0 then station_count else 2
        steps:
          - do: target = station_number(if count(stations) > 0 then turn else turn - 1); turn = turn - 1
          - send: DLE $target
          - run: expect-reply
          - if: tape != resting
            then: [run: drain-tape]
      - send: EOT

  - id: pick-up
    role: station
    says: Picks up a message, and restarts the sender wherever it stops.
    exercises: [message-format, stop-on-soh, stop-on-stx, stop-on-etx, restarts, sender-pauses]
    limit: 5 min
    steps: [run: poll-for-traffic, run: drain-tape]

  - id: break-into-sender
    role: station
    says: Breaks into a running sender.
    exercises: [break-stops-sender]
    needs: breaks
    steps:
      - run: poll-for-traffic
      - repeat: 3
        steps:
          - if: not (tape == running and place == text)
            then:
              - {until: tape != running or place == text, within: 15 s}
              - if: tape == halted and halted_at != etx
                then: [run: restart]
      - send: BREAK(550ms) 250ms ENQ DC2 ETX EOT 1s

  - id: eot-before-etx
    role: station
    says: Releases a receiver without ETX, and expects CAN once.
    exercises: [can-due, can-once]
    steps: [run: call-first, send: ENQ DC2 STX "CUT" EOT DEL, run: collect-can]

  - id: etx-while-blinded
    role: station
    says: Sends ETX to a blinded receiver, and expects CAN once.
    exercises: [can-due, can-once]
    steps: [run: call-first, send: ENQ ETX EOT DEL, run: collect-can]

  - id: bad-parity
    role: station
    says: Delivers a character with bad parity, and expects CAN once.
    exercises: [can-due, can-once]
    applies: parity_can
    steps: [run: call-first, send: 'ENQ DC2 STX "BA" D[bad-parity] ETX EOT DEL', run: collect-can]

  - id: test-poll
    role: station
    says: Test-polls a station, which must not start its tape.
    exercises: [test-poll-response]
    steps: [send: ENQ EOT DLE $first_station, run: expect-reply, send: 500ms EOT]

  - id: traffic
    role: switcher
    says: Answers polls, sends a message, and takes a delivery.
    exercises: [parity, framing, distortion, poll-start, scc-graphic, turnaround-stop,
                turnaround-mark, no-collision, go-ahead, restart-after-stx, restart-after-etx,
                call-in-enq, motor-wait, unblind, push-character, cr-fill, new-line-fill, tab-fill,
                feed-fill, etx-before-release, delivery-ends, no-loop-back]
    device: true
    steps: [run: await-poll, run: await-delivery, {wait: switcher ENQ EOT DLE, within: 1 s}]

  - id: withheld-reply
    role: switcher
    says: Leaves a poll unanswered, and times the retry.
    exercises: [response-timeout, response-timeout-advised, recover-no-response]
    device: true
    steps: [do: mischief = silence, run: play-mischief, {wait: inquiry, within: 5 s}]

  - id: garbage
    role: switcher
    says: Answers a poll with one wrong character.
    exercises: [recover-invalid]
    device: true
    steps: [do: mischief = garbage, run: play-mischief, {wait: inquiry, within: 5 s}]

  - id: babble
    role: switcher
    says: Answers a poll with a stream of wrong characters, until BREAK.
    exercises: [break-length, break-pause, stop-format]
    needs: breaks
    device: true
    steps: [do: mischief = babble, run: play-mischief, {wait: release, within: 10 s}]

  - id: can
    role: switcher
    says: Answers a call-in with CAN.
    exercises: [blinded-after-can, reask-after-can]
    device: true
    steps: [do: mischief = cancel, run: play-mischief, {wait: release, within: 30 s}]

  - id: no-start
    role: switcher
    says: Ignores the go-ahead.
    exercises: [recover-no-start]
    applies: stop_on_stx or stop_on_soh or stop_on_etx or traffic_response != start
    needs: breaks
    device: true
    steps: [do: mischief = no_start, run: play-mischief, {wait: release, within: 10 s}]

  - id: stalled-tape
    role: switcher
    says: Stops a tape inside its message, and waits for the switcher to give up.
    exercises: [intercharacter-timeout]
    needs: breaks
    device: true
    steps: [do: mischief = stall, run: play-mischief, {wait: interrupt, within: 40 s},
            {wait: release, within: 10 s}]

  - id: margin
    role: switcher
    says: Answers cleanly, and then with 39.5 % distortion.
    exercises: [margin]
    needs: edges
    device: true
    steps: [run: await-delivery, do: mischief = distort, run: await-delivery, do: mischief = nothing]
