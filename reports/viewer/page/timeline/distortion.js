// The lane that shows distortion: the worst in each stretch, each character's, or each edge's.
import { FAULTS, hueOf, NOT_MEASURED } from "../data/model.js";
import { countBelow, lastUpTo, spanAt } from "../data/sorted.js";
import { counted, number, signed } from "../data/words.js";
import { Font, roundStep } from "./painter.js";
import { eachCharacter } from "./waveform.js";

/** @typedef {import("./painter.js").Painter} Painter */

/** In pixels: the narrowest unit whose edges have figures, and the narrowest character with a bar. */
const EDGE_UNIT = 30;
const BAR_CHARACTER = 4;

/**
 * Where the decoder found a character's edges, and where the unit grid has them.
 * @param {Track} track @param {Framing} framing @param {number} index
 */
function edgesOf({ edges, events }, { unit }, index) {
    const start = events.time[index];
    const first = lastUpTo(edges.time, start) + 1;
    const end = Math.min(events.end[index], events.time[index + 1] ?? Infinity);
    return [...edges.time.subarray(first, countBelow(edges.time, end))]
        .filter((_, i) => edges.measured[first + i])
        .map((time) => ({ time, nominal: start + Math.round((time - start) / unit) * unit }));
}

/** @param {Painter} paint @param {Track} track @param {Framing} framing */
function drawEdges(paint, track, framing) {
    const hue = hueOf(track.name);
    const allowed = ((track.limit ?? 0) / 100) * framing.unit;
    const roomy = framing.unit * paint.scale > 48;
    eachCharacter(paint, track.events, (index) => {
        for (const { time, nominal } of edgesOf(track, framing, index)) {
            const [x, due] = [paint.x(time), paint.x(nominal)];
            if (allowed)
                paint.fill(
                    paint.x(nominal - allowed),
                    paint.x(nominal + allowed) + 1,
                    2,
                    11,
                    "pass",
                    0.28,
                );
            paint.fill(due, due, 1, 12, "muted");
            paint.fill(Math.min(x, due), Math.max(x, due), 5, 8, hue);
            paint.fill(x - 0.5, x + 1.5, 2, 11, hue);
            paint.text(
                signed((100 * (time - nominal)) / framing.unit, 1) + (roomy ? " %" : ""),
                x,
                19,
                { font: Font.small, align: "center" },
            );
        }
    });
}

/** @param {Events} events @param {number} first @param {number} end */
export function worstOf({ distortion, flags }, first, end) {
    let [worst, faults] = [NOT_MEASURED, 0];
    for (let i = first; i < end; i++) {
        if (distortion[i] > worst) worst = distortion[i];
        faults |= flags[i];
    }
    return { percent: worst / 10, faulty: (faults & FAULTS) > 0 };
}

/** For a faulty character too narrow to show it itself. @param {Painter} paint @param {number} x */
export const drawFault = (paint, x) =>
    paint.text("×", x, 4, { colour: "fail", font: Font.bold, align: "center" });

/** @param {Painter} paint @param {Track} track @param {Framing} framing @param {number} full percent */
function drawBars(paint, { events, limit, name }, framing, full) {
    const base = paint.height - 3;
    /** @param {number} percent */
    const y = (percent) => base - Math.max(1, Math.round(((base - 2) * percent) / full));
    const width = framing.interval * paint.scale;
    /** @param {number} x @param {number} first @param {number} end */
    const bar = (x, first, end) => {
        const { percent, faulty } = worstOf(events, first, end);
        const until = width < BAR_CHARACTER ? x + Math.ceil(width) : x + width - 1;
        if (percent >= 0)
            paint.fill(x, until, y(percent), base, hueOf(name), width > 44 ? 0.3 : 0.65);
        if (percent >= 0 && width > 44)
            paint.label([`${number(percent, 1)} %`], x, until, { font: Font.small }, 8);
        if (faulty && width < 2 * BAR_CHARACTER) drawFault(paint, x);
    };
    if (limit !== null) paint.line(paint.left, y(limit), paint.right, y(limit), "rule", [3, 3]);
    if (width < BAR_CHARACTER) paint.columns(events.time, bar);
    else eachCharacter(paint, events, (i) => bar(paint.x(events.time[i]), i, i + 1));
    if (limit !== null)
        paint.text(
            `limit ${number(limit, 1)} %`,
            paint.right - 6,
            Math.min(base - 5, Math.max(7, y(limit))),
            { colour: "muted", font: Font.small, align: "right", backed: true },
        );
}

/** @param {Track} track @param {Framing} framing @returns {Lane} */
export function distortionLane(track, framing) {
    const { events, limit } = track;
    const worst = worstOf(events, 0, events.length).percent;
    const full = Math.min(50, roundStep(Math.max(5, worst, 1.2 * (limit ?? 0))));
    return {
        label: "distortion",
        detail: `0 to ${full} %`,
        height: 28,
        draw(paint) {
            if (framing.unit * paint.scale >= EDGE_UNIT) drawEdges(paint, track, framing);
            else drawBars(paint, track, framing, full);
        },
        at(time, perPixel) {
            const index = spanAt(events, time, 2 * perPixel);
            const first = Math.min(index, countBelow(events.time, time - 2 * perPixel));
            const end = Math.max(index + 1, countBelow(events.time, time + 2 * perPixel));
            const { percent } = worstOf(events, first, end);
            if (index < 0 || percent < 0) return null;
            const whose =
                end - first > 1
                    ? `the worst of ${counted(end - first, "character")}`
                    : "of this character";
            return {
                time: events.time[first],
                end: events.end[end - 1],
                lines: [`${number(percent, 1)} % gross start-stop distortion`, whose],
            };
        },
    };
}
