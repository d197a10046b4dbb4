format: 1
name: 85a
title: 85A1 and 85A2 selective calling (half duplex, multipoint)
document: >
  Bell System Technical Reference, 85A1 and 85A2 Data Selective Calling Service Stations,
  October 1971
include: [parts/85a-line, parts/85a-drive, parts/signal, parts/teleprinter]

options:
  baud: {values: [110, 150], says: "110 for 85A1 stations, 150 for 85A2."}
  controller: {values: [latest, earlier], says: The design of the station controllers.}
  traffic_response:
    values: [start, ack, sic]
    says: What a polled station with traffic does; it starts its tape, or answers ACK or its SIC.
  stations:
    type: codes
    length: 1
    of: graphic
    says: The SCC of each station on the line, with its SIC if it has one.
  stop_on_soh: {type: flag, says: A sender stops after SOH.}
  stop_on_stx: {type: flag, default: true, says: A sender stops after STX.}
  stop_on_etx: {type: flag, says: A sender stops after ETX.}
  copy_heading: {type: flag, default: true, says: A sender unblinds on SOH and prints its heading.}
  eot_to_terminal: {type: flag, says: A receiver passes EOT on to its teletypewriter.}
  parity_can: {type: flag, says: A parity error in a message makes its receiver answer CAN.}
  new_line: {type: flag, says: LF also returns the carriage.}
  test_poll:
    values: [send, receive]
    says: Which readiness an earlier controller reports to a test poll.
  feed_ratio:
    type: number
    default: if baud == 110 then 6 else 3
    min: 1
    says: The lines that VT and FF move in one interval.
  long_idle:
    type: duration
    says: An idle line this long calls for a turn-around before other use. Off unless it is set.
  push_limit:
    type: duration
    default: 1 interval
    assumed: true
    says: How soon a pushing character must follow.
  timeout_tolerance:
    type: percent
    default: 10 %
    max: 100 %
    assumed: true
    says: The latitude in the recommended time-outs of 1 s and about 30 s.

refuse:
  - if: controller == earlier and baud == 150
    clause: 2 and Preface (e)
    says: every 85A2 station (150 baud) has the latest controller
  - if: not copy_heading and not stop_on_stx
    clause: "4.4"
    says: a blind heading (copy_heading=false) makes stop_on_stx mandatory
  - if: some scc in stations has stations(scc) in stations
    clause: 4.2 A
    says: no SIC may equal an SCC on the same line
  - if: test_poll == receive and controller == latest
    clause: "4.16"
    says: only an earlier controller has test_poll=receive

lines:
  switcher:
    says: The computer switcher, which controls the line.
    baud: baud
    bits: 7
    parity: even
    stop: if baud == 110 then 2 else 1
  station:
    says: All of the stations, which share one line.
    baud: baud
    bits: 7
    parity: even
    stop: if baud == 110 then 2 else 1

classes:
  content: character except SOH STX ETX EOT
  information: character except STX ENQ EOT DLE
  service_text: character except ENQ EOT

define:
  lines_a_feed: feed_ratio
  upper_case_only: baud == 110
  latitude: timeout_tolerance / 100 %

needs:
  sics: {if: some scc in stations has stations(scc) != none, else: no SIC is declared in stations}

templates:
  stops:
    silence: from-tape
    until: [switcher STX|EOT|BREAK, poll]
    what: the sender after its stop
  runs-on:
    reply: any
    from: from-tape
    before: [go-ahead, call]
    unless: [switcher BREAK|EOT, poll]
    what: the sender, which has no stop here
  times-out:
    role: switcher
    exercise: Poll or call a station that is not there.
    when: switcher any
    if: awaiting and not improper or tape == starting
    measure: gap
    what: the wait for a reply
  responds:
    role: station
    exercise: Poll or call a station.
    when: inquiry
    if: can_be_answered
    reply: any
    unless: switcher any
    what: the reply to {asked}

rules:
  # The signal

  - {id: 85a/parity, like: parity, clause: "3.3"}

  - id: 85a/framing
    like: framing
    clause: "3.3"
    says: A character has 11 units at 110 baud and 10 at 150, the last two or one of them mark.

  - id: 85a/distortion
    like: distortion
    clause: "3.5"
    role: switcher
    level: required
    says: The switcher sends with at most 5 % distortion.
    max: 5 %

  - id: 85a/station-distortion
    like: distortion
    clause: "3.5"
    role: station
    level: advised
    says: A station's characters arrive with at most the 40 % distortion that the switcher accepts.
    max: 40 %

  - id: 85a/margin
    clause: "3.5"
    role: switcher
    level: required
    says: The switcher accepts characters with up to 40 % distortion.
    exercise: Answer a poll or a call-in cleanly, and then with 39 % to 40 % distortion.
    needs: edges
    what: the switcher's margin
    ignore: DEL
    unless: station any
    checks:
      - when: ready
        margin: 40 %
        taken: ENQ DC2|graphic or printing
        missed: ENQ $asked
      - when: poll-reply NAK|CAN
        if: controller == latest or char == NAK
        margin: 40 %
        taken: (EOT? DLE)? graphic or ENQ graphic
        provided: quiet < 500 ms # later, it may only have timed out
        missed: EOT? DLE $asked
      - when: offer
        margin: 40 %
        taken: STX
        missed: EOT? DLE $asked
      - when: halt
        margin: 40 %
        taken: STX or ENQ DC2|graphic or DLE STX

  # BREAK

  - id: 85a/break-length
    clause: "3.6"
    role: switcher
    level: required
    says: A BREAK is 400 ms to 750 ms of unbroken space. A run of NULs is no BREAK.
    exercise: Have the switcher make an emergency stop or a turn-around.
    checks:
      - when: switcher BREAK
        needs: timed-breaks
        duration: {min: 400 ms, max: 750 ms}
        what: the length of BREAK
      - when: switcher ~NUL NUL NUL NUL
        in: interrupted ~broken|service
        needs: breaks
        require: false
        what: NULs were sent to stop a sender, and their stop units break the space
      - when: false-break
        needs: breaks
        require: false
        what: this stop sequence began with NULs, whose stop units break the space, and no BREAK

  - id: 85a/break-stops-sender
    clause: "3.6"
    role: station
    level: required
    says: A sender has stopped when the BREAK ends, and stays stopped.
    exercise: Send BREAK while a station is sending.
    needs: timed-breaks
    checks:
      - when: interrupt
        if: under_way
        silence: station character
        grace: 0 ms
        until: [inquiry, switcher ENQ graphic]
        what: the sender after BREAK
      - when: breaks-loose
        require: false
        what: the sender went on with {char} after BREAK

  - id: 85a/no-station-break
    clause: "4.14"
    role: station
    level: required
    signal: true
    says: A station never sends BREAK.
    exercise: Have a station send anything.
    needs: [breaks, two-wires]
    when: station any
    forbid: BREAK

  - id: 85a/break-pause
    clause: "4.14"
    role: switcher
    level: required
    says: After BREAK comes a DEL, or one interval of mark, before any code.
    exercise: Have the switcher make an emergency stop or a turn-around.
    needs: timed-breaks
    when: switcher BREAK
    fill: 1
    with: DEL
    until: switcher ~DEL|BREAK
    what: the pause after BREAK

  # Timing

  - id: 85a/motor-wait
    clause: 3.7.1, 4.17
    role: switcher
    level: required
    says: >
      A ready reply to call-in is followed by 750 ms of steady mark, for the motor. With the latest
      controllers a further call-in or a bare abort need not wait, but information must.
    exercise: Have the switcher deliver a message.
    what: the steady mark for the motor
    checks:
      - applies: controller == earlier
        when: ready
        if: not rolling
        gap: {min: 750 ms}
        unless: switcher BREAK
      - applies: controller == latest
        when: [switcher text ~DEL, text-start, go-ahead]
        in: warming
        measure: max(steady, quiet)
        ended: if quiet > steady then now else steady_until
        min: 750 ms

  - id: 85a/turnaround-stop
    clause: 3.7.2
    role: switcher
    level: required
    says: The switcher does not start until the station's last character has ended.
    exercise: Have a station answer, and the switcher go on.
    if: turning_around
    measure: now - station.end
    min: 0 ms
    what: the time from the end of the station's character

  - id: 85a/turnaround-mark
    clause: 3.7.2
    role: switcher
    level: required
    says: The switcher leaves 30 ms of mark after the parity bit of the station's last character.
    exercise: Have a station answer, and the switcher go on.
    if: turning_around
    measure: now - (station.start + 9 units)
    min: 30 ms
    what: the time from the station's parity bit

  - id: 85a/no-collision
    clause: 1, 4.14
    role: switcher
    level: required
    says: The switcher sends nothing but BREAK into a station's running transmission.
    exercise: Have the switcher pick up a message.
    needs: two-wires
    when: from-tape ~EOT
    in: ~running
    silence: intrusion
    until: [halt, station EOT, interrupt, go-ahead]
    unless: dismissal
    what: the switcher, while a station sends

  - id: 85a/push-character
    clause: 3.7.3, 4.13
    role: switcher
    level: required
    says: >
      A character directly follows HT, VT and FF, to push them out of the station's buffer; with
      eot_to_terminal, a delivery's EOT too.
    exercise: Have the switcher deliver text that has HT, VT or FF.
    within: push_limit
    what: the pushing character
    checks:
      - {when: switcher text HT|VT|FF, reply: character}
      - applies: eot_to_terminal
        when: switcher EOT
        if: own_delivery and text_begun and not stopping and previous != ENQ
        reply: character

  - id: 85a/cr-fill
    like: return-fill
    clause: 3.7.4
    role: switcher
    level: if baud == 150 then required else advised
    says: Two intervals follow CR, of which LF supplies one.
    exercise: Have the switcher deliver text of more than one line.
    when: switcher text CR
    if: previous != CR

  - id: 85a/new-line-fill
    like: return-fill
    clause: 3.7.4
    role: switcher
    level: if baud == 150 then required else advised
    says: Where LF also returns the carriage, two intervals follow it.
    exercise: Have the switcher deliver text of more than one line.
    applies: new_line
    when: switcher text LF

  - id: 85a/tab-fill
    like: tab-fill
    clause: 3.7.3, 3.7.4
    role: switcher
    says: >
      HT takes an interval for every 3 columns, timed at the printer, which gets each character
      only when the next has arrived.
    buffered: true
    unless: release

  - id: 85a/feed-fill
    like: feed-fill
    clause: 3.7.3, 3.7.4
    role: switcher
    says: >
      VT and FF take an interval for every feed_ratio lines, timed at the printer, which gets each
      character only when the next has arrived.
    buffered: true
    unless: release

  - id: 85a/sender-pauses
    clause: 3.7.4
    role: station
    level: required
    says: A sender that copies its own text pauses after HT, VT and FF until its printer is done.
    exercise: Declare the paper, and have a station send text with CR, FF, and then HT, VT or FF.
    with: inert
    until: station text acting
    unless: switcher any
    checks:
      - {when: station text HT, needs: tab-stops, fill: tab_intervals, what: the pause for HT}
      - when: station text VT
        needs: vertical-stops
        fill: vertical_tab_intervals
        what: the pause for VT
      - {when: station text FF, needs: form-length, fill: form_intervals, what: the pause for FF}

  - id: 85a/response-timeout
    like: times-out
    clause: 3.7.5
    level: required
    says: The switcher waits at least 600 ms for a reply, or for a transmitter to start.
    min: 600 ms

  - id: 85a/response-timeout-advised
    like: times-out
    clause: 3.7.5
    level: advised
    says: The switcher waits 1 s for a reply, or for a transmitter to start.
    min: 1 s * (1 - latitude)

  - id: 85a/response-time
    like: responds
    clause: 3.7.5
    level: required
    says: A reply starts within 1 s, and a declared station always replies.
    within: 1 s
    checks:
      - {if: can_be_answered and reply_is_owed, unless: moves-on}
      - {if: can_be_answered and not reply_is_owed, optional: true}

  - id: 85a/response-prompt
    like: responds
    clause: 3.7.5
    level: advised
    says: A reply starts within 600 ms.
    within: 600 ms
    optional: true

  - id: 85a/intercharacter-timeout
    clause: 3.7.5
    role: switcher
    level: advised
    says: A sender that stalls inside a message is left about 30 s to go on.
    exercise: Hold a station's tape in mid-message for 35 s.
    needs: breaks
    when: pause
    if: place in heading|text and station.last not in SOH|STX|ETX|HT|VT|FF
    reply: any
    not_before: 30 s * (1 - latitude)
    within: 30 s * (1 + latitude)
    since: station.end
    unless: station any
    what: the wait for a stalled sender

  # Polling

  - id: 85a/poll-start
    clause: 4.2, 4.3
    role: switcher
    level: required
    says: Polling starts with DLE. Further SCCs need none until EOT, ENQ or a station's SOH ends it.
    exercise: Have the switcher poll.
    when: poll
    require: line != idle
    what: "{char} was sent to an idle line without DLE"

  - id: 85a/scc-graphic
    clause: "4.2"
    role: switcher
    level: required
    says: An SCC is a printing graphic, 0x21 to 0x7E.
    exercise: Have the switcher poll or call.
    when: inquiry
    allow: graphic
    what: the station code

  - id: 85a/poll-response
    clause: "4.2"
    role: station
    level: required
    says: A poll gets NAK, CAN, or the one traffic response in use (DEL… SOH, ACK or the SIC).
    exercise: Poll a station.
    when: poll-reply
    what: the reply to poll {asked}
    checks:
      - applies: traffic_response == start
        sequence: NAK|CAN or DEL* SOH
        unless: switcher any
      - {applies: traffic_response != start, if: not has_sic, allow: NAK|CAN|ACK}
      - {applies: traffic_response != start, if: has_sic, allow: NAK|CAN|graphic}

  - id: 85a/sic-matches
    clause: 4.2, 4.7
    role: station
    level: required
    says: A SIC is that of the station that was polled or called.
    exercise: Call a station whose SIC is declared.
    applies: traffic_response == sic or (some scc in stations has stations(scc) != none)
    needs: sics
    when: answer graphic
    if: stations(asked) != none
    allow: $stations(asked)
    what: the SIC of {asked}

  - id: 85a/unsolicited
    clause: 4.1, 4.12
    role: station
    level: required
    says: >
      A station is silent unless it is asked or selected to send. The tape's fill after EOT is not
      sent.
    exercise: Poll or call a station.
    needs: two-wires
    if: not excused
    require: >
      awaiting or line == stray or tape in starting|running or tape == halted and halted_at != offer
    what: "{char} was sent though no station was asked or selected"

  # Picking up

  - id: 85a/go-ahead
    clause: 4.2 A, 4.4
    role: switcher
    level: required
    says: >
      STX starts a station after its ACK or SIC, or after a stop on SOH. Information for the
      station may come first.
    exercise: Have the switcher poll a station that has traffic.
    applies: traffic_response != start or stop_on_soh
    unless: [switcher BREAK|EOT, from-tape]
    what: the go-ahead
    checks:
      - {when: offer, reply: DEL* (ENQ DC2 information*)? STX}
      - {when: halt SOH, reply: (information or ENQ DC2)* STX}

  - id: 85a/message-format
    clause: 2, 4.11
    role: station
    level: required
    says: A transmission is one or more of DEL… SOH heading STX text ETX, and then DEL… EOT.
    exercise: Poll a station that has traffic, and let it finish.
    checks:
      - when: from-tape
        if: not tape_opened
        sequence: (DEL* SOH content* STX content* ETX)+ DEL* EOT
        from: from-tape
        unless: [switcher BREAK|EOT, poll, intrusion]
        what: the next character of the transmission
      - applies: not stop_on_etx
        when: poll
        if: tape == halted and place == between and station_quiet > 600 ms
        require: false
        what: the transmission ended after ETX, without EOT

  - id: 85a/stop-on-soh
    clause: "4.4"
    role: station
    level: required
    says: With stop_on_soh a sender stops directly after SOH until restarted; else it runs on.
    exercise: Poll a station that has traffic.
    when: from-tape SOH
    checks:
      - {applies: stop_on_soh, like: stops}
      - {applies: not stop_on_soh, like: runs-on}

  - id: 85a/stop-on-stx
    clause: 4.5, 4.6
    role: station
    level: required
    says: With stop_on_stx a sender stops directly after STX until restarted; else it runs on.
    exercise: Poll a station that has traffic.
    when: from-tape STX
    checks:
      - {applies: stop_on_stx, like: stops}
      - {applies: not stop_on_stx, like: runs-on}

  - id: 85a/stop-on-etx
    clause: "4.8"
    role: station
    level: required
    says: With stop_on_etx a sender stops directly after ETX until restarted; else it runs on.
    exercise: Poll a station that has traffic, and let it finish.
    when: from-tape ETX
    checks:
      - {applies: stop_on_etx, like: stops}
      - {applies: not stop_on_etx, like: runs-on}

  - id: 85a/restart-after-stx
    clause: "4.5"
    role: switcher
    level: required
    says: A sender that stopped on STX is restarted by ENQ DC2, any information, and STX.
    exercise: Have the switcher pick up a message.
    applies: stop_on_stx
    when: [go-ahead, poll]
    if: tape == halted and halted_at == stx and starts == 0
    require: char == STX and copying == everyone
    what: "{char} came where the sender was waiting for ENQ DC2 STX"

  - id: 85a/restart-after-etx
    clause: 4.9, 4.11
    role: switcher
    level: required
    says: A sender that stopped on ETX is restarted by DLE STX.
    exercise: Have the switcher pick up a message.
    applies: stop_on_etx
    when: [go-ahead, poll]
    if: tape == halted and halted_at == etx and starts == 0
    require: char == STX and previous == DLE
    what: "{char} came where the sender was waiting for DLE STX"

  - id: 85a/restarts
    clause: 4.2, 4.5, 4.11
    role: station
    level: required
    says: A sender resumes on its go-ahead; after DLE STX, with DEL… and then SOH or EOT.
    exercise: Poll a station that has traffic, and restart it where it stops.
    when: go-ahead
    within: 1 s
    unless: [switcher BREAK|EOT, poll, moves-on]
    what: the sender after its go-ahead
    checks:
      - {if: properly_restarted and halted_at != etx, reply: character}
      - {if: properly_restarted and halted_at == etx, reply: DEL* SOH|EOT}

  # Calling in and delivering

  - id: 85a/call-in-enq
    clause: "4.7"
    role: switcher
    level: required
    says: Each SCC that is called has its own ENQ.
    exercise: Have the switcher call a station in.
    when: [call graphic, bare-code]
    require: line != stray
    what: "{asked} was called without its own ENQ"

  - id: 85a/call-in-response
    clause: 4.7, 4.9
    role: station
    level: required
    says: A call-in or roll-call is answered with ACK or the SIC, with NAK, or with CAN.
    exercise: Call a station in.
    when: call-reply
    what: the reply to call {asked}
    checks:
      - {if: not has_sic, allow: ACK|NAK|CAN}
      - {if: has_sic, allow: graphic|NAK|CAN}

  - id: 85a/roll-call-nak
    clause: 4.9 B
    role: station
    level: advised
    says: A first roll-call is not answered NAK.
    exercise: Deliver a message, and roll-call its receiver.
    when: call-reply ACK|NAK|CAN|graphic
    if: rolling and not rolled(asked)
    forbid: NAK
    what: the reply to the first roll-call of {asked}

  - id: 85a/unblind
    clause: "4.7"
    role: switcher
    level: required
    says: ENQ DC2 follows the call-in, before STX and the text.
    exercise: Have the switcher deliver a message.
    checks:
      - when: [text-start, go-ahead]
        if: any(selected) and place != between
        require: copying == everyone or rolling and copying == called
        what: STX came without ENQ DC2 before it
      - when: switcher EOT
        in: settled
        if: never_unblinded and not stopping
        require: false
        what: a message was delivered without ENQ DC2 and STX before it
      - when: blind-text
        if: asked != refused
        require: false
        what: information was sent while every station was blinded

  - id: 85a/blinded-after-can
    clause: 4.9 C
    role: switcher
    level: required
    says: A station that answered CAN gets no information until it is called again and is ready.
    exercise: Answer a call-in or roll-call with CAN, and the next with ACK.
    what: information was sent for {refused}, which had answered CAN
    checks:
      - when: [blind-text, switcher text ~DEL]
        if: asked == refused and copying != everyone
        require: answered == ready
      - when: text-start
        if: refused != none
        require: any(selected)

  - id: 85a/etx-before-release
    clause: 4.10 g, 4.17
    role: switcher
    level: required
    says: >
      Selected receivers get ETX, unblinded, before EOT or DLE. An abort is ENQ DC2 ETX EOT before
      the text, and ETX EOT within it. A message that explains an abort holds no other ETX.
    exercise: Have the switcher deliver a message.
    checks:
      - when: switcher EOT|DLE
        if: any(selected) and not stopping
        require: not any(owed_etx)
        what: "{char} released a receiver that had not copied ETX"
      - when: switcher EOT
        in: warming
        if: never_unblinded and not stopping
        require: false
        what: a delivery was aborted before its text without ENQ DC2
      - when: text-end
        if: own_delivery and not text_begun and copying == everyone
        silence: text-end
        until: switcher EOT
        unless: [inquiry, switcher STX|DLE|BREAK]
        what: the abort after its first ETX

  - id: 85a/delivery-ends
    clause: "4.9"
    role: switcher
    level: required
    says: The switcher ends a delivery of its own with EOT, after any roll-call.
    exercise: Have the switcher deliver a message.
    checks:
      - when: switcher EOT|DLE
        if: own_delivery and text_begun and not stopping and not any(owed_etx)
        allow: EOT
        what: the end of the delivery
      - when: text-start
        if: own_delivery and joined_late
        require: false
        what: another delivery began, though no EOT had ended the last

  - id: 85a/can-due
    clause: 4.10 f to i
    role: station
    level: required
    says: >
      A selected receiver that met ETX while blinded, EOT or DLE before ETX, ENQ EOT, or (with
      parity_can) a parity error answers CAN to its next call-in or roll-call; an earlier
      controller also to a poll, if that comes first.
    exercise: Call a station in, send EOT without ETX, and call it again.
    when: report
    if: can_due(asked)
    allow: CAN
    what: the reply of {asked} after a bad delivery

  - id: 85a/can-once
    clause: 4.7 C
    role: station
    level: required
    says: The CAN that reports a bad delivery is given once.
    exercise: After a station has answered a call-in with CAN, call it again.
    when: report
    if: can_given(asked) and not can_due(asked)
    forbid: CAN
    what: the next reply of {asked} after its CAN

  # Stopping and testing

  - id: 85a/stop-format
    clause: 4.14, 4.15, 4.18
    role: switcher
    level: required
    says: >
      BREAK and its pause are followed by an emergency stop, [ENQ DC2 message] ENQ EOT and then EOT
      or DLE; by a turn-around, [ENQ DC2 message] ETX EOT; or, while no station is selected, by EOT.
    exercise: Have the switcher make an emergency stop or a turn-around.
    needs: breaks
    when: interrupt
    ignore: DEL
    unless: switcher BREAK
    what: the next character of the stop sequence
    checks:
      - if: anyone_selected
        reply: (ENQ DC2 service_text*)? (ENQ EOT EOT|DLE or ETX EOT)
      - if: not anyone_selected
        reply: (ENQ DC2 service_text*)? (ENQ EOT EOT|DLE or ETX EOT) or EOT

  - id: 85a/test-poll-response
    clause: "4.16"
    role: station
    level: required
    says: A test poll gets one character (ACK or the SIC, NAK, CAN) and starts no transmission.
    exercise: Send ENQ EOT DLE and an SCC.
    when: test-reply
    what: the reply to test poll {asked}
    checks:
      - {if: not has_sic, allow: ACK|NAK|CAN}
      - {if: has_sic, allow: graphic|NAK|CAN}
      - if: char in NAK|CAN or says_ready
        silence: station character
        until: [inquiry, switcher EOT|DLE|BREAK]
        what: the station after its reply to a test poll

  - id: 85a/no-loop-back
    clause: "4.18"
    role: switcher
    level: required
    says: After ENQ EOT no ENQ SCC comes before an EOT or DLE; it would put a station in loop-back.
    exercise: Have the switcher make an emergency stop or a test poll.
    when: [switcher ENQ graphic, switcher ~ENQ EOT|DLE]
    in: alarm
    require: char not in graphic
    what: ENQ {char} after ENQ EOT put that station in loop-back

  # Recovering

  - id: 85a/recover-no-response
    clause: 4.2 D, 4.7 E, 4.9 E, 4.16
    role: switcher
    level: advised
    says: >
      A station that does not answer is asked once more: DLE SCC in polling, ENQ SCC in calling,
      and in a test poll SCC and then ENQ EOT DLE SCC.
    exercise: Leave a poll or a call-in unanswered.
    when: no-response
    ignore: DEL
    unless: station any
    what: the next step after no reply from {asked}
    checks:
      - {in: polled, if: tries == 1, reply: DLE $asked}
      - {in: called, if: tries == 1, reply: ENQ $asked, unless: [station any, switcher BREAK]}
      - {in: test-polled, if: tries == 1, reply: $asked}
      - {in: test-polled, if: tries == 2, reply: ENQ EOT DLE $asked}

  - id: 85a/recover-invalid
    clause: 4.2 C, 4.7 D, 4.9 D, 4.16
    role: switcher
    level: advised
    says: >
      One invalid character is met with EOT DLE SCC in polling, ENQ SCC in calling, and ENQ EOT DLE
      SCC in a test poll. Continuous sending is met with BREAK.
    exercise: Answer a poll or a call-in with one wrong character, and with a stream of them.
    when: invalid
    if: tries == 1 and not improper
    ignore: DEL
    unless: station any
    what: the next step after an invalid reply from {asked}
    checks:
      - {in: polled, reply: EOT DLE $asked}
      - {in: called, reply: ENQ $asked}
      - {in: test-polled, reply: ENQ EOT DLE $asked}
      - {when: babble, if: "true", needs: breaks, reply: BREAK, unless: inquiry}

  - id: 85a/recover-no-start
    clause: 4.2 A, 4.4, 4.5, 4.11
    role: switcher
    level: advised
    says: >
      An unanswered go-ahead is repeated, and then the station is stopped. DELs alone call for a
      turn-around, and DELs with no SOH after them for an emergency stop.
    exercise: Leave a go-ahead unanswered; answer a poll with DELs alone.
    ignore: DEL
    unless: station any
    what: the next step after a sender that did not start
    checks:
      - {when: no-start, if: starts == 1 and halted_at != etx, reply: (ENQ DC2)? STX}
      - {when: no-start, if: starts == 1 and halted_at == etx, reply: DLE STX}
      - {when: no-start, if: starts > 1, reply: (ENQ DC2 or DLE)? STX or BREAK}
      - when: pause
        if: place == leader
        needs: breaks
        reply: BREAK (ENQ DC2 service_text*)? ETX EOT
      - when: pause
        if: place == jam
        needs: breaks
        reply: BREAK (ENQ DC2 service_text*)? ENQ EOT

  - id: 85a/reask-after-can
    clause: 4.2 E, 4.7 C
    role: switcher
    level: advised
    says: Outside a roll-call, a station whose CAN reports a bad delivery is asked again.
    exercise: Answer a call-in with CAN.
    when: report CAN
    ignore: DEL
    what: the next step after CAN from {asked}
    checks:
      - {in: called, if: not rolling, reply: ENQ $asked}
      - {in: polled, reply: (EOT? DLE)? $asked}
      - {in: test-polled, reply: (ENQ EOT DLE)? $asked}

  - id: 85a/normalize
    clause: "4.1"
    role: switcher
    level: advised
    says: After a long idle, the switcher normalizes the line with a turn-around.
    exercise: Leave the line idle for long_idle, and then have the switcher use it.
    applies: long_idle != none
    needs: breaks
    when: switcher any
    in: idle
    if: quiet >= long_idle
    allow: BREAK
    what: the first signal after {quiet} of idle line

assumptions:
  - clause: "4.17"
    says: The abort that is printed as ENQ EXT EOT is ENQ DC2 ETX EOT, as the next sentence shows.
  - clause: "4.3"
    says: >
      EOT may end any operation, so it may also dismiss a sender that is waiting for its go-ahead,
      or that has been silent for two intervals.
  - clause: "4.14"
    says: >
      BREAK may or may not blind the receivers, so after a turn-around without ENQ DC2 neither CAN
      nor its absence is a fault.
  - clause: 4.2 A, 4.7 A
    says: A station with a declared SIC uses it wherever another uses ACK.
  - clause: 3.7.5
    says: >
      The recommended time-out of 1 s is taken as the longest that a station may take to reply, or a
      transmitter to start. No reply is owed to a faulty character, or if the switcher goes on
      within 600 ms.
  - clause: 3.7.1, 4.17
    says: >
      With the latest controllers, the 750 ms of steady mark may fall anywhere between the last
      ready reply and the first information.
  - clause: 4.2 A, 4.2 D, 4.7 D
    says: >
      How often the switcher asks again after the first time, what it does with a station that
      stays silent, and whether a stop has a service message are left to the switcher.
  - clause: 4.7, 4.9, 4.13
    says: >
      No time limit is given, so none is set, for the SCC after ENQ, for the EOT that ends a
      delivery, or for the character that pushes a sending station's EOT.
  - clause: 4.8, 4.9
    says: >
      The uses that call for stop_on_etx are advice on choosing options. Without it, several
      messages in one transmission, or a roll-call of the switcher's own delivery, are no fault.

untestable:
  - clause: "2"
    says: >
      Motor control, alarms, the auxiliary receiver, and the underline printed for a parity error
      happen inside the station.
  - clause: 3.1, 3.2, 3.4
    says: >
      Code, speed and bit order have no rules of their own. A wrong speed shows as distortion and
      framing, and a wrong code or order breaks the rules about the dialogue.
  - clause: "4.2"
    says: >
      The stations share a line, so only a SIC shows which of them answered, or that each answers
      to one SCC of its own.
  - clause: 4.2 B, 4.7 B, 4.16
    says: Whether a reply tells the truth about tape, paper and mode needs someone at the station.
  - clause: 4.4, 4.7
    says: What a station prints, and so whether it is blinded, does not show on the line.
  - clause: 4.10 a to e
    says: >
      Paper-out, a dead machine, OFF-LINE, and loss of carrier or power cannot be seen, so a CAN
      without a visible cause is accepted.
  - clause: "4.12"
    says: The fill character after EOT is on the tape, and is never sent.
  - clause: 4.14, 4.15
    says: The alarm and the locked transmitter that follow an emergency stop are inside the station.
  - clause: "4.18"
    says: Loop-back is for the telephone company's tests; a looped station's echo is not judged.
