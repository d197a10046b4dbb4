# An emulated data set with a caller, an emulated computer with a menu, and the cases for each.
# The caller presses 1, goes to the Data Mode, edits, drops the carrier, asks for the Data Mode
# again without coupling a terminal, says goodbye and hangs up; then calls again.
format: 2

options:
  data_code: {type: code, default: '"2"',
              says: "For drive and emulate, the keys with which a caller asks for the Data Mode."}
  edit_code: {type: code, default: E,
              says: "For drive and emulate, what a caller then types to ask for an edit."}
  goodbye_code: {type: code, default: '"#"',
                 says: "For drive and emulate, the keys with which a caller asks to disconnect."}

variables:
  off_hook: flag
  must_hang_up: flag
  outgoing: code         # the character or the code to send
  place: number          # in that code, or in the dump
  caller_turn: number    # how far the caller has got
  has_typed: flag        # in the Data Mode
  coupled: flag          # the caller's terminal will return the carrier
  mischief: one of nothing|syn_in_dump|short_dump|distort|slow_eot # what a case does wrong, once
  goal: one of time_up|silence|line_feed|data_mode|edit_mode|dump|on_hook # what it waits for
  give_up: time
  seen: flag             # the LF or the dump that is the goal
  # The computer's
  job: one of none_yet|hello|chart|to_data|keyboard|to_edit|fetch|goodbye|menu  # the next
  task: one of none_yet|hello|chart|to_data|keyboard|to_edit|fetch|goodbye|menu # the one at hand
  tries: number

define:
  last_of(code): >
    if known(part(code, 4)) then part(code, 4) else if known(part(code, 3)) then part(code, 3)
    else if known(part(code, 2)) then part(code, 2) else part(code, 1)
  dialling: call in touch-tone|after-dc3
  can_ring: local and ce.wired
  cb_due: remote and cb.wired and ca_on and not cb
  carrier_due: >
    off_hook and call == data-wait and now - requested_at >=
    (if coupled then 500 ms else if fault(data-mode-reply) then 5 s else 10 s)
  has_duty: cb_due or must_hang_up or off_hook and burst == dump-due or carrier_due
  idle_for(span): now - last_end >= span and burst == between
  reached: >
    if goal == silence then idle_for(700 ms) else if goal in line_feed|dump then seen
    else if goal == data_mode then call in data|edit else if goal == edit_mode then call == edit
    else goal == on_hook and not off_hook

procedures:
  # The data set
  send-single:
    - if: fault(parity) and outgoing in key
      then: [send: "$outgoing[bad-parity] ETX"]
      else:
        - send: >
            $outgoing[bias=$(if mischief == distort then 34.5 %
            else if fault(dataset-distortion) then 38 % else 0 %)
            stop=$(if fault(framing) then 1 else 2)]
            $outgoing*$(if fault(etx-ends-burst) and outgoing in key then 1 else 0) ETX
  key-in:
    - do: place = 1
    - while: known(part(outgoing, place)) and off_hook
      steps: [send: "$(part(outgoing, place)) ETX 100ms", do: place = place + 1]
  send-dump:
    - pause: if dump_asked == none then 105 ms else dump_asked + 105 ms - now
    - {if: fault(dump-delay), then: [pause: 95 ms]}
    - do: place = if fault(dump-length) or mischief == short_dump then 2 else 1
    - while: place <= 484 and not must_hang_up
      steps:
        - send: >
            $(if place == 99 and (fault(dump-characters) or mischief == syn_in_dump) then SYN
            else if place == 99 and fault(dump-matches-screen) then "?"
            else if known(due(place)) and due(place) not in never_stored then due(place) else DEL)
        - do: place = place + 1
    - send: ETX
    - do: seen = goal == dump; if mischief in syn_in_dump|short_dump then mischief = nothing
  hang-up:
    - do: off_hook = false; must_hang_up = false
    - {if: not fault(eot-on-disconnect), then: [send: EOT ETX]}
    - {if: fault(quiet-on-hook), then: [send: 200ms X ETX]}
  serve: # does whatever the computer has asked for, or else waits a moment
    - {until: has_duty, within: 50 ms}
    - if: cb_due
      then:
        - pause: ca.changed - now + (if fault(cb-delay) then 100 ms else 200 ms)
        - {if: ca, then: [raise: cb]}
    - {if: must_hang_up, then: [pause: if mischief == slow_eot then 2 s else 100 ms, run: hang-up]}
    - {if: off_hook and burst == dump-due, then: [run: send-dump]}
    - {if: carrier_due, then: [do: outgoing = if coupled then DC1 else DC3, run: send-single]}
  serve-until-goal: [{while: not reached and now < give_up, steps: [run: serve]}]
  rest: [do: goal = time_up; give_up = now + 1 s, run: serve-until-goal]
  let-it-finish: [do: goal = silence; give_up = now + 20 s, run: serve-until-goal]
  answer:
    - do: off_hook = true; must_hang_up = false; outgoing = if fault(enq-first) then "0" else ENQ
    - run: send-single
  try-to-call: # rings once, and answers if the computer lets it
    - run: rest
    - if: can_ring
      then:
        - raise: ce
        - {until: not refusing, within: if fault(ring-cadence) then 3 s else 1800 ms}
        - pause: 200 ms
        - drop: ce
        - if: refusing
          then: [pause: 3 s] # and the rest before the next try makes 4 s
          else: [pause: if fault(enq-time) then 6 s else 50 ms, run: answer]
      else: [{if: not refusing and not cb_due, then: [run: answer]}]
  caller-acts:
    - {if: call == edit and fault(edit-silent), then: [send: X ETX]}
    - {if: call == edit, then: [do: outgoing = DC2, run: send-single]}
    - if: call == data and idle_for(1 s) and not has_typed
      then: [do: outgoing = edit_code; has_typed = true, run: key-in]
    - if: call == data and idle_for(1 s)
      then: [do: outgoing = DC3; coupled = false; caller_turn = 2, run: send-single]
    - if: dialling and idle_for(1 s)
      then:
        - do: caller_turn = caller_turn + 1; has_typed = false
        - do: outgoing = if caller_turn == 4 then goodbye_code else data_code
        - do: if caller_turn == 1 then outgoing = if fault(touch-tone-characters) then A else "1"
        - {if: caller_turn == 1, then: [run: send-single]}
        - {if: caller_turn in 2|3|4, then: [run: key-in]}
        - {if: caller_turn > 4, then: [run: hang-up]}

  # The computer
  fill: [send: SYN*$(if fault(cursor-fill) then 1 else cursor_syns)]
  new-line: [send: LF SYN*$(if fault(lf-fill) then line_syns - 10 else line_syns)]
  new-display:
    - send: RS
    - {if: fault(syn-only), then: [send: DEL*$cursor_syns], else: [run: fill]}
    - {if: not fault(border-lines), then: [send: FF, run: fill]}
  show-menu:
    - run: new-display
    - if: fault(parity)
      then: [send: '"HELLO"[bad-parity]']
      else: [send: '"HELLO"[bias=$(if fault(computer-distortion) then 47 % else 0 %)]']
    - {if: fault(displayable), then: [send: '"_"']}
    - {if: fault(steady-mark), then: [send: 20ms BREAK(100ms) 20ms]}
    - run: new-line
    - send: '"1 CHART, " $data_code " DATA, " $goodbye_code " END"'
  disconnect:
    - drop: ca
    - {if: local or fault(cd-held-on), then: [drop: cd]}
    - until: not in_a_call or not has_answer_lead
      within: if fault(hold-off) then 20 ms else disconnect_limit + 1 s
    - pause: if fault(hold-off) then 0 ms else 100 ms
  await-dump: [{wait: [dump-end, hang-up], within: 15 s}, pause: 200 ms]

  # The cases for a data set
  await-ring:
    - until: ce
      within: 10 s
      else:
        - ask: Call the data set from a PICTUREPHONE station, and let it ring.
        - {until: ce, within: 60 s, else: [skip: the line did not ring]}
  await-call:
    - if: not in_a_call
      then:
        - {if: can_ring and refusing, then: [run: await-ring, pause: 300 ms]}
        - {if: refusing, then: [pause: 100 ms, raise: [ca, cd]]}
        - until: in_a_call
          within: 10 s
          else:
            - ask: Call the data set from a PICTUREPHONE station.
            - {until: in_a_call, within: 60 s, else: [skip: no call came]}
        - pause: 100 ms
        - run: new-display
        - send: '"TEST CALL"'
  await-touch-tone:
    - until: call not in data|edit|data-wait
      within: 15 s
      else:
        - ask: Uncouple the terminal, so that its carrier stops.
        - {until: call not in data|edit, within: 30 s, else: [skip: DC3 did not come]}
    - pause: 100 ms
  request-data-mode:
    - send: DC1
    - {until: call != data-wait, within: 10 s * (1 + timer_latitude) + 1 s}
    - pause: 100 ms

  # The cases for a computer
  place-call:
    - do: tries = 0; coupled = true; if mischief != distort then mischief = nothing
    - {if: off_hook, then: [run: end-call]}
    - while: not off_hook and tries < 6
      steps:
        - {if: tries == 3, then: [ask: "Have the computer answer calls, with CA or CD ON."]}
        - do: tries = tries + 1
        - run: try-to-call
    - {if: not off_hook, then: [skip: the computer does not answer]}
    - do: give_up = now + answer_limit + 200 ms
    - {while: off_hook and last_sender == dataset and now < give_up, steps: [run: serve]}
    - run: let-it-finish
  end-call:
    - run: let-it-finish
    - if: off_hook and call in data|edit
      then: [do: outgoing = DC3, run: send-single, run: let-it-finish]
    - {if: off_hook, then: [run: hang-up]}
    - do: mischief = nothing
  ask-for-goal: [do: seen = false, run: key-in, do: give_up = now + 4 s, run: serve-until-goal]
  await-operator:
    - do: give_up = now + 30 s
    - run: serve-until-goal
    - {if: not reached, then: [run: end-call, skip: the computer did not do it]}
  enter-edit:
    - run: place-call
    - do: goal = data_mode; outgoing = data_code
    - {if: not reached, then: [run: ask-for-goal]}
    - if: not reached
      then: [ask: "Have the computer send DC1, or set data_code.", run: await-operator]
    - run: let-it-finish
    - do: goal = edit_mode; outgoing = edit_code
    - {if: not reached, then: [run: ask-for-goal]}
    - if: not reached
      then: [ask: "Have the computer send SUB, or set edit_code.", run: await-operator]
    - run: let-it-finish
  leave-edit:
    - do: goal = dump; outgoing = DC2
    - run: ask-for-goal
    - {if: not reached, then: [ask: Have the computer ask for a dump., run: await-operator]}
  await-retry:
    - do: seen = false; give_up = now + answer_limit + 200 ms
    - run: serve-until-goal
    - run: end-call

devices:
  dataset:
    leads: {cb: local, cc: true, cf: not fault(strapped-on)}
    reactions:
      - {on: ca OFF, if: remote, do: must_hang_up = off_hook, steps: [drop: cb]}
      - {on: disconnect, do: must_hang_up = off_hook}
      - {on: computer LF, if: goal == line_feed, do: seen = true}
    main:
      - do: caller_turn = 0; coupled = true
      - {while: not off_hook, steps: [run: try-to-call]}
      - while: off_hook
        steps:
          - run: serve
          - {if: off_hook and not has_duty and idle_for(1500 ms), then: [run: caller-acts]}

  computer:
    leads: {cd: remote}
    reactions:
      - {on: call-start, do: job = hello}
      - {on: single DC1, in: data-wait, do: job = keyboard}
      - {on: single DC2, in: edit, do: job = fetch}
      - {on: single DC3, do: job = menu}
      - {on: single, in: data, if: char == last_of(edit_code), do: job = to_edit}
      - {on: single, if: dialling and char == last_of(data_code), do: job = to_data}
      - {on: single, if: dialling and char == last_of(goodbye_code), do: job = goodbye}
      - {on: single "1", if: dialling, do: job = chart}
    main:
      - if: refusing
        then:
          - until: not can_ring or ce
          - pause: 300 ms
          - raise: ca
          - pause: if fault(ca-cd-together) then 150 ms else 0 ms
          - raise: cd
          - {if: fault(mark-before-enq), then: [send: 300ms DEL]}
      - until: job != none_yet
      - pause: 100 ms
      - do: task = if in_a_call then job else none_yet; job = none_yet
      - {if: task == hello and fault(hello), then: [send: '"HI"']}
      - {if: task in hello|menu, then: [run: show-menu]}
      - {if: task in chart|to_data|keyboard|to_edit|goodbye, then: [run: new-display]}
      - {if: task == chart, then: [send: '"SALES"', run: new-line, send: '"abcdefgh"']}
      - if: task == to_data and dialling
        then: [send: '"COUPLE TERMINAL" SUB*$(if fault(edit-needs-data-mode) then 1 else 0) DC1']
      - {if: task == keyboard, then: [send: '"TYPE " $edit_code " TO EDIT"']}
      - {if: task == to_edit, then: [{send: '"A FILE TO EDIT" SUB', unless: call != data}]}
      - do: tries = if task != fetch then 0 else if fault(dump-retry) then 1 else 3
      - while: tries > 0 and in_a_call
        steps: [send: DC2, run: await-dump, do: tries = if bad_dump then tries - 1 else 0]
      - {if: task == fetch and in_a_call, then: [run: new-display, send: '"DONE"']}
      - {if: task == goodbye, then: [send: '"GOODBYE" 300ms', run: disconnect]}

tests:
  - {id: ringing, role: dataset, says: "Lets a call ring twice, and answers it.", applies: local,
     exercises: [ring-cadence, ring-first, enq-time, strapped-on], needs: [ce, answer-lead],
     steps: [run: await-ring, {wait: ce ON, within: 8 s}, run: await-call]}
  - id: keys
    role: dataset
    says: Takes a call and a key.
    exercises: [parity, framing, dataset-distortion, enq-first, etx-ends-burst, quiet-on-hook,
                touch-tone-characters]
    steps:
      - run: await-call
      - wait: single
        within: 8 s
        else: [ask: Press some keys., {wait: single, within: 30 s, else: [skip: no key came]}]
      - pause: 300 ms
  - id: dump
    role: dataset
    says: Draws with every cursor control, and compares the dump.
    exercises: [dump-delay, dump-length, dump-characters, dump-matches-screen]
    steps:
      - run: await-call
      - run: new-display
      - send: >
          "TEST CARD" BS BS "RT" HT "0123456789" LF SYN*$line_syns "abcdefghijklmnop" SP DEL "*#"
          FF SYN*$cursor_syns "DOWN" VT SYN*$cursor_syns "UP" DC2
      - run: await-dump
  - {id: margin, role: dataset, exercises: [margin], needs: edges,
     says: "Draws and asks for a dump with 44.5 % distortion, after a clean one.",
     steps: [run: await-call, send: DC2, run: await-dump, run: new-display,
             send: '"MARKING"[bias=44.5%] "SPACING"[bias=-44.5%] DC2[bias=44.5%]', run: await-dump]}
  - id: edit
    role: dataset
    says: Goes to the Data Mode, starts an edit, interrupts it with a message, and dumps the result.
    exercises: [data-mode-reply, edit-silent]
    limit: 3 min
    steps:
      - run: await-call
      - {if: dialling, then: [run: request-data-mode]}
      - if: dialling
        then: [ask: Be ready to couple a terminal within 10 s of the tone., run: request-data-mode]
      - {if: call != data, then: [skip: no terminal was coupled]}
      - send: SUB 300ms "EDIT, THEN TYPE DC2"
      - until: call != edit
        within: 8 s
        else:
          - ask: Type a few characters, and then DC2 (control R).
          - {until: call != edit, within: 30 s, else: [skip: the edit did not end]}
      - send: 100ms DC2
      - run: await-dump
      - run: await-touch-tone
  - {id: no-carrier, role: dataset, exercises: [data-mode-reply],
     says: "Asks for the Data Mode with no terminal coupled, and times the DC3.",
     steps: [run: await-call, run: await-touch-tone, run: request-data-mode,
             {if: call == data, then: [run: await-touch-tone, run: request-data-mode]}]}
  - {id: disconnect, role: dataset, says: "Ends a call, and listens to the idle line.",
     exercises: [eot-on-disconnect, quiet-on-hook, cb-delay], needs: answer-lead,
     steps: [run: await-call, run: disconnect, {if: in_a_call, then: [raise: [ca, cd]]},
             pause: 700 ms]}

  - id: call
    role: computer
    says: Calls, and presses keys until a display has LF in it.
    exercises: [parity, framing, computer-distortion, steady-mark, hello, cursor-fill, lf-fill,
                syn-only, border-lines, displayable, mark-before-enq, cd-held-on]
    device: true
    steps:
      - run: place-call
      - do: outgoing = "1"; goal = line_feed
      - run: ask-for-goal
      - {if: not reached, then: [ask: Have the computer send an LF., run: await-operator]}
      - run: end-call
  - {id: no-carrier, role: computer, device: true, exercises: [cursor-fill],
     says: "Asks for the Data Mode, and withholds the carrier.",
     steps: [run: place-call, do: coupled = false; outgoing = data_code, run: key-in, run: rest,
             {while: off_hook and call == data-wait, steps: [run: serve]}, run: end-call]}
  - {id: edit, role: computer, device: true, exercises: [edit-needs-data-mode], limit: 4 min,
     says: "Goes to the Data Mode, edits, and returns a good dump.",
     steps: [run: enter-edit, run: leave-edit, run: end-call]}
  - {id: bad-dump, role: computer, device: true, exercises: [dump-retry], limit: 4 min,
     says: "Returns a dump with SYN in it, and waits to be asked again.",
     steps: [run: enter-edit, do: mischief = syn_in_dump, run: leave-edit, run: await-retry]}
  - {id: short-dump, role: computer, device: true, exercises: [dump-retry], limit: 4 min,
     says: "Returns a dump that is one character short, and waits to be asked again.",
     steps: [run: enter-edit, do: mischief = short_dump, run: leave-edit, run: await-retry]}
  - {id: margin, role: computer, device: true, exercises: [margin], applies: remote, needs: edges,
     says: "Calls cleanly, and then with 34.5 % distortion.",
     steps: [run: place-call, run: end-call, do: mischief = distort, run: place-call,
             run: end-call]}
  - id: disconnect
    role: computer
    says: Asks the computer to end the call, and is slow to send EOT.
    exercises: [hold-off, ca-cd-together]
    needs: answer-lead
    device: true
    steps:
      - run: place-call
      - do: mischief = slow_eot; outgoing = goodbye_code; goal = on_hook
      - run: key-in
      - do: give_up = now + 10 s
      - run: serve-until-goal
      - if: not reached
        then: [ask: "Have the computer end the call, or set goodbye_code.", run: await-operator]
      - do: mischief = nothing
      - run: rest
