// Makes pages with the markspace on the PATH, and opens them in headless Chromium.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

// reports/viewer/tools/run.sh installs it where only NODE_PATH finds it.
const { chromium } = createRequire(import.meta.url)("playwright-core");

export const SOURCE = fileURLToPath(new URL("../../..", import.meta.url));
export const DEMO = [
    `${SOURCE}fixtures/demo/faulty.trace`,
    "--profile",
    `${SOURCE}fixtures/demo/profile.yaml`,
];

export const markspace = (...words) =>
    execFileSync("markspace", words, { encoding: "utf8", stdio: "pipe" });

/** Keeps each text that a canvas shows now, with its place. Runs in the page. */
function recordTexts() {
    const pen = CanvasRenderingContext2D.prototype;
    const { fillText, setTransform } = pen;
    // Each drawing begins by setting the scale.
    pen.setTransform = function (...scale) {
        this.canvas.texts = [];
        setTransform.apply(this, scale);
    };
    pen.fillText = function (text, x, y, ...rest) {
        if (text) this.canvas.texts.push({ text, x, y: y + this.getTransform().f });
        fillText.call(this, text, x, y, ...rest);
    };
}

export async function launch(options = {}) {
    const browser = await chromium.launch({
        executablePath: execFileSync("sh", ["-c", "command -v chromium"]).toString().trim(),
        args: ["--host-resolver-rules=MAP * ~NOTFOUND", "--disable-gpu", "--disable-lcd-text"],
    });
    const page = await browser.newPage({
        viewport: { width: 1400, height: 850 },
        reducedMotion: "reduce",
        offline: true,
        ...options,
    });
    return { browser, page };
}

/** One tab, used as a reader would. `problems` gathers errors, dialogs and requests. */
export class Reader {
    problems = [];

    async start() {
        Object.assign(this, await launch());
        const { page, problems } = this;
        page.on("console", (message) => problems.push(`console: ${message.text()}`));
        page.on("pageerror", (error) => problems.push(error.stack));
        page.on("dialog", (dialog) => problems.push("a dialog") && dialog.dismiss());
        page.on("request", (request) => {
            if (!request.isNavigationRequest() && !request.url().startsWith("data:"))
                problems.push(`request: ${request.url()}`);
        });
        await page.addInitScript(recordTexts);
    }

    /** Runs `markspace view` with these words, and opens what it writes. */
    async view(...words) {
        this.made = (this.made ?? 0) + 1;
        markspace("view", ...words, "-o", `${this.made}.html`);
        this.address = pathToFileURL(resolve(`${this.made}.html`)).href;
        await this.go("");
    }

    async go(fragment) {
        await this.page.goto(`${this.address}#${fragment}`);
        await this.page.waitForSelector("#page");
        await this.settle();
    }

    /** A change is drawn in the next frame, and the lists follow in the one after. */
    settle() {
        return this.page.evaluate(async () => {
            for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame);
        });
    }

    async press(...keys) {
        for (const key of keys) await this.page.keyboard.press(key);
        await this.settle();
    }

    /** Each element's words, with one plain space between them. */
    async texts(selector) {
        const texts = await this.page.locator(selector).allInnerTexts();
        return texts.map((text) => text.replace(/\s+/g, " ").trim());
    }

    async text(selector) {
        return (await this.texts(selector)).join(" | ");
    }

    async drawn() {
        const texts = await this.page.$eval("#timeline", (canvas) => canvas.texts);
        return texts.map(({ text }) => text);
    }

    /** The stretch that is shown. */
    stretch() {
        return this.page.evaluate(async () => {
            const { from, to } = (await import("viewer/state.js")).state;
            return { from, to, span: to - from };
        });
    }

    /** Where a time is in the window, on the first lane of that name. */
    async place(time, lane) {
        const { from, span } = await this.stretch();
        const { left, right, y } = await this.page.$eval(
            "#timeline",
            async (canvas, name) => ({
                left: (await import("viewer/timeline.js")).gutter(),
                right: canvas.clientWidth,
                y:
                    canvas.getBoundingClientRect().top +
                    canvas.texts.find(({ text }) => text === name).y,
            }),
            lane,
        );
        return [left + ((time - from) / span) * (right - left), y];
    }

    /** Clicks that many pixels to the right of a time. */
    async click(time, lane, pixels = 0) {
        const [x, y] = await this.place(time, lane);
        await this.page.mouse.click(x + pixels, y);
        await this.settle();
    }

    async tip(time, lane) {
        await this.page.mouse.move(...(await this.place(time, lane)));
        return this.text("#tip");
    }

    /** Returns what the page says of the matches. */
    async search(query) {
        await this.page.fill("#search", query);
        await this.settle();
        return this.text("#matches");
    }
}
