# Rules about the characters themselves. A suite takes one with `like`, and adds its id and clause.
format: 1

options:
  stop_tolerance:
    type: duration
    default: 0.2 units
    assumed: true
    says: How much shorter than nominal a stop interval may be.

templates:
  parity:
    role: both
    level: required
    signal: true
    says: Every character has even parity.
    exercise: Send any character.
    needs: parity-bit
    require: parity_ok
    what: "{char} has the wrong parity bit"

  framing:
    role: both
    level: required
    signal: true
    exercise: Send any character; two back to back show the length of the stop interval.
    checks:
      - require: framed
        what: "{char} has space where its stop interval should be"
      - measure: stop
        min: nominal_stop - stop_tolerance
        needs: edges
        what: the stop interval of {char}

  distortion:
    signal: true
    exercise: Send any character, and capture the line's edges.
    needs: edges
    measure: distortion
    what: the distortion of {char}
