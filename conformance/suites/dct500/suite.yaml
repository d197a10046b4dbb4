format: 2
name: dct500
title: UNIVAC DCT 500
document: >
  Sperry Rand UP-7836, UNIVAC DCT 500 Data Communications Terminal Programmers Reference, 1970
include: [dialogue, rules, scripts, common/ascii, common/signal, common/advised-distortion]

options:
  baud: {values: [300, 150, 110], says: The terminal's speed.}
  parity: {values: [even, odd, none], says: "With none, the bit is there but is not checked."}
  version:
    values: [automatic, standard]
    says: Type 8541-98, or Type 8541-99, which is free form and has no addresses or replies.
  addressing: {type: flag, default: true, says: Terminals and devices are selected by RID SID DID.}
  idle_counts_as_fill: {type: flag, default: true, says: Idle line may stand for DEL characters.}
  new_line: {type: flag, says: LF also returns the carriage.}
  master: {type: flag, says: "The terminal originates calls, and polls and selects the other end."}
  address: {type: code, length: 2, of: printing, default: '"AB"',
            says: "The RID and SID of a station that must answer; the one driven or emulated."}
  stations: {type: codes, length: 2, of: printing,
             says: The RID and SID of every station on the line. No other address may be answered.}
  duplex: {values: [half, full], says: Whether both sides may send at once.}
  network: {values: [private, switched], says: A private line or the telephone network.}
  response_limit: {type: duration, default: 3 s, assumed: true, says: How long a reply may take.}
  overrun: {type: number, default: 2, assumed: true,
            says: How many characters a sender may still start after it has been told to stop.}
  cr_fill: {type: number, default: return_intervals, assumed: true,
            says: The DELs after a CR with no LF; one more than after CR LF.}
  carrier_tolerance: {type: percent, default: 25 %, max: 100 %, assumed: true,
                      says: The latitude in the approximate times of termination and disconnection.}
  disconnect_gap: {type: duration, default: 1 interval, assumed: true,
                   says: The longest pause between the processor's DLE and its EOT.}

lines:
  processor: &frame
    baud: baud
    bits: 7
    parity: if parity == odd then odd else even
    parity_checked: parity != none
    stop: if baud == 110 then 2 else 1
  terminal: *frame

leads:
  carrier: {from: terminal, circuit: dcd, says: The terminal's carrier.}

aliases: # 4.3.7
  originator: if master then terminal else processor
  poller: if master and version == automatic then terminal else processor
  slave: if master and version == automatic then processor else terminal

classes:
  did: '"1" "2" "5" "6"' # printer, keyboard, punch, reader
  form_control: CR LF FF
  remote_control: DC1 DC3
  acting: printing form_control
  unused: control except acting remote_control ENQ ACK NAK STX EOT DLE DEL # not in Table 3-4
  traffic: character except remote_control DLE
  content: traffic except EOT

assumptions:
  - clause: 4.7.3, Table 4-3
    says: >
      The table rules over the prose, whose 12 lines a second would need four times its DELs. All
      six of its FF entries are ceil(characters a second x ((64 - line) / 60 + 7 / 30)), which is
      used for any line. Printing runs from line 4 to 63 of 66, and FF goes to line 4.
  - clause: Table 4-2
    says: >
      Its rates work out with 1, 2 and 15 DELs after CR LF, for short lines too. So the full count
      is due whatever the column, and Table 4-3's 14 is enough at 300 baud.
  - clause: 4.7.3
    says: >
      Fill is due before the same printer next acts, even in a later message. Once a CR has had its
      own fill, the LF after it needs only that of a plain LF. A computer needs none.
  - {clause: "3.2", says: "A DEL before an address is fill, and not its RID. A SID may be DEL."}
  - {clause: 4.7.3, says: The perforation skip is judged only once an FF has shown the line.}
  - {clause: 4.3.3, says: DELs for a punch's motor may also stand between its address and STX.}
  - clause: 4.3.2
    says: A poll must be answered if it is for a declared station, or one that has answered before.
  - {clause: 4.3.6, says: "NAK holds until EOT, or until that device answers ACK."}
  - clause: 4.3.1, 4.3.7
    says: The processor may select a master terminal that has called it or sent to it.
  - clause: 4.3.10
    says: >
      A sender has halted after half a second's silence. Stopping on DC3 is only advised for the
      standard version. The overrun after a spacing signal is counted from the signal's end.

untestable:
  - {clause: "2.1", says: The electrical interface is not in a logic capture.}
  - {clause: 4.3.4, says: "On a shared line, a tap cannot tell which terminal answered an address."}
  - {clause: "4.6", says: "Without the carrier lead, a call that ends with no DLE EOT is a pause."}
  - {clause: "4.2.2, 4.7.2", says: "Dialling, answering and the tones are on the telephone line."}
  - {clause: "4.3.6, 4.4", says: Whether ACK and NAK tell the truth shows only at the terminal.}
  - {clause: "4.3.10, 4.4", says: "The lamps, keys and asterisk are at the terminal."}
  - {clause: 4.3.11, says: The print monitor has no effect on the line.}
  - {clause: Figures 4-1 to 4-6, says: The diagrams are lost from the copy that was read.}
