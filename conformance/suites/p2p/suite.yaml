format: 2
name: p2p
title: Models 33, 35 and 37, point to point (ANSI X3.28 subcategories 2.3 and A1)
document: >
  Bell System Technical Reference, Models 33, 35 and 37 Stations for Point-to-Point Private Line
  Service, August 1971
include: [dialogue, rules, scripts, common/signal, common/advised-distortion, common/teleprinter]

options:
  a: {values: [computer, 33, 35, 37], says: What is at end a.}
  b: {values: [33, 35, 37, computer], says: What is at end b.}
  receive_only: {values: [none, a, b], says: The end that has no keyboard.}
  motors: {values: [on, off], says: Their state when the capture begins.}
  idle_timer: {type: duration, values: [5 min, 2 min, 10 min, 20 min], unit: min,
    says: The idle time after which the motors stop. Only a Model 37 has other than 5 min.}
  motor_off_on_eot: {type: flag, says: EOT stops the motors of a Model 33 or 35.}
  new_line: {type: flag, says: LF also returns the carriage.}
  auto_reader: {type: flag, says: The tape readers obey control characters.}
  conversation: {values: [off, ack, eot, free],
    says: "How the ends take turns within a call; ack on a Model 33 or 35, eot or free on a 37."}
  line_length: {type: number, default: 72, min: 1, max: 254, says: The columns that a printer has.}
  bidder: {values: [either, a, b],
    says: "The end that makes every bid. One wire cannot show that, so state it there."}
  response_limit: {type: duration, default: 2 s, assumed: true,
    says: How long a reader may take to start. A refused bid is repeated within twice this.}
  overrun: {type: number, default: 2, assumed: true,
    says: How many characters a sender may still start after it has been told to stop.}
  doubtful_fill: {type: number, default: 2, max: 2, assumed: true,
    says: "The intervals after a CR in an answer-back, or after the other end's CR."}
  wake_tolerance: {type: percent, default: 10 %, max: 100 %, assumed: true,
    says: How much shorter than nominal a wake-up pulse may be.}
  idle_tolerance: {type: percent, default: 10 %, max: 25 %, assumed: true,
    says: How much longer than idle_timer the motors may run.}

refuse:
  - {if: has_37 and has_33_or_35, clause: "2.2",
     says: "a Model 33 or 35 runs at 110 baud, and cannot share a line with a 150 baud Model 37"}
  - {if: idle_timer != 5 min and not has_37, clause: 5.2.1,
     says: only a Model 37 has another idle_timer}
  - {if: conversation in eot|free and not has_37, clause: 5.2.2,
     says: only a Model 37 has that conversation mode}
  - {if: conversation == ack and not has_33_or_35, clause: 5.1.2,
     says: only a Model 33 or 35 converses after ACK}
  - {if: motor_off_on_eot and not has_33_or_35, clause: 5.1.1,
     says: only a Model 33 or 35 has motor_off_on_eot}

lines:
  a: {says: One end., baud: speed, bits: 7, parity: even, stop: stop_units}
  b: {says: The other end., baud: speed, bits: 7, parity: even, stop: stop_units}

classes:
  pulse: DEL 0x7E 0x7C 0x78 0x70 0x60 0x40 NUL BREAK      # what one pulse of space reads as
  prefix: character except SOH STX ETX EOT ENQ ACK DLE NAK SYN ETB
  content: character except SOH STX ETX EOT ENQ ACK
  spoken: character except EOT
  separator: FS GS RS US ETB
  device_control: DC1 DC2 DC3 DC4
  outside_message: DEL NUL ESC device_control
  working: acting device_control BEL ENQ EOT
  idling: character except working

define:
  has_37: option.a == 37 or option.b == 37
  has_33_or_35: option.a in 33|35 or option.b in 33|35
  has_computer: option.a == computer or option.b == computer
  has_motor: has_37 or has_33_or_35
  speed: if has_37 then 150 else 110
  stop_units: if has_37 then 1 else 2
  model(side): if side == a then option.a else option.b
  no_keyboard(side): if side == a then receive_only == a else receive_only == b
  can_call(side): not no_keyboard(side) and (if side == a then bidder != b else bidder != a)

assumptions:
  - {clause: 2.3 c, says: A computer may use a prefix. An ACK is accepted however late it comes.}
  - {clause: 2.3 d, says: "A space under 100 ms is a hit on the line, not a short interrupt."}
  - clause: 2.3 g
    says: >
      One end may begin during the stop interval of the other's last character. When both send at
      once, the fault is with the one that began later. Full duplex ends with the call.
  - {clause: "2.3 i, j", says: ESC 2 and ESC 6 clear all of the stops.}
  - {clause: 2.4 b, says: "Any character that works nothing, such as NUL, serves as DEL does."}
  - {clause: "2.4 d, e", says: "A Model 33 needs no fill for HT, nor for VT unless it has stops."}
  - clause: 4.1.1
    says: >
      The two seconds run from the end of the wake-up pulse. A computer has no motor to wake. No
      one starts the called end's motor by its switch. A pulse under half a unit is noise.
  - clause: 4.1.4
    says: >
      If the slave bids between messages and the master answers, the master has left out its EOT;
      if it does not answer, the bid is the fault. EOT also ends a Model 33 or 35 conversation.
  - {clause: 4.1.5, says: The motors stop between 0.8 and 1.25 times idle_timer.}
  - clause: "4.2"
    says: >
      After an interrupt either end may bid or send EOT. A Model 33 or 35 may also, once it has
      stopped and the space has ended, go on with its message or start it again.
  - {clause: 5.1.3, says: Text that follows a stop code without a pause comes from the reader.}
  - {clause: Figure 8, says: "Fill, device controls and escapes may stand between messages."}

untestable:
  - {clause: "2.1", says: Power is not on the line.}
  - {clause: "2.3 b, e", says: Lamps and bells are at the station.}
  - {clause: "3", says: "Carrier is between the data sets, and is always on."}
  - {clause: "4.1.5, 5.1.1, 5.2.1", says: Whether a motor has really stopped does not show.}
  - clause: "4.2"
    says: >
      A station that is in Local, out of service or out of paper does not reply, so silence is
      never a fault. The manual reset of a Model 33 or 35 after an interrupt is at the station.
  - {clause: "4.2", says: "How much later \"a later attempt\" is, is not said."}
  - {clause: 5.1.3, says: A reader that does not start may have no tape.}
  - {clause: "5.1.4, 5.2.4", says: The punch's response to DC2 and DC4 is at the station.}
  - {clause: Figures 2 to 7, says: The flow charts are lost from the copy that was read.}
