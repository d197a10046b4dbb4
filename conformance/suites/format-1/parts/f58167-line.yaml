# How the interface of a display data set is followed: its bursts, the call and the screen. The
# rules in f58167.yaml are written about the moments (`is`) that these steps recognise.
format: 1

opens:
  dataset: ENQ

variables:
  # The call
  requested_at: time     # the end of the DC1 or SUB that changed the mode
  mode_answer: code      # the answer to DC1, until its ETX
  unannounced: flag      # it began without ENQ
  disconnecting: flag    # the computer has turned its leads OFF, and EOT has not come
  released_at: time      # when it did
  ringing: flag          # since the last call
  short_ring: flag

  # Between calls
  finishing: flag        # EOT came while the computer was sending, and it has not yet paused
  strayed: flag          # the computer has sent something that it should not
  stored: flag           # it has left a message for the next caller
  cursor_left_on: flag   # the last call ended in edit mode

  # The dump
  dump_asked: time       # the end of DC2; none if that came during a dump
  dump_limit: duration   # how late it may start, if that cannot be demanded at DC2
  overtaken: flag        # a key came between DC2 and the dump
  dump_overdue: flag
  asked_again: flag
  retried: flag          # the dump before this one was bad
  cells: number          # so far
  pace: duration         # the gap before its ETX
  spoilt: flag           # in a way that the computer can see
  mismatched: flag

  # The screen
  syns_owed: number
  busy_until: time
  written_line: number
  screen_sure: flag      # it holds just what the computer drew
  strain: percent        # the worst distortion of a character on it
  reads_clean_text: flag # a dump has shown undistorted text stored rightly

define:
  in_a_call: known(call) and call not in on-hook|perhaps-on-hook
  ca_on: ca.wired and ca
  cd_on: local and cd.wired and cd
  # The leads show that the computer is not taking calls, or that it has answered a ring.
  refusing: has_answer_lead and not ca_on and not cd_on
  answered: known(ringing) and ringing and not refusing
  same_call: ringing and now - ce.changed < 9 s
  # A capture that begins with the leads OFF begins between calls, or with the EOT of the last.
  between_calls: >
    if known(call) then call == on-hook
    else refusing and not known(released_at) and char != EOT

  after_a_pause: not known(gap) or gap > 2 intervals
  bad_parity: known(parity_ok) and not parity_ok
  # A source of bytes shows neither framing nor distortion; its characters are taken as legible.
  legible: >
    not bad_parity and not (known(framed) and not framed) and not (known(distortion)
    and distortion > (if sender == computer then computer_limit else dataset_limit))
  busy: known(syns_owed) and syns_owed > 0 and now < busy_until - 1 unit
  # The data set may have lost or misread this character, or its dump may have passed the place.
  unreliable: >
    busy or not legible or remote and refusing
    or known(burst) and burst in dump-due|dump-or-key|dumping
  crosses_eot: known(computer.end) and computer.end != none and now - computer.end < 2 intervals
  # What the computer should not send between calls. One pulse of space reads as a character.
  stray: >
    if local then char == none or edges and edge_count == 2 and after_a_pause
    else ca_on and not (char in RS|SYN or char == DC2 and cursor_left_on)
    and (after_a_pause or not finishing)

  due_cell: if screen.cell(cells + 1) == none then DEL else screen.cell(cells + 1)
  comparable: screen_sure and not spoilt and not mismatched and not bad_parity
  wrong_cell: comparable and char not in never_stored and char != due_cell
  whole_match: comparable and cells == 483 and char == due_cell
  bad_dump: spoilt or cells != 484

actions:
  begin_dump: cells = 0; spoilt = false; mismatched = false; dump_overdue = false
  ask_dump:
    - begin_dump
    - dump_asked = end; asked_again = false; overtaken = false
    - dump_limit = if in_a_call and legible then none else 135 ms
    - if not known(retried) then retried = false
  take_cell:
    - if whole_match and strain <= 22.5 % then reads_clean_text = true
    - if wrong_cell then mismatched = true
    - if char in never_stored or bad_parity then spoilt = true
    - cells = cells + 1
  begin_call:
    - disconnecting = false; ringing = false; retried = false; dump_overdue = false
    - unannounced = char != ENQ
  end_call:
    - disconnecting = false; ringing = false
    - strayed = false; stored = false; finishing = crosses_eot
    - cursor_left_on = not known(call) or call in edit|some-mode
  release: disconnecting = true; released_at = now
  take_time: busy_until = end + syns_owed * 1 interval
  take_character:
    - if unreliable or char in ENQ|ETX|EOT|DC3|SUB then screen_sure = false
    - syns_owed = 0

state:
  burst:
    says: What the data set is in the middle of sending.
    modes: [between, etx-due, running-on, dump-due, dump-or-key, dumping, dump-ending,
            dump-or-hang-up, hushed, key-or-dump]
    steps:
      # A capture may begin inside a dump, or just after the DC2 that asked for one.
      - {in: unknown|hushed, on: dataset signal, is: single, to: etx-due}
      - {in: unknown|key-or-dump, on: dataset ~ETX ETX, is: burst-end, to: hushed}
      - {in: unknown, on: [dataset character, computer DC2], to: unknown}
      - {in: unknown, after: 3 intervals, to: hushed}
      - {in: hushed, after: 135 ms, to: between}
      - {in: hushed, on: dataset ETX, to: hushed}
      - {in: hushed, on: dataset character, is: perhaps-single, to: key-or-dump}
      - {in: key-or-dump, on: dataset ~ETX, if: not after_a_pause, is: perhaps-dump, to: unknown}

      # DC2 asks for a dump.
      - {in: dump-or-key|dumping, on: computer DC2, do: asked_again = true, say: ask again}
      - {in: dump-due, on: computer DC2, if: dump_asked != none and now - dump_asked < 135 ms,
         do: asked_again = true, say: ask again}
      - {in: dump-ending, on: computer DC2, is: dump-end dump-request, to: dump-due,
         do: retried = true; ask_dump, say: ask for a dump}
      - {on: computer DC2, if: in_a_call and not refusing, is: dump-request, to: dump-due,
         do: ask_dump, say: ask for a dump}
      - {on: computer DC2, if: not known(call) or call == perhaps-on-hook, to: dump-due,
         do: ask_dump, say: ask for a dump}

      # The first character after DC2 was a key or a signal, not the dump, if ETX follows it.
      - {in: dump-due, on: dataset ETX}
      - {in: dump-due|dumping, on: dataset EOT, if: disconnecting or burst == dump-due,
         is: single, to: etx-due}
      - {in: dump-or-key|dumping, on: dataset EOT, if: cells != 483, is: dump-eot,
         to: dump-or-hang-up}
      - {in: dump-due, on: dataset ENQ, if: not in_a_call, is: single, to: etx-due}
      - {in: dump-due, on: dataset DC1|DC2|DC3, if: not known(call) or call != touch-tone,
         is: single, to: dump-or-key, do: take_cell}
      - {in: dump-due, on: dataset character, to: dump-or-key, do: take_cell}
      - {in: between, on: dataset DEL|SP, if: dump_overdue, to: dump-or-key, do: take_cell}
      - in: dump-or-key
        on: dataset ETX
        is: burst-end
        to: dump-due
        do: begin_dump; overtaken = true; dump_limit = now - dump_asked + 135 ms
      - {in: dump-or-key, on: dataset character, is: dump-start cell, to: dumping, do: take_cell,
         say: dump}
      - {in: dump-due, after: 1 s, is: no-dump, to: between, do: dump_overdue = in_a_call}

      # An ETX that comes too soon ends the dump, unless the dump goes straight on.
      - {in: dumping, on: dataset ETX, if: cells >= 484 and asked_again, is: dump-end,
         to: dump-due, do: ask_dump; dump_asked = none, say: dump}
      - {in: dumping, on: dataset ETX, if: cells >= 484, is: dump-stop dump-end, to: between,
         do: retried = bad_dump, say: dump}
      - {in: dumping, on: dataset ETX, is: dump-stop, to: dump-ending, do: pace = gap, say: dump}
      - {in: dumping, on: dataset character, is: cell, do: take_cell, say: dump}
      - {in: dump-ending, on: dataset ETX, is: dump-resumed, to: between, say: dump}
      - {in: dump-ending, on: dataset character, is: dump-resumed, to: dumping,
         do: cells = cells + 2; spoilt = true, say: dump}
      - {in: dump-ending, after: pace + 2 intervals, is: dump-end, to: between, do: retried = true}

      # The caller may hang up in the middle of it.
      - {in: dump-or-hang-up, on: dataset ETX, is: burst-end, to: between}
      - {in: dump-or-hang-up, on: dataset character, is: dump-resumed, to: dumping,
         do: cells = cells + 2; spoilt = true, say: dump}
      - in: dump-or-key|dumping|dump-or-hang-up
        after: burst_limit * (if cells >= 484 then 2 else 10)
        since: dataset.end
        is: dump-stop dump-unended
        to: between
        do: retried = true

      # Everything else is a single character and its ETX.
      - {in: etx-due|running-on, on: dataset ETX, is: burst-end, to: between,
         do: mode_answer = none}
      - {in: etx-due|running-on, on: dataset ~signal|BREAK, if: not after_a_pause, is: run-on,
         to: running-on}
      - {in: etx-due, on: dataset character, is: no-etx single, to: etx-due}
      - {in: between, on: dataset ETX, if: previous != none and previous != ETX and call != data}
      - {on: dataset character, is: single, to: etx-due}
      - {in: etx-due, after: 2 * burst_limit, is: no-etx, to: between}
      - {in: running-on|key-or-dump, after: 2 * burst_limit, to: between}

  call:
    says: The call, and the data set's mode.
    modes: [on-hook, touch-tone, data-wait, data, edit, some-mode, perhaps-on-hook]
    steps:
      # It begins.
      - {in: unknown|perhaps-on-hook, on: ce ON, to: on-hook, do: end_call}
      - {in: unknown, on: ca|cd ON, if: refusing, to: on-hook, do: end_call; forget disconnecting}
      - {in: unknown|on-hook, on: single ENQ, is: call-start, to: touch-tone, do: begin_call}
      - {in: perhaps-on-hook, on: single ENQ, if: gap > 900 ms, is: call-start, to: touch-tone,
         do: begin_call}
      - {in: touch-tone, on: single ENQ, if: unannounced, do: begin_call}
      - {in: on-hook, on: single ~EOT, if: answered or char in key and not refusing,
         is: false-start, to: touch-tone, do: begin_call}

      # It ends. In data mode the user can type EOT too.
      - {in: on-hook, on: single EOT, do: disconnecting = false}
      - {in: any, on: single EOT, if: refusing or call in touch-tone|data-wait|edit, is: hang-up,
         to: on-hook, do: end_call}
      - {in: any, on: [single EOT, dump-eot], is: perhaps-hang-up, to: perhaps-on-hook,
         do: end_call}
      - {in: on-hook, after: 100 ms, since: dataset.end, if: dataset.last == ETX, is: stayed-quiet}
      - {in: on-hook, on: ca|cd OFF, do: release}
      - {in: any, on: ca OFF, if: not cd_on, is: disconnect, do: release, say: disconnect}
      - {in: any, on: cd OFF, if: local and not ca_on, is: disconnect, do: release, say: disconnect}
      - {in: ~on-hook, on: ca|cd ON, if: refusing, to: perhaps-on-hook, do: disconnecting = false}

      # Its mode changes.
      - {in: touch-tone, on: computer DC1, is: data-request, to: data-wait, do: requested_at = end,
         say: ask for data mode}
      - {in: data-wait, on: computer DC1, is: data-request, say: ask for data mode}
      - {in: data-wait, on: single DC1, is: data-answer, to: data, do: mode_answer = char}
      - {in: data-wait, on: single DC3, is: data-answer, to: touch-tone, do: mode_answer = char}
      - {in: data, on: computer SUB, if: legible, to: edit, do: requested_at = end,
         say: start an edit}
      - {in: data, on: computer SUB, to: some-mode}
      - {in: edit, on: single DC2, to: data}
      - {in: data|edit|some-mode, on: single DC3, to: touch-tone}

      # It is found under way.
      - {in: unknown|perhaps-on-hook, on: single DC3, if: not refusing, to: touch-tone,
         do: begin_call}
      - {in: unknown|perhaps-on-hook|some-mode, on: single DC1|DC2, if: not refusing, to: data,
         do: disconnecting = false}
      - {in: unknown|perhaps-on-hook, on: [burst-end ~EOT ETX, dump-start, dump-resumed],
         if: not refusing, to: some-mode, do: disconnecting = false}

  caption:
    says: What a burst meant.
    steps:
      - {on: burst-end EOT ETX, if: call == perhaps-on-hook, say: "on hook, or a typed EOT"}
      - {on: burst-end EOT ETX, say: on hook}
      - {on: burst-end ENQ ETX, in: touch-tone, say: call connected}
      - {on: burst-end DC1 ETX, say: data mode}
      - {on: burst-end DC2 ETX, say: edit ended}
      - {on: burst-end DC3 ETX, say: TOUCH-TONE mode}
      - {on: burst-end, say: "key {previous}"}

  display:
    says: The time that the display needs, and whether its contents are certain.
    steps:
      - on: computer RS
        say: clear the screen
        do:
          - screen_sure = not unreliable and not (known(call) and call == edit)
          - strain = 0 %; written_line = 0; syns_owed = cursor_syns; take_time
      - on: computer FF|VT|LF
        say: move the cursor
        do: take_character; syns_owed = if char == LF then line_syns else cursor_syns; take_time
      - {on: computer SYN, do: syns_owed = syns_owed - 1, say: fill}
      - {on: computer DEL|NUL, if: busy, do: syns_owed = syns_owed - 1; screen_sure = false,
         say: wrong fill}
      - {on: computer DC1|DC2, do: if busy then screen_sure = false; syns_owed = 0}
      - {on: computer SUB|BREAK, do: take_character}
      - on: computer visible
        say: display
        do: take_character; written_line = screen.line; strain = max(strain, distortion)
      - {on: computer BS|HT, do: take_character, say: move the cursor}
      - {on: computer character, do: take_character, say: display}
      - {on: single DC2, do: screen_sure = false}
      - {on: hang-up, if: clear_on_hangup, do: screen_sure = not crosses_eot; strain = 0 %}
      - {on: perhaps-hang-up, if: clear_on_hangup, do: screen_sure = false}

  waiting:
    says: What the computer sends between calls.
    steps:
      - on: computer any
        if: not in_a_call
        do:
          - if stray then strayed = true
          - if after_a_pause then finishing = false
          - if local and char in visible and not (known(finishing) and finishing) then stored = true

  leads:
    steps:
      - {after: 2 * lead_skew, is: look} # once, for the levels that the leads start with
      - {on: ce ON, do: ringing = true, say: ringing}
      - on: ce OFF
        do:
          - ringing = not in_a_call and (not known(ce.changed) or ringing)
          - short_ring = not refusing and now - ce.changed < shortest_ring

pages:
  screen:
    screen: true
    columns: 22
    lines: 22
    moves:
      - {on: hang-up, if: clear_on_hangup, do: clear}
      - {on: computer SYN|DC1|DC2|SUB, do: stay}
      - {on: computer RS, do: clear}
      - {on: computer BS, do: left}
      - {on: computer HT, do: right}
      - {on: computer VT, do: up}
      - {on: computer FF, do: down}
      - {on: computer LF, do: return down}
      - {on: computer graph, do: print, shows: ▒}
      - {on: computer visible, do: print}
      - {on: computer character, do: print, shows: SP}
