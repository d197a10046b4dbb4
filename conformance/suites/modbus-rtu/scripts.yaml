# A slave with 100 coils and 100 registers, a master that polls it, and the test cases for each. The
# cases write nothing unless `scratch` names a register.
format: 2

variables:
  holding: number per number = 0
  coil: number per number = 0
  place: number = 0
  octet: number = 0
  weight: number = 0
  mischief: one of nothing|mute|spoil|refuse        # what a case does with the next request

define:
  unit: if count(slaves) > 0 then item(slaves, 1) else 1
  high(n): code(bits(n, 8, 15))
  low(n): code(bits(n, 0, 7))
  settle: t35 + 1 intervals + 2 * uncertainty
  patience: timeout + 300 intervals
  is_mine: master.address == unit or master.address in slaves
  span: if master.quantity == none then 1 else master.quantity
  has_function: >
    due != illegal-function and (master.function in 1..6|15|16 or master.sub_function in 0|1|4)
  refusal: >
    if not has_function then 1
    else if due == illegal-value then (if fault(exception-choice) then 2 else 3)
    else if master.start + span > 100 then (if fault(exception) then 9 else 2)
    else if mischief == refuse then 6 else 0

procedures:
  # The slave.
  read-coils:
    - queue: $(code(ceil(span / 8)))
    - do: place = 0
    - while: place < span
      steps:
        - do: [octet = 0, weight = 1]
        - while: weight < 256 and place < span
          steps: [do: [octet = octet + weight * coil(master.start + place), weight = 2 * weight,
                       place = place + 1]]
        - queue: $(code(octet))
  read-registers:
    - do: [place = master.start, octet = span + (if fault(reply-form) then 1 else 0)]
    - queue: $(code(2 * octet))
    - repeat: octet
      steps: [queue: $(high(holding(place))) $(low(holding(place))), do: place = place + 1]
  write:
    - do:
        - place = 0
        - if master.function == 5 then coil(master.start) = bit(master.value, 8)
        - if master.function == 6 then holding(master.start) = master.value
    - while: master.function in 15|16 and place < span
      steps:
        - if: master.function == 15
          then: [do: "coil(master.start + place) =
                   bit(master.byte(7 + floor(place / 8)), mod(place, 8))"]
          else: [do: holding(master.start + place) = master.word(7 + 2 * place)]
        - do: place = place + 1
  echo:
    - do: place = 2
    - repeat: if master.function == 8 then master.size - 4 else 4
      steps: [queue: $(code(master.byte(place))), do: place = place + 1]
  respond:
    - pause: if fault(t35) then 0 ms else if fault(timeout) then 1.5 * timeout else settle
    - {if: fault(speed), then: [queue: " [speed=1.5%]"]}
    - queue: $(code(master.address + (if fault(reply-address) then 1 else 0)))
    - {if: fault(t15), then: [queue: $(fixed_t35 + 2 intervals)]}
    - if: refusal != 0
      then: [queue: "$(code(bit_or(master.function, 0x80))) $(code(refusal))"]
      else:
        - queue: $(code(if fault(function) then 4 else master.function))
        - {if: master.function in 1|2, then: [run: read-coils]}
        - {if: master.function in 3|4, then: [run: read-registers]}
        - {if: master.function > 4, then: [run: write, run: echo]}
    - {if: fault(crc) or mischief == spoil, then: [send: hex(00 00)], else: [send: CRC]}
    - do: mischief = nothing
    - {if: fault(unsolicited), then: [pause: settle, run: babble]}
  babble: [send: $(code(unit)) hex(83 04) CRC]

  # The master.
  await-reply:
    - {wait: slave message, within: patience}
    - {quiet: settle, within: patience}
  await-silence: [{quiet: timeout + settle, within: 2 * patience}]
  address-register:
    - queue: $(code(unit)) 0x03 $(high(register)) $(low(register))
  read-one: [run: address-register, send: hex(00 01) CRC, run: await-reply]
  write-scratch:
    - send: 0x06 $(high(scratch)) $(low(scratch)) hex(00 00) CRC
  await-request:
    - {wait: call, within: 10 s, else: [
        ask: Have the master make requests., {wait: call, within: 60 s, else: [skip: none came]}]}
  serve-two:
    - {repeat: 2, steps: [run: await-request]}
    - {quiet: t35, within: 1 s}
    - {until: bus != waiting, within: patience}

devices:
  slave:
    reactions:
      - {on: master call, if: mischief == mute or fault(reply), do: mischief = nothing}
      - on: master call
        if: address == 0
        steps:
          - {if: refusal == 0, then: [run: write]}
          - {if: fault(broadcast-silent), then: [pause: settle, run: babble]}
      - on: master call
        if: longest_gap <= t15 + 2 * uncertainty or fault(discard)
        steps: [{if: is_mine and (bus != listening or fault(listen-only)), then: [run: respond]}]
      - {on: master spoilt, if: fault(bad-frame), steps: [pause: settle, run: babble]}
  master:
    main:
      - pause: 200 ms
      - run: address-register
      - queue: 0x00 $(if fault(request-form) then 0x7E else 0x01)
      - {if: fault(crc), then: [send: hex(00 00)], else: [send: CRC]}
      - if: fault(one-at-a-time)
        then: [pause: t35 + 0.5 intervals]
        else: [run: await-reply]
      - {if: fault(address), then: [send: hex(F8 03 00 00 00 01) CRC, run: await-silence]}
      - {if: fault(broadcast-write), then: [send: hex(00 03 00 00 00 01) CRC, pause: turnaround]}
      - run: read-one
      - if: scratch != none
        then:
          - queue: "0x00"
          - run: write-scratch
          - pause: if fault(turnaround) then t35 + 0.5 intervals else turnaround + settle
          - run: read-one

tests:
  - {id: read, role: slave, says: Reads one holding register three times.,
     exercises: [character, framing, parity, speed, t15, t35, size, crc, reply-address, unsolicited,
       reply, timeout, one-driver, function, reply-form],
     steps: [{repeat: 3, steps: [run: read-one]}]}
  - id: functions
    role: slave
    says: Tries the other reading functions, and the loopback. An exception is a fair answer.
    exercises: [function, reply-form, exception]
    steps:
      - {send: $(code(unit)) hex(01 00 00 00 0A) CRC}
      - run: await-reply
      - {send: $(code(unit)) hex(02 00 00 00 01) CRC}
      - run: await-reply
      - {send: $(code(unit)) hex(04 00 00 00 02) CRC}
      - run: await-reply
      - {send: $(code(unit)) hex(11) CRC}
      - run: await-reply
      - {send: $(code(unit)) hex(08 00 00 A5 37) CRC}
      - run: await-reply
      - {quiet: settle, within: patience}
  - {id: write, role: slave, applies: scratch != none, exercises: [reply-form],
     says: Writes 0 to the scratch register with functions 06 and 16.,
     steps: [queue: $(code(unit)), run: write-scratch, run: await-reply,
       send: $(code(unit)) 0x10 $(high(scratch)) $(low(scratch)) hex(00 01 02 00 00) CRC,
       run: await-reply]}
  - {id: bad-quantity, role: slave, exercises: [exception, exception-choice],
     says: "Reads 0 registers, 126 registers, and past the last address.",
     steps: [run: address-register, send: hex(00 00) CRC, run: await-reply,
       run: address-register, send: hex(00 7E) CRC, run: await-reply,
       send: $(code(unit)) hex(03 FF FF 00 02) CRC, run: await-reply]}
  - {id: bad-crc, role: slave, says: Sends a request with a wrong CRC., exercises: [bad-frame],
     steps: [run: read-one, run: address-register, send: hex(00 01) 0x55 0x55, run: await-silence,
       run: read-one]}
  - {id: broadcast, role: slave, exercises: [broadcast-silent],
     says: "Broadcasts a read, which changes nothing and must not be answered.",
     steps: [run: read-one, send: hex(00 03 00 00 00 01) CRC, run: await-silence, run: read-one]}
  - {id: broken-frame, role: slave, says: Pauses inside a request., exercises: [discard],
     steps: [run: read-one, run: address-register,
       send: $(t15 + 1 intervals + 4 * uncertainty) hex(00 01) CRC, run: await-silence,
       run: read-one]}
  - {id: off-speed, role: slave, needs: edges, exercises: [speed-margin],
     says: "Sends a request 1.95 % fast, and one 1.95 % slow.",
     steps: [run: read-one, queue: " [speed=1.95%]", run: read-one, queue: " [speed=-1.95%]",
       run: read-one, run: read-one]}
  - {id: listen-only, role: slave, applies: 8 in functions and scratch != none,
     says: "Forces listen only mode, makes a request, and restarts the slave's port.",
     exercises: [listen-only],
     steps: [run: read-one, send: $(code(unit)) hex(08 00 04 00 00) CRC, run: await-silence,
       run: read-one, send: $(code(unit)) hex(08 00 01 00 00) CRC, run: await-silence,
       run: read-one]}

  - {id: serve, role: master, device: true, says: Answers the master's requests.,
     exercises: [character, framing, parity, speed, t15, t35, size, crc, address, one-at-a-time,
       one-driver, function, request-form],
     steps: [{repeat: 3, steps: [run: serve-two]}]}
  - {id: no-reply, role: master, device: true, says: Leaves a request unanswered.,
     exercises: [one-at-a-time], steps: [do: mischief = mute, run: serve-two]}
  - {id: spoilt-reply, role: master, device: true, says: Answers with a wrong CRC.,
     exercises: [crc, t35], steps: [do: mischief = spoil, run: serve-two]}
  - {id: busy, role: master, device: true, says: Answers with exception 06.,
     exercises: [crc, t35], steps: [do: mischief = refuse, run: serve-two]}
