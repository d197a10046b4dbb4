// What the page's tests share: one browser, which must stay quiet throughout, and assertions.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { Reader } from "./browser.mjs";

export const reader = new Reader();

before(() => reader.start());
after(() => reader.browser.close());

/** A test that also fails on any console message, exception, dialog or request. */
export function check(name, body) {
    test(name, async (context) => {
        await body(context);
        assert.deepEqual(reader.problems.splice(0), []);
    });
}

export function near(value, wanted, within) {
    assert.ok(Math.abs(value - wanted) <= within, `${value} is not ${wanted} ± ${within}`);
}

/** `whole` is a string or a list. */
export function holds(whole, ...parts) {
    for (const part of parts) assert.ok(whole.includes(part), `no "${part}" in: ${whole}`);
}
