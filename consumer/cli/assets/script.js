// Narrows the list of calls to those that are asked for.
const search = document.getElementById("search");
const unusual = document.getElementById("unusual");
const calls = [...document.querySelectorAll("tr.call")];
const texts = calls.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());

function narrow() {
  const wanted = search.value.toLowerCase();
  const isNarrowed = wanted !== "" || unusual.checked;
  calls.forEach((row, i) => {
    row.hidden = !texts[i].includes(wanted) || (unusual.checked && !row.matches(".unusual"));
  });
  for (const row of document.querySelectorAll("#calls :is(.gap, .session)")) row.hidden = isNarrowed;
  document.getElementById("found").textContent = isNarrowed
    ? `${calls.filter((row) => !row.hidden).length} of ${calls.length}`
    : "";
}

search?.addEventListener("input", narrow);
unusual?.addEventListener("change", narrow);
// A link must find its call, even one that is hidden.
for (const link of document.querySelectorAll("a[href^='#call-']")) {
  link.addEventListener("click", () => {
    search.value = "";
    unusual.checked = false;
    narrow();
  });
}
document.body.classList.add("live");
