// A list of any length, of which only the rows in sight are elements. Its rows are of one height.
import { clamp } from "../data/sorted.js";
import { element } from "../dom.js";
import { eachFrame } from "../state.js";

/** Browsers limit an element's height, so past this a pixel of scrolling moves the rows by more. */
const HEIGHT_LIMIT = 8e6;

export class List {
    length = 0;
    chosen = -1;
    #box;
    #makeRow;
    #choose;
    #rows = element("div", "rows");
    #room = element("div", "room", this.#rows);

    /**
     * @param {HTMLElement} box @param {(index: number) => HTMLElement} makeRow
     * @param {(index: number) => void} choose
     */
    constructor(box, makeRow, choose) {
        this.#box = box;
        this.#makeRow = makeRow;
        this.#choose = choose;
        this.redraw = eachFrame(() => this.#draw());
        box.append(this.#room);
        box.addEventListener("scroll", this.redraw);
        box.addEventListener("keydown", (event) => this.#press(event));
        box.addEventListener("click", (event) => {
            const index = Math.floor(
                (event.clientY - box.getBoundingClientRect().top + this.#top()) / this.#rowHeight(),
            );
            if (event.target !== box && index < this.length && getSelection()?.isCollapsed)
                choose(index);
        });
        new ResizeObserver(this.redraw).observe(box);
    }

    #rowHeight() {
        return parseFloat(getComputedStyle(this.#box).getPropertyValue("--row"));
    }

    /** Sizes the room to scroll in, and returns how far the rows move for each pixel of it. */
    #gearing() {
        const [whole, seen] = [this.length * this.#rowHeight(), this.#box.clientHeight];
        this.#room.style.height = `${Math.min(whole, HEIGHT_LIMIT)}px`;
        return whole > HEIGHT_LIMIT ? (whole - seen) / (HEIGHT_LIMIT - seen) : 1;
    }

    #top() {
        return this.#gearing() * this.#box.scrollTop;
    }

    /**
     * Scrolls these rows into the middle, unless they are in sight; of too many, the first.
     * @param {number} first
     */
    reveal(first, last = first) {
        const [height, seen, top] = [this.#rowHeight(), this.#box.clientHeight, this.#top()];
        const [from, to] = [first * height, (last + 1) * height];
        if (from < top || to > top + seen)
            this.#box.scrollTop =
                (Math.min(first, Math.round((from + to - seen) / 2 / height)) * height) /
                this.#gearing();
        this.redraw();
    }

    #draw() {
        const [height, top] = [this.#rowHeight(), this.#top()];
        const end = Math.min(this.length, Math.ceil((top + this.#box.clientHeight) / height));
        const rows = [];
        this.#box.removeAttribute("aria-activedescendant");
        for (let index = Math.floor(top / height); index < end; index++) {
            const row = this.#makeRow(index);
            Object.assign(row, {
                id: `${this.#box.id}-${index}`,
                role: "option",
                ariaSelected: String(index === this.chosen),
                ariaPosInSet: index + 1,
                ariaSetSize: this.length,
            });
            if (index === this.chosen) this.#box.setAttribute("aria-activedescendant", row.id);
            rows.push(row);
        }
        this.#rows.style.top = `${this.#box.scrollTop - (top % height)}px`;
        this.#rows.replaceChildren(...rows);
    }

    /** @param {KeyboardEvent} event */
    #press(event) {
        const page = Math.floor(this.#box.clientHeight / this.#rowHeight());
        /** @type {Record<string, number>} */
        const steps = {
            ArrowDown: 1,
            ArrowUp: -1,
            PageDown: page,
            PageUp: -page,
            Home: -Infinity,
            End: Infinity,
            Enter: 0,
        };
        if (!(event.key in steps) || !this.length) return;
        const from =
            this.chosen >= 0
                ? this.chosen
                : Math.floor(this.#top() / this.#rowHeight()) - Number(event.key === "ArrowDown");
        event.preventDefault();
        this.#choose(clamp(from + steps[event.key], 0, this.length - 1));
    }
}
