// The strip that always shows the whole capture, and where in it the view lies.
import { hueOf, isLine, model } from "../data/model.js";
import { roughly } from "../data/words.js";
import { byId } from "../dom.js";
import { show, WHOLE } from "../navigation.js";
import { eachFrame, state, watch } from "../state.js";
import { BY_VERDICT } from "./marks.js";
import { Font, Painter } from "./painter.js";
import { gutter } from "./timeline.js";

const HEIGHT = 30;
/** @type {Record<string, number>} */
const TICK_TOPS = { fail: 1, warn: 4, inconclusive: 6 };
const canvas = /** @type {HTMLCanvasElement} */ (byId("overview"));

function draw() {
    const paint = new Painter(canvas, HEIGHT, gutter(), WHOLE);
    const lines = model.tracks.filter(isLine).slice(0, 8);
    const top = model.findings.length ? 11 : 5;
    const each = (HEIGHT - 3 - top) / lines.length;
    const whole = model.capture.to - model.capture.from;
    paint.text(`all ${roughly(whole)}`, 10, HEIGHT / 2, {
        colour: "muted",
        font: Font.small,
    });
    lines.forEach(({ events, name }, i) => {
        const [y0, y1] = [i, i + 1].map((line) => Math.round(top + line * each));
        let drawn = 0;
        paint.columns(events.time, (x, _, end) => {
            const until = Math.max(x + 1, Math.ceil(paint.x(events.end[end - 1])));
            if (until > drawn) paint.fill(Math.max(x, drawn), until, y0, y1 - 1, hueOf(name), 0.5);
            drawn = Math.max(drawn, until);
        });
    });
    // The graver, the taller, and the later drawn.
    [...BY_VERDICT]
        .reverse()
        .forEach(({ verdict, times }) =>
            paint.columns(times, (x) =>
                paint.fill(x - 0.5, x + 1.5, TICK_TOPS[verdict], 9, verdict),
            ),
        );
    paint.columns(
        Float64Array.from(state.matches, ({ time }) => time),
        (x) => paint.fill(x - 0.5, x + 1.5, HEIGHT - 4, HEIGHT, "warn"),
    );
}

/** The view's frame is an element, so that panning draws nothing here. */
function placeFrame() {
    const perSecond = (canvas.clientWidth - gutter()) / (WHOLE.to - WHOLE.from);
    const width = Math.max(6, (state.to - state.from) * perSecond);
    const middle = gutter() + ((state.from + state.to) / 2 - WHOLE.from) * perSecond;
    Object.assign(byId("frame").style, {
        left: `${Math.min(middle - width / 2, canvas.clientWidth - width)}px`,
        width: `${width}px`,
    });
}

/** @param {PointerEvent} event */
function centreOn(event) {
    const time =
        WHOLE.from +
        ((event.offsetX - gutter()) / (canvas.clientWidth - gutter())) * (WHOLE.to - WHOLE.from);
    const half = (state.to - state.from) / 2;
    show(time - half, time + half);
}

export function startOverview() {
    const [redraw, replace] = [eachFrame(draw), eachFrame(placeFrame)];
    watch(["dark", "matches"], redraw);
    watch(["from", "to"], replace);
    for (const work of [redraw, replace]) new ResizeObserver(work).observe(canvas);
    canvas.addEventListener("pointerdown", (event) => {
        canvas.setPointerCapture(event.pointerId);
        centreOn(event);
    });
    canvas.addEventListener(
        "pointermove",
        (event) => canvas.hasPointerCapture(event.pointerId) && centreOn(event),
    );
}
