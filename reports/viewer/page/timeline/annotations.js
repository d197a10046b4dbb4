// The lanes of boxes: characters, fields, meanings, timeouts and states.
import { FAULTS, Flag, hueOf, Kind, model, NOT_MEASURED, senderOf } from "../data/model.js";
import { countBelow, lastUpTo, spanAt } from "../data/sorted.js";
import {
    breakWords,
    DECIMALS,
    doubtWords,
    duration,
    eventName,
    flagWords,
    hex,
    instant,
    number,
    rowText,
} from "../data/words.js";
import { state } from "../state.js";
import { Font } from "./painter.js";

/** @typedef {import("./painter.js").Painter} Painter */

const HEIGHT = 22;
const LONG_FIELD = 16;
/** In pixels: too little for any text. */
const BRIEF = 20;
const { texts } = model;

/**
 * A lane's `at`, for spans that `describe` puts into lines.
 * @param {Spans} spans @param {(index: number) => string[]} describe @returns {Lane["at"]}
 */
export const itemsOf = (spans, describe) => (time, perPixel) => {
    const index = spanAt(spans, time, 3 * perPixel);
    const lines = index < 0 ? [] : describe(index).filter(Boolean);
    return lines.length ? { time: spans.time[index], end: spans.end[index], lines } : null;
};

/** @param {Track} track @param {number} event */
const hueOfEvent = (track, event) => hueOf(senderOf(track, lastUpTo(track.rows.first, event)));

/** @param {Painter} paint @param {Track} track @param {number} index @param {number} x0 @param {number} x1 */
function drawEvent(paint, track, index, x0, x1) {
    const { events } = track;
    const flags = events.flags[index];
    const name = eventName(track, index, state.hex);
    const value = events.value[index];
    if (events.kind[index] === Kind.BREAK) {
        paint.box(x0, x1, "neutral", 0.22);
        if (x1 - x0 < 46) return paint.squeeze(name, x0 + 1, x1 - 2, Font.smallCode);
        return paint.label([breakWords(events, index), name], x0, x1, { font: Font.code });
    }
    const end = Math.min(x1, paint.x(events.time[index + 1] ?? Infinity));
    paint.box(
        x0,
        end,
        flags & FAULTS ? "fail" : hueOfEvent(track, index),
        0.14,
        flags & (Flag.CUT | Flag.UNSURE | Flag.PERHAPS_BREAK) ? [3, 2] : [],
    );
    if (flags & FAULTS) paint.hatch(x0, end - 1, 3, paint.height - 3, "fail");
    const full = state.hex
        ? `0x${name} = ${value}`
        : name.startsWith("0x")
          ? name
          : `${name}  0x${hex(value)}`;
    const choices = [
        flagWords(flags) && `${full}, ${flagWords(flags)}`,
        end - x0 > 130 ? full : "",
        name,
    ];
    // A row of letters reads best with nothing between its words.
    if (name === "SP" && end - x0 < 24) return;
    const font = [Font.code, Font.smallCode].find((own) => paint.width(name, own) < end - x0 - 3);
    if (font) paint.label(choices.filter(Boolean), x0, end, { font });
    else if (name.length <= 4) paint.squeeze(name, x0 + 1, end - 2, Font.smallCode);
}

/** Where characters are too narrow for their names, a row's are written as one. @param {Painter} paint @param {Track} track */
function drawRuns(paint, track) {
    const { rows, events } = track;
    paint.spans(
        rows,
        (row) => hueOf(senderOf(track, row)),
        (row, x0, x1) => {
            const first = rows.first[row];
            if (events.kind[first] === Kind.BREAK && rows.count[row] === 1)
                return drawEvent(paint, track, first, x0, x1);
            paint.box(x0, x1, hueOf(senderOf(track, row)));
            for (let i = first; i < first + rows.count[row]; i++)
                if (events.flags[i] & FAULTS)
                    paint.fill(
                        paint.x(events.time[i]),
                        paint.x(events.end[i]),
                        3,
                        paint.height - 3,
                        "fail",
                        0.45,
                    );
            if (x1 - x0 > 8)
                paint.label([rowText(track, row, state.hex, (x1 - x0) / 6)], x0, x1, {
                    font: Font.code,
                });
        },
    );
}

/** Brief bursts far apart have their text beside them. @param {Painter} paint @param {Track} track */
function drawBesideRuns(paint, track) {
    const { time, end } = track.rows;
    const last = lastUpTo(time, paint.to);
    const x = (/** @type {number} */ row) => paint.x(time[row] ?? Infinity);
    for (let row = countBelow(time, paint.from), next; row <= last; row = next) {
        next = Math.max(row + 1, countBelow(time, paint.time(x(row) + BRIEF)));
        const start = paint.x(end[next - 1]) + 5;
        const room = Math.min(x(next), paint.right) - start - 6;
        if (start - x(row) > 2 * BRIEF || room < 2 * BRIEF) continue;
        const text = rowText(track, row, state.hex, room / 6) + (next > row + 1 ? " …" : "");
        paint.text(paint.shorten(text, room, Font.code), start, paint.height / 2, {
            font: Font.code,
            colour: "muted",
        });
    }
}

/** @param {Track} track @param {number} index */
export function describeEvent(track, index) {
    const { events, stamps } = track;
    const when = [`at ${instant(stamps[index])}`, doubtWords(track, index)]
        .filter(Boolean)
        .join(", ");
    if (events.kind[index] === Kind.BREAK) return [breakWords(events, index), when];
    const [value, distortion, stop] = [
        events.value[index],
        events.distortion[index],
        events.stop[index],
    ];
    const name = eventName(track, index, false);
    const short = events.flags[index] & Flag.SHORT_STOP && stop !== NOT_MEASURED;
    return [
        `${name.startsWith("0x") ? "" : `${name} · `}0x${hex(value)} · ${value}`,
        flagWords(events.flags[index]),
        when,
        distortion === NOT_MEASURED ? "" : `distortion ${number(distortion / 10, 1)} %`,
        short ? `stop interval ${number(stop / 100, 2)} units` : "",
    ];
}

/** @param {Track} track @returns {Lane} */
export function characterLane(track) {
    const { events } = track;
    return {
        label: "characters",
        height: HEIGHT,
        draw(paint) {
            const near = Math.max(0, lastUpTo(events.time, (paint.from + paint.to) / 2));
            const interval =
                track.kind !== "bytes" && track.framing
                    ? track.framing.interval
                    : events.end[near] - events.time[near];
            if (interval * paint.scale < (state.hex ? 16 : 13)) {
                drawRuns(paint, track);
                // With a suite, the meanings do this.
                if (!model.check) drawBesideRuns(paint, track);
                return;
            }
            paint.spans(
                events,
                (i) => hueOfEvent(track, i),
                (i, x0, x1) => drawEvent(paint, track, i, x0, x1),
            );
        },
        at: itemsOf(events, (index) => describeEvent(track, index)),
    };
}

/** @param {Track} track @returns {Lane} */
export function fieldLane(track) {
    const { fields, events } = track;
    /** @param {number} i */
    const words = (i) => `${texts[fields.name[i]]} ${texts[fields.value[i]]}`;
    /** The characters of a long field are numbered. @param {Painter} paint @param {number} i */
    const drawPlaces = (paint, i) => {
        const [first, end] = [fields.first[i], fields.first[i] + fields.count[i]];
        for (
            let own = Math.max(first, lastUpTo(events.time, paint.from));
            own < end && events.time[own] <= paint.to;
            own++
        ) {
            const place = `#${own - first + 1}`;
            paint.label(
                [`${texts[fields.name[i]]} ${place}`, place],
                paint.x(events.time[own]),
                paint.x(events.end[own]),
                { font: Font.small },
            );
        }
    };
    return {
        label: "fields",
        height: HEIGHT,
        draw: (paint) =>
            paint.spans(
                fields,
                (i) => hueOfEvent(track, fields.first[i]),
                (i, x0, x1) => {
                    const each = ((fields.end[i] - fields.time[i]) * paint.scale) / fields.count[i];
                    paint.box(x0, x1, hueOfEvent(track, fields.first[i]), 0.06);
                    if (fields.count[i] > LONG_FIELD && each > 26) drawPlaces(paint, i);
                    else
                        paint.label(
                            [words(i), x1 - x0 > 150 ? words(i) : texts[fields.name[i]]],
                            x0,
                            x1,
                            x1 - x0 < 64 ? { font: Font.small } : {},
                        );
                },
            ),
        at: itemsOf(fields, (i) => [words(i)]),
    };
}

/**
 * What a row means, and on a shared wire who sent it.
 * @param {Track} track @param {number} row
 */
function meaningOf(track, row) {
    const sender = senderOf(track, row);
    const meaning = texts[track.rows.meaning[row]];
    return sender === track.name
        ? meaning
        : [sender + (track.rows.guessed[row] ? "?" : ""), meaning].filter(Boolean).join(": ");
}

/** Short spans have their words beside them, as far as the next. @param {Track} track @returns {Lane} */
export function meaningLane(track) {
    const { rows } = track;
    /** @param {Painter} paint @param {number} row @param {number} x0 @param {number} x1 */
    const drawRow = (paint, row, x0, x1) => {
        const words = meaningOf(track, row);
        if (!words) return;
        const hue = hueOf(senderOf(track, row));
        const start = Math.max(x0, paint.left) + 5;
        const room = Math.min(paint.x(rows.time[row + 1] ?? Infinity), paint.right) - start - 4;
        // The last of a crowd does not speak for it.
        const alone = x1 - x0 > 8 || !(x0 - paint.x(rows.time[row - 1]) < 24);
        paint.fill(x0, x1 - 1, 3, paint.height - 3, hue, 0.1);
        paint.fill(x0, x0 + 2, 3, paint.height - 3, hue, 0.8);
        if (alone && room > 24 && x1 >= paint.left)
            paint.text(paint.shorten(words, room), start, paint.height / 2);
    };
    return {
        label: "meaning",
        height: HEIGHT,
        draw(paint) {
            const [first, last] = [
                Math.max(0, lastUpTo(rows.time, paint.from)),
                lastUpTo(rows.time, paint.to),
            ];
            if (last - first > (paint.right - paint.left) / 8)
                return paint.spans(
                    rows,
                    (row) => hueOf(senderOf(track, row)),
                    (...span) => drawRow(paint, ...span),
                );
            for (let row = first; row <= last; row++)
                drawRow(paint, row, paint.x(rows.time[row]), paint.x(rows.end[row]));
        },
        at: itemsOf(rows, (row) => [meaningOf(track, row), `at ${instant(rows.time[row])}`]),
    };
}

/** @param {Model["machines"][0]} machine @returns {Lane} */
export function stateLane({ name, states }) {
    /** @param {number} i */
    const nameOf = (i) =>
        states.name[i] ? texts[states.name[i]] + (states.sure[i] ? "" : "?") : "unknown";
    return {
        label: name,
        height: HEIGHT,
        draw: (paint) =>
            paint.spans(
                states,
                () => "neutral",
                (i, x0, x1) => {
                    const sure = states.sure[i] && states.name[i];
                    paint.box(x0, x1, "neutral", sure ? 0.1 : 0, sure ? [] : [3, 2]);
                    paint.label([nameOf(i)], x0, x1, { colour: sure ? "ink" : "muted" });
                },
            ),
        at: itemsOf(states, (i) => [
            `${name}: ${nameOf(i)}`,
            states.sure[i] ? "" : "the likeliest of several states",
            `for ${duration(states.end[i] - states.time[i], DECIMALS)} from ${instant(states.time[i])}`,
        ]),
    };
}
