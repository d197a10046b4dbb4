# The paper of a Teletype Model 33, 35 or 37, and the time that its mechanisms take.
#
# The suite raises the moment `text` for each character that a printer copies, and gives:
#   new_line         whether LF also returns the carriage
#   lines_a_feed     how many lines the paper moves in one interval
#   upper_case_only  whether lower case prints as upper case
format: 2
include: common/ascii

options:
  tab_width: {type: number, min: 1, max: 255, says: There is a tab stop every so many columns.}
  tab_stops:
    type: numbers
    says: The columns that have a tab stop; the left margin is column 1.
  vertical_stops:
    type: numbers
    says: The lines that have a vertical tab stop; the top of the form is line 1.
  form_length: {type: number, min: 1, max: 255, says: The number of lines on a form.}

classes:
  acting: printing BS HT LF VT FF CR
  inert: character except acting
  # The paper may feed while the carriage is still returning.
  acting_in_place: acting except LF VT FF CR
  inert_in_return: character except acting_in_place

needs:
  tab-stops: {if: paper.has_tabs, else: neither tab_width nor tab_stops is declared}
  vertical-stops: {if: paper.has_vertical_tabs, else: vertical_stops is not declared}
  form-length: {if: form_length != none, else: form_length is not declared}

define:
  tab_intervals: ceil(paper.to_tab / 3)
  vertical_tab_intervals: ceil(paper.to_vertical_tab / lines_a_feed)
  form_intervals: ceil(paper.to_form / lines_a_feed)

pages:
  paper:
    lines: form_length
    tab_width: tab_width
    tab_stops: tab_stops
    vertical_stops: vertical_stops
    moves:
      - {on: text lower_case, if: upper_case_only, do: print, shows: char - 32}
      - {on: text printing, do: print}
      - {on: text CR, do: return}
      - {on: text LF, if: new_line, do: return down}
      - {on: text LF, do: down}
      - {on: text HT, do: tab}
      - {on: text VT, do: vertical-tab}
      - {on: text FF, do: form-feed}

templates:
  tab-fill:
    level: required
    exercise: Declare the tab stops, and send text with CR, HT and more text.
    needs: tab-stops
    when: self text HT
    fill: tab_intervals
    with: inert
    until: text acting
    what: the time for HT

  feed-fill:
    level: required
    exercise: Declare the form, and send text with FF, more text, then VT or FF and more text.
    with: inert
    until: text acting
    checks:
      - {when: self text VT, needs: vertical-stops, fill: vertical_tab_intervals, what: the time for VT}
      - {when: self text FF, needs: form-length, fill: form_intervals, what: the time for FF}

  return-fill:
    fill: 2
    with: inert_in_return
    until: text acting_in_place
    what: the time for the carriage to return

assumptions:
  - clause: paper
    says: >
      A form feed does not return the carriage. While the carriage returns, LF and CR count as
      fill; otherwise any character that neither prints nor moves the paper does.
