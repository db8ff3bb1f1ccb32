// A scratch folder to make pages in, a browser to open them with, and what must be true of any page.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { Browser } from "./browser.mjs";

const folder = mkdtempSync(join(tmpdir(), "fpcc-pages-"));
export const browser = new Browser();

// It has no slash, so that it can be a file's name too.
export const hostile = `"'><img src=x onerror=alert(1)><svg onload=alert(2)><!--&lt;`;

export const sample = (name) => fileURLToPath(new URL(`../../samples/${name}`, import.meta.url));
export const read = (name) => readFileSync(join(folder, name));
export const write = (name, contents) => writeFileSync(join(folder, name), contents);

export function exits(code, ...words) {
  const ran = spawnSync(process.env.FPCC, words, { cwd: folder, encoding: "utf8" });
  assert.equal(ran.status, code, `fpcc ${words.join(" ")}: ${ran.stderr}`);
}
export const fpcc = (...words) => exits(0, ...words);

async function expectWellFormed() {
  const found = await browser.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const ids = all("[id]").map((each) => each.id);
    return {
      isLive: document.body.classList.contains("live"),
      scripts: all("script").length,
      strangers: all("body :is(img, script, style, iframe, svg:not(.routine > svg), [onerror], [onload])").length,
      brokenLinks: all("a").filter((link) => !document.getElementById(link.getAttribute("href").slice(1))).length,
      repeatedIds: ids.length - new Set(ids).size,
      overflows: document.documentElement.scrollWidth > document.documentElement.clientWidth,
    };
  });
  assert.deepEqual(found, { isLive: true, scripts: 1, strangers: 0, brokenLinks: 0, repeatedIds: 0, overflows: false });
  assert.deepEqual(browser.problems, []);
}

// Runs fpcc with `--html NAME.html`, and leaves that page open in a wide window.
export async function show(name, code, ...words) {
  exits(code, ...words, "--html", `${name}.html`);
  const looks = { narrow: { width: 390, height: 1600, scheme: "dark" }, wide: {} };
  for (const [look, options] of Object.entries(looks)) {
    await reopen(name, options);
    await expectWellFormed();
    if (!process.env.SCREENSHOTS) continue;
    mkdirSync(process.env.SCREENSHOTS, { recursive: true });
    writeFileSync(join(process.env.SCREENSHOTS, `${name}-${look}.png`), await browser.screenshot());
  }
}

export const reopen = (name, options) => browser.open(join(folder, `${name}.html`), options);

export async function expectText(selector, part) {
  const text = await browser.text(selector);
  assert.ok(typeof part === "string" ? text.includes(part) : part.test(text),
    `${selector} should have ${part}, but has: ${text.slice(0, 600)}`);
}

// In turn, since they share the browser. Arguments of the program choose tests by a part of the name.
export async function runTests(tests) {
  await browser.start(join(folder, "profile"));
  const wanted = process.argv.slice(2);
  for (const [name, test] of Object.entries(tests)) {
    if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) continue;
    try {
      await test();
      assert.deepEqual(browser.problems, []);
      console.log(`ok      ${name}`);
    } catch (error) {
      console.log(`FAILED  ${name}\n${error.stack}`);
      process.exitCode = 1;
    }
  }
  await browser.stop();
  rmSync(folder, { recursive: true, force: true, maxRetries: 10 });
}
