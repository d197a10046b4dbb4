// The strip that always shows the whole capture, and where in it the view lies.
import { hueOf, isLine, model } from "../data/model.js";
import { duration } from "../data/words.js";
import { byId } from "../dom.js";
import { show, WHOLE } from "../navigation.js";
import { eachFrame, state, watch } from "../state.js";
import { drawTicks } from "./marks.js";
import { Font, Painter } from "./painter.js";
import { gutter } from "./timeline.js";

const HEIGHT = 30;
const canvas = /** @type {HTMLCanvasElement} */ (byId("overview"));

function draw() {
    const paint = new Painter(canvas, HEIGHT, gutter(), WHOLE);
    const lines = model.tracks.filter(isLine).slice(0, 8);
    const top = model.findings.length ? 10 : 5;
    const each = (HEIGHT - 3 - top) / lines.length;
    const whole = model.capture.to - model.capture.from;
    paint.text(`all ${duration(Number(whole.toPrecision(3)))}`, 10, HEIGHT / 2, {
        colour: "muted",
        font: Font.small,
    });
    lines.forEach(({ events, name }, i) =>
        paint.columns(events.time, (x, _, end) =>
            paint.fill(
                x,
                paint.x(events.end[end - 1]) + 0.5,
                Math.round(top + i * each),
                Math.round(top + (i + 1) * each) - 1,
                hueOf(name),
                0.5,
            ),
        ),
    );
    drawTicks(paint, 2, 8);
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
