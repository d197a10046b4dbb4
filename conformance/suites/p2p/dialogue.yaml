# The legal dialogue. Either end may be master, so steps are `on: either` and ask who sent it.
format: 2

opens: {either: pulse* ENQ}

variables:
  master: line                # or the bidder; in a conversation, the last to speak
  second_try: flag
  bid_end: time
  prefix_length: number
  space_end: time             # of the last space or start code, which may overlap text
  hit_at: time
  stop_at: time               # 190 ms into an interrupt
  still_since: time           # from when the master's silence is counted
  was_sending: flag
  ran_on: number              # characters that the master has begun since stop_at
  full_duplex: flag
  motor: one of running|stopped|starting = if motors == on then running else stopped
  idled: duration = none      # before the wake-up, if that is what stopped the motors
  woken_at: time
  wake_length: duration
  weak_length: duration = none      # of the wake-up before such an ENQ
  reader: one of reading|held|started
  started_at: time
  overlong: flag

define:
  slave: if master == a then b else a
  from_master: sender == master
  from_slave: sender != master
  in_message: link in heading|body
  in_call: link not in contention|bidding|collided|answering|refused
  cut_off: sending in stopping|interrupted
  owing: if sending in free|lapsed|enquiring then master else none
  long_space: not known(length) or length >= 100 ms
  may_bid: two_wires or can_call(sender)
  answers: from_slave or link == collided
  overlaps: now < other.end - stop_units * 1 unit and not (now < space_end)
  # A single pulse is a wake-up or a hit, except as a character of the text or of a prompt reply.
  bare_pulse: >
    (if edges then edge_count == 2 else char in pulse)
    and (if from_master then not in_call or sending in interrupted|lapsed
         else link != answering and (link != bidding or quiet > 2 s))
  # Spaces, bids, the Clear switch and a reader's start code have rules of their own.
  takes_turn: >
    last_sender == other and not (gap < 0.5 intervals or now < space_end or full_duplex)
    and not (bare_pulse or auto_reader and char == DC1 or char in ENQ|DLE or other.last == DLE)
  # 5.1.2: a master is never blinded to a computer.
  unblinded: has_33_or_35 and has_computer and (conversation == ack or model(slave) == computer)
  ack_converses: conversation == ack or has_33_or_35 and has_computer
  may_converse: ack_converses or conversation == free or full_duplex
  wake_due(side): if model(side) == 37 then 25 ms else 9 ms
  weak_wake: wake_length < wake_due(other) * 0.9
  # A wake-up may be sent twice over, or again if it was too short.
  wakes: >
    model(other) != computer and (motor == stopped or motor == starting and
    (weak_wake or previous == ENQ and gap < 1 interval))
  # An ENQ long after a weak wake-up was a bid, if it is answered; or else the real wake-up.
  bids_perhaps: motor == starting and weak_wake and char == ENQ and quiet >= 1 s

actions:
  hold: master = sender
  bid: second_try = link in refused|answering and from_master and not second_try; hold
  enquire: bid_end = end; prefix_length = 0
  wake:
    - if motor == stopped and idled != none then idled = quiet
    - weak_length = if bids_perhaps and surely_stopped then wake_length else none
    - motor = starting; wake_length = longest_space
    - >
      woken_at = if char in pulse then now + (if edges then longest_space else 1 unit)
      else end - nominal_stop

dialogue:
  escapes:                                                                    # 2.3 g, i, j
    steps:
      - {on: either ESC ":", if: has_37, is: escape, do: full_duplex = true, say: full duplex}
      - {on: either ESC ";", if: has_37, is: escape, do: full_duplex = false, say: half duplex}
      - {on: either ESC graphic, if: has_37, is: escape, say: escape sequence}

  link:
    judges: [a, b]
    states:
      # 4.1.2 Call establishment, and 4.2 Incomplete call attempt
      contention:
        sets: clear master; second_try = false; full_duplex = false; clear space_end
        steps:
          - {on: either ESC, if: has_37}
          - {on: escape ":", to: conversing, do: hold}
          - {on: escape ";"}
          - {on: either character, say: cut off by the Clear switch,
             if: has_37 and other.last == EOT and now < other.end + 2 intervals and gap < 5 units}
      bidding:                    # at rest, since a station that is out of service does not reply
        sets: prefix_length = 0; full_duplex = false
        steps:
          - {on: either ENQ, if: from_slave and may_bid, is: bid, to: collided, do: enquire,
             say: both have bid}
          - {on: either EOT, if: from_slave and quiet < 2 s, breaks: bid-response, is: refusal,
             to: refused, what: EOT came in reply to a bid}
      collided: {sets: prefix_length = 0; second_try = false; full_duplex = false}
      answering:
        waits_for: slave
        steps:
          - {on: either ENQ, if: from_master and quiet > 1 unit, breaks: bid-response, by: other,
             is: invalid-reply bid, to: bidding, do: bid; enquire, what: the reply had no ACK}
          - {on: either ~pulse, if: from_master and quiet > 1 unit, breaks: bid-response,
             by: other, is: invalid-reply, to: refused, what: the reply had no ACK}
          - {on: either ENQ, if: from_master, breaks: bid-on-quiet, what: ENQ cut into the reply}
          - {after: response_limit, is: no-ack}
          - {after: 30 s, if: known(master), breaks: bid-response, by: slave, to: refused,
             what: the reply had no ACK}
      refused: {sets: full_duplex = false}

      # 4.1.3 and Figure 8 Message transfer
      established:
        waits_for: owing
        rule: message-format
      heading:
        waits_for: owing
        rule: message-format
        steps:
          - {on: escape}
          - {on: either content, if: from_master, is: text, do: hold, say: heading}
          - {on: either STX, if: from_master, is: text, to: body, do: hold, say: text}
      body:
        waits_for: owing
        rule: message-format
        steps:
          - {on: escape}
          - {on: either content, if: from_master, is: text, do: hold, say: text}
          - {on: either ETX, if: from_master, is: text, to: between, do: hold, say: end of text}
      between:
        waits_for: owing
        rule: message-format
      challenged:                 # the master's next move shows who is wrong
        waits_for: master
        steps:
          - {on: either ACK, if: from_master, breaks: termination, is: accept, to: established,
             do: master = other, what: the call was left without EOT}
          - {on: either NAK|prefix, if: from_master and char not in outside_message,
             breaks: termination, what: the call was left without EOT}
          - {on: either DEL|NUL}
          - {on: either character, breaks: bid-on-quiet, by: slave,
             what: ENQ was sent while the other end was still master}
          - {after: 2 s, if: known(master), breaks: bid-on-quiet, by: slave, to: between,
             what: ENQ was sent while the other end was still master}

      # 5.1.2 and 5.2.2 Conversation mode
      unframed:                   # the Here Is answer-back, or the first words to a computer
        waits_for: owing
        rule: message-format
      conversing:
        - {on: escape, if: may_converse}
        - {on: either spoken, if: may_converse and (from_master or not (bare_pulse and overlaps)),
           is: text, do: hold, say: conversation}
      turn:
        - {on: escape, if: conversation == eot}
        - {on: either spoken, if: conversation == eot and from_master and char != ENQ, is: text,
           do: hold, say: conversation}
      handed-over:
        - {on: either ~pulse|ENQ|DLE|EOT, if: from_slave, breaks: termination,
           what: "the master sent {char} after its EOT had handed over the line"}

    steps:
      # 2.4 f ACK is last on the drum
      - {on: either character, in: established|heading|body, breaks: ack-last,
         if: previous == ACK and gap < 2 intervals and from_slave and model(sender) != computer
             and (link == established or not auto_reader), what: "{char} followed ACK"}

      # 4.1.1 A wake-up, 2.3 d a hit or an interrupt
      - {on: either DEL|NUL, in: bidding|collided, if: answers and not bare_pulse,
         do: prefix_length = prefix_length + 1, say: answer-back}
      - {on: either pulse|FAULTY, if: bare_pulse and char != none, is: space, do: space_end = end,
         say: pulse}
      - {on: either BREAK, in: established|heading|body|between, if: from_master and long_space,
         warns: interrupt-by-slave, to: here, what: the master sent an interrupt}
      - {on: either BREAK, is: space, do: space_end = end}

      # 4.1.4 Call termination, and 5.2.1 the Clear switch
      - {on: either EOT, in: heading|body, warns: message-format, is: release clear, to: contention,
         if: previous == DLE and has_37 and from_master and model(sender) == computer
             and not cut_off, what: "a computer, which has no Clear switch, left its message"}
      - {on: either EOT, if: previous == DLE and has_37, is: release clear, to: contention,
         say: end of call}
      - {on: either DLE, is: clearing,
         if: not full_duplex and link != answering and (from_master or has_37 or not in_call)}
      - {on: either EOT, in: established|turn|handed-over, if: conversation == eot and from_master,
         is: release, to: handed-over, do: master = other, say: over to the other end}
      - {on: either EOT, in: heading|body hit, if: from_master, breaks: short-space-ignored,
         is: release, to: contention, what: the master gave up its message at a short space}
      - {on: either EOT, in: unframed, if: from_master and unblinded, warns: message-format,
         is: release, to: contention, what: the text had no STX and got no reply}
      - {on: either EOT, is: release, to: contention, say: end of call,
         if: "if not in_call then link != answering else link == conversing or cut_off or
              (if from_master then link in established|between else unblinded)"}
      - {on: either EOT, in: heading|body|unframed, if: from_master, breaks: message-format,
         is: release, to: contention, what: EOT came before the message had ended with ETX}

      # 4.1.2 The bid
      - {on: either ENQ, in: heading|body hit, if: from_master, breaks: short-space-ignored,
         what: the master gave up its message at a space of under 100 ms}
      - {on: either ENQ, in: heading|body|between lapsed, breaks: termination, by: master, is: bid,
         to: bidding, do: bid; enquire, what: the call was left without EOT}
      - {on: either ENQ, is: bid, to: bidding, do: bid; enquire, say: bid,
         if: "may_bid and link != answering and (not in_call or cut_off or link == handed-over
              or from_master and link == established or conversation == free)"}
      - {on: either ENQ, if: from_master and (in_message or link == turn or auto_reader),
         in: ~answering, is: enquiry, do: enquire, say: enquiry}              # 5.1.3
      - {on: either ENQ, in: between, if: from_master, breaks: termination, is: bid, to: bidding,
         do: bid; enquire, what: the master bid again without EOT}

      # 2.3 c The response
      - {on: either ACK, in: bidding|collided|answering, if: answers, is: answer accept,
         to: established, do: master = other, say: accepted}
      - {on: either NAK, in: bidding|collided|answering, if: answers, is: answer refusal,
         to: refused, do: master = other, say: refused}
      - {on: either prefix, in: bidding|collided|answering, if: answers, is: answer-back,
         to: answering, do: master = other; prefix_length = prefix_length + 1, say: answer-back}
      - {on: either ~SOH|STX, in: bidding|answering, if: from_slave, breaks: bid-response,
         what: "{char} is neither ACK, NAK nor part of a prefix"}
      - {on: either DEL|NUL, in: contention|bidding|collided|answering|refused}
      - {on: either character, in: contention|bidding|collided|answering|refused,
         breaks: bid-first, what: "{char} was sent with no bid accepted"}

      # What the slave may send during a call
      - {on: either ACK|NAK, in: enquiring, if: from_slave, is: answer, say: answered}
      - {on: either prefix, in: enquiring, if: from_slave, is: answer-back,
         do: prefix_length = prefix_length + 1, say: answer-back}
      - {on: either DC1|ACK, if: from_slave and auto_reader, is: start-code, do: space_end = end,
         say: start the reader}                                               # 5.1.3
      - {on: either spoken, if: from_slave and full_duplex, is: aside, say: text}       # 2.3 g
      - {on: either ENQ, in: between, if: from_slave and not overlaps, to: challenged, do: enquire,
         say: bid by the slave}
      - {on: either ENQ, if: from_slave, breaks: bid-on-quiet,
         what: ENQ was sent while the other end was master}
      - {on: either spoken, in: established|heading|body|between|unframed, is: text, do: hold,
         if: from_slave and (unblinded or conversation == free), to: conversing, say: conversation}
      - {on: either character, if: from_slave and takes_turn and overlaps}    # see half-duplex
      - {on: either character, if: from_slave, breaks: slave-silent, what: "the slave sent {char}"}

      # What the master may send: 5.2.2, 5.1.2, Figure 8
      - {on: escape, in: established|between}
      - {on: either spoken, in: established, if: conversation == free, is: text, to: conversing}
      - {on: either spoken, in: established|handed-over, if: conversation == eot, is: text,
         to: turn}
      - {on: either ACK, in: established|heading|body|between|unframed, if: ack_converses,
         to: conversing, do: hold, say: conversation mode}
      - {on: either ACK, in: heading|body, is: text}
      - {on: either SOH, in: established|between, is: text, to: heading, do: hold, say: heading}
      - {on: either STX, in: established|between, is: text, to: body, do: hold, say: text}
      - {on: either SOH, in: heading|body, if: cut_off or previous in separator, is: text,
         to: heading, say: heading}
      - {on: either STX, in: body, if: cut_off or previous in separator, is: text, say: text}
      - {on: either SOH, in: heading|body, warns: message-format, is: text, to: heading,
         what: a heading began inside a message}                              # 4.1.3
      - {on: either outside_message, in: established|between, is: filler, do: hold}
      - {on: either prefix, in: established|between, if: conversation == ack or unblinded,
         is: text, to: unframed, do: hold; prefix_length = 1, say: answer-back}
      - {on: either prefix, in: unframed, if: unblinded or prefix_length < 15, is: text,
         do: prefix_length = prefix_length + 1, say: answer-back}
      - {on: either CR|LF|VT|FF|BEL, in: established|between, warns: message-format, is: text,
         to: here, what: "{char} stood outside a message"}

      # 4.1.5 The motors stop after approximately idle_timer
      - {after: idle_timer * 0.8, since: last_end, in: conversing|turn|handed-over, maybe: true,
         to: contention}
      - {after: idle_timer * 1.25, since: last_end, if: has_motor and known(master) and not cut_off,
         in: established|heading|body|between|unframed, breaks: termination, by: master,
         to: contention, what: the call was left without EOT until the motors stopped}
      - {after: idle_timer * 1.25, since: last_end, if: has_motor, in: ~contention|answering,
         to: contention, say: idle line}

  sending:                        # 2.3 d, 4.2: what stops a master, and what must not
    states:
      free:
        - {on: space, in: heading|body, to: hit, do: hit_at = now,
           if: two_wires and edges and from_slave and (char != none or not long_space)
               and now < other.end + 1 unit and reader != held}
        - {after: idle_timer * 0.8, since: last_end, if: in_call and has_motor, to: lapsed}
      hit:
        - {on: text DC1|DC3, to: free}
        - {on: text, if: char == ETX or now > hit_at + 190 ms + 2 intervals, to: free,
           meets: short-space-ignored}
        - {after: 2 intervals, since: last_end, is: stall}
      stopping:
        sets: ran_on = 0
        steps:
          - {on: [text, filler], if: ran_on > overrun + 2, is: halt, to: free}
          - {on: [text, filler], if: from_master,
             do: "if now > stop_at then ran_on = ran_on + 1; still_since = max(still_since, end)"}
          - {on: [release, bid, text], is: halt, to: free}
          - {after: 2 intervals, since: still_since, is: halt, to: interrupted, say: stopped}
      interrupted:
        - {on: text ~pulse, if: from_master and model(sender) == 37, breaks: interrupt-stops,
           to: free, what: "after the interrupt the master went on with {char}, without a new bid"}
        - {on: text ~pulse, if: from_master and has_37, warns: interrupt-stops, to: free,
           what: "the computer went on with {char}, though a Model 37 reverts to contention"}
        - {on: text ~pulse, to: free}
      enquiring:
        - {on: answer, to: free}
        - {on: text ~DEL, if: now > bid_end + 3 intervals, to: free}
      lapsed:
        - {on: text ~pulse, to: free}
    steps:
      - {on: [release, bid, accept], to: free}
      - {on: enquiry, to: enquiring}
      - {on: either BREAK, if: not known(length) or length < 190 ms, maybe: true}
      - {on: either BREAK, in: ~stopping, is: interrupt, to: stopping, say: interrupt,
         if: in_call and from_slave and long_space, meets: interrupt-by-slave,
         do: "was_sending = other.end > now - 2 intervals; stop_at = now + 190 ms;
              still_since = max(end - 2 intervals, other.end)"}

  order:                          # what each end shows by keeping to the dialogue
    steps:
      - {on: text, in: established, meets: bid-first}
      - {on: clear, in: heading|body|between, if: from_slave, meets: slave-silent}
      - {on: release, if: in_call and (from_master or link == conversing), meets: termination}
  restraint:
    steps:
      - {on: text, in: established, meets: ack-last, by: slave}
      - {on: text ETX, in: body|turn, meets: slave-silent, by: other}

  motor_control:                  # 4.1.1, 4.1.5, 5.1.1, 5.2.1: the motors start and stop together
    steps:
      - {on: release, if: motor_off_on_eot or previous == DLE and has_37,
         do: motor = stopped; clear idled, say: motors off}
      - {after: idle_timer * (1 + idle_tolerance / 100 %), since: last_end,
         do: if motor != stopped then idled = idle_timer; motor = stopped}
      - {on: either DEL, if: previous in EOT|DEL and gap < 0.5 intervals}
      - {on: [space, bid], if: wakes, do: wake, say: motors start}
      - {on: answer, if: motor == starting and weak_length != none, do: motor = running}
      - {on: [bid, text], do: motor = running}

  reader_control:                 # 5.1.3
    steps:
      - {on: [release, bid, interrupt], do: reader = reading}
      - {on: [text DC1|DC3, filler DC1|DC3, enquiry], is: stop-code, do: reader = held,
         if: auto_reader and model(sender) != computer}
      - {on: either DC1|ACK, if: auto_reader,
         do: if reader == held then reader = started; started_at = end}
      - {on: text ~DEL, if: auto_reader,
         do: if reader == started or gap > 2 intervals then reader = reading}
      - {after: 2 intervals, since: last_end, if: auto_reader, is: reader-still}
      - {after: response_limit, since: started_at, breaks: reader-control, by: master, to: here,
         if: auto_reader and reader == started and in_message, do: reader = reading,
         what: the reader did not start at the other end's start code}

  margin:                         # 2.3 a
    steps: [{on: text printing, do: overlong = paper.least_column > line_length + 1}]

pages:
  paper:
    moves:
      - {on: escape "1", do: set-tab}
      - {on: escape "2", do: clear-tabs}
      - {on: escape "5", do: set-vertical-tab}
      - {on: escape "6", do: clear-vertical-tabs}
      - {on: text BS, if: model(other) == 37, do: left}
      - {on: text HT, if: model(other) == 33, do: stay}
      # An answer-back prints at both ends.
      - {on: answer-back CR, do: return}
      - {on: answer-back LF, if: new_line, do: return down}
      - {on: answer-back LF, do: down}
      - {on: answer-back printing, do: print}
