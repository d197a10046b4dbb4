// The lane that a byte source has in place of a waveform.
import { hueOf } from "../data/model.js";
import { describeEvent, itemsOf } from "./annotations.js";
import { drawFault, worstOf } from "./distortion.js";
import { eachDoubt } from "./waveform.js";

/** In pixels, from one byte's bar down to the next. */
const STEP = 4;

/**
 * Each byte has a tick, on a bar that spans when it may have begun.
 * @param {Track} track @returns {Lane}
 */
export function arrivalLane(track) {
    const { events, stamps } = track;
    const hue = hueOf(track.name);
    return {
        label: "",
        height: 34,
        draw(paint) {
            eachDoubt(paint, events, (i, x0, x1) => {
                if (i && stamps[i] === stamps[i - 1]) return;
                const y = 8 + STEP * (i % 6);
                paint.fill(x0, x1, y, y + 2, hue, 0.35);
                paint.fill(paint.x(stamps[i]) - 1, paint.x(stamps[i]) + 2, y - 1, y + 3, hue);
            });
            paint.columns(stamps, (x, first, end) => {
                paint.fill(x, x, 5, paint.height, hue, 0.45);
                if (worstOf(events, first, end).faulty) drawFault(paint, x);
            });
        },
        at: itemsOf(events, (index) => describeEvent(track, index)),
    };
}
