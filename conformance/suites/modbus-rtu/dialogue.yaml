# The master's and the slave's state diagrams (SL 2.4), as one.
format: 2

variables:
  line_free: time               # when the last frame ended
  answers: flag per number      # this slave has been heard
  listens: flag per number      # it is in listen only mode (AP 6.8.1)
  due: one of reply|illegal-function|illegal-value|illegal-address
  strain: number                # how many percent the request was from the nominal speed

define:
  pause: began - line_free
  supported: function in 1..127 and (count(functions) == 0 or function in functions)
  is_absent(unit): count(slaves) > 0 and unit not in slaves
  exists(unit): unit in slaves or count(slaves) == 0 and answers(unit)
  may_be_dropped: longest_gap > t15 + 2 * uncertainty
  runs_past_the_end: function not in 20|21 and well_formed and values_are_legal
    and not addresses_are_legal
  never: if given(timeout) then 2 * timeout else 10 s

actions:
  note-request:
    - >
      due = if not supported then illegal-function
      else if not (well_formed and values_are_legal) then illegal-value
      else if addresses_are_legal then reply else illegal-address
    - strain = max(speed_error, 0 % - speed_error) / 1 %
    - if sub_function == 1 and address == 0 then forget listens
  note-reply: [answers(address) = true, listens(address) = false]

dialogue:
  bus:
    states:
      idle:
        says: No request is pending.
        steps:
          - {on: slave message, if: valid, breaks: unsolicited, to: here,
             what: "slave {address} sent a frame that no request had asked for"}
      waiting:
        says: Waiting for reply.
        steps:
          - {after: timeout, since: master.began, to: timed-out}
      timed-out:
        says: The master may go on.
        steps:
          - {after: never, since: master.ended, is: silence, to: excused}
      excused:
        says: A reply may come, but none is owed.
      turnaround:
        says: Waiting turnaround delay.
        steps:
          - {on: slave message, if: valid, breaks: broadcast-silent, to: here,
             what: "slave {address} answered a broadcast"}
      garbled:
        says: The request was damaged, or was for no slave.
        steps:
          - {on: slave message, if: valid, breaks: bad-frame, to: idle,
             what: "slave {address} answered a frame that was damaged, or was not for it"}
      listening:
        says: The slave is in listen only mode.
        steps:
          - {on: slave exception, if: master.sub_function == 4, is: answer, to: idle,
             do: note-reply, say: refuses}
          - {on: slave message, if: valid, breaks: listen-only, to: idle, do: note-reply,
             what: "slave {address} answered in listen only mode"}
    steps:
      - {on: master FAULTY, to: garbled, do: forget listens, say: damaged}
      - {on: master request, if: not valid, is: spoilt, to: garbled, do: forget listens,
         say: damaged}
      - {on: master request, if: address == 0, is: call, to: turnaround, say: broadcast,
         do: [note-request, if sub_function == 4 then forget listens]}
      - {on: master request, if: address > 247 or is_absent(address), is: call, to: garbled}
      - {on: master request, if: listens(address), is: call, to: listening,
         do: if sub_function == 1 then listens(address) = if may_be_dropped then unknown else false}
      - {on: master request, if: may_be_dropped, is: call, to: excused,
         do: [note-request, if sub_function == 4 then listens(address) = unknown]}
      - {on: master request, if: sub_function == 4 and value == 0, is: call, to: listening,
         do: [note-request, listens(address) = true]}
      - {on: master request, if: runs_past_the_end, is: call, to: waiting, do: note-request,
         warns: request-form, what: the addresses that are asked for run past 65535}
      - {on: master request, is: call, to: waiting, do: note-request}

      - {on: slave FAULTY, to: excused, say: damaged}
      - {in: waiting|timed-out|excused, on: slave message, if: not valid, is: spoilt, to: excused,
         say: damaged}
      - {on: slave message, if: not valid, is: spoilt, say: damaged}
      - {in: waiting|timed-out|excused, on: slave message, if: address != master.address,
         breaks: reply-address, to: excused,
         what: "the request was for slave {master.address}, and the reply bears address {address}"}
      - {in: waiting|timed-out|excused, on: slave exception, if: exception_code == 7, is: answer,
         warns: exception, to: idle, do: note-reply, what: exception 07 is not in the table}
      - {in: waiting|timed-out|excused, on: slave message, is: answer, to: idle, do: note-reply,
         meets: [unsolicited, reply-address]}
      - {on: either BREAK, warns: unexpected, to: here,
         what: "the line was at space for {length}, as an unbiased bus is when nothing drives it"}

  clock:
    steps:
      - {on: either message|FAULTY, do: line_free = ended}

  names:
    steps:
      - {on: either message, if: not valid}
      - {on: master request, if: function == 3, say: read holding registers}
      - {on: master request, if: function == 4, say: read input registers}
      - {on: master request, if: function == 1, say: read coils}
      - {on: master request, if: function == 2, say: read discrete inputs}
      - {on: master request, if: function == 5, say: write single coil}
      - {on: master request, if: function == 6, say: write single register}
      - {on: master request, if: function == 15, say: write multiple coils}
      - {on: master request, if: function == 16, say: write multiple registers}
      - {on: master request, if: function in 7|8|11|12, say: diagnostics}
      - {on: master request, if: function in 17|43, say: identification}
      - {on: master request, if: function in 20|21, say: file record}
      - {on: slave exception, if: exception_code == 1, say: illegal function}
      - {on: slave exception, if: exception_code == 2, say: illegal data address}
      - {on: slave exception, if: exception_code == 3, say: illegal data value}
      - {on: slave exception, if: exception_code == 4, say: server device failure}
      - {on: slave exception, if: exception_code == 6, say: server device busy}
