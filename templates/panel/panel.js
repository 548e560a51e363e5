// The panel holds no rules: it sends commands, and paints what the server answers. Names are only ever text.
(() => {
  "use strict";
  const POLL_MS = 250;
  const node = (id) => document.getElementById(id);
  const plan = JSON.parse(node("plan").textContent), track = node("track");
  const diagram = new Leverframe.Diagram(track);
  const shown = new Map();
  let state = null, chosen = null, asked = 0, painted = 0, lost = false;

  function tell(text, tone) {
    Object.assign(node("message"), { textContent: text, className: `banner ${tone}` });
  }

  async function ask(path, options) {
    const number = ++asked;
    try {
      const response = await fetch(path, options);
      if (!response.ok) throw new Error(await response.text());
      const answer = await response.json();
      if (lost) tell("The panel is connected again.", "unknown");
      lost = false;
      if (number > painted) [painted, state] = [number, answer.state ?? answer];
      return answer;
    } catch (error) {
      lost = true;
      tell(`No answer from leverframe panel, so this picture is out of date. ${error.message}`, "alarm");
      return null;
    }
  }

  async function command(body) {
    const headers = { "Content-Type": "application/json" };
    const answer = await ask("command", { method: "POST", headers, body: JSON.stringify(body) });
    if (answer) tell(answer.message, answer.refused ? "bad" : "good");
    paint();
  }

  async function poll() {
    if (await ask("state")) paint();
    setTimeout(poll, lost ? 2000 : POLL_MS);
  }

  // Each item is its text and its buttons. A button is kept while it stays the same, so that no click is lost.
  function fill(list, items) {
    const buttons = JSON.stringify(items.map((item) => item.slice(1)));
    if (shown.get(list) !== buttons) {
      shown.set(list, buttons);
      list.replaceChildren();
      for (const [, ...actions] of items) {
        const item = list.appendChild(document.createElement("li"));
        for (const [label, body] of actions) {
          const button = item.appendChild(Object.assign(document.createElement("button"), { textContent: label }));
          button.addEventListener("click", () => command({ ...body, wait: node("wait").checked }));
        }
        item.append("");
      }
    }
    items.forEach(([text], n) => {
      if (list.children[n].lastChild.data !== text) list.children[n].lastChild.data = text;
    });
  }

  const routeNamed = new Map(plan.routes.map((route) => [route.name, route]));
  const cancel = (route) => ["Cancel", { do: "cancel", route }];
  const block = (route) => [state.blocked.includes(route) ? "Unblock" : "Block", { do: "block", route, on: !state.blocked.includes(route) }];
  const again = (route) => (state.repeatable.includes(route) ? [["Ask again", { do: "set", route }]] : []);

  function routeItems() {
    const atRed = new Map(state.at_red);
    const end = (name) => (routeNamed.get(name).automatic && routeNamed.get(name).blockable ? block(name) : cancel(name));
    return [
      ...(state.ready ? [] : [["The interlocking is starting up"]]),
      ...[...new Set([...state.set, ...state.repeatable])].map((name) => [atRed.get(name)?.replace(/^route /, "") ?? `${name} is set`, ...again(name), end(name)]),
      ...state.waiting.map(([name, causes]) => [`${name} waits: ${causes.join("; ") || "its track is not clear"}`, cancel(name)]),
      ...state.held.map(([route, releasing]) => releasing
        ? [`${route}: the emergency release is running`]
        : [`${route} still holds locks. Before a release, confirm that no train is on it or running towards it`, ["Emergency release", { do: "release", route }]]),
      ...state.blocked.map((name) => [`${name} is blocked`, block(name)]),
      ...state.picture.cut_off.map((name) => [`Point ${name} has failed, and its drive is cut off`]),
      ...state.links.map(([name, given, seen]) =>
        faultItem("link-dead", name, "Fail link", `Link ${name}: consent is ${given ? "" : "not "}given, and ${seen ? "" : "not "}received`)),
      ...state.faults.filter(([fault]) => fault !== "link-dead").map(([fault, name]) => faultItem(fault, name, "", `${name}: ${fault}`)),
    ];
  }

  function faultItem(fault, name, label, text) {
    const on = !state.faults.some((each) => each[0] === fault && each[1] === name);
    return [text, [on ? label : "Mend", { do: "fault", fault, name, on }]];
  }

  function actions() {
    if (!chosen) return [];
    const { signal, section, point } = chosen;
    if (signal !== undefined) {
      const busy = new Set([...state.set, ...state.waiting.map((each) => each[0])]);
      const routes = plan.routes.filter((route) => route.entry === signal);
      return [
        ...routes.map(({ name, blockable }) =>
          [name, ...again(name), busy.has(name) ? cancel(name) : ["Set", { do: "set", route: name }], ...(blockable ? [block(name)] : [])]),
        faultItem("lamp-out", signal, "Fail lamp", "its red"),
        ["behind this signal", ["Place a train", { do: "send", signal }]],
      ];
    }
    const moves = ["normal", "reverse"].map((lie) => [lie[0].toUpperCase() + lie.slice(1), { do: "move", point, lie }]);
    return [
      ...(point === undefined ? [] : [
        [`point ${point}`, ...moves],
        faultItem("lost-detection", point, "Fail detection", `of ${point}`),
        faultItem("jammed", point, "Jam", `${point} cannot reach its other lie`),
      ]),
      faultItem("false-occupied", section, "Fail occupied", "the track circuit shows occupied"),
      faultItem("false-clear", section, "Fail clear", "the track circuit shows clear"),
      faultItem("obstruction", section, "Obstruct", "something stands on the track"),
      ...(plan.entries.includes(section) ? [["from the boundary", ["Send a train", { do: "send", section }]]] : []),
    ];
  }

  function paint() {
    if (!state) return;
    const picture = JSON.stringify(state.picture);
    if (shown.get(track) !== picture) {
      shown.set(track, picture);
      diagram.light({ rivals: state.picture.wanted });
      diagram.paint(state.picture);
    }
    node("clock").textContent = state.clock;
    if (document.activeElement !== node("pace")) node("pace").value = state.pace;
    node("breaches").hidden = !state.breaches.length;
    fill(node("breaches").lastChild, state.breaches.map((text) => [text]));
    fill(node("actions"), actions());
    fill(node("routes"), routeItems());
    fill(node("trains"), state.trains.map(([train, doing]) =>
      [`${train} ${doing}`, ["Reverse", { do: "reverse", train }], ["Withdraw", { do: "withdraw", train }]]));
    fill(node("events"), state.events.map((text) => [text]));
  }

  function choose(what) {
    chosen = what;
    const routes = plan.routes.filter((route) => route.entry === what?.signal);
    for (const signal of track.querySelectorAll(".signal")) {
      signal.classList.toggle("entry", signal.dataset.signal === what?.signal);
      signal.classList.toggle("exit", routes.some((route) => route.exit === signal.dataset.signal));
    }
    for (const reach of track.querySelectorAll(".reach")) {
      reach.classList.toggle("exit", routes.some((route) => route.exit === null && route.last === reach.dataset.section));
    }
    node("chosen").textContent = !what ? "Nothing is chosen" : "signal" in what ? `Signal ${what.signal}` : `Section ${what.section}`;
    paint();
  }

  function press({ signal, section, element }) {
    const entry = chosen?.signal;
    if (entry !== undefined && signal !== entry && (signal ?? section) !== undefined) {
      command({ do: "set", entry, exit: signal ?? section, wait: node("wait").checked });
      choose(null);
    } else if (signal !== undefined) choose(signal === entry ? null : { signal });
    else if (section !== undefined) choose({ section, point: plan.points.includes(element) ? element : undefined });
    else choose(null);
  }

  // Rails and lamps are thin, so each gets a wider place to click.
  for (const rail of track.querySelectorAll(".rail")) {
    const reach = rail.cloneNode(true);
    reach.setAttribute("class", "reach");
    rail.before(reach);
  }
  for (const lamp of track.querySelectorAll(".signal circle")) {
    const [x, y] = ["cx", "cy"].map((name) => +lamp.getAttribute(name));
    const ring = lamp.parentNode.appendChild(document.createElementNS(lamp.namespaceURI, "path"));
    ring.setAttribute("class", "ring");
    ring.setAttribute("d", `M${x - 9.5} ${y}a9.5 9.5 0 0 0 19 0a9.5 9.5 0 0 0 -19 0`);
  }
  track.addEventListener("click", (event) => press(event.target.closest("[data-signal], [data-section]")?.dataset ?? {}));
  document.addEventListener("keydown", (event) => event.key === "Escape" && choose(null));

  function offer(id, options) {
    for (const [text, value] of options) node(id).add(new Option(text, JSON.stringify(value)));
    return () => JSON.parse(node(id).value || "{}");
  }
  const signals = plan.signals.map((signal) => [`signal ${signal}`, { signal }]);
  const from = offer("from", [...plan.entries.map((section) => [`boundary at ${section}`, { section }]), ...signals]);
  const to = offer("to", [["where I set routes", {}], ...plan.sections.map((name) => [name, { to: name }])]);
  const target = offer("choose", [
    ["", null],
    ...signals,
    ...plan.points.map((point) => [`point ${point}`, { point, section: diagram.elements.get(point)?.[0].dataset.section }]),
    ...plan.sections.map((section) => [`section ${section}`, { section }]),
  ]);
  node("choose").addEventListener("change", () => {
    choose(target());
    const { signal, point, section } = chosen ?? {};
    diagram.view.show(diagram.signals.get(signal) ?? diagram.elements.get(point) ?? diagram.sections.get(section) ?? []);
  });
  node("send").disabled = !node("from").length;
  node("send").addEventListener("click", () => command({ do: "send", ...from(), ...to() }));
  node("pace").addEventListener("change", (event) => command({ do: "pace", pace: event.target.value }));
  node("restart").addEventListener("click", () => command({ do: "restart" }));
  node("reset").addEventListener("click", () => command({ do: "reset" }));
  poll();
})();
