// Opens a page in headless Chromium, drags it at each scale, and prints what that took.
import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { launch } from "../reports/viewer/browser.mjs";

const OPENINGS = 3;
const FRAMES = 30;
const [path] = process.argv.slice(2);

function show(what, value, unit, most) {
    const target = most
        ? `target <= ${String(most).padEnd(5)} ${value <= most ? "met" : "MISSED"}`
        : "";
    console.log(`  ${what.padEnd(44)} ${value.toFixed(2).padStart(9)} ${unit.padEnd(6)} ${target}`);
}

/** Until the first drawing is on the screen. Runs in the page. */
async function secondsToOpen() {
    while (!document.querySelector("#timeline[width]")) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return performance.now() / 1000;
}

/** Shows that many seconds, and pans a little in each frame, as a drag does. Runs in the page. */
async function panFrames([span, frames]) {
    const { pan, show: showStretch, WHOLE } = await import("viewer/navigation.js");
    const length = Math.min(span, 0.75 * (WHOLE.to - WHOLE.from));
    const middle = (WHOLE.from + WHOLE.to) / 2;
    showStretch(middle - length / 2, middle + length / 2);
    const began = performance.now();
    for (let i = 0; i < frames; i++) {
        pan(0.004, showStretch);
        await new Promise(requestAnimationFrame);
    }
    return (performance.now() - began) / frames;
}

const { browser, page } = await launch();
page.on("pageerror", (error) => {
    throw error;
});
const devtools = await page.context().newCDPSession(page);

/** Runs `work`, and gives its result with the CPU time of the page's thread. */
async function timed(work) {
    const threadTime = async () =>
        (await devtools.send("Performance.getMetrics")).metrics.find(
            ({ name }) => name === "ThreadTime",
        ).value;
    const before = await threadTime();
    return { result: await work(), cpu: (await threadTime()) - before };
}

await devtools.send("Performance.enable");
show("size of the page", statSync(path).size / 1e6, "MB", 15);
const openings = [];
await page.goto(pathToFileURL(path).href);
await page.evaluate(secondsToOpen);
while (openings.length < OPENINGS)
    openings.push(await timed(() => page.reload().then(() => page.evaluate(secondsToOpen))));
show("time to open", Math.min(...openings.map(({ result }) => result)), "s", 2);
show("  of the page's CPU", Math.min(...openings.map(({ cpu }) => cpu)), "s");
const pans = [];
for (const span of [1e6, 1e4, 1e3, 100, 20, 5, 1, 0.2])
    pans.push(await timed(() => page.evaluate(panFrames, [span, FRAMES])));
show(
    "frame when panning, at the slowest scale",
    Math.max(...pans.map(({ result }) => result)),
    "ms",
    33,
);
show("  of the page's CPU", (1000 * Math.max(...pans.map(({ cpu }) => cpu))) / FRAMES, "ms");
await browser.close();
