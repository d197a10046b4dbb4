// Look-ups in arrays that are in rising order.

/**
 * How many of the values are less than `limit`.
 * @param {ArrayLike<number>} values @param {number} limit
 */
export function countBelow(values, limit) {
    let low = 0;
    let high = values.length;
    while (low < high) {
        const middle = (low + high) >>> 1;
        if (values[middle] < limit) low = middle + 1;
        else high = middle;
    }
    return low;
}

/**
 * The index of the last value that is not above `limit`, or -1.
 * @param {ArrayLike<number>} values @param {number} limit
 */
export function lastUpTo(values, limit) {
    return countBelow(values, limit + Math.abs(limit) * Number.EPSILON + Number.MIN_VALUE) - 1;
}

/**
 * The index of the nearest value, or -1 if there is none.
 * @param {ArrayLike<number>} values @param {number} wanted
 */
export function nearest(values, wanted) {
    const next = countBelow(values, wanted);
    return next < values.length && !(wanted - values[next - 1] < values[next] - wanted)
        ? next
        : next - 1;
}

/**
 * The span that holds `time`, or misses it by no more than `slack`; or -1.
 * @param {Spans} spans @param {number} time
 */
export function spanAt(spans, time, slack = 0) {
    const index = lastUpTo(spans.time, time);
    if (spans.end[index] + slack >= time) return index;
    return spans.time[index + 1] - slack <= time ? index + 1 : -1;
}

/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
