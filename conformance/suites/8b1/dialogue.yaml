# The two legs are independent (1.03): the processor sends on one, and the stations on the other.
format: 2

opens:
  processor: DC0|EOT|NULL|XOFF or printing*1..3 DELETE or printing printing EOA

variables:
  call: code                   # the last CDC
  call_began: time
  ready: flag                  # a receiver has answered it with \ ACK
  condition: number            # of Table 2, or 0
  address: one of ended|single|multiple # whether the message has several EOAs (3.10)
  null_in_address: flag
  deliveries: number
  last_copied: number per cdc
  receivers_seen: flag         # these two are false while one may have been held all along
  readers_seen: flag

  asked: one of a_reader|a_receiver
  asked_at: time               # the end of that TSC or CDC
  pausing: flag                # the processor has not gone on since
  after_xoff: flag
  overlapped: flag             # the code before was still unanswered

  tape: one of after_eot|after_eom|in_message
  tape_length: number
  like_a_reply: flag           # it began as \ ACK or BELL BELL might
  tape_heard: time             # the end of its last character
  message_heard: time          # the start of the last that went on with a message
  message_ended: time
  commanded_at: time           # the end of the last NULL, XOFF or EOA that acted on the reader
  tape_left: flag              # NULL or XOFF found more to send
  interrupted: flag            # and was seen to stop a message
  waited: flag                 # and came at the end of one
  eot_at: time                 # the end of a processor's EOT that the reader has yet to outlast

define:
  passes_null_on: >
    previous == NULL and gap < 3 units and char in text_character and receive_leg == holding
  no_such_station: >
    if processor.last == DC0 then count(readers) > 0 and char not in readers
    else count(receivers) > 0 and join(processor.last, char) not in receivers
  earlier_reply: overlapped and (not answer_back or now < asked_at + response_limit)
  too_short: like_a_reply and tape_length <= 3 and tape == in_message
  sending: tape != after_eot and now < tape_heard + 2.5 intervals
  at_message_end: tape != in_message or now <= message_ended + reaction_limit
  held_in_message: tape_left and tape == in_message
  outlasts_eot: char in EOM|EOT or now > eot_at + (reader_overrun + 1) * 1 interval

  # Replies and tapes share the send leg. A character is the last reader's if it is `running_on`
  # while a reply is due, or `on_tape` while none is.
  unbroken: station.end == tape_heard and gap < 1 interval
  running_on: >
    if reader == running then unbroken and (tape == in_message or char not in BACKSLASH|BELL)
    else if reader == stopped then false
    else (unbroken or now < commanded_at + 1 interval) and (now < processor.end - 3 units
    and processor.end == asked_at or gap < 1 units and char not in BACKSLASH|BELL
    and (asked == a_receiver or char not in SOM|DELETE))
  on_tape: >
    if reader == running then unbroken or char not in reply_character
    or not earlier_reply and (tape == in_message or char not in BACKSLASH)
    else reader != stopped and (unbroken or now < commanded_at + 1 interval)
    and station.last not in ACK|BELL

actions:
  go_on:
    - pausing = false; after_xoff = char == XOFF
    - if char == EOT or char == NULL and readers_seen then receivers_seen = true
  ask: >
    overlapped = (send_leg != quiet_leg or not answer_back and overlapped)
    and now < asked_at + 3 * response_limit; asked_at = end
  read:
    - if tape == in_message then message_heard = now
    - if char not in DELETE|NULL|CR|LF or tape_length == 0 then tape = in_message
    - if char in EOM|EOT then message_ended = end
    - if char in EOM|EOT then tape = if char == EOM then after_eom else after_eot
    - if tape_length == 1 and char == ACK then like_a_reply = true
    - tape_length = tape_length + 1; tape_heard = end
  stop_reader:
    - interrupted = interrupted or now < message_heard + 1 interval
    - tape_left = tape_left or sending; waited = at_message_end; commanded_at = end; eot_at = none

dialogue:
  receive_leg:
    judges: processor
    states:
      idle:
        says: No receiver is selected.
        steps:
          - {on: processor DC0 tsc_letter, is: tsc, meets: tsc-format, # 2.04
             say: "TSC {char} (Table 2, condition 2)"}
          - {on: processor EOA, if: start != idle and not receivers_seen, maybe: true, to: printing,
             do: condition = 0; address = ended} # receivers held before the capture began
          - {on: processor EOA} # 2.09: it only restarts a reader
      calling:
        says: The first character of a CDC has been sent (2.07).
        waits_for: processor
        steps:
          - {on: processor cdc_letter, if: previous in cdc_letter, is: cdc, to: addressed,
             do: "call = join(previous, char)"}
          - {on: "processor printing*0..2 DELETE or printing? EOA|DC0", breaks: cdc-format,
             what: "the code before {char} is not two characters from 0x40 to 0x5F"}
          - {on: processor printing*0..2 control or printing*3, breaks: text-needs-eoa,
             what: text was sent with no EOA before it}
      addressed:
        says: DELETE follows a CDC (Table 2).
        waits_for: processor
        steps:
          - {on: processor DELETE, is: cdc-end, meets: cdc-format, to: selecting,
             say: "CDC {call}"}
          - {on: processor printing, if: send_leg == quiet_leg and station.last in ACK|BELL
             and station.start > call_began, breaks: cdc-format,
             what: "DELETE did not follow CDC {call}"}
          - {on: processor printing DELETE or EOA|DC0, breaks: cdc-format,
             what: "DELETE did not follow CDC {call}"}
          - {on: "processor printing? control or printing printing", breaks: text-needs-eoa,
             what: text was sent with no EOA before it}
      selecting:
        says: Receivers have been called, and wait for EOA (2.05, 2.09).
        waits_for: if ready then processor else none
        steps:
          - {on: processor DC0 tsc_letter, is: tsc, meets: tsc-format, do: condition = 3,
             say: "TSC {char}"}
          - {on: processor EOA, to: printing,
             do: [address = single; null_in_address = false,
                  deliveries = if known(deliveries) then deliveries + 1 else 1]}
      printing:
        says: The selected receivers copy the text (2.09).
        waits_for: processor
        steps:
          - {on: processor CR, if: previous == LF and recent(2) == DELETE and recent(3) == EOA,
             is: text address-end, do: address = ended, say: text} # 3.10
          - {on: processor text_character, is: text, meets: text-needs-eoa, say: text}
          - {on: processor DELETE, if: previous != EOA, is: text, say: text} # 2.13
          - {on: processor EOA, do: condition = 0; if address == single then address = multiple}
          - {on: processor NULL, to: holding, # 3.03
             do: condition = 0; if address != ended then null_in_address = true}
          - {on: processor DC0|XOFF, breaks: interrupt-before-tsc,
             what: "{char} was sent into the text, with no NULL to hold the receivers"}
      holding:
        says: NULL has stopped the receivers until EOA (2.08).
        waits_for: processor
        steps:
          - {on: processor DC0 tsc_letter, is: tsc, meets: [tsc-format, interrupt-before-tsc],
             do: condition = if after_xoff or condition == 6 then 6 else 5, say: "TSC {char}"}
          - {on: processor XOFF, meets: interrupt-before-tsc, say: disconnect the reader} # 3.04
          - {on: processor EOA, meets: hold-released, to: printing}
          - {on: processor EOT, meets: hold-released, to: idle}
          - {on: processor text_character, if: passes_null_on, breaks: null-fill, # 3.07 m
             what: "NULL was passed on in the text, with neither DELETE nor a pause before {char}"}
    steps:
      - {in: idle|holding, on: processor printing, to: calling, # 2.05
         do: call_began = now; ready = false; condition = if reader == held then 4 else 1}
      - {in: selecting, on: processor printing, to: calling, do: call_began = now}
      - {in: printing, on: processor DELETE, if: known(condition) and condition > 0,
         say: "EOA (Table 2, condition {condition})"}
      - {on: processor DELETE, if: previous == EOA, say: EOA}
      - {on: processor DELETE, if: previous == EOT, say: release the receivers}
      - {on: processor DELETE, if: previous == NULL, meets: null-fill, say: hold} # 3.02
      - {on: processor DELETE}
      - {in: idle|selecting|holding, on: processor NULL} # 2.08
      - {in: idle|selecting, on: processor XOFF, say: disconnect the reader} # 2.10
      - {in: idle|selecting|printing, on: processor EOT, to: idle} # 2.12
      - {in: idle|selecting|holding, on: processor DC0 character, breaks: tsc-format,
         what: "{char} cannot be the second character of a TSC"}
      - {in: idle|selecting|holding, on: processor text_character, breaks: text-needs-eoa,
         what: "{char} was sent with no EOA before it"}

  send_leg:
    judges: station
    states:
      quiet_leg:
        says: No reply is due. Only a reader that was started may send (1.03).
        steps:
          - {on: station character, if: on_tape, is: tape, say: message}
          - {on: station reply_character, if: earlier_reply, say: reply to an earlier code}
          - {on: station character, if: earlier_reply and asked == a_reader, is: traffic,
             say: message}
          - {on: station ~SOM|BACKSLASH|BELL|BREAK, is: traffic, say: message,
             if: start != idle and not readers_seen and now < commanded_at + response_limit}
          - {on: station character, if: receive_leg == calling or processor.last == DC0,
             is: reply-to-half-a-code}
          - {in: held, on: station ~BACKSLASH|BREAK, breaks: null-holds-reader,
             what: "the reader sent {char} while NULL held it"}
          - {in: disconnected, on: station ~BACKSLASH|BREAK, breaks: xoff-stops-reader,
             what: "the reader sent {char} after XOFF, with no new TSC"}
          - {on: station character, breaks: unsolicited,
             what: "a station sent {char} though none was polled or called"}
      polled:
        says: The station answers \ ACK, or begins its message (2.03).
        waits_for: if pausing and count(readers) > 0 then station else none
        steps:
          - {on: station character, if: running_on, is: tape, say: message}
          - {on: station ACK|BELL, if: overlapped, say: reply to an earlier code}
          - {on: station BACKSLASH, is: reply, meets: unsolicited, to: no_traffic}
          - {on: station reply_character|0x06, is: reply traffic, to: quiet_leg, say: message}
          - {on: station character, is: reply traffic, meets: [unsolicited, tsc-response],
             to: quiet_leg, say: message}
      no_traffic:
        waits_for: station
        steps:
          - {on: station ACK, is: answered, meets: tsc-response, to: quiet_leg, say: no traffic}
          - {on: station character, is: traffic, to: quiet_leg, say: message}
          - {on: [tsc, cdc, processor EOT], if: now > station.end + 1 interval,
             breaks: tsc-response, by: station, what: ACK did not follow \ in the reply to a TSC}
          - {after: 2 s, breaks: tsc-response, by: station, to: quiet_leg,
             what: ACK did not follow \ in the reply to a TSC}
      called:
        says: The receiver answers \ ACK, or BELL BELL if it is low on tape or paper (2.06).
        waits_for: if pausing and count(receivers) > 0 then station else none
        steps:
          - {on: station character, if: running_on, is: tape, say: message}
          - {on: station BACKSLASH|BELL, is: reply, meets: unsolicited, to: answering}
          - {on: station character, if: receive_leg == addressed or pausing and answer_back,
             breaks: cdc-response, what: "{char} is no reply to CDC {call}"}
          - {in: running, on: station character, is: tape, say: message}
          - {on: station character, breaks: unsolicited,
             what: "a station sent {char} though none was polled"}
      answering:
        waits_for: station
        steps:
          - {on: station ACK, if: previous in BACKSLASH, is: answered, meets: cdc-response,
             to: quiet_leg, do: ready = true, say: ready}
          - {on: station BELL, if: previous == BELL, is: answered, meets: cdc-response,
             to: quiet_leg, say: low on paper or tape}
          - {on: station character, breaks: cdc-response,
             what: "{previous} {char} is no reply to CDC {call}"}
          - {on: [tsc, cdc, processor EOT], if: answer_back and now > station.end + 1 interval,
             breaks: cdc-response, by: station, what: the reply to a CDC was one character}
          - {after: 2 s, breaks: cdc-response, by: station, to: quiet_leg,
             what: the reply to a CDC was one character}
    steps:
      - {in: no_traffic|answering, on: tsc|cdc, to: quiet_leg, do: ask}
      - {on: tsc|cdc, if: no_such_station, to: quiet_leg, do: ask} # 3.08 b, c
      - {on: tsc, to: polled, do: ask}
      - {on: cdc, to: called, do: ask}

  reader:
    says: The tape reader that was last started.
    states:
      stopped:
        sets: tape = after_eot; tape_left = false; interrupted = false; eot_at = none
        steps:
          - {on: tsc, if: message_ended != none, meets: one-reader, do: message_ended = none}
          - {on: processor EOA, if: commanded_at == none, do: commanded_at = end}
          - {in: polled, on: processor NULL, if: now < asked_at + response_limit, to: held,
             do: commanded_at = end}
      running:
        says: It runs until its tape ends (2.10), which shows only as an idle leg (3.07 h).
        waits_for: if tape == in_message and not tape_left then station else none
        steps:
          - {on: [tsc, cdc], if: too_short and now > tape_heard, breaks: tsc-response, by: station,
             what: the reply to a TSC was neither \ ACK nor a message}
          - {after: 2 intervals, since: tape_heard, if: too_short and not tape_left,
             breaks: tsc-response, by: station, to: stopped,
             what: the reply to a TSC was neither \ ACK nor a message}
          - {on: tsc, if: message_heard > processor.start, breaks: one-reader,
             what: "TSC {char} was sent while a reader ran, with no XOFF before it"}
          - {in: polled, on: tape, if: tape == in_message and now < asked_at, breaks: one-reader,
             by: processor, what: "a TSC was sent while a reader ran, with no XOFF before it"}
          - {on: tsc|cdc, if: tape_length <= 2 and tape == in_message and now > tape_heard,
             warns: tsc-response, by: station, to: stopped,
             what: the reply to a TSC was too short to be a message}
          - {on: tsc, if: no_such_station and now > tape_heard, to: stopped}
          - {on: tsc, if: tape != in_message, meets: one-reader}
          - {on: cdc-end, if: answer_back and message_heard > call_began,
             breaks: interrupt-before-cdc,
             what: "CDC {call} was sent while a reader ran, with no NULL to hold it"}
          - {on: answered, if: held_in_message, is: left-unsent, to: stopped}
          - {on: answered, if: answer_back or send_leg == no_traffic, is: tape-out, to: stopped}
          - {on: tape, do: [read, tape_left = false; interrupted = false,
                            if eot_at != none and outlasts_eot then eot_at = none]}
          - {on: processor NULL, to: held, do: stop_reader} # 2.08
          - {on: processor XOFF, to: disconnected, do: stop_reader} # 2.10
          - {on: processor EOT, if: tape == in_message and now < tape_heard + 1 units,
             do: eot_at = end} # 2.12
          - {after: reader_idle, since: tape_heard, if: eot_at != none, is: stall,
             do: eot_at = none; tape = after_eom}
      held:
        says: NULL has stopped it until EOA (2.08, 3.02).
        waits_for: if held_in_message then processor else none
        steps:
          - {on: tsc, if: held_in_message and interrupted, breaks: one-reader,
             what: "TSC {char} was sent while a reader was only held, with no XOFF before it"}
          - {on: tsc, if: held_in_message, warns: one-reader, to: here, do: tape_left = false,
             what: "TSC {char} was sent with no XOFF, though the reader had not ended its message"}
          - {on: cdc-end, if: answer_back and (tape_left or interrupted),
             meets: interrupt-before-cdc}
          - {on: processor EOA, if: tape_left, meets: hold-released, to: running,
             do: commanded_at = end}
          - {on: processor EOA, to: running, do: commanded_at = end} # 2.09
          - {on: processor XOFF, if: now < tape_heard, is: not-yet-stopped, to: disconnected,
             do: commanded_at = end}
          - {on: processor XOFF, if: tape_left, meets: hold-released, to: disconnected} # 3.04
          - {on: processor XOFF, to: disconnected}
      disconnected:
        says: XOFF has stopped it until it is polled again (2.10).
        steps:
          - {on: tsc, meets: one-reader}
    steps:
      - on: traffic
        to: running
        do:
          - tape_length = if send_leg == no_traffic then 1 else 0; tape = after_eot
          - like_a_reply = tape_length == 1 or char in reply_character|0x06
          - message_heard = none; message_ended = none; tape_left = false; interrupted = false
          - eot_at = none; readers_seen = true; commanded_at = now; read
      - {on: tape, if: not tape_left, is: tape-goes-on, do: read; tape_left = tape != after_eot}
      - {on: tape, do: interrupted = interrupted or tape == in_message; read;
         tape_left = tape != after_eot}

  entries:
    says: What the processor has entered (Table 2), and whose paper the text goes on.
    steps:
      - {on: tsc, do: asked = a_reader; pausing = true; readers_seen = true}
      - {on: cdc, do: asked = a_receiver; after_xoff = false; receivers_seen = true}
      - {on: cdc-end, if: last_copied(call) >= deliveries,
         do: pausing = true; asked_at = end; last_copied(call) = deliveries + 1}
      - {on: cdc-end, is: other-paper,
         do: pausing = true; asked_at = end; last_copied(call) = deliveries + 1}
      - {on: processor EOA, if: after_xoff, do: go_on} # condition 6 has no pause
      - {on: processor ~DELETE, if: pausing and asked == a_reader, is: after-tsc, do: go_on}
      - {on: processor ~DELETE, if: pausing, is: after-cdc, do: go_on}
      - {on: processor command, if: char not in DC0|DELETE, do: go_on}
      - {on: reply-to-half-a-code, if: station.start > processor.start and processor.last == DC0,
         breaks: tsc-format, by: processor, what: DC0 was sent alone}
      - {on: reply-to-half-a-code, if: station.start > processor.start, breaks: cdc-format,
         by: processor, what: "{processor.last} was sent alone, as if it were a whole code"}
      - {after: hold_limit, since: last_end, breaks: hold-released, by: processor, to: here,
         if: receive_leg == holding or reader == held and held_in_message,
         what: "what NULL held was left for {hold_limit}, with no EOA, EOT or XOFF"}

pages:
  paper:
    moves:
      - {on: other-paper, do: forget}
