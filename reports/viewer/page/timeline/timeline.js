// Draws the timeline: the axis, the lanes, and what lies across them.
import { findingAt, model } from "../data/model.js";
import { clamp } from "../data/sorted.js";
import { DECIMALS, duration, instant } from "../data/words.js";
import { byId } from "../dom.js";
import { eachFrame, state, watch } from "../state.js";
import { currentLanes, markLanes } from "./lanes.js";
import { shadeFinding } from "./marks.js";
import { Font, Painter, roundStep } from "./painter.js";

export const canvas = /** @type {HTMLCanvasElement} */ (byId("timeline"));
const axis = /** @type {HTMLCanvasElement} */ (byId("axis"));
const AXIS_HEIGHT = 24;
const GROUP_GAP = 3;
const NAMES_WIDTH = clamp(
    14 + 8 * Math.max(...currentLanes().map(({ label }) => label.length)),
    104,
    160,
);

/** The width of the lanes' names. */
export const gutter = () => (canvas.clientWidth < 600 ? 72 : NAMES_WIDTH);

function layOut() {
    let bottom = 0;
    const places = currentLanes().map((lane) => {
        const top = bottom + (lane.heads && bottom ? 2 * GROUP_GAP : 0);
        bottom = top + lane.height;
        return { lane, top, bottom };
    });
    return { places, height: bottom + GROUP_GAP };
}

/** @param {number} y */
export const laneAt = (y) => layOut().places.find(({ bottom }) => y < bottom + GROUP_GAP / 2)?.lane;

/** Past a millisecond they come in threes, which read as µs and ns. @param {number} step */
function decimalsFor(step) {
    const decimals = Math.max(0, -Math.floor(Math.log10(step) + 0.001));
    return decimals > 3 ? 3 * Math.ceil(decimals / 3) : decimals;
}

/** @param {Painter} paint */
function divisions(paint) {
    const widest = paint.width(instant(paint.to, decimalsFor(50 / paint.scale)), Font.small);
    const step = roundStep((widest + 30) / paint.scale);
    const first = Math.ceil(paint.from / step);
    const times = Array.from(
        { length: Math.floor(paint.to / step) - first + 1 },
        (_, i) => (first + i) * step,
    );
    return { step, times, decimals: decimalsFor(step) };
}

/** @param {Painter} paint */
function drawCursorFlags(paint) {
    const { a, b } = state;
    if (a && b) {
        const [x0, x1] = [paint.x(a.time), paint.x(b.time)].sort((p, q) => p - q);
        paint.fill(x0, x1, 3, 20, "paper");
        paint.fill(x0, x1, 3, 20, "cursor", 0.16);
        paint.label([duration(Math.abs(b.time - a.time), DECIMALS), ""], x0 + 8, x1 - 8, {
            font: Font.bold,
        });
    }
    for (const [name, cursor] of Object.entries({ A: a, B: b })) {
        if (!cursor) continue;
        const x = paint.x(cursor.time);
        paint.fill(x - 8, x + 9, 3, 20, "cursor");
        paint.fill(x, x, 20, AXIS_HEIGHT, "cursor");
        paint.text(name, x + 0.5, 12, { colour: "paper", font: Font.bold, align: "center" });
    }
}

function drawAxis() {
    const paint = new Painter(axis, AXIS_HEIGHT, gutter(), state);
    const { step, times, decimals } = divisions(paint);
    paint.text(`${duration(step)}/div`, 10, 12, { colour: "muted", font: Font.small });
    paint.within(0, AXIS_HEIGHT, () => {
        for (const time of times) {
            paint.fill(paint.x(time), paint.x(time), 6, AXIS_HEIGHT, "rule");
            const [text, x] = [instant(time, decimals), paint.x(time) + 5];
            const end = x + paint.width(text, Font.small);
            const covered = [state.a, state.b].some(
                (cursor) =>
                    cursor && paint.x(cursor.time) > x - 9 && paint.x(cursor.time) < end + 9,
            );
            if (end < paint.right && !covered)
                paint.text(text, x, 12, {
                    colour: "muted",
                    font: Font.small,
                });
        }
        drawCursorFlags(paint);
    });
}

/** @param {Painter} paint @param {Lane} lane @param {number} top */
function drawName(paint, { label, detail, heads, colour = "muted", height }, top) {
    const x = paint.left < 100 ? 4 : 10;
    const room = paint.left - x - 3;
    const font = paint.left < 100 ? Font.small : colour === "muted" ? Font.plain : Font.bold;
    const middle = top + height / 2;
    if (heads && top) paint.fill(0, paint.right, top - GROUP_GAP, top - GROUP_GAP + 1, "rule");
    paint.text(paint.shorten(label, room, font), x, middle - (detail ? 6 : 0), {
        font,
        colour,
    });
    if (detail)
        paint.text(paint.shorten(detail, room, Font.small), x, middle + 7, {
            font: Font.small,
            colour: "muted",
        });
}

/** @param {Painter} paint */
function drawBackground(paint) {
    for (const time of divisions(paint).times)
        paint.fill(paint.x(time), paint.x(time), 0, paint.height, "faint");
    paint.fill(paint.left - 2001, paint.x(model.capture.from), 0, paint.height, "ground");
    paint.fill(paint.x(model.capture.to), paint.right + 2001, 0, paint.height, "ground");
}

/** @param {Painter} paint @param {Match} match */
function drawMatch(paint, { time, end }) {
    const [x0, x1] = [paint.x(time), paint.x(end)];
    paint.fill(x0 - 1, x1 + 1, 0, paint.height, "found", 0.35);
    for (const x of [x0 - 1, x1]) paint.fill(x, x, 0, paint.height, "warn");
}

function draw() {
    const { places, height } = layOut();
    const paint = new Painter(canvas, height, gutter(), state);
    const match = state.matches[state.match];
    const below = places[markLanes.length]?.bottom ?? 0;
    paint.within(0, height, () => drawBackground(paint));
    if (state.finding >= 0)
        paint.within(below - 4, height, () => shadeFinding(paint, findingAt(state.finding)));
    for (const { lane, top } of places) {
        drawName(paint, lane, top);
        paint.within(top, lane.height, () => {
            if (match && match.track === lane.track) drawMatch(paint, match);
            lane.draw(paint);
        });
    }
    paint.fill(paint.left - 1, paint.left, 0, height, "rule");
    paint.within(0, height, () => {
        for (const cursor of [state.a, state.b])
            if (cursor) paint.fill(paint.x(cursor.time), paint.x(cursor.time), 0, height, "cursor");
    });
    drawAxis();
}

/** Some systems show no scroll bar until it is used. */
function hintAtMoreLanes() {
    const { scrollHeight, scrollTop, clientHeight } = byId("lanes");
    byId("more-lanes").hidden = scrollHeight - scrollTop - clientHeight < 2 * GROUP_GAP;
}

export function startTimeline() {
    const redraw = eachFrame(draw);
    watch(["from", "to", "finding", "a", "b", "match", "matches", "hex", "dark"], redraw);
    new ResizeObserver(redraw).observe(canvas);
    const hint = eachFrame(hintAtMoreLanes);
    byId("lanes").addEventListener("scroll", hint);
    for (const resized of [canvas, byId("lanes")]) new ResizeObserver(hint).observe(resized);
}
