// Keeps the view in the page's address, so that a place can be linked to.
import { model } from "./data/model.js";
import { search } from "./data/search.js";
import { fit, goToFinding, show, WHOLE } from "./navigation.js";
import { state, update, USUALLY_HEX, USUALLY_HIDDEN, watch } from "./state.js";

/** Browsers limit how often the address may change. */
const PAUSE_MS = 120;

function fragment() {
    const decimals = Math.max(0, Math.min(12, 4 - Math.floor(Math.log10(state.to - state.from))));
    const whole = state.to - state.from >= (WHOLE.to - WHOLE.from) * 0.999999 && state.finding < 0;
    /** @param {Cursor | null} cursor */
    const place = (cursor) => cursor && `${Number(cursor.time.toFixed(12))}_${cursor.track}`;
    const parts = {
        from: whole ? "" : state.from.toFixed(decimals),
        to: whole ? "" : state.to.toFixed(decimals),
        finding: state.finding + 1,
        a: place(state.a),
        b: place(state.b),
        q: state.query,
        hide: String(state.hide) === String(USUALLY_HIDDEN) ? "" : state.hide.join(" ") || "none",
        role: state.role,
        rule: state.rule,
        as: state.hex === USUALLY_HEX ? "" : state.hex ? "hex" : "text",
    };
    const given = Object.entries(parts).filter(([, value]) => value);
    return new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
}

/** @param {string | null} text @returns {Cursor | null} */
function readCursor(text) {
    const [time, track] = (text ?? "").split("_").map(parseFloat);
    return Number.isFinite(time) ? { time, track: model.tracks[track] ? track : 0 } : null;
}

/** Whatever in the address makes no sense is left out. */
function follow() {
    const parts = new URLSearchParams(location.hash.slice(1));
    const [from, to, place] = ["from", "to", "finding"].map((key) =>
        parseFloat(parts.get(key) ?? ""),
    );
    const finding = place - 1 in model.findings.time ? place - 1 : -1;
    const query = parts.get("q") ?? "";
    update({
        finding,
        a: readCursor(parts.get("a")),
        b: readCursor(parts.get("b")),
        query,
        matches: search(query),
        match: -1,
        hide:
            parts
                .get("hide")
                ?.split(" ")
                .filter((own) => model.verdicts.includes(own)) ?? USUALLY_HIDDEN,
        role: model.rules.find(({ role }) => role === parts.get("role"))?.role ?? "",
        rule: model.rules.find(({ id }) => id === parts.get("rule"))?.id ?? "",
        hex: parts.has("as") ? parts.get("as") === "hex" : USUALLY_HEX,
    });
    if (from < to && Number.isFinite(to - from)) show(from, to);
    else if (finding >= 0) goToFinding(finding);
    else fit();
}

export function startAddress() {
    let timer = 0;
    show(WHOLE.from, WHOLE.to);
    follow();
    addEventListener("hashchange", follow);
    watch(["from", "to", "finding", "a", "b", "query", "hide", "role", "rule", "hex"], () => {
        const before = location.hash;
        clearTimeout(timer);
        timer = setTimeout(() => {
            // A link that was followed meanwhile must not be overwritten before it is read.
            if (location.hash === before && fragment() !== before.slice(1))
                history.replaceState(null, "", `#${fragment()}`);
        }, PAUSE_MS);
    });
}
