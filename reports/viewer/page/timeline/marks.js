// The lanes that show findings: a mark for each, and the chosen one's limit beside its measurement.
import { findingAt, model, worstFinding } from "../data/model.js";
import { clamp, countBelow } from "../data/sorted.js";
import { clauseOf, counted, shortId } from "../data/words.js";
import { allowedEnds } from "../navigation.js";
import { state } from "../state.js";
import { Font } from "./painter.js";

/** @typedef {import("./painter.js").Painter} Painter */
/** @typedef {import("../data/model.js").Finding} Finding */

/** In pixels: the room that a sign takes, and that each digit of a count does. */
const SIGN = 18;
const DIGIT = 7;
const { findings } = model;

/**
 * Findings too close for a sign each share one, which is the gravest's.
 * @param {Painter} paint
 */
function groupFindings(paint) {
    const groups = [];
    for (let first = countBelow(findings.time, paint.from); findings.time[first] <= paint.to;) {
        const x = paint.x(findings.time[first]);
        let end = Math.max(first + 1, countBelow(findings.time, paint.time(x + SIGN)));
        for (let digits = 0; end - first > 1 && digits < String(end - first).length;) {
            digits = String(end - first).length;
            end = countBelow(findings.time, paint.time(x + SIGN + 6 + DIGIT * digits));
        }
        const chosen = state.finding >= first && state.finding < end;
        groups.push({ x, first, end, chosen, worst: worstFinding(first, end) });
        first = end;
    }
    return groups;
}

/**
 * A tick for each column of pixels that has a finding.
 * @param {Painter} paint @param {number} y0 @param {number} y1
 */
export function drawTicks(paint, y0, y1) {
    paint.columns(findings.time, (x, first, end) =>
        paint.fill(
            x - 0.5,
            x + 1.5,
            y0,
            y1,
            model.verdicts[findings.verdict[worstFinding(first, end)]],
        ),
    );
}

/** @returns {Lane} */
export function markLane() {
    /** @type {ReturnType<typeof groupFindings>} */
    let groups = [];
    return {
        label: "findings",
        heads: "ink",
        height: 26,
        draw(paint) {
            groups = groupFindings(paint);
            drawTicks(paint, 21, 26);
            groups.forEach(({ x, first, end, worst, chosen }, i) => {
                const { verdict, rule } = findingAt(worst);
                const room = (groups[i + 1]?.x ?? paint.right + 200) - x - SIGN;
                const words =
                    end - first > 1
                        ? String(end - first)
                        : paint.shorten(shortId(rule), room - 4, Font.bold);
                paint.sign(verdict, x, 11);
                paint.text(words, x + 10, 11, {
                    colour: chosen ? "ink" : "muted",
                    font: chosen ? Font.bold : end - first > 1 ? Font.small : Font.plain,
                });
            });
        },
        at(time, perPixel) {
            const starts = groups.map(({ first }) => findings.time[first] - (SIGN / 2) * perPixel);
            const group = groups[countBelow(starts, time) - 1];
            if (!group || time > findings.time[group.end - 1] + 2 * SIGN * perPixel) return null;
            const { verdict, rule, message } = findingAt(group.worst);
            const more = group.end - group.first - 1;
            const lines = [
                `${verdict}: ${rule.id}`,
                message,
                ...(more ? [`and ${counted(more, "other finding")}`] : []),
            ];
            return {
                time: findings.time[group.first],
                end: findings.time[group.end - 1],
                lines,
                finding: group.worst,
            };
        },
    };
}

/**
 * Writes inside a span if there is room, and else beside it.
 * @param {Painter} paint @param {string} text @param {number} x0 @param {number} x1 @param {number} y
 * @param {import("./painter.js").TextStyle} style
 */
function caption(paint, text, x0, x1, y, style) {
    const [start, end] = [Math.max(x0, paint.left), Math.min(x1, paint.right)];
    if (end < start) return;
    const shown = paint.shorten(text, paint.right - paint.left - 12, style.font);
    const width = paint.width(shown, style.font);
    const places = [
        width + 20 < end - start ? (start + end - width) / 2 : NaN,
        end + 8,
        start - 8 - width,
    ];
    const x = places.find((place) => place > paint.left && place + width < paint.right);
    paint.text(
        shown,
        x ?? clamp((start + end - width) / 2, paint.left + 6, paint.right - width - 6),
        y,
        { ...style, backed: style.backed || x === undefined },
    );
}

/** @param {Painter} paint @param {Finding} finding @param {string} words */
function drawMeasured(paint, { from, to, verdict, open }, words) {
    const [x0, x1] = [paint.x(Math.min(from, to)), paint.x(Math.max(from, to))];
    paint.fill(x0, x1, 11, 13, verdict);
    paint.fill(x0 - 0.5, x0 + 1.5, 5, 19, verdict);
    if (open) paint.stroke(new Path2D(`M${x1 - 6} 6l6 6l-6 6`), verdict, 2);
    else paint.fill(x1 - 0.5, x1 + 1.5, 5, 19, verdict);
    caption(paint, words, x0, x1, 12, { font: Font.bold, colour: verdict, backed: true });
}

/** @param {Painter} paint @param {Finding} finding */
function drawRuler(paint, finding) {
    const [least, most] = allowedEnds(finding);
    const [x0, x1] = [paint.x(finding.least ? least : Math.min(finding.from, most)), paint.x(most)];
    paint.line(paint.x(finding.from), 32, x0, 32, "pass", [2, 3]);
    paint.fill(x0, x1, 23, 42, "pass", 0.18);
    for (const x of [paint.x(least), x1]) paint.fill(x - 0.5, x + 1.5, 23, 42, "pass");
    drawMeasured(paint, finding, `measured ${finding.observed}`);
    caption(paint, `allowed: ${finding.expected} (${clauseOf(finding.rule)})`, x0, x1, 32, {
        backed: paint.right - x0 < 400,
    });
}

/** @param {Finding} finding @returns {Lane} */
export function limitLane(finding) {
    return {
        label: finding.measured ? "measured" : "found",
        detail: finding.measured ? "and its limit" : "and expected",
        height: 46,
        draw(paint) {
            if (finding.hasRuler) return drawRuler(paint, finding);
            drawMeasured(
                paint,
                finding,
                finding.measured ? `measured ${finding.observed}` : finding.observed,
            );
            const words = `${finding.measured ? "allowed" : "expected"}: ${finding.expected} (${clauseOf(finding.rule)})`;
            caption(paint, words, paint.x(finding.from), paint.x(finding.to), 32, {});
        },
    };
}

/**
 * Carries the chosen finding's span and limits down through the lanes.
 * @param {Painter} paint @param {Finding} finding
 */
export function shadeFinding(paint, finding) {
    const [x0, x1] = [
        paint.x(Math.min(finding.from, finding.to)),
        paint.x(Math.max(finding.from, finding.to)),
    ];
    paint.fill(x0, x1, 0, paint.height, finding.verdict, 0.07);
    for (const x of [x0, x1]) paint.line(x, 0, x, paint.height, finding.verdict, [2, 3]);
    for (const time of finding.hasRuler ? allowedEnds(finding) : [])
        paint.line(paint.x(time), 0, paint.x(time), paint.height, "pass", [6, 3]);
}
