// The lanes that show a signal: its levels with the unit grid, and its voltage.
import { hueOf, isLine, Kind, Level, model } from "../data/model.js";
import { countBelow, lastUpTo, nearest, spanAt } from "../data/sorted.js";
import { DECIMALS, doubtWords, duration, instant, number } from "../data/words.js";
import { Font } from "./painter.js";

/** @typedef {import("./painter.js").Painter} Painter */

/** In pixels: the narrowest pulse that is drawn as one, and the narrowest unit with a grid. */
const PULSE = 1.2;
const GRID_UNIT = 12;
/** The pixels that an event needs for its doubt to be drawn, and how many beside the view may reach into it. */
const DOUBT_ROOM = 8;
const NEARBY = 16;
/** As GlitchCause in decoders/framing/quality.h. */
const GLITCHES = ["glitch", "contact bounce", "gap in a contact"];
const HEIGHT = [52, 40][model.tracks.filter(isLine).length - 1] ?? 34;

/** @param {Painter} paint @param {Track} track @param {string} hue */
function drawLevels(paint, track, hue) {
    const { time, level, length } = track.edges;
    const [high, low] = [6.5, paint.height - 4.5];
    const path = new Path2D();
    for (let i = Math.max(0, lastUpTo(time, paint.from)); i < length && time[i] <= paint.to; i++) {
        const busyFrom = paint.x(time[i]);
        const first = i;
        // Edges too close to tell apart become one bar.
        for (
            let last;
            (last = lastUpTo(time, time[i] + PULSE / paint.scale)) > i && time[i] <= paint.to;
        )
            i = last;
        const [x0, x1] = [paint.x(time[i]), paint.x(time[i + 1] ?? model.capture.to)].map(
            Math.round,
        );
        if (i > first) paint.fill(busyFrom, x0, high - 0.5, low + 0.5, hue, 0.6);
        if (level[i] === Level.UNKNOWN) {
            paint.hatch(x0, x1, high, low, "muted");
            paint.label(["no samples"], x0, x1, { colour: "muted", backed: true });
            continue;
        }
        const y = level[i] === Level.HIGH ? high : low;
        if (level[i] === Level.HIGH) paint.fill(x0, x1, high, low, hue, 0.08);
        path.moveTo(x0 + 0.5, i > 0 ? high + low - y : y);
        path.lineTo(x0 + 0.5, y);
        path.lineTo(x1 + 0.5, y);
        if (track.kind === "lead")
            paint.label(
                [level[i] ? "ON" : "OFF"],
                x0,
                x1,
                { colour: "muted", font: Font.small },
                (high + low) / 2,
            );
    }
    const sparse = track.framing && track.framing.unit * paint.scale >= GRID_UNIT;
    paint.stroke(path, hue, sparse ? 2 : 1, track.kind === "drawn" && sparse ? [4, 2] : []);
}

/**
 * Calls `draw` for each character that can be seen.
 * @param {Painter} paint @param {Events} events @param {(index: number) => void} draw
 */
export function eachCharacter(paint, { time, kind }, draw) {
    for (let i = Math.max(0, lastUpTo(time, paint.from)); time[i] <= paint.to; i++)
        if (kind[i] === Kind.CHARACTER) draw(i);
}

/**
 * Calls `draw` with the span in which each event may have begun, unless they are too many to tell apart.
 * @param {Painter} paint @param {Events} events
 * @param {(index: number, x0: number, x1: number) => void} draw
 */
export function eachDoubt(paint, { time, earliest, latest, length }, draw) {
    const [first, last] = [countBelow(time, paint.from), lastUpTo(time, paint.to)];
    const { uncertainty } = model.capture;
    if (last - first > (paint.right - paint.left) / DOUBT_ROOM) return;
    for (let i = Math.max(0, first - NEARBY); i < Math.min(length, last + 1 + NEARBY); i++)
        draw(i, paint.x(earliest[i] - uncertainty), paint.x(latest[i] + uncertainty));
}

/** Hatches the time in which a polled lead may have changed. @param {Painter} paint @param {Track} track */
function drawLeadDoubt(paint, { events }) {
    eachDoubt(paint, events, (i, x0, x1) => {
        if (events.earliest[i] < events.latest[i])
            paint.hatch(x0, x1, 6, paint.height - 4, "muted");
    });
}

/** @param {Framing} framing @param {number} value @param {number} unit counted from the start unit */
function unitLabels({ bits, parity }, value, unit) {
    if (unit > bits) return parity && unit === bits + 1 ? ["parity", "P"] : ["stop"];
    const bit = (value >> (unit - 1)) & 1;
    return unit ? [` bit ${unit} = ${bit} `, `${bit}`] : ["start", "S"];
}

/** @param {Painter} paint @param {Events} events @param {Framing} framing */
function drawUnitGrid(paint, events, framing) {
    const units = 1 + framing.bits + Number(framing.parity);
    const grid = new Path2D();
    eachCharacter(paint, events, (i) => {
        const end = Math.min(events.end[i], events.time[i + 1] ?? Infinity);
        /** @param {number} unit */
        const xOf = (unit) =>
            paint.x(unit > units ? end : Math.min(end, events.time[i] + unit * framing.unit));
        for (let unit = 0; unit <= units + 1; unit++) {
            grid.moveTo(Math.round(xOf(unit)) + 0.5, 2);
            grid.lineTo(Math.round(xOf(unit)) + 0.5, paint.height);
            if (unit <= units)
                paint.label(
                    unitLabels(framing, events.value[i], unit),
                    xOf(unit),
                    xOf(unit + 1),
                    { colour: "muted", font: Font.small },
                    paint.height / 2 + 1,
                );
        }
    });
    paint.stroke(grid, "muted", 1, [1, 2], 0.7);
}

/** @param {Track} track @param {number} time @param {number} perPixel @returns {Item | null} */
function pulseAt(track, time, perPixel) {
    const { edges, events, glitches, framing, kind } = track;
    const glitch = spanAt(glitches, time, 4 * perPixel);
    const edge = lastUpTo(edges.time, time);
    if (edge < 0 || time > model.capture.to) return null;
    const [from, end] =
        glitch >= 0
            ? [glitches.time[glitch], glitches.end[glitch]]
            : [edges.time[edge], edges.time[edge + 1] ?? model.capture.to];
    const levels = kind === "lead" ? ["OFF", "ON"] : ["space", "mark"];
    const name =
        glitch >= 0
            ? GLITCHES[glitches.value[glitch]]
            : (levels[edges.level[edge]] ?? "no samples");
    const units = framing ? `, ${number((end - from) / framing.unit, 2)} units` : "";
    const change = kind === "lead" ? spanAt(events, from, perPixel) : -1;
    const doubt = change < 0 ? "" : doubtWords(track, change);
    return {
        time: from,
        end,
        lines: [
            `${name} for ${duration(end - from, DECIMALS)}${units}`,
            `from ${instant(from)}${doubt && `, ${doubt}`}`,
        ],
    };
}

/** @param {Track} track @returns {Lane} */
export function levelLane(track) {
    const hue = hueOf(track.name);
    return {
        label: "",
        height: track.kind === "lead" ? 28 : HEIGHT,
        draw(paint) {
            if (track.framing && track.framing.unit * paint.scale >= GRID_UNIT)
                drawUnitGrid(paint, track.events, track.framing);
            if (track.kind === "lead") drawLeadDoubt(paint, track);
            drawLevels(paint, track, hue);
            paint.columns(track.glitches.time, (x) =>
                paint.text("▾", x, 2, { colour: "warn", align: "center" }),
            );
        },
        at: (time, perPixel) => pulseAt(track, time, perPixel),
    };
}

/** @param {Track} track @returns {Lane} */
export function voltageLane({ samples, thresholds, name }) {
    const { time, value, joined } = samples;
    const slicing = thresholds.map((threshold) => threshold * 1e6);
    const least = value.reduce((a, b) => Math.min(a, b), Math.min(...slicing));
    const most = value.reduce((a, b) => Math.max(a, b), Math.max(...slicing));
    const unit = model.capture.analogUnit;
    /** @param {number} millionths */
    const level = (millionths, suffix = unit) => number(millionths / 1e6, 2) + suffix;
    return {
        label: unit === " V" ? "voltage" : "level",
        detail: `${level(least, "")} to ${level(most, unit === " V" ? unit : "")}`,
        height: 60,
        draw(paint) {
            /** @param {number} millionths */
            const y = (millionths) =>
                paint.height -
                5 -
                ((paint.height - 10) * (millionths - least)) / (most - least || 1);
            const path = new Path2D();
            /** @param {number} x @param {number} first @param {number} end */
            const trace = (x, first, end) => {
                let [low, high] = [Infinity, -Infinity];
                for (let i = first; i < end; i++)
                    [low, high] = [Math.min(low, value[i]), Math.max(high, value[i])];
                if (!joined[first]) path.moveTo(x, y(value[first]));
                for (const own of [value[first], low, high, value[end - 1]]) path.lineTo(x, y(own));
            };
            const [before, after] = [
                countBelow(time, paint.from) - 1,
                lastUpTo(time, paint.to) + 1,
            ];
            if (before >= 0) trace(paint.x(time[before]), before, before + 1);
            paint.columns(time, (x, first, end) => trace(x + 0.5, first, end));
            if (after < samples.length) trace(paint.x(time[after]), after, after + 1);
            paint.pen.lineJoin = "round";
            paint.stroke(path, hueOf(name));
            if (after === before + 1 && !joined[after])
                return paint.label(["The samples were not kept here."], paint.left, paint.right, {
                    colour: "muted",
                });
            for (const middle of slicing) {
                paint.line(paint.left, y(middle), paint.right, y(middle), "muted", [4, 3]);
                paint.text(`threshold ${level(middle)}`, paint.right - 6, y(middle), {
                    colour: "muted",
                    font: Font.small,
                    align: "right",
                    backed: true,
                });
            }
        },
        at(wanted, perPixel) {
            const i = nearest(time, wanted);
            const near = Math.abs(time[i] - wanted) < 20 * perPixel;
            return near
                ? {
                      time: time[i],
                      end: time[i],
                      lines: [level(value[i]), `at ${instant(time[i])}`],
                  }
                : null;
        },
    };
}
