// Paints pictures on the track diagram, and steps through them. leverframe.station.diagram describes the interface.
// Names are users' text: they are only ever keys of a Map or text of a node, never markup or selectors.
const Leverframe = (() => {
  "use strict";
  const PLAY_MS = 1100;

  function add(parent, tag, attributes = {}, text = "") {
    const node = document.createElementNS(parent.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    node.textContent = text;
    return parent.appendChild(node);
  }

  function indexed(root, selector, key) {
    const index = new Map();
    for (const node of root.querySelectorAll(selector)) {
      if (!index.has(node.dataset[key])) index.set(node.dataset[key], []);
      index.get(node.dataset[key]).push(node);
    }
    return index;
  }

  const pointsOf = (rail) => rail.getAttribute("d").slice(1).split("L").map((p) => p.split(" ").map(Number));
  const layerOf = (node) => node.closest(".strip").querySelector(".paint");

{% include "diagram/view.js" %}

  class Diagram {
    constructor(root) {
      this.root = root;
      for (const { dataset } of root.querySelectorAll("[data-element], [data-signal], [data-crossing], [data-link]")) {
        for (const [key, name] of Object.entries(dataset)) {
          dataset[key] = name.replace(/[\u2400-\u241f]/g, (picture) => String.fromCharCode(picture.charCodeAt(0) - 0x2400));
        }
      }
      this.elements = indexed(root, ".rail", "element");
      this.sections = indexed(root, ".rail", "section");
      this.movable = indexed(root, ".rail[data-lie], .derailer, .point-name", "element");
      this.signals = indexed(root, ".signal", "signal");
      this.roads = indexed(root, ".road", "crossing");
      this.view = new View(root);
      this.picture = this.outline = null;
      this.painted = new Map();
      this.changed = [];
    }

    paint(picture) {
      this.picture = picture;
      this.#repaint();
    }

    // `outline.rivals` may hold the passages of other routes, to show as conflicting.
    light(outline) {
      this.outline = outline;
      this.painted = new Map();
      this.#repaint();
    }

    reveal() {
      this.view.show(this.changed);
    }

    #along(passages = []) {
      return passages.flatMap(({ element, from, to }) =>
        (this.elements.get(element) ?? []).filter((rail) =>
          rail.dataset.ports.split(" ").every((port) => port === from || port === to)));
    }

    #within(sections = []) {
      return sections.flatMap((section) => this.sections.get(section) ?? []);
    }

    // Whether a train could be on this rail, as its element lies. If no way lies, as while it moves, any could.
    #leadsOver(rail, lie) {
      const ways = this.elements.get(rail.dataset.element).filter((each) => each.dataset.lie === lie);
      if (rail.dataset.lie) return !ways.length || ways.includes(rail);
      return !ways.length || ways.some((way) => way.dataset.ports.split(" ").includes(rail.dataset.ports));
    }

    #repaint() {
      const picture = this.picture ?? {}, outline = this.outline ?? {}, before = this.painted;
      this.painted = new Map();
      this.changed = [];
      const note = (node, how) => {
        this.painted.set(node, [...(this.painted.get(node) ?? []), how]);
        if (how !== "rival" && !before.get(node)?.includes(how)) this.changed.push(node);
      };
      const lies = new Map(Object.entries({ ...outline.points, ...picture.points }));
      const lying = (rail) => this.#leadsOver(rail, lies.get(rail.dataset.element) ?? "normal");
      const cover = (rails, how) => {
        for (const rail of new Set(rails)) {
          add(layerOf(rail), "path", { class: how, d: rail.getAttribute("d"), "data-covers": rail.dataset.element });
          note(rail, how);
        }
      };
      for (const layer of this.root.querySelectorAll(".paint")) layer.replaceChildren();

      const listed = new Set(outline.sections), called = new Map(Object.entries(outline.points ?? {}));
      const isListed = ({ dataset }) => listed.has(dataset.section) && (!dataset.lie || called.get(dataset.element) === dataset.lie);
      const path = this.#along(outline.path), overlap = this.#along(outline.overlap);
      const shutOff = (rail) => rail.dataset.lie && called.has(rail.dataset.element) && !lying(rail);
      cover(this.#along(outline.rivals).filter((rail) => !shutOff(rail)), "rival");
      cover(this.#within(outline.flank), "flank");
      cover(overlap.filter(isListed), "overlap");
      cover(path.filter(isListed), "path");
      cover([...path, ...overlap].filter((rail) => !isListed(rail)), "unlisted");
      if (outline.path?.length) this.#head(outline.path.at(-1), "path");

      const trains = picture.trains ?? [], held = new Set(trains.map((train) => train.section));
      cover(this.#within(picture.locked).filter(lying), "locked");
      cover(this.#along((picture.paths ?? []).flat()).filter((rail) => !rail.dataset.lie || lying(rail)), "path");
      cover(this.#within(picture.occupied?.filter((section) => !held.has(section))).filter(lying), "occupied");
      const railsOf = (train) => train.passages ? this.#along(train.passages) : this.#within([train.section]).filter(lying);
      cover(trains.flatMap(railsOf), "train");
      cover(this.#within(picture.requested).filter(lying), "requested");
      cover(this.#within(picture.shared).filter(lying), "shared");
      for (const train of trains) {
        if (train.head && train.passages?.length) {
          const crashed = picture.accidents?.includes(train.section);
          this.#head(train.passages.at(crashed ? 0 : -1), "train", crashed);
        }
        if (train.label) this.#middle(railsOf(train), (layer, x, y) => add(layer, "text", { x, y: y + 4 }, train.label));
      }
      for (const name of picture.accidents ?? []) this.#accident(this.sections.get(name) ?? this.elements.get(name) ?? []);

      for (const [name, nodes] of this.movable) {
        for (const node of nodes) {
          node.dataset.lies = lies.get(name) ?? "normal";
          node.classList.toggle("called", called.has(name));
          node.classList.toggle("cut-off", !!picture.cut_off?.includes(name));
          if (lies.has(name)) note(node, lies.get(name));
        }
      }
      const aspects = new Map([
        ...(outline.holds ?? []).map((name) => [name, "red"]),
        ...(outline.clears ?? []).map((name) => [name, "proceed"]),
        ...Object.entries(picture.signals ?? {}),
      ]);
      for (const [name, [node]] of this.signals) {
        node.dataset.aspect = aspects.get(name) ?? (this.picture || node.matches(".fixed") ? "red" : "");
        node.classList.toggle("lamp-out", !!picture.lamps_out?.includes(name));
        node.classList.toggle("blocked", !!picture.blocked?.includes(name));
        if (aspects.has(name)) note(node, aspects.get(name));
      }
      for (const [name, nodes] of this.roads) {
        for (const node of nodes) node.classList.toggle("open", !!picture.open_crossings?.includes(name));
      }
    }

    // The arrow stands where the passage ends; for a train that got no further, where it begins.
    #head({ element, from, to }, how, entering = false) {
      const port = entering ? from : to;
      const rail = this.elements.get(element)?.find((each) => each.dataset.ends === port || each.dataset.starts === port);
      if (!rail) return;
      const points = pointsOf(rail), [[x, y], [u, v]] = rail.dataset.ends === port ? points.reverse() : points;
      const transform = `translate(${x} ${y}) rotate(${(Math.atan2(y - v, x - u) * 180) / Math.PI})`;
      add(layerOf(rail), "path", { class: `head ${how}`, d: entering ? "M-18 0L-4 -8V8Z" : "M0 0L-14 -8V8Z", transform });
    }

    #middle(rails, draw) {
      if (!rails.length) return;
      const longest = rails.reduce((a, b) => (b.getTotalLength() > a.getTotalLength() ? b : a));
      const rail = rails.find((each) => each.dataset.lie) ?? longest;
      const { x, y } = rail.getPointAtLength(rail.getTotalLength() / 2);
      draw(layerOf(rail), x, y);
    }

    #accident(rails) {
      const spikes = Array.from({ length: 16 }, (_, n) => {
        const reach = n % 2 ? 4.5 : 10, angle = (n * Math.PI) / 8;
        return `${reach * Math.cos(angle)} ${reach * Math.sin(angle)}`;
      });
      this.#middle(rails, (layer, x, y) =>
        add(layer, "path", { class: "accident", d: `M${spikes.join("L")}Z`, transform: `translate(${x} ${y})` }));
      this.changed.unshift(...rails);
    }
  }

  class Player {
    constructor(root, steps, onStep) {
      this.steps = steps;
      this.onStep = onStep;
      this.timer = null;
      root.replaceChildren();
      root.classList.add("player");
      const controls = add(root, "div", { class: "player-controls" });
      const button = (text, act) => {
        const node = add(controls, "button", { type: "button" }, text);
        node.addEventListener("click", act);
        return node;
      };
      this.back = [button("First", () => this.#go(0)), button("Back", () => this.#go(this.index - 1))];
      this.play = button("Play", () => (this.timer ? this.#stop() : this.#start()));
      this.forth = [button("Next", () => this.#go(this.index + 1)), button("Last", () => this.#go(steps.length - 1))];
      this.counter = add(controls, "output");
      this.list = add(root, "ol", { tabindex: 0 });
      steps.forEach((step, index) =>
        add(this.list, "li", {}, `${step.events.join("; ")}.`).addEventListener("click", () => this.#go(index)));
      root.addEventListener("keydown", (event) => {
        const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
        if (move) this.#go(this.index + move);
      });
      this.show(0);
    }

    show(index) {
      if (!this.steps.length) return;
      const last = this.steps.length - 1, list = this.list;
      this.index = Math.max(0, Math.min(index, last));
      const focused = document.activeElement;
      for (const node of this.back) node.disabled = this.index === 0;
      for (const node of this.forth) node.disabled = this.index === last;
      if (focused?.disabled) list.focus({ preventScroll: true });
      this.counter.textContent = `Step ${this.index + 1} of ${last + 1}`;
      list.querySelector("[aria-current]")?.removeAttribute("aria-current");
      const item = list.children[this.index];
      item.setAttribute("aria-current", "step");
      list.scrollTop = item.offsetTop - (list.clientHeight - item.offsetHeight) / 2;
      this.onStep(this.steps[this.index], this.index);
      if (this.index === last) this.#stop();
    }

    #go(index) {
      this.#stop();
      this.show(index);
    }

    #start() {
      this.show(this.index === this.steps.length - 1 ? 0 : this.index);
      this.timer = setInterval(() => this.show(this.index + 1), PLAY_MS);
      this.play.textContent = "Pause";
    }

    #stop() {
      clearInterval(this.timer);
      this.timer = null;
      this.play.textContent = "Play";
    }
  }

  return { Diagram, Player };
})();
