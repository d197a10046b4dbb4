# The frames of AP 6, inside the address and CRC of SL 2.5.1.
format: 2

check_values:
  CRC: crc16 poly=0x8005 init=0xFFFF reflected low-first

messages:
  hex: true
  silence: max(2 intervals, if fast then 1 ms else 0 ms)
  patience: max(20 intervals, 50 ms)
  kinds:
    request:
      from: master
      if: function < 0x80
      fields:
        address: byte
        function: byte
        sub_function: word if function == 8
        start: word if function in 1..6|15|16|22..24
        quantity: word if function in 1..4|15|16|23
        value: word if function in 5|6 or sub_function in 1..4|10..18|20
        and_mask: word if function == 22
        or_mask: word if function == 22
        write_start: word if function == 23
        write_quantity: word if function == 23
        mei: byte if function == 43
        read_code: byte if mei == 14
        object: byte if mei == 14
        count: byte if function in 15|16|20|21|23
        data:
          - bytes(count) if count != none
          - bytes if function not in 1..7|11|12|17|22|24 and value == none and mei != 14
        crc: word low-first
      valid: crc_is_right
    reply:
      from: slave
      if: function < 0x80
      fields:
        address: byte
        function: byte
        sub_function: word if function == 8
        start: word if function in 5|6|15|16|22
        quantity: word if function in 15|16
        value: word if function in 5|6 or sub_function in 1..4|10..18|20
        and_mask: word if function == 22
        or_mask: word if function == 22
        mei: byte if function == 43
        count: [byte if function in 1..4|12|17|20|21|23, word if function == 24]
        status: [byte if function == 7, word if function == 11]
        events: word if function == 11
        data:
          - bytes(count) if count != none
          - bytes if function not in 5..7|11|15|16|22 and value == none
        crc: word low-first
      valid: crc_is_right
    exception:
      from: slave
      fields: {address: byte, function: byte, exception_code: byte, crc: word low-first}
      valid: crc_is_right

define:
  # The CRC of a frame with its own CRC after it is zero, whatever its fields turn out to be.
  crc_is_right: size >= 4 and CRC(0, size) == 0
  is_defined: function in 1..8|11|12|15..17|20..24|43
  is_read: >
    function in 1..4|7|11|12|17|20|23|24 or mei == 14 or sub_function in 0|2|11..18
  # The test that each function's diagram makes before exception 03.
  values_are_legal: >
    if function in 1|2 then quantity in 1..2000
    else if function in 3|4 then quantity in 1..125
    else if function == 5 then value in 0|0xFF00
    else if function == 15 then quantity in 1..1968 and count == ceil(quantity / 8)
    else if function == 16 then quantity in 1..123 and count == 2 * quantity
    else if function == 20 then count in 7..0xF5 and mod(count, 7) == 0
    else if function == 21 then count in 9..0xFB and count - 7 - 2 * word(8) in 0|9..0xFB
    else if function == 23 then
      quantity in 1..125 and write_quantity in 1..121 and count == 2 * write_quantity
    else if sub_function == 0 then mod(data, 2) == 0
    else if sub_function == 1 then value in 0|0xFF00
    else if sub_function == 3 then bits(value, 0, 7) == 0
    else if sub_function in 2|4|10..18|20 then value == 0
    else if mei == 14 then read_code in 1..4
    else true
  # And before exception 02, as far as it holds for every slave.
  addresses_are_legal: >
    if function in 20|21 then byte(3) == 6 and word(4) != 0 and word(6) <= 9999
      and (function == 21 or count / 7 * 2 + 2 * word(8) <= 251)
    else start + quantity <= 0x10000 and write_start + write_quantity <= 0x10000
  spare_bits: mod(8 - mod(master.quantity, 8), 8)
  bytes_asked: if function in 1|2 then ceil(master.quantity / 8) else 2 * master.quantity
  echoes: >
    if function in 5|6|21|22 or sub_function in 0|1|3|10|20 then
      size == master.size and master.repeated(2, size - 4)
    else master.repeated(2, if function == 8 then 2 else 4)
  fields_are_legal: >
    if function == 11 then status in 0|0xFFFF
    else if function == 12 then count in 6..70 and word(3) in 0|0xFFFF
    else if function == 17 then count >= 1 and (count != 2 or byte(4) in 0|0xFF)
    else if function == 20 then count >= 2 and byte(4) == 6 and
      (master.count != 7 or count == 2 + 2 * master.word(8) and byte(3) == count - 1)
    else if function == 24 then count >= 2 and word(4) <= 31 and count == 2 + 2 * word(4)
    else mei == master.mei and (mei != 14 or identifies)
  identifies: >
    size >= 10 and byte(3) == master.read_code and byte(4) in 1..3|0x81..0x83
    and (byte(5) == 0xFF and byte(3) != 4 or word(5) == 0) and (byte(3) != 4 or byte(7) == 1)
    and (if byte(7) == 0 then size == 10 else if size < 12 then false
      else if byte(7) == 1 then size == 12 + byte(9) else size >= 10 + 2 * byte(7) + byte(9))
    and (byte(7) == 0 or byte(8) == master.object or not (byte(3) == 4 or continues))
  continues: more_follows and slave.byte(6) == master.object
  more_follows: >
    known(slave.mei) and slave.mei == 14 and slave.address == address and slave.size >= 10
    and slave.byte(5) == 0xFF
