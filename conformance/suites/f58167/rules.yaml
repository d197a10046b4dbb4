# The rules, in the standard's order. One with no check is judged by the steps that name it.
format: 2

needs:
  answer-lead:
    if: has_answer_lead
    else: the capture has no lead ca (or, in the local arrangement, cd)
  ca-if-remote: {if: local or ca.wired, else: the capture has no lead ca}

templates:
  dataset: {role: dataset, level: required}
  computer: {role: computer, level: required}
  advice: {role: computer, level: advised}
  syn-fill: {role: computer, level: required, with: SYN, until: computer ~SYN|BREAK}
  dump: {role: dataset, level: required, exercise: Have the computer ask for a dump.}

rules:
  - id: f58167/displayable
    like: advice
    clause: "3.1"
    signal: true
    says: No character is sent that silently shows as a blank, other than space and DEL.
    exercise: Have the computer draw a display.
    when: computer ~cursor_control|DC1|DC2|SUB|BREAK
    if: >
      legible and not (char == NUL and (busy or not known(syns_owed)))
      and not (local and call == on-hook and stray)
    require: char not in silent_blank
    what: "{char} has no symbol, and will show as a blank"

  - {id: f58167/parity, like: parity, clause: "3.3"}
  - {id: f58167/framing, like: framing, clause: "3.3",
     says: "The data set's characters have 11 units, and the computer's 10 or 11."}
  - {id: f58167/dataset-distortion, like: distortion, clause: "3.5", role: dataset,
     level: required, max: dataset_limit,
     says: "The data set's distortion is at most 5 %, or 35 % on arrival when it is remote."}
  - {id: f58167/computer-distortion, like: distortion, clause: "3.5", role: computer,
     level: required, max: computer_limit,
     says: "The computer's distortion is at most 45 %, or 10 % when the data set is remote."}

  - id: f58167/margin
    clause: "3.5"
    role: both
    level: required
    says: The data set accepts 45 % distortion, and a computer with a remote data set 35 %.
    exercise: >
      Send DC2, DC1 or a display and its dump request to the data set, or ENQ to the computer,
      cleanly and then distorted to the margin.
    applies: self == dataset or remote
    needs: edges
    what: the receiver's margin
    checks:
      - {applies: self == dataset, when: dump-request, margin: 45 %, taken: character,
         from: dump-start, within: 250 ms, unless: [single, overtaken, disconnect]}
      - {applies: self == dataset, when: data-request, margin: 45 %, taken: DC1|DC3,
         from: data-answer, within: 12 s, unless: [hang-up, disconnect]}
      - applies: self == dataset
        when: cell
        if: whole_match and strain >= 44 % or wrong_cell and strain > 22.5 % and reads_clean_text
        require: not wrong_cell
        what: a display sent with {strain} distortion was stored wrongly, though a clean one was not
      - {applies: self == computer, when: call-start, if: not stored, margin: 35 %,
         taken: character, within: answer_limit, unless: [hang-up, disconnect]}

  - id: f58167/cursor-fill
    like: syn-fill
    clause: 3.6.1, 5.6
    says: Each RS, FF and VT is followed by 3 SYNs at 1200 baud or 6 at 2400, or by that time idle.
    exercise: Have the computer draw a display.
    when: computer RS|FF|VT
    fill: cursor_syns
    what: the time for the cursor

  - id: f58167/lf-fill
    like: syn-fill
    clause: 3.6.1
    says: Each LF is followed by 40 SYNs at 1200 baud or 80 at 2400, or by that time idle.
    exercise: Have the computer draw a display with LF in it.
    when: computer LF
    fill: line_syns
    what: the time for LF

  - id: f58167/syn-only
    like: computer
    clause: 3.6.1
    says: Only SYN is used as fill; DEL and NUL are stored as blanks.
    exercise: Have the computer draw a display with fill characters.
    when: computer SYN|DEL|NUL
    if: busy and previous not in DEL|NUL
    allow: SYN
    what: the fill character

  - id: f58167/etx-ends-burst
    like: dataset
    clause: 3.6.2
    says: Outside a dump, ETX follows every single character that the data set sends.
    exercise: Make a call.
    checks:
      - {when: single, reply: ETX, from: burst-end, within: burst_limit, fails_over: 2 s,
         unless: single, what: the ETX that ends the burst}
      - {when: cell, if: gap > burst_limit, measure: gap, max: 10 * burst_limit,
         what: the pause in the dump}

  - id: f58167/dump-delay
    like: dump
    clause: 3.6.3, 5.7
    says: The dump starts 105 ± 30 ms after the computer's DC2.
    what: the time from DC2 to the dump
    checks:
      - {when: dump-start, if: dump_asked != none, measure: dataset.start - dump_asked,
         ended: dataset.start, min: 75 ms}
      # A key may come first; the time then runs from its ETX.
      - when: [dump-request, burst-end]
        if: >
          if char == DC2 then burst != dump-or-key
          else dump_owed and dump_requested and now - dump_asked < 250 ms
        since: if char == DC2 then end else now
        reply: character
        from: first-cell
        within: 135 ms
        unless: [single, burst-end, computer DC2, disconnect, cc|cf OFF]

  - id: f58167/border-lines
    like: advice
    clause: "3.7"
    says: Lines 1 and 22, which may not be visible, are left blank.
    exercise: Have the computer draw a display after RS.
    when: computer visible
    if: cursor_sure and screen.line != written_line
    require: screen.line not in 1|22
    what: "{char} was written on line {screen.line}, which may be out of sight"

  - id: f58167/steady-mark
    like: advice
    clause: 4.2 c
    signal: true
    says: During a call, the computer holds BA at mark whenever it is not sending.
    exercise: Have the computer draw a display during a call.
    needs: breaks
    when: computer any
    in: ~on-hook
    forbid: BREAK
    what: the signal on BA

  - id: f58167/mark-before-enq
    like: advice
    clause: 4.2 c, 4.3 c
    says: >
      Remote: BA is mark from CA ON to ENQ, but for RS and its fill. Local: text may be stored
      between calls, but there is no stray space.
    exercise: Leave the line idle before a call, with CA ON.
    needs: ca-if-remote
    when: [computer ~DC1|SUB, call-start]
    in: on-hook
    if: not (known(strayed) and strayed)
    require: sender == dataset or not stray
    what: BA left mark between calls, and the next caller will see what was stored

  - id: f58167/quiet-on-hook
    like: dataset
    clause: 4.2 d, 4.3 d
    says: BB is mark between calls.
    exercise: End a call, and leave the line idle.

  - id: f58167/strapped-on
    like: dataset
    clause: 4.2 f
    signal: true
    says: CB, CC and CF stay ON.
    exercise: Capture CB, CC and CF.
    applies: local
    checks:
      - {needs: cb, when: look, require: cb, what: CB is OFF}
      - {needs: cc, when: look, require: cc, what: CC is OFF}
      - {needs: cf, when: look, require: cf, what: CF is OFF}

  - id: f58167/ca-cd-together
    like: computer
    clause: 4.2 h
    signal: true
    says: CA and CD change together.
    exercise: Capture both CA and CD, and have the computer answer or end a call.
    applies: local
    needs: [ca, cd]
    checks:
      - {when: ca|cd, if: ca == cd, reply: ON|OFF, from: ca|cd, within: lead_skew,
         fails_over: 100 ms, what: the time between the changes of CA and CD}
      - {when: look, if: ca != cd and not known(ca.changed) and not known(cd.changed),
         require: false, what: one of CA and CD is ON and the other OFF}

  - id: f58167/ring-cadence
    clause: 4.2 i
    role: dataset
    level: advised
    says: CE is ON for 2 s and OFF for 4 s while the line rings. An answer may cut a ring short.
    exercise: Capture CE, and let a call ring twice.
    applies: local
    needs: ce
    checks:
      - {when: ce OFF, if: refusing and not in_a_call or now - ce.changed > shortest_ring,
         measure: now - ce.changed, min: shortest_ring, max: 2 s * (1 + ring_latitude),
         what: the ring}
      - {when: ce ON, if: same_call, measure: now - ce.changed, min: 4 s * (1 - ring_latitude),
         max: longest_quiet, what: the quiet between rings}
      - {when: ce ON, if: same_call and short_ring, require: false,
         what: the ring before this one was short}

  - id: f58167/hold-off
    like: advice
    clause: 4.3 e, 5.8
    says: After turning CD or CA OFF in a call, the computer keeps it OFF until EOT.
    exercise: Capture CD or CA, and have the computer end a call.
    needs: answer-lead

  - id: f58167/cb-delay
    like: dataset
    clause: 4.3 f
    says: CB turns ON 200 ± 20 ms after CA, and OFF with it.
    exercise: Capture CA and CB, and have the computer turn CA ON and OFF.
    applies: remote
    needs: [ca, cb]
    checks:
      - {when: ca ON, if: not link_down, reply: ON, from: cb, not_before: 180 ms, within: 220 ms,
         unless: [ca OFF, cc OFF], what: the time from CA ON to CB ON}
      - {when: ca OFF, if: cb, reply: OFF, from: cb, within: lead_skew, fails_over: 100 ms,
         unless: ca ON, what: the time from CA OFF to CB OFF}
      - {when: cb OFF, if: ca and not link_down, reply: OFF, from: ca|cc, within: lead_skew,
         fails_over: 100 ms, what: the time for which CB was OFF while CA was ON}

  - id: f58167/cd-held-on
    like: computer
    clause: 4.3 h
    signal: true
    says: If the computer is wired to CD, it keeps CD ON.
    exercise: Capture CD.
    applies: remote
    needs: cd
    when: look
    require: cd
    what: CD is OFF

  - {id: f58167/enq-first, like: dataset, clause: "5.2", exercise: Make a call.,
     says: "A call starts with ENQ ETX, once."}

  - id: f58167/ring-first
    clause: "5.2"
    role: dataset
    level: advised
    says: The data set goes off-hook only during a ring, which CE shows.
    exercise: Capture CE, and make a call.
    applies: local
    needs: ce
    when: call-start
    require: rung or ce
    what: ENQ came, but CE had shown no ring while the computer was taking calls

  - id: f58167/enq-time
    like: dataset
    clause: "5.2"
    says: ENQ comes within 5 s of CD or CA turning ON in answer to ringing, if the ringing goes on.
    exercise: Capture CE and CD or CA, and answer a call while it rings.
    applies: local
    needs: [ce, answer-lead]
    in: on-hook
    what: the time from the answer to ENQ
    checks:
      - {when: answer, if: ce, reply: character, from: single, within: 5 s,
         unless: ca|cd OFF}
      - {when: ce ON, if: same_call and not refusing, reply: character, from: single, within: 5 s,
         since: if answered_at == none then now else answered_at, unless: ca|cd OFF}
      - {when: call-start, if: answered_at != none, measure: now - answered_at, max: 5 s}

  - id: f58167/hello
    like: computer
    clause: "5.2"
    says: The computer answers ENQ with a display, which is advised to start with RS.
    exercise: Make a call.
    when: call-start
    if: legible and not refusing
    reply: character
    ignore: SYN
    within: answer_limit
    optional: stored
    unless: [hang-up, disconnect]
    what: the answer to ENQ

  - id: f58167/touch-tone-characters
    like: dataset
    clause: 3.1, 5.3
    says: "In the TOUCH-TONE Mode the data set sends only 0 to 9, * and #, until EOT."
    exercise: Press keys on the dial during a call.

  - id: f58167/data-mode-reply
    like: dataset
    clause: "5.4"
    says: DC1 gets DC1 ETX within 10 s, or else DC3 ETX at 10 s.
    exercise: Have the computer send DC1 during a call.
    checks:
      - {when: data-request, reply: DC1|DC3, from: data-answer, fails_over: 11.5 s,
         within: 10 s * (1 + timer_latitude), what: the answer to DC1,
         unless: [hang-up, disconnect, computer DC1, dump-start, cc|cf OFF]}
      - {when: data-answer DC3, if: not refusing, measure: now - requested_at, fails_under: 8.5 s,
         min: 10 s * (1 - timer_latitude), what: the wait for the user's carrier}

  - {id: f58167/edit-needs-data-mode, like: computer, clause: "5.5, 5.7",
     says: SUB is sent only in the Data Mode., exercise: Have the computer start an edit.}

  - id: f58167/edit-silent
    like: dataset
    clause: "5.5"
    says: In the Edit Mode the data set sends only DC2 ETX, DC3 ETX, EOT ETX or a dump on request.
    exercise: Start an edit, type, and end it.

  - id: f58167/dump-length
    like: dump
    clause: "5.7"
    says: A dump is 484 characters and one ETX.
    when: dump-end
    if: cells >= 484 or not refusing
    measure: cells
    min: 484
    max: 484
    what: the number of characters in the dump

  - id: f58167/dump-characters
    like: dump
    clause: "5.7"
    says: A dump holds none of RS BS HT VT FF LF SYN ENQ ETX EOT DC1 DC2 DC3 SUB.
    checks:
      - {when: cell, require: char not in never_stored,
         what: "character {cells + 1} of the dump is {char}, which the screen cannot hold"}
      - {when: [dump-start never_stored any, dump-resumed], require: false,
         what: "the dump holds {previous}, which the screen cannot hold"}

  - id: f58167/dump-matches-screen
    like: dump
    clause: 3.7, 5.7, 5.9
    says: The dump is the screen as it was drawn or last dumped, with DEL for each clear place.
    exercise: Have the computer send RS and a display, and ask for a dump with no edit between.
    checks:
      - when: cell
        if: wrong_cell and (cells != 1 or holds(1, previous)) or whole_match
        require: not wrong_cell
        what: >
          line {floor(cells / 22) + 1}, column {cells - 22 * floor(cells / 22) + 1} of the dump is
          {char}, but the screen holds {due(cells + 1)}
      - when: dump-start ~never_stored any
        if: screen_sure and not holds(1, previous)
        require: false
        what: line 1, column 1 of the dump is {previous}, but the screen holds {due(1)}

  - id: f58167/dump-retry
    like: advice
    clause: "5.7"
    reaction: true
    says: After a bad dump the computer asks again, and only once the dump has ended.
    exercise: Send a dump with a control character in it.
    checks:
      - {when: computer DC2, in: dumping, require: false, what: DC2 was sent during the dump}
      - {when: dump-stop, if: bad_dump and not retried and not dump_owed and not refusing,
         reply: DC2, ignore: SYN, within: answer_limit, unless: [dump-resumed, hang-up, disconnect],
         what: the next step after a bad dump}

  - id: f58167/eot-on-disconnect
    like: dataset
    clause: "5.8"
    says: EOT ETX follows when CD or CA turns OFF in a call.
    exercise: Capture CD or CA, and have the computer end a call.
    needs: answer-lead
    when: disconnect
    if: not link_down
    reply: character
    from: hang-up
    within: disconnect_limit
    unless: [ca|cd ON, cc|cf OFF]
    what: the answer to the disconnect
