// What the buttons and the keys do.
import { clearCursors, putCursor, stepCursor } from "./cursors.js";
import { byId } from "./dom.js";
import { fit, frame, pan, zoom } from "./navigation.js";
import { stepFinding } from "./panes/findings.js";
import { stepMatch } from "./panes/transcript.js";
import { state, update } from "./state.js";
import { pointedPlace } from "./timeline/pointer.js";

const help = /** @type {HTMLDialogElement} */ (byId("help"));

function fitCursors() {
    const { a, b } = state;
    if (a && b) frame(Math.min(a.time, b.time), Math.max(a.time, b.time));
}

function escape() {
    if (state.a || state.b) clearCursors();
    else update({ finding: -1 });
}

/** By the name in a button's data-command, with their keys. @type {Record<string, [string[], () => void]>} */
const commands = {
    in: [["+", "=", "ArrowUp"], () => zoom(1 / 2)],
    out: [["-", "_", "ArrowDown"], () => zoom(2)],
    fit: [["f", "0"], fit],
    fitCursors: [["z"], fitCursors],
    left: [["ArrowLeft"], () => pan(-0.2)],
    right: [["ArrowRight"], () => pan(0.2)],
    lanesUp: [["Shift+ArrowUp"], () => byId("lanes").scrollBy(0, -60)],
    lanesDown: [["Shift+ArrowDown"], () => byId("lanes").scrollBy(0, 60)],
    pageLeft: [["PageUp"], () => pan(-1)],
    pageRight: [["PageDown"], () => pan(1)],
    start: [["Home"], () => pan(-Infinity)],
    end: [["End"], () => pan(Infinity)],
    next: [["n"], () => stepFinding(1)],
    previous: [["p"], () => stepFinding(-1)],
    nextMatch: [[], () => stepMatch(1)],
    previousMatch: [[], () => stepMatch(-1)],
    a: [["a", "1"], () => putCursor("a", pointedPlace())],
    b: [["b", "2"], () => putCursor("b", pointedPlace())],
    nextEdge: [["]", "."], () => stepCursor(1)],
    previousEdge: [["[", ","], () => stepCursor(-1)],
    escape: [["Escape"], escape],
    search: [["/"], () => /** @type {HTMLInputElement} */ (byId("search")).select()],
    hex: [["x"], () => update({ hex: !state.hex })],
    dark: [["d"], () => update({ dark: !state.dark })],
    help: [["?"], () => help.showModal()],
};

/** @param {KeyboardEvent} event */
function press(event) {
    const { target, key } = event;
    if (target instanceof HTMLInputElement && key === "Escape") {
        event.preventDefault();
        return byId("lanes").focus();
    }
    const typing = target instanceof HTMLInputElement || target instanceof HTMLSelectElement;
    const scrolling = target === byId("detail") && key.length > 1 && key !== "Escape";
    const modified =
        (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    if (typing || scrolling || modified || help.open || event.defaultPrevented) return;
    const name = key.length === 1 ? key.toLowerCase() : (event.shiftKey ? "Shift+" : "") + key;
    const command = Object.values(commands).find(([keys]) => keys.includes(name));
    if (!command) return;
    event.preventDefault();
    command[1]();
}

export function startCommands() {
    addEventListener("keydown", press);
    for (const button of document.querySelectorAll("button")) {
        const name = button.dataset.command;
        if (name) button.addEventListener("click", commands[name][1]);
    }
    help.addEventListener("click", (event) => event.target === help && help.close());
}
