format: 2

define:
  off_speed: max(transmitter.speed_error, 0 % - transmitter.speed_error)
  # The last edge of a slot is nine units on.
  most_shift: 9 * 2 % + edge_tolerance
  sampling: uncertainty / 1 units * 100 %
  is_too_fast: known(off_speed) and transmitter.speed_error > 2 %

needs:
  fine-samples: {if: sampling < edge_tolerance / 3, else: the samples are too coarse to show it}

rules:
  - id: dmx512/rate
    clause: Table 6
    role: transmitter
    level: required
    signal: true
    says: The speed is 245 to 255 kbit/s, so a unit lasts 3.92 to 4.08 µs.
    exercise: Send slots that are neither 0 nor 255, and sample at 4 MHz or more.
    needs: edges
    checks:
      - {when: transmitter packet, measure: speed_error, min: -2 %, max: 2 %, what: the speed error}
      # Slots that give no speed cannot show that it is right, only that it is wrong.
      - if: if known(off_speed) then off_speed <= 2 % else distortion + sampling > most_shift
        measure: distortion
        max: most_shift
        fails_over: most_shift
        what: the displacement of an edge in {char}

  - id: dmx512/edges
    clause: Table 6
    role: transmitter
    level: advised
    signal: true
    says: Each edge is where the speed puts it. The standard gives no figure for bias or jitter.
    exercise: Send any packet, and sample at 16 MHz or more.
    needs: [edges, fine-samples]
    if: distortion <= most_shift
    measure: distortion
    max: edge_tolerance + 9 * (if known(off_speed) then off_speed else 2 %)
    what: the displacement of an edge in {char}

  - id: dmx512/slot
    clause: 8.2, Table 5
    role: transmitter
    level: required
    signal: true
    says: A slot is a start unit, 8 data units and 2 stop units, with no parity.
    exercise: Send two slots with no pause between.
    checks:
      - {require: framed, what: "{char} has space where its stop interval should be"}
      - {if: not is_too_fast, needs: edges, measure: stop, min: 1.78 units,
         what: "the stop interval of {char}"}
      - {when: reset, if: transmitter.cut, require: false, what: a BREAK began inside a slot}

  - id: dmx512/order
    clause: "8.1"
    role: transmitter
    level: required
    says: A packet is a BREAK, a mark, the start code and then the slots.
    exercise: Send any packet.
    needs: breaks

  - id: dmx512/break
    clause: 8.3, Table 6 no. 1
    role: transmitter
    level: required
    says: A BREAK lasts at least 92 µs; before DMX512-A, 88 µs.
    exercise: Send any packet.
    when: transmitter BREAK
    needs: timed-breaks
    duration: {min: if edition == A then 92 us else 88 us}
    what: the length of BREAK

  - id: dmx512/mab
    clause: 8.4, Table 6 no. 2
    role: transmitter
    level: required
    says: The mark after BREAK lasts from 12 µs to under 1 s; from 8 µs in 1990, and 4 µs in 1986.
    exercise: Send any packet.
    when: transmitter BREAK
    needs: timed-breaks
    gap: {min: if edition == A then 12 us else if edition == 1990 then 8 us else 4 us, max: 1 s}
    what: the mark after BREAK

  - id: dmx512/start-code
    clause: 8.5, 8.5.1
    role: transmitter
    level: advised
    says: "The start code is 0 for levels, or a known other: 0x17 text, 0xCC RDM, 0xCF system."
    exercise: Send any packet.
    when: slots-sent
    if: valid
    require: start_code in 0|0x17|0xCC|0xCF or start_code in start_codes
    what: start code {start_code} is not known; declare it in start_codes if it is meant

  - id: dmx512/slots
    clause: 8.1, 8.6, 8.7
    role: transmitter
    level: required
    says: At most 512 slots follow the start code. There is no minimum.
    exercise: Send two packets.
    when: transmitter packet
    needs: breaks
    if: slots > 512 or link == after-break and not cut
    measure: slots
    max: 512
    what: the number of slots

  - id: dmx512/between-slots
    clause: 8.8, Table 6 no. 9
    role: transmitter
    level: required
    says: The mark between two slots lasts under 1 s.
    exercise: Send a packet with a slot after its start code.
    when: transmitter packet
    needs: breaks
    if: slots > 0
    measure: longest_gap
    max: 1 s
    what: the longest mark between slots

  - id: dmx512/before-break
    clause: 8.9, Table 6 no. 10
    role: transmitter
    level: required
    says: The mark before a BREAK lasts under 1 s.
    exercise: Send two packets.
    when: reset
    in: before-break
    measure: gap
    max: 1 s
    what: the mark before BREAK

  - id: dmx512/one-break
    clause: "8.9"
    role: transmitter
    level: required
    says: Only one BREAK stands between two packets.
    exercise: Send two packets.
    needs: breaks
    when: slots-sent
    if: last_break != none
    require: true

  - id: dmx512/period
    clause: 8.10, Table 6 nos. 11 and 13
    role: transmitter
    level: required
    says: From one BREAK to the next is 1204 µs to 1 s; before DMX512-A, from 1196 µs.
    exercise: Send two packets.
    checks:
      - when: reset
        in: before-break
        if: max(gap, longest_mark) < 1 s and last_end - last_break <= 1 s
        measure: now - last_break
        min: if edition == A then 1204 us else 1196 us
        max: 1 s
        what: the time from BREAK to BREAK
      - when: slots-sent
        if: last_break != none and max(gap, longest_gap) < 1 s and ended - last_break > 1 s
        require: false
        what: slots were still being sent {ended - last_break} after their BREAK began

  # It follows from the least BREAK and mark, and 513 slots at 255 kbit/s.
  - id: dmx512/refresh
    clause: Table 6
    role: transmitter
    level: advised
    says: A packet of 513 slots takes about 22.7 ms, so at most 44 or 45 come in a second.
    exercise: Send two packets of 513 slots.
    when: reset
    in: before-break
    if: transmitter.slots == 512
    measure: now - last_break
    min: 22.2 ms
    what: the time that a full packet took
