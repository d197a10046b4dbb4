# The legal dialogue. The line is full duplex: `leads` follows the control circuits, `burst`
# circuit BB, `call` what its signals mean, and `display` circuit BA.
format: 2

opens: {dataset: ENQ}

variables:
  requested_at: time     # the end of the DC1 or SUB that changed the mode
  released_at: time      # when the computer turned a lead OFF, until EOT
  answered_at: time      # when it turned one ON between two rings
  ringing: flag          # since the last call
  rung: flag             # while the computer was taking calls
  short_ring: flag
  hello_due: flag
  stored: flag           # the computer has left a message for the next caller
  strayed: flag          # it has sent something else between calls
  finishing: flag        # EOT came while it was sending, and it has not yet paused
  cursor_left_on: flag   # the last call ended in the Edit Mode

  dump_owed: flag
  dump_asked: time       # the end of DC2; none if that came during a dump
  cells: number          # of the dump, so far
  spoilt: flag           # the dump is bad, in a way that the computer can see
  retried: flag          # so was the one before it

  syns_owed: number
  busy_until: time
  written_line: number
  screen_sure: flag      # the page `screen` is what the storage holds
  cursor_sure: flag      # and its cursor is the data set's
  learning: flag         # the page is being copied from this dump
  strain: percent        # the worst distortion of a character on the screen
  reads_clean_text: flag # a dump has shown undistorted text stored rightly

define:
  in_a_call: call != on-hook
  ca_on: ca.wired and ca
  cd_on: local and cd.wired and cd
  refusing: has_answer_lead and not ca_on and not cd_on
  link_down: remote and (cc.wired and not cc or cf.wired and not cf)
  # The data set has not yet had time to act on what the computer did at that moment.
  crosses(moment): >
    known(moment) and moment != none and now - moment < (if local then 3 intervals else 100 ms)
  after_a_pause: not known(gap) or gap > 2 intervals
  legible: >
    not known(distortion)
    or distortion <= (if sender == computer then computer_limit else dataset_limit)
  may_miss: not legible or refusing or link_down
  busy: known(syns_owed) and syns_owed > 0 and now < busy_until - 1 unit
  dump_requested: known(dump_asked) and dump_asked != none
  # The data set may have lost or misread this character, or its dump may have passed the place.
  unreliable: >
    busy or not legible or remote and refusing or burst in dump-or-key|dumping|dump-etx|dump-eot
    or burst == dump-due and dump_requested
  # One pulse of space reads as a character.
  stray: >
    if local then char == none or edges and edge_count == 2 and after_a_pause
    else ca_on and not (char in RS|SYN or char == DC2 and cursor_left_on)
    and (after_a_pause or not finishing)
  unheard: not known(dataset.last) # the capture began late, and BB has been quiet since
  same_call: ringing and now - ce.changed < 9 s
  due(n): if screen.cell(n) == none then DEL else screen.cell(n)
  holds(n, code): code == due(n) or code == SP and due(n) in silent_blank
  wrong_cell: screen_sure and char not in never_stored and not holds(cells + 1, char)
  whole_match: screen_sure and cells == 483 and holds(484, char)
  dump_patience: if dump_requested then 10 s else 150 ms # for a late dump, or one not owed
  bad_dump: spoilt or cells != 484

actions:
  ask_dump:
    - if not dump_owed then dump_asked = end
    - dump_owed = true
    - if not known(screen.cell(1)) then screen_sure = false
  take_cell:
    - if whole_match and strain <= 22.5 % then reads_clean_text = true
    - if wrong_cell or char in never_stored then screen_sure = false
    - if char in never_stored then spoilt = true
    - cells = cells + 1
  end_dump:
    - if learning then strain = 0 %
    - if learning and not bad_dump and call != edit then screen_sure = true
    - retried = bad_dump; learning = false
  begin_call: ringing = false; answered_at = none; retried = false; hello_due = not stored
  erase: screen_sure = not finishing; cursor_sure = screen_sure; stored = false; strain = 0 %
  end_call:
    - released_at = none; ringing = false; rung = false; dump_owed = false; strayed = false
    - finishing = known(computer.end) and computer.end != none and now - computer.end < 2 intervals
    - cursor_left_on = call == edit; hello_due = false; learning = false
    - if clear_on_hangup then erase
  lose_screen: screen_sure = false; cursor_sure = false; learning = false
  take_character:
    - if unreliable or not cursor_sure or call == edit then lose_screen
    - syns_owed = 0; hello_due = false
  take_time:
    - syns_owed = if char == LF then line_syns else cursor_syns
    - busy_until = end + syns_owed * 1 interval

dialogue:
  # 4.2, 4.3. The remote arrangement has no step for CE ON, which is not active there.
  leads:
    judges: [ca, cb, cc, cd, ce, cf]
    steps:
      - {after: 2 * lead_skew, is: look} # once, for the levels that the leads start with
      - {on: cd OFF, if: remote, breaks: cd-held-on, to: here, what: CD turned OFF}
      - {on: ca|cd ON, if: refusing, is: answer, do: finishing = false; rung = ce.wired and ce}
      - {on: ca OFF, if: not cd_on, is: release, do: released_at = now; answered_at = none}
      - {on: cd OFF, if: not ca_on, is: release, do: released_at = now; answered_at = none}
      - {on: ca|cd OFF, do: released_at = now}
      - {on: ca|cd ON}
      - {on: cb|cc|cf OFF, if: local, breaks: strapped-on, to: here, what: it turned OFF}
      - {on: cb ON, if: remote and ca.wired and not ca, breaks: cb-delay, to: here,
         what: CB turned ON while CA was OFF}
      - {on: cb|cc|cf}
      - {on: ce ON, if: local, is: ring, say: ringing,
         do: answered_at = none; ringing = true; rung = not refusing}
      - on: ce OFF
        do:
          - ringing = not in_a_call and (ringing or not known(ce.changed))
          - short_ring = not refusing and now - ce.changed < shortest_ring

  burst:
    judges: dataset
    states:
      # 3.6.2: every burst is one character and ETX, or else a dump and ETX.
      between:
        sets: dump_owed = false
        silent: dataset
        steps:
          - {on: dataset ETX, in: touch-tone|data-wait|edit, breaks: etx-ends-burst,
             what: ETX came with no character before it}
          - {on: dataset character, is: single, to: etx-due}
          - {on: dataset BREAK, in: on-hook, breaks: quiet-on-hook, to: here,
             what: BB went to space between calls}
          - {on: computer DC2, in: on-hook}
          - {on: computer DC2, if: may_miss or call == edit, maybe: true}
          - {on: computer DC2, is: dump-request, to: dump-due, do: ask_dump, say: ask for a dump}
      etx-due:
        waits_for: dataset
        rule: etx-ends-burst
        steps:
          - {on: dataset ETX, if: dump_owed, is: burst-end, to: dump-due}
          - {on: dataset ETX, is: burst-end, to: between}
          - {on: dataset character, if: gap > burst_limit, is: single} # ETX never came
          - {on: computer DC2, in: on-hook}
          - {on: computer DC2, if: may_miss or call == edit, maybe: true}
          - {on: computer DC2, is: dump-request, do: ask_dump, say: ask for a dump}

      # 5.7: DC2 gets the 484 characters of the display, and ETX. A key may come first.
      dump-due:
        waits_for: dataset
        sets: dump_owed = true; cells = 0; spoilt = false
        steps:
          - {on: dataset signal, is: single, to: etx-due}
          - {on: dataset character, is: first-cell, to: dump-or-key, do: learning = not screen_sure}
          - {after: dump_patience, to: between}
      dump-or-key:
        waits_for: dataset
        rule: etx-ends-burst
        sets: dump_owed = true; cells = 1
        steps:
          - {on: dataset ETX, is: overtaken burst-end, to: dump-due}
          - {on: dataset EOT, to: dump-eot}
          - on: dataset character
            is: dump-start cell
            to: dumping
            do:
              - dump_owed = false; spoilt = previous in never_stored
              - if not holds(1, previous) then screen_sure = false
              - take_cell
            say: dump
      dumping:
        waits_for: dataset
        silent: dataset
        steps:
          - {on: dataset ETX, if: cells < 484, is: dump-stop, to: dump-etx}
          - {on: dataset ETX, if: dump_owed, maybe: true, is: dump-end, to: dump-due, do: end_dump}
          - {on: dataset ETX, is: dump-stop dump-end, to: between, do: end_dump, say: dump}
          - {on: dataset EOT, if: cells != 483 or refusing, to: dump-eot}
          - {on: dataset character, is: cell, do: take_cell, say: dump}
          - {on: computer DC2, do: dump_owed = true; dump_asked = none, say: ask again}
      dump-etx:
        says: An early ETX is the end of the dump, unless the dump goes straight on.
        waits_for: dataset
        sets: spoilt = true
        steps:
          - {on: computer DC2, is: dump-end dump-request, to: dump-due, do: end_dump; ask_dump}
          - {after: 2 intervals, is: dump-end, to: between, do: end_dump}
          - {on: dataset ETX, is: dump-resumed, to: between}
      dump-eot:
        says: The call may end in the middle of a dump (5.8).
        waits_for: dataset
        steps:
          - {on: dataset ETX, is: cut-off burst-end, to: between}
    steps:
      - {on: ring, if: unheard, to: between}
      - {on: answer, in: ~etx-due|dump-eot, if: unheard, to: between}
      - {on: computer DC2, in: dump-due|dump-or-key, is: dump-request, do: ask_dump,
         say: ask again}
      - {on: dataset character, in: dump-etx|dump-eot, is: dump-resumed, to: dumping,
         do: cells = cells + 2; spoilt = true; screen_sure = false; dump_owed = false}
      - after: if known(cells) and cells >= 484 then 2 s else 10 s
        since: dataset.end
        in: dump-or-key|dumping|dump-eot
        if: not (refusing or link_down or unheard)
        breaks: dump-length
        by: dataset
        to: between
        what: the dump stopped with no ETX

  call:
    states:
      # 5.2: ENQ, once, says that a call is connected. 4.2 d: until then BB is clamped marking.
      on-hook:
        steps:
          - {on: single ENQ, if: not refusing or crosses(released_at), is: call-start,
             to: touch-tone, do: begin_call, meets: [enq-first, quiet-on-hook], say: call connected}
          - {on: single EOT, if: released_at != none, do: released_at = none, say: on hook}
          - {on: single ~EOT, if: not refusing and (char in key or local and ce.wired and ringing),
             breaks: enq-first, what: "the call began with {char}, not ENQ"}
          - {on: [single, first-cell, cell, dump-resumed], breaks: quiet-on-hook,
             what: "{char} came while BB should rest at mark"}
          - {after: 100 ms, if: dataset.last == ETX, meets: quiet-on-hook, by: dataset}
          - {on: computer DC1, if: not finishing and not (remote and refusing),
             warns: mark-before-enq, what: DC1 was sent with no call}
          - {on: answer, if: ce.wired and not ce and ringing and now - ce.changed < longest_quiet,
             do: answered_at = now}
      # 5.3
      touch-tone:
        steps:
          - {on: computer DC1, if: may_miss, maybe: true}
          - {on: computer DC1, is: data-request, to: data-wait, do: requested_at = end,
             say: ask for the Data Mode}
      # 5.4: DC1 if the user's carrier returns within 10 s, or else DC3.
      data-wait:
        waits_for: if refusing then none else dataset
        steps:
          - {on: single DC1, is: data-answer, to: data, say: Data Mode}
          - {on: single DC3, is: data-answer, to: touch-tone, say: no carrier}
          - {on: computer DC1, is: data-request, to: data-wait, say: ask for the Data Mode}
          - {after: 25 s, to: touch-tone}
      # 3.1: the user may type any of the 128 characters, even those that are also signals.
      data:
        steps:
          - {on: single DC3, to: after-dc3, say: TOUCH-TONE Mode}
          - {on: single EOT, if: not refusing, maybe: true, say: "key {char}"}
          - {on: single ~EOT, say: "key {char}"}
          - {on: computer SUB, if: may_miss, maybe: true}
          - {on: computer SUB, to: edit, do: requested_at = end, meets: edit-needs-data-mode,
             say: Edit Mode}
      after-dc3:
        says: The TOUCH-TONE Mode, unless the user typed that DC3.
        steps:
          - {on: single DC3, say: TOUCH-TONE Mode}
          - {on: [single ~key|EOT, overtaken ~key ETX], warns: touch-tone-characters, to: data,
             what: "more than a key of the dial came after DC3, which the user must have typed"}
          - {on: computer DC1, if: may_miss, maybe: true}
          - {on: computer DC1, is: data-request, to: data-wait, do: requested_at = end,
             say: ask for the Data Mode}
      # 5.5: the path to the computer is inactive until DC2, or the loss of carrier.
      edit:
        steps:
          - {on: single DC2, to: data, meets: edit-silent, say: edit ended}
          - {on: single DC3, to: after-dc3, meets: edit-silent, say: TOUCH-TONE Mode}
          - {on: single ~EOT, if: crosses(requested_at), say: "key {char}"}
          - {on: [single ~EOT, overtaken], breaks: edit-silent, what: a key came in the edit}
          - {on: computer SUB, meets: edit-needs-data-mode}
          - {on: computer DC1|DC2, maybe: true, to: data}
    steps:
      - {on: single key, in: touch-tone|data-wait|after-dc3, meets: touch-tone-characters,
         say: "key {char}"}
      - {on: single ENQ, in: touch-tone|data-wait, breaks: enq-first, to: touch-tone,
         what: ENQ was sent again within a call}
      - {on: single DC1|DC2|DC3, in: touch-tone|data-wait, breaks: touch-tone-characters,
         what: "{char} was sent in the TOUCH-TONE Mode, with no change of mode to report"}
      - {on: [single ~EOT, overtaken ~key ETX], in: touch-tone|data-wait, to: here,
         breaks: touch-tone-characters, what: a character that is no key of the dial was sent}
      # SUB may cross the DC3 or EOT that ends the Data Mode.
      - {on: computer SUB, in: etx-due after-dc3|on-hook, if: dataset.last in DC3|EOT}
      - {on: computer SUB, breaks: edit-needs-data-mode, what: SUB was sent outside the Data Mode}
      # 5.8: EOT ends the call, whichever party disconnects.
      - {on: [single EOT, cut-off], if: refusing, is: hang-up, to: on-hook, do: end_call,
         meets: hold-off, by: computer, say: on hook}
      - {on: [single EOT, cut-off], is: hang-up, to: on-hook, do: end_call, say: on hook}
      - {on: release, in: ~on-hook, is: disconnect, say: disconnect}
      - {on: [ring, answer], in: ~on-hook, if: unheard, to: on-hook}
      - {on: answer, in: ~on-hook, if: now - released_at > disconnect_limit, to: on-hook}
      - {on: answer, in: ~on-hook, warns: hold-off, to: here, what: it turned ON again before EOT}
      - {on: ring, in: ~on-hook, warns: ring-cadence, to: here, what: CE turned ON during a call}

  # 3.1, 3.7: whatever the computer sends is stored or acted on, even between calls.
  display:
    judges: computer
    steps:
      - {on: computer SYN, do: syns_owed = syns_owed - 1, say: fill}
      - on: computer RS
        do:
          - lose_screen; screen_sure = not unreliable and call != edit; cursor_sure = screen_sure
          - hello_due = false; stored = false; strain = 0 %; written_line = 0; take_time
        say: clear the screen
      - {on: computer FF|VT|LF, do: take_character; take_time, say: move the cursor}
      - {on: computer BS|HT, do: take_character, say: move the cursor}
      - {on: computer DC1|DC2, do: if busy then lose_screen; syns_owed = 0}
      - {on: computer never_stored|BREAK, do: take_character; lose_screen}
      - {on: computer DEL|NUL, if: busy, do: syns_owed = syns_owed - 1; lose_screen}
      - on: computer visible
        do: take_character; written_line = screen.line; strain = max(strain, distortion)
        say: display
      - {on: computer character, do: take_character, say: display}

  # 4.2 c, 5.2: what the next caller will see.
  greeting:
    steps:
      - on: computer any
        in: on-hook
        do:
          - if stray then strayed = true
          - if after_a_pause then finishing = false
          - if char in visible and not finishing then stored = true
      - {on: computer ~RS|SYN|DC2|BREAK, if: hello_due, warns: hello, to: here,
         do: hello_due = false, what: "the answer to ENQ began with {char}, not RS"}

pages:
  screen:
    screen: true
    columns: 22
    lines: 22
    moves:
      - {on: hang-up, if: clear_on_hangup, do: clear}
      - {on: [first-cell, cell], if: learning or cells == 0 and not screen_sure, do: copy,
         at: cells + 1}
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
