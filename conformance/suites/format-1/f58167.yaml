format: 1
name: f58167
title: Display Data Set F-58167 (computer access for PICTUREPHONE)
document: >
  Bell System Technical Reference (preliminary), Display Data Set F-58167, for computer access
  service for PICTUREPHONE stations
include: [parts/f58167-line.yaml, parts/f58167-drive.yaml, parts/ascii, parts/signal]

options:
  baud: {values: [1200, 2400], says: Only the local arrangement has 2400.}
  arrangement:
    values: [local, remote]
    says: Whether the data set is wired to the computer, or is beyond a pair of Data Sets 202D3.
  clear_on_hangup: {type: flag, says: The data set clears its screen when it sends EOT.}
  timer_tolerance:
    type: percent
    default: 10 %
    max: 100 %
    assumed: true
    says: The latitude in the 10 s that the data set waits for the user's carrier.
  ring_tolerance:
    type: percent
    default: 20 %
    max: 100 %
    assumed: true
    says: The latitude in the ringing cadence.
  disconnect_limit:
    type: duration
    default: 5 s
    assumed: true
    says: How soon EOT follows a disconnect.
  lead_skew:
    type: duration
    default: 10 ms
    assumed: true
    says: How far apart two leads may change and still change together.
  burst_limit:
    type: duration
    default: 100 ms
    assumed: true
    says: How soon ETX follows a character. A dump may pause for ten times as long.
  answer_limit:
    type: duration
    default: 5 s
    assumed: true
    says: How soon the computer answers ENQ, or asks again for a bad dump.

refuse:
  - {if: baud == 2400 and remote, clause: "3.2", says: a remote data set runs at 1200 baud only}

lines:
  computer: {says: Circuit BA., baud: baud, bits: 7, parity: even, stop: 1}
  dataset: {says: Circuit BB., baud: baud, bits: 7, parity: even, stop: 2}

leads:
  ca: {from: computer, circuit: rts, says: Request to Send.}
  cb: {from: dataset, circuit: cts, says: Clear to Send.}
  cc: {from: dataset, circuit: dsr, says: Data Set Ready.}
  cd: {from: computer, circuit: dtr, says: Data Terminal Ready.}
  ce: {from: dataset, circuit: ring, says: Ring Indicator.}
  cf: {from: dataset, circuit: dcd, says: Received Line Signal Detector.}

classes:
  key: '"0".."9" "*" "#"'
  cursor_control: RS BS HT VT FF LF SYN
  signal: ENQ EOT DC1 DC2 DC3
  never_stored: cursor_control signal ETX SUB
  graph: 0x60..0x6F
  visible: 0x21..0x5F graph except "@" "^" "_" 0x5C
  silent_blank: character except visible SP DEL cursor_control DC1 DC2 SUB

define:
  local: arrangement == local
  remote: arrangement == remote
  cursor_syns: 3 * baud / 1200
  line_syns: 40 * baud / 1200
  timer_latitude: timer_tolerance / 100 %
  ring_latitude: ring_tolerance / 100 %
  shortest_ring: 2 s * (1 - ring_latitude)
  longest_quiet: 4 s * (1 + ring_latitude)
  dataset_limit: if local then 5 % else 35 %
  computer_limit: if local then 45 % else 10 %
  has_answer_lead: ca.wired or local and cd.wired

needs:
  answer-lead:
    if: has_answer_lead
    else: the capture has no lead ca (or, in the local arrangement, cd)
  ca-if-remote: {if: local or ca.wired, else: the capture has no lead ca}

templates:
  syn-fill:
    role: computer
    level: required
    with: SYN
    until: computer ~SYN|BREAK

rules:
  - {id: f58167/parity, like: parity, clause: "3.3"}

  - id: f58167/framing
    like: framing
    clause: "3.3"
    says: The data set's characters have 11 units, and the computer's 10 or 11.

  - id: f58167/dataset-distortion
    like: distortion
    clause: "3.5"
    role: dataset
    level: required
    says: The data set's distortion is at most 5 %, or 35 % on arrival when it is remote.
    max: dataset_limit

  - id: f58167/computer-distortion
    like: distortion
    clause: "3.5"
    role: computer
    level: required
    says: The computer's distortion is at most 45 % to a local data set, and 10 % to a remote one.
    max: computer_limit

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
      - applies: self == dataset
        when: dump-request
        margin: 45 %
        taken: character
        from: dump-start
        within: 1 s
        unless: [hang-up, perhaps-hang-up, disconnect]
      - applies: self == dataset
        when: data-request
        margin: 45 %
        taken: DC1|DC3
        from: data-answer
        within: 12 s
        unless: [hang-up, disconnect]
      - applies: self == dataset
        when: cell
        if: whole_match and strain >= 44 % or wrong_cell and strain > 22.5 % and reads_clean_text
        require: char == due_cell
        what: a display sent with {strain} distortion was stored wrongly, though a clean one was not
      - applies: self == computer
        when: call-start
        margin: 35 %
        taken: RS
        ignore: SYN
        within: answer_limit
        unless: [hang-up, disconnect, dump-request]

  - id: f58167/steady-mark
    clause: 4.2 c
    role: computer
    level: advised
    signal: true
    says: During a call, the computer holds BA at mark whenever it is not sending.
    exercise: Have the computer draw a display during a call.
    needs: breaks
    when: computer any
    if: in_a_call
    forbid: BREAK
    what: the signal on BA

  # Time for the display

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
    clause: 3.6.1
    role: computer
    level: required
    says: Only SYN is used as fill; DEL and NUL are stored as blanks.
    exercise: Have the computer draw a display with fill characters.
    when: computer SYN|DEL|NUL
    if: busy and previous not in DEL|NUL
    allow: SYN
    what: the fill character

  - id: f58167/border-lines
    clause: "3.7"
    role: computer
    level: advised
    says: Lines 1 and 22, which may not be visible, are left blank.
    exercise: Have the computer draw a display after RS.
    when: computer visible
    if: screen_sure and screen.line != written_line
    require: screen.line not in 1|22
    what: "{char} was written on line {screen.line}, which may be out of sight"

  - id: f58167/displayable
    clause: "3.1"
    role: computer
    level: advised
    signal: true
    says: No character is sent that silently shows as a blank, other than space and DEL.
    exercise: Have the computer draw a display.
    when: computer ~cursor_control|DC1|DC2|SUB|BREAK
    if: legible and not (char == NUL and busy) and not (local and between_calls and stray)
    require: char not in silent_blank
    what: "{char} has no symbol, and will show as a blank"

  # The call

  - id: f58167/etx-ends-burst
    clause: 3.6.2
    role: dataset
    level: required
    says: Outside a dump, ETX follows every single character that the data set sends.
    exercise: Make a call.
    when: single|perhaps-single
    if: not between_calls or char in ENQ|key
    reply: ETX
    within: burst_limit
    unless: perhaps-dump
    what: the ETX that ends the burst

  - id: f58167/enq-first
    clause: "5.2"
    role: dataset
    level: required
    says: A call starts with ENQ ETX, once.
    exercise: Make a call.
    checks:
      - when: call-start|false-start
        if: not refusing
        allow: ENQ
        what: the first character of the call
      - {when: no-etx, in: touch-tone, if: dataset.last == ENQ, require: false,
         what: the call's ENQ had no ETX}
      - {when: single ENQ, in: touch-tone|data-wait, if: not unannounced, require: false,
         what: ENQ was sent again within a call}

  - id: f58167/enq-time
    clause: "5.2"
    role: dataset
    level: required
    says: ENQ comes within 5 s of CD or CA turning ON in answer to ringing.
    exercise: Capture CE and CD or CA, and answer a call while it rings.
    applies: local
    needs: [ce, answer-lead]
    when: ca|cd ON
    if: refusing and not in_a_call and (ce or ringing and now - ce.changed < longest_quiet)
    reply: ENQ
    from: call-start
    within: 5 s
    unless: [ca|cd OFF, false-start]
    what: the time from the answer to ENQ

  - id: f58167/hello
    clause: "5.2"
    role: computer
    level: advised
    says: The computer answers ENQ with a display that starts with RS.
    exercise: Make a call.
    when: call-start
    if: legible and not refusing
    reply: RS
    ignore: SYN
    within: answer_limit
    optional: known(stored) and stored
    unless: [hang-up, disconnect, dump-request]
    what: the answer to ENQ

  - id: f58167/touch-tone-characters
    clause: 3.1, 5.3
    role: dataset
    level: required
    says: "In TOUCH-TONE mode the data set sends only 0 to 9, *, # and its own signals."
    exercise: Press keys on the dial during a call.
    when: [single ~signal|ETX, run-on key any]
    in: touch-tone|data-wait
    require: char in key
    what: "{char} was sent in TOUCH-TONE mode, and is not a key of the dial"

  - id: f58167/data-mode-reply
    clause: "5.4"
    role: dataset
    level: required
    says: DC1 gets DC1 ETX within 10 s, or else DC3 ETX at 10 s.
    exercise: Have the computer send DC1 during a call.
    checks:
      - when: data-request
        if: legible and not refusing
        reply: DC1|DC3
        from: data-answer
        within: 10 s * (1 + timer_latitude)
        unless: [hang-up, disconnect, computer DC1]
        what: the answer to DC1
      - when: data-answer DC3
        if: not refusing
        measure: now - requested_at
        min: 10 s * (1 - timer_latitude)
        what: the wait for the user's carrier
      - {when: no-etx, in: touch-tone|data, if: dataset.last == mode_answer, require: false,
         what: "the answer {mode_answer} had no ETX"}

  - id: f58167/edit-needs-data-mode
    clause: 5.5, 5.7
    role: computer
    level: required
    says: SUB is sent only in data mode.
    exercise: Have the computer start an edit.
    when: computer SUB
    in: on-hook|touch-tone|data-wait|data|edit
    # The computer cannot yet know of a DC3 or an EOT that is still arriving.
    if: not (burst == etx-due and dataset.last in DC3|EOT)
    require: call in data|edit
    what: SUB was sent outside data mode

  - id: f58167/edit-silent
    clause: "5.5"
    role: dataset
    level: required
    says: In edit mode the data set sends only DC2 ETX, DC3 ETX, EOT ETX or a dump on request.
    exercise: Start an edit, type, and end it.
    when: single
    in: edit
    if: now > requested_at + 2 intervals or char in DC2|DC3|EOT
    allow: DC2|DC3|EOT
    what: the character in edit mode

  # The dump

  - id: f58167/dump-delay
    clause: 3.6.3, 5.7
    role: dataset
    level: required
    says: The dump starts 105 ± 30 ms after the computer's DC2.
    exercise: Have the computer ask for a dump.
    what: the time from DC2 to the dump
    checks:
      - when: dump-request
        if: legible
        reply: character
        from: dataset ~ETX
        within: 135 ms
        unless: [disconnect, dataset EOT]
      - when: dump-start
        if: dump_asked != none
        measure: dataset.start - dump_asked
        ended: dataset.start
        min: 75 ms
        max: dump_limit
      - when: no-dump
        if: overtaken and dump_asked != none and call != some-mode and in_a_call and not refusing
        require: false
        what: a key came after DC2, but no dump

  - id: f58167/dump-length
    clause: "5.7"
    role: dataset
    level: required
    says: A dump is 484 characters and one ETX.
    exercise: Have the computer ask for a dump.
    checks:
      - when: dump-end
        if: cells >= 484 or not refusing
        measure: cells
        min: 484
        max: 484
        what: the number of characters in the dump
      - {when: dump-unended, if: not refusing, require: false,
         what: "the dump stopped after {cells} characters, with no ETX"}

  - id: f58167/dump-characters
    clause: "5.7"
    role: dataset
    level: required
    says: A dump holds none of RS BS HT VT FF LF SYN ENQ ETX EOT DC1 DC2 DC3 SUB.
    exercise: Have the computer ask for a dump.
    checks:
      - {when: cell, require: char not in never_stored,
         what: "character {cells + 1} of the dump is {char}, which the screen cannot hold"}
      - {when: dump-start, if: previous in never_stored, require: false,
         what: "character 1 of the dump is {previous}, which the screen cannot hold"}
      - {when: dump-resumed, require: false,
         what: "character {cells + 1} of the dump is {previous}, which the screen cannot hold"}

  - id: f58167/dump-matches-screen
    clause: 3.7, 5.7, 5.9
    role: dataset
    level: required
    says: The dump is the screen that the computer drew, with DEL for each place that is clear.
    exercise: Have the computer send RS and a display, and ask for a dump with no edit between.
    checks:
      - when: cell
        if: wrong_cell or whole_match
        allow: $due_cell
        what: line {floor(cells / 22) + 1}, column {cells - 22 * floor(cells / 22) + 1} of the dump
      - {when: dump-start, if: mismatched, require: false,
         what: "line 1, column 1 of the dump is {previous}, which the computer did not put there"}

  - id: f58167/dump-retry
    clause: "5.7"
    role: computer
    level: advised
    says: After a bad dump the computer asks again, and only once the dump has ended.
    exercise: Send a dump with a control character in it.
    checks:
      - {when: computer DC2, in: dumping, require: false, what: DC2 was sent during the dump}
      - when: dump-stop
        if: bad_dump and not retried and not asked_again and not refusing
        reply: DC2
        ignore: SYN
        within: answer_limit
        unless: [dump-resumed, hang-up, perhaps-hang-up, disconnect]
        what: the next step after a bad dump

  # The leads

  - id: f58167/eot-on-disconnect
    clause: "5.8"
    role: dataset
    level: required
    says: EOT ETX follows when CD or CA turns OFF in a call.
    exercise: Capture CD or CA, and have the computer end a call.
    needs: answer-lead
    checks:
      - when: disconnect
        reply: EOT
        from: hang-up
        within: disconnect_limit
        optional: not in_a_call
        unless: ca|cd ON
        what: the answer to the disconnect
      - {when: no-etx, if: dataset.last == EOT and refusing, require: false,
         what: the EOT after the disconnect had no ETX}

  - id: f58167/hold-off
    clause: 4.3 e, 5.8
    role: computer
    level: advised
    says: After turning CD or CA OFF in a call, the computer keeps it OFF until EOT.
    exercise: Capture CD or CA, and have the computer end a call.
    needs: answer-lead
    when: [ca ON, cd ON, hang-up]
    if: >
      disconnecting and refusing
      and (char == EOT or in_a_call and now - released_at <= disconnect_limit)
    require: char == EOT
    what: the lead was turned ON again before EOT

  - id: f58167/quiet-on-hook
    clause: 4.2 d, 4.3 d
    role: dataset
    level: required
    says: BB is mark between calls.
    exercise: End a call, and leave the line idle.
    checks:
      - when: [single ~ENQ|EOT, perhaps-single, dataset BREAK, stayed-quiet]
        if: between_calls and not (char != none and answered)
        require: not known(sender)
        what: "the data set sent between calls, when BB should rest at mark"
      - {when: single ENQ, if: between_calls, require: not refusing,
         what: ENQ was sent while the computer's lead was OFF}
      - {when: single EOT, in: on-hook, if: not disconnecting, require: false,
         what: EOT was sent with no call to end}

  - id: f58167/mark-before-enq
    clause: 4.2 c, 4.3 c
    role: computer
    level: advised
    says: >
      Remote: BA is mark from CA ON to ENQ, but for RS and its fill. Local: text may be stored
      between calls, but there is no stray space.
    exercise: Leave the line idle before a call, with CA ON.
    checks:
      - applies: remote
        needs: ca
        when: [computer any, call-start]
        in: on-hook
        if: ca and not strayed
        require: sender == dataset or not stray
        what: the computer sent before ENQ, and the caller will see it
      - applies: local
        when: [computer any, call-start]
        in: on-hook
        if: not strayed
        require: sender == dataset or not stray
        what: a stray space between calls will be stored as a character
      - when: call-start
        if: (local or ca_on) and not (known(call) and call == on-hook)
        needs: ca-if-remote
        require: not (known(strayed) and strayed)
        what: before this ENQ, BA carried something that the caller will see

  - id: f58167/ca-cd-together
    clause: 4.2 h
    role: computer
    level: required
    signal: true
    says: CA and CD change together.
    exercise: Capture both CA and CD, and have the computer answer or end a call.
    applies: local
    needs: [ca, cd]
    checks:
      - {when: ca|cd, if: ca == cd, reply: ON|OFF, from: ca|cd, within: lead_skew,
         what: the time between the changes of CA and CD}
      - {when: look, if: ca != cd and not known(ca.changed) and not known(cd.changed),
         require: false, what: one of CA and CD is ON and the other OFF}

  - id: f58167/cd-held-on
    clause: 4.3 h
    role: computer
    level: required
    signal: true
    says: If the computer is wired to CD, it keeps CD ON.
    exercise: Capture CD.
    applies: remote
    needs: cd
    checks:
      - {when: look, require: cd, what: CD is OFF}
      - {when: cd OFF, require: false, what: CD turned OFF}

  - id: f58167/strapped-on
    clause: 4.2 f
    role: dataset
    level: required
    signal: true
    says: CB, CC and CF stay ON.
    exercise: Capture CB, CC and CF.
    applies: local
    checks:
      - {needs: cb, when: look, require: cb, what: CB is OFF}
      - {needs: cc, when: look, require: cc, what: CC is OFF}
      - {needs: cf, when: look, require: cf, what: CF is OFF}
      - {needs: cb, when: cb OFF, require: false, what: CB turned OFF}
      - {needs: cc, when: cc OFF, require: false, what: CC turned OFF}
      - {needs: cf, when: cf OFF, require: false, what: CF turned OFF}

  - id: f58167/ring-cadence
    clause: 4.2 i
    role: dataset
    level: advised
    says: CE is ON for 2 s and OFF for 4 s while the line rings. An answer may cut a ring short.
    exercise: Capture CE, and let a call ring twice.
    applies: local
    needs: ce
    checks:
      - when: ce OFF
        if: refusing and not in_a_call or now - ce.changed > shortest_ring
        measure: now - ce.changed
        min: shortest_ring
        max: 2 s * (1 + ring_latitude)
        what: the ring
      - when: ce ON
        if: same_call
        measure: now - ce.changed
        min: 4 s * (1 - ring_latitude)
        max: longest_quiet
        what: the quiet between rings
      - {when: ce ON, if: same_call and short_ring, require: false,
         what: the ring before this one was short}

  - id: f58167/cb-delay
    clause: 4.3 f
    role: dataset
    level: required
    says: CB turns ON 200 ± 20 ms after CA, and OFF with it.
    exercise: Capture CA and CB, and have the computer turn CA ON and OFF.
    applies: remote
    needs: [ca, cb]
    checks:
      - {when: ca ON, reply: ON, from: cb, not_before: 180 ms, within: 220 ms, unless: ca OFF,
         what: the time from CA ON to CB ON}
      - {when: ca OFF, if: cb, reply: OFF, from: cb, within: lead_skew, unless: ca ON,
         what: the time from CA OFF to CB OFF}
      - {when: cb ON, if: not ca, require: false, what: CB turned ON while CA was OFF}

assumptions:
  - clause: "3.1, 5.7"
    says: >
      The screen is unknown until the next RS once a cursor control would leave it, or the computer
      sends a character too soon, badly formed, or of a kind that a dump may not hold.
  - clause: "3.7, 5.9"
    says: >
      The cursor runs on from the end of a line to the start of the next, and goes home when a
      hang-up clears the screen. A character that shows as a blank is dumped as it was sent.
  - {clause: 3.6.3, says: A key may come between DC2 and the dump; the dump may then wait for it.}
  - {clause: 4.2 c, says: A computer that stored a message between calls need not answer ENQ.}
  - {clause: 4.2 h, says: "While CA and CD differ, a local data set may follow either."}
  - {clause: 4.2 i, says: A ring 9 s or more after the last belongs to another call.}
  - {clause: "5.2", says: A caller whose last ring ended less than one quiet ago is still there.}
  - {clause: "5.2", says: "An ENQ begins a call, unless one is already known to be under way."}
  - {clause: "5.3", says: "The data set's own signals are ENQ, ETX, EOT, DC1, DC2 and DC3."}
  - clause: "5.4"
    says: >
      In data mode the user may type any character. DC3 ETX is still taken as the return to
      TOUCH-TONE mode, but EOT ETX ends the call for certain only if CD or CA is OFF.
  - clause: "5.7"
    says: >
      A dump is bad if its length or parity is wrong, or it holds a control that it may not. One
      retry is enough. A disconnect by either party may cut a dump short with EOT ETX, and a dump
      does not end an edit.
  - {clause: "5.8", says: The data set may answer CD or CA turning OFF between calls with EOT.}
  - {clause: "5.9", says: "After a call that ended in an edit, DC2 may be sent to hide the cursor."}

untestable:
  - {clause: "3.1, 5.6", says: "The picture, the graticule and the cursor are on the video line."}
  - {clause: "4.1", says: Voltages and impedances are not in a logic capture.}
  - {clause: 4.3 g, says: CC OFF only reports a fault or a test in the Data Set 202D3.}
  - {clause: 4.3 i, says: "CF's delays run from the line's carrier, which is not on this side."}
  - clause: "5.2"
    says: >
      RS is advised before each display, but after the first a new display cannot be told from an
      addition to the old. Nor does the line show whether a display asks for a response.
  - {clause: "5.3", says: Only its program knows if the computer took a key while it was sending.}
  - {clause: "5.4, 5.5", says: "The user's tones, carrier and editing are on the telephone line."}
  - {clause: "5.7", says: A DC1 or DC2 left in a file cannot be told from one that was meant.}
  - {clause: "5.8", says: "A disconnect by the caller shows only as EOT, at no fixed time."}
  - {clause: "6", says: "Power, size and climate are not on the line."}
  - {clause: "7", says: The test feature opens both data circuits.}
