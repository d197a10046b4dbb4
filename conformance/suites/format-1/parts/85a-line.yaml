# How an 85A line is followed: what each character means, and who is selected. The rules in
# 85a.yaml are written about the moments (`is`) that these steps recognise.
format: 1

opens:
  switcher: DLE ~STX or ENQ ~DC2 or EOT or BREAK

variables:
  asked: code                  # the SCC that was last polled or called
  tries: number                # how often in a row, without a valid reply
  answered: one of nothing|ready|busy|cancelled|wrongly
  improper: flag               # the inquiry was itself at fault, so no reply is owed to it
  excused: flag                # what the stations send now is already some rule's business
  rolling: flag                # the call is a roll-call
  refused: code                # the station that answered a call with CAN
  stray_code: code             # what may be an SCC that was sent without ENQ
  babbled: flag                # a station has gone on sending when it should not have
  garbled: flag                # the DLE or ENQ that the stations last needed was faulty
  stopping: flag               # from BREAK to the end of its sequence

  selected: flag per station   # to receive
  owed_etx: flag per station
  rolled: flag per station
  can_due: flag per station
  can_given: flag per station
  copying: one of nobody|called|everyone
  text_begun: flag
  joined_late: flag            # a station was called in after the text had ended
  printer: code                # whose paper is being followed

  sender_code: code            # the SCC of the station that is selected to send
  halted_at: one of offer|soh|stx|etx
  overran: flag                # the sender went past its stop
  place: one of leader|jam|heading|text|between
  tape_opened: flag
  sender_copies: flag
  starts: number               # go-aheads since the sender last sent

  steady: duration             # the longest mark since a motor was started
  steady_until: time

define:
  awaiting: line in polled|called|test-polled
  has_sic: traffic_response == sic or stations(asked) != none
  says_ready: if has_sic then char in graphic else char == ACK
  station_is_sending: station.end > now
  station_quiet: now - station.end
  faulty: known(parity_ok) and not parity_ok or known(framed) and not framed
  # A station that is babbling, or that the switcher has talked over, is not answering.
  still_babbling: excused and (station_is_sending or babbled and station_quiet < 0.9 intervals)
  is_reply: >
    (not excused or gap > 0.9 intervals) and (tape != interrupted or char in NAK|CAN or says_ready)
  # Nor need one answer a code that was faulty, or that came when it was not listening for one.
  was_listening: >
    char in stations and not faulty and not garbled and line != idle
    and (tape == resting or line == calling and char != sender_code)
  reply_is_owed: known(was_listening) and was_listening
  can_be_answered: char in graphic and not station_is_sending and not still_babbling
  under_way: station_is_sending or still_babbling or tape == running and quiet < 600 ms
  own_delivery: any(selected) and tape == resting
  anyone_selected: any(selected) or tape != resting
  # A sender that has fallen silent after one of these has stopped, whatever its options are.
  at_a_stop: station.last in SOH|STX|ETX and not station_is_sending
  never_started: place in leader|jam and station_quiet >= 600 ms
  sender_waits: tape in halted|starting or tape == running and (at_a_stop or overran)
  # One receiver, which copied ETX only because it was the last to be called.
  never_unblinded: previous == ETX and copying == called and not text_begun and not any(owed_etx)
  properly_restarted: >
    tape in halted|starting and not overran and (halted_at != etx or previous == DLE)
  turning_around: >
    last_sender == station and station.last != none and gap > 1 unit and not stopping
    and not (excused and babbled) and (tape in resting|halted|starting or at_a_stop) and not overran

actions:
  ask:
    - tries = if char == asked and answered in nothing|wrongly then tries + 1 else 1
    - asked = char; answered = nothing
    - improper = char not in graphic or line == idle or still_babbling
    - excused = still_babbling
  release:
    - each s in owed_etx do can_due(s) = true
    - if not stopping and not babbled and not station_is_sending then excused = false
    - clear selected; clear owed_etx; clear rolled; joined_late = false
    - copying = nobody; sender_copies = false; text_begun = false; refused = none; stopping = false
  unblind:
    - copying = everyone; sender_copies = true
    - each s in selected do can_given(s) = false
  # Where ENQ DC2 was left out, it is not known what the receivers made of the text.
  begin_text:
    - if copying == nobody or not rolling and copying == called
      then each s in selected do can_due(s) = unknown
    - if any(selected) and (copying == nobody or not rolling) then copying = everyone
    - if copying == everyone then each s in selected do owed_etx(s) = true
    - text_begun = any(selected); joined_late = false
  copy_etx:
    - if copying == everyone then clear owed_etx
    - if copying == everyone then text_begun = any(selected)
    - if copying == called then owed_etx(asked) = false
    - each s in selected
      do if copying == nobody or copying == called and s != asked then can_due(s) = true
  settle: excused = line == test-polled; babbled = false
  misanswer: answered = wrongly; excused = true; babbled = false
  read:
    - tape_opened = true; starts = 0
    - overran = tape == halted and halted_at != offer or tape == running and overran
  note_stop: >
    if at_a_stop
    then halted_at = if station.last == SOH then soh else if station.last == STX then stx else etx
  find_bearings: release; excused = false; babbled = false; answered = ready; rolling = false

state:
  line:
    says: What the switcher is doing.
    modes: [idle, polling, polled, testing, test-polled, calling, called, blinded, stray, unheard,
            open, broken, service, alarm, looped, adrift]
    steps:
      - {in: unknown, on: [switcher ~ENQ EOT, station EOT], is: reset, to: idle, do: find_bearings}
      - in: unknown
        on: switcher ~EOT DLE graphic
        is: reset
        to: polled
        do: find_bearings; asked = char; tries = 1; answered = nothing; improper = false
        say: poll {char}

      # Stopping, and ending
      - {on: switcher BREAK, is: interrupt, to: broken, do: stopping = true, say: stop the sender}
      - {in: broken|service, on: switcher ENQ EOT, to: alarm, is: reset, say: emergency stop,
         do: each s in selected do owed_etx(s) = true}
      - {on: switcher ENQ EOT, to: alarm, is: reset, say: alarm,
         do: [each s in selected do can_due(s) = true, clear selected]}
      - {in: broken|service, on: switcher ETX EOT, is: release reset, to: idle, do: release,
         say: turn-around}
      - {in: service, on: switcher EOT, is: release reset, to: adrift, do: release, say: line idle}
      - {on: switcher EOT, is: release reset, to: idle, do: release, say: line idle}
      - {in: alarm|looped, on: switcher DLE, is: release, to: testing, do: release}
      - {in: alarm, on: switcher ENQ graphic, to: looped, do: excused = true,
         say: "loop-back {char}"}
      - {in: alarm|looped, on: switcher}
      - {in: broken|service, on: switcher ENQ DC2, is: unblind, to: service, do: unblind,
         say: unblind}
      - {in: broken|service, on: switcher ENQ}
      - {in: service, on: switcher ETX, do: copy_etx}
      - {in: broken, on: switcher ETX,
         do: [each s in owed_etx do can_due(s) = unknown, clear owed_etx]}
      - {in: broken, on: switcher DEL, say: pause}
      - {on: switcher DLE, is: release, to: polling, do: release}

      # Calling
      - {on: switcher ENQ, to: calling, do: copying = nobody; sender_copies = false}
      - {in: calling, on: switcher DC2, is: unblind, to: open, do: unblind, say: unblind}
      - in: calling|broken|service
        on: switcher ENQ ~STX|ETX
        if: selected(char) and text_begun
        is: inquiry call
        to: called
        do: ask; rolling = true; stopping = false
        say: roll-call {char}
      - in: calling|broken|service
        on: switcher ENQ ~STX|ETX
        is: inquiry call
        to: called
        do: ask; rolling = false; stopping = false
        say: call in {char}
      - {in: service, on: switcher character, is: text, say: service message}
      - {in: broken, on: switcher}

      # Text
      - {in: ~adrift, on: switcher STX, if: sender_waits and place == between, is: go-ahead,
         to: open, do: excused = false; rolling = false, say: go ahead}
      - in: ~adrift
        on: switcher STX
        if: sender_waits
        is: go-ahead
        to: open
        do:
          - excused = false; rolling = false
          - if halted_at == stx then sender_copies = true
          - begin_text
        say: go ahead
      - {in: calling|called|blinded|open, on: switcher STX, is: text-start, to: open,
         do: begin_text, say: start of text}
      - {in: calling|called|blinded|unheard|open, on: switcher ETX, is: text-end, to: open,
         do: copy_etx, say: end of text}
      - in: open
        on: switcher character
        if: copying != nobody or sender_copies
        is: text
        say: text
      - {in: open, on: switcher character, say: text that no station copies}

      # With every station blinded, one graphic by itself is a station code and more is text.
      - {in: called|blinded|stray|idle, on: switcher DEL}
      - {in: called|blinded, on: switcher graphic, to: stray, do: stray_code = char}
      - {in: called|blinded|stray, on: switcher character, is: blind-text, to: unheard,
         say: text that no station copies}
      - {in: stray, after: 1.5 intervals, is: bare-code, to: called,
         do: asked = stray_code; improper = true}
      - {in: stray, on: station character, is: bare-code, to: open,
         do: asked = stray_code; if says_ready then selected(asked) = unknown; answered = wrongly;
             copying = called}

      # Polling
      - {in: polling|polled, on: switcher STX, to: polling, say: go-ahead with no sender}
      - {in: testing|test-polled, on: switcher STX, to: testing, say: go-ahead with no sender}
      - {in: polled, on: switcher character, if: improper and gap < 0.5 intervals, to: adrift}
      - {in: idle|polling|polled, on: switcher graphic, is: inquiry poll, to: polled, do: ask,
         say: "poll {char}"}
      - {in: testing|test-polled, on: switcher graphic, is: inquiry, to: test-polled, do: ask,
         say: "test poll {char}"}
      - {in: polling|polled|testing|test-polled, on: switcher character,
         if: char == DEL and previous != DLE or tape != resting or answered == wrongly}
      - {in: polling|polled, on: switcher character, is: inquiry, to: polled, do: ask}
      - {in: testing|test-polled, on: switcher character, is: inquiry, to: test-polled, do: ask}
      - {in: polled|called|test-polled, after: 600 ms, if: not improper, is: no-response,
         say: no reply}

      # Replies
      - {on: station BREAK, do: improper = true, say: BREAK from a station}
      - {on: station EOT, if: tape == interrupted and not stopping, is: release reset, to: idle,
         do: release, say: end of transmission}
      - {in: polled|called|test-polled, on: station, if: not is_reply, say: still sending}
      - {in: polled, on: station NAK, is: poll-reply answer, to: polling, do: answered = busy,
         say: "no traffic, not ready", if: controller == latest}
      - {in: polled, on: station NAK, is: poll-reply answer, to: polling, do: answered = busy,
         say: no traffic}
      - {in: polled, on: station CAN, is: poll-reply answer, to: polling, do: answered = cancelled,
         say: "no traffic, ready", if: controller == latest}
      - {in: polled, on: station CAN, is: poll-reply answer, to: polling, do: answered = cancelled,
         say: last message improperly received}
      - {in: polled, on: station DEL|SOH, is: poll-reply answer from-tape, to: open,
         do: answered = ready}
      - {in: polled, on: station character, if: traffic_response != start and says_ready,
         is: poll-reply answer offer, to: polling, do: answered = ready, say: traffic to send}
      - {in: polled, on: station character, is: poll-reply invalid, to: polling, do: misanswer,
         say: invalid reply}

      - {in: test-polled, on: station character, if: char in NAK|CAN or says_ready,
         is: test-reply answer, to: testing, do: answered = ready, say: reply to test poll}
      - {in: test-polled, on: station character, is: test-reply invalid, to: testing,
         do: misanswer, say: invalid reply}

      - in: called
        on: station character
        if: says_ready
        is: call-reply answer ready
        to: open
        do:
          - if not rolling and text_begun and not any(owed_etx) then joined_late = true
          - if not rolling then owed_etx(asked) = true
          - answered = ready; selected(asked) = true; rolled(asked) = rolling; copying = called
        say: ready
      - in: called
        on: station NAK
        is: call-reply answer
        to: blinded
        do: answered = busy; selected(asked) = false; owed_etx(asked) = false
        say: not ready
      - in: called
        on: station CAN
        is: call-reply answer
        to: blinded
        do: answered = cancelled; refused = asked; rolled(asked) = rolling
        say: last message improperly received
      - in: called
        on: station character
        is: call-reply invalid
        to: blinded
        do: misanswer; rolled(asked) = true; if not rolling then selected(asked) = unknown
        say: invalid reply

      # The selected sender
      - {on: station EOT, if: tape in halted|starting|running, is: from-tape release reset,
         to: idle, do: release}
      - {on: station ETX, if: tape in halted|starting|running, is: from-tape, do: copy_etx}
      - {on: station character, if: tape in halted|starting|running and not excused, is: from-tape}
      - {on: station character, if: answered == wrongly and excused and not babbled, is: babble,
         do: babbled = true, say: invalid reply}
      - {on: station character, if: stopping, do: excused = true, say: still sending}
      - {on: station character, do: excused = true; babbled = true, say: out of turn}

  tape:
    says: The station that is selected to send.
    modes: [resting, halted, starting, running, interrupted]
    steps:
      - {on: from-tape EOT, to: resting, say: end of transmission,
         do: tape_opened = false; place = leader; starts = 0}
      - in: running
        on: switcher character
        if: not sender_waits and not never_started and (char != EOT or station_quiet < 2 intervals)
        is: intrusion
        to: interrupted
        do: excused = true; babbled = true
      - {in: any, on: [reset, poll], is: dismissal, to: resting,
         do: tape_opened = false; place = leader; starts = 0; overran = false}
      - {on: interrupt, in: halted|starting|running, to: interrupted, do: excused = true}
      - {on: interrupt, if: station_is_sending, do: excused = true}
      - {on: offer, to: halted, do: halted_at = offer}
      - {in: running, on: go-ahead, to: starting, do: note_stop; starts = 1}
      - {on: go-ahead, to: starting, do: starts = starts + 1}
      - {in: running, on: switcher character, if: sender_waits, to: halted,
         do: note_stop; starts = 1}
      - {in: starting, on: switcher character, to: halted}
      - {in: starting, after: 600 ms, is: no-start, say: the sender does not start}
      - {in: running, after: 600 ms, since: station.end, is: pause}

      - {on: from-tape SOH, if: stop_on_soh, is: halt, to: halted, say: start of heading,
         do: read; place = heading; halted_at = soh; overran = false;
             sender_copies = copy_heading}
      - {on: from-tape SOH, to: running, say: start of heading,
         do: read; place = heading; sender_copies = copy_heading}
      - {on: from-tape STX, if: stop_on_stx, is: halt, to: halted, say: end of heading,
         do: read; place = text; halted_at = stx; overran = false; copying = nobody}
      - {on: from-tape STX, to: running, do: read; place = text, say: end of heading}
      - {on: from-tape ETX, if: stop_on_etx, is: halt, to: halted, say: end of text,
         do: read; place = between; halted_at = etx; overran = false}
      - {on: from-tape ETX, to: running, do: read; place = between, say: end of text}
      - {in: running, on: from-tape, if: place in heading|text and sender_copies, is: text,
         say: "{place}"}
      - {on: from-tape, if: place in heading|text and sender_copies, is: text, to: running,
         do: read, say: "{place}"}
      - {on: from-tape, if: place in heading|text, to: running, do: read, say: "{place}"}
      - {on: from-tape DEL, if: place != jam, to: running, do: read, say: tape fill}
      - {on: from-tape, to: running, do: read; place = if place == leader then jam else text,
         say: outside any message}

  patience:
    says: Whether the switcher, in going on, leaves a silent station anything to answer for.
    steps:
      # Before 600 ms the station has not had its time. Well after 1 s it has been judged.
      - {on: switcher any, if: (awaiting or tape == starting) and (gap < 600 ms or gap > 1.1 s),
         is: moves-on}

  noise:
    says: A faulty DLE or ENQ may not have been understood.
    steps:
      - {on: switcher DLE|ENQ, do: garbled = faulty}

  brake:
    says: A sender that was already silent when BREAK came.
    modes: [free, held]
    steps:
      - {in: any, on: [inquiry, switcher ENQ graphic], to: free}
      - {in: free, on: interrupt, if: tape in halted|starting|running and not under_way, to: held}
      - {in: held, on: station character, if: now > switcher.end or switcher.last != none,
         is: breaks-loose, to: free}

  nuls:
    says: A run of NULs that stands where the BREAK of a stop sequence should.
    modes: [no-nuls, padding, posing]
    steps:
      - {in: any, on: [interrupt, inquiry, station any, switcher STX|DLE], to: no-nuls}
      - {in: no-nuls, on: switcher NUL NUL NUL, if: tape != interrupted and not stopping,
         to: padding}
      - {in: unknown, on: switcher NUL NUL NUL, to: padding}
      - {in: padding, on: switcher NUL|DEL}
      - {in: padding, on: switcher ENQ|ETX, to: posing}
      - {in: padding, on: switcher, to: no-nuls}
      - {in: posing, on: switcher ENQ EOT EOT, is: false-break, to: no-nuls}
      - {in: posing, on: switcher ETX EOT, if: not any(selected), is: false-break, to: no-nuls}
      - {in: posing, on: switcher ~ENQ EOT, to: no-nuls}

  memory:
    says: What each station has to report about its last delivery.
    steps:
      - {on: answer, if: controller == earlier or line == called, is: report,
         do: settle; can_due(asked) = false; can_given(asked) = char == CAN}
      - {on: answer, do: settle}
      - {on: invalid, do: can_due(asked) = unknown; can_given(asked) = false}
      - on: text|text-start|text-end
        if: parity_can and not parity_ok
        do: each s in selected do if copying == everyone or s == asked then can_due(s) = true

  motors:
    says: The motor of the station that was last called in.
    modes: [settled, warming]
    steps:
      - {in: any, on: release, to: settled}
      - {in: any, on: ready, if: not rolling and not selected(asked), to: warming,
         do: steady = 0 ms}
      - {in: warming, on: [switcher text ~DEL, text-start, go-ahead], to: settled}
      - {in: warming, on: either, if: quiet > steady, do: steady = quiet; steady_until = now}

  printers:
    says: Each station has its own paper, so the position is lost when another one prints.
    steps:
      - {on: [offer, poll-reply DEL|SOH], if: not known(printer) or printer != asked,
         is: other-paper, do: printer = asked; sender_code = asked}
      - {on: [offer, poll-reply DEL|SOH], do: sender_code = asked}
      - {on: ready, if: not known(printer) or printer != asked, is: other-paper,
         do: printer = asked}
      - {on: from-tape SOH, if: not known(printer == sender_code) or printer != sender_code,
         is: other-paper, do: printer = sender_code}
      - on: unblind
        if: count(selected) + (if tape == resting then 0 else 1) != 1
        is: other-paper
        do: printer = none

pages:
  paper:
    moves:
      - {on: other-paper, if: paper.least_column > 1, do: return down forget}
      - {on: other-paper, do: forget}
      - {on: text BS, if: baud == 150, do: left}

# On one wire a character is taken as surely one side's only where the other could not rightly have
# sent it.
one_wire:
  - {on: BREAK, from: switcher, sure: anyone_selected or answered == wrongly}
  # It may be the tail of a character that the sender began under the BREAK.
  - {in: broken interrupted, if: switcher.last == none and quiet < 0.9 intervals, from: switcher,
     sure: false}
  - {in: polled|called|test-polled, on: NAK|CAN|ACK, from: station}
  - {in: polled, on: DEL|SOH, from: station}
  - {in: polled|called|test-polled, on: graphic, if: quiet < 600 ms, from: station, sure: has_sic}
  - {in: polled|called|test-polled, on: graphic|DLE|ENQ|EOT, from: switcher,
     sure: quiet >= 600 ms and (char not in graphic or not has_sic or quiet > 1 s)}
  - {in: polled|called|test-polled, from: station, sure: false}
  - {in: starting, on: STX|ENQ|DLE, from: switcher, sure: quiet >= 600 ms}
  - {in: starting|running, on: EOT, from: station, sure: quiet < 600 ms or place == between,
     settles: true}
  - {in: running, on: STX|ENQ|DLE, if: quiet > 1 unit and at_a_stop, from: switcher, sure: false}
  - {in: starting|running, from: station, sure: char not in ENQ|DLE}
  - {if: last_sender == station and quiet < 0.5 units, from: station, sure: false}
  - {on: EOT, from: switcher, sure: known(line) and not (tape == halted and halted_at == etx),
     settles: true}
  - {on: DLE|ENQ, from: switcher, sure: known(line)}
  - {in: idle, from: switcher, sure: char == DEL and last_sender == switcher}
  - {in: polling|testing, from: switcher, sure: char in graphic|STX}
  - {in: open halted, from: switcher, sure: char == STX or halted_at == soh or copying != nobody}
  - {from: switcher,
     sure: known(line) and line not in blinded|stray|unheard and char not in ACK|NAK|CAN}
