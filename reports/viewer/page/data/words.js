// Times, numbers and characters as people read them.
import { Flag, Kind, model } from "./model.js";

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
export const unbroken = (text) => text.replace(/(\d) (%|[mµn]?s\b)/g, "$1\u00a0$2");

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

/** @param {number} value */
export const hex = (value) => value.toString(16).toUpperCase().padStart(2, "0");

/**
 * A character, BREAK or lead's change in one word.
 * @param {Events} events @param {number} index @param {boolean} inHex
 */
export function eventName(events, index, inHex) {
    const value = events.value[index];
    if (events.kind[index] === Kind.LEAD) return value ? "ON" : "OFF";
    if (events.kind[index] === Kind.BREAK) return "BREAK";
    return inHex ? hex(value) : model.code.labels[value];
}

/** @param {Events} events @param {number} index */
export function breakWords(events, index) {
    const flags = events.flags[index];
    const length = duration(events.end[index] - events.time[index], DECIMALS);
    return flags & Flag.UNTIMED ? "BREAK" : `BREAK ${flags & Flag.OPEN ? "≥ " : ""}${length}`;
}

/** @param {number} flags */
export function flagWords(flags) {
    const words = [
        "wrong parity",
        "no stop interval",
        "short stop interval",
        "cut short",
        "perhaps no character",
    ];
    return words.filter((_, bit) => flags & (1 << bit)).join(", ");
}

/**
 * Whether an event is shown as itself within running text.
 * @param {Events} events @param {number} index @param {boolean} inHex
 */
export const isText = (events, index, inHex) =>
    !inHex && events.kind[index] === Kind.CHARACTER && model.code.printing[events.value[index]];

/**
 * The first events of a row, as one string.
 * @param {Track} track @param {number} row @param {boolean} inHex @param {number} most characters
 */
export function rowText({ events, rows }, row, inHex, most) {
    const first = rows.first[row];
    let text = "";
    for (let i = first; i < first + rows.count[row] && text.length <= most; i++) {
        const runs = isText(events, i, inHex);
        if (i > first && !(runs && isText(events, i - 1, inHex))) text += " ";
        text += runs ? String.fromCharCode(events.value[i]) : eventName(events, i, inHex);
    }
    return text;
}

/** @param {Rule} rule */
export const clauseOf = (rule) => (/^\d/.test(rule.clause) ? `clause ${rule.clause}` : rule.clause);

/** @param {Rule} rule */
export const shortId = (rule) => rule.id.slice(rule.id.indexOf("/") + 1);
