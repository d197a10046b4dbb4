# The rules of an 85A line. One that has no check is met and broken in dialogue.yaml.
format: 2

define:
  latitude: timeout_tolerance / 100 %
  reply_is_owed: char in stations and (tape == resting or char != sender_code)
  sics_declared: some scc in stations has stations(scc) != none
  has_reported: reported(asked) == CAN or reported(asked) == NAK and char == CAN
  changes_its_sic: sic_heard(asked) != none and sic_heard(asked) != char

needs:
  stations: {if: count(stations) > 0, else: stations is not declared}
  sics: {if: sics_declared, else: no SIC is declared in stations}

templates:
  turns-around:
    clause: 3.7.2
    role: switcher
    level: required
    exercise: Have a station answer, and the switcher go on.
    in: ~in-leader|in-heading|in-text|after-text|invalid-response|broken
    if: last_sender == station and station.last != none and gap > 1 unit
  times-out:
    role: switcher
    exercise: Poll or call a station that is not there.
    when: switcher any
    in: polled|called|test-polled|in-leader|in-heading|in-text|after-text
    if: if running then starting else previous != ENQ
    measure: gap
    what: the wait for a reply
  responds:
    role: station
    exercise: Poll or call a station.
    when: inquiry
    reply: any
    unless: switcher any
    what: the reply to {asked}

rules:
  # The signal
  - {id: 85a/parity, clause: "3.3", like: parity}
  - {id: 85a/framing, clause: "3.3", like: framing,
     says: "A character has 11 units at 110 baud and 10 at 150, the last two or one of them mark."}
  - {id: 85a/distortion, clause: "3.5", like: distortion, role: switcher, level: required,
     says: The switcher sends with at most 5 % distortion.,
     max: 5 %}
  - {id: 85a/station-distortion, clause: "3.5", like: distortion, role: station, level: advised,
     says: A station's characters arrive with at most the 40 % distortion that the switcher
       accepts.,
     max: 40 %}
  - {id: 85a/margin, clause: "3.5", role: switcher, level: required, needs: edges,
     says: The switcher accepts characters with up to 40 % distortion.,
     exercise: "Answer a poll or a call-in cleanly, and then with 39 % to 40 % distortion.",
     what: the switcher's margin, ignore: DEL, unless: station any, checks: [
       {when: ready, margin: 40 %, taken: ENQ DC2|graphic or printing, missed: ENQ $asked},
       {when: answer NAK|CAN, in: polled, if: controller == latest or char == NAK, margin: 40 %,
        taken: "(EOT? DLE)? graphic or ENQ graphic", provided: quiet < 500 ms,
        missed: "EOT? DLE $asked"},
       {when: offer, margin: 40 %, taken: STX, missed: "EOT? DLE $asked"},
       {when: halt, margin: 40 %, taken: STX or ENQ DC2|graphic or DLE STX}]}

  # BREAK
  - {id: 85a/break-length, clause: "3.6", role: switcher, level: required, signal: true,
     needs: timed-breaks,
     says: A BREAK is 400 ms to 750 ms of unbroken space. A run of NULs is no BREAK.,
     exercise: Have the switcher make an emergency stop or a turn-around.,
     when: switcher BREAK, duration: {min: 400 ms, max: 750 ms}, what: the length of BREAK}
  - {id: 85a/break-stops-sender, clause: "3.6", role: station, level: required, needs: breaks,
     says: "A sender has stopped when the BREAK ends, and stays stopped.",
     exercise: Send BREAK while a station is sending.}
  - {id: 85a/no-station-break, clause: "4.14", role: station, level: required, signal: true,
     needs: [breaks, two-wires],
     says: A station never sends BREAK., exercise: Have a station send anything.}
  - {id: 85a/break-pause, clause: "4.14", role: switcher, level: required, needs: timed-breaks,
     says: "After BREAK comes a DEL, or one interval of mark, before any code.",
     exercise: Have the switcher make an emergency stop or a turn-around.,
     when: switcher BREAK, fill: 1, with: DEL, until: switcher ~DEL|BREAK,
     what: the pause after BREAK}

  # Timing
  - {id: 85a/motor-wait, clause: "3.7.1, 4.17", role: switcher, level: required,
     says: "A ready reply to call-in is followed by 750 ms of steady mark, for the motor. With the
       latest controllers a further call-in or a bare abort need not wait, but information must.",
     exercise: Have the switcher deliver a message.,
     what: the steady mark for the motor, checks: [
       {applies: controller == earlier, when: ready, if: not rolling, gap: {min: 750 ms},
        unless: switcher BREAK},
       {applies: controller == latest, when: [switcher text ~DEL, text-start], if: warming,
        measure: if last_sender == station then quiet else steady,
        ended: if last_sender == station then now else steady_until, min: 750 ms}]}
  - {id: 85a/turnaround-stop, like: turns-around,
     says: The switcher does not start until the station's last character has ended.,
     measure: station_quiet, min: 0 ms, what: the time from the end of the station's character}
  - {id: 85a/turnaround-mark, like: turns-around,
     says: The switcher leaves 30 ms of mark after the parity bit of the station's last character.,
     measure: now - (station.start + 9 units), min: 30 ms,
     what: the time from the station's parity bit}
  - {id: 85a/no-collision, clause: "1, 4.14", role: switcher, level: required, needs: two-wires,
     says: The switcher sends nothing but BREAK into a station's running transmission.,
     exercise: Have the switcher pick up a message.}
  - {id: 85a/push-character, clause: "3.7.3, 4.13", role: switcher, level: required,
     says: "A character directly follows HT, VT and FF, to push them out of the station's buffer;
       with eot_to_terminal, a delivery's EOT too.",
     exercise: "Have the switcher deliver text that has HT, VT or FF.",
     reply: character, what: the pushing character, checks: [
       {when: switcher text HT|VT|FF, within: push_limit, fails_over: 2 intervals},
       {applies: eot_to_terminal, when: switcher EOT, in: one-unblinded|all-blinded|all-unblinded,
        if: any(selected) and delivery == ended, within: push_limit, fails_over: 2 intervals},
       {applies: eot_to_terminal, when: station release, if: any(selected), within: hang_limit,
        fails_over: 60 min}]}
  - {id: 85a/cr-fill, clause: "3.7.4", like: return-fill, role: switcher,
     level: if baud == 150 then required else advised,
     says: "Two intervals follow CR, of which LF supplies one.",
     exercise: Have the switcher deliver text of more than one line.,
     when: switcher text CR, if: previous != CR}
  - {id: 85a/new-line-fill, clause: "3.7.4", like: return-fill, role: switcher,
     level: if baud == 150 then required else advised, applies: new_line,
     says: "Where LF also returns the carriage, two intervals follow it.",
     exercise: Have the switcher deliver text of more than one line.,
     when: switcher text LF}
  - {id: 85a/tab-fill, clause: "3.7.3, 3.7.4", like: tab-fill, role: switcher,
     says: "HT takes an interval for every 3 columns, timed at the printer, which gets each
       character only when the next has arrived.",
     buffered: true, unless: release}
  - {id: 85a/feed-fill, clause: "3.7.3, 3.7.4", like: feed-fill, role: switcher,
     says: "VT and FF take an interval for every feed_ratio lines, timed at the printer, which gets
       each character only when the next has arrived.",
     buffered: true, unless: release}
  - {id: 85a/sender-pauses, clause: "3.7.4", role: station, level: required,
     says: "A sender that copies its own text pauses after HT, VT and FF until its printer is
       done.",
     exercise: "Declare the paper, and have a station send text with CR, FF, and then HT, VT or
       FF.",
     with: inert, until: station text acting, unless: switcher any, checks: [
       {when: station text HT, needs: tab-stops, fill: tab_intervals, what: the pause for HT},
       {when: station text VT, needs: vertical-stops, fill: vertical_tab_intervals,
        what: the pause for VT},
       {when: station text FF, needs: form-length, fill: form_intervals, what: the pause for FF}]}
  - {id: 85a/response-timeout, clause: "3.7.5", like: times-out, level: required,
     says: "The switcher waits at least 600 ms for a reply, or for a transmitter to start.",
     min: 600 ms}
  - {id: 85a/response-timeout-advised, clause: "3.7.5", like: times-out, level: advised,
     says: "The switcher waits 1 s for a reply, or for a transmitter to start.",
     min: 1 s * (1 - latitude)}
  - {id: 85a/response-time, clause: "3.7.5", like: responds, level: required,
     says: "A reply starts within 1 s, and a declared station always replies.",
     within: 1 s, checks: [
       {if: reply_is_owed, unless: moves-on},
       {if: not reply_is_owed, optional: true}]}
  - {id: 85a/response-prompt, clause: "3.7.5", like: responds, level: advised,
     says: A reply starts within 600 ms.,
     within: 600 ms, optional: true}
  - {id: 85a/intercharacter-timeout, clause: "3.7.5", role: switcher, level: advised, needs: breaks,
     says: A sender that stalls inside a message is left about 30 s to go on.,
     exercise: Hold a station's tape in mid-message for 35 s.,
     when: stall, in: in-heading|in-text, if: not starting and station.last not in SOH|STX|HT|VT|FF,
     reply: any, not_before: 30 s * (1 - latitude), within: 30 s * (1 + latitude),
     since: station.end, unless: station any, what: the wait for a stalled sender}

  # Polling
  - {id: 85a/poll-start, clause: "4.2, 4.3", role: switcher, level: required,
     says: "Polling starts with DLE. Further SCCs need none until EOT, ENQ or a station's SOH ends
       it.", exercise: Have the switcher poll.}
  - {id: 85a/scc-graphic, clause: "4.2", role: switcher, level: required,
     says: "An SCC is a printing graphic, 0x21 to 0x7E.", exercise: Have the switcher poll or call.}
  - {id: 85a/poll-response, clause: "4.2", role: station, level: required,
     says: "A poll gets NAK, CAN, or the one traffic response in use (DEL… SOH, ACK or the SIC).",
     exercise: Poll a station.}
  - {id: 85a/sic-matches, clause: "4.2, 4.7", role: station, level: required,
     applies: traffic_response == sic or sics_declared,
     says: A SIC is that of the station that was polled or called.,
     exercise: Call a station whose SIC is declared.,
     when: answer graphic, checks: [
       {needs: sics, if: stations(asked) != none or not sics_declared, allow: $stations(asked),
        what: "the SIC of {asked}"},
       {if: stations(asked) == none and (char in stations and char != asked or changes_its_sic),
        require: false,
        what: "{char} is another station's SCC, or not the SIC that {asked} gave before"}]}
  - {id: 85a/own-code, clause: "2, 4.2", role: station, level: required, signal: true,
     needs: stations,
     says: A station responds to its own SCC and to no other.,
     exercise: "Declare the stations, and poll or call a code that none of them has."}
  - {id: 85a/unsolicited, clause: "4.1, 4.12", role: station, level: required, needs: two-wires,
     says: A station is silent unless it is asked or selected to send. The tape's fill after EOT is
       not sent., exercise: Poll or call a station.}

  # Picking up
  - {id: 85a/go-ahead, clause: "4.2 A, 4.4", role: switcher, level: required,
     applies: traffic_response != start or stop_on_soh,
     says: "STX starts a station after its ACK or SIC, or after a stop on SOH. Information for the
       station may come first.", exercise: Have the switcher poll a station that has traffic.}
  - {id: 85a/message-format, clause: "2, 4.11", role: station, level: required,
     says: "A transmission is one or more of DEL… SOH heading STX text ETX, and then DEL… EOT.",
     exercise: "Poll a station that has traffic, and let it finish."}
  - {id: 85a/stop-on-soh, clause: "4.4", role: station, level: required,
     says: With stop_on_soh a sender stops directly after SOH until restarted; else it runs on.,
     exercise: Poll a station that has traffic.}
  - {id: 85a/stop-on-stx, clause: "4.5, 4.6", role: station, level: required,
     says: With stop_on_stx a sender stops directly after STX until restarted; else it runs on.,
     exercise: Poll a station that has traffic.}
  - {id: 85a/stop-on-etx, clause: "4.8", role: station, level: required,
     says: With stop_on_etx a sender stops directly after ETX until restarted; else it runs on.,
     exercise: "Poll a station that has traffic, and let it finish."}
  - {id: 85a/restart-after-stx, clause: "4.5", role: switcher, level: required,
     applies: stop_on_stx,
     says: "A sender that stopped on STX is restarted by ENQ DC2, any information, and STX.",
     exercise: Have the switcher pick up a message.}
  - {id: 85a/restart-after-etx, clause: "4.9, 4.11", role: switcher, level: required,
     applies: stop_on_etx,
     says: A sender that stopped on ETX is restarted by DLE STX.,
     exercise: Have the switcher pick up a message.}
  - {id: 85a/restarts, clause: "4.2, 4.5, 4.11", role: station, level: required,
     says: A sender resumes on its go-ahead.,
     exercise: "Poll a station that has traffic, and restart it where it stops.",
     when: go-ahead, within: 1 s, unless: moves-on, what: the sender after its go-ahead,
     reply: character}

  # Calling in and delivering
  - {id: 85a/call-in-enq, clause: "4.7", role: switcher, level: required,
     says: Each SCC that is called has its own ENQ., exercise: Have the switcher call a station in.}
  - {id: 85a/call-in-response, clause: "4.7, 4.9", role: station, level: required,
     says: "A call-in or roll-call is answered with ACK or the SIC, with NAK, or with CAN.",
     exercise: Call a station in.}
  - {id: 85a/roll-call-nak, clause: 4.9 B, role: station, level: advised,
     says: A first roll-call is not answered NAK.,
     exercise: "Deliver a message, and roll-call its receiver.",
     when: answer, in: called, if: rolling and not rolled(asked), forbid: NAK,
     what: "the response to the first roll-call of {asked}"}
  - {id: 85a/unblind, clause: "4.7", role: switcher, level: required,
     says: "ENQ DC2 follows the call-in, before STX and the text.",
     exercise: Have the switcher deliver a message.}
  - {id: 85a/blinded-after-can, clause: 4.9 C, role: switcher, level: required,
     says: A station that answered CAN gets no information until it is called again and is ready.,
     exercise: "Answer a call-in or roll-call with CAN, and the next with ACK."}
  - {id: 85a/etx-before-release, clause: "4.10 g, 4.17", role: switcher, level: required,
     says: "Selected receivers get ETX, unblinded, before EOT or DLE. An abort is ENQ DC2 ETX EOT
       before the text, and ETX EOT within it. A message that explains an abort holds no other
       ETX.", exercise: Have the switcher deliver a message.}
  - {id: 85a/delivery-ends, clause: "4.9", role: switcher, level: required,
     says: "The switcher ends a delivery of its own with EOT, after any roll-call.",
     exercise: Have the switcher deliver a message.}
  - {id: 85a/can-due, clause: 4.10 f to i, role: station, level: required, reaction: true,
     says: "A selected receiver that met ETX while blinded, EOT or DLE before ETX, ENQ EOT, or (with
       parity_can) a parity error answers CAN to its next call-in or roll-call; an earlier
       controller also to a poll, if that comes first.",
     exercise: "Call a station in, send EOT without ETX, and call it again.",
     when: answer, if: reports and can_due(asked), allow: CAN,
     what: "the response of {asked} after a bad delivery"}
  - {id: 85a/can-once, clause: 4.7 C, role: station, level: required, reaction: true,
     says: The CAN that reports a bad delivery is given once.,
     exercise: "After a station has answered a call-in with CAN, call it again.",
     when: answer, if: reports and not can_due(asked) and has_reported, forbid: CAN,
     what: "the response of {asked}, which had had no delivery since its last"}

  # Stopping and testing
  - {id: 85a/stop-format, clause: "4.14, 4.15, 4.18", role: switcher, level: required,
     needs: breaks,
     says: "BREAK and its pause are followed by an emergency stop, [ENQ DC2 message] ENQ EOT and
       then EOT or DLE; by a turn-around, [ENQ DC2 message] ETX EOT; or, while no station is
       selected, by EOT.", exercise: Have the switcher make an emergency stop or a turn-around.}
  - {id: 85a/test-poll-response, clause: "4.16", role: station, level: required,
     says: "A test poll gets one character (ACK or the SIC, NAK, CAN) and starts no transmission.",
     exercise: Send ENQ EOT DLE and an SCC.}
  - {id: 85a/test-poll-ends, clause: "4.16", role: switcher, level: required,
     says: "A test poll goes on with SCCs, or with ENQ EOT DLE again, until EOT or DLE ends it.",
     exercise: Have the switcher make a test poll.}
  - {id: 85a/no-loop-back, clause: "4.18", role: switcher, level: required,
     says: After ENQ EOT no ENQ SCC comes before an EOT or DLE; it would put a station in
       loop-back., exercise: Have the switcher make an emergency stop or a test poll.}

  # Recovering
  - {id: 85a/recover-no-response, clause: "4.2 D, 4.7 E, 4.9 E, 4.16", role: switcher,
     level: advised, reaction: true,
     says: "A station that does not answer is asked once more: DLE SCC in polling, ENQ SCC in
       calling, and in a test poll SCC and then ENQ EOT DLE SCC.",
     exercise: Leave a poll or a call-in unanswered.,
     when: no-response, ignore: DEL, unless: station any,
     what: "the next step after no reply from {asked}", checks: [
       {in: polled, if: tries == 1, reply: DLE $asked},
       {in: called, if: tries == 1, reply: ENQ $asked, unless: [station any, switcher BREAK]},
       {in: test-polled, if: tries == 1, reply: $asked},
       {in: test-polled, if: tries == 2, reply: ENQ EOT DLE $asked}]}
  - {id: 85a/recover-invalid, clause: "4.2 C, 4.7 D, 4.9 D, 4.16", role: switcher, level: advised,
     reaction: true,
     says: "One invalid character is met with EOT DLE SCC in polling, ENQ SCC in calling, and ENQ
       EOT DLE SCC in a test poll. Continuous sending is met with BREAK.",
     exercise: "Answer a poll or a call-in with one wrong character, and with a stream of them.",
     when: invalid, if: tries == 1, ignore: DEL, unless: station any,
     what: "the next step after an invalid reply from {asked}", checks: [
       {in: polled, reply: EOT DLE $asked},
       {in: called, reply: ENQ $asked},
       {in: test-polled, reply: ENQ EOT DLE $asked},
       {when: continuous, if: tries > 0, needs: breaks, reply: BREAK, unless: inquiry}]}
  - {id: 85a/recover-no-start, clause: "4.2 A, 4.4, 4.5, 4.11", role: switcher, level: advised,
     reaction: true,
     says: "An unanswered go-ahead is repeated, and then the station is stopped. DELs alone call for
       a turn-around, and DELs with no SOH after them for an emergency stop.",
     exercise: Leave a go-ahead unanswered; answer a poll with DELs alone.,
     when: stall, ignore: DEL, unless: station any,
     what: the next step after a sender that did not start, checks: [
       {if: starting and starts == 1 and tape != between, reply: "(ENQ DC2)? STX"},
       {if: starting and starts == 1 and tape == between, reply: DLE STX},
       {if: starting and starts > 1, reply: "(ENQ DC2 or DLE)? STX or BREAK"},
       {if: not starting and tape == leader, needs: breaks,
        reply: "BREAK (ENQ DC2 service_text*)? ETX EOT"},
       {when: no-heading, needs: breaks, reply: "BREAK (ENQ DC2 service_text*)? ENQ EOT"}]}
  - {id: 85a/reask-after-can, clause: "4.2 E, 4.7 C", role: switcher, level: advised,
     says: "Outside a roll-call, a station whose CAN reports a bad delivery is asked again.",
     exercise: Answer a call-in with CAN.,
     when: answer CAN, ignore: DEL, what: "the next step after CAN from {asked}", checks: [
       {in: called, if: not rolling, reply: ENQ $asked},
       {in: polled, if: reports, reply: "(EOT? DLE)? $asked"},
       {in: test-polled, if: reports, reply: "(ENQ EOT DLE)? $asked"}]}
  - {id: 85a/normalize, clause: "4.1", role: switcher, level: advised, applies: long_idle != none,
     needs: breaks,
     says: "After a long idle, the switcher normalizes the line with a turn-around.",
     exercise: "Leave the line idle for long_idle, and then have the switcher use it.",
     when: switcher any, in: idle, if: quiet >= long_idle, allow: BREAK,
     what: "the first signal after {quiet} of idle line"}
