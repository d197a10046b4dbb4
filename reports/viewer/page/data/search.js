// Finds what was sent, by text, hex or name, and what it means.
import { isLine, Kind, model } from "./model.js";

/** Stands for a BREAK among the characters' values, which have at most nine bits. */
const BREAK = 512;
export const MATCH_LIMIT = 100000;

const names = new Map(model.code.names.map(([name, value]) => [name.toUpperCase(), value]));
names.set("BREAK", BREAK);

/** @type {Map<Track, string>} */
const sent = new Map();

/** @param {Track} track */
function sentOn(track) {
    const { value, kind } = track.events;
    const text =
        sent.get(track) ??
        new TextDecoder("utf-16le").decode(
            Uint16Array.from(value, (own, i) => (kind[i] === Kind.BREAK ? BREAK : own)),
        );
    sent.set(track, text);
    return text;
}

/** @param {string} text */
const codesOf = (text) => [...text].map((character) => character.charCodeAt(0));

/**
 * Each run of characters that one word may stand for.
 * @param {string} word @returns {number[][]}
 */
function readWord(word) {
    if (word.startsWith('"')) return [codesOf(word.replace(/^"|"$/g, ""))];
    if (/^0x[0-9a-f]{1,3}$/i.test(word)) return [[Number(word)]];
    const readings = [];
    const named = names.get(word.toUpperCase());
    if (named !== undefined) readings.push([named]);
    if (/^(0x)?([0-9a-f]{2})+$/i.test(word))
        readings.push((word.match(/[0-9a-f]{2}/gi) ?? []).map((pair) => parseInt(pair, 16)));
    return readings.length ? readings : [codesOf(word)];
}

/** @param {number[]} codes */
const pattern = (codes) => codes.map((code) => `\\u${code.toString(16).padStart(4, "0")}`).join("");

/**
 * The query as words, or else as plain text, in which a small letter also finds its capital.
 * @param {string} query
 */
function compile(query) {
    const words = query.match(/"[^"]*"?|[^\s"]+/g) ?? [];
    const asWords = words.map((word) => `(?:${readWord(word).map(pattern).join("|")})`).join("");
    const asText = [...query].map(
        (own) => `[${pattern(codesOf(/[a-z]/.test(own) ? own + own.toUpperCase() : own))}]`,
    );
    return new RegExp(`${asText.join("")}|${asWords}`, "g");
}

/** @param {RegExp} wanted @param {Track} track @param {number} index */
function findSent(wanted, track, index) {
    /** @type {Match[]} */
    const matches = [];
    const { time, end } = track.events;
    for (const { index: first, 0: found } of sentOn(track).matchAll(wanted)) {
        const last = first + found.length - 1;
        if (!found || matches.length === MATCH_LIMIT) break;
        matches.push({ time: time[first], end: end[last], track: index, first, last });
    }
    return matches;
}

/**
 * Rows whose meaning has the query at the start of a word.
 * @param {string} query
 */
function findMeanings(query) {
    const wanted = new RegExp(`(?:^|\\W)${pattern(codesOf(query.trim()))}`, "i");
    const fits = model.texts.map((text) => wanted.test(text));
    /** @type {Match[]} */
    const matches = [];
    for (let i = 0; i < model.transcript.length && matches.length < MATCH_LIMIT; i++) {
        const track = model.transcript.track[i];
        const row = model.transcript.row[i];
        const { time, end, first, count, meaning } = model.tracks[track].rows;
        if (fits[meaning[row]])
            matches.push({
                time: time[row],
                end: end[row],
                track,
                first: first[row],
                last: first[row] + count[row] - 1,
            });
    }
    return matches;
}

/**
 * The matches in time order. Meanings are searched if nothing that was sent fits.
 * @param {string} query
 */
export function search(query) {
    if (!query.trim()) return [];
    const wanted = compile(query);
    const matches = model.tracks.flatMap((track, index) =>
        isLine(track) ? findSent(wanted, track, index) : [],
    );
    return matches.length
        ? matches.sort((a, b) => a.time - b.time).slice(0, MATCH_LIMIT)
        : findMeanings(query);
}
