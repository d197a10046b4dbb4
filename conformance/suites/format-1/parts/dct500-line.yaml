# How a DCT 500's line is followed: what is selected, who is sending, and where the paper is. The
# rules in dct500.yaml are written about the moments (`is`) that these steps recognise.
format: 1

classes:
  capital: 0x41..0x5A

# An address with nothing after it is told from ordinary text only by its looks.
opens:
  processor: printing* ENQ or printing+ DEL* STX or DLE? EOT or capital capital did
  terminal: {with: ENQ, applies: master}

variables:
  # The series of addresses that is being sent.
  letters: number            # so far
  place: number              # in the present address, 0 to 2
  addresses: number          # that are whole and have a known DID
  bad_did: flag
  garbled: flag              # a letter had bad parity
  device: code               # the last RID SID DID
  this_terminal: code        # the last RID SID
  first_terminal: code
  several: flag              # terminals
  wants_printer: flag
  wants_punch: flag
  wants_input: flag
  wants_refused: flag        # the device that answered NAK
  motor_starting: flag       # a punch that was at rest
  early_fill: number         # DELs between the last address and STX

  selected: flag
  cancelled: flag            # an EOT has been seen
  printing_now: flag         # the printer is among the selected devices
  printer: code              # whose paper is being followed
  motor_on: flag per terminal
  has_answered: flag per device
  polled_for: one of output|input|anything
  polled_alone: flag
  polled_at: time
  replied_at: time
  reply_owed: flag           # the processor may have gone on, but the reply is still not unasked
  refused: code
  excused: flag              # what the terminal sends now is already some rule's business

  after_return: flag         # nothing has acted since a CR
  return_fill: number        # the DELs since then
  returned_at: time
  halted_at: time
  hung_up: flag = true       # or no call has been seen

define:
  well_addressed: letters > 0 and place == 0 and not bad_did
  effective: parity == none or not known(parity_ok) or parity_ok
  # The carriage is home once a CR has had its own full fill.
  carriage_home: >
    return_fill >= after_cr or idle_counts_as_fill and now - returned_at >= after_cr * 1 interval
  plain_feed: not new_line and (not after_return or carriage_home)
  # How long a side had already been pausing when it was told to stop. It must pause for longer
  # than that before it counts as having stopped.
  pause_of(last): min(max(now - last, 0 ms), 600 ms)
  # The side that left out its EOT; or the one that broke in on a sender, or had halted it.
  at_fault: >
    if sender == processor and (known(output) and output == sending-text or input in halting|halted)
    or other.end > now - 10 ms then sender else other
  terminal_may_be_sending: duplex == full and (not known(input) or input != silent)
  alone_for: if master then 2 intervals else 500 ms

actions:
  end_addresses: letters = 0; place = 0; addresses = 0; bad_did = false; garbled = false
  begin_addresses:
    - several = false; wants_printer = false; wants_punch = false; wants_input = false
    - wants_refused = false; motor_starting = false; early_fill = 0
  take_address:
    - if part(device, 3) == "1" then wants_printer = true
    - if part(device, 3) == "5" then wants_punch = true
    - if part(device, 3) == "5" then motor_starting = motor_starting or not motor_on(this_terminal)
    - if part(device, 3) == "5" then motor_on(this_terminal) = true
    - if part(device, 3) in "2"|"6" then wants_input = true
    - if device == refused then wants_refused = true
    - addresses = addresses + 1
  take_letter:
    - device = if place == 0 then char else join(device, char)
    - if place == 1 then this_terminal = device
    - if letters == 1 then first_terminal = device
    - if place == 1 and device != first_terminal then several = true
    - if place == 2 and char not in did then bad_did = true
    - if not effective then garbled = true
    - letters = letters + 1; place = if place == 2 then 0 else place + 1
  # For an address that is known to be one only by the ENQ or STX after it.
  take_last_three:
    - end_addresses; begin_addresses; refused = none; printing_now = false
    - this_terminal = join(recent(3), recent(2)); first_terminal = this_terminal
    - device = join(this_terminal, previous); letters = 3; take_address
  select:
    - printing_now = printing_now or not addressing or letters > 0 and wants_printer
    - selected = true; end_addresses
  poll:
    - >
      polled_alone = effective
      and (not addressing or well_addressed and not several and not garbled)
    - >
      polled_for = if not addressing or not polled_alone then anything
      else if not wants_input then output
      else if wants_printer or wants_punch then anything else input
    - polled_at = end; reply_owed = true; excused = false; select
  take_reply: replied_at = now + 9 units; reply_owed = false; has_answered(device) = true
  take_refusal: refused = device; if wants_printer then printing_now = false
  release:
    - end_addresses; selected = false; cancelled = true; printing_now = false
    - refused = none; polled_alone = false
  terminate:
    - release; clear motor_on; excused = false
    - if not known(reply_owed) then reply_owed = true
  drop_text: end_addresses; printing_now = false

state:
  output:
    says: What the processor has selected.
    modes: [idle, polled, ready, refused, sending-text, answering, free]
    initially: if automatic then idle else free
    steps:
      - {in: any, on: processor character, if: not automatic, is: text, to: free, say: text}
      - {in: free, on: terminal character, say: text}

      # EOT, perhaps after letters that came to nothing
      - {on: processor EOT, if: letters > 0 and well_addressed, is: address-end, to: idle,
         do: terminate, say: an address that selects nothing}
      - {on: processor EOT, if: letters > 0 and addresses > 0, is: address-end dropped, to: idle,
         do: terminate, say: text without STX}
      - {on: processor EOT, if: letters > 0, is: dropped, to: idle, do: terminate,
         say: text without STX}
      - {in: sending-text, on: processor EOT, is: turn-end, to: idle, do: terminate,
         say: end of transmission}
      - {in: any, on: processor EOT, to: idle, do: terminate, say: end of transmission}
      - {in: unknown, on: terminal EOT, if: duplex == half and automatic, to: idle, do: release}

      # A selection inside text, or the first that a late capture shows
      - {in: sending-text|unknown, on: processor printing printing did ENQ, if: addressing,
         is: poll selection-in-text, to: polled, do: take_last_three; poll, say: "poll of {device}"}
      - {in: sending-text|unknown, on: processor printing printing did STX, if: addressing,
         is: selection-in-text other-printer, to: sending-text,
         do: take_last_three; select; printer = none, say: "fast select of {device}"}
      - {in: unknown, on: processor STX, if: not addressing, is: text-start, to: sending-text,
         do: release; select, say: start of text}

      # Text, which may hold any control character but EOT
      - {in: sending-text, on: processor ENQ, do: reply_owed = true, say: enquiry inside text}
      - {in: sending-text, on: processor character, if: printing_now, is: text, say: text}
      - {in: sending-text, on: processor character, say: text that is not printed}

      # A master terminal may poll the processor.
      - {in: ~polled, on: terminal ENQ, if: master, to: answering, say: poll by the terminal}
      - {in: answering, on: processor ACK|NAK, to: idle, say: reply}
      - {in: answering, on: processor character, to: sending-text, do: drop_text, say: data}

      # Polls and their replies
      - {on: processor ENQ, if: addressing and letters > 0 and wants_input, is: address-end poll,
         to: polled, do: poll, say: "data poll of {device}"}
      - {on: processor ENQ, if: addressing and letters > 0, is: address-end poll, to: polled,
         do: poll, say: "status poll of {device}"}
      - {on: processor ENQ, is: address-end poll, to: polled, say: poll,
         do: begin_addresses; device = ENQ; poll}
      - {in: polled, on: terminal remote_control|BREAK, if: polled_for == output}
      - {in: polled, on: terminal ~ACK|NAK, if: polled_for == output and terminal_may_be_sending}
      - {in: polled, on: terminal ACK, is: reply, to: ready, say: ready,
         do: take_reply; excused = true; if refused == device then refused = none}
      - {in: polled, on: terminal NAK, is: reply, to: refused, say: not ready,
         do: take_reply; excused = true; take_refusal}
      - {in: polled, on: terminal EOT, is: reply, to: idle, do: take_reply; release,
         say: nothing to send}
      - {in: polled, on: terminal character, if: polled_for == output, is: reply, to: ready,
         do: take_reply; excused = true, say: invalid reply}
      - {in: polled, on: terminal character, is: reply data, to: idle, do: take_reply; release}

      # Addresses, and the start of text
      - {on: processor STX, if: addressing and letters > 0, is: address-end text-start,
         to: sending-text, do: select, say: "fast select of {device}"}
      - {on: processor STX, is: text-start, to: sending-text, do: select, say: start of text}
      - {on: processor printing, if: addressing and letters == 0, to: idle,
         do: begin_addresses; take_letter}
      - {on: processor did, if: place == 2 and not bad_did, do: take_letter; take_address}
      - {on: processor printing, if: addressing and not (bad_did and letters >= 9), do: take_letter}
      - {on: processor DEL, if: letters > 0, do: early_fill = early_fill + 1}

      # Letters that turn out to be text. The rest of it, up to EOT, is the same fault.
      - {on: processor acting, if: letters > 0 and addresses > 0, is: address-end dropped,
         to: sending-text, do: drop_text, say: text without STX}
      - {on: processor acting, if: letters > 0 or char in printing, is: dropped, to: sending-text,
         do: drop_text, say: text without STX}
      - {in: idle, after: 250 ms, since: processor.end,
         if: bad_did and letters > 3 and addresses > 0, is: address-end dropped,
         to: sending-text, do: drop_text}
      - {in: idle, after: 250 ms, since: processor.end, if: bad_did and letters > 3, is: dropped,
         to: sending-text, do: drop_text}
      - {on: processor CR|LF|FF, is: other-paper}

  input:
    says: Whether the terminal is sending.
    modes: [silent, sending, halting, halted]
    steps:
      - {in: sending|halting|halted, on: terminal EOT, is: turn-end, to: silent,
         say: end of transmission}
      - {in: any, on: terminal EOT, to: silent, do: reply_owed = false; excused = false}
      - {in: sending|halting, on: processor EOT, if: duplex == half and automatic, to: silent,
         do: excused = true}
      - {in: any, on: processor EOT, if: duplex == half and automatic, to: silent}
      - {in: any, on: reply ACK|NAK, if: duplex == half, to: silent}
      - {in: sending, on: terminal ENQ, if: master and automatic, to: silent}

      - {in: sending, on: processor DC3, if: effective, is: halt, to: halting,
         do: halted_at = end + pause_of(terminal.end), say: halt}
      - {in: halting|halted, on: processor DC1, if: effective, is: resume, to: sending, say: resume}
      - {in: halting, after: 2.5 intervals, since: "max(halted_at, terminal.end)", is: halted,
         to: halted}
      - {in: halted, on: terminal ~remote_control|BREAK, is: other-paper, to: sending, say: data}

      - {in: sending|halting|halted, on: processor printing|STX, if: duplex == half and automatic,
         is: reversal, to: silent, do: reply_owed = true}
      - {in: sending-text, on: selection-in-text, if: duplex == half, is: reversal}
      - {in: any, on: data, is: other-paper, to: sending, say: data}
      - {on: reply}
      - {on: terminal remote_control|BREAK, say: remote control}
      - {in: sending|halting, on: terminal character, is: other-paper, say: data}
      - {on: terminal DLE}
      - {in: unknown, on: terminal STX, if: master, is: other-paper, to: sending, say: data}
      - {in: any, on: terminal character, if: not automatic, is: other-paper, to: sending}
      - {on: terminal character, if: reply_owed, do: reply_owed = false; excused = true,
         say: late reply}
      - {in: sending-text, on: terminal character, if: master and duplex == half,
         is: reversal other-paper, to: sending, say: data}
      - {on: terminal character, if: master, is: other-paper, to: sending, say: data}
      - on: terminal character
        if: not excused or previous in ACK|NAK and gap >= alone_for
        is: unasked other-paper
        do: excused = true
        say: not asked for

  carriage:
    steps:
      - {on: text CR, if: effective, do: after_return = true; return_fill = 0; returned_at = end}
      - {on: text DEL, do: return_fill = return_fill + 1}
      - {on: text acting, do: after_return = false}
      - on: address-end
        if: >
          letters > 0 and wants_printer
          and (several or not known(printer) or printer != first_terminal)
        is: other-printer
        do: printer = if several then none else first_terminal; after_return = false
      - {on: [text-start, selection-in-text], do: after_return = false}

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
      - {on: other-printer, do: forget}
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
  - if: not automatic or master or duplex == full or not known(output)
    from: processor
    sure: false
  - {on: DC1|DC3|BREAK, from: if input == silent then terminal else processor, sure: false}
  - {in: polled, on: ACK|NAK, from: terminal}
  - in: polled
    if: quiet < response_limit
    from: terminal
    sure: polled_for != output and char not in did
  - {in: sending, on: EOT, from: terminal, sure: quiet < 0.4 intervals}
  - {in: sending, from: terminal, sure: quiet < 0.4 intervals and char != ENQ}
  - {in: halting|halted, from: terminal, sure: false}
  - {if: last_sender == terminal and quiet < 0.5 units, from: terminal, sure: false}
  - in: sending-text
    from: processor
    sure: quiet < 0.4 intervals or processor.last in CR|LF|FF|STX|DEL
  - {on: STX|ENQ, from: processor, sure: letters > 0 or selected or not addressing}
  - {from: processor, sure: char in printing|EOT|DLE|DEL and not bad_did}
