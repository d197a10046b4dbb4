// What the reader has chosen. Each part of the page watches the members that it shows.
import { isLine, model } from "./data/model.js";

/** Lines that are mostly not text read best in hex. */
function looksBinary() {
    const opening = model.tracks
        .filter(isLine)
        .flatMap(({ events }) => [...events.value.subarray(0, 2000)]);
    const text = opening.filter(
        (value) => model.code.printing[value] || value === 10 || value === 13,
    );
    return text.length < opening.length / 2;
}

export const USUALLY_HEX = model.code.hex ?? looksBinary();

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
    hide: [],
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
