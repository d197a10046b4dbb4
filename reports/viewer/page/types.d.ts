// The data that ../manifest.c writes, once it is unpacked. Times are seconds on the capture's clock.

interface PackedColumn {
    name: string;
    kind: "small" | "rising" | "large" | "time" | "near";
    first: number;
    least: number;
    step: number;
    planes: string[];
}

interface PackedTable {
    length: number;
    tick: number;
    columns: PackedColumn[];
}

type Table<Wide extends string, Small extends string> = { length: number } & Record<
    Wide,
    Float64Array
> &
    Record<Small, Int32Array>;

/** In time order, and not overlapping. */
type Spans = Table<"time" | "end", never>;

// ../contents.h explains the members.
type Edges = Table<"time", "level" | "measured">;
type Events = Table<
    "time" | "end" | "earliest" | "latest",
    "kind" | "value" | "letter" | "flags" | "distortion" | "stop"
>;
type Rows = Table<"time" | "end", "first" | "count" | "sender" | "meaning" | "guessed">;
type Fields = Table<"time" | "end", "first" | "count" | "name" | "value">;
type States = Table<"time" | "end", "name" | "sure">;
type Samples = Table<"time", "value" | "joined">;
type Findings = Table<
    "time" | "from" | "to" | "value" | "doubt" | "least" | "most",
    | "verdict"
    | "rule"
    | "track"
    | "message"
    | "expected"
    | "observed"
    | "about"
    | "value_text"
    | "least_text"
    | "most_text"
    | "ruler"
    | "open"
>;

interface Framing {
    baud: number;
    frame: string;
    bits: number;
    parity: boolean;
    unit: number;
    interval: number;
    inverted: boolean;
}

interface Quality {
    characters: number;
    parityErrors: number;
    framingErrors: number;
    breaks: number;
    glitches: number;
    distortion: number | null;
    bias: number | null;
    speedError: number | null;
}

/** How each letter is shown, and every name that a search may call one by. */
interface Code {
    labels: string[];
    printing: boolean[];
    names: [string, number][];
}

interface Track {
    name: string;
    channel: string;
    /** The edges of a "drawn" track were made from bytes, and not measured. */
    kind: "edges" | "drawn" | "bytes" | "lead" | "timeouts";
    /** Each event's `letter` is then what its code stands for; otherwise it is its `value`. */
    fiveBit: boolean;
    code: Code;
    framing: Framing | null;
    quality: Quality;
    limit: number | null;
    thresholds: number[];
    edges: Edges;
    events: Events;
    glitches: Events;
    rows: Rows;
    fields: Fields;
    samples: Samples;
    /** The events' times as the source gave them, before bytes that share one were spread out. */
    stamps: Float64Array;
}

interface Rule {
    id: string;
    role: string;
    clause: string;
    says: string;
    waiver: string;
    counts: boolean;
    distortion: boolean;
}

interface Model {
    capture: {
        name: string;
        format: string;
        synthetic: boolean;
        from: number;
        to: number;
        uncertainty: number;
        /** What the page's times were rounded to, if that is more. */
        rounding: number;
        rate: string;
        analogUnit: string;
        damage: string;
        notes: string[];
        command: string;
        tool: string;
    };
    check: Record<
        "suite" | "title" | "document" | "verdict" | "reason" | "coverage" | "start",
        string
    > | null;
    codes: { usual: Code; fiveBit: Code; hex: boolean | null };
    rules: Rule[];
    verdicts: string[];
    tracks: Track[];
    machines: { name: string; states: States }[];
    findings: Findings;
    texts: string[];
    /** The rows of every track, in time order. */
    transcript: Table<"time", "track" | "row">;
    /** The names of those who send, each of whom has a colour. */
    senders: string[];
}

// What the reader has chosen.

interface Cursor {
    time: number;
    track: number;
}

/** Events `first` to `last` of a track. */
interface Match {
    time: number;
    end: number;
    track: number;
    first: number;
    last: number;
}

interface State {
    from: number;
    to: number;
    finding: number;
    a: Cursor | null;
    b: Cursor | null;
    query: string;
    matches: Match[];
    match: number;
    /** The findings' filters: verdicts that are left out, and the one role and rule, if any. */
    hide: string[];
    role: string;
    rule: string;
    hex: boolean;
    dark: boolean;
}

/** One strip of the timeline. */
interface Lane {
    label: string;
    detail?: string;
    /** It is the first of a group. */
    heads?: boolean;
    /** Of a name that stands out. */
    colour?: string;
    height: number;
    /** Cursors put on it snap to this track. */
    track?: number;
    draw(paint: import("./timeline/painter.js").Painter): void;
    at?(time: number, perPixel: number): Item | null;
}

/** What the pointer is over. */
interface Item {
    time: number;
    end: number;
    lines: string[];
    finding?: number;
}
