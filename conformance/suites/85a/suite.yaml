format: 2
name: 85a
title: 85A1 and 85A2 selective calling (half duplex, multipoint)
document: >
  Bell System Technical Reference, 85A1 and 85A2 Data Selective Calling Service Stations,
  October 1971
include: [dialogue, rules, scripts, common/signal, common/teleprinter]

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
  - if: not copy_heading and not stop_on_stx and (stop_on_soh or stop_on_etx)
    clause: 4.4, 4.8
    says: a blind heading (copy_heading=false) makes stop_on_stx mandatory, unless there is no stop
  - if: some scc in stations has stations(scc) in stations and stations(scc) != scc
    clause: 4.2 A
    says: no SIC may equal another station's SCC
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
  content: character except SOH STX ETX EOT ENQ DLE
  information: character except STX ETX ENQ EOT DLE
  service_text: character except ENQ EOT

define:
  lines_a_feed: feed_ratio
  upper_case_only: baud == 110

assumptions:
  - clause: "4.17"
    says: The abort that is printed as ENQ EXT EOT is ENQ DC2 ETX EOT, as the next sentence shows.
  - clause: "4.3"
    says: >
      EOT may end any operation. It may dismiss a sender that has been silent for two intervals;
      dismissing one that is waiting for its go-ahead is only warned of.
  - clause: "4.14"
    says: >
      BREAK may or may not blind the receivers, so after a turn-around without ENQ DC2 neither CAN
      nor its absence is a fault.
  - clause: 4.2 A, 4.7 A
    says: A station with a declared SIC uses it wherever another uses ACK.
  - clause: 3.7.5
    says: >
      The recommended time-out of 1 s is taken as the longest that a station may take to reply, or a
      transmitter to start. No reply is owed if the switcher goes on within 600 ms.
  - clause: 3.7.1, 4.17
    says: >
      With the latest controllers, the 750 ms of steady mark may follow the last ready response, or
      any later call-in that found no station ready.
  - clause: 3.6, 3.7.4
    says: NUL is fill, like DEL. Four in a row, outside text, are taken as a try at a BREAK.
  - clause: 4.2 A, 4.2 D, 4.7 D
    says: >
      How often the switcher asks again after the first time, what it does with a station that
      stays silent, and whether a stop has a service message are left to the switcher.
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
    says: Loop-back is for the telephone company's tests; only going into it is judged.
