// The mouse, the wheel and fingers on the timeline.
import { putCursor, putNextCursor, snap } from "../cursors.js";
import { clamp } from "../data/sorted.js";
import { byId, element } from "../dom.js";
import { frame, goToFinding, pan, show, zoom } from "../navigation.js";
import { state, update, watch } from "../state.js";
import { canvas, gutter, laneAt } from "./timeline.js";

/** In pixels: how near an edge draws a cursor, how near a cursor is grasped, and a click's play. */
const SNAP = 10;
const GRASP = 6;
const PLAY = 4;

const area = byId("lanes");
const tip = byId("tip");

/** The fingers or the mouse that are down, each with its place. @type {Map<number, number>} */
const held = new Map();
/** @type {{x: number, moved: boolean, cursor?: "a" | "b", start?: Cursor} | null} */
let drag = null;
/** @type {MouseEvent | null} */
let hovering = null;
/** The cursors before the last click, which a double click puts back. */
let beforeClick = { a: state.a, b: state.b };

const width = () => canvas.clientWidth - gutter();
const perPixel = () => (state.to - state.from) / width();
/** @param {number} clientX */
const timeAt = (clientX) =>
    state.from + (clientX - canvas.getBoundingClientRect().left - gutter()) * perPixel();
/** @param {MouseEvent} event */
const laneUnder = (event) =>
    event.target === byId("axis")
        ? undefined
        : laneAt(event.clientY - canvas.getBoundingClientRect().top);
/** @param {MouseEvent} event */
const itemUnder = (event) =>
    timeAt(event.clientX) < state.from
        ? null
        : laneUnder(event)?.at?.(timeAt(event.clientX), perPixel());
/** @param {MouseEvent} event */
const snapped = (event) =>
    snap(
        clamp(timeAt(event.clientX), state.from, state.to),
        event.altKey ? -1 : SNAP * perPixel(),
        laneUnder(event)?.track,
    );
/** @param {MouseEvent} event */
const cursorUnder = (event) =>
    /** @type {const} */ (["b", "a"]).find(
        (name) =>
            Math.abs((state[name]?.time ?? NaN) - timeAt(event.clientX)) <= GRASP * perPixel(),
    );

/** Where a cursor would go: under the pointer, or else at the edge nearest the view's middle. */
export const pointedPlace = () =>
    hovering ? snapped(hovering) : snap((state.from + state.to) / 2, (state.to - state.from) / 2);

/** @param {MouseEvent} event */
function hover(event) {
    const item = itemUnder(event);
    area.style.cursor = cursorUnder(event)
        ? "ew-resize"
        : item?.finding !== undefined
          ? "pointer"
          : "";
    tip.hidden = !item;
    if (!item) return;
    tip.replaceChildren(...item.lines.map((line) => element("div", "", line)));
    const left = Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 8);
    Object.assign(tip.style, { left: `${Math.max(0, left)}px`, top: `${event.clientY + 18}px` });
}

/** @param {PointerEvent} event */
function press(event) {
    if (event.button > 1 || event.target === area) return;
    /** @type {Element} */ (event.target).setPointerCapture(event.pointerId);
    held.set(event.pointerId, event.clientX);
    drag = event.shiftKey
        ? { x: event.clientX, moved: false, cursor: "b", start: snapped(event) }
        : { x: event.clientX, moved: held.size > 1, cursor: cursorUnder(event) };
}

/** @param {PointerEvent} event */
function move(event) {
    const last = held.get(event.pointerId);
    hovering = event;
    if (!drag || last === undefined) return hover(event);
    drag.moved ||= Math.abs(event.clientX - drag.x) > PLAY;
    if (!drag.moved) return;
    const other = [...held].find(([id]) => id !== event.pointerId)?.[1];
    held.set(event.pointerId, event.clientX);
    tip.hidden = true;
    if (other !== undefined) {
        zoom(
            Math.max(20, Math.abs(last - other)) / Math.max(20, Math.abs(event.clientX - other)),
            timeAt(other),
            show,
        );
    } else if (drag.cursor) {
        if (drag.start) putCursor("a", drag.start);
        putCursor(drag.cursor, snapped(event));
    } else {
        area.style.cursor = "grabbing";
        pan((last - event.clientX) / width(), show);
        area.scrollTop -= event.movementY;
    }
}

/** @param {PointerEvent} event */
function release(event) {
    if (held.delete(event.pointerId) && !held.size) area.style.cursor = "";
}

/** @param {MouseEvent} event */
function click(event) {
    if (!drag || drag.moved || timeAt(event.clientX) < state.from) return;
    const item = itemUnder(event);
    if (event.detail > 1) {
        update(beforeClick);
        if (item) frame(item.time, item.end);
        return;
    }
    beforeClick = { a: state.a, b: state.b };
    if (item?.finding !== undefined) goToFinding(item.finding);
    else putNextCursor(snapped(event));
}

/** Over the lanes' names it scrolls, as it does elsewhere. @param {WheelEvent} event */
function wheel(event) {
    if (timeAt(event.clientX) < state.from) return;
    event.preventDefault();
    const pixels = event.deltaMode ? 32 : 1;
    if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY))
        return pan(((event.deltaX || event.deltaY) * pixels) / width(), show);
    // A pinch on a touchpad arrives as small turns of the wheel, with Ctrl.
    zoom(
        2 ** clamp((event.deltaY * pixels) / (event.ctrlKey ? 70 : 200), -1, 1),
        timeAt(event.clientX),
        show,
    );
}

export function startPointer() {
    area.addEventListener("pointerdown", press);
    area.addEventListener("pointermove", move);
    area.addEventListener("pointerup", release);
    area.addEventListener("pointercancel", release);
    area.addEventListener("click", click);
    area.addEventListener("wheel", wheel, { passive: false });
    area.addEventListener("pointerleave", () => {
        hovering = null;
        tip.hidden = true;
    });
    watch(["from", "to"], () => (tip.hidden = true));
}
