format: 2

needs:
  fine-times: {if: 2 * uncertainty < t15 or longest_gap > t15 + 2 * uncertainty,
    else: the capture's times are too coarse to show a silence this short}
  fine-speed: {if: speed_is_exact, else: it takes 200 samples a unit to tell a speed this closely}
  masters-mind: {if: false, else: whether a master took a reply does not show on the line}

define:
  two_stops: not master.has_parity and master.stop_units >= 2
  was_owed: due == reply and exists(master.address)
  is_due_reply: is_defined and size <= 256 and function == master.function and due == reply
  speed_is_exact: edges and uncertainty / 1 units <= 0.005
  was_strained: known(strain) and strain > (if speed_is_exact then 1 else 2)

rules:
  - id: modbus-rtu/character
    clause: SL 2.5.1
    role: both
    level: required
    signal: true
    says: "A character has 11 units: start, 8 data, parity and stop; with no parity, two stops."
    exercise: Send any frame, and capture the line's edges.
    checks:
      - {applies: self.has_parity, needs: edges, when: self message, require: true}
      - {applies: two_stops, needs: edges, measure: stop, min: 2 units - stop_tolerance,
         fails_under: 1.5 units, what: the stop interval}
      - applies: not (self.has_parity or two_stops)
        when: self message
        require: false
        what: with no parity bit, a character has only one stop unit

  - id: modbus-rtu/framing
    clause: SL 2.5.1
    role: both
    level: required
    signal: true
    says: Each character ends with a stop interval of mark.
    exercise: Send any frame.
    checks:
      - {require: framed, what: "{char} has space where its stop interval should be"}
      - {applies: not two_stops, needs: edges, measure: stop, min: nominal_stop - stop_tolerance,
         fails_under: nominal_stop - 0.5 units, what: the stop interval}

  - {id: modbus-rtu/parity, like: parity, clause: "SL 2.6, 2.6.1", applies: master.has_parity,
     says: Every character has the line's parity.}

  - id: modbus-rtu/speed
    clause: SL 3.2
    role: both
    level: required
    signal: true
    says: A sender is within 1 % of the nominal speed.
    exercise: Send any frame, and capture the line's edges.
    when: self message
    needs: edges
    measure: speed_error
    min: -1 %
    max: 1 %
    what: the speed error

  - id: modbus-rtu/speed-margin
    clause: SL 3.2
    role: both
    level: required
    reaction: true
    says: A receiver accepts a speed error of 2 %.
    exercise: Send a slave that answers at the nominal speed a request that is 2 % fast or slow.
    needs: fine-speed
    checks:
      - {applies: self == master, needs: masters-mind, when: slave message, require: true}
      - {applies: self == slave, when: answer, if: was_strained and strain > 1.8, require: true}
      - applies: self == slave
        when: [master message, silence]
        in: timed-out
        if: was_strained and strain < 2 and answers(master.address)
        require: false
        what: slave {master.address} did not answer a request that was {strain * 1 %} off speed

  - id: modbus-rtu/t15
    clause: SL 2.5.1.1
    role: both
    level: required
    says: >
      No silence inside a frame is over 1.5 characters. Above 19200 baud, 750 µs is recommended.
    exercise: Send any frame.
    when: self message
    if: valid
    needs: fine-times
    measure: longest_gap
    max: t15
    fails_over: fixed_t35
    what: the longest silence inside the frame

  - id: modbus-rtu/t35
    clause: SL 2.5.1.1
    role: both
    level: required
    reaction: true
    says: >
      At least 3.5 characters of silence come before a frame, a reply included. Above 19200 baud,
      1.75 ms is recommended.
    exercise: Make a request, and another after its reply.
    when: self message
    if: not two_wires or pause > 0 ms - 2 * uncertainty
    measure: pause
    min: t35
    fails_under: 3.5 intervals
    what: the silence before the frame

  - id: modbus-rtu/discard
    clause: SL 2.5.1.1
    role: slave
    level: advised
    reaction: true
    says: A frame with a silence over t1.5 in it is dropped, and so gets no reply.
    exercise: Leave a silence of 2.5 characters inside a request.
    in: excused
    if: master.valid and master.longest_gap > t15 and not slave.began > master.began
    checks:
      - when: answer
        require: false
        what: a request with {master.longest_gap} of silence in it was answered
      - {when: master message, if: master.valid and master.longest_gap > t15 and was_owed,
         require: true}

  - id: modbus-rtu/size
    clause: SL 2.5.1
    role: both
    level: required
    says: "A frame has 4 to 256 bytes: address, function, up to 252 of data, and the CRC."
    exercise: Send any frame.
    when: [self call, self answer, self spoilt]
    measure: size
    min: 4
    max: 256
    what: the size of the frame

  - id: modbus-rtu/crc
    clause: SL 2.5.1.2
    role: both
    level: required
    reaction: true
    says: A frame ends with its CRC-16, the low byte first.
    exercise: Send any frame.
    when: [self call, self answer, self spoilt]
    if: size >= 4
    require: valid
    what: >
      the CRC is {code(byte(size - 2))} {code(byte(size - 1))}, and should be
      {code(bits(CRC(0, size - 2), 0, 7))} {code(bits(CRC(0, size - 2), 8, 15))}

  - id: modbus-rtu/address
    clause: SL 2.2
    role: master
    level: required
    says: A request is for a slave from 1 to 247, or 0 for all. The rest are reserved.
    exercise: Make any request.
    when: call
    require: address <= 247
    what: address {address} is reserved

  - id: modbus-rtu/reply-address
    clause: SL 2.3
    role: slave
    level: required
    says: A reply bears the slave's own address, which is that of the request.
    exercise: Make any request.

  - id: modbus-rtu/unsolicited
    clause: SL 2.1
    role: slave
    level: required
    says: A slave sends only in reply to a request, and only once.
    exercise: Make any request.

  - id: modbus-rtu/one-at-a-time
    clause: SL 2.1, 2.4.1
    role: master
    level: required
    says: The master makes no new request until the reply has come, or its time-out has run.
    exercise: Make two requests; leave one unanswered.
    when: call
    checks:
      - {in: idle, if: slave.began > master.began, require: true}
      - in: waiting|timed-out|listening
        if: pause >= t35 and not (bus == listening and master.sub_function in 1|4)
        measure: began - master.began
        min: timeout
        fails_under: master.ended - master.began + t35 + 1 intervals
        what: the time since the request that has had no reply

  - id: modbus-rtu/reply
    clause: SL 2.4.2; AP 7
    role: slave
    level: required
    says: A sound request to one slave gets a normal or an exception reply.
    exercise: Make any request. Declare the slaves, or a missing one cannot be told from a mute one.
    checks:
      - {when: answer, require: true}
      - when: [master message, silence]
        in: timed-out
        if: exists(master.address) and not was_strained
        # If coarse times show a pause in the request, it may rightly have been dropped.
        require: master.longest_gap / t15 > 1 and master.longest_gap > t15
        what: slave {master.address} did not answer function {master.function}

  - id: modbus-rtu/timeout
    clause: SL 2.4.1
    role: slave
    level: required
    says: A reply begins within the master's time-out. The application chooses that time.
    exercise: Make any request.
    when: answer
    if: master.ended + never > began
    measure: began - master.ended
    max: timeout
    what: the time to the reply

  - id: modbus-rtu/bad-frame
    clause: SL 2.4.2, 2.6; AP 7
    role: slave
    level: required
    reaction: true
    says: No slave answers after a parity or CRC error, or to an address that is not its own.
    exercise: Send a request with a wrong CRC, wait, and send a sound one.
    when: master message
    in: garbled
    if: pause > 4 * t35 and (count(slaves) > 0 or any(answers))
    require: true

  - id: modbus-rtu/broadcast-silent
    clause: SL 2.1
    role: slave
    level: required
    reaction: true
    says: No slave answers a broadcast.
    exercise: Send a request to address 0, wait, and send another.
    when: master message
    in: turnaround
    if: pause > 4 * t35 and (count(slaves) > 0 or any(answers))
    require: true

  - id: modbus-rtu/broadcast-write
    clause: SL 2.1
    role: master
    level: required
    says: Only writes are broadcast.
    exercise: Broadcast a write.
    when: call
    if: address == 0 and is_defined
    require: not is_read
    what: function {function} reads, and was broadcast

  - id: modbus-rtu/turnaround
    clause: SL 2.4.1
    role: master
    level: required
    says: After a broadcast the master waits for the slaves to act, typically 100 to 200 ms.
    exercise: Broadcast a write, and make another request.
    when: call
    in: turnaround
    if: pause >= t35
    measure: began - master.ended
    min: turnaround
    fails_under: t35 + 1 intervals
    what: the wait after a broadcast

  - id: modbus-rtu/one-driver
    clause: SL 3.3.2, 3.3.3
    role: both
    level: required
    says: Only one node drives the line at a time.
    exercise: Make two requests, with the master's and the slaves' lines on channels of their own.
    needs: two-wires
    when: self message
    if: pause != none and pause < 1 min and (pause > t15 or pause <= 0 ms - 2 * uncertainty)
    require: pause > 0 ms
    what: the frame began before the other node's had ended

  - id: modbus-rtu/function
    clause: AP 4.1, 7
    role: both
    level: required
    says: A request's function is 1 to 127. A reply repeats it, with 128 added for an exception.
    exercise: Make any request.
    checks:
      - {applies: self == master, when: call, require: function in 1..127,
         what: "function {function} is not one that may be asked for"}
      - applies: self == slave
        when: answer
        require: bit_or(function, 0x80) == bit_or(master.function, 0x80)
        what: function {function} does not answer function {master.function}

  - id: modbus-rtu/request-form
    clause: AP 6
    role: master
    level: required
    says: A request has its function's length, and its quantities and values are within range.
    exercise: Make a request with a public function.
    when: call
    if: is_defined and size <= 256
    checks:
      - {require: well_formed, what: "{size} bytes is not the length of this request"}
      - if: is_defined and size <= 256 and well_formed
        require: values_are_legal and (addresses_are_legal or function not in 20|21)
        what: a quantity, value or reference is outside the range for function {function}
      - if: mei == 14 and read_code in 1..3 and more_follows and read_code == slave.byte(3)
        require: object == 0 or object == slave.byte(6)
        what: object {object} neither begins the stream nor goes on at {slave.byte(6)}

  - id: modbus-rtu/reply-form
    clause: AP 6
    role: slave
    level: required
    says: A normal reply has its function's length, and gives what was asked for.
    exercise: Make a request with a public function.
    when: slave answer reply
    checks:
      - {if: is_due_reply, require: well_formed,
         what: "{size} bytes is not the length that this reply's fields give"}
      - if: is_due_reply and well_formed and function in 1..4|23
        require: count == bytes_asked
        what: the reply has {count} bytes of data, and {bytes_asked} were asked for
      - if: is_due_reply and well_formed and function in 1|2 and count == bytes_asked
        require: spare_bits == 0 or bits(byte(size - 3), 8 - spare_bits, 7) == 0
        what: the last {spare_bits} bits are not filled with zeros
      - {if: is_due_reply and well_formed and function in 5|6|8|15|16|21|22, require: echoes,
         what: "the reply to function {function} does not repeat the request"}
      - if: is_due_reply and well_formed and function in 11|12|17|20|24|43
        require: fields_are_legal
        what: a status, count or object does not fit function {function}, or the request

  - id: modbus-rtu/exception
    clause: AP 7
    role: slave
    level: required
    reaction: true
    says: An exception reply has one byte of data, which is 01 to 06, 08, 0A or 0B.
    exercise: Ask for a function or a register that the slave does not have.
    when: slave answer exception
    checks:
      - {require: well_formed, what: "the exception reply has {size} bytes, and not 5"}
      - if: well_formed and exception_code != 7
        require: exception_code in 1..6|8|10|11
        what: exception {exception_code} is not defined

  - id: modbus-rtu/exception-choice
    clause: AP 6, 7
    role: slave
    level: required
    reaction: true
    says: >
      A function that is not supported gets exception 01; then a bad quantity, count or value 03;
      then a bad address 02.
    exercise: Read 0 registers, or 126.
    checks:
      - when: slave answer reply
        if: due != reply and function == master.function
        require: false
        what: a normal reply came where the exception {due} was due
      # A slave that is busy, or a gateway, has not looked at the request. Any may be in the wrong
      # state for a function, which is 01.
      - when: slave answer exception
        if: exception_code in 1..4 and due != reply
        require: >
          exception_code == 1 or due == illegal-value and exception_code == 3
          or due == illegal-address and exception_code in 2|3
        what: exception {exception_code} came where {due} was due
      - when: slave answer exception
        if: exception_code == 2 and due == reply and master.function in 7|11|12|17
        require: false
        what: exception 02 answered function {master.function}, which names no address

  - id: modbus-rtu/listen-only
    clause: AP 6.8.1
    role: slave
    level: required
    applies: count(functions) == 0 or 8 in functions
    says: A slave that is forced to listen only does not answer until it has been restarted.
    exercise: Send diagnostic 04, then any request, then diagnostic 01.
    when: master message
    in: listening
    if: pause > 4 * t35 and exists(master.address)
    require: true
