const source = document.querySelector("#source .code");
const openStage = () => document.querySelector("#output .code:not([hidden])");

function counterpartsOf(line) {
  const places = line?.dataset.places?.split(" ") ?? [];
  if (places.length === 0) return [];
  const other = source.contains(line) ? openStage() : source;
  return [...other.querySelectorAll(places.map((place) => `[data-places~="${place}"]`).join())];
}

function mark(name, line) {
  for (const marked of document.querySelectorAll(`.${name}`)) marked.classList.remove(name);
  const counterparts = counterpartsOf(line);
  if (counterparts.length > 0) for (const each of [line, ...counterparts]) each.classList.add(name);
  return counterparts;
}

function reveal(line, fraction) {
  const pane = line?.closest(".code");
  pane?.scrollTo({ top: line.offsetTop - pane.clientHeight * fraction });
}

function choose(line) {
  reveal(mark("chosen", line)[0], 0.25);
}

/** A module may open with classes and helpers, which are not what the reader came for. */
function revealStart() {
  const chosen = source.querySelector(".chosen");
  if (chosen) choose(chosen);
  else reveal(openStage().querySelector("[data-places]"), 0.1);
}

for (const pane of document.querySelectorAll(".code")) {
  pane.addEventListener("pointerover", (event) => mark("lit", event.target.closest(".line")));
  pane.addEventListener("pointerleave", () => mark("lit"));
  pane.addEventListener("click", (event) => choose(event.target.closest(".line")));
}

source.addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  const linked = [...source.querySelectorAll(".line")].filter((line) => counterpartsOf(line).length > 0);
  const next = linked[linked.indexOf(source.querySelector(".chosen")) + step];
  if (!next) return;
  event.preventDefault();
  choose(next);
  next.scrollIntoView({ block: "nearest" });
});

const tabs = document.querySelectorAll("nav button");
for (const tab of tabs) {
  tab.addEventListener("click", () => {
    for (const each of tabs) {
      each.setAttribute("aria-pressed", each === tab);
      document.getElementById(each.getAttribute("aria-controls")).hidden = each !== tab;
    }
    revealStart();
  });
}

revealStart();
