// Moves the view: zooming, panning, and going to a finding.
import { findingAt, model } from "./data/model.js";
import { clamp, lastUpTo } from "./data/sorted.js";
import { state, update } from "./state.js";

const GLIDE_MS = 220;
const { capture, tracks } = model;
const framings = tracks.flatMap(({ framing }) => framing ?? []);
const margin = (capture.to - capture.from) / 100 || 0.5;

export const WHOLE = { from: capture.from - margin, to: capture.to + margin };

/** The time of one character, on the slowest line. */
export const INTERVAL = Math.max(...framings.map(({ interval }) => interval), 0) || 0.001;
const NARROWEST = Math.max(
    Math.min(...framings.map(({ unit }) => unit), 1e-4) / 50,
    Math.abs(capture.to) * 1e-12,
);

let gliding = 0;
/** Where the view will come to rest. */
let target = WHOLE;

/** @param {number} from @param {number} to */
function confine(from, to) {
    const span = clamp(to - from, NARROWEST, WHOLE.to - WHOLE.from);
    const start = clamp((from + to - span) / 2, WHOLE.from, WHOLE.to - span);
    return { from: start, to: start + span };
}

/** @param {number} from @param {number} to */
export function show(from, to) {
    cancelAnimationFrame(gliding);
    update((target = confine(from, to)));
}

/**
 * The same, in a short movement that lets the eye follow.
 * @param {number} from @param {number} to
 */
export function glide(from, to) {
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return show(from, to);
    cancelAnimationFrame(gliding);
    const [start, end, began] = [{ ...state }, (target = confine(from, to)), performance.now()];
    const growth = (end.to - end.from) / (start.to - start.from);
    const step = () => {
        const progress = 1 - (1 - Math.min(1, (performance.now() - began) / GLIDE_MS)) ** 2;
        // The scale changes by equal factors, and not by equal amounts.
        const share =
            Math.abs(growth - 1) < 0.01 ? progress : (growth ** progress - 1) / (growth - 1);
        if (progress === 1) return update(end);
        update({
            from: start.from + share * (end.from - start.from),
            to: start.to + share * (end.to - start.to),
        });
        gliding = requestAnimationFrame(step);
    };
    gliding = requestAnimationFrame(step);
}

/**
 * A factor over 1 zooms out. The time `about` stays where it is.
 * @param {number} factor
 */
export function zoom(factor, about = (target.from + target.to) / 2, move = glide) {
    const { from, to } = target;
    const allowed = Math.max(factor, NARROWEST / (to - from));
    move(about - (about - from) * allowed, about + (to - about) * allowed);
}

/** @param {number} share of the view's width */
export function pan(share, move = glide) {
    const by = clamp(
        share * (target.to - target.from),
        WHOLE.from - target.from,
        WHOLE.to - target.to,
    );
    move(target.from + by, target.to + by);
}

export const fit = () => glide(WHOLE.from, WHOLE.to);

/**
 * Shows a stretch with some room on each side.
 * @param {number} from @param {number} to
 */
export function frame(from, to, least = 0) {
    const room = Math.max((to - from) / 4, (least - (to - from)) / 2) || INTERVAL;
    glide(from - room, to + room);
}

/**
 * Brings a stretch into the middle, at the present scale if it can be read at that.
 * @param {number} from @param {number} to
 */
export function reveal(from, to) {
    const span = target.to - target.from;
    const readable = innerWidth / 45;
    if (to - from > span || span > Math.max(2 * readable * INTERVAL, 4 * (to - from)))
        frame(from, to, readable * INTERVAL);
    else glide((from + to - span) / 2, (from + to + span) / 2);
}

/**
 * Where a timed finding's span might have ended. Without a limit, that is infinitely far.
 * @param {import("./data/model.js").Finding} finding
 */
export const allowedEnds = ({ from, least, most }) => [
    from + (least?.value ?? -Infinity) / 1000,
    from + (most?.value ?? Infinity) / 1000,
];

/** @param {number} index */
export function goToFinding(index) {
    const finding = findingAt(index);
    const times = [finding.from, finding.to];
    update({ finding: index });
    if (finding.hasRuler) {
        const [least, most] = allowedEnds(finding);
        times.push(Math.abs(finding.to - least) < Math.abs(finding.to - most) ? least : most);
    } else {
        times.push(finding.time);
    }
    const [from, to] = [Math.min(...times), Math.max(...times)];
    if (finding.rule.distortion) return frame(from, to);
    if (finding.hasRuler) return frame(from, to, 3 * INTERVAL);
    // A silence makes sense only beside what it followed.
    const before = model.transcript.time[lastUpTo(model.transcript.time, from)] ?? from;
    frame(to === from ? before : from, to, (innerWidth / 120) * INTERVAL);
}
