# How the two legs of an 8B1 circuit are followed. The rules in 8b1.yaml are written about the
# moments (`is`) that these steps recognise.
format: 1

opens:
  processor: DC0|EOT|NULL|XOFF or printing*1..3 DELETE or printing printing EOA

variables:
  # The receive leg
  call: code             # the characters that may be a CDC
  letters: number        # how many they are
  all_letters: flag      # each is one that a CDC may have
  call_ended: time
  over_reader: flag      # a reader was running under them
  after_eoa: flag        # text may come, though no receiver need be selected
  after_null: flag       # no EOA has cancelled it yet
  in_address: flag       # EOA DELETE LF CR has not come in this message
  several_eoas: flag
  address_broken: flag
  receivers_unseen: flag = true  # some may have been held before the capture began
  deliveries: number
  last_copied: number per cdc

  # The send leg
  tape: one of in_message|after_eom|after_eot|stalled = after_eot
  message_ended: time    # the last EOM or EOT of this tape
  reader_heard: time     # the end of its last character
  pace: duration         # the gap before that character
  reader_count: number   # characters since the TSC
  stopped_at: time       # the end of the NULL or XOFF
  stopped_running: flag  # which found the reader with tape to send
  stopped_between: flag  # and came at the end of a message
  overrun: number        # characters since
  ran_on: flag           # they were too many
  eot_at: time           # the end of a processor's EOT that the reader has yet to outlast
  inquired_at: time      # the end of the last TSC or CDC
  to_tsc: flag           # the reply in hand is to a TSC
  more_replies: flag     # an earlier TSC or CDC may still be answered too
  reader_unseen: flag = true # one may have been held before the capture began

  # For naming the conditions of Table 2
  did_tsc: flag
  did_xoff: flag
  tsc_after_xoff: flag
  condition: number

define:
  ends_a_cdc: >
    letters in 1|2|3 and char == DELETE
    or letters in 1|2 and char in EOA|DC0
    or letters == 2 and (gap > 3 intervals or answer != cdc-due and station.last in ACK|BELL
    and station.start > inquired_at)
  condition_6: char == EOA and tsc_after_xoff
  null_passed_on: char in text_letter and receivers_are == holding and gap < 0.3 intervals

  reading: >
    reader == running and (tape == in_message and now < reader_heard + 2.5 intervals
    or tape != in_message and station.last not in EOM|EOT|ACK|BELL and now < reader_heard)
  tape_left: reader in running|resuming and (tape in in_message|after_eom or reading)
  tape_has_ended: message_ended != none and tape in after_eom|after_eot
  was_interrupted: stopped_running or reader_heard > stopped_at - 0.5 units
  held_in_message: reader == held and tape == in_message and not ran_on
  at_message_end: >
    tape in after_eom|after_eot or message_ended != none and now <= message_ended + reaction_limit
  # A reader's last characters may run into the pause after a TSC or CDC. They keep its pace.
  overrunning: >
    reader in held|cut-off and was_interrupted and station.end == reader_heard
    and (now < inquired_at - 3 units or gap <= pace + 1 units
    and (ran_on or char not in DELETE|SOM|BACKSLASH|BELL))
  one_too_many: >
    not ran_on and now > stopped_at + 0.5 units
    and (overrun >= reader_overrun or now > stopped_at + (reader_overrun + 1) * 1 interval)
  outlasts_eot: char in EOM|EOT or now > eot_at + (reader_overrun + 1) * 1 interval

  reply_awaited: answer in tsc-due|cdc-due or send_leg == half-reply
  # The processor has long gone on, so this is no reply.
  lapsed: >
    asked == free and char not in BACKSLASH|BELL
    and now > inquired_at + response_limit * (if answer == tsc-due then 3 else 1)

actions:
  begin_call: call = char; letters = 1; all_letters = char in cdc_letter; over_reader = reading
  end_exchange: did_tsc = false; did_xoff = false; after_null = false
  none_printing: receivers_unseen = true; did_tsc = false; did_xoff = false; letters = 0
  inquire:
    - >
      more_replies = if not known(answer) then not answer_back
      else answer in tsc-due|cdc-due and now < inquired_at + response_limit + 2 intervals
    - inquired_at = end; reader_count = 0
  read:
    - if char not in DELETE|NULL|CR|LF|BACKSLASH|ACK|BELL or tape == stalled then tape = in_message
    - if char == EOM then tape = after_eom
    - if char == EOT then tape = after_eot
    - if char in EOM|EOT then message_ended = end
    - pace = if reader_count > 0 and gap < 1 interval then gap else 0 ms
    - reader_count = reader_count + 1; reader_heard = end
    - if eot_at != none and outlasts_eot then eot_at = none
  stop_reader:
    - stopped_at = end; stopped_running = tape_left; stopped_between = at_message_end
    - overrun = 0; ran_on = false; eot_at = none

state:
  command:
    says: The TSCs and CDCs on the receive leg. While no receiver prints, letters may be a CDC.
    steps:
      - {on: processor DC0 any, if: receivers_are in selecting|holding or did_xoff, is: tsc,
         say: "TSC {char}"}
      - {on: processor DC0 any, is: tsc, say: "TSC {char} (Table 2, condition 2)"}
      - {on: processor any, if: not known(receivers_are) or receivers_are == printing_text,
         do: letters = 0}
      # A NULL with no fill was passed on in the text, which goes on.
      - {on: processor NULL text_letter, in: holding, if: gap < 70 ms, is: null-in-text}
      - {on: processor DELETE, if: ends_a_cdc, is: cdc-end, do: letters = 0, say: "CDC {call}"}
      - {on: processor printing, if: ends_a_cdc, is: cdc-end, do: begin_call}
      - {on: processor any, if: ends_a_cdc, is: cdc-end, do: letters = 0}
      - {on: processor printing, if: letters == 0, do: begin_call}
      - on: processor printing
        if: letters == 1
        is: cdc
        do:
          - call = join(call, char); letters = 2
          - all_letters = all_letters and char in cdc_letter; over_reader = over_reader or reading
      - {on: processor printing, if: letters == 2, is: no-cdc,
         do: "call = join(call, char); letters = 3"}
      - {on: processor text_letter, is: stray-text no-cdc, do: letters = 0}
      - {on: processor EOT|EOM|NULL, if: letters > 0, is: stray-text no-cdc, do: letters = 0}

  receivers_are:
    says: The receivers, which the receive leg selects, holds and releases.
    modes: [released, selecting, printing_text, holding]
    steps:
      - {in: any, on: tsc, do: tsc_after_xoff = did_xoff and not did_tsc; did_tsc = true}
      - {in: any, on: processor EOT, to: released,
         do: after_eoa = false; receivers_unseen = false; end_exchange}
      - {in: any, on: processor EOT DELETE, say: release the receivers}
      - {in: unknown, on: processor NULL DELETE, to: released, do: none_printing, say: hold}
      - {in: unknown, after: 70 ms, since: processor.end, if: processor.last == NULL, to: released,
         do: none_printing}
      - {on: processor NULL DELETE, say: hold}
      - {in: any, on: processor XOFF, do: did_xoff = true; did_tsc = false,
         say: disconnect the reader}
      - {in: printing_text, on: processor NULL, to: holding,
         do: address_broken = address_broken or in_address; after_null = true; after_eoa = false}
      - {in: any, on: processor NULL,
         do: after_null = true; after_eoa = false; if did_tsc then receivers_unseen = false}

      - on: processor EOA
        if: receivers_are == selecting or ends_a_cdc
        to: printing_text
        do:
          - condition = if did_tsc then 3 else if reader == held then 4 else 1
          - in_address = true; address_broken = false; several_eoas = false; after_eoa = true
          - deliveries = if known(deliveries) then deliveries + 1 else 1
          - end_exchange
      - in: holding
        on: processor EOA
        to: printing_text
        do:
          - condition = if did_xoff and did_tsc then 6 else if did_tsc then 5 else 0
          - after_eoa = true; end_exchange
      - {in: printing_text, on: processor EOA, do: several_eoas = true; condition = 0}
      - {on: processor EOA, if: receivers_unseen and start != idle, to: unknown, do: end_exchange}
      - {in: any, on: processor EOA, do: after_eoa = true; condition = 0; end_exchange}
      - {on: processor EOA DELETE, if: condition > 0, say: "EOA (Table 2, condition {condition})"}
      - {in: any, on: processor EOA DELETE, say: EOA}

      # Into a capture that began anywhere, an answered CDC shows that no text is in progress.
      - {in: unknown, on: processor cdc_letter cdc_letter DELETE, do: call_ended = end}
      - {in: unknown, on: [station BACKSLASH ACK, station BELL BELL], to: selecting,
         if: answer_back and processor.end == call_ended, do: none_printing; after_eoa = false}
      - {in: released, on: cdc-end, to: selecting, do: after_eoa = false; did_tsc = false}
      - {on: cdc-end, to: selecting, do: after_eoa = false}
      - {on: null-in-text, is: text, to: printing_text, do: after_null = false, say: text}
      - {on: stray-text, is: text, to: printing_text, do: in_address = false, say: text}
      - {in: printing_text, on: processor DC0}
      - {in: printing_text, on: processor EOA DELETE LF CR, is: text, do: in_address = false,
         say: text}
      - {in: printing_text, on: processor character, is: text, say: text}

  send_leg:
    says: Whose each character on the send leg is.
    modes: [between-replies, half-reply]
    steps:
      - {in: half-reply, on: station BACKSLASH ACK, if: to_tsc, to: between-replies,
         say: no traffic}
      - {in: half-reply, on: station BACKSLASH ACK, to: between-replies, say: ready}
      - {in: half-reply, on: station BELL BELL, to: between-replies, say: low on paper or tape}
      - {in: half-reply, on: station any, is: bad-reply, to: between-replies, say: invalid reply}
      - {in: half-reply, after: reader_idle, is: bad-reply reply-cut-short, to: between-replies}
      - {in: unknown, on: tsc|cdc, to: between-replies}

      - {on: station any, if: reading or overrunning, is: from-reader}
      - {on: station BELL, if: answer == tsc-due and more_replies, is: bad-reply}
      - {on: station BACKSLASH|BELL, if: answer == tsc-due, is: tsc-reply, to: half-reply,
         do: to_tsc = true}
      - {on: station ACK, if: answer == tsc-due and not lapsed, is: tsc-reply bad-reply,
         say: invalid reply}
      - {on: station any, if: answer == tsc-due and not lapsed, is: tsc-reply traffic}
      - {on: station BACKSLASH|BELL, if: answer == cdc-due, is: cdc-reply, to: half-reply,
         do: to_tsc = false}
      - {on: station any, if: answer == cdc-due and reader in running|resuming, is: from-reader}
      - {on: station any, if: answer == cdc-due and not lapsed, is: cdc-reply bad-reply,
         say: invalid reply}

      - {on: station BACKSLASH|ACK|BELL, if: answer == confused or not known(answer)}
      - {on: station any, if: reader in running|resuming, is: from-reader}
      - {on: station any, if: answer == confused and more_replies and did_tsc, is: traffic}
      - {on: station any, if: answer == confused}
      - {on: station ~BACKSLASH, if: reader in held|cut-off, is: from-reader}
      - {on: station ~SOM|BACKSLASH|BELL, is: earlier-reader,
         if: reader_unseen and reader_heard != none and now < reader_heard + response_limit}
      - {on: station any, if: known(reader) and known(answer), is: unasked, say: not asked for}

  reader:
    says: The tape reader that was last polled.
    modes: [stopped, running, held, resuming, cut-off]
    steps:
      - in: any
        on: [traffic, earlier-reader]
        to: running
        do:
          - tape = in_message; message_ended = none; eot_at = none; reader_count = 0
          - reader_unseen = false; ran_on = false; read
        say: message
      - {in: unknown, on: station BACKSLASH ACK, if: send_leg == half-reply and to_tsc, to: stopped,
         do: reader_unseen = false}
      - {in: stopped, on: tsc, do: reader_unseen = false}
      - {in: stopped, on: processor EOA, if: reader_unseen,
         do: reader_unseen = start != idle and reader_heard == none; reader_heard = end}
      - {on: tsc, if: reader == running and not reading and tape != in_message, to: stopped}
      - {in: held, on: tsc, if: not was_interrupted, to: stopped}

      - {in: running|resuming, on: processor NULL, to: held, do: stop_reader}
      - {in: running|resuming, on: processor XOFF, to: cut-off, do: stop_reader}
      - {in: held, on: processor XOFF, to: cut-off,
         do: stopped_running = tape != after_eot and was_interrupted}
      - {in: held, on: null-in-text, to: unknown} # it need obey only a NULL that has its fill
      - {in: held, on: processor EOA, if: ran_on or now < reader_heard, to: running}
      - {in: held, on: processor EOA, to: resuming}
      - {in: running, on: processor EOT, if: tape == in_message and reading, do: eot_at = end}

      - {in: held|cut-off, on: from-reader, if: one_too_many, is: runs-on,
         do: ran_on = true; read, say: message}
      - in: held|cut-off
        on: from-reader
        do:
          - if now > stopped_at + 0.5 units then overrun = overrun + 1
          - if char == EOT then stopped_running = false
          - read
        say: message
      - {on: from-reader, to: running, do: read, say: message}

      - {in: resuming, after: response_limit, if: tape == in_message, to: running,
         do: tape = stalled}
      - {in: resuming, after: response_limit - 1 units, if: tape != in_message, is: tape-ended,
         to: running}
      - in: running
        after: if station.last in HT|VT|FF then tape_end_limit else reader_idle
        if: tape in in_message|after_eom
        is: stall
        do: tape = if tape == in_message then stalled else after_eot; eot_at = none
      - {in: running, after: tape_end_limit, if: tape == after_eot, to: stopped}

  answer:
    says: >
      The reply that the send leg owes. After a fault it is `confused`, and neither replies nor
      pauses are judged until the next TSC or CDC.
    modes: [settled, tsc-due, cdc-due, confused]
    steps:
      - {in: any, on: tsc|cdc, to: confused, do: inquire,
         if: reading or reader in held|cut-off and ran_on and now < reader_heard + 1 interval}
      - {in: any, on: tsc, to: tsc-due, do: inquire}
      - {in: any, on: cdc, to: cdc-due, do: inquire}
      - {in: any, on: processor printing, if: not known(receivers_are), to: unknown} # a CDC?
      - {on: cdc-end, if: letters != 2, to: confused}
      - {on: [no-cdc, bad-reply, unasked], to: confused}
      - {in: tsc-due|cdc-due, on: runs-on, to: confused}
      - {in: cdc-due, on: from-reader, if: reader in running|resuming, to: confused}
      - {in: any, on: traffic, to: settled}
      - {on: tsc-reply|cdc-reply, if: more_replies, to: confused}
      - {on: tsc-reply|cdc-reply, to: settled}
      - {in: confused, after: tape_end_limit, since: last_end, to: settled}

  asked:
    says: The pause that the processor owes.
    modes: [free, tsc-sent, cdc-sent]
    steps:
      - {in: any, on: tsc tsc_letter, to: tsc-sent}
      - {in: any, on: cdc-end DELETE, if: letters == 2 and all_letters, to: cdc-sent}
      - {in: any, on: processor any, to: free}

  upkeep:
    says: Notices a dead circuit, and a receiver whose paper is not where the last text left it.
    steps:
      - {after: hold_limit, since: last_end, is: abandoned}
      - {on: cdc-end, if: last_copied(call) >= deliveries, do: last_copied(call) = deliveries + 1}
      - {on: cdc-end, is: other-paper, do: last_copied(call) = deliveries + 1}

pages:
  paper:
    moves:
      - {on: other-paper, do: forget}
