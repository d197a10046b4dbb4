// The two cursors: where they snap, and what they measure.
import { doubtOf, model } from "./data/model.js";
import { countBelow, lastUpTo, nearest, spanAt } from "./data/sorted.js";
import { DECIMALS, duration, instant, number, roughly } from "./data/words.js";
import { byId, element } from "./dom.js";
import { pan } from "./navigation.js";
import { state, update, watch } from "./state.js";

/** @type {"a" | "b"} */
let lastMoved = "a";

/** @param {Track} track */
const stopsOf = (track) => (track.kind === "bytes" ? track.events.time : track.edges.time);

/**
 * The edge that `pick` chooses and that lies nearest to `time`, on one track or else on any.
 * @param {number} time @param {(stops: Float64Array, time: number) => number} pick @param {number} [only]
 */
function findEdge(time, pick, only) {
    /** @type {Cursor[]} */
    const found = model.tracks.map((own, track) => ({
        time: stopsOf(own)[pick(stopsOf(own), time)],
        track,
    }));
    const usable = found.filter(
        (edge) => edge.time !== undefined && edge.track === (only ?? edge.track),
    );
    return usable.sort((a, b) => Math.abs(a.time - time) - Math.abs(b.time - time)).at(0);
}

/**
 * At an edge within `reach`, which is `track`'s if that has one. Failing that, at the end of a
 * character's stop interval, from which gaps are measured; or else at `time` itself.
 * @param {number} time @param {number} reach @param {number} [track] @returns {Cursor}
 */
export function snap(time, reach, track) {
    const ends = model.tracks[track ?? 0].events.end;
    const places = [
        findEdge(time, nearest, track),
        findEdge(time, nearest),
        { time: ends[nearest(ends, time)], track: track ?? 0 },
    ];
    return (
        places.find((place) => place && Math.abs(place.time - time) <= reach) ?? {
            time,
            track: track ?? 0,
        }
    );
}

/** @param {"a" | "b"} name @param {Cursor} cursor */
export function putCursor(name, cursor) {
    lastMoved = name;
    update({ [name]: cursor });
}

/**
 * Puts whichever is not yet placed, or else moves the nearer.
 * @param {Cursor} cursor
 */
export function putNextCursor(cursor) {
    const { a, b } = state;
    putCursor(
        !a || (b && Math.abs(a.time - cursor.time) < Math.abs(b.time - cursor.time)) ? "a" : "b",
        cursor,
    );
}

/**
 * Moves the cursor that last moved to the next edge, and the view with it.
 * @param {1 | -1} direction
 */
export function stepCursor(direction) {
    const time = state[lastMoved]?.time ?? (direction > 0 ? state.from : state.to);
    const edge = findEdge(time, (stops) =>
        direction > 0 ? lastUpTo(stops, time) + 1 : countBelow(stops, time) - 1,
    );
    if (!edge) return;
    putCursor(lastMoved, edge);
    const share = (edge.time - state.from) / (state.to - state.from);
    if (share < 0 || share > 1) pan(share - 0.5);
}

export const clearCursors = () => update({ a: null, b: null });

/** That of the event that it stands on, if it does. @param {Cursor} cursor */
function doubtAt({ time, track }) {
    const { events } = model.tracks[track];
    const index = spanAt(events, time, model.capture.uncertainty + model.capture.rounding);
    return index < 0 ? { early: 0, late: 0 } : doubtOf(model.tracks[track], index);
}

/** @param {Cursor} a @param {Cursor} b */
function measure(a, b) {
    const length = Math.abs(b.time - a.time);
    const framing = [model.tracks[a.track], model.tracks[b.track], ...model.tracks].find(
        (track) => track.framing,
    )?.framing;
    const [one, other] = [doubtAt(a), doubtAt(b)];
    const spread =
        model.capture.uncertainty +
        model.capture.rounding +
        Math.max(one.early + other.late, one.late + other.early);
    const doubt = spread ? ` ± ${roughly(spread)}` : "";
    const parts = [element("span", "", element("b", "", duration(length, DECIMALS)), doubt)];
    if (!framing) return parts;
    /** @param {number} value @param {string} noun */
    const part = (value, noun) =>
        element(
            "span",
            "",
            element("b", "", number(value, 2)),
            ` ${noun}${number(value, 2) === "1" ? "" : "s"}`,
        );
    return [
        ...parts,
        part(length / framing.unit, "unit"),
        part(length / framing.interval, "character"),
    ];
}

export function startCursors() {
    byId("clear").addEventListener("click", clearCursors);
    watch(["a", "b"], () => {
        const { a, b } = state;
        const places = Object.entries({ A: a, B: b }).flatMap(([name, cursor]) =>
            cursor ? element("span", "", element("i", "flag", name), instant(cursor.time)) : [],
        );
        const hint =
            a || b
                ? "Click another edge."
                : "Scroll to zoom, drag to pan, click two edges to measure.";
        byId("measure").replaceChildren(
            ...places,
            ...(a && b ? measure(a, b) : [element("span", "hint", hint)]),
        );
        byId("clear").hidden = !a && !b;
    });
}
