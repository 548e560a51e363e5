// Ties the plots, the replay and the delay table to one window of time and one moment in it.
(() => {
  "use strict";
  const node = (id) => document.getElementById(id);
  const past = new Past(JSON.parse(node("data").textContent));
  const diagram = new Leverframe.Diagram(node("track"));
  const view = { from: past.start, to: past.end, time: past.start, train: 0, kind: "Sections" };
  const plots = ["distance", "speed", "states"].map(node);
  const within = (value, low, high) => Math.max(low, Math.min(value, high));
  const append = (parent, tag, text = "", className = "") =>
    parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
  let timer = null;

  function frame(middle, length) {
    length = Math.min(Math.max(length, 20), past.end - past.start);
    view.from = within(middle - length / 2, past.start, past.end - length);
    view.to = view.from + length;
    draw();
  }

  function draw() {
    Plot.distance(node("distance"), past, view);
    Plot.speed(node("speed"), past, view);
    Plot.states(node("states"), node("states-axis"), past, view);
    for (const svg of plots) svg.appendChild(document.createElementNS(svg.namespaceURI, "path")).classList.add("cursor");
    node("span").textContent = `${Past.clock(view.from)} to ${Past.clock(view.to)}`;
    Object.assign(node("slider"), { min: view.from, max: view.to });
    node("train").value = view.train;
    node("key").replaceChildren();
    for (const state of Object.values(Plot.LAYERS[view.kind]).flat()) {
      const item = append(node("key"), "span");
      append(item, "i", "", `key ${state.replace(" ", "-")}`);
      item.append(state);
    }
    node("visits").replaceChildren();
    for (const cells of past.trains[view.train]?.visits ?? []) {
      const row = append(node("visits"), "tr");
      cells.forEach((cell, column) => append(row, "td", cell ?? "", column > 4 ? "number" : ""));
    }
    show(within(view.time, view.from, view.to));
  }

  function show(time) {
    view.time = time = within(time, past.start, past.end);
    if (time < view.from - 1e-3 || time > view.to + 1e-3) return frame(time, view.to - view.from);
    const picture = past.picture(time + 0.006); // times in the data are rounded
    diagram.light({ rivals: picture.wanted });
    diagram.paint(picture);
    node("slider").value = time;
    node("clock").textContent = Past.clock(time);
    for (const svg of plots) svg.querySelector(".cursor").setAttribute("d", `M${Plot.x(view, time)} 0v99999`);
    const count = past.eventsUpTo(time + 0.006);
    node("told").replaceChildren();
    for (const [when, kind, subject, state, detail] of past.events.slice(Math.max(count - 6, 0), count).reverse()) {
      append(node("told"), "li", `${Past.clock(when)} ${kind} ${subject}: ${state}${detail && ` (${detail})`}`);
    }
  }

  function play(on) {
    clearInterval(timer);
    timer = on ? setInterval(() => (view.time < past.end ? show(view.time + node("pace").value / 10) : play(false)), 100) : null;
    node("play").textContent = on ? "Pause" : "Play";
  }

  const zoom = (factor) => frame(view.time, (view.to - view.from) * factor);
  const shift = (by) => frame((view.from + view.to) / 2 + by * (view.to - view.from), view.to - view.from);
  const clicks = {
    earlier: () => shift(-0.5),
    later: () => shift(0.5),
    closer: () => zoom(0.5),
    wider: () => zoom(2),
    whole: () => zoom(Infinity),
    play: () => {
      if (!timer && view.time >= past.end) show(past.start);
      play(!timer);
    },
    back: () => show(past.events[past.eventsUpTo(view.time - 0.02) - 1]?.[0] ?? past.start),
    forth: () => show(past.events[past.eventsUpTo(view.time + 0.02)]?.[0] ?? past.end),
  };
  for (const [id, act] of Object.entries(clicks)) node(id).addEventListener("click", act);
  node("slider").addEventListener("input", (event) => show(+event.target.value));
  for (const link of document.querySelectorAll("[data-time]")) link.addEventListener("click", () => show(+link.dataset.time));
  for (const svg of plots) {
    svg.addEventListener("click", (event) => {
      const { x } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
      view.time = view.from + within((x - Plot.LEFT) / (Plot.RIGHT - Plot.LEFT), 0, 1) * (view.to - view.from);
      view.train = +(event.target.dataset.train ?? view.train);
      draw();
    });
  }
  past.trains.forEach((train, number) => node("train").add(new Option(train.name, number)));
  node("train").addEventListener("change", (event) => {
    const [born, gone] = past.life(past.trains[(view.train = +event.target.value)]);
    if (born < Infinity && (born > view.to || gone < view.from)) frame((born + gone) / 2, view.to - view.from);
    else draw();
  });
  for (const [name, layers] of Object.entries(Plot.LAYERS)) {
    if (past.states[Object.keys(layers)[0]].length) node("kind").add(new Option(name));
  }
  node("kind").addEventListener("change", (event) => {
    view.kind = event.target.value;
    draw();
  });

  // A long run opens on the hour of its first breach or event.
  view.time = within(past.focus, past.start, past.end);
  view.train = Math.max(past.trains.findIndex((train) => past.life(train)[1] >= view.time + 1200), 0);
  frame(view.time + 1200, past.end - past.start > 3 * 3600 ? 3600 : Infinity);
})();
