// What the reader has chosen. Each part of the page watches the members that it shows.
import { isLine, model } from "./data/model.js";

/** Lines that are mostly not text read best in hex. */
function looksBinary() {
    const opening = model.tracks
        .filter(isLine)
        .flatMap(({ events, code, fiveBit }) =>
            [...events.letter.subarray(0, 2000)].map(
                (letter) => fiveBit || code.printing[letter] || letter === 10 || letter === 13,
            ),
        );
    return opening.filter(Boolean).length < opening.length / 2;
}

export const USUALLY_HEX = model.codes.hex ?? looksBinary();

/** A list of more findings than this is not read to its end. */
const LONG_LIST = 200;

/** So that fails and warnings are not buried, a mass of inconclusive findings is not listed at first. */
function usuallyHidden() {
    const { verdict, length } = model.findings;
    const code = model.verdicts.indexOf("inconclusive");
    const count = verdict.reduce((sum, own) => sum + Number(own === code), 0);
    return count > LONG_LIST && count < length ? ["inconclusive"] : [];
}

export const USUALLY_HIDDEN = usuallyHidden();

/** @type {State} */
const current = {
    from: 0,
    to: 1,
    finding: -1,
    a: null,
    b: null,
    query: "",
    matches: [],
    match: -1,
    hide: USUALLY_HIDDEN,
    role: "",
    rule: "",
    hex: USUALLY_HEX,
    dark: matchMedia("(prefers-color-scheme: dark)").matches,
};

/** @type {Readonly<State>} */
export const state = current;

/** @type {{keys: (keyof State)[], react: () => void}[]} */
const watchers = [];

/**
 * Calls `react` now, and whenever one of these changes.
 * @param {(keyof State)[]} keys @param {() => void} react
 */
export function watch(keys, react) {
    watchers.push({ keys, react });
    react();
}

/** @param {Partial<State>} changes */
export function update(changes) {
    const due = watchers.filter(({ keys }) =>
        keys.some((key) => key in changes && changes[key] !== current[key]),
    );
    Object.assign(current, changes);
    for (const { react } of due) react();
}

/**
 * Makes a function that has `work` done before the next frame, once however often it is called.
 * @param {() => void} work
 */
export function eachFrame(work) {
    let asked = false;
    return () => {
        if (asked) return;
        asked = true;
        requestAnimationFrame(() => {
            asked = false;
            work();
        });
    };
}
