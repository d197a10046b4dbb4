// The list of findings, and its filters.
import { findingAt, model } from "../data/model.js";
import { clamp, countBelow, lastUpTo } from "../data/sorted.js";
import { exemption, instant, LIST_DECIMALS, shortId } from "../data/words.js";
import { byId, element, sign } from "../dom.js";
import { goToFinding } from "../navigation.js";
import { state, update, watch } from "../state.js";
import { List } from "./list.js";

const { findings, rules, verdicts } = model;
const all = Int32Array.from(findings.verdict, (_, index) => index);
/** The findings that pass the filters. */
let listed = all;

/** @param {number} place */
function makeRow(place) {
    const { verdict, rule, time, message, measured, observed, expected } = findingAt(listed[place]);
    // A narrow list would cut the message off before its limit.
    const gist = measured ? `${observed}, expected ${expected}` : message;
    const heading = element(
        "div",
        "heading",
        element("b", "", shortId(rule)),
        element("span", "role", [rule.role, exemption(rule)].filter(Boolean).join(", ")),
        element("time", "", instant(time, LIST_DECIMALS)),
    );
    return Object.assign(
        element("div", "finding", sign(verdict), heading, element("div", "message", gist)),
        { title: message },
    );
}

const list = new List(byId("findings"), makeRow, (place) => goToFinding(listed[place]));

/** From the chosen finding, or else from the view's edge. @param {1 | -1} direction */
export function stepFinding(direction) {
    const outside =
        direction > 0
            ? countBelow(findings.time, state.from) - 1
            : lastUpTo(findings.time, state.to) + 1;
    const from = state.finding >= 0 ? state.finding : outside;
    const place = direction > 0 ? lastUpTo(listed, from) + 1 : countBelow(listed, from) - 1;
    if (listed.length) goToFinding(listed[clamp(place, 0, listed.length - 1)]);
}

/**
 * How many findings there are under each name.
 * @param {Int32Array} column @param {(value: number) => string} nameOf
 */
function tally(column, nameOf) {
    /** @type {Map<string, number>} */
    const counts = new Map();
    for (const value of column) counts.set(nameOf(value), (counts.get(nameOf(value)) ?? 0) + 1);
    return counts;
}

/** @param {string} verdict @param {number} count */
function verdictButton(verdict, count) {
    const button = element("button", "chip", sign(verdict), count.toLocaleString("en"));
    button.ariaLabel = `${count} ${verdict}`;
    button.title = `Show or hide: ${verdict}`;
    button.addEventListener("click", () =>
        update({
            hide: state.hide.includes(verdict)
                ? state.hide.filter((own) => own !== verdict)
                : [...state.hide, verdict],
        }),
    );
    watch(["hide"], () =>
        button.setAttribute("aria-pressed", String(!state.hide.includes(verdict))),
    );
    return button;
}

/** @param {"role" | "rule"} key @param {Map<string, number>} counts */
function startMenu(key, counts) {
    const menu = /** @type {HTMLSelectElement} */ (byId(key));
    menu.append(
        ...[...counts].sort().map(([name, count]) => new Option(`${name} (${count})`, name)),
    );
    menu.addEventListener("change", () => update({ [key]: menu.value }));
    watch([key], () => (menu.value = state[key]));
}

function filter() {
    const verdictPasses = verdicts.map((verdict) => !state.hide.includes(verdict));
    const rulePasses = rules.map(
        ({ id, role }) => role === (state.role || role) && id === (state.rule || id),
    );
    listed = all.filter(
        (index) => verdictPasses[findings.verdict[index]] && rulePasses[findings.rule[index]],
    );
    list.length = listed.length;
    byId("no-findings").hidden = listed.length > 0;
}

export function startFindings() {
    for (const id of ["finding-pane", "steps"]) byId(id).hidden = !findings.length;
    const counts = tally(findings.verdict, (verdict) => verdicts[verdict]);
    const present = verdicts.filter((verdict) => counts.has(verdict)).reverse();
    byId("verdicts").append(
        ...present.map((verdict) => verdictButton(verdict, counts.get(verdict) ?? 0)),
    );
    startMenu(
        "role",
        tally(findings.rule, (rule) => rules[rule].role),
    );
    startMenu(
        "rule",
        tally(findings.rule, (rule) => rules[rule].id),
    );
    watch(["hide", "role", "rule"], filter);
    watch(["hide", "role", "rule", "finding"], () => {
        list.chosen = listed.indexOf(state.finding);
        if (list.chosen >= 0) list.reveal(list.chosen);
        list.redraw();
    });
}
