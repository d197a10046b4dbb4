// The pane that tells of the chosen finding, or else of the capture.
import { findingAt, hueOf, isLine, model } from "../data/model.js";
import {
    clauseOf,
    counted,
    exemption,
    instant,
    number,
    roughly,
    signed,
    unbroken,
} from "../data/words.js";
import { byId, element, sign } from "../dom.js";
import { state, update, watch } from "../state.js";

/** @typedef {import("../data/model.js").Finding} Finding */

/** A line may not break inside an option. @param {string} text */
const keepingOptions = (text) =>
    text
        .split(/(?<![\w-])(--?[a-z][a-z-]*)/)
        .map((part, i) => (i % 2 ? element("span", "option", part) : part));

/** Those that have a value. @param {Record<string, string | null | undefined>} facts */
function factList(facts) {
    return element(
        "dl",
        "",
        ...Object.entries(facts).flatMap(([name, value]) =>
            value ? [element("dt", "", name), element("dd", "", ...keepingOptions(value))] : [],
        ),
    );
}

/**
 * A scale on which the measured value stands beside what is allowed.
 * @param {Finding} finding
 */
function gauge({ measured, doubt, least, most, verdict, open }) {
    if (!measured) return "";
    const ends = [measured.value - doubt, measured.value + doubt];
    const values = [...ends, ...[least, most].flatMap((own) => own?.value ?? [])];
    const [low, high] = [Math.min(0, ...values), Math.max(0, ...values)];
    /** @param {number} value */
    const percent = (value) => 12 + (72 * (value - low)) / (high - low || 1);
    /** @param {string} className @param {{value: number, text: string} | null} quantity */
    const mark = (className, quantity, prefix = "") => {
        if (!quantity) return "";
        const made = element("span", className, element("span", "", prefix + quantity.text));
        made.style.left = `${percent(quantity.value)}%`;
        return made;
    };
    const allowed = element("span", "allowed");
    Object.assign(allowed.style, {
        left: `${least ? percent(least.value) : 0}%`,
        right: `${most ? 100 - percent(most.value) : 0}%`,
    });
    const spread = element("span", `doubt ${verdict}`);
    Object.assign(spread.style, {
        left: `${percent(ends[0])}%`,
        right: `${100 - percent(ends[1])}%`,
    });
    const close = least && most && percent(most.value) - percent(least.value) < 24 ? " close" : "";
    const limits = [
        mark(`limit least${close}`, least),
        most?.value === least?.value ? "" : mark(`limit most${close}`, most),
    ];
    const made = element(
        "div",
        "gauge",
        allowed,
        spread,
        ...limits,
        mark(`value ${verdict}`, measured, open ? "over " : ""),
    );
    made.setAttribute("aria-hidden", "true");
    return made;
}

/** @param {Finding} finding */
function describeFinding(finding) {
    const { rule, verdict } = finding;
    const word = [verdict, exemption(rule)].filter(Boolean).join(", ");
    return [
        element("h3", "", sign(verdict), element("span", `word ${verdict}`, word), rule.id),
        rule.waiver && element("p", "waiver", `Waived: ${rule.waiver}`),
        element("p", "", unbroken(finding.message)),
        gauge(finding),
        element("blockquote", "", element("p", "", rule.says), element("cite", "", clauseOf(rule))),
        factList({
            Role: rule.role,
            Time: instant(finding.time),
            Message: finding.about,
            Standard: model.check?.document,
        }),
    ];
}

/** @param {Track} track */
function describeLine({ name, channel, kind, framing, quality }) {
    const faults = Object.entries({
        "parity error": quality.parityErrors,
        "framing error": quality.framingErrors,
        BREAK: quality.breaks,
        glitch: quality.glitches,
    });
    const counts = faults
        .filter(([, count]) => count)
        .map(([noun, count]) => counted(count, noun, noun === "glitch" ? "glitches" : undefined));
    const settings = [
        channel === name ? "" : `channel ${channel}`,
        framing ? `${number(framing.baud, 2)} baud ${framing.frame}` : "",
        framing?.inverted ? "inverted" : "",
        kind === "bytes" ? "bytes without edges" : kind === "drawn" ? "edges drawn from bytes" : "",
    ];
    const figures = [
        quality.distortion === null ? "" : `distortion up to ${number(quality.distortion, 1)} %`,
        quality.bias === null ? "" : `bias ${signed(quality.bias, 1)} %`,
        quality.speedError === null ? "" : `speed ${signed(quality.speedError, 2)} %`,
    ].map((figure) => figure.replaceAll(" ", "\u00a0"));
    const lines = [settings, [counted(quality.characters, "character"), ...counts], figures].map(
        (parts) => parts.filter(Boolean).join(", "),
    );
    return [
        element("dt", `sender ${hueOf(name)}`, name),
        element("dd", "", ...lines.map((line) => element("div", "", unbroken(line)))),
    ];
}

function describeCapture() {
    const { capture, check } = model;
    const source = [
        capture.synthetic ? "synthetic" : "",
        capture.format,
        capture.rate,
        capture.uncertainty ? `times ± ${roughly(capture.uncertainty)}` : "",
        capture.rounding ? `rounded here to ${roughly(capture.rounding)}` : "",
    ];
    const facts = factList({
        Source: source.filter(Boolean).join(", "),
        Result: check && `${check.verdict}. ${check.reason}`,
        Exercised: check?.coverage,
        State: check?.start,
        Command: capture.command,
        "Made by": capture.tool,
    });
    facts.prepend(...model.tracks.filter(isLine).flatMap(describeLine));
    const notes = [capture.damage, ...capture.notes]
        .filter(Boolean)
        .map((note) =>
            element("li", "", ...keepingOptions(unbroken(note.replace(`${capture.name}: `, "")))),
        );
    return notes.length ? [element("ul", "notes", ...notes), facts] : [facts];
}

export function startDetail() {
    byId("close").addEventListener("click", () => update({ finding: -1 }));
    watch(["finding"], () => {
        const chosen = state.finding >= 0;
        byId("detail-title").textContent = chosen
            ? `Finding ${(state.finding + 1).toLocaleString("en")} of ${model.findings.length.toLocaleString("en")}`
            : "Capture";
        byId("close").hidden = !chosen;
        byId("detail").replaceChildren(
            ...(chosen ? describeFinding(findingAt(state.finding)) : describeCapture()),
        );
    });
}
