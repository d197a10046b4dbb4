// The capture, unpacked. Nothing changes it afterwards.
import { inflate, unpackTable } from "./unpack.js";

// As in decoders/event.h and ../../contents.h.
export const Kind = { CHARACTER: 0, BREAK: 1, GLITCH: 2, LEAD: 3 };
export const Flag = {
    PARITY: 1,
    NO_STOP: 2,
    SHORT_STOP: 4,
    CUT: 8,
    UNSURE: 16,
    OPEN: 32,
    UNTIMED: 64,
    UNORDERED: 1024,
    PERHAPS_BREAK: 2048,
};
export const FAULTS = Flag.PARITY | Flag.NO_STOP | Flag.SHORT_STOP;
export const Level = { LOW: 0, HIGH: 1, UNKNOWN: 2 };
export const NOT_MEASURED = -1000;

/** The room that a byte gets when its speed is not known. */
const BYTE_ROOM = 0.001;

/**
 * Bytes that share a timestamp are laid side by side, in what time there is before the next.
 * @param {Track} track
 */
function spreadBytes(track) {
    const { events, stamps } = track;
    // Columns that are equal may be one array.
    const [time, end] = [stamps.slice(), events.end.slice()];
    const { kind, length } = Object.assign(events, { time, end });
    for (let first = 0, next = 0; first < length; first = next) {
        while (next < length && stamps[next] === stamps[first]) next++;
        const room = next < length ? (stamps[next] - stamps[first]) / (next - first) : Infinity;
        const each = Math.min(room, track.framing?.interval ?? BYTE_ROOM);
        for (let i = first; i < next; i++) {
            time[i] += (i - first) * each;
            if (kind[i] === Kind.CHARACTER || end[i] <= time[i]) end[i] = time[i] + each;
        }
    }
}

/** @param {Rows | Fields} runs @param {Events} events */
function timeByEvents(runs, events) {
    runs.time = Float64Array.from(runs.first, (first) => events.time[first]);
    runs.end = Float64Array.from(runs.first, (first, i) => events.end[first + runs.count[i] - 1]);
}

/** @param {any} packed @param {Model["codes"]} codes @returns {Promise<Track>} */
async function unpackTrack(packed, codes) {
    const names = ["edges", "events", "glitches", "rows", "fields", "samples"];
    const tables = await Promise.all(
        names.map(async (name) => [name, await unpackTable(packed[name])]),
    );
    /** @type {Track} */
    const track = { ...packed, ...Object.fromEntries(tables) };
    track.code = track.fiveBit ? codes.fiveBit : codes.usual;
    if (!track.fiveBit) track.events.letter = track.events.value;
    track.stamps = track.events.time;
    if (track.kind === "bytes") spreadBytes(track);
    if (track.kind !== "timeouts") timeByEvents(track.rows, track.events);
    timeByEvents(track.fields, track.events);
    return track;
}

/** @param {Track[]} tracks @returns {Model["transcript"]} */
function mergeRows(tracks) {
    const length = tracks.reduce((sum, { rows }) => sum + rows.length, 0);
    const merged = {
        length,
        time: new Float64Array(length),
        track: new Int32Array(length),
        row: new Int32Array(length),
    };
    const taken = tracks.map(() => 0);
    for (let i = 0; i < length; i++) {
        let earliest = Infinity;
        for (let track = 0; track < tracks.length; track++) {
            if (!(tracks[track].rows.time[taken[track]] < earliest)) continue;
            earliest = merged.time[i] = tracks[track].rows.time[taken[track]];
            merged.track[i] = track;
        }
        merged.row[i] = taken[merged.track[i]]++;
    }
    return merged;
}

/** A wire that several share is not one of them. @param {Track[]} tracks @param {string[]} texts */
function listSenders(tracks, texts) {
    const senders = tracks.filter(isLine).flatMap(({ rows, name }) => {
        const named = [...new Set(rows.sender)].filter(Boolean).map((sender) => texts[sender]);
        return named.length ? named.sort() : name;
    });
    return [...new Set(senders)];
}

/** @returns {Promise<Model>} */
async function load() {
    const packed = JSON.parse(document.getElementById("data")?.textContent ?? "");
    /** @type {Track[]} */
    const tracks = await Promise.all(
        packed.tracks.map((/** @type {any} */ track) => unpackTrack(track, packed.codes)),
    );
    const texts = new TextDecoder().decode(await inflate(packed.texts)).split("\n");
    const { capture } = packed;
    for (const { kind, events } of tracks)
        if (kind === "bytes" && events.length)
            capture.to = Math.max(capture.to, events.end[events.length - 1]);
    for (const machine of packed.machines) {
        /** @type {States} */
        const states = (machine.states = await unpackTable(machine.states));
        states.end = states.time.map((_, i) => states.time[i + 1] ?? capture.to);
    }
    const findings = await unpackTable(packed.findings);
    return {
        ...packed,
        tracks,
        texts,
        findings,
        transcript: mergeRows(tracks),
        senders: listSenders(tracks, texts),
    };
}

/** @param {Track} track */
export function isLine(track) {
    return track.kind !== "lead" && track.kind !== "timeouts";
}

export const model = await load();

/** @param {Track} track @param {number} row */
export const senderOf = (track, row) => model.texts[track.rows.sender[row]] || track.name;

/**
 * By how much an event may have come before and after its time, beyond the capture's uncertainty.
 * @param {Track} track @param {number} index
 */
export const doubtOf = ({ events, stamps }, index) => ({
    early: stamps[index] - events.earliest[index],
    late: events.latest[index] - stamps[index],
});

/**
 * The name of a sender's colour in style.css.
 * @param {string} sender
 */
export function hueOf(sender) {
    const index = model.senders.indexOf(sender);
    return index < 0 ? "wire" : `sender${index % 4}`;
}

/** @param {number} index */
export function findingAt(index) {
    const { findings, texts } = model;
    /** @param {"value" | "least" | "most"} name */
    const quantity = (name) => {
        const text = texts[findings[`${name}_text`][index]];
        return text ? { value: findings[name][index] / 1e6, text } : null;
    };
    return {
        time: findings.time[index],
        from: findings.from[index],
        to: findings.to[index],
        verdict: model.verdicts[findings.verdict[index]],
        rule: model.rules[findings.rule[index]],
        track: findings.track[index],
        message: texts[findings.message[index]],
        expected: texts[findings.expected[index]],
        observed: texts[findings.observed[index]],
        about: texts[findings.about[index]],
        measured: quantity("value"),
        doubt: findings.doubt[index] / 1e6,
        least: quantity("least"),
        most: quantity("most"),
        /** It measured the time from `from` to `to`, in milliseconds. */
        hasRuler: findings.ruler[index] > 0,
        open: findings.open[index] > 0,
    };
}

/** @typedef {ReturnType<typeof findingAt>} Finding */

/**
 * The first of those with the gravest verdict, from `first` up to `end`.
 * @param {number} first @param {number} end
 */
export function worstFinding(first, end) {
    const { verdict } = model.findings;
    let worst = first;
    for (let i = first + 1; i < end; i++) if (verdict[i] > verdict[worst]) worst = i;
    return worst;
}
