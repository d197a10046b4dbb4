# How the interface of a display data set is followed: the call, its bursts and the screen. The
# rules in f58167.yaml are written about the moments (`is`) that these steps recognise.
format: 1

opens:
  dataset: ENQ

variables:
  requested_at: time     # the end of the last DC1 or SUB
  disconnecting: flag
  ringing: flag          # since the last call
  short_ring: flag

  dump_asked: time
  asked_again: flag
  dumps: number          # in a row, without a good one
  cells: number          # of the dump so far
  spoilt: flag
  mismatched: flag

  syns_owed: number
  busy_until: time
  written_line: number

define:
  # The leads show that the computer is not taking calls.
  refusing: ca.wired and not ca or local and cd.wired and not cd
  busy: known(syns_owed) and syns_owed > 0 and now < busy_until - 1 unit
  after_a_pause: not known(gap) or gap > 2 intervals
  same_call: ringing and now - ce.changed < 8 s
  # The data set may have lost or misread this character, or its dump may have passed the place.
  unreliable: busy or known(parity_ok) and not parity_ok or burst in dump-due|dump-or-key|dumping
  due_cell: if screen.cell(cells + 1) == none then DEL else screen.cell(cells + 1)

actions:
  take_cell:
    - if known(due_cell) and char != due_cell and char not in never_stored then mismatched = true
    - if char in never_stored or known(parity_ok) and not parity_ok then spoilt = true
    - cells = cells + 1
  ask_dump: cells = 0; spoilt = false; mismatched = false; asked_again = false
  end_dump: if cells == 484 and not spoilt then dumps = 0
  begin_call: disconnecting = false; ringing = false; dumps = 0

state:
  burst:
    says: What the data set is in the middle of sending.
    modes: [between, etx-due, dump-due, dump-or-key, dumping, dump-ending]
    steps:
      - {in: unknown, on: dataset ENQ, is: single, to: etx-due}
      - {in: unknown, on: dataset ~ETX ETX, to: between}

      - {in: between|etx-due|dump-due, on: computer DC2, if: call != on-hook, is: dump-request,
         to: dump-due, do: ask_dump; dump_asked = end; dumps = dumps + 1, say: ask for a dump}
      - {in: between|etx-due, on: computer DC2, if: not known(call), to: unknown}
      - {in: dumping|dump-ending, on: computer DC2, do: asked_again = true}
      - {in: dump-due|dumping, on: dataset EOT, if: disconnecting, is: single, to: etx-due}
      - {in: dump-due, on: dataset ETX}
      # What comes too early is a key that the user pressed, if ETX follows it.
      - {in: dump-due, on: dataset character, if: now - dump_asked < 75 ms, to: dump-or-key}
      - {in: dump-or-key, on: dataset ETX, to: dump-due}
      - {in: dump-or-key, on: dataset character, is: dump-start, to: dumping, do: cells = 2, say: dump}
      - {in: dump-due, on: dataset character, is: dump-start cell, to: dumping, do: take_cell, say: dump}
      - {in: dump-due, after: 2 s, to: between}
      - {in: dumping, on: dataset ETX, if: cells >= 484 and asked_again, is: dump-end, to: dump-due,
         do: ask_dump; dump_asked = none, say: dump}
      - {in: dumping, on: dataset ETX, if: cells >= 484, is: dump-end, to: between, do: end_dump, say: dump}
      - {in: dumping, on: dataset ETX, to: dump-ending, say: dump}
      - {in: dumping, on: dataset character, is: cell, do: take_cell, say: dump}
      - {in: dump-ending, on: dataset character, if: gap < 2 intervals, is: cell, to: dumping,
         do: cells = cells + 2; spoilt = true, say: dump}
      - {in: dump-ending, after: 4 intervals, is: dump-end, to: between}
      - {in: dumping, after: burst_limit, since: dataset.end, is: dump-unended, to: between}

      - {in: etx-due, on: dataset ETX, is: burst-end, to: between}
      - {on: dataset character, is: single, to: etx-due}
      - {in: etx-due, after: 2 * burst_limit, to: between}

  call:
    says: The call, and the data set's mode.
    modes: [on-hook, touch-tone, data-wait, data, edit]
    steps:
      - {in: unknown, on: [ca ON, cd ON, ce ON], to: on-hook}
      - {in: unknown|on-hook, on: single ENQ, is: call-start, to: touch-tone, do: begin_call}
      - {in: on-hook, on: single key, if: not refusing, to: touch-tone, do: begin_call}
      - {in: data, on: single EOT, if: not disconnecting, is: hang-up, to: unknown}
      - {in: ~on-hook, on: single EOT, is: hang-up, to: on-hook, do: disconnecting = false}
      - {in: on-hook, after: 100 ms, since: dataset.end, if: dataset.last == ETX, is: stayed-quiet}
      - {in: ~on-hook, on: ca OFF, if: not disconnecting, is: disconnect, do: disconnecting = true,
         say: disconnect}
      - {in: ~on-hook, on: cd OFF, if: not disconnecting and local, is: disconnect,
         do: disconnecting = true, say: disconnect}
      - {in: ~on-hook, on: ca|cd ON, do: disconnecting = false}

      - {in: touch-tone|data-wait, on: computer DC1, is: data-request, to: data-wait, do: requested_at = end,
         say: ask for data mode}
      - {in: data-wait, on: single DC1, is: data-answer, to: data}
      - {in: data-wait, on: single DC3, is: data-answer, to: touch-tone}
      - {in: data|edit, on: single DC3, to: touch-tone}
      - {in: data, on: computer SUB, to: edit, do: requested_at = end, say: start an edit}
      - {in: edit, on: single DC2, to: data}

      - {in: any, on: burst-end ENQ ETX, say: call connected}
      - {in: any, on: burst-end EOT ETX, say: on hook}
      - {in: any, on: burst-end DC1 ETX, say: data mode}
      - {in: any, on: burst-end DC2 ETX, say: edit ended}
      - {in: any, on: burst-end DC3 ETX, say: TOUCH-TONE mode}
      - {in: any, on: burst-end, say: "key {previous}"}

  display:
    says: The time that the display needs.
    steps:
      - {on: computer RS, do: syns_owed = cursor_syns; busy_until = end + syns_owed * 1 interval; written_line = 0,
         say: clear the screen}
      - {on: computer FF|VT|LF, say: move the cursor,
         do: syns_owed = if char == LF then line_syns else cursor_syns; busy_until = end + syns_owed * 1 interval}
      - {on: computer SYN, do: syns_owed = syns_owed - 1, say: fill}
      - {on: computer DC1|DC2|SUB, do: syns_owed = 0}
      - {on: computer visible, do: syns_owed = 0; written_line = screen.line, say: display}
      - {on: computer character, do: syns_owed = 0, say: display}

  leads:
    steps:
      - {after: 2 * lead_skew, is: look} # once, for the levels that the leads start with
      - {on: ce ON, do: ringing = true, say: ringing}
      - on: ce OFF
        do: short_ring = not refusing and now - ce.changed < 2 s * (1 - ring_latitude)

pages:
  screen:
    screen: true
    columns: 22
    lines: 22
    moves:
      - {on: hang-up, if: clear_on_hangup and call != data, do: clear}
      - {on: computer SYN|DC1|DC2, do: stay}
      - {on: computer RS, if: call == edit or busy, do: clear forget}
      - {on: computer RS, do: clear}
      - {on: computer SUB|ENQ|ETX|EOT|DC3|BREAK, do: forget}
      - {on: computer visible, if: unreliable, do: forget print}
      - {on: computer character, if: unreliable, do: forget}
      - {on: computer BS, do: left}
      - {on: computer HT, do: right}
      - {on: computer VT, do: up}
      - {on: computer FF, do: down}
      - {on: computer LF, do: return down}
      - {on: computer graph, do: print, shows: ▒}
      - {on: computer visible, do: print}
      - {on: computer character, do: print, shows: SP}
