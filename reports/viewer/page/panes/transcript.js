// The transcript, which follows the timeline, and the search box above it.
import { FAULTS, findingAt, hueOf, Kind, model, senderOf, worstFinding } from "../data/model.js";
import { MATCH_LIMIT, search } from "../data/search.js";
import { countBelow, lastUpTo } from "../data/sorted.js";
import {
    breakWords,
    counted,
    LIST_DECIMALS,
    eventName,
    flagWords,
    instant,
    isImplied,
    isText,
} from "../data/words.js";
import { byId, element, sign } from "../dom.js";
import { INTERVAL, reveal } from "../navigation.js";
import { eachFrame, state, update, watch } from "../state.js";
import { List } from "./list.js";

/** The most events that a row shows, and how many of them come before a place far into it. */
const SHOWN = 64;
const LEAD_IN = 8;

const { transcript, tracks, findings, texts } = model;
const box = /** @type {HTMLInputElement} */ (byId("search"));

/** @type {number[]} */
let matchTimes = [];
/** Following the timeline keeps this row in sight while it is in view. */
let anchor = -1;

/** @param {number} index */
function rowAt(index) {
    const track = tracks[transcript.track[index]];
    const row = transcript.row[index];
    const { time, end, first, count } = track.rows;
    return {
        track,
        row,
        time: time[row],
        end: end[row],
        first: first[row],
        last: first[row] + count[row] - 1,
    };
}

/** @param {number} index */
function matchesIn(index) {
    const { time, end, first, last } = rowAt(index);
    // One that began in an earlier row may run into this.
    const near = state.matches.slice(
        Math.max(0, countBelow(matchTimes, time) - tracks.length),
        lastUpTo(matchTimes, end) + 1,
    );
    return near.filter(
        (match) =>
            match.track === transcript.track[index] && match.first <= last && match.last >= first,
    );
}

/** Runs of events that look alike share an element. @param {number} index */
function sentWords(index) {
    const { track, first, last } = rowAt(index);
    const { events } = track;
    const matches = matchesIn(index);
    const current = matches.find((match) => match === state.matches[state.match]);
    const viewed = lastUpTo(events.time, state.from);
    const sought =
        (current ?? matches[0])?.first ??
        (viewed <= last && events.end[last] > state.from ? viewed + LEAD_IN : first);
    const start =
        sought - first > 2 * LEAD_IN && last - first >= SHOWN / 2 ? sought - LEAD_IN : first;
    const words = start > first ? [element("span", "more", "…")] : [];
    for (let i = start; i <= Math.min(last, start + SHOWN); i++) {
        if (isImplied(track, i, last, state.hex)) continue;
        const match = matches.find((own) => own.first <= i && i <= own.last);
        const faults = events.flags[i] & FAULTS;
        const text = isText(track, i, state.hex);
        const isHex = state.hex && events.kind[i] === Kind.CHARACTER;
        const kinds = [
            text ? "text" : isHex ? "hex" : "name",
            faults && "faulty",
            match && "found",
            match && match === current && "current",
        ];
        const className = kinds.filter(Boolean).join(" ");
        const word = text
            ? String.fromCharCode(events.letter[i])
            : events.kind[i] === Kind.BREAK
              ? breakWords(events, i)
              : eventName(track, i, state.hex);
        const before = words.at(-1);
        if (before?.className === className && (text || isHex) && !faults)
            before.textContent += isHex ? ` ${word}` : word;
        else
            words.push(
                Object.assign(
                    element("span", className, word),
                    faults ? { title: flagWords(faults) } : {},
                ),
            );
    }
    return last > start + SHOWN ? [...words, element("span", "more", "…")] : words;
}

/** The sign of the gravest finding from this row up to the next. @param {number} index */
function signOf(index) {
    const hair = INTERVAL / 1000;
    const first = index ? countBelow(findings.time, transcript.time[index] - hair) : 0;
    const end = countBelow(findings.time, (transcript.time[index + 1] ?? Infinity) - hair);
    return end > first ? sign(findingAt(worstFinding(first, end)).verdict) : element("span", "");
}

/** @param {number} index */
function makeRow(index) {
    const { track, row, time, end, first, last } = rowAt(index);
    const sender = track.kind === "timeouts" ? "" : senderOf(track, row);
    const meaning = texts[track.rows.meaning[row]];
    const made = element(
        "div",
        end >= state.from && time <= state.to ? "entry in-view" : "entry",
        signOf(index),
        element("time", "", instant(last < first ? time : track.stamps[first], LIST_DECIMALS)),
        element("span", `sender ${hueOf(sender)}`, sender + (track.rows.guessed[row] ? "?" : "")),
        element("span", "sent", ...sentWords(index)),
        element("span", "meaning", meaning),
    );
    return Object.assign(made, { title: meaning });
}

const list = new List(byId("transcript"), makeRow, (index) => {
    const { time, end } = rowAt(index);
    list.chosen = anchor = index;
    list.reveal(index);
    reveal(time, end);
});

/** The row that holds a time, on that track if it has one near. @param {number} time @param {number} track */
function rowNear(time, track) {
    const last = lastUpTo(transcript.time, time + INTERVAL / 1000);
    for (let index = last; index >= Math.max(0, last - 50); index--)
        if (transcript.track[index] === track && rowAt(index).end >= time) return index;
    return last;
}

function follow() {
    if (!transcript.length) return;
    const next = countBelow(transcript.time, state.from);
    const first =
        next > 0 && rowAt(next - 1).end >= state.from
            ? next - 1
            : Math.min(next, transcript.length - 1);
    const last = Math.max(first, lastUpTo(transcript.time, state.to));
    if (anchor >= first && anchor <= last) list.reveal(anchor);
    else list.reveal(first, last);
}

/** @param {number} match */
function goToMatch(match) {
    const { time, end, track } = state.matches[match];
    list.chosen = anchor = rowNear(time, track);
    update({ match });
    reveal(time, end);
}

/** From the present match, or else from the view's start; and round at the ends. @param {1 | -1} direction */
export function stepMatch(direction) {
    const count = state.matches.length;
    const next =
        state.match >= 0
            ? state.match + direction
            : countBelow(matchTimes, state.from) - Number(direction < 0);
    if (count) goToMatch((next + count) % count);
}

function showMatches() {
    const { query, matches, match } = state;
    const count =
        matches.length === MATCH_LIMIT
            ? `the first ${counted(MATCH_LIMIT, "match", "matches")}`
            : counted(matches.length, "match", "matches");
    byId("matches").textContent = !query.trim()
        ? ""
        : match >= 0
          ? `${match + 1} of ${count}`
          : count;
    if (box.value !== query) box.value = query;
    list.redraw();
}

function startSearch() {
    box.addEventListener("input", () =>
        update({ query: box.value, matches: search(box.value), match: -1 }),
    );
    box.addEventListener(
        "keydown",
        (event) => event.key === "Enter" && stepMatch(event.shiftKey ? -1 : 1),
    );
    watch(["matches"], () => (matchTimes = state.matches.map(({ time }) => time)));
    watch(["query", "matches", "match"], showMatches);
}

export function startTranscript() {
    const names = [
        ...model.senders,
        ...tracks
            .filter(({ kind, rows }) => kind === "lead" && rows.length)
            .map(({ name }) => name),
    ];
    const { style, classList } = byId("transcript");
    style.setProperty(
        "--sender",
        `${Math.min(20, Math.max(2, ...names.map((name) => name.length)) + 1.5)}ch`,
    );
    style.setProperty("--time", `${instant(model.capture.to, LIST_DECIMALS).length}ch`);
    classList.toggle("plain", !model.check);
    classList.toggle(
        "messages",
        tracks.some(({ fields }) => fields.length),
    );
    list.length = transcript.length;
    byId("no-rows").hidden = list.length > 0;
    startSearch();
    watch(["finding"], () => {
        if (state.finding >= 0)
            list.chosen = anchor = rowNear(
                findings.time[state.finding],
                findings.track[state.finding],
            );
    });
    watch(["from", "to", "hex", "finding", "match"], eachFrame(follow));
}
