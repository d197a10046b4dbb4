# For a document that sets no limit on distortion.
format: 2

options:
  distortion_limit:
    type: percent
    default: 5 %
    max: 50 %
    assumed: true
    says: The gross start-stop distortion that is allowed. The document gives no limit.

templates:
  advised-distortion:
    role: both
    level: if given(distortion_limit) then required else advised
    signal: true
    says: Characters have little distortion. The document gives no limit, so distortion_limit is used.
    exercise: Send any character, and capture the line's edges.
    needs: edges
    measure: distortion
    max: distortion_limit
    what: the distortion of {char}
