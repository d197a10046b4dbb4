# The legal dialogue. The poller is the processor and the slave is the terminal, unless the terminal
# is the master (4.3.7).
format: 2

# An address with nothing after it is told from ordinary text only by its looks.
opens:
  processor: &opening printing* DEL* ENQ|STX or DLE? EOT or capital capital did
  terminal: {with: *opening, applies: master}
classes: {capital: 0x41..0x5A}

variables:
  station: code              # the last RID SID
  device: code               # the last RID SID DID
  # What the present series of addresses asks for.
  first_station: code
  several: flag              # stations
  wants_printer: flag
  wants_punch: flag
  wants_input: flag
  wants_refused: flag
  motor_starting: flag       # a punch that was at rest
  motor_started: time
  early_fill: number         # DELs before STX
  polled_at: time
  # What holds until EOT.
  to_printer: flag
  to_punch: flag
  refused: code              # the device that answered NAK
  motor_on: flag per station

  has_answered: flag per station
  unfinished: flag           # the poller went on while a reply or data was still to come
  overtaken: flag            # the processor has begun before the master's EOT
  contested: flag            # the poller has begun before the slave's EOT
  enquired: flag             # the last ENQ in text could be taken for a poll
  master_has: one of sent-nothing|addressed|sent-to-computer
  master_prints: flag
  hung_up: flag = true       # or no call has been seen
  hung_up_at: time = none
  in_vain: flag              # the poll came while the terminal was on hook
  source: code               # the station that is sending data
  held: line = none          # by DC3
  held_at: time
  running_on: flag           # it was halted in mid-stream, and so has more to send
  printer: code              # whose paper is being followed
  after_return: flag         # nothing has acted since a CR
  return_fill: number
  returned_at: time

define:
  automatic: version == automatic
  half: duplex == half
  switched: network == switched
  output_asked: not addressing or wants_printer or wants_punch
  input_asked: not addressing or wants_input
  output_stays: not half and (to_printer or to_punch or wants_printer or wants_punch)
  must_answer: >
    not addressing or (if given(stations) then station in stations
    else station == address or has_answered(station))
  on_hook: switched and hung_up_at != none
  dropped_in_use: > # 4.3.10; a far end that hangs up has stopped sending
    switched and not master and (held == terminal or processor.end > now and line == sending-text)
  too_soon: > # for the motor (4.3.6), or for the answering carrier (4.7.2)
    not given(response_limit) and now - polled_at < (if motor_starting then 2.25 s else 265 ms)
  no_such_station: addressing and given(stations) and station not in stations
  printer_copies: if addressing then to_printer else not master
  invited: master and (switched or master_has == sent-to-computer) # 4.3.1
  collides: half and other.end > now + 2 units and other.last in content and gap > 1 interval
  other_is_sending: >
    if not automatic then other.end > now - 600 ms and other.last != EOT
    else if other == poller then line == sending-text else input != silent

actions:
  new_series:
    - several = false; wants_printer = false; wants_punch = false; wants_input = false
    - wants_refused = false; motor_starting = false; early_fill = 0; first_station = none
  take_did:
    - device = join(station, char)
    - if first_station == none then first_station = station
    - several = several or station != first_station
    - wants_refused = wants_refused or device == refused
    - if char == "1" then wants_printer = true
    - if char in "2"|"6" then wants_input = true
    - if char == "5" and not motor_on(station) then start_motor
    - if char == "5" then wants_punch = true
  start_motor: motor_starting = true; motor_started = end; motor_on(station) = true # 4.3.8
  select: to_printer = to_printer or wants_printer; to_punch = to_punch or wants_punch
  ask: polled_at = end; in_vain = on_hook; unfinished = true
  answer: has_answered(station) = true; unfinished = false; motor_starting = false

dialogue:
  line:
    initially: if automatic then idle else free-form
    states:
      idle:
        says: Nothing is selected.
        sets: to_printer = false; to_punch = false; refused = none; overtaken = false
        steps:
          - {on: poller STX, if: master and (not addressing or master_has != addressed),
             is: text-start, to: sending-text, meets: stx-before-text, say: text for the computer,
             do: new_series; master_has = sent-to-computer}                     # 4.3.1
          - {on: poller STX, if: addressing, breaks: reselect,
             what: text was sent with no address since the last EOT}            # 4.3.4, 4.5
          - {on: slave DLE? EOT, in: silent}                                    # 3.3
          # The processor's answer to a master terminal.
          - {on: slave STX, in: silent, if: invited and not addressing, is: data,
             do: master_prints = true, say: start of text}
          - {on: slave ENQ, in: silent, if: invited and not addressing, is: poll, to: master-polled,
             do: new_series; ask, say: poll}
          - {on: slave printing, in: silent, if: invited, to: master-address, do: new_series}

      # 3.2, 4.3.4: RID, SID and DID, in that order
      sid-due:
        waits_for: poller
        steps: [{on: poller printing|DEL, to: did-due, do: "station = join(station, char)"}]
      did-due:
        waits_for: poller
        steps:
          - {on: poller did, to: addressed, do: take_did}
          - {on: poller printing, to: no-such-device}
      no-such-device:
        says: Either a wrong address or text without STX; what follows shows which.
        waits_for: poller
        rule: stx-before-text
        steps:
          - {on: poller (printing printing did)+ ENQ|STX, breaks: address-format,
             what: an address has no known DID}
          - {after: 250 ms, since: poller.end, breaks: stx-before-text, by: poller,
             what: text was sent without STX}
      addressed:
        waits_for: poller
        steps:
          - {on: poller printing, to: sid-due, do: station = char}
          - {on: poller DEL, if: wants_punch, do: early_fill = early_fill + 1}  # 4.3.3
          - {on: poller ENQ, if: addressing and several, breaks: broadcast-fast-select,
             what: several terminals were polled at once}                       # 4.2.1
          - {on: poller STX, if: addressing and several and not half, breaks: broadcast-fast-select,
             what: a broadcast was sent in full duplex}
          - {on: poller STX, if: wants_refused, breaks: no-text-after-nak,
             what: text was sent for a device that was not ready}
          - {on: poller STX, if: not output_asked and not to_printer and not to_punch,
             warns: address-format, what: text was sent to an input device}
          - {on: poller ENQ, is: poll selection, to: polled, meets: address-format, do: ask,
             say: "poll of {device}"}                                           # 4.3.2
          - {on: poller STX, is: text-start selection, to: sending-text, do: select,
             meets: [address-format, stx-before-text], say: "fast select of {device}"} # 4.3.3
          - {on: poller DLE? EOT or traffic, breaks: address-format,
             what: "an address was followed by {char}, not by ENQ or STX"}

      # 4.3.2, 4.3.5, 4.3.6
      polled:
        waits_for: if must_answer and not (switched and in_vain) then slave else none
        steps:
          - {on: slave traffic, in: silent, if: no_such_station, breaks: unsolicited,
             what: "{char} answered a poll of {station}, which is no station's address"}
          - {on: slave ACK, if: output_asked, is: reply, to: ready, say: ready,
             meets: [output-response, unsolicited],
             do: answer; select; if refused == device then refused = none}
          - {on: slave NAK, if: output_asked, is: reply, to: not-ready, say: not ready,
             meets: [output-response, unsolicited], do: answer; refused = device}
          - {on: slave STX, in: silent, if: input_asked and output_stays,
             is: reply data, to: ready, meets: [input-response, unsolicited],
             do: answer; select; master_prints = true, say: data}
          - {on: slave STX, in: silent, if: input_asked, is: reply data, to: idle, say: data,
             meets: [input-response, unsolicited], do: answer; master_prints = true}
          - {on: slave EOT, in: silent, if: input_asked and output_stays,
             is: reply, to: ready, meets: input-response, do: answer; select, say: nothing to send}
          - {on: slave DLE? EOT, in: silent, if: input_asked, is: reply, to: idle, do: answer,
             meets: [input-response, unsolicited], say: nothing to send}
          - {on: slave DEL|NUL, if: input_asked, say: the tape's leader}        # Table 3-4
          - {on: slave traffic, in: silent, if: not wants_input, breaks: output-response,
             what: "the poll was answered with {char}"}
          - {on: slave traffic, in: silent, breaks: input-response,
             what: "a data poll was answered with {char}, not with STX or EOT"} # 4.4
          - {on: poller printing|STX|ENQ|EOT, if: too_soon, breaks: wait-for-response,
             what: "{char} was sent before any reply could have come"}
      ready:
        waits_for: poller
        steps:
          - {on: poller STX, is: text-start, to: sending-text, meets: stx-before-text,
             do: if not addressing then master_has = sent-to-computer, say: start of text}
          - {on: poller form_control|DEL, if: printer_copies, is: text}         # 4.4
      not-ready:
        steps:
          - {on: poller STX, breaks: no-text-after-nak,
             what: text was sent for a device that was not ready}

      # 3.2, 3.3: text is free form, and may hold any control character but EOT
      sending-text:
        waits_for: if slave.last == DC3 then slave else poller
        steps:
          - {on: poller traffic, if: master and overtaken, breaks: eot-before-reversal, by: slave,
             what: the text was broken in on before its EOT}
          - {on: poller EOT, is: termination, to: idle, meets: eot-before-reversal,
             do: clear motor_on, say: end of transmission}
          - {on: poller ENQ, do: enquired = not addressing or previous in did}
          - {on: poller STX, if: addressing and previous in did and recent(2) in printing,
             warns: eot-before-reversal, what: what looks like a new selection came with no EOT}
          - {on: poller character, if: printer_copies, is: text, say: text}
          - {on: poller character, say: text that is not printed}
          - {on: slave ACK|NAK, if: poller.last == ENQ and enquired and not (addressing and half)}
          - {on: slave traffic, in: silent, if: poller.last == ENQ and enquired and not half,
             is: data}
          - {on: slave traffic, if: poller.last == ENQ and enquired and half, by: poller,
             breaks: eot-before-reversal, what: a poll followed text that had no EOT}
          - {on: slave ENQ|EOT, if: master and overtaken, breaks: eot-before-reversal, by: poller,
             what: the text was not ended with EOT}
          - {on: slave content, if: half and master and master_has == sent-to-computer,
             do: overtaken = true}

      # 4.3.1, 4.3.4: the processor selects a master terminal, to answer it
      master-address:
        waits_for: slave
        rule: address-format
        steps:
          - {on: slave printing did, to: master-selected,
             do: "station = join(recent(2), previous); take_did"}
      master-selected:
        waits_for: slave
        rule: address-format
        steps:
          - {on: slave printing, to: master-address}
          - {on: slave DEL|form_control, do: early_fill = early_fill + 1}
          - {on: slave ENQ, is: poll, to: master-polled, do: ask, say: "poll of {device}"}
          - {on: slave STX, is: text-start data, to: idle, say: start of text,
             do: master_prints = wants_printer or not addressing}
          - {on: slave DLE? EOT, to: idle, do: clear motor_on, say: end of transmission}
      master-polled:
        waits_for: if must_answer then poller else none
        steps:
          - {on: poller ACK, if: output_asked, is: reply, to: master-selected, do: answer}
          - {on: poller NAK, if: output_asked, is: reply, to: idle, do: answer}
          - {on: poller EOT, if: input_asked, is: reply, to: idle, do: answer}
          - {on: poller STX, if: input_asked, is: reply, to: sending-text,
             do: answer; master_has = sent-to-computer}
          - {on: slave DLE? EOT, to: idle, do: clear motor_on, say: end of transmission}
          - {on: slave printing, to: master-address, do: new_series}
          - {on: poller traffic, if: not wants_input, breaks: output-response}
          - {on: poller traffic, breaks: input-response}

      # 4.4: no polling, no acknowledgments, no special header or trailer characters
      free-form:
        steps:
          - {on: either content, if: collides and gap >= 1 s, breaks: half-duplex, to: here,
             what: "{char} was begun while the other side was sending"}         # 2.1
          - {on: either content, if: collides, warns: half-duplex, to: here,
             what: "both sides were sending at {char}, and either may have had the turn"}
          - {on: either content, if: last_sender == other, meets: half-duplex, say: text}
          - {on: either character, say: text}

    steps:
      - {on: either remote_control|BREAK, say: remote control}                  # 4.3.10
      - {on: carrier OFF, if: dropped_in_use, breaks: termination,
         what: the carrier was dropped in the midst of a message}
      - {on: carrier OFF, if: switched and automatic, to: idle, say: on hook}
      - {on: carrier ON|OFF}
      - {on: slave character, in: sending, say: data}

      # The poller may select, or terminate, whenever it is not in the midst of an address or text.
      - {in: &open idle|polled|ready|not-ready, on: poller printing, to: sid-due,
         do: new_series; station = char; if addressing then master_has = addressed}
      - {in: *open, on: poller ENQ, if: not addressing, is: poll, to: polled, do: new_series; ask,
         say: poll}                                                             # Table 3-4
      - {in: idle|polled, on: poller STX, is: text-start, to: sending-text, meets: stx-before-text,
         do: if line == polled then select, say: start of text}
      - {in: *open, on: poller DLE? EOT, is: termination, to: idle, do: clear motor_on,
         say: end of transmission}                                              # 4.5, 4.6
      - {in: *open, on: poller form_control, is: loose-control}                 # 3.3
      - {in: *open, on: poller DEL}
      - {on: slave DLE EOT, if: automatic, to: idle, say: end of transmission}
      - {on: slave ACK|NAK, if: unfinished, do: unfinished = false, say: late reply}

      # Faults that have a name
      - {in: *open, on: poller DLE traffic, if: switched, breaks: disconnect,
         what: DLE was not followed by EOT}
      - {in: *open, on: poller unused, warns: stx-before-text, to: here,
         what: "{char} stands outside text, where it is ignored"}
      - {in: *open, on: poller ENQ, breaks: address-format, what: ENQ came with no address}
      - {in: sid-due|did-due|no-such-device, on: poller ENQ|STX, if: addressing,
         breaks: address-format, what: "an address is not RID, SID and a known DID"}
      - {in: sid-due|did-due, on: poller traffic, breaks: stx-before-text,
         what: text was sent without STX}
      - {on: slave traffic, if: unfinished, is: data, warns: unsolicited, to: here,
         what: data came after its selection had been cancelled}
      - {on: slave traffic, if: previous in ACK|NAK and gap < 500 ms and last_sender == slave,
         breaks: output-response, what: "{previous} was not sent alone"}        # 3.3
      - {in: idle|polled|ready|not-ready|sending-text, on: slave EOT|DEL, warns: unsolicited,
         to: here, what: "{char} was sent out of turn"}
      - {on: slave traffic, breaks: unsolicited, what: "{char} was sent with no poll"} # 4.3.7

  input: # 4.3.5: an EOT is transmitted before each change in direction of traffic
    states:
      silent: [{on: data, if: automatic and char != EOT, to: sending,
                do: unfinished = false; contested = false; source = station}]
      sending:
        says: If the poller begins before the EOT, who goes on shows whose fault that is.
        waits_for: if held == slave then poller else slave
        steps:
          - {on: poller STX|ENQ|EOT, if: half and not known(slave.start), to: silent} # never heard
          - {on: [slave ACK|NAK, poller STX|ENQ|EOT], if: contested, breaks: eot-before-reversal,
             by: slave, what: the data was not ended with EOT}
          - {on: slave traffic, if: contested, breaks: eot-before-reversal, by: poller,
             what: the data was broken in on before its EOT}
          - {on: slave EOT, to: silent, meets: eot-before-reversal}
          - {on: [carrier OFF, poller DLE EOT], if: switched, to: silent}
          - {on: poller EOT, if: half and not (line == sending-text and quiet < 1 interval),
             to: silent, do: unfinished = true}                                 # 4.5
          - {on: poller EOT, maybe: true, to: silent}
          - {on: poller printing|STX|ENQ, in: idle, if: half and held == slave,
             breaks: eot-before-reversal, what: a halted sender was not released with EOT} # 4.3.10
          - {on: selection, if: addressing and held == slave and station != source,
             breaks: unexpected, what: another station was selected before a halted one had its EOT}
          - {on: poller printing|STX|ENQ, in: idle, if: half, do: contested = true}

  remote: # 4.3.10
    steps:
      - {on: either DC3, if: other_is_sending and (other == terminal or other == slave), is: halt,
         do: held = other; held_at = end; running_on = other.end > now - 2 intervals, say: halt}
      - {on: either DC3|BREAK, if: other_is_sending and other == poller, is: interrupt}
      - {on: either DC1, if: held == other, is: resume, do: held = none, say: resume}
      - {on: either EOT, do: held = none}
      - {on: [terminal content, slave content], is: proceed, warns: dc1-resumes, to: here,
         if: "held == sender and min(gap, now - held_at) >= 500 ms", do: held = none,
         what: "sending resumed before DC1, as only the PROCEED key can make it"}
      - {on: carrier OFF, if: held == terminal and not switched, breaks: dc3-halts,
         what: the carrier was dropped during the interrupt}

  call: # 4.6
    steps:
      - {on: either DLE EOT, say: disconnect,
         do: hung_up = true; if gap <= disconnect_gap then hung_up_at = end}
      - {on: poll, if: on_hook, warns: on-hook, to: here, what: a poll came after DLE EOT}
      - {on: carrier ON, do: hung_up_at = none}
      - {after: 3.8 s + 3.6 s, since: hung_up_at, if: switched, do: hung_up_at = none} # 4.7.2
      - {on: carrier OFF, if: switched and not hung_up and quiet < 500 ms and not dropped_in_use,
         warns: disconnect, by: originator, to: here,
         what: "the call ended with no DLE EOT, so soon that either end may have hung up"}
      - {on: either printing, if: switched, do: hung_up = false}

  receiver: # 4.3.9: the processor's text for a standard or a master terminal
    steps:
      - {on: processor character, if: not automatic, is: text}
      - {on: processor character, in: sending, if: master and master_prints, is: text}

  carriage:
    steps:
      - {on: text CR, do: after_return = true; return_fill = 0; returned_at = end}
      - {on: text DEL, do: return_fill = return_fill + 1}
      - {on: text acting, do: after_return = false}
      - {on: selection, if: addressing and wants_printer and (several or printer != station),
         is: other-printer, do: after_return = false; printer = if several then none else station}
      - {on: data, if: master and printer != none, is: other-printer,
         do: after_return = false; printer = none}

pages:
  paper:
    columns: 132
    lines: 66
    first_line: 4
    last_line: 63
    moves:
      - {on: text lower_case, do: print, shows: char - 32}
      - {on: text printing, do: print}
      - {on: text CR, do: return}
      - {on: text LF, if: new_line, do: return down}
      - {on: text LF, do: down}
      - {on: text FF, do: form-feed return}
      - {on: [other-printer, loose-control], do: forget}
      - {on: terminal acting, if: half, do: forget} # what it sends, it also prints
