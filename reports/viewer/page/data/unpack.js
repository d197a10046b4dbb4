// Reads back what ../../columns.c packed.

/** @param {string} base64 */
export async function inflate(base64) {
    const text = atob(base64);
    const packed = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
    const source = new ReadableStream({
        start(controller) {
            controller.enqueue(packed);
            controller.close();
        },
    });
    const stream = source.pipeThrough(new DecompressionStream("deflate"));
    return new Uint8Array(await new Response(stream).arrayBuffer());
}

/** @param {PackedColumn} column @param {number} length */
async function unpackColumn({ kind, first, least, step, planes }, length) {
    const bytes = await Promise.all(planes.map(inflate));
    const values =
        kind === "small" || kind === "rising" ? new Int32Array(length) : new Float64Array(length);
    const rising = kind === "rising" || kind === "time";
    if (!rising && !planes.length) return least ? values.fill(least) : values;
    let before = first;
    for (let i = 0; i < length; i++) {
        let value = 0;
        for (let plane = bytes.length - 1; plane >= 0; plane--)
            value = value * 256 + bytes[plane][i];
        value = value * step + least;
        values[i] = rising ? (before += value) : value;
    }
    return values;
}

/**
 * @param {PackedTable} packed
 * @returns {Promise<any>} one of the Table types
 */
export async function unpackTable({ length, tick, columns }) {
    const values = await Promise.all(columns.map((column) => unpackColumn(column, length)));
    const ticks = values[0];
    // From the last, since a "near" column counts from the first while that is still in ticks.
    for (let c = columns.length - 1; c >= 0; c--) {
        const own = values[c];
        const { kind, least, planes } = columns[c];
        if (kind === "near" && !least && !planes.length) values[c] = ticks;
        else if (kind === "near")
            for (let i = 0; i < length; i++) own[i] = ((own[i] + ticks[i]) * tick) / 1e12;
        else if (kind === "time") for (let i = 0; i < length; i++) own[i] = (own[i] * tick) / 1e12;
    }
    return { length, ...Object.fromEntries(columns.map(({ name }, c) => [name, values[c]])) };
}
