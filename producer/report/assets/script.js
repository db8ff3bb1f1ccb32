// Keeps the panes of a proof or a refusal on the same point. It moves nodes, and parses no text.
const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => (id ? document.getElementById(id) : null);

const rows = all("#code .row");
const steps = all("#path .step");
const listings = all("#code .routine");
const graphs = all("#graph .routine");
const rowsByLine = new Map();
for (const row of rows) {
  if (!rowsByLine.has(row.dataset.line)) rowsByLine.set(row.dataset.line, []);
  rowsByLine.get(row.dataset.line).push(row);
}

const chosen = { row: null, line: null, step: null, node: null };
let shown = -1;
let scale = 1;

// Scrolls the item's own pane, and never the page.
function reveal(item) {
  const view = item.closest(".view");
  const outer = view.getBoundingClientRect();
  const inner = (one(".instruction", item) ?? item).getBoundingClientRect();
  const margin = Math.min(32, view.clientHeight / 4);
  if (inner.top < outer.top + margin || inner.bottom > outer.top + view.clientHeight - margin / 2)
    view.scrollTop += inner.top - outer.top - (view.clientHeight - inner.height) / 2;
  if (inner.left < outer.left || inner.right > outer.left + view.clientWidth)
    view.scrollLeft += inner.left - outer.left - (view.clientWidth - inner.width) / 2;
}

function mark(kind, item) {
  chosen[kind]?.classList.remove("chosen");
  chosen[kind]?.removeAttribute("aria-current");
  chosen[kind] = item;
  if (!item) return;
  item.classList.add("chosen");
  item.setAttribute("aria-current", "true");
  reveal(item);
}

// As wide as its pane, unless the text would be too small.
const readably = (fit) => Math.min(Math.max(fit.across, 0.7), 1);

function zoom(wanted) {
  const picture = one("svg", graphs[shown]);
  const { width, height } = picture.viewBox.baseVal;
  const view = one("#graph .view");
  const fit = { across: (view.offsetWidth - 20) / width, down: (view.offsetHeight - 4) / height };
  scale = Math.min(Math.max(wanted(fit), 0.02), 3);
  picture.setAttribute("width", width * scale);
  picture.setAttribute("height", height * scale);
  if (chosen.node && picture.contains(chosen.node)) reveal(chosen.node);
}

function showRoutine(index) {
  if (index === shown) return;
  if (shown >= 0) listings[shown].hidden = graphs[shown].hidden = true;
  shown = byId("routines").selectedIndex = index;
  listings[index].hidden = graphs[index].hidden = false;
  zoom(readably);
}

function made(tag, className, ...children) {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

function describe(row) {
  const view = one("#point .view");
  if (!view) return;
  byId("chosen").textContent = one("code", row).textContent;
  const column = (title, content, otherwise) =>
    made("div", "", made("h3", "", title), content?.cloneNode(true) ?? made("p", "quiet", otherwise));
  const points = all(".point", row).map((point) =>
    made("div", "point", ...all(".case", point).map((each) => each.cloneNode(true)),
      column("Invariant, just before it runs", one(".invariant", point), "The rest of the proof needs no fact from here."),
      column("Obligations proved here", one(".obligations", point), "None.")));
  const remark = one(".remark", row)?.cloneNode(true) ??
    made("p", "remark", "The outline says nothing of this instruction.");
  view.replaceChildren(...(points.length > 0 ? points : [remark]));
  view.scrollTop = 0;
}

function chooseRow(row) {
  if (!row) return;
  const listing = row.closest(".routine");
  showRoutine(listings.indexOf(listing));
  const relatives = (of) => (of?.dataset.line ? rowsByLine.get(of.dataset.line) : []);
  for (const each of relatives(chosen.row)) each.classList.remove("related");
  for (const each of relatives(row)) each.classList.add("related");
  mark("row", row);
  mark("line", byId(row.dataset.line));
  mark("node", all(".node.own", graphs[shown])[all(".block", listing).indexOf(row.parentNode)]);
  mark("step", steps.findLast((step) => step.dataset.instruction === row.id));
  describe(row);
}

function chooseStep(step) {
  if (!step) return;
  chooseRow(byId(step.dataset.instruction));
  mark("line", byId(step.dataset.line));
  mark("step", step);
}

// Choosing a line again goes on to its next instruction, or to its next step.
function chooseLine(line) {
  if (!line) return;
  const after = (items, now) => items[(items.indexOf(now) + 1) % items.length];
  const own = rowsByLine.get(line.id);
  if (!own) return chooseStep(after(steps.filter((step) => step.dataset.line === line.id), chosen.step));
  chooseRow(own.includes(chosen.row) ? after(own, chosen.row) : own.find((row) => listings[shown].contains(row)) ?? own[0]);
}

function nearestObligation(direction) {
  const start = rows.indexOf(chosen.row);
  for (let distance = 1; distance <= rows.length; ++distance) {
    const row = rows.at((start + direction * distance) % rows.length);
    if (one(".proves", row)) return row;
  }
  return null;
}

// The browser's Back button undoes it.
function follow(link) {
  const target = link?.getAttribute("href");
  if (!target) return;
  if (chosen.row) history.replaceState(null, "", "#" + chosen.row.id);
  history.pushState(null, "", target);
  chooseRow(byId(target.slice(1)));
}

function followAddress() {
  const target = byId(location.hash.slice(1));
  if (target?.matches(".row")) chooseRow(target);
  if (target?.matches(".line")) chooseLine(target);
}

function walkByKeys(pane, items, kind, choose) {
  one(`#${pane} .view`)?.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.altKey || event.metaKey) return;
    const at = items.indexOf(chosen[kind]);
    const moves = { ArrowDown: at + 1, j: at + 1, ArrowUp: at - 1, k: at - 1, Home: 0, End: items.length - 1 };
    if (Object.hasOwn(moves, event.key) && items.length > 0) choose(items[moves[event.key]]);
    else if (event.key === "Enter" && pane === "source") chooseLine(chosen.line);
    else if (event.key === "Enter" && chosen.row) follow(one("a", chosen.row));
    else if (event.key === "n" || event.key === "p") chooseRow(nearestObligation(event.key === "n" ? 1 : -1));
    else return;
    event.preventDefault();
  });
}

walkByKeys("code", rows, "row", chooseRow);
walkByKeys("path", steps, "step", chooseStep);
walkByKeys("source", all(".line.coded, .line.passed"), "line", chooseLine);

one("main").addEventListener("click", (event) => {
  const link = event.target.closest("a");
  if (link) {
    event.preventDefault();
    follow(link);
  } else if (getSelection().isCollapsed) {
    chooseRow(event.target.closest(".row"));
    chooseLine(event.target.closest(".line"));
    chooseStep(event.target.closest(".step"));
  }
});

const on = (id, type, action) => byId(id)?.addEventListener(type, action);
on("routines", "change", (event) => chooseRow(byId(event.target.value)));
on("next", "click", () => chooseRow(nearestObligation(1)));
on("previous", "click", () => chooseRow(nearestObligation(-1)));
on("inline", "change", (event) => {
  document.body.classList.toggle("inline", event.target.checked);
  if (chosen.row) reveal(chosen.row);
});
if (graphs.length > 0) {
  on("zoom-in", "click", () => zoom(() => scale * 1.25));
  on("zoom-out", "click", () => zoom(() => scale / 1.25));
  on("enlarge", "click", (event) => {
    event.target.textContent = byId("graph").classList.toggle("enlarged") ? "Restore" : "Enlarge";
    zoom(readably);
  });
  on("zoom-fit", "click", () => zoom((fit) => Math.min(fit.across, fit.down, 1)));
}
addEventListener("hashchange", followAddress);

for (const routine of [...listings, ...graphs]) routine.hidden = true;
document.body.classList.add("live");
chooseRow(one("#code .signature ~ .block .row") ?? rows[0]);
chooseStep(steps.at(-1));
if (steps.length === 0 && one(".line.failing")) reveal(one(".line.failing"));
followAddress();
