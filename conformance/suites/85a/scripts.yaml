# An emulated line of 85A stations, an emulated switcher, and the test cases for each. The stations
# are those that `stations` declares, or else A, B and C. Only the first has a tape to send.
format: 2

texts:
  usual_stations: A B C
  tape_in_reader: DEL DEL SOH "HQ" STX CR LF DEL "QTY" HT DEL "12" FF DEL "END" ETX EOT

variables:
  target: code           # the station that a script is dealing with, or the character to send
  turn: number           # of the polling round
  attempts: number
  position: number       # in the tape
  wait_for_printer: duration
  # What a test case has the stations do wrong, once.
  mischief: one of nothing|silence|garbage|babble|cancel|no_start|stall|distort

define:
  awaiting: line in polled|called|test-polled
  halted: line in offered|stopped-on-soh|stopped-on-stx|stopped-on-etx
  station_count: if count(stations) > 0 then count(stations) else count(usual_stations)
  station_number(n): if count(stations) > 0 then item(stations, n) else item(usual_stations, n)
  first_station: station_number(1)
  # An undeclared SIC is the SCC in the other case.
  own_sic: >
    if stations(asked) != none then stations(asked)
    else if asked in lower_case then asked - 32 else if asked in "@".."^" then asked + 32 else "~"
  ready_code: if fault(sic-matches) then "?" else if has_sic then own_sic else ACK
  or_else(due, most): if known(due) then due else most
  times(wanted): if wanted then 1 else 0
  whole_form: if form_length == none then 1 else ceil(form_length / feed_ratio)
  reply_delay: >
    if fault(response-time) then 1200 ms else if fault(response-prompt) then 750 ms else 60 ms
  reply_bias: if mischief == distort then 39.5 % else 0 %
  says_can: >
    reports and (can_due(asked) and not fault(can-due)
    or fault(can-once) and reported(asked) == CAN)
  no_traffic: if says_can or controller == latest then CAN else NAK

procedures:
  run-tape:
    - pause: 60 ms
    - do: attempts = 0
    - while: >
        position <= count(tape_in_reader) and (attempts == 0 or running or halted and
        fault(stop-on-stx) or broke_into != nobody and fault(break-stops-sender))
      steps:
        - do:
            - target = item(tape_in_reader, position); position = position + 1; attempts = 1
            - if fault(message-format) and target == ETX then target = "."
            - if mischief == stall and target == "Q" then position = count(tape_in_reader) + 1
            - if mischief == stall and target == "Q" then mischief = nothing
            - wait_for_printer = 1 interval * (if fault(sender-pauses) then 0
              else if target == HT then or_else(tab_intervals, 4)
              else if target == FF then or_else(form_intervals, whole_form) else 0)
        - send: $target $wait_for_printer
    - {if: fault(unsolicited) and target == EOT, then: [send: DEL]}

  # The switcher
  turn-around: [pause: if fault(turnaround-mark) then 6 ms else 70 ms]
  await-reply:
    - {until: not awaiting, within: if fault(response-timeout) then 400 ms else 1300 ms}
    - if: line == invalid-response
      then: [{quiet: 3 intervals, within: 600 ms, else: [run: emergency-stop]}]
      else: [run: turn-around]
  break:
    - send: BREAK($(if fault(break-length) then 300 ms else 550 ms))
    - send: $(if fault(break-pause) then 40 ms else 2.5 intervals)
  emergency-stop:
    - if: breaks
      then: [run: break, send: '"STOP"*$times(fault(stop-format)) ENQ DC2 "STOP" ENQ EOT EOT']
      else: [{quiet: 3 intervals, within: 15 s}, send: EOT]
  poll-station:
    - send: DLE*$times(not fault(poll-start))
    - send: $(if fault(scc-graphic) and turn == 2 then SP else target)
    - run: await-reply
    - if: line == polled and not fault(recover-no-response)
      then: [send: DLE $target, run: await-reply]
    - if: line == invalid-response and not fault(recover-invalid)
      then: [send: EOT DLE $target, run: await-reply]
    - {if: line == polling, then: [run: ask-again]}
    - {while: running or halted, steps: [do: attempts = attempts + 1, run: pick-up]}
  ask-again:
    - {if: controller == earlier and station.last == CAN, then: [send: $target, run: await-reply]}
  pick-up:
    - if: halted and attempts <= 100 or starting and starts == 1
      then:
        - send: >
            (ENQ DC2)*$times(tape == body and not fault(restart-after-stx))
            DLE*$times(tape == between and not fault(restart-after-etx)
            or tape in leader|heading and fault(go-ahead)) STX
    - {until: not running, within: 1300 ms}
    - {if: running and fault(no-collision), then: [send: ENQ]}
    - if: line == in-leader and not starting and quiet >= 1 s and breaks
      then: [run: break, send: ETX EOT]
    - if: >
        attempts > 100 or halted and starting or running and
        (if starting then starts > 1 else quiet >= (if tape == leader then 1 s else 29 s))
      then: [run: emergency-stop]
    - run: turn-around
  deliver:
    - send: ENQ $target
    - run: await-reply
    - if: line in called|invalid-response or station.last == CAN and not fault(blinded-after-can)
      then:
        - {if: fault(call-in-enq), then: [send: $target 1s]}
        - send: ENQ $target
        - run: await-reply
    - if: line == one-unblinded or fault(blinded-after-can)
      then:
        - pause: if fault(motor-wait) then 400 ms else 900 ms
        - send: >
            (ENQ DC2)*$times(not fault(unblind)) STX CR LF DEL DEL "QTY" HT
            $(if fault(push-character) then 400 ms else 0 ms)
            DEL*$(if fault(tab-fill) then 0 else if tab_width == none then 24
            else ceil(tab_width / 3))
            "12" CR LF DEL*$(if fault(cr-fill) then 0 else if new_line then 2 else 1) "END" FF
            DEL*$(if fault(feed-fill) then 0 else whole_form)
            "." ETX*$times(not fault(etx-before-release)) ENQ $target
        - run: await-reply
    - send: $(if fault(delivery-ends) then DLE else EOT) DEL*$times(eot_to_terminal)

  # The cases for a station
  expect-reply: [{until: not awaiting, within: 1500 ms}, pause: 100 ms]
  call: [send: ENQ $first_station, run: expect-reply]
  poll: [send: DLE $first_station, run: expect-reply]
  call-first:
    - run: call
    - {if: station.last == CAN, then: [run: call]}
    - if: line != one-unblinded
      then:
        - send: EOT
        - ask: Make station {first_station} ready to receive, with paper in and on line.
        - run: call
    - pause: 850 ms
  collect-can:           # and ask again, to see that it is gone
    - {repeat: 2, steps: [run: call]}
    - {if: line == one-unblinded, then: [send: 850ms ENQ DC2 ETX]}
    - send: EOT DEL
  poll-for-traffic:
    - run: poll
    - {if: controller == earlier and station.last == CAN, then: [run: poll]}
    - if: tape == resting
      then:
        - send: EOT
        - ask: >
            Load a tape in station {first_station}, with SOH, a heading, STX, text, ETX and EOT,
            and bid.
        - run: poll
  restart:
    - pause: 500 ms
    - send: (ENQ DC2)*$times(tape == body) DLE*$times(tape == between) STX
    - {until: not starting, within: 1500 ms}
  drain-tape:
    - repeat: 12
      steps: [{until: not running, within: 15 s}, {if: halted, then: [run: restart]}]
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
        if: if count(stations) > 0 then char not in stations else char not in usual_stations
      - on: poll
        if: mischief in silence|garbage|babble
        steps:
          - do: attempts = if mischief == babble then 40 else times(mischief == garbage)
          - do: mischief = nothing
          - {send: 60ms BEL*$attempts, unless: line == broken}
      - on: poll
        steps:
          - pause: reply_delay
          - if: says_can or asked != first_station
            then:
              - send: $(if fault(poll-response) then BEL else no_traffic)[bias=$reply_bias]
              - {if: fault(no-station-break), then: [send: 20ms BREAK(200ms)]}
            else:
              - do: position = 1
              - if: traffic_response == start
                then: [run: run-tape]
                else: [send: $(if fault(poll-response) then BEL else ready_code)]
      - on: call
        steps:
          - pause: reply_delay
          - do: >
              target = if fault(call-in-response) then BEL else if says_can or mischief == cancel
              then CAN else if fault(roll-call-nak) and rolling then NAK else ready_code
          - if: fault(parity)
            then: [send: "$target[bad-parity]"]
            else: [send: "$target[bias=$reply_bias]"]
          - do: if mischief == cancel then mischief = nothing
      - on: inquiry
        steps:
          - pause: reply_delay
          - send: >
              $(if not says_can and (asked == first_station or test_poll == receive) then ready_code
              else no_traffic) SOH*$times(fault(test-poll-response))
      - {on: text, if: parity_can and not parity_ok, do: alarm_receivers}
      - {on: go-ahead, if: mischief == no_start, do: if starts >= 2 then mischief = nothing}
      - {on: go-ahead, if: not fault(restarts), steps: [run: run-tape]}
  switcher:
    main:
      - if: long_idle != none and quiet >= long_idle / 2 and breaks
        then: [run: break, send: ETX EOT]
      - do: turn = 0
      - repeat: station_count
        steps: [do: turn = turn + 1; target = station_number(turn); attempts = 0, run: poll-station]
      - if: fault(parity)
        then: [send: "EOT[bad-parity]"]
        else: [send: "EOT[bias=$(if fault(distortion) then 9 % else 0 %)]"]
      - do: target = first_station
      - run: deliver
      - send: ENQ EOT (ENQ $target)*$times(fault(no-loop-back)) DLE $target
      - run: await-reply
      - run: ask-again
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
      - do: turn = if count(stations) > 0 then station_count else 2
      - while: turn > 0
        steps:
          - do: target = station_number(turn); turn = turn - 1
          - send: DLE $target
          - run: expect-reply
          - {if: tape != resting, then: [run: drain-tape]}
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
          - {until: not running or line == in-text, within: 15 s}
          - {if: halted and tape != between, then: [run: restart]}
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
    steps: [do: mischief = stall, run: play-mischief, {wait: switcher BREAK, within: 40 s},
            {wait: release, within: 10 s}]

  - id: margin
    role: switcher
    says: Answers cleanly, and then with 39.5 % distortion.
    exercises: [margin]
    needs: edges
    device: true
    steps: [run: await-delivery, do: mischief = distort, run: await-delivery,
            do: mischief = nothing]
