// Finds what was sent, by text, hex or name, and what it means.
import { isLine, Kind, model } from "./model.js";

/** Stands for a BREAK among the letters, which have at most nine bits. */
const BREAK = 512;
/** A five-bit code is searched for both as itself and by its letter, so it is kept above that. */
const CODE_STEP = 1024;
export const MATCH_LIMIT = 100000;

/** @type {Map<Track, {text: string, symbols: number[]}>} */
const sent = new Map();

/** One UTF-16 unit for each event, and those that occur. @param {Track} track */
function sentOn(track) {
    const known = sent.get(track);
    if (known) return known;
    const { letter, value, kind } = track.events;
    const units = new Uint16Array(letter.length);
    for (let i = 0; i < units.length; i++)
        units[i] =
            kind[i] === Kind.BREAK ? BREAK : letter[i] + (track.fiveBit ? CODE_STEP * value[i] : 0);
    const made = { text: new TextDecoder("utf-16le").decode(units), symbols: [...new Set(units)] };
    sent.set(track, made);
    return made;
}

/** @param {string} text */
const codesOf = (text) => text.split("").map((unit) => unit.charCodeAt(0));

/** @param {number[]} codes */
const pattern = (codes) => codes.map((code) => `\\u${code.toString(16).padStart(4, "0")}`).join("");

/**
 * Makes patterns for what was sent on a track: of letters, which shifts may stand between, and of values.
 * @param {Track} track
 */
function patternsFor(track) {
    const { symbols } = sentOn(track);
    const names = new Map(track.code.names.map(([name, letter]) => [name.toUpperCase(), letter]));
    names.set("BREAK", BREAK);
    /** @param {(number | undefined)[]} any */
    const letter = (...any) =>
        `[${pattern(symbols.filter((own) => any.includes(own % CODE_STEP)))}]`;
    /** @param {number} wanted */
    const value = (wanted) =>
        `[${pattern(symbols.filter((own) => own !== BREAK && wanted === (track.fiveBit ? Math.floor(own / CODE_STEP) : own)))}]`;
    const between = track.fiveBit ? `${letter(names.get("LTRS"), names.get("FIGS"))}{0,8}?` : "";
    return { names, letter, value, between };
}

/**
 * Each run of characters that one word may stand for.
 * @param {string} word @param {ReturnType<typeof patternsFor>} patterns
 */
function readWord(word, { names, letter, value, between }) {
    const asText = codesOf(word.replace(/^"|"$/g, ""))
        .map((own) => letter(own))
        .join(between);
    if (/^0x[0-9a-f]{1,3}$/i.test(word)) return [value(Number(word))];
    const readings = names.has(word.toUpperCase()) ? [letter(names.get(word.toUpperCase()))] : [];
    if (/^(0x)?([0-9a-f]{2})+$/i.test(word))
        readings.push(
            (word.match(/[0-9a-f]{2}/gi) ?? []).map((pair) => value(parseInt(pair, 16))).join(""),
        );
    return readings.length ? readings : [asText];
}

/**
 * The query as plain text, in which a small letter also finds its capital, or else as words.
 * @param {string} query @param {Track} track
 */
function compile(query, track) {
    const patterns = patternsFor(track);
    const words = query.match(/"[^"]*"?|[^\s"]+/g) ?? [];
    const asWords = words.map((word) => `(?:${readWord(word, patterns).join("|")})`);
    const asText = [...query].map((own) =>
        patterns.letter(...codesOf(/[a-z]/.test(own) ? own + own.toUpperCase() : own)),
    );
    return new RegExp(
        [asText, asWords].map((parts) => parts.join(patterns.between)).join("|"),
        "g",
    );
}

/** @param {RegExp} wanted @param {Track} track @param {number} index */
function findSent(wanted, track, index) {
    /** @type {Match[]} */
    const matches = [];
    const { time, end } = track.events;
    for (const { index: first, 0: found } of sentOn(track).text.matchAll(wanted)) {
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
    const matches = model.tracks.flatMap((track, index) =>
        isLine(track) ? findSent(compile(query, track), track, index) : [],
    );
    return matches.length
        ? matches.sort((a, b) => a.time - b.time).slice(0, MATCH_LIMIT)
        : findMeanings(query);
}
