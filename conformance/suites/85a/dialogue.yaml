# The legal dialogue of an 85A line, in the order of section 4.
format: 2

opens:
  switcher: DLE ~STX or ENQ ~DC2 or EOT or BREAK

variables:
  asked: code                   # the SCC that was last polled or called
  asking: one of to_poll|to_call|to_test
  tries: number                 # how often in a row, without a valid response
  sender_code: code             # the station that is selected to send
  tape: one of resting|leader|heading|body|between     # where its tape stands
  starts: number                # go-aheads since it last stopped
  selected: flag per station    # to receive
  owed_etx: flag per station
  rolled: flag per station
  rolling: flag                 # the last call was a roll-call
  delivery: one of unsent|begun|ended|aborted
  can_due: flag per station
  reported: code per station    # its last NAK or CAN, if nothing has been delivered since
  sic_heard: code per station
  warming: flag                 # a motor has been started, and has had nothing to print
  steady: duration              # the longest wait for it
  steady_until: time
  broke_into: one of nobody|stopped_sender|running_sender
  printer: code                 # whose paper is being followed

define:
  has_sic: traffic_response == sic or stations(asked) != none
  says_ready: if has_sic then char in graphic else char == ACK
  no_such_station: count(stations) > 0 and asked not in stations
  reports: line == called or controller == earlier     # 4.10: CAN would be about a delivery
  responder: if asked in stations then station else switcher   # or else it must time out
  anyone_selected: any(selected) or tape != resting
  running: line in in-leader|in-heading|in-text|after-text
  starting: last_sender == switcher and switcher.last == STX
  station_quiet: now - station.end
  stands_after(code): station.last == code and station_quiet > 1 unit
  stop_is_due: >
    if tape == leader then stop_on_soh else if tape == heading then stop_on_stx else stop_on_etx
  called_as_at_a_stop: gap < 2 s and (char == ACK or char == stations(switcher.last))
  # 4.2 A, 4.3: the switcher need not break into a sender that is not sending.
  line_is_free: >
    starting or tape == leader and station_quiet >= 600 ms
    or char == EOT and station_quiet >= 2 intervals

actions:
  ask: tries = if char == asked then tries + 1 else 1; asked = char
  release: clear selected; clear owed_etx; clear rolled; delivery = unsent; warming = false
  unselect: release; tape = resting; starts = 0; rolling = false
  spoil: each s in owed_etx do can_due(s) = true                              # 4.10 g
  alarm_receivers: each s in selected do can_due(s) = true                    # 4.10 f, h
  reopen: each s in selected do reported(s) = none
  begin_text: delivery = begun; each s in selected do owed_etx(s) = true
  end_text: clear owed_etx; delivery = if delivery == unsent then aborted else ended
  restart: starts = starts + 1

dialogue:
  line:
    states:
      idle:                                                                   # 4.1
        sets: unselect
        steps:
          - {on: switcher graphic, breaks: poll-start, what: "{char} came without DLE"}

      polling:                                                                # 4.2
        sets: unselect
        rule: scc-graphic
        steps:
          - {on: switcher graphic, is: inquiry poll, meets: poll-start, to: polled, do: ask,
             say: "poll {char}"}
      polled:
        sets: unselect; asking = to_poll
        waits_for: responder
        steps:
          - {on: station DEL, if: traffic_response == start, is: answer selects, to: in-leader,
             say: tape fill}
          - {on: station SOH, if: traffic_response == start and stop_on_soh, to: stopped-on-soh,
             is: answer selects halt, meets: poll-response, say: start of heading}
          - {on: station SOH, if: traffic_response == start, is: answer selects, to: in-heading,
             meets: poll-response, say: start of heading}
          - {on: station character, if: traffic_response != start and says_ready, to: offered,
             is: answer selects offer, meets: poll-response, say: traffic to send}
          - {on: station CAN, if: controller == latest, is: answer, meets: poll-response,
             to: polling, say: "no traffic, ready"}
          - {on: station CAN, is: answer, meets: poll-response, to: polling,
             say: last message improperly received}
          - {on: station NAK, is: answer, meets: poll-response, to: polling, say: no traffic}
          - {on: station DEL|SOH, breaks: poll-response, what: the tape started without its STX}
          - {on: station character, is: invalid, breaks: poll-response, to: invalid-response,
             what: "{char} is no response to poll {asked}"}
          - {on: switcher graphic, is: inquiry poll, to: polled, do: ask, say: "poll {char}"}
      offered:                                                                # 4.2 A
        sets: release; tape = leader; starts = 0
        waits_for: switcher
        rule: go-ahead
        steps:
          - {on: switcher STX, is: go-ahead, to: in-leader, do: restart, say: go ahead}
      invalid-response:                                                       # 4.2 C, 4.7 D
        waits_for: switcher
        steps:
          - {on: station ~EOT|BREAK, if: gap < 1 interval and (two_wires or char not in ENQ|DLE),
             is: continuous, say: invalid response, do: if char in SOH|STX|ETX then forget tape}
          - {on: station EOT, if: gap < 1 interval, to: idle, do: spoil}
          - {on: switcher graphic, if: asking == to_poll, is: inquiry poll, to: polled, do: ask,
             say: "poll {char}"}
          - {on: switcher graphic, if: asking == to_test, is: inquiry, to: test-polled, do: ask,
             say: "test poll {char}"}

      # The selected sender: DEL… SOH heading STX text ETX, perhaps again, and then EOT.
      in-leader:                                                              # 4.2 A
        sets: release; tape = leader
        waits_for: if starting then station else switcher
        steps:
          - {on: station DEL, say: tape fill}
          - {on: station EOT, breaks: message-format, to: idle, what: EOT came before any message}
          - {on: switcher ENQ, if: not starting and line_is_free, to: enquiring, do: unselect}
      stopped-on-soh:                                                         # 4.4
        sets: tape = heading; starts = 0
        waits_for: switcher
        rule: go-ahead
        steps:
          - {on: switcher STX, is: go-ahead, to: in-heading, do: restart, say: go ahead}
          - {on: station character, breaks: stop-on-soh, what: "{char} followed SOH"}
      in-heading:
        sets: tape = heading
        waits_for: station
        steps:
          - {on: station content, if: copy_heading, is: text, say: heading}
          - {on: station content, say: heading}
          # A heading may hold these, but on one wire they are far more likely the switcher's.
          - {on: station ENQ|DLE, if: two_wires, say: heading}
          - {on: station ENQ|DLE, warns: message-format, to: here, what: "{char} is in the heading"}
          - {on: station STX, if: stop_on_stx, is: halt, to: stopped-on-stx, say: end of heading}
          - {on: station STX, to: in-text, say: end of heading}                # 4.6
          - {on: station character, breaks: message-format, what: "{char} came before STX"}
          - {on: switcher STX, if: stands_after(SOH) and not stop_on_soh, breaks: stop-on-soh,
             by: station, what: the sender stopped after SOH}
      stopped-on-stx:                                                         # 4.5
        sets: tape = body; starts = 0; delivery = unsent
        waits_for: switcher
        rule: restart-after-stx
        steps:
          - {on: station character, breaks: stop-on-stx, what: "{char} followed STX"}
      in-text:
        sets: tape = body
        waits_for: station
        steps:
          - {on: station content, if: copy_heading or stop_on_stx, is: text, say: text}
          - {on: station content, say: text}
          - {on: station ETX, if: stop_on_etx, is: halt, to: stopped-on-etx, say: end of text}
          - {on: station ETX, to: after-text, say: end of text}
          - {on: station ENQ|DLE, warns: message-format, to: here, do: forget owed_etx,
             what: "{char} in the text would blind or unselect its receivers"}
          - {on: station EOT, breaks: message-format, to: idle, do: spoil,
             what: EOT came before ETX}
          - {on: station character, breaks: message-format, what: "{char} came before ETX"}
          - {on: switcher ENQ, if: stands_after(STX) and not stop_on_stx, breaks: stop-on-stx,
             by: station, what: the sender stopped after STX}
      stopped-on-etx:                                                         # 4.8
        sets: tape = between; starts = 0; delivery = ended; clear owed_etx
        waits_for: switcher
        rule: restart-after-etx
        steps:
          - {on: station character, breaks: stop-on-etx, what: "{char} followed ETX"}
      releasing:                                                              # 4.11
        sets: release; tape = between
        waits_for: switcher
        rule: restart-after-etx
        steps:
          - {on: switcher STX, is: go-ahead, to: after-text, do: restart, say: go ahead}
      after-text:                                                             # 4.11, 4.12
        sets: tape = between; clear owed_etx
        waits_for: station
        steps:
          - {on: station any, if: last_sender == switcher and switcher.last in ENQ|DLE,
             breaks: no-collision, by: switcher, what: the sender still held the line}
          - {on: station DEL, say: tape fill}
          - {on: station EOT, is: release, meets: message-format, to: idle,
             say: end of transmission}
          - {on: switcher character, if: not starting and station_quiet <= 1 unit, to: here,
             breaks: no-collision, what: "{char} was sent into a station's transmission"}
          - {on: switcher BREAK, if: not starting and station_quiet >= 600 ms, to: broken,
             warns: message-format, by: station, what: the sender fell silent without EOT}
          - {on: switcher DLE, if: stop_on_etx and starting, to: releasing}
          - {on: switcher DLE STX or ENQ graphic|DC2, if: not stop_on_etx, breaks: stop-on-etx,
             by: station, what: the sender stopped after ETX}
          - {on: switcher (DLE|ENQ)? EOT or DLE graphic or ENQ graphic, if: not starting,
             breaks: message-format, by: station, what: the transmission ended without EOT}
      cut-in:
        says: The switcher spoke while the sender was silent short of a stop. The sequel shows why.
        waits_for: switcher
        steps:
          - {on: switcher ~EOT|BREAK, if: two_wires or previous != STX}
          - {on: station character, if: switcher.last == STX or called_as_at_a_stop,
             warns: message-format, what: the sender seems to have stopped short}
          - {on: either, breaks: no-collision, by: switcher, what: the sender still held the line}
          - {after: 1.5 s, since: switcher.end, breaks: no-collision, by: switcher, to: idle,
             what: the sender still held the line}

      enquiring:                                                              # 4.7
        waits_for: switcher
        rule: scc-graphic
        steps:
          - {on: switcher graphic, if: tape in leader|heading, breaks: go-ahead,
             what: "{char} was called in before the sender had sent its heading"}
          - {on: switcher graphic, if: delivery != unsent and selected(char), is: inquiry call,
             meets: call-in-enq, to: called, do: ask; rolling = true, say: "roll-call {char}"}
          - {on: switcher graphic, is: inquiry call, meets: call-in-enq, to: called,
             do: ask; rolling = false, say: "call in {char}"}
      called:                                                                 # 4.7, 4.9
        sets: asking = to_call
        waits_for: responder
        rule: call-in-response
        steps:
          - {on: station character, if: says_ready, is: answer ready, to: one-unblinded, say: ready,
             do: selected(asked) = true; if not rolling then owed_etx(asked) = true}
          - {on: station NAK, is: answer, to: all-blinded, say: not ready,
             do: selected(asked) = false; owed_etx(asked) = false}
          - {on: station CAN, is: answer, to: all-blinded, say: last message improperly received}
          - {on: station character, is: invalid, breaks: call-in-response, to: invalid-response,
             what: "{char} is no response to call {asked}",
             do: if not rolling then selected(asked) = unknown}
          - {on: switcher graphic, breaks: call-in-enq, what: "{char} came without its own ENQ"}
      one-unblinded:                                                          # 4.7 A, 4.9 A
        waits_for: switcher
        steps:
          - {on: switcher information, is: text, say: separate information}
          - {on: switcher STX, if: rolling and tape == resting, is: text, say: start of text}
          - {on: switcher ETX, if: count(selected) > 1, warns: etx-before-release, to: here,
             what: the other receivers met ETX while blinded,
             do: each s in selected do if s != asked then can_due(s) = true}
          - {on: switcher ETX, do: if delivery != unsent then end_text, say: end of text}
          - {on: switcher EOT, if: delivery == unsent and previous == ETX and recent(3) != ENQ,
             breaks: unblind, what: a message was delivered without ENQ DC2 and STX}
      all-blinded:                                                            # 4.7 B and C, 4.9 C
        waits_for: switcher
        steps:
          - {on: switcher graphic, to: unheard}
      unheard:
        says: One graphic by itself is a station code, and more is information.
        waits_for: switcher
        steps:
          - {after: 1.5 intervals, breaks: call-in-enq, by: switcher, to: called,
             do: asked = switcher.last; tries = 0, what: a station code came without its own ENQ}
          - {on: either character, if: char in ACK|NAK|CAN or sender == station and says_ready,
             breaks: call-in-enq, by: switcher, what: a station code came without its own ENQ}
          - {on: switcher any, if: station.last == CAN, breaks: blinded-after-can,
             what: "information was sent for {asked}, which had answered CAN"}
          - {on: switcher any, breaks: unblind, what: information was sent to blinded stations}
      all-unblinded:                                                          # 4.7 E, 4.9 E, 4.17
        waits_for: switcher
        steps:
          - {on: switcher information, if: anyone_selected, is: text, say: common information}
          - {on: switcher STX, if: tape == leader, is: go-ahead,
             meets: go-ahead, to: in-leader, do: restart, say: go ahead}
          - {on: switcher STX, if: tape == heading, is: go-ahead, meets: go-ahead, to: in-heading,
             do: restart, say: go ahead}
          - {on: switcher STX, if: tape == body, is: go-ahead text-start, to: in-text,
             meets: restart-after-stx, do: restart; begin_text, say: go ahead}
          - {on: switcher STX, if: tape == between, breaks: restart-after-etx,
             what: STX came without DLE}
          - {on: switcher STX, if: not any(selected) and station.last == CAN,
             breaks: blinded-after-can, what: "a message was sent to {asked}, which answered CAN"}
          - {on: switcher STX, if: not any(selected), breaks: unblind,
             what: "a message was sent, though no station was called in"}
          - {on: switcher STX, if: delivery in ended|aborted and any(owed_etx),
             breaks: delivery-ends, what: another delivery began before EOT had ended the last}
          - {on: switcher STX, if: delivery in ended|aborted, warns: delivery-ends, to: delivering,
             what: another text began before EOT}
          - {on: switcher STX, is: text-start, to: delivering, say: start of text}
          - {on: switcher ETX, if: delivery == aborted, breaks: etx-before-release,
             what: the abort has a second ETX}
          - {on: switcher ETX, do: end_text, say: end of text}
          - {on: switcher information, warns: unblind, what: no station is selected to copy this}
      delivering:
        sets: tape = resting; begin_text
        waits_for: switcher
        silent: switcher
        steps:
          - {on: switcher content, is: text, say: text}
          - {on: switcher ETX, to: all-unblinded, do: end_text, say: end of text}

      broken:                                                                 # 4.14, 4.15, 4.18
        waits_for: switcher
        rule: stop-format
        steps:
          - {on: station character, if: two_wires and breaks and switcher.last == none
             and (not timed_breaks or now < switcher.end), say: still sending}
          - {on: switcher EOT, if: not anyone_selected, is: release stopped, to: idle,
             say: line idle}
      service-message:
        waits_for: switcher
        rule: stop-format
      service-ended:
        waits_for: switcher
        rule: stop-format
        steps:
          - {on: switcher EOT, is: release stopped, to: idle, say: turn-around}
      alarmed:
        sets: unselect
        waits_for: switcher
        rule: no-loop-back
        steps:
          - {on: switcher EOT, is: release, to: idle, say: line idle}
          - {on: switcher DLE, is: release, to: testing}
          - {on: switcher ~ENQ|DEL|NUL|BREAK, breaks: stop-format,
             what: "{char} followed ENQ EOT in place of EOT or DLE"}

      testing:                                                                # 4.16
        sets: unselect
        waits_for: switcher
        rule: [test-poll-ends, test-poll-response]
      test-polled:
        sets: unselect; asking = to_test
        waits_for: responder
        rule: [test-poll-ends, test-poll-response]
        steps:
          - {on: station character, if: char in NAK|CAN or says_ready, is: answer, to: testing,
             say: response to test poll}
          - {on: station character, is: invalid, breaks: test-poll-response, to: invalid-response,
             what: "{char} is no response to test poll {asked}"}

    steps:
      # 3.6: BREAK may come at any time, and only from the switcher.
      - {in: in-leader|in-heading|in-text|after-text|invalid-response, on: switcher BREAK,
         if: quiet < 600 ms and last_sender == station, to: broken, say: stop the sender,
         do: broke_into = running_sender; reopen}
      - {on: switcher BREAK, to: broken, say: stop the sender,
         do: reopen; broke_into = if tape == resting then nobody else stopped_sender}
      - {in: ~broken|service-message|all-unblinded, on: switcher NUL, to: broken,
         if: breaks and previous == NUL and (running or recent(2) == NUL and recent(3) == NUL),
         breaks: break-length, what: "NULs are no BREAK: their stop units break the space"}
      - {on: station BREAK, breaks: no-station-break, what: a station sent BREAK}

      # 3.7.5: time-outs
      - {in: polled|called|test-polled, after: 600 ms, is: no-response, say: no response,
         do: if line == called and not rolling and not no_such_station
         then selected(asked) = unknown}
      - {in: in-leader|in-heading|in-text|after-text, after: 600 ms, since: last_end, is: stall}

      # 4.2 to 4.11: the selected sender
      - {in: in-leader|after-text, on: station SOH, if: stop_on_soh, is: halt, to: stopped-on-soh,
         say: start of heading}
      - {in: in-leader|after-text, on: station SOH, to: in-heading, say: start of heading}
      - {in: in-leader|after-text, on: station character, is: no-heading, breaks: message-format,
         to: invalid-response, do: asking = to_poll; tape = resting,
         what: "{char} came in place of SOH"}
      - {in: in-leader|in-heading|in-text|after-text, on: switcher STX, if: starting, is: go-ahead,
         do: restart, say: go ahead}
      - {in: in-leader|in-heading|in-text, on: switcher character, if: station_quiet <= 1 unit,
         breaks: no-collision, to: here, what: "{char} was sent into a station's transmission"}
      - {in: in-leader|in-heading|in-text, on: switcher ~EOT|BREAK, to: cut-in,
         if: stop_is_due and not line_is_free}
      - {in: in-leader|in-heading|in-text, on: switcher character, if: not line_is_free,
         breaks: no-collision, what: "{char} was sent while a station held the line"}
      - {in: stopped-on-soh|stopped-on-stx|stopped-on-etx, on: switcher information, is: text,
         if: char != NUL and (copy_heading or tape == between), say: information}
      - {in: stopped-on-soh|stopped-on-stx, on: switcher ~STX|ETX|ENQ|EOT|DLE|DEL|NUL|BREAK,
         warns: unblind, what: information was sent to a blinded sender}

      # 4.14, 4.15: the rest of a stop
      - {in: broken|service-message, on: switcher ENQ DC2, to: service-message, say: unblind}
      - {in: service-message, on: switcher ~ENQ|ETX|EOT|DLE|BREAK, is: text, say: service message}
      - {in: broken|service-message, on: switcher ETX, to: service-ended}
      - {in: broken|service-message|service-ended, on: switcher ENQ EOT, is: stopped, to: alarmed,
         meets: stop-format, do: alarm_receivers, say: emergency stop}
      - {in: broken, on: switcher DEL|NUL, say: pause}

      # 4.16: test poll
      - {in: testing|test-polled, on: switcher graphic, is: inquiry, meets: scc-graphic,
         to: test-polled, do: ask, say: "test poll {char}"}
      - {in: testing|test-polled|alarmed, on: switcher ENQ EOT, to: alarmed}
      - {in: testing|test-polled, on: switcher DLE, meets: test-poll-ends, to: polling}
      - {in: testing|test-polled, on: switcher EOT, meets: test-poll-ends, to: idle, say: line idle}
      - {in: testing, on: switcher STX, warns: test-poll-ends, to: here,
         what: "STX was sent, though a test poll selects no sender"}

      # 4.7: ENQ blinds every station, and ENQ DC2 unblinds those that are selected.
      - {in: enquiring, on: switcher DC2, is: unblind, to: all-unblinded, do: reopen, say: unblind}
      - {in: enquiring, on: switcher EOT, if: breaks and tape != resting, breaks: stop-format,
         to: alarmed, do: alarm_receivers, what: an emergency stop began without BREAK}
      - {in: enquiring, on: switcher EOT, if: breaks and any(selected), warns: stop-format,
         to: alarmed, do: alarm_receivers, what: an emergency stop began without BREAK}
      - {in: enquiring, on: switcher EOT, to: alarmed, do: alarm_receivers, say: alarm}
      - {on: switcher ENQ, to: enquiring, in:
         ~broken|service-message|service-ended|alarmed|testing|test-polled|releasing|cut-in|unheard}
      - {in: enquiring|called|all-blinded|one-unblinded, on: switcher STX, if: tape == between,
         breaks: restart-after-etx, what: STX came without DLE}
      - {in: enquiring|called|all-blinded|one-unblinded, on: switcher STX, breaks: unblind,
         what: STX came without ENQ DC2}
      - {in: enquiring|called|all-blinded, on: switcher ETX, if: any(selected), to: all-unblinded,
         breaks: etx-before-release, do: alarm_receivers; end_text,
         what: ETX came while the receivers were blinded}
      - {in: all-blinded, on: switcher ~DEL|NUL|EOT|DLE, if: station.last == CAN,
         breaks: blinded-after-can, what: "{char} was sent for {asked}, which had answered CAN"}

      # 4.3, 4.9, 4.12: DLE begins polling, and EOT returns every station to idle.
      - {in: called|one-unblinded|all-blinded|all-unblinded, on: switcher DLE, if: tape == body,
         breaks: restart-after-stx, what: DLE came where the sender was waiting for ENQ DC2 STX}
      - {in: ~broken|service-message|service-ended, on: switcher DLE, if: any(owed_etx),
         is: release, breaks: etx-before-release, to: polling, do: spoil,
         what: DLE released a receiver that had not copied ETX}
      - {in: ~broken|service-message|service-ended, on: switcher EOT, if: any(owed_etx),
         is: release, breaks: etx-before-release, to: idle, do: spoil,
         what: EOT released a receiver that had not copied ETX}
      - {in: stopped-on-etx|called|one-unblinded|all-blinded|all-unblinded|invalid-response,
         on: switcher DLE, if: stop_on_etx and tape == between, is: release, to: releasing}
      - {in: called|one-unblinded|all-blinded|all-unblinded, on: switcher DLE, to: polling,
         if: tape == resting and delivery != unsent, is: release, breaks: delivery-ends,
         what: DLE ended a delivery in place of EOT}
      - {in: called|one-unblinded|all-blinded|all-unblinded|invalid-response, on: switcher DLE,
         if: tape == resting, is: release, to: polling}
      - {in: idle|polling|polled|in-leader|in-heading|in-text, on: switcher DLE, to: polling}
      - {in: offered|stopped-on-soh|all-unblinded, on: switcher EOT, if: tape in leader|heading,
         warns: go-ahead, to: idle, what: EOT dismissed a sender that was waiting for STX}
      - {in: stopped-on-stx|all-blinded|all-unblinded, on: switcher EOT, if: tape == body,
         warns: restart-after-stx, to: idle, what: EOT dismissed a sender before its text}
      - {in: stopped-on-etx|one-unblinded|all-blinded|all-unblinded, on: switcher EOT,
         if: tape == between, warns: restart-after-etx, to: idle,
         what: EOT dismissed a sender that was waiting for DLE STX}
      - {in: ~broken|service-message|releasing|cut-in|unheard|enquiring|stopped-on-stx,
         on: switcher EOT, is: release, to: idle, say: line idle}
      - {on: switcher DEL|NUL, if: previous not in DLE|ENQ
         and (last_sender == station or line not in polled|called|test-polled or gap >= 600 ms),
         say: fill}

      - {on: station character, if: broke_into != nobody, breaks: break-stops-sender,
         what: "the sender went on with {char} after BREAK"}
      - {in: ~testing, on: station character, breaks: unsolicited,
         what: "{char} was sent though no station was asked or selected"}

  # What the stations remember.
  responses:
    steps:
      # On one wire, a character that is too early to be the switcher's may be the station's.
      - {on: switcher graphic, in: polled|test-polled, if: not two_wires and gap < 600 ms,
         breaks: response-timeout, what: "{char} came before the time-out"}
      - {on: switcher character, if: not two_wires and last_sender == station and quiet < 0.5 units,
         breaks: turnaround-mark, what: "{char} followed the station's character with no pause"}
      - {on: inquiry, do: broke_into = nobody}
      - {on: answer, if: no_such_station, breaks: own-code,
         what: "{char} answered {asked}, which is no station's code"}
      - on: answer
        meets: [unsolicited, no-station-break]
        do:
          - tries = 0; rolled(asked) = rolling
          - if char in graphic then sic_heard(asked) = char
          - if reports then can_due(asked) = false
          - if reports then reported(asked) = if char in NAK|CAN then char else none
      - {on: invalid, do: can_due(asked) = unknown; reported(asked) = none; rolled(asked) = true}
      - {on: switcher FAULTY, in: delivering, if: parity_can, do: alarm_receivers}
      - {on: station FAULTY, in: in-text, if: parity_can, do: alarm_receivers}          # 4.10 i
      - {on: station release, meets: no-collision, by: switcher}
      - {on: switcher any, in: polled|called|test-polled|in-leader|in-heading|in-text|after-text,
         if: last_sender == switcher and (gap < 600 ms or gap > 1.1 s), is: moves-on}

  # What has been seen done rightly, beside what the steps above say.
  credits:
    steps:
      - {on: [halt, switcher BREAK], if: running or sender == station,
         meets: no-collision, by: switcher}
      - {on: stopped, if: broke_into == running_sender, meets: break-stops-sender, by: station}
      - {on: no-response, if: no_such_station, meets: own-code, by: station}
      - {in: stopped-on-soh, on: switcher any, meets: stop-on-soh, by: station}
      - {in: stopped-on-stx, on: switcher any, meets: stop-on-stx, by: station}
      - {in: stopped-on-etx, on: switcher any, meets: stop-on-etx, by: station}
      - {in: in-heading, on: station any, if: previous == SOH and not stop_on_soh,
         meets: stop-on-soh}
      - {in: in-text, on: station any, if: previous == STX and not stop_on_stx, meets: stop-on-stx}
      - {in: after-text, on: station any, if: not stop_on_etx, meets: stop-on-etx}
      - {in: in-leader, on: station SOH, meets: poll-response}
      - {on: text-start, if: any(selected), meets: unblind}
      - {on: ready, if: reported(asked) == CAN, meets: blinded-after-can, by: switcher}
      - {on: switcher release EOT, if: any(selected) and not any(owed_etx) and tape == resting,
         meets: [etx-before-release, delivery-ends]}
      - {on: switcher release, if: any(selected) and not any(owed_etx), meets: etx-before-release}

  motors:                                                                     # 3.7.1
    steps:
      - {on: ready, if: not rolling and not owed_etx(asked),
         do: warming = true; steady = 0 ms; steady_until = end}
      - {on: [switcher text ~DEL, text-start], if: warming, do: warming = false}
      - {on: switcher any, if: warming and (last_sender == station or line == called)
         and quiet > steady, do: steady = quiet; steady_until = now}

  # Each station has its own paper, so the position is lost when another one prints.
  printers:
    steps:
      - {on: selects, if: known(printer) and printer == asked, do: sender_code = asked}
      - {on: selects, is: other-paper, do: printer = asked; sender_code = asked}
      - {on: ready, if: not known(printer) or printer != asked, is: other-paper,
         do: printer = asked}
      - {on: station SOH, in: after-text, is: other-paper, do: printer = sender_code,
         if: not known(printer == sender_code) or printer != sender_code}
      - {on: unblind, if: count(selected) + (if tape == resting then 0 else 1) != 1,
         is: other-paper, do: printer = none}

pages:
  paper:
    moves:
      - {on: other-paper, if: paper.least_column > 1, do: return down forget}
      - {on: other-paper, do: forget}
      - {on: text BS, if: baud == 150, do: left}
