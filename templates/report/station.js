const board = document.querySelector(".board"), pane = board.querySelector(".pane");
const table = document.querySelector("#station .control"), rows = [...table.tBodies[0].rows];
const blank = pane.innerHTML;
const pathOf = new Map(routes.map((route) => [route.name, route.path]));

const diagram = new Leverframe.Diagram(pane), chooser = board.querySelector("select");
let chosen = null;

function choose(number) {
  chosen = number;
  const route = routes[number], conflicts = new Set(route?.conflicts);
  diagram.light(route ? { ...route, rivals: route.conflicts.flatMap((other) => routes[other].path) } : null);
  diagram.reveal();
  chooser.value = number ?? "";
  rows.forEach((row, n) => {
    row.classList.toggle("chosen", n === number);
    row.classList.toggle("conflict", conflicts.has(n));
    row.querySelector("button").setAttribute("aria-pressed", n === number);
  });
}

rows.forEach((row, n) => row.addEventListener("click", () => choose(n === chosen ? null : n)));
chooser.addEventListener("change", () => choose(chooser.value ? Number(chooser.value) : null));
pane.addEventListener("click", ({ target }) => {
  const signal = target.closest("[data-signal]")?.dataset.signal;
  const own = routes.flatMap((route, n) => (route.clears[0] === signal ? [n] : []));
  if (own.length) choose(own[own.indexOf(chosen) + 1] ?? null);
});

function followLink() {
  const number = rows.findIndex((row) => `#${row.id}` === location.hash);
  if (number >= 0) choose(number);
}
addEventListener("hashchange", followLink);

for (const link of document.querySelectorAll("[data-columns]")) {
  link.addEventListener("click", () => {
    const columns = link.dataset.columns.split(",");
    const marked = [...table.rows[0].cells].map((cell) => columns.includes(cell.textContent.toLowerCase()));
    for (const row of table.rows) marked.forEach((on, n) => row.cells[n].classList.toggle("guards", on));
  });
}

board.querySelector("[type=checkbox]").addEventListener("change", ({ target }) => board.classList.toggle("whole", target.checked));
new ResizeObserver(() => document.body.style.setProperty("--board-height", `${board.offsetHeight}px`)).observe(board);
followLink();

// A story is shown on the strips that it touches.
playViolations((section, steps) => {
  const scene = section.querySelector(".pane");
  scene.innerHTML = blank;
  const stage = new Leverframe.Diagram(scene);
  const paint = ({ state }) => stage.paint({ ...state, paths: state.routes.map((name) => pathOf.get(name)) });
  const touched = new Set();
  for (const step of steps) {
    paint(step);
    for (const mark of scene.querySelectorAll(".paint > *")) touched.add(mark.closest("svg"));
  }
  for (const strip of scene.children) strip.classList.toggle("aside", touched.size > 0 && !touched.has(strip));
  stage.view.open();
  return (step) => {
    paint(step);
    stage.reveal();
  };
});
