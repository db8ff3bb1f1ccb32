// The pages of `fpcc explain`, as a reader uses them.
import assert from "node:assert/strict";

import { browser, expectText, fpcc, hostile, read, reopen, runTests, sample, show, write } from "./support.mjs";

const counting = (test) => `/*@ requires \\valid_read(text + (0 .. n-1)); */
unsigned count_lines(const char *text, unsigned n) {
  unsigned lines = 0;
  for (unsigned i = 0; ${test}; i++) {
    if (text[i] == '\\n') lines++;
  }
  return lines;
}
`;

// In the graph that is shown, no box overlaps another or is too small, and no arrow crosses a box.
async function expectReadableGraph() {
  const faults = await browser.evaluate(() => {
    const picture = document.querySelector("#graph .routine:not([hidden]) svg");
    const boxes = [...picture.querySelectorAll("rect")].map((each) => each.getBBox());
    const has = (box, x, y) => x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height;
    const meet = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
    const found = boxes.filter((a) => boxes.some((b) => a !== b && meet(a, b))).map(() => "boxes overlap");
    for (const text of picture.querySelectorAll(".node text"))
      if (text.getBBox().width > text.parentNode.firstChild.getBBox().width) found.push(`${text.textContent} is too wide`);
    for (const path of picture.querySelectorAll(".edge path:not(.head)")) {
      const length = path.getTotalLength();
      for (let i = 1; i < 40; ++i) {
        const { x, y } = path.getPointAtLength((length * i) / 40);
        if (boxes.some((box) => has(box, x, y)) || !has(picture.viewBox.baseVal, x, y)) found.push("an arrow strays");
      }
    }
    return found;
  });
  assert.deepEqual(faults, []);
}

await runTests({
  async "C: a line leads to its instructions, invariant and obligations"() {
    write("lines.c", counting("i < n"));
    fpcc("certify", "lines.c", "-o", "lines.pcc");
    await show("lines", 0, "explain", "lines.pcc");
    await expectText(".verdict.good", "Proved safe under sandbox");
    await expectText("#source .badge", "unchecked note");
    await browser.click("#code .instruction", "m(");
    await expectText("#source .chosen", "text[i]");
    await expectText("#point .invariant", "i < n");
    await expectText("#point .obligations", "the load must stay inside");
    await expectText("#graph .chosen", /lines? .*5/);
    await browser.click("#source .line", "for (unsigned");
    await expectText("#code .chosen > .instruction .number:nth-child(2)", /^4$/);
    assert.equal((await browser.texts("#graph .node.loop")).length, 1);
    assert.equal((await browser.texts("#graph .edge.back")).length, 1);
    await expectReadableGraph();

    assert.deepEqual(await browser.texts("#code .notes"), []);
    await browser.click("#inline");
    await expectText("#code .notes", "the load must stay inside");
    await reopen("lines", { runsScripts: false });
    await expectText("#code .notes", "the load must stay inside");
  },

  async "assembly: the keyboard reaches everything"() {
    await show("reverse", 0, "explain", sample("list_reverse.s"));
    await browser.press("Tab", "Enter");
    await expectText("details[open]", "reverse(r1 items");
    await browser.press("Enter", "Tab", "Tab", "ArrowDown");
    await expectText("#source .chosen", "an empty list");
    await browser.press("Tab", "Tab", "Home", "n", "n", "n");
    await expectText("#chosen", "LD r5");
    await expectText("#point .invariant", "r2 : intlist");
    await browser.press("ArrowDown", "Enter");
    await expectText("#chosen", "ADDC r1 := r2");
    await browser.evaluate(() => new Promise((done) => (addEventListener("hashchange", () => done()), history.back())));
    await expectText("#chosen", "BEQ");
    await browser.press(...Array(7).fill("Tab"), "Enter");
    await expectText("#graph .chosen", "loop");
    assert.equal((await browser.texts("#graph .edge.back.computed")).length, 1);
  },

  async "a filter shows its expression and its BPF"() {
    fpcc("certify", "--filter", "tcp port 22 or udp port 53", "-o", "ssh.pcc");
    await show("filter", 0, "explain", "ssh.pcc");
    await expectText(".verdict.good", "under packet");
    await expectText("header", "tcp port 22 or udp port 53");
    await expectText("#source", "(000) ldh");
    await expectReadableGraph();
    const size = () => browser.evaluate(() => document.querySelector("svg").getBoundingClientRect().height);
    const before = await size();
    await browser.click("#zoom-fit");
    assert.ok((await size()) < before);
    await browser.click("#enlarge");
    assert.ok((await size()) > before);
  },

  async "linked bytecode: a call leads into the other module"() {
    for (const name of ["even", "odd"]) fpcc("certify", sample(`stack/${name}.stk`), "-o", `${name}.pcc`);
    await show("open", 0, "explain", "even.pcc");
    await expectText(".verdict.bad", "open imports");
    fpcc("link", "even.pcc", "odd.pcc", "-o", "both.pcc");
    await show("linked", 0, "explain", "both.pcc");
    await expectText(".verdict.good", "Proved safe");
    await expectText("#source .file:has(.chosen) h3", "even.stk");
    await browser.click("#graph .call", "call odd");
    await browser.click("#graph .elsewhere", "odd");
    await expectText("#source .file:has(.chosen) h3", "odd.stk");
    await expectText("#code .signature", "odd(");
  },

  async "nested loops and host calls are drawn clearly"() {
    await show("sort", 0, "explain", sample("contracts/insertion_sort.c"));
    await expectReadableGraph();
    await show("dice", 0, "explain", sample("dice.s"), "--policy", "console");
    await expectText("#graph .call", "host random");
    await show("lz4", 0, "explain", sample("lz4.c"));
    await expectReadableGraph();
    await browser.click("#source .line", "int lz4_compress");
    await expectText("#code .signature", "lz4_compress(");
    await expectReadableGraph();
  },

  async "a binary with no outline and no proof is shown as such"() {
    fpcc("assemble", sample("list_reverse.s"), "-o", "bare.pcc");
    await show("bare", 0, "explain", "bare.pcc");
    await expectText(".verdict.bad", "Not proved");
    await expectText("header", "no proof outline");
    assert.deepEqual(await browser.texts(".good, #source, #point"), []);
    assert.equal((await browser.texts("#graph .edge.back")).length, 1);
  },

  async "a large program is shown a part at a time"() {
    const steps = Array.from({ length: 3000 }, (_, i) => `BLE (r1 <= r2) done\nLDB r3 := m(r0 + r2)\nMOV r2 := ${i + 1}`);
    write("large.s", `.entry f(r0 a: const u8[n], r1 n: u32)\nMOV r2 := 0\n${steps.join("\n")}\ndone: RET\n`);
    await show("large", 0, "explain", "large.s");
    assert.ok((await browser.texts("#code .row")).length < 1000);
    await expectReadableGraph();
    await browser.click("#graph .elsewhere", "done");
    await expectText("#source .chosen", "done: RET");
    assert.ok(await browser.evaluate(async () => {
      for (let frame = 0; frame < 3; ++frame) await new Promise(requestAnimationFrame);
      const [line, view] = ["#source .chosen", "#source .view"].map((each) => document.querySelector(each).getBoundingClientRect());
      return line.top >= view.top && line.top < view.bottom;
    }));
    await expectText("#code .chosen", "JMP r7");
  },

  async "refused C: the run that fails, with its values"() {
    write("wrong.c", counting("i < n + (n > 1)"));
    await show("refused-c", 1, "explain", "wrong.c");
    await expectText(".verdict.bad", "wrong.c:5: text[i] can read outside text");
    await expectText("#counterexample", "n = 2");
    await expectText("#path .failing", "i = 2");
    await expectText("#source .failing", "text[i]");
    await browser.click("#path .step");
    await expectText("#source .chosen", "count_lines");
    await browser.press("End", "ArrowUp");
    await expectText("#source .chosen", "for (unsigned");
  },

  async "refused assembly: the path is marked in the graph"() {
    write("wrong.s", `.entry pick(r0 a: const u8[8], r1 i: u32) -> (r0 x: u32)
      BGT (r1 > 3) high
      MOV r2 := 0
      BR fetch
      high: BGT (r1 > 8) none
      ADDC r2 := r1 + 0
      fetch: LDB r0 := m(r0 + r2)
      none: RET\n`);
    await show("refused-assembly", 1, "explain", "wrong.s");
    await expectText("#counterexample", "r2 = 8");
    assert.deepEqual(await browser.texts("#path .step .number"), ["2", "5", "6", "7"]);
    await expectText("#graph .failing", "fetch");
    assert.equal((await browser.texts("#graph .edge.passed")).length, 3);
  },

  async "hostile file names, comments, names and notes stay text"() {
    const comment = `// </script></style></code>${hostile}\u202e\x1b`;
    for (const [test, code] of [["i < n", 0], ["i <= n", 1]]) {
      write(`${hostile}.c`, counting(test).replace("lines++;", `lines++; ${comment}`));
      await show("hostile", code, "explain", `${hostile}.c`);
      await expectText("h1", hostile);
      await expectText("#source", `</script></style></code>${hostile}\\u202e\\x1b`);
      assert.ok((await browser.evaluate(() => document.title)).includes(hostile));
    }
    // Names in a binary are any bytes at all.
    const name = "x".repeat(hostile.length);
    write("names.s", `.entry ${name}(r0 ${name.replace("x", "y")}: const u8[1])\nLDB r0 := m(r0 + 0)\nBR ${name.replace("x", "z")}\n${name.replace("x", "z")}: RET\n`);
    fpcc("certify", "names.s", "-o", "names.pcc");
    write("names.pcc", Buffer.from(read("names.pcc").toString("latin1").replace(new RegExp(`[xyz]${name.slice(1)}`, "g"), () => hostile), "latin1"));
    await show("names", 0, "explain", "names.pcc");
    for (const place of ["#code .label", "#code .signature", "#point"]) await expectText(place, hostile);
    await expectText("#graph", hostile.slice(0, 20));
  },

  async "the page's own policy would stop markup that did get in"() {
    await show("guarded", 0, "explain", sample("month_days.s"));
    write("guarded.html", read("guarded.html").toString().replace("<body>", "<body><script>document.title = 'ran'</script>"));
    await reopen("guarded");
    assert.notEqual(await browser.evaluate(() => document.title), "ran");
    assert.match(browser.problems.splice(0).join(), /Content Security Policy/);
  },
});
