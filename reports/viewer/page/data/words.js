// Times, numbers and characters as people read them.
import { doubtOf, Flag, Kind, model } from "./model.js";

/**
 * Without trailing zeros, and with a true minus sign.
 * @param {number} value @param {number} decimals
 */
export const number = (value, decimals) =>
    String(Number(value.toFixed(decimals))).replace("-", "−");

/** @param {number} value @param {number} decimals */
export const signed = (value, decimals) =>
    (Number(value.toFixed(decimals)) > 0 ? "+" : "") + number(value, decimals);

/** @param {number} count @param {string} noun */
export const counted = (count, noun, plural = `${noun}s`) =>
    `${count.toLocaleString("en")} ${count === 1 ? noun : plural}`;

/** The decimals of a second that the capture's times are worth. */
export const DECIMALS = Math.max(
    3,
    Math.min(9, Math.ceil(-Math.log10(model.capture.uncertainty) - 0.01)),
);

/** Those that tell characters apart in a list. */
export const LIST_DECIMALS = Math.min(
    DECIMALS,
    model.tracks.some(({ framing }) => framing && framing.interval < 0.005) ? 6 : 3,
);

/** Keeps each number on one line with its unit. @param {string} text */
export const unbroken = (text) =>
    text.replace(/(\d) (%|(?:[mµn]?s|[kM]?Hz|V)\b)/g, "$1\u00a0$2").replaceAll("± ", "±\u00a0");

/** @param {number} seconds */
export function instant(seconds, decimals = DECIMALS) {
    const [whole, fraction] = Math.abs(seconds).toFixed(decimals).split(".");
    const groups = fraction ? `.${fraction.replace(/\d{3}(?=\d)/g, "$&\u202f")}` : "";
    return `${seconds < -0.5 * 10 ** -decimals ? "−" : ""}${whole}${groups} s`;
}

/** @param {number} seconds */
export function duration(seconds, decimals = 9) {
    const size = Math.abs(seconds) * 1.000001;
    const thousands = size >= 1 || !size ? 0 : size >= 1e-3 ? 1 : size >= 1e-6 ? 2 : 3;
    const kept = Math.max(0, Math.min(6, decimals - 3 * thousands));
    return `${number(seconds * 1000 ** thousands, kept)} ${["s", "ms", "µs", "ns"][thousands]}`;
}

/** To three figures. @param {number} seconds */
export const roughly = (seconds) => duration(Number(seconds.toPrecision(3)));

/** @param {number} value */
export const hex = (value) => value.toString(16).toUpperCase().padStart(2, "0");

/**
 * A character, BREAK or lead's change in one word.
 * @param {Track} track @param {number} index @param {boolean} inHex
 */
export function eventName({ events, code }, index, inHex) {
    const value = events.value[index];
    if (events.kind[index] === Kind.LEAD) return value ? "ON" : "OFF";
    if (events.kind[index] === Kind.BREAK) return "BREAK";
    return inHex ? hex(value) : code.labels[events.letter[index]];
}

/** @param {Events} events @param {number} index */
export function breakWords(events, index) {
    const flags = events.flags[index];
    const length = duration(events.end[index] - events.time[index], DECIMALS);
    return flags & Flag.UNTIMED ? "BREAK" : `BREAK ${flags & Flag.OPEN ? "≥ " : ""}${length}`;
}

/** @type {[number, string][]} */
const FLAG_WORDS = [
    [Flag.PARITY, "wrong parity"],
    [Flag.NO_STOP, "no stop interval"],
    [Flag.SHORT_STOP, "short stop interval"],
    [Flag.CUT, "cut short"],
    [Flag.UNSURE, "perhaps no character"],
    [Flag.PERHAPS_BREAK, "perhaps a BREAK"],
    [Flag.UNORDERED, "order not sure"],
];

/** @param {number} flags */
export const flagWords = (flags) =>
    FLAG_WORDS.flatMap(([flag, words]) => (flags & flag ? words : [])).join(", ");

/**
 * How far an event may be from its time, if that is more than any time may be.
 * @param {Track} track @param {number} index
 */
export function doubtWords(track, index) {
    const sides = Object.entries(doubtOf(track, index)).flatMap(([side, doubt]) =>
        doubt > 10 ** -DECIMALS
            ? `${duration(doubt + model.capture.uncertainty, DECIMALS)} ${side === "early" ? "earlier" : "later"}`
            : [],
    );
    return sides.length ? `perhaps up to ${sides.join(" or ")}` : "";
}

/**
 * Whether an event is shown as itself within running text.
 * @param {Track} track @param {number} index @param {boolean} inHex
 */
export const isText = ({ events, code }, index, inHex) =>
    !inHex && events.kind[index] === Kind.CHARACTER && code.printing[events.letter[index]];

/** @param {Track} track @param {number} index */
export const isShift = (track, index) =>
    track.fiveBit && ["LTRS", "FIGS"].includes(eventName(track, index, false));

/**
 * A five-bit shift shows in the text that follows it, so running text leaves it out.
 * @param {Track} track @param {number} index @param {number} last of its row @param {boolean} inHex
 */
export const isImplied = (track, index, last, inHex) =>
    index < last &&
    isShift(track, index) &&
    !track.events.flags[index] &&
    isText(track, index + 1, inHex);

/**
 * The first events of a row, as one string.
 * @param {Track} track @param {number} row @param {boolean} inHex @param {number} most characters
 */
export function rowText(track, row, inHex, most) {
    const first = track.rows.first[row];
    const last = first + track.rows.count[row] - 1;
    let [text, running] = ["", false];
    for (let i = first; i <= last && text.length <= most; i++) {
        if (isImplied(track, i, last, inHex)) continue;
        const runs = isText(track, i, inHex);
        if (text && !(runs && running)) text += " ";
        text += runs ? String.fromCharCode(track.events.letter[i]) : eventName(track, i, inHex);
        running = runs;
    }
    return text;
}

/** @param {Rule} rule */
export const clauseOf = (rule) => (/^\d/.test(rule.clause) ? `clause ${rule.clause}` : rule.clause);

/** Why its findings do not decide the result, if they do not. @param {Rule} rule */
export const exemption = (rule) => (rule.waiver ? "waived" : rule.counts ? "" : "not under test");

/** @param {Rule} rule */
export const shortId = (rule) => rule.id.slice(rule.id.indexOf("/") + 1);
