// Moving about the demonstration's dialogue. The expected values are those written in its trace,
// which begins with three characters' time, 0.3 s, of idle line.
import assert from "node:assert/strict";
import { DEMO } from "./browser.mjs";
import { check, holds, near, reader } from "./checks.mjs";

check("it opens on the whole dialogue", async () => {
    await reader.view(...DEMO);
    holds(await reader.text("header"), "faulty.trace", "synthetic", "FAIL");
    assert.deepEqual(await reader.texts(".finding b"), [
        "break-length",
        "parity",
        "response-prompt",
        "motor-wait",
        "distortion",
    ]);
    holds(await reader.drawn(), "switcher", "station", "BREAK", "poll A", "idle", "motor-wait");
    holds(await reader.text("#transcript"), "0.300 s switcher BREAK 300 ms", "SHIP 40 VA");
});

check("the wheel zooms about the pointer, and dragging pans", async () => {
    const { mouse } = reader.page;
    await reader.go("from=2&to=6");
    const [x, y] = await reader.place(3, "station");
    await mouse.move(x, y);
    await mouse.wheel(0, -200);
    await reader.settle();
    near((await reader.stretch()).span, 2, 1e-9);
    near((await reader.place(3, "station"))[0], x, 1);
    await mouse.down();
    await mouse.move(x + 300, y, { steps: 2 });
    await mouse.up();
    near((await reader.place(3, "station"))[0], x + 300, 1);
    assert.equal(await reader.text(".flag"), "");
});

check("keys zoom and pan, within the capture", async () => {
    await reader.go("from=2&to=6");
    await reader.press("+", "ArrowUp");
    assert.deepEqual(await reader.stretch(), { from: 3.5, to: 4.5, span: 1 });
    await reader.press("PageDown");
    assert.deepEqual(await reader.stretch(), { from: 4.5, to: 5.5, span: 1 });
    await reader.press("Home", "ArrowLeft");
    near((await reader.stretch()).from, 0, 0.1);
    await reader.press("f", "-");
    near((await reader.stretch()).span, 8.8, 0.3);
});

check("a finding is drawn beside its limit, with its clause", async () => {
    await reader.page.click(".finding:has-text('break-length')");
    await reader.settle();
    const { from, to } = await reader.stretch();
    assert.ok(from < 0.3 && to > 0.3 + 0.4 && to - from < 1);
    holds(await reader.drawn(), "measured 300 ms ± 1 µs", "allowed: 400 ms to 750 ms (clause 3.6)");
    holds(await reader.text("#detail"), "FAIL 85a/break-length", "clause 3.6");
});

check("close up, each edge has its displacement", async () => {
    await reader.press("End");
    holds(await reader.text("#detail"), "85a/distortion");
    // S is 1100101 and even parity 0, so it rises four times; 12 % of bias makes each early.
    const drawn = await reader.drawn();
    assert.equal(drawn.filter((text) => text === "−12 %").length, 4);
    holds(drawn, "start", " bit 1 = 1 ", "parity", "stop", "S  0x53");
    holds(await reader.text("#transcript [aria-selected=true]"), "ORDER 17 SHIPPED");
});

check("filters choose the findings that are listed and stepped through", async () => {
    const { page } = reader;
    await reader.go("");
    await page.selectOption("#role", "station");
    await reader.settle();
    assert.deepEqual(await reader.texts(".finding b"), ["parity", "response-prompt"]);
    await page.click(".chip:has(.fail)");
    await reader.press("n");
    assert.deepEqual(await reader.texts(".finding b"), ["response-prompt"]);
    holds(await reader.text("#detail"), "WARN", "700 ms");
    await reader.go("rule=85a/motor-wait");
    assert.deepEqual(await reader.texts(".finding b"), ["motor-wait"]);
});

check("the cursors snap to a BREAK's edges and measure it", async () => {
    await reader.go("from=0.2&to=0.8");
    await reader.click(0.3, "switcher", 6);
    await reader.click(0.6, "switcher", -6);
    // 300 ms at 110 baud, and 11 units to a character.
    holds(await reader.text("#measure"), "300 ms ± 1 µs 33 units 3 characters");
    await reader.press("]");
    holds(await reader.text("#measure"), "310 ms ± 1 µs 34.1 units");
    await reader.press("Escape");
    assert.equal(await reader.text(".flag"), "");
});

check("the keyboard alone measures it too", async () => {
    await reader.page.mouse.move(0, 0);
    await reader.go("from=0.1&to=0.5");
    await reader.press("a", "b", "]");
    holds(await reader.text("#measure"), "300 ms ± 1 µs");
});

check("a search finds text, hex, names and meanings", async () => {
    const counts = {
        ship: 2,
        "0D 0A": 2,
        "0x05": 4,
        "enq C": 2,
        '"ENQ"': 0,
        ".*": 0,
        "[": 0,
        "go ahead": 1,
    };
    for (const [query, count] of Object.entries(counts))
        assert.equal(parseInt(await reader.search(query)), count, query);
    await reader.search("SHIPPED");
    await reader.press("Enter");
    assert.equal(await reader.text("#matches"), "1 of 1 match");
    assert.equal(await reader.text(".found.current"), "SHIPPED");
    // The distorted S is the last finding.
    const time = parseFloat((await reader.texts(".finding time")).at(-1));
    const { from, to } = await reader.stretch();
    assert.ok(from < time && time + 0.7 < to);
});

check("the address brings the same view back", async () => {
    const { page } = reader;
    await reader.go("finding=1&q=ETX");
    await reader.click(0.3, "switcher");
    await reader.click(0.6, "switcher");
    await reader.press("x", "-");
    const seen = async () => [await reader.drawn(), await reader.texts("main")];
    const before = await seen();
    const { to } = await reader.stretch();
    await page.waitForURL(({ hash }) => Math.abs(new URLSearchParams(hash).get("to") - to) < 0.001);
    await page.reload();
    await page.waitForSelector("#page");
    await reader.settle();
    assert.deepEqual(await seen(), before);
});

check("an address that makes no sense shows everything", async () => {
    await reader.go("from=9&to=x&finding=99&a=_&b=1_77&role=<b>&hide=%ff&q=%22");
    near((await reader.stretch()).span, 8.8, 0.3);
    assert.equal((await reader.texts(".finding")).length, 5);
});

check("it follows the system into the dark, and fits a telephone", async () => {
    const { page } = reader;
    const red = () =>
        page.$eval("#timeline", (canvas) => {
            const pen = new OffscreenCanvas(1, 1).getContext("2d");
            pen.drawImage(canvas, 0, 0);
            return pen.getImageData(0, 0, 1, 1).data[0];
        });
    assert.ok((await red()) > 200);
    await page.emulateMedia({ colorScheme: "dark" });
    await page.setViewportSize({ width: 390, height: 800 });
    await reader.settle();
    assert.ok((await red()) < 50);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
    await page.emulateMedia({ colorScheme: "light" });
    await page.setViewportSize({ width: 1400, height: 850 });
});
