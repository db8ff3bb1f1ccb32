// The page of `fpcc replay`, as an auditor uses it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";

import { browser, exits, expectText, fpcc, hostile, read, runTests, show, write } from "./support.mjs";

const talker = `.entry say(r0 text: const u8[n], r1 n: u32) -> (r0 written: u32)
  HOST write_bytes
  RET
.entry share(r0 whole: u32, r1 parts: u32) -> (r0 each: u32)
  DIVU r0 := r0 / r1
  RET
`;

function record(trace, ...options) {
  write("talk.s", talker);
  fpcc("certify", "talk.s", "--policy", "console", "-o", "talk.pcc");
  const run = ["run", "talk.pcc", "--policy", "console", "--trace", trace, ...options, "--entry"];
  fpcc(...run, "say", "--", JSON.stringify(hostile), String(hostile.length));
  exits(3, ...run, "share", "--", "1", "0");
  fpcc(...run, "share", "--", "12", "4");
}

const blake2b = (...parts) =>
  Buffer.from(spawnSync("b2sum", ["-l", "256"], { input: Buffer.concat(parts), encoding: "utf8" }).stdout.slice(0, 64), "hex");

// Changes the first result of the last outcome of an unsigned trace, and mends the chain.
function forged(trace) {
  const [header, frame, hashes] = [10, 9, 4 * 32];
  const records = [];
  for (let at = header; at < trace.length; at = records.at(-1).end + 32)
    records.push({ at, end: at + frame + trace.readUInt32LE(at) });
  trace[records.at(-2).end - hashes - 1] += 1;
  for (const { at, end } of records.slice(-2)) blake2b(trace.subarray(at - 32, end)).copy(trace, end);
  return trace;
}

// Each packet is one byte, and that of packet `zero` is 0.
function capture(count, zero) {
  const header = Buffer.from("d4c3b2a1020004000000000000000000ffff000001000000", "hex");
  const packet = (i) => Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, i + 1 === zero ? 0 : 200]);
  return Buffer.concat([header, ...Array.from({ length: count }, (_, i) => packet(i))]);
}

await runTests({
  async "a confirmed trace lists calls, host calls and results, as text"() {
    fpcc("keygen", "key");
    record(hostile, "--key", "key");
    await show("confirmed", 0, "replay", hostile, "--binary", "talk.pcc", "--key", "key.pub");
    await expectText("h1", hostile);
    await expectText(".verdict.good", "Confirmed 3 calls");
    await expectText("#identity", "as demanded");
    await expectText("#call-1 .answers", `${JSON.stringify(hostile)}, length = ${hostile.length}) answers ${hostile.length}`);
    await expectText("#call-3", /share\(whole = 12, parts = 4\).*returned 3/);

    await browser.press("Tab", ..."parts");
    assert.equal((await browser.texts(".call")).length, 2);
    await browser.click("#unusual");
    await expectText(".call", "division by zero");
    await expectText("#found", "1 of 3");
  },

  async "a forged result is the first difference"() {
    record("forged");
    write("forged", forged(read("forged")));
    await show("differs", 1, "replay", "forged", "--binary", "talk.pcc", "--steps", "3");
    await expectText(".verdict.bad", "does not match");
    assert.deepEqual(await browser.texts("#difference .differs > *"), ["Results", "4", "3", "differs"]);
    await expectText("#steps", "r0: 0xc -> 0x3");
    await browser.click("#unusual");
    await browser.click("#difference a");
    await expectText("#calls :target", "whole = 12");
  },

  async "a trace that is cut short says where"() {
    record("cut");
    write("cut", read("cut").subarray(0, -60));
    await show("cut", 1, "replay", "cut", "--binary", "talk.pcc");
    await expectText(".verdict.warning", "during call 3");
    await expectText("#call-3", "not confirmed");
  },

  async "a long trace gives a small page that keeps its stops"() {
    write("stops.s", `.entry f(r0 packet: const u8[captured], r1 captured: u32, r2 wire: u32) -> (r0 verdict: u32)
      BEQ (r1 = 0) out
      LDB r0 := m(r0 + 0)
      DIVU r0 := r0 / r0
      out: RET\n`);
    fpcc("certify", "stops.s", "--policy", "packet", "-o", "stops.pcc");
    write("long.pcap", capture(100000, 43210));
    fpcc("filter", "stops.pcc", "long.pcap", "--trace", "long");
    await show("long", 0, "replay", "long", "--binary", "stops.pcc");
    assert.ok(read("long.html").length < 500000);
    await expectText("#totals", "99999");
    await expectText("#call-43210", "division by zero");
    await expectText("#call-100000", "returned");
    assert.deepEqual(await browser.texts(".gap"), ["42709 confirmed calls not listed", "56290 confirmed calls not listed"]);
  },
});
