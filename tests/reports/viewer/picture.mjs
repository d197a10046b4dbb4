// Makes docs/pictures/viewer.png from the demonstration's synthetic dialogue.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { DEMO, launch, markspace, SOURCE } from "./browser.mjs";

const folder = mkdtempSync(`${tmpdir()}/markspace-`);
markspace("view", ...DEMO, "-o", `${folder}/page.html`);
const { browser, page } = await launch({ viewport: { width: 1280, height: 790 } });
await page.goto(`file://${folder}/page.html#finding=4&from=4.28&to=7.33`);
await page.waitForSelector("#transcript [aria-selected=true]");
await page.screenshot({ path: `${SOURCE}docs/pictures/viewer.png` });
await browser.close();
rmSync(folder, { recursive: true });
