// Draws against time on a canvas, in the colours of style.css. Heights count from the lane's top.
import { clamp, countBelow, lastUpTo } from "../data/sorted.js";
import { SIGNS } from "../dom.js";

const SANS = "system-ui, sans-serif";
const MONO = 'ui-monospace, "DejaVu Sans Mono", Menlo, Consolas, monospace';
export const Font = {
    plain: `12px ${SANS}`,
    bold: `600 12px ${SANS}`,
    small: `10px ${SANS}`,
    code: `12px ${MONO}`,
    smallCode: `9.5px ${MONO}`,
};

/** Spans narrower than this many pixels run together. */
const NARROW = 7;

/** @typedef {{colour?: string, font?: string, align?: CanvasTextAlign, backed?: boolean}} TextStyle */

/**
 * The least of 1, 2 or 5 times a power of ten that is at least `least`.
 * @param {number} least
 */
export function roundStep(least) {
    const power = 10 ** Math.floor(Math.log10(least));
    return power * ([1, 2, 5].find((factor) => factor * power >= least * 0.999999) ?? 10);
}

export class Painter {
    /** @type {Map<string, string>} */
    #colours = new Map();
    #style;

    /**
     * Sizes and clears the canvas. `view` is drawn from `left` to its right edge.
     * @param {HTMLCanvasElement} canvas @param {number} height @param {number} left
     * @param {{from: number, to: number}} view
     */
    constructor(canvas, height, left, { from, to }) {
        this.left = left;
        this.right = canvas.clientWidth;
        this.from = from;
        this.to = to;
        this.scale = (this.right - left) / (to - from);
        this.height = height;
        this.#style = getComputedStyle(canvas);
        this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
        const size = {
            width: Math.round(this.right * devicePixelRatio),
            height: Math.round(height * devicePixelRatio),
        };
        if (canvas.width !== size.width || canvas.height !== size.height)
            Object.assign(canvas, size);
        canvas.style.height = `${height}px`;
        this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
        this.pen.textBaseline = "middle";
        this.fill(0, this.right, 0, height, "paper");
    }

    /** Far-off times are brought near, since a canvas draws huge shapes badly. @param {number} time */
    x(time) {
        return clamp(this.left + (time - this.from) * this.scale, -2000, this.right + 2000);
    }

    /** @param {number} x */
    time(x) {
        return this.from + (x - this.left) / this.scale;
    }

    /** @param {string} name */
    colour(name) {
        const colour = this.#colours.get(name) ?? this.#style.getPropertyValue(`--${name}`);
        this.#colours.set(name, colour);
        return colour;
    }

    /**
     * Has `draw` work in a strip of the canvas.
     * @param {number} top @param {number} height @param {() => void} draw
     */
    within(top, height, draw) {
        const whole = this.height;
        this.pen.save();
        this.pen.translate(0, top);
        this.pen.beginPath();
        this.pen.rect(this.left, 0, this.right - this.left, (this.height = height));
        this.pen.clip();
        draw();
        this.pen.restore();
        this.height = whole;
    }

    /** @param {number} x0 @param {number} x1 @param {number} y0 @param {number} y1 @param {string} colour */
    fill(x0, x1, y0, y1, colour, alpha = 1) {
        this.pen.globalAlpha = alpha;
        this.pen.fillStyle = this.colour(colour);
        this.pen.fillRect(
            Math.round(x0),
            y0,
            Math.max(1, Math.round(x1) - Math.round(x0)),
            y1 - y0,
        );
        this.pen.globalAlpha = 1;
    }

    /** @param {Path2D} path @param {string} colour @param {number[]} dashes */
    stroke(path, colour, width = 1, dashes = [], alpha = 1) {
        Object.assign(this.pen, {
            strokeStyle: this.colour(colour),
            lineWidth: width,
            globalAlpha: alpha,
        });
        this.pen.setLineDash(dashes);
        this.pen.stroke(path);
        this.pen.globalAlpha = 1;
    }

    /**
     * @param {number} x0 @param {number} y0 @param {number} x1 @param {number} y1
     * @param {string} colour @param {number[]} dashes
     */
    line(x0, y0, x1, y1, colour, dashes = [], alpha = 1) {
        const path = new Path2D();
        path.moveTo(Math.round(x0) + 0.5, Math.round(y0) + 0.5);
        path.lineTo(Math.round(x1) + 0.5, Math.round(y1) + 0.5);
        this.stroke(path, colour, 1, dashes, alpha);
    }

    /** @param {number} x0 @param {number} x1 @param {number} y0 @param {number} y1 @param {string} colour */
    hatch(x0, x1, y0, y1, colour) {
        const path = new Path2D();
        const rise = y1 - y0;
        for (let x = Math.max(x0, this.left) - rise; x < Math.min(x1, this.right); x += 6) {
            const [start, end] = [Math.max(x, x0), Math.min(x + rise, x1)];
            path.moveTo(start, y1 - (start - x));
            path.lineTo(end, y1 - (end - x));
        }
        this.stroke(path, colour, 1, [], 0.35);
    }

    /**
     * A tinted box that fills the lane's height.
     * @param {number} x0 @param {number} x1 @param {string} colour @param {number[]} dashes
     */
    box(x0, x1, colour, tint = 0.14, dashes = []) {
        const path = new Path2D();
        path.roundRect(
            Math.round(x0) + 0.5,
            2.5,
            Math.max(1, Math.round(x1) - Math.round(x0) - 2),
            this.height - 5,
            3,
        );
        Object.assign(this.pen, { fillStyle: this.colour(colour), globalAlpha: tint });
        this.pen.fill(path);
        this.stroke(path, colour, 1, dashes, 0.65);
    }

    /** @param {string} text */
    width(text, font = Font.plain) {
        this.pen.font = font;
        return this.pen.measureText(text).width;
    }

    /** @param {string} text @param {number} x @param {number} y @param {TextStyle} style */
    text(text, x, y, { colour = "ink", font = Font.plain, align = "left", backed = false } = {}) {
        if (backed) {
            const width = this.width(text, font);
            const start = align === "left" ? x : align === "right" ? x - width : x - width / 2;
            this.fill(start - 3, start + width + 3, y - 7, y + 7, "paper");
        }
        Object.assign(this.pen, { font, textAlign: align, fillStyle: this.colour(colour) });
        this.pen.fillText(text, Math.round(x), y + 0.5);
    }

    /** Writes a short name in the middle of a span, narrowed to fit. @param {string} text @param {number} x0 @param {number} x1 @param {string} font */
    squeeze(text, x0, x1, font) {
        if (x1 - x0 < 3.3 * text.length) return;
        Object.assign(this.pen, { font, textAlign: "center", fillStyle: this.colour("ink") });
        this.pen.fillText(text, (x0 + x1) / 2, this.height / 2 + 0.5, x1 - x0);
    }

    /**
     * As much of the text as fits, or nothing if that is too little to read.
     * @param {string} text @param {number} room
     */
    shorten(text, room, font = Font.plain) {
        const width = this.width(text, font);
        if (width <= room) return text;
        let kept = Math.floor((text.length * room) / width);
        while (kept >= 4 && this.width(`${text.slice(0, kept)}…`, font) > room) kept--;
        return kept >= 4 ? `${text.slice(0, kept).trimEnd()}…` : "";
    }

    /**
     * Writes the first of `choices` that fits in the visible part of a span, or else the last one
     * shortened.
     * @param {string[]} choices @param {number} x0 @param {number} x1 @param {TextStyle} style
     */
    label(choices, x0, x1, style = {}, y = this.height / 2) {
        const [start, end] = [Math.max(x0, this.left), Math.min(x1 - 1, this.right)];
        const room = end - start - (end - start < 40 ? 1 : 6);
        if (room < 7) return;
        const text =
            choices.find((choice) => this.width(choice, style.font) <= room) ??
            this.shorten(choices[choices.length - 1], room, style.font);
        if (text) this.text(text, (start + end) / 2, y, { ...style, align: "center" });
    }

    /**
     * Calls `draw` for each visible span that is wide enough, and fills in the rest as bars. The
     * work grows with the pixels, and not with the spans.
     * @param {Spans} spans @param {(index: number) => string} colourOf
     * @param {(index: number, x0: number, x1: number) => void} draw
     */
    spans({ time, end, length }, colourOf, draw) {
        let [barFrom, barTo, colour] = [NaN, NaN, "neutral"];
        const endBar = () =>
            this.fill(
                barFrom,
                Math.max(barTo, barFrom + 2),
                3,
                this.height - 3,
                colour,
                barTo - barFrom < 3 ? 0.7 : 0.4,
            );
        for (let i = Math.max(0, lastUpTo(time, this.from)); i < length && time[i] <= this.to;) {
            const [x0, x1] = [this.x(time[i]), this.x(end[i])];
            if (x1 - x0 >= NARROW) {
                draw(i++, x0, x1);
                continue;
            }
            if (!(x0 <= barTo + 1) || colourOf(i) !== colour) {
                endBar();
                [barFrom, colour] = [x0, colourOf(i)];
            }
            barTo = x1;
            i = Math.max(i + 1, countBelow(time, this.time(x0 + 1)) - 1);
        }
        endBar();
    }

    /**
     * Calls `draw` for each column of pixels that has times in it, with their indexes.
     * @param {Float64Array} times @param {(x: number, first: number, end: number) => void} draw
     */
    columns(times, draw) {
        for (let first = countBelow(times, this.from); times[first] <= this.to;) {
            const x = Math.floor(this.x(times[first]));
            const end = Math.max(first + 1, countBelow(times, this.time(x + 1)));
            draw(x, first, end);
            first = end;
        }
    }

    /** A verdict's sign, as style.css draws it. @param {string} verdict @param {number} x @param {number} y */
    sign(verdict, x, y) {
        const path = verdict === "warn" ? new Path2D(`M${x} ${y - 8}l8.5 15h-17z`) : new Path2D();
        if (verdict !== "warn")
            path.roundRect(Math.round(x) - 7, y - 7, 14, 14, verdict === "fail" ? 2 : 7);
        this.pen.fillStyle = this.colour(verdict);
        this.pen.fill(path);
        this.text(SIGNS[verdict], x, y + (verdict === "warn" ? 1.5 : 0), {
            colour: "paper",
            font: `700 11px ${SANS}`,
            align: "center",
        });
    }
}
