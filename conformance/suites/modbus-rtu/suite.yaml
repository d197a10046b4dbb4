format: 2
name: modbus-rtu
title: Modbus RTU on a serial line
document: >
  MODBUS over Serial Line Specification and Implementation Guide V1.02 (SL), and MODBUS Application
  Protocol Specification V1.1b3 (AP)
include: [frames, dialogue, rules, scripts, common/signal]

options:
  baud: {type: number, default: 19200, min: 50, found: true, says: The line's speed.}
  frame: {type: frame, default: 8E1, found: [8E1, 8O1, 8N2, 8N1], says: The character's format.}
  slaves: {type: numbers, says: "The addresses of all the slaves that are on the line."}
  functions: {type: numbers, says: The function codes that the slaves support.}
  timeout: {type: duration, default: 1 s, assumed: true, says: The master's response time-out.}
  turnaround: {type: duration, default: 100 ms, assumed: true,
    says: How long the master waits after a broadcast.}
  fixed_t15: {type: duration, default: 750 us, assumed: true,
    says: "The longest silence in a frame, above 19200 baud."}
  fixed_t35: {type: duration, default: 1750 us, assumed: true,
    says: "The shortest silence between frames, above 19200 baud."}
  register: {type: number, default: 0, min: 0, max: 65535,
    says: "For drive, the address of a holding register that the slave has."}
  scratch: {type: number, min: 0, max: 65535,
    says: "For drive, a holding register that may be overwritten. Without one, nothing is written."}

refuse:
  - {if: master.data_bits != 8, clause: SL 2.5.1,
     says: "an RTU character has 8 data bits; with 7, the line is probably Modbus ASCII"}
  - {if: some unit in slaves has unit not in 1..247, clause: SL 2.2,
     says: a slave's address is 1 to 247}

lines:
  master: {baud: baud, frame: frame, says: The one node that makes requests.}
  slave: {baud: baud, frame: frame, says: All the slaves.}

define:
  fast: baud > 19200
  t15: if fast then fixed_t15 else 1.5 intervals
  t35: if fast then fixed_t35 else 3.5 intervals

assumptions:
  - clause: SL 2.5.1.1
    says: >
      A character time is that of the line's own format, so 10 units on an 8N1 line. A silence is
      counted from the end of the last stop unit. A frame is found by its length and CRC, and its
      silences are judged afterwards. Above 19200 baud the fixed times are only recommended: a
      silence between frames fails if it is also under 3.5 characters, and one inside a frame if it
      is as long as the one between frames.
  - clause: SL 2.4.1
    says: >
      The master may count its time-out from the start of its request. A reply has never come if
      the master has timed out and goes on, or after 10 s, or after twice a time-out that was set.
  - clause: SL 2.6
    says: >
      A request may go unanswered if no such slave exists. A slave exists if it is declared, or has
      answered before. What the tap saw, the slave saw too.
  - clause: AP 4.5, 6
    says: >
      A bad quantity or value is reported before a bad address, as each function's own diagram has
      it. The generic diagram of AP 4.5 has the other order.
  - {clause: AP 7, says: "Exception 07 is not in the table, but AP 6.10 names it, so it only warns."}

untestable:
  - {clause: SL 3.2, says: That a device offers both 9600 and 19200 baud takes a capture at each.}
  - {clause: SL 3.3 to 3.7, says: "Levels, termination, cables and lamps are not in the data."}
  - {clause: AP 4.3, says: What a register holds is the application's affair.}
  - {clause: "AP 6.14, 6.15, 6.21", says: Only the first sub-request or object of a frame is read.}
