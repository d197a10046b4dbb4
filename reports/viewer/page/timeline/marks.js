// The lanes that show findings: a mark for each, and the chosen one's limit beside its measurement.
import { findingAt, model } from "../data/model.js";
import { clamp, countBelow } from "../data/sorted.js";
import { clauseOf, counted, exemption, shortId } from "../data/words.js";
import { allowedEnds } from "../navigation.js";
import { state } from "../state.js";
import { Font } from "./painter.js";

/** @typedef {import("./painter.js").Painter} Painter */
/** @typedef {import("../data/model.js").Finding} Finding */

/** In pixels: the room that a sign takes, and that each digit of a count does. */
const SIGN = 18;
const DIGIT = 7;
const { findings } = model;

/** The findings of each verdict that there is, the gravest first. */
export const BY_VERDICT = model.verdicts
    .map((verdict, code) => {
        const indexes = findings.verdict
            .map((_, i) => i)
            .filter((i) => findings.verdict[i] === code);
        return { verdict, indexes, times: Float64Array.from(indexes, (i) => findings.time[i]) };
    })
    .filter(({ indexes }) => indexes.length)
    .reverse();

/**
 * Findings too close for a sign each share one, with their count.
 * @param {Painter} paint @param {Float64Array} times
 */
function groupFindings(paint, times) {
    const groups = [];
    for (let first = countBelow(times, paint.from); times[first] <= paint.to;) {
        const x = Math.max(paint.x(times[first]), paint.left + SIGN / 2);
        let end = Math.max(first + 1, countBelow(times, paint.time(x + SIGN)));
        for (let digits = 0; end - first > 1 && digits < String(end - first).length;) {
            digits = String(end - first).length;
            end = countBelow(times, paint.time(x + SIGN + 6 + DIGIT * digits));
        }
        groups.push({ x, first, end });
        first = end;
    }
    return groups;
}

/**
 * Each verdict has a lane, so that no mass of lesser findings hides a grave one.
 * @param {typeof BY_VERDICT[0]} kind @returns {Lane}
 */
export function markLane({ verdict, indexes, times }) {
    /** @type {ReturnType<typeof groupFindings>} */
    let groups = [];
    return {
        label: verdict,
        height: 22,
        draw(paint) {
            groups = groupFindings(paint, times);
            paint.columns(times, (x) => paint.fill(x - 0.5, x + 1.5, 19, 22, verdict));
            groups.forEach(({ x, first, end }, i) => {
                const room = Math.min(groups[i + 1]?.x ?? Infinity, paint.right + 9) - x - SIGN - 4;
                const font = indexes[first] === state.finding ? Font.bold : Font.plain;
                const rule = model.rules[findings.rule[indexes[first]]];
                const name = shortId(rule) + (exemption(rule) && ` (${exemption(rule)})`);
                paint.sign(verdict, x, 10);
                if (end - first > 1)
                    paint.text(String(end - first), x + 10, 10, { font: Font.small });
                else paint.text(paint.shorten(name, room, font), x + 11, 10, { font });
            });
        },
        at(time, perPixel) {
            const starts = groups.map(({ first }) => times[first] - (SIGN / 2) * perPixel);
            const group = groups[countBelow(starts, time) - 1];
            if (!group || time > times[group.end - 1] + 2 * SIGN * perPixel) return null;
            const { rule, message } = findingAt(indexes[group.first]);
            const more = group.end - group.first - 1;
            const lines = [
                `${verdict}: ${rule.id}`,
                message,
                ...(more ? [`and ${counted(more, "other")}`] : []),
            ];
            return {
                time: times[group.first],
                end: times[group.end - 1],
                lines,
                finding: indexes[group.first],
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
        { ...style, backed: style.backed || x !== places[0] },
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
    const doubt = finding.doubt / 1000;
    paint.fill(
        paint.x(finding.to - doubt),
        paint.x(finding.to + doubt),
        5,
        19,
        finding.verdict,
        0.25,
    );
    drawMeasured(paint, finding, `measured ${finding.observed}`);
    caption(paint, `allowed: ${finding.expected} (${clauseOf(finding.rule)})`, x0, x1, 32, {});
}

/** @param {Finding} finding @returns {Lane} */
export function limitLane(finding) {
    return {
        label: finding.measured ? "measured" : "found",
        detail: finding.measured ? "and limit" : "and due",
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
    paint.fill(x0, x1, 0, paint.height, finding.verdict, 0.055);
    // Faint, since they run through text.
    for (const x of [x0, x1]) paint.line(x, 0, x, paint.height, finding.verdict, [2, 3], 0.6);
    for (const time of finding.hasRuler ? allowedEnds(finding) : [])
        paint.line(paint.x(time), 0, paint.x(time), paint.height, "pass", [6, 3], 0.4);
}
