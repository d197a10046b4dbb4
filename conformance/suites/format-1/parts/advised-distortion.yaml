# For a document that sets no limit on distortion.
format: 1

options:
  distortion_limit:
    type: percent
    default: 5 %
    max: 50 %
    assumed: true
    says: The gross start-stop distortion that draws a warning. The document gives no limit.

templates:
  advised-distortion:
    role: both
    level: advised
    signal: true
    says: Characters have little distortion. The document gives no limit, so distortion_limit is used.
    exercise: Send any character, and capture the line's edges.
    needs: edges
    measure: distortion
    max: distortion_limit
    what: the distortion of {char}
