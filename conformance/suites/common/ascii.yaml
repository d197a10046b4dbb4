# Classes of ASCII characters. The names of the characters are built in.
format: 2

classes:
  graphic: 0x21..0x7E
  printing: 0x20..0x7E
  control: 0x00..0x1F DEL
  lower_case: 0x60..0x7E
