# How a point-to-point line is followed: who is master, and whether the motors run. The rules in
# p2p.yaml are written about the moments (`is`) that these steps recognise.
format: 1

classes:
  # What a single pulse of space reads as.
  pulse: DEL 0x7E 0x7C 0x78 0x70 0x60 0x40 NUL BREAK

opens:
  either: pulse* ENQ

variables:
  master: line           # or the bidder
  bids: number           # in a row, by the same end
  bid_end: time
  prefix_length: number
  collided: flag
  unanswered: flag       # the master did not wait for its ACK
  has_sent: flag
  in_message: flag
  reader_stopped: flag
  full_duplex: flag
  peer_pulsed: flag      # the last thing on the line was a bare pulse
  hit_at: time           # a short space from the slave
  sent_until: time
  woken_at: time

define:
  # In contention one pulse is a wake-up; from the slave it is a hit.
  bare_pulse: edges and edge_count == 2 and (link == contention or sender != master)
  is_space: char == none or bare_pulse
  self_is_sending: self.end > now - 0.5 intervals
  other_is_sending: other.end > now - 0.5 intervals
  call_lapsed: not in_message and has_sent and quiet > 2 intervals or conversation == eot and not other_is_sending
  may_converse: conversation == free or model(sender) == computer and model(other) in 33|35
  escaped: previous == ESC and has_37

actions:
  bid:
    - bids = if master == sender and link != bidding then bids + 1 else 1
    - master = sender; bid_end = end; prefix_length = 0; collided = false
  end_call: in_message = false; has_sent = false; bids = 0; hit_at = none; reader_stopped = false
  send:
    - has_sent = true; sent_until = end; reader_stopped = char in DC1|DC3 or reader_stopped and char == DEL
    - in_message = char != ETX

state:
  link:
    says: Who holds the line.
    modes: [contention, bidding, answering, transfer, conversing, interrupted]
    steps:
      - {in: any, on: either DLE EOT, is: release, to: contention, do: end_call, say: "end of call, motors off"}
      - {in: transfer, on: either EOT, if: conversation == eot and sender == master, is: release,
         do: end_call; master = other, say: over to the other end}
      - {in: any, on: either EOT, if: conversation != eot or known(link), is: release, to: contention,
         do: end_call, say: end of call}
      - {in: any, after: idle_timer, since: last_end, is: timed-out, to: contention, do: end_call}

      # Bidding
      - {in: bidding, on: either ENQ, if: sender != master and other.end > now, do: collided = true,
         say: bids collide}
      - {in: answering, on: either ENQ, is: garbled bid, to: bidding, do: bid, say: bid}
      - {in: transfer, on: either ENQ, if: sender == master and in_message, to: bidding,
         do: bid; reader_stopped = true, say: enquiry}
      - {in: transfer, on: either ENQ, if: sender != master and not call_lapsed, say: bid}
      - {in: ~conversing, on: either ENQ, is: bid, to: bidding, do: in_message = false; has_sent = false; bid,
         say: bid}
      - {in: bidding, on: either ACK, if: sender != master or collided, is: reply accept, to: transfer,
         do: master = other; bids = 0; unanswered = false, say: accepted}
      - {in: answering, on: either ACK, if: sender != master, is: accept, to: transfer,
         do: bids = 0; unanswered = false, say: accepted}
      - {in: bidding, on: either NAK, if: sender != master, is: reply refusal, to: contention, say: refused}
      - {in: answering, on: either NAK, if: sender != master, is: refusal, to: contention, say: refused}
      - {in: bidding, on: either character, if: sender != master, is: reply, to: answering,
         do: prefix_length = 1, say: answer-back}
      - {in: answering, on: either character, if: sender != master, to: answering,
         do: prefix_length = prefix_length + 1, say: answer-back}
      - {in: answering, after: 3 intervals, is: garbled, to: contention, say: no ACK}
      - {in: contention|bidding|answering, on: either any, if: is_space or char in DEL|NUL|DLE, say: wake up}
      - {in: contention|bidding|answering, on: either character, is: first-text message-start text,
         to: transfer, do: master = sender; unanswered = true; send, say: text}

      # The slave
      - {in: transfer|conversing, on: either BREAK, if: not known(length) or length >= 100 ms, is: interrupt,
         to: interrupted, do: master = other; hit_at = none, say: interrupt}
      - {in: transfer, on: either any, if: sender != master and is_space and other_is_sending and in_message,
         do: hit_at = now + longest_space, say: short space}
      - {in: transfer, on: either any, if: sender != master and (is_space or char == DEL)}
      - {in: transfer, on: either DC1|ACK, if: sender != master and (auto_reader or unanswered),
         say: start the reader}
      - {in: transfer, on: either character, if: sender != master and may_converse, is: converse text,
         to: conversing, say: text}
      - {in: transfer, on: either character, if: sender != master and full_duplex, say: text}
      - {in: transfer, on: either character, if: sender != master and has_sent, is: chatter}
      - {in: transfer, on: either character, if: sender != master and gap > 2 intervals, is: chatter}
      - {in: transfer, on: either any, if: sender != master}

      # The master. After an interrupt, its last characters run out.
      - {in: interrupted, on: either any, if: gap < 0.5 intervals or is_space or char in DEL|DLE, say: text}
      - {in: interrupted, on: either character, if: model(sender) == 37, is: first-text, to: conversing,
         say: text}
      - {in: interrupted, on: either character, is: text, to: conversing, say: text}
      - {in: transfer, on: either ACK, if: conversation == ack or model(other) == computer, is: converse,
         to: conversing, say: conversation mode}
      - {in: transfer|conversing, on: either character, if: escaped, is: escape, say: escape sequence}
      - {in: conversing, on: either character, is: text, say: text}
      - {in: transfer, on: either DEL|NUL|DLE|ESC|device_control, if: not in_message}
      - {in: transfer, on: either character, if: not has_sent, is: first-text message-start text, do: send,
         say: text}
      - {in: transfer, on: either character, if: not in_message, is: message-start text, do: send, say: text}
      - in: transfer
        on: either character
        if: hit_at != none and (char == ETX or now > hit_at + (overrun + 1) * 1 interval)
        is: text went-on
        do: send; hit_at = none
        say: text
      - {in: transfer, on: either character, is: text, do: send, say: text}
      - {in: transfer, after: 1 s, since: sent_until, if: hit_at != none, is: stall, do: hit_at = none}

  motor:
    says: The motors, which start and stop together.
    modes: [turning, stopped, starting]
    initially: if motors == on then turning else stopped
    steps:
      - {in: any, on: timed-out, to: stopped}
      - {in: any, on: release DLE EOT, if: has_37, to: stopped}
      - {in: any, on: release, if: motor_off_on_eot, to: stopped}
      - {in: unknown, on: release, to: turning}
      - {in: stopped, on: either DEL, if: previous == EOT and gap < 0.5 intervals}
      - {in: stopped, on: either any, if: model(other) == computer, to: turning}
      - in: stopped
        on: either any
        is: wake
        to: starting
        do: woken_at = if edges and edge_count == 2 then now + longest_space else end
      - {in: starting, on: [bid, first-text], is: warmed, to: turning}

  duplex:
    steps:
      - {on: escape ":", do: full_duplex = true; peer_pulsed = false}
      - {on: escape ";", do: full_duplex = false; peer_pulsed = false}
      - {on: release, if: not known(full_duplex) and not has_37, do: full_duplex = false}
      - {on: either any, do: peer_pulsed = bare_pulse}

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
      - {on: either LF, in: bidding|answering, do: down}
      - {on: either printing, in: bidding|answering, if: sender != master, do: print}

# On one wire a character is taken as surely one end's only where the other could not rightly have
# sent it.
one_wire:
  - {in: bidding|answering, on: ACK|NAK, from: if master == a then b else a}
  - {in: bidding|answering, on: prefix, if: quiet < response_limit, from: if master == a then b else a,
     sure: link == bidding or quiet < 0.5 intervals}
  - {in: contention|bidding, from: if bidder == b or receive_only == a then b else a,
     sure: (bidder != either or receive_only != none) and (char in ENQ|DEL or edges and edge_count == 2)}
  - {in: transfer, on: BREAK, from: if master == a then b else a, sure: in_message and quiet < 0 ms}
  - {in: transfer, if: not in_message, from: master,
     sure: conversation == off and char in SOH|STX|EOT|DLE|DEL and (has_sent or quiet > 1 unit)}
  - in: transfer
    from: master
    sure: >
      conversation == off and char not in ENQ|ACK|NAK and not reader_stopped and not full_duplex
      and (quiet < 0.4 intervals or (if master == a then a.last else b.last) in CR|LF|HT|VT|FF|DC2|DC4)
  - {from: if known(master) and master == b then b else a, sure: false}
