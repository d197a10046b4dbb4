# How a point-to-point line is followed: who is master, and whether the motors run. The rules in
# p2p.yaml are written about the moments (`is`) that these steps recognise.
format: 1

classes:
  # What a single pulse of space reads as.
  pulse: DEL 0x7E 0x7C 0x78 0x70 0x60 0x40 NUL BREAK
  device_control: DC1 DC2 DC3 DC4
  between_messages: DEL NUL DLE ESC device_control

opens:
  either: pulse* ENQ

variables:
  master: line           # or the bidder; in conversation, the last to speak
  released_by: line      # the master that handed over with EOT, until either end bids or speaks
  bids: number           # in a row, by the same end
  bid_end: time
  prefix_length: number
  answer_end: time       # of the ACK, or of whatever trailed it
  collided: flag
  unanswered: flag       # the master did not wait for its ACK
  has_sent: flag
  sent_until: time
  in_message: flag
  excused: flag          # the master was given cause to stop, so either end may bid afresh
  slave_spoke: flag
  slave_bid: flag        # and the master has yet to show whether it still holds the line
  interrupt_at: time
  interrupt_end: time
  hit_at: time           # a short space from the slave
  woken_at: time
  reader_stopped_at: time
  full_duplex: flag
  after_pulse: flag      # the last thing on the line was a bare pulse
  clashing: flag
  overlong: flag         # this line has already run past the margin

define:
  in_call: link in transfer|conversing
  from_slave: sender != master
  the_slave: if master == a then b else a
  masters_last: if master == a then a.last else b.last
  other_is_sending: other.end > now - 1 interval
  bid_is_stale: now > bid_end + response_limit
  in_reply: from_slave and (link == answering or link == bidding and not bid_is_stale)
  # One pulse is a wake-up or a hit, unless it is a character of the master's text or of a reply.
  bare_pulse: >
    (if edges then edge_count == 2 else char in pulse) and (from_slave or not in_call)
    and not in_reply
  is_space: char == none or bare_pulse
  free_to_bid: >
    conversation == eot and not has_sent
    or (excused or conversation == free) and not other_is_sending
  owes_eot: has_sent and not excused and conversation in off|ack
  may_converse: conversation == free or model(sender) == computer and model(other) in 33|35
  may_be_duplex: not known(full_duplex) or full_duplex
  trails_ack: >
    model(sender) != computer
    and now < answer_end + (if has_sent or conversation == free then 0.5 else 2) * 1 interval
  # From the start of a space to the last character that a master who obeys it may begin.
  stopping_time: 190 ms + overrun * 1 interval
  # The other end may begin once only the stop interval is left.
  overlaps: now < other.end - stop_units * 1 unit
  # Of two that send at once: the slave, or else the one that began later.
  intruder: >
    if link == transfer and has_sent then (if from_slave then sender else other)
    else if gap > 0.5 intervals then sender else other

actions:
  end_message: in_message = false; has_sent = false; excused = false; hit_at = none
  end_call:
    - end_message; master = none; released_by = none; bids = 0; answer_end = none
    - slave_spoke = false; slave_bid = false; unanswered = false; interrupt_at = none
  bid:
    - bids = if bids > 0 and master == sender and link != bidding then bids + 1 else 1
    - master = sender; bid_end = end; prefix_length = 0; collided = false
    - released_by = none; slave_spoke = false; slave_bid = false
  accept: master = other; bids = 0; unanswered = false; answer_end = end
  give_way: end_call; master = other; bids = 1; prefix_length = 1
  send: has_sent = true; sent_until = end; in_message = char != ETX; released_by = none
  interrupt: excused = true; hit_at = none; interrupt_at = now; interrupt_end = end

state:
  link:
    says: Who holds the line. Only a Model 37 is `interrupted`, which is a kind of contention.
    modes: [contention, bidding, answering, transfer, conversing, interrupted]
    steps:
      # Ending a call
      - {in: any, on: either DLE EOT, is: release, to: contention, do: end_call,
         say: end of call}
      - {in: bidding, on: either EOT, if: from_slave and not bid_is_stale, is: reply refusal,
         to: contention, say: invalid reply}
      - {in: answering, on: either EOT, is: garbled release, to: contention, do: end_call,
         say: end of call}
      - {in: transfer, on: either EOT, if: from_slave and not (may_converse or excused),
         is: chatter, do: excused = true; slave_spoke = true, say: EOT from the slave}
      - {in: transfer, on: either EOT, if: conversation == eot, is: release,
         do: end_call; master = other; released_by = sender, say: over to the other end}
      - {in: any, on: either EOT, if: conversation != eot or known(link), is: release,
         to: contention, do: end_call, say: end of call}
      - {in: any, after: idle_timer, since: last_end, is: timed-out, to: contention, do: end_call}

      # Bidding
      - {in: bidding, on: either ENQ, if: from_slave and other.end > now, is: collision,
         do: collided = true; bid_end = end, say: bids collide}
      - {in: answering, on: either ENQ, is: garbled bid, to: bidding, do: bid, say: bid}
      - {in: transfer, on: either ENQ, if: from_slave and may_be_duplex, is: duplex-text, say: text}
      - {in: transfer, on: either ENQ, if: from_slave and not free_to_bid, is: slave-bid,
         do: slave_bid = true; bid_end = end; prefix_length = 0, say: bid by the slave}
      - {in: transfer, on: either ENQ, if: not from_slave and in_message and not excused,
         to: bidding, do: bid, say: enquiry}
      - {in: conversing, on: either ENQ, if: not excused, say: enquiry}
      - {in: ~answering, on: either ENQ, is: bid, to: bidding, do: end_message; bid, say: bid}

      # Answering
      - {in: bidding, on: either ACK, if: from_slave or collided, is: reply accept, to: transfer,
         do: accept, say: accepted}
      - {in: answering|contention, on: either ACK, if: from_slave and bids > 0, is: accept,
         to: transfer, do: accept, say: accepted}
      - {in: bidding, on: either NAK, if: from_slave, is: reply refusal, to: contention,
         say: refused}
      - {in: answering, on: either NAK, if: from_slave, is: refusal, to: contention, say: refused}
      - {in: bidding, on: either pulse, if: bid_is_stale and is_space, say: wake up}
      - {in: bidding, on: either character,
         if: from_slave and not (bid_is_stale and char in SOH|STX), is: reply, to: answering,
         do: prefix_length = 1, say: answer-back}
      - {in: answering, on: either character, if: from_slave, to: answering,
         do: prefix_length = prefix_length + 1, say: answer-back}
      - {in: answering, after: 280 ms, is: garbled, to: contention, say: no ACK}

      # With no call set up
      - {in: interrupted, on: either character, if: not from_slave and gap < 2 intervals,
         is: text, say: text}
      - {in: contention|bidding|answering|interrupted, on: either DLE}
      - {in: contention|bidding|answering|interrupted, on: either any,
         if: is_space or char in DEL|NUL, say: wake up}
      - {in: interrupted, on: either character, if: not from_slave, is: no-new-bid text,
         to: transfer, do: send, say: text with no bid}
      - {in: contention|bidding|answering|interrupted, on: either character,
         is: first-text message-start text, to: transfer,
         do: master = sender; unanswered = true; send, say: text with no bid}

      # Spaces from the slave
      - {in: transfer|conversing, on: either BREAK,
         if: from_slave and (not known(length) or length >= 190 ms) and model(other) == 37,
         is: interrupt, to: interrupted, do: interrupt, say: interrupt}
      - {in: transfer|conversing, on: either BREAK,
         if: from_slave and (not known(length) or length >= 100 ms), is: interrupt, do: interrupt,
         say: interrupt}
      - {in: transfer|conversing, on: either any,
         if: from_slave and is_space and other_is_sending and in_message and not trails_ack,
         do: if not excused and reader_stopped_at == none then hit_at = now, say: short space}

      # Characters from the slave
      - {in: transfer, on: either DC1|ACK, if: from_slave and auto_reader, say: start the reader}
      - {in: transfer, on: either ACK, if: from_slave and unanswered, say: accepted}
      - {in: transfer, on: either character, if: from_slave and trails_ack, is: trailing,
         do: answer_end = end, say: more after ACK}
      - {in: transfer, on: either any, if: from_slave and (is_space or char in DEL|DLE)}
      - {in: transfer, on: either character, if: from_slave and may_converse, is: converse text,
         to: conversing, do: master = sender; send, say: text}
      - {in: transfer, on: either character, if: from_slave and may_be_duplex, is: duplex-text,
         say: text}
      - {in: transfer, on: either character, if: sender == released_by, is: overstay text,
         do: master = sender; send, say: text out of turn}
      - {in: transfer, on: either character, if: from_slave, is: chatter,
         do: slave_spoke = true, say: text from the slave}

      # A master that answers the slave's bid has given up the line.
      - {in: transfer, on: either ACK, if: slave_bid, is: give-way reply accept,
         do: give_way; accept, say: accepted}
      - {in: transfer, on: either NAK, if: slave_bid, is: give-way reply, to: contention,
         do: give_way, say: refused}
      - {in: transfer, on: either prefix,
         if: slave_bid and not in_message and char not in between_messages, is: give-way reply,
         to: answering, do: give_way, say: answer-back}

      # The master's text
      - {in: transfer, on: either ACK, if: conversation == ack or model(other) == computer,
         is: converse, to: conversing, do: in_message = false, say: conversation mode}
      - {in: transfer|conversing, on: either ESC, if: has_37}
      - {in: transfer|conversing, on: either ESC graphic, if: has_37, is: escape,
         say: escape sequence}
      - {in: conversing, on: either character, is: text,
         do: master = sender; send; if gap > 2 intervals then excused = false, say: text}
      - {in: transfer, on: either between_messages, if: not in_message}
      - {in: transfer, on: either character, if: not has_sent, is: first-text message-start text,
         do: send, say: text}
      - {in: transfer, on: either character,
         if: not in_message or excused and char in SOH|STX and gap > 2 intervals,
         is: message-start text, do: send; if gap > 2 intervals then excused = false, say: text}
      - {in: transfer, on: either character, is: text, do: send, say: text}

  stopping:
    says: What a master does after a space from the slave.
    steps:
      - {on: text ETX, if: now < interrupt_at + stopping_time, is: ran-out}
      - {on: either character, if: interrupt_at != none and not from_slave and now > interrupt_end
           and gap > 2 intervals, is: resumed, do: interrupt_at = none}
      - {on: text DC1|DC3, do: hit_at = none}
      - {on: either EOT|DLE|ENQ, if: hit_at != none and not from_slave, is: stall,
         do: hit_at = none}
      - {on: text, if: hit_at != none and (char == ETX or now > hit_at + stopping_time),
         is: went-on, do: hit_at = none}
      # After a character that does not print, the master may be waiting for the paper.
      - after: if masters_last in printing then 800 ms else 3 s
        since: sent_until
        if: hit_at != none
        is: stall
        do: hit_at = none

  dispute:
    says: When the slave bids between messages, the master's next move shows whose fault it is.
    steps:
      - {on: [text, release], if: slave_bid and not from_slave and not in_message, is: overruled,
         do: slave_bid = false}
      - {on: text, if: slave_bid and now > bid_end + stopping_time or char == ETX,
         do: slave_bid = false}
      - {after: response_limit, since: bid_end, if: slave_bid and not in_message, is: overruled,
         do: slave_bid = false}

  motor:
    says: The motors, which start and stop together.
    modes: [turning, stopped, starting]
    initially: if motors == on then turning else stopped
    steps:
      - {in: any, on: timed-out, to: stopped}
      - {in: any, on: release DLE EOT, if: has_37, to: stopped, say: motors off}
      - {in: any, on: release, if: motor_off_on_eot, to: stopped, say: motors off}
      - {in: unknown, on: release, to: turning}
      - {in: stopped, on: either DEL, if: previous in EOT|DEL and gap < 0.5 intervals}
      - {in: stopped, on: either any, if: model(other) == computer, to: turning}
      - in: stopped
        on: either any
        is: wake
        to: starting
        do: woken_at = if edges and edge_count == 2 then now + longest_space else end
        say: motors start
      - {in: starting, on: [bid, text], is: warmed, to: turning}

  reader:
    says: When the master last sent a code that stops its reader.
    steps:
      - {on: [release, bid], do: reader_stopped_at = none}
      - {in: transfer, on: either DC1|DC3|ENQ, if: not from_slave, do: reader_stopped_at = end}
      - {on: either DC1|ACK, do: reader_stopped_at = none}
      - {on: text ~DEL, if: not from_slave and now > reader_stopped_at + (overrun + 2) * 1 interval,
         do: reader_stopped_at = none}

  duplex:
    steps:
      - {on: either ESC ":", if: has_37, do: full_duplex = true}
      - {on: either ESC ";", if: has_37, do: full_duplex = false}
      - {on: release, if: not has_37, do: full_duplex = false}

  turns:
    says: Each change of sender. Spaces, bids and a reader's start code have rules of their own.
    steps:
      - {on: either any, if: is_space or auto_reader and char == DC1 and from_slave,
         do: after_pulse = true}
      - {on: either ENQ, do: after_pulse = in_call and from_slave; clashing = false}
      - {on: either character, if: last_sender == other and not (after_pulse or overlaps), is: turn,
         do: if quiet > 2 intervals then clashing = false}
      - {on: either character, if: last_sender == other and not (after_pulse or clashing),
         is: clash, do: clashing = true}
      - {on: either character,
         do: after_pulse = false; if quiet > 2 intervals then clashing = false}

  margin:
    steps:
      - {on: text printing, do: overlong = paper.least_column > line_length + 1}
      - {on: text CR|LF, if: char == CR or new_line, do: overlong = false}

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
      - {on: either CR, in: bidding|answering, do: return}
      - {on: either LF, in: bidding|answering, if: new_line, do: return down}
      - {on: either LF, in: bidding|answering, do: down}
      - {on: either printing, in: bidding|answering, if: sender != master, do: print}

# On one wire a character is taken as surely one end's only where the other could not rightly have
# sent it.
one_wire:
  - {in: bidding|answering, on: ACK|NAK, from: the_slave}
  - {in: bidding|answering, on: prefix, if: quiet < response_limit, from: the_slave,
     sure: link == bidding or quiet < 0.5 intervals}
  - in: contention|bidding
    from: if bidder == b or receive_only == a then b else a
    sure: >
      (bidder != either or receive_only != none) and (char in ENQ|DEL or edges and edge_count == 2)
  - {in: transfer, on: BREAK, from: the_slave, sure: in_message and quiet < 0 ms}
  - {in: transfer, if: not in_message, from: master,
     sure: conversation == off and char in SOH|STX|EOT|DLE|DEL and (has_sent or quiet > 1 unit)}
  - in: transfer
    from: master
    sure: >
      conversation == off and char not in ENQ|ACK|NAK and reader_stopped_at == none
      and not full_duplex and (quiet < 0.4 intervals or masters_last in CR|LF|HT|VT|FF|DC2|DC4)
  - {from: if known(master) and master == b then b else a, sure: false}
