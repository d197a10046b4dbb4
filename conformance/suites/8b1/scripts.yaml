# An emulated circuit of stations, an emulated processor, and the test cases for each. The codes are
# those declared, or else readers A and B and receivers AB and CD. Only the first reader has a tape.
format: 2

texts:
  usual_readers: A B
  punched_tape: >
    SOM "NOW IS THE TIME FOR" NULL " ALL GOOD PEOPLE TO" CR LF EOM EOT
    SOM "COME TO THE AID OF THE PARTY" CR LF EOM EOT SOM "THE QUICK BROWN FOX JUMPS" CR LF EOM EOT

variables:
  turn: number           # of the polling round
  target: code           # what a script is about to send
  began: time
  bidding: flag = true   # the first reader has a tape
  feeding: flag          # it is connected
  latched: flag          # and held
  starting: flag
  position: number       # in the tape
  replies: number        # that have yet to be sent
  rest_of_reply: code
  replying_to_cdc: flag
  mischief: one of nothing|skip_tsc|skip_cdc|slow|low_paper|garbage|tear # played once for a case
  awaited: one of a_poll|a_delivery|a_call_in_tape|a_poll_in_text|a_relay|the_mischief|idle_line
  polls_seen: number
  delivery_seen: flag
  called_in_tape: flag
  poll_in_text_seen: flag
  relay_seen: flag

define:
  reader_total: if count(readers) > 0 then count(readers) else count(usual_readers)
  reader_number(n): if count(readers) > 0 then item(readers, n) else item(usual_readers, n)
  first_reader: reader_number(1)
  last_reader: reader_number(reader_total)
  first_receiver: if count(receivers) > 0 then item(receivers, 1) else join(A, B)
  last_receiver: if count(receivers) > 0 then item(receivers, count(receivers)) else join(C, D)
  is_a_reader: if count(readers) > 0 then char in readers else char in usual_readers
  is_a_receiver: call in receivers or call == first_receiver or call == last_receiver
  moving: feeding and not latched
  tape_runs: reader == running and (tape_left or now < tape_heard + 1 s)
  reply_delay: >
    if fault(response-time) then response_limit + 200 ms
    else if mischief == slow then response_limit / 2 else 60 ms
  it_came: >
    awaited == a_poll and polls_seen >= 2 or awaited == a_delivery and delivery_seen
    or awaited == a_call_in_tape and called_in_tape or awaited == a_relay and relay_seen
    or awaited == a_poll_in_text and poll_in_text_seen
    or awaited == the_mischief and mischief == nothing
    or awaited == idle_line and not feeding and not pausing and receive_leg == idle
  tab_fill: if tab_width != none then ceil(tab_width / 3) else if paper.has_tabs then 24 else 3
  feed_fill: ceil((if form_length == none then 66 else form_length) / form_feed_lines)

actions:
  note_poll: polls_seen = polls_seen + 1; if receive_leg == holding then poll_in_text_seen = true

procedures:
  # The stations. A reaction may cut the first short; the next run takes up where it left off.
  send-what-is-due:
    - while: rest_of_reply != none or replies > 0 or moving
      steps:
        - if: rest_of_reply != none
          then:
            - do: target = rest_of_reply; rest_of_reply = none
            - send: $target[bias=$(if fault(distortion) then 9 % else 0 %)]
          else: [{if: replies > 0, then: [run: begin-reply], else: [run: read-tape]}]
  begin-reply:
    - pause: reply_delay
    - do:
        - replies = replies - 1; target = 0x5C; rest_of_reply = ACK
        - if replying_to_cdc and fault(cdc-response) then rest_of_reply = "?"
        - if not replying_to_cdc and fault(tsc-response) then rest_of_reply = "?"
        - if mischief == slow then mischief = nothing
    - if: replying_to_cdc and mischief in low_paper|garbage
      then:
        - do: target = if mischief == garbage then "?" else BELL; rest_of_reply = target
        - do: mischief = nothing
    - send: $target[stop=$(if fault(framing) then 1 else 2)]
  read-tape:
    - {if: starting, then: [pause: reply_delay, do: starting = false]}
    - if: moving
      then:
        - do: target = item(punched_tape, position); position = position + 1
        - do: if position > count(punched_tape) then feeding = false
        - {if: mischief == tear and position > 8, then: [do: mischief = nothing; feeding = false]}
        - {if: fault(parity) and target == W, then: [send: "W[bad-parity]"], else: [send: $target]}

  # The processor
  await-reply:
    - {until: send_leg not in polled|called, within: response_limit + 400 ms}
    - {until: send_leg not in no_traffic|answering, within: reader_idle}
    - pause: if reader == running and too_short then 400 ms else 70 ms
  hold: [send: NULL DELETE*$(if fault(null-fill) then 0 else 1)]
  resume: [send: EOA DELETE*$(if fault(eoa-delete) then 0 else 1)]
  release: [send: EOT DELETE*$(if fault(eot-delete) then 0 else 1)]
  poll:
    - send: DC0 $(if fault(tsc-format) then "a" else target)
    - {if: not fault(tsc-pause), then: [run: await-reply]}
  call:
    - send: $target X*$(if fault(cdc-format) then 1 else 0) DELETE
    - {if: answer_back and not fault(cdc-pause), then: [run: await-reply]}
  deliver: # conditions 1 and 4 of Table 2
    - if: answer_back and not fault(interrupt-before-cdc)
      then: [run: hold, {quiet: 1 interval, within: reader_overrun * 1 interval}]
    - do: target = first_receiver
    - run: call
    - {if: fault(hold-released) and reader == held, then: [pause: hold_limit + 1 s]}
    - {if: not fault(text-needs-eoa), then: [run: resume]}
    - send: CR LF "QTY" HT DELETE*$(if fault(tab-fill) then 0 else tab_fill) "12" CR LF
    - run: release
  deliver-and-poll: # condition 5, in a message with relay addresses
    - do: target = last_receiver
    - run: call
    - run: resume
    - send: '"NY" EOA "LA"'
    - {if: fault(null-in-address), then: [run: hold, run: resume]}
    - send: EOA DELETE LF CR "PART"
    - {if: not fault(interrupt-before-tsc), then: [run: hold]}
    - do: target = last_reader
    - run: poll
    - run: resume
    - send: '"S" FF DELETE*$(if fault(feed-fill) then 0 else feed_fill) "END" CR LF'
    - run: release
  clear-send-leg: # a tape that has had the leg for 6 s is disconnected between messages
    - while: tape_runs and now < began + 60 s
      steps:
        - {wait: station EOM|EOT, within: 300 ms}
        - if: heard and now > began + 6 s or fault(xoff-between-messages) or fault(one-reader)
          then:
            - {if: station.last == EOM, then: [{wait: station any, within: 2 intervals}]}
            - {if: fault(one-reader), then: [send: DC0 $last_reader]}
            - send: XOFF
            - {quiet: 2 intervals, within: 2 s}

  # The cases for the stations
  call-first:
    - send: $first_receiver DELETE
    - run: await-reply
    - if: send_leg == called and answer_back and station.end != last_end
      then:
        - send: EOT DELETE
        - ask: Put receiver {first_receiver} on line, or declare the CDCs with `receivers`.
        - send: $first_receiver DELETE
        - run: await-reply
  start-reader:
    - send: DC0 $first_reader
    - run: await-reply
    - if: not tape_runs
      then:
        - ask: >
            Load reader {first_reader} with a tape of several messages, each of 50 characters or
            more and ending in EOM EOT, and press BID.
        - send: DC0 $first_reader
        - run: await-reply
    - {if: tape_runs, then: [pause: 300 ms], else: [skip: the reader did not start]}
  stop-reader: # after its next message, or after 6 s
    - if: tape_runs
      then: [{wait: station EOM|EOT, within: 6 s}, send: XOFF, {quiet: 5 intervals, within: 15 s}]

  # The cases for a processor
  watch: [{until: it_came, within: 25 s}]
  watch-again:
    - {until: it_came, within: 60 s, else: [run: leave-idle, skip: the processor did not do it]}
  leave-idle: [do: bidding = false; mischief = nothing; awaited = idle_line, run: watch]
  play-mischief:
    - do: awaited = the_mischief
    - run: watch
    - {if: not it_came, then: [run: leave-idle, skip: the processor gave no occasion for it]}
    - {wait: processor any, within: 5 s}

devices:
  station:
    reactions:
      - {on: tsc, if: is_a_reader and mischief == skip_tsc, do: mischief = nothing; note_poll}
      - {on: tsc, if: char == first_reader and bidding, steps: [run: send-what-is-due],
         do: feeding = true; latched = false; starting = true; position = 1; note_poll}
      - {on: tsc, if: is_a_reader, steps: [run: send-what-is-due],
         do: replies = replies + 1; replying_to_cdc = false; note_poll}
      - {on: tsc, do: note_poll}
      - {on: cdc-end, if: is_a_receiver and mischief == skip_cdc, do: mischief = nothing}
      - {on: cdc-end, if: moving, do: called_in_tape = true} # a reply would only spoil the tape
      - {on: cdc-end, if: is_a_receiver, steps: [run: send-what-is-due],
         do: [replies = replies + (if fault(unsolicited) then 2 else 1),
              replying_to_cdc = true; if feeding then called_in_tape = true]}
      - {on: processor NULL, if: not fault(null-holds-reader), do: latched = true}
      - {on: processor EOA, if: feeding and latched and not fault(eoa-resumes-reader),
         do: latched = false, steps: [run: send-what-is-due]}
      - {on: processor XOFF, do: latched = true; feeding = feeding and fault(xoff-stops-reader)}
      - {on: processor EOT, if: fault(eot-leaves-reader), do: feeding = false}
      - {on: processor EOT, in: printing, do: delivery_seen = true}
      - {on: address-end, if: address == multiple, do: relay_seen = true}
  processor:
    main:
      - do: turn = 0
      - repeat: reader_total
        steps:
          - do: turn = turn + 1; target = reader_number(turn); began = now
          - run: poll
          - {if: tape_runs, then: [pause: 300 ms, run: deliver, run: clear-send-leg]}
      - do: began = now
      - run: deliver-and-poll
      - run: clear-send-leg
      - {if: fault(parity), then: [send: "DELETE[bad-parity]"]}
      - {if: fault(framing), then: [send: "DELETE[stop=1] DELETE"]}
      - {if: fault(distortion), then: [send: "DELETE[bias=9%]"]}
      - pause: 300 ms

tests:
  - id: call
    role: station
    says: Calls a receiver and delivers a message (Table 2, condition 1).
    exercises: [parity, framing, distortion, cdc-response, response-time, unsolicited]
    steps: [run: call-first, send: EOA DELETE CR LF DELETE "TEST" CR LF EOT DELETE 500ms]
  - id: poll
    role: station
    says: Polls each reader (condition 2).
    exercises: [tsc-response, response-time, tape-unbroken]
    steps:
      - do: turn = reader_total
      - repeat: reader_total
        steps: [do: target = reader_number(turn); turn = turn - 1, run: poll, run: stop-reader]
  - id: codes-in-text
    role: station
    says: Delivers text that holds a CDC and a character with bad parity; nothing may answer.
    exercises: [unsolicited]
    steps:
      - run: call-first
      - send: EOA DELETE $first_receiver DELETE 1s X[bad-parity] CR LF EOT DELETE 500ms
  - id: call-over-a-reader
    role: station
    says: Holds a reader with NULL DELETE, calls, and ends the delivery under it (condition 4).
    exercises: [null-holds-reader, eoa-resumes-reader, eot-leaves-reader]
    steps: [run: start-reader, send: NULL DELETE 500ms $first_receiver DELETE, run: await-reply,
            send: EOA DELETE "TEST" CR LF EOT DELETE 1s, run: stop-reader]
  - id: long-hold
    role: station
    says: Holds a reader for 3 s with a NULL that only idle line follows.
    exercises: [null-holds-reader, eoa-resumes-reader]
    steps: [run: start-reader, send: NULL 3s EOA DELETE 1.2s, run: stop-reader]
  - id: disconnect
    role: station
    says: Stops a reader with XOFF, and tries to restart it with EOA.
    exercises: [xoff-stops-reader]
    steps: [run: start-reader, send: XOFF 1s EOA DELETE 1.5s EOT DELETE]
  - id: both-legs-busy
    role: station
    says: Starts a reader in a delivery, and then changes readers (conditions 5 and 6).
    exercises: [tsc-response, null-holds-reader, xoff-stops-reader]
    steps: [run: call-first, send: EOA DELETE "ONE" NULL DELETE DC0 $first_reader, run: await-reply,
            send: EOA DELETE " TWO" NULL DELETE 300ms XOFF DC0 $last_reader,
            send: EOA DELETE " THREE" CR LF EOT DELETE, run: await-reply, run: stop-reader]

  - {id: no-traffic, role: processor, device: true, limit: 3 min, says: Answers with no traffic.,
     exercises: [parity, framing, distortion, tsc-format, tsc-pause],
     steps: [do: bidding = false; awaited = a_poll, run: watch,
             {if: not it_came, then: [ask: Have the processor poll., run: watch-again]}]}
  - {id: delivery, role: processor, device: true, limit: 3 min, says: Takes a delivery.,
     exercises: [cdc-format, cdc-pause, eoa-delete, eot-delete, text-needs-eoa, feed-fill],
     steps: [do: bidding = false; awaited = a_delivery, run: watch,
             {if: not it_came, then: [ask: "Deliver text with CR, HT and FF to {first_receiver}.",
                                      run: watch-again]}, run: leave-idle]}
  - {id: long-tape, role: processor, device: true, limit: 3 min,
     says: "Sends a tape of several messages, one with a NULL in it, and is called meanwhile.",
     exercises: [interrupt-before-cdc, null-fill, hold-released, one-reader, xoff-between-messages,
                 tab-fill],
     steps: [do: bidding = true; awaited = a_call_in_tape, run: watch,
             {if: not it_came, then: [ask: "Call {first_receiver} while {first_reader} sends.",
                                      run: watch-again]},
             run: leave-idle, do: polls_seen = 1; awaited = a_poll, run: watch]}
  - {id: withheld-cdc-reply, role: processor, device: true, applies: answer_back,
     says: Leaves a CDC unanswered and times the pause., exercises: [cdc-pause],
     steps: [do: bidding = false; mischief = skip_cdc, run: play-mischief]}
  - {id: withheld-tsc-reply, role: processor, device: true,
     says: Leaves a TSC unanswered and times the pause., exercises: [tsc-pause],
     steps: [do: bidding = false; mischief = skip_tsc, run: play-mischief]}
  - {id: slow-reply, role: processor, device: true,
     says: Takes half of response_limit to reply., exercises: [tsc-pause],
     steps: [do: bidding = false; mischief = slow, run: play-mischief]}
  - {id: low-paper, role: processor, device: true, applies: answer_back,
     says: Answers a CDC with BELL BELL., exercises: [cdc-pause],
     steps: [do: bidding = false; mischief = low_paper, run: play-mischief]}
  - {id: stalled-tape, role: processor, device: true,
     says: Ends a tape inside its message., exercises: [tsc-pause],
     steps: [do: bidding = true; mischief = tear, run: play-mischief, run: leave-idle]}
  - {id: garbage, role: processor, device: true, applies: answer_back,
     says: Answers a CDC with two wrong characters., exercises: [cdc-format],
     steps: [do: bidding = false; mischief = garbage, run: play-mischief, run: leave-idle]}
  - {id: poll-in-a-delivery, role: processor, device: true, limit: 3 min,
     says: "Waits to be polled during a delivery (Table 2, condition 5).",
     exercises: [interrupt-before-tsc, null-fill, hold-released],
     steps: [do: bidding = false; awaited = a_poll_in_text, run: watch,
             {if: not it_came, then: [ask: Deliver a text so long that the processor polls in it.,
                                      run: watch-again]}, run: leave-idle]}
  - {id: relay-addresses, role: processor, device: true, limit: 3 min,
     says: Takes a message that has several EOAs., exercises: [null-in-address],
     steps: [do: bidding = false; awaited = a_relay, run: watch,
             {if: not it_came, then: [ask: "Deliver relay addresses and text to {first_receiver}.",
                                      run: watch-again]}, run: leave-idle]}
