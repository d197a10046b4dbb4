format: 2

messages:
  hex: true
  cut: true                     # a packet may have any length, so any part of one is judged
  kinds:
    packet:
      from: transmitter
      fields: {start_code: byte, slots: bytes}

variables:
  last_break: time              # when it began
  longest_mark: duration        # since then

dialogue:
  link:
    states:
      idle:
        rule: order
        steps:
          - {on: transmitter packet, breaks: order, to: before-break,
             what: slots came with no BREAK before them}
      after-break:
        waits_for: transmitter
        steps:
          - {on: transmitter packet|FAULTY, is: slots-sent, to: before-break, meets: order,
             do: "longest_mark = max(gap, longest_gap)"}
          - {on: transmitter BREAK, breaks: one-break, to: after-break, do: last_break = none,
             what: "a second BREAK came, and no start code"}
      before-break:
        waits_for: transmitter
        steps:
          - {on: transmitter packet|FAULTY}         # the rest of one whose front was not seen
    steps:
      - {on: transmitter BREAK, if: cut and length > 1 s, warns: period, to: after-break,
         do: forget last_break, what: "the line was at space for {length}, or was switched off"}
      - {on: transmitter BREAK, if: length > 1 s, breaks: period, to: after-break,
         do: forget last_break, what: "the BREAK alone lasted {length}"}
      - {on: transmitter BREAK, is: reset, to: after-break, say: break,
         do: last_break = if cut then unknown else now}
