format: 1
name: scale
title: Polled scale
document: Scale interface, first edition
include: [parts/signal]

options:
  baud: {values: [1200, 2400], says: The speed that the scale is set to.}
  reply_limit: {type: duration, default: 500 ms, says: How soon the scale answers.}

lines:
  host: {baud: baud, bits: 7, parity: even, stop: 1}
  scale: {baud: baud, bits: 7, parity: even, stop: 1}

classes:
  figure: '"0".."9"'
opens:
  host: ENQ

state:
  exchange:
    modes: [idle, asked, weighing]
    steps:
      - {in: any, on: host ENQ, is: request, to: asked, say: weigh}
      - {in: asked, on: scale STX, to: weighing}
      - {in: weighing, on: scale ETX, is: weight, to: idle, say: weight}
      - {in: asked, on: scale NAK, is: refusal, to: idle, say: still moving}
      - {on: host ACK, say: received}
rules:
  - {id: scale/parity, like: parity, clause: "0"}

  - id: scale/answer
    clause: "2"
    role: scale
    level: required
    says: ENQ is answered in time, with a weight or NAK.
    exercise: Send ENQ.
    when: request
    reply: STX figure*1..6 ETX or NAK
    within: reply_limit
    what: the answer

  - id: scale/acknowledge
    clause: "3"
    role: host
    level: required
    says: A weight is acknowledged.
    exercise: Answer ENQ with a weight.
    when: weight
    reply: ACK
    what: the reply to a weight

  - id: scale/patience
    clause: "4"
    role: host
    level: advised
    says: The host leaves 1 s after NAK.
    exercise: Answer ENQ with NAK.
    when: refusal
    gap: {min: 1 s}
    what: the wait after NAK
devices:
  scale:
    reactions:
      - on: request
        steps:
          - send: 40ms STX "125" $(if fault(answer) then X else none) ETX

tests:
  - id: weigh
    role: scale
    says: Asks for a weight.
    exercises: [answer, parity]
    steps:
      - send: ENQ
      - {wait: [weight, refusal], within: reply_limit + 1 s}
      - send: 20ms ACK
