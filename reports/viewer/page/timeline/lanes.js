// Which lanes the timeline has, from the top down.
import { findingAt, hueOf, isLine, model } from "../data/model.js";
import { number } from "../data/words.js";
import { state } from "../state.js";
import { characterLane, fieldLane, meaningLane, stateLane } from "./annotations.js";
import { arrivalLane } from "./arrivals.js";
import { distortionLane } from "./distortion.js";
import { BY_VERDICT, limitLane, markLane } from "./marks.js";
import { levelLane, voltageLane } from "./waveform.js";

/** @param {Track} track */
const framingOf = ({ framing }) => (framing ? `${number(framing.baud, 2)} ${framing.frame}` : "");

/** @param {Track} track @param {number} index @returns {Lane[]} */
function lanesOf(track, index) {
    const { kind, framing, rows } = track;
    const lanes = [];
    if (kind !== "bytes" && kind !== "timeouts") lanes.push(levelLane(track));
    if (kind === "bytes") lanes.push(arrivalLane(track));
    if (track.samples.length) lanes.push(voltageLane(track));
    if (kind === "edges" && framing) lanes.push(distortionLane(track, framing));
    if (isLine(track)) lanes.push(characterLane(track));
    if (track.fields.length) lanes.push(fieldLane(track));
    if (rows.meaning.some(Boolean) || (model.check && isLine(track)))
        lanes.push(meaningLane(track));
    const heading = {
        label: track.name,
        detail: framingOf(track),
        heads: true,
        colour: kind === "timeouts" ? undefined : hueOf(track.name),
    };
    return lanes.map((lane, i) => ({ ...lane, ...(i ? {} : heading), track: index }));
}

// A machine may only count or name things, and have no states to tell apart.
const machines = model.machines.filter(({ states }) => states.name.some(Boolean));
const stateLanes = machines.map((machine, i) => ({
    ...stateLane(machine),
    heads: !i,
    label: machines.length > 1 ? machine.name : "state",
}));

export const markLanes = BY_VERDICT.map(markLane);
const capturedLanes = [...model.tracks.flatMap(lanesOf), ...stateLanes];

export const currentLanes = () => [
    ...markLanes,
    ...(state.finding < 0 ? [] : [limitLane(findingAt(state.finding))]),
    ...capturedLanes,
];
