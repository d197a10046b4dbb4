# How the two legs of an 8B1 circuit are followed. The rules in 8b1.yaml are written about the
# moments (`is`) that these steps recognise.
format: 1

opens:
  processor: DC0 or printing printing DELETE|EOA or EOT

variables:
  call: code             # the characters that may be a CDC
  letters: number        # how many they are
  all_letters: flag
  printer: code          # whose paper is being followed
  eoa_given: flag        # though no receiver was selected
  inner_eoa: flag        # the last EOA was part of the text
  in_address: flag
  address_broken: flag

  in_message: flag       # the reader has not yet sent EOM or EOT
  since_end: number      # characters since it did
  held_between: flag
  running_on: flag       # it did not stop on NULL
  reader_count: number   # characters since the TSC
  reader_heard: time
  stopped_at: time
  eot_at: time
  excused: flag          # what the stations send now is already some rule's business

  # For naming the conditions of Table 2.
  did_cdc: flag
  did_tsc: flag
  did_xoff: flag
  condition: number

define:
  station_is_sending: station.end > now
  reading: reader == running and (in_message or station_is_sending and station.last != EOT)
  near_message_end: not in_message or since_end <= 2
  survives_eot: char in EOM|EOT or now > eot_at + (reader_overrun + 1) * 1 interval
  condition_6: char == EOA and did_xoff
  # A reader's last characters may run into the pause after a TSC or CDC.
  overrunning: reader in running|held|cut-off and gap < 0.5 intervals
  ends_a_cdc: >
    letters in 1|2|3 and char == DELETE
    or letters in 1|2 and (char in EOA|DC0 or letters == 2 and gap > 3 intervals)

actions:
  end_exchange: did_cdc = false; did_tsc = false; did_xoff = false
  begin_call: call = char; letters = 1; all_letters = char in cdc_letter
  read:
    - in_message = char not in EOM|EOT and (in_message or char != DELETE)
    - since_end = if char in EOM|EOT then 0 else since_end + 1
    - reader_count = reader_count + 1; reader_heard = end
    - if eot_at != none and survives_eot then eot_at = none

state:
  receivers_are:
    says: The receivers, which the receive leg selects, holds and releases.
    modes: [released, selecting, printing_text, holding]
    steps:
      - {on: processor DC0 any, in: any, if: did_cdc or receivers_are == holding, is: tsc,
         do: did_tsc = true, say: "TSC {char}"}
      - {on: processor DC0 any, in: any, is: tsc, say: "TSC {char} (Table 2, condition 2)"}
      - {in: released|selecting|holding, on: processor EOA|DC0|printing, if: ends_a_cdc and char != EOA,
         is: cdc-end, to: selecting, do: did_cdc = true; letters = 0; if char != DC0 then all_letters = true}
      - {in: released|selecting|holding, on: processor EOA, if: ends_a_cdc, is: cdc-end, to: printing_text,
         do: letters = 0; condition = 1; end_exchange}
      - {in: released|selecting|holding, on: processor DELETE, if: ends_a_cdc, is: cdc-end, to: selecting,
         do: did_cdc = true; letters = 0, say: "CDC {call}"}
      - {in: released|selecting|holding, on: processor EOT, if: letters > 0, is: stray-text, to: released,
         do: letters = 0; eoa_given = false; end_exchange}
      - {in: any, on: processor EOT, to: released, do: letters = 0; eoa_given = false; end_exchange}
      - {in: any, on: processor EOT DELETE, say: release the receivers}
      - {in: any, on: processor NULL DELETE, say: hold}
      - {in: any, on: processor XOFF, do: did_xoff = true, say: disconnect the reader}

      - in: selecting
        on: processor EOA
        to: printing_text
        do:
          - condition = if did_tsc then 3 else if reader == held then 4 else 1
          - in_address = true; address_broken = false; inner_eoa = false; letters = 0; end_exchange
      - in: holding
        on: processor EOA
        to: printing_text
        do:
          - condition = if did_xoff and did_tsc then 6 else if did_tsc then 5 else 0
          - inner_eoa = false; letters = 0; end_exchange
      - {in: released, on: processor EOA, do: eoa_given = true; condition = 0; letters = 0; end_exchange}
      - {in: printing_text, on: processor EOA, do: inner_eoa = true; condition = 0}
      - {on: processor EOA DELETE, if: condition > 0, say: "Table 2, condition {condition}"}
      - {on: processor EOA DELETE, say: end of address}

      - {in: printing_text, on: processor NULL, to: holding, do: address_broken = in_address}
      - {in: printing_text, on: processor DC0}
      - {in: printing_text, on: processor EOA DELETE LF CR, if: inner_eoa, is: text,
         do: in_address = false, say: text}
      - {in: printing_text, on: processor character, is: text, say: text}
      # A NULL with no fill was passed on in the text, which goes on.
      - {in: holding, on: processor NULL text_letter, if: gap < 70 ms, is: text, to: printing_text}

      - {on: processor printing, if: letters == 0, do: begin_call}
      - {on: processor printing, if: letters == 1, is: cdc,
         do: "call = join(call, char); letters = 2; all_letters = all_letters and char in cdc_letter"}
      - {on: processor printing, if: letters == 2, is: no-cdc, do: "call = join(call, char); letters = 3"}
      - {on: processor text_letter, is: stray-text no-cdc, to: printing_text,
         do: letters = 0; in_address = false, say: text}

  answer:
    says: The reply that the send leg owes.
    modes: [silent, tsc-asked, cdc-asked, half-given]
    steps:
      - {in: any, on: tsc, if: not known(reading) or not reading, to: tsc-asked,
         do: excused = false; reader_count = 0}
      - {in: any, on: cdc, if: not reading or answer_back and not known(reading), to: cdc-asked,
         do: excused = false; reader_count = 0}
      - {in: cdc-asked, on: no-cdc, to: silent}
      - {in: any, on: processor printing, if: not known(receivers_are), to: unknown} # perhaps a CDC
      - {in: unknown, on: station BACKSLASH|ACK|BELL}
      - {in: tsc-asked|cdc-asked, on: station ~BACKSLASH|BELL, if: overrunning, is: from-reader}
      - {in: tsc-asked, on: station BACKSLASH|BELL, is: tsc-reply, to: half-given}
      - {in: tsc-asked, on: station ACK, is: tsc-reply, to: silent, say: invalid reply}
      - {in: tsc-asked, on: station any, is: tsc-reply traffic, to: silent}
      - {in: cdc-asked, on: station BACKSLASH|BELL, is: cdc-reply, to: half-given}
      - {in: cdc-asked, on: station any, if: reader == running, is: from-reader, to: silent}
      - {in: cdc-asked, on: station any, is: cdc-reply, to: silent, do: excused = true, say: invalid reply}
      - {in: half-given, on: station BACKSLASH ACK, if: asked == tsc-sent or did_tsc, to: silent,
         say: no traffic}
      - {in: half-given, on: station BACKSLASH ACK, to: silent, say: ready}
      - {in: half-given, on: station BELL BELL, to: silent, say: low on paper or tape}
      - {in: half-given, on: station any, to: silent, do: excused = true, say: invalid reply}
      - {in: half-given, after: reader_idle, is: half-reply, to: silent}
      - {in: any, on: station BACKSLASH|ACK|BELL, if: not answer_back and not reading}
      - {in: any, on: station any, if: reader != stopped and not excused, is: from-reader}
      - {on: station any, do: excused = true}

  asked:
    says: The pause that the processor owes.
    modes: [free, tsc-sent, cdc-sent]
    steps:
      - {in: any, on: tsc, if: not reading, to: tsc-sent}
      - {in: any, on: cdc-end DELETE, if: letters == 2 and not reading, to: cdc-sent}
      - {in: any, on: processor any, to: free}

  reader:
    says: The tape reader that was last polled.
    modes: [stopped, running, held, cut-off]
    steps:
      - {in: any, on: traffic, to: running, say: message,
         do: in_message = true; since_end = 99; eot_at = none; running_on = false; read}
      - {in: unknown, on: tsc, to: cut-off, do: in_message = false; eot_at = none}
      - {in: running|held, on: tsc, if: not reading and not in_message, to: stopped}
      - {in: cut-off, on: tsc-reply, to: stopped}
      - {in: running, on: processor NULL, to: held,
         do: held_between = near_message_end; stopped_at = end; eot_at = none}
      - {in: running|held, on: processor XOFF, to: cut-off, do: eot_at = none}
      - {in: held, on: processor EOA, to: running, do: reader_heard = end; running_on = false}
      - {in: running, on: processor EOT, if: in_message and station_is_sending, do: eot_at = end}
      - {in: held, on: from-reader, say: message,
         do: read; running_on = now > stopped_at + (reader_overrun + 1) * 1 interval}
      - {on: from-reader, do: read, say: message}
      - {in: running, after: reader_idle, since: reader_heard, is: stall,
         if: in_message and station.last not in HT|VT|FF, do: in_message = false; eot_at = none}

  watchdog:
    steps:
      - {after: hold_limit, since: processor.end, is: abandoned}
      - {on: cdc-end, if: not known(printer) or printer != call, is: other-paper, do: printer = call}

pages:
  paper:
    moves:
      - {on: other-paper, do: forget}
