# How a DCT 500's line is followed: what is selected, who is sending, and where the paper is. The
# rules in dct500.yaml are written about the moments (`is`) that these steps recognise.
format: 1

opens:
  processor: printing*0..9 ENQ or printing*3..9 STX or DLE? EOT

variables:
  letters: number        # of the addresses so far
  place: number          # in the present address, 0 to 2
  addresses: number      # that are whole and have a known DID
  bad_did: flag
  device: code           # the last RID SID DID
  terminal_code: code    # the first RID SID
  several: flag
  wants_printer: flag
  wants_punch: flag
  wants_input: flag

  selected: flag
  was_selected: flag
  printing_now: flag     # the printer is among the selected devices
  printer: code          # whose paper is being followed
  motor: code            # the terminal whose punch is running
  motor_starting: flag
  polled_for: one of output|input|anything
  polled_alone: flag
  polled_at: time
  replied_at: time
  refused: code
  excused: flag          # what the terminal sends now is already some rule's business
  since_cr: number = 99  # DELs since a CR; 99 once anything else has come
  halted_at: time
  hung_up: flag = true   # or no call has been seen

define:
  well_addressed: letters > 0 and place == 0 and not bad_did
  # A CR that has had its own full fill is over, and the LF after it is a plain one.
  returning: since_cr < after_cr
  effective: parity == none or not known(parity_ok) or parity_ok
  terminal_is_sending: terminal.end > now
  # The side that left out its EOT; or the one that broke in, if the other was still sending.
  at_fault: if char == ENQ or other.end > now then sender else other

actions:
  end_addresses: letters = 0; place = 0; addresses = 0; bad_did = false
  release:
    - end_addresses; was_selected = was_selected or selected
    - selected = false; printing_now = false; refused = none; excused = false; polled_alone = false
  take_letter:
    - if letters == 0 then several = false
    - if letters == 0 then wants_printer = false
    - if letters == 0 then wants_punch = false
    - if letters == 0 then wants_input = false
    - "device = if place == 0 then char else join(device, char)"
    - if letters == 1 then terminal_code = device
    - if place == 1 and device != terminal_code then several = true
    - if place == 2 and char == "1" then wants_printer = true
    - if place == 2 and char == "5" then wants_punch = true
    - if place == 2 and char in "2"|"6" then wants_input = true
    - if place == 2 and char not in did then bad_did = true
    - if place == 2 and not bad_did then addresses = addresses + 1
    - letters = letters + 1; place = if place == 2 then 0 else place + 1
  select:
    - printing_now = printing_now or not addressing or letters > 0 and wants_printer
    - if letters > 0 and wants_punch then motor = terminal_code
    - selected = true; excused = false; end_addresses
  poll:
    - motor_starting = letters > 0 and wants_punch and motor != terminal_code
    - >
      polled_for = if not well_addressed or several then anything
      else if not wants_input then output else if wants_printer or wants_punch then anything else input
    - polled_alone = not addressing or well_addressed and not several
    - if not addressing then device = ENQ
    - polled_at = end; select

state:
  output:
    says: What the processor has selected.
    modes: [idle, polled, ready, refused, sending-text, free]
    initially: if automatic then idle else free
    steps:
      - {in: any, on: processor character, if: not automatic, is: text, to: free, say: text}
      - {in: free, on: terminal character, say: text}

      - {in: idle|ready|refused, on: processor ~ENQ|STX|DEL|printing, if: well_addressed, is: address-end,
         to: idle, do: release}
      - {in: idle|ready|refused, on: processor ~ENQ|STX|DEL|printing, if: letters > 0 and addresses > 0,
         is: address-end dropped, to: idle, do: release}
      - {in: idle|ready|refused, on: processor EOT|DLE, if: letters > 0, is: dropped, to: idle, do: release}
      - {in: sending-text, on: processor EOT, is: turn-end, to: idle, do: release; motor = none,
         say: end of transmission}
      - {in: any, on: processor EOT, to: idle, do: release; motor = none, say: end of transmission}
      - {in: any, on: terminal EOT, if: duplex == half and automatic and not known(output), to: idle,
         do: release}

      # Polls
      - {in: sending-text, on: processor printing printing "2"|"6" ENQ, if: addressing, is: data-poll,
         to: polled, do: polled_for = input; polled_alone = true; motor_starting = false, say: data poll}
      - {in: sending-text, on: processor ENQ, to: polled, say: enquiry,
         do: polled_for = anything; polled_alone = false; motor_starting = false}
      - {on: processor ENQ, if: addressing and wants_input, is: address-end, to: polled, do: poll,
         say: "data poll of {device}"}
      - {on: processor ENQ, if: addressing, is: address-end, to: polled, do: poll,
         say: "status poll of {device}"}
      - {on: processor ENQ, to: polled, do: poll, say: poll}
      - {in: polled, on: terminal remote_control|BREAK, if: polled_for == output}
      - {in: polled, on: terminal ACK, is: reply, to: ready, say: ready,
         do: replied_at = now + 9 units; excused = true; refused = none}
      - {in: polled, on: terminal NAK, is: reply, to: refused, say: not ready,
         do: replied_at = now + 9 units; excused = true; refused = device}
      - {in: polled, on: terminal EOT, is: reply, to: idle, say: nothing to send,
         do: replied_at = now + 9 units; was_selected = true; selected = false}
      - {in: polled, on: terminal character, if: polled_for == output, is: reply, to: ready,
         do: replied_at = now; excused = true, say: invalid reply}
      - {in: polled, on: terminal character, is: reply data, to: idle,
         do: replied_at = now; was_selected = true; selected = false}
      # A master terminal may poll the processor, which then answers in any form.
      - {on: terminal ENQ, if: master, to: sending-text, do: printing_now = false}

      # Text
      - {in: sending-text, on: processor character, if: printing_now, is: text, say: text}
      - {in: sending-text, on: processor character, say: text for the punch}
      - {on: processor STX, if: addressing and letters > 0, is: address-end text-start, to: sending-text,
         do: select, say: "fast select of {device}"}
      - {on: processor STX, is: text-start, to: sending-text, do: printing_now = printing_now or not selected; select,
         say: start of text}
      - {on: processor printing, if: addressing and not (bad_did and letters >= 9), to: idle, do: take_letter}
      - {on: processor printing|CR|LF|FF, if: letters > 0 and addresses > 0, is: address-end dropped,
         to: sending-text, do: end_addresses; printing_now = false}
      - {on: processor printing|CR|LF|FF, if: letters > 0 or char in printing, is: dropped,
         to: sending-text, do: end_addresses; printing_now = false}
      - {on: processor CR|LF|FF, is: other-paper}

  input:
    says: Whether the terminal is sending.
    modes: [silent, sending, halting, halted]
    steps:
      - {in: sending|halting|halted, on: terminal EOT, is: turn-end, to: silent, say: end of transmission}
      - {in: any, on: terminal EOT, to: silent}
      - {in: any, on: processor EOT, if: duplex == half and automatic, to: silent}
      - {in: sending, on: terminal ENQ, if: master, to: silent}
      - {in: sending, on: processor DC3, if: terminal.end > now - 0.5 intervals, is: halt, to: halting,
         do: halted_at = end, say: halt}
      - {in: halting|halted, on: processor DC1, to: sending, say: resume}
      - {in: halting, after: 3 intervals, since: "max(halted_at, terminal.end)", is: halted, to: halted}
      - {in: halted, on: terminal character, to: sending, say: data}
      - {in: sending|halting|halted, on: processor printing|STX, if: duplex == half and automatic,
         is: reversal, to: silent, do: excused = true}
      - {in: sending|halting, on: terminal character, is: other-paper, say: data}
      - {on: data-poll, if: duplex == half, is: reversal}
      - {in: any, on: data, is: other-paper, to: sending, say: data}
      - {on: reply}
      - {on: terminal remote_control|DLE|BREAK, say: remote control}
      - {in: any, on: terminal character, if: not automatic, is: other-paper, to: sending}
      - {in: sending-text, on: terminal character, if: master and duplex == half, is: reversal, to: sending}
      - {on: terminal character, if: master, is: other-paper, to: sending, say: data}
      - {on: terminal character, if: not excused, is: unasked, do: excused = true}

  printer_state:
    steps:
      - {on: text CR, if: effective, do: since_cr = 0}
      - {on: text DEL, do: since_cr = since_cr + 1}
      - {on: text, do: since_cr = 99}
      - on: address-end
        if: wants_printer and (several or not known(printer) or printer != terminal_code)
        is: other-paper
        do: printer = if several then none else terminal_code; since_cr = 99
      - {on: text-start, do: since_cr = 99}

  call:
    steps:
      - {on: either DLE EOT, do: hung_up = true, say: disconnect}
      - {on: either printing, do: hung_up = false}

pages:
  paper:
    columns: 132
    lines: 66
    first_line: 4
    last_line: 63
    moves:
      # What a half-duplex terminal sends, it also prints.
      - {on: other-paper, if: sender == processor or duplex == half, do: forget}
      - {on: text character, if: not effective, do: print, shows: '"*"'}
      - {on: text lower_case, do: print, shows: char - 32}
      - {on: text printing, do: print}
      - {on: text CR, do: return}
      - {on: text LF, if: new_line, do: return down}
      - {on: text LF, do: down}
      - {on: text FF, do: form-feed return}

# On one wire a character is taken as surely one side's only where the other could not rightly have
# sent it.
one_wire:
  - {if: not automatic or master or duplex == full or not known(output), from: processor, sure: false}
  - {on: DC1|DC3|BREAK, from: if input == silent then terminal else processor, sure: false}
  - {in: polled, on: ACK|NAK, from: terminal}
  - {in: polled, if: quiet < response_limit, from: terminal, sure: polled_for != output and char not in did}
  - {in: sending, on: EOT, from: terminal, sure: quiet < 0.4 intervals}
  - {in: sending, from: terminal, sure: quiet < 0.4 intervals and char != ENQ}
  - {in: halting|halted, from: terminal, sure: false}
  - {if: last_sender == terminal and quiet < 0.5 units, from: terminal, sure: false}
  - {in: sending-text, from: processor, sure: quiet < 0.4 intervals or processor.last in CR|LF|FF|STX|DEL}
  - {on: STX|ENQ, from: processor, sure: letters > 0 or selected or not addressing}
  - {from: processor, sure: char in printing|EOT|DLE|DEL and not bad_did}
