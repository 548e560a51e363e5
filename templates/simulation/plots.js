// The three plots, over one window of time. Names are only ever the text of a node.
class Plot {
  static WIDTH = 1110;
  static LEFT = 110;
  static RIGHT = 1050;
  static COLOURS = ["#1d4f91", "#c2570c", "#17683a", "#8a3fa0", "#0b7f8a", "#b3201b", "#7a6400", "#b0336f"];
  static TICKS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400];

  constructor(svg, height, view, labelled = true) {
    Object.assign(this, { svg, view });
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${Plot.WIDTH} ${height}`);
    this.bottom = height - (labelled ? 22 : 0);
    const tick = Plot.TICKS.find((each) => (view.to - view.from) / each <= 11) ?? 7 * 86400;
    for (let time = Math.ceil(view.from / tick) * tick; time <= view.to; time += tick) {
      this.add("path", { class: "grid", d: `M${this.x(time)} 0V${this.bottom}` });
      const text = Past.clock(time).slice(0, tick < 60 ? undefined : -3);
      if (labelled) this.add("text", { x: this.x(time), y: height - 6, "text-anchor": "middle" }, text);
    }
  }

  static x(view, time) {
    return Plot.LEFT + ((time - view.from) / (view.to - view.from)) * (Plot.RIGHT - Plot.LEFT);
  }

  x(time) {
    return +Plot.x(this.view, time).toFixed(1);
  }

  add(tag, attributes, text, parent = this.svg) {
    const node = document.createElementNS(this.svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
    if (text) node.textContent = text;
    return parent.appendChild(node);
  }

  label(y, text, ruled = true) {
    if (ruled) this.add("path", { class: "grid", d: `M${Plot.LEFT} ${y}H${Plot.RIGHT}` });
    const short = text.length > 15 ? `${text.slice(0, 14)}\u2026` : text;
    this.add("title", {}, text, this.add("text", { x: Plot.LEFT - 6, y: y + 4, "text-anchor": "end" }, short));
  }

  // One train's line. It breaks where `height` gives nothing, or leaps as it does round a circuit.
  line(past, number, height, leap = Infinity) {
    const train = past.trains[number], [born, gone] = past.life(train), { view } = this;
    const from = Math.max(born, view.from), to = Math.min(gone, view.to), pace = (view.to - view.from) / 1500;
    let d = "", last;
    for (let time = from; time < to + pace && from <= to; time += pace) {
      const y = height(train, Math.min(time, to));
      if (y !== undefined) d += `${Math.abs(y - last) < leap ? "L" : "M"}${this.x(Math.min(time, to))} ${y.toFixed(1)}`;
      last = y;
    }
    if (!d) return null;
    const stroke = Plot.COLOURS[number % Plot.COLOURS.length], chosen = number === view.train ? " chosen" : "";
    const path = this.add("path", { class: `run${chosen}`, d, stroke, "data-train": number });
    this.add("title", {}, train.name, path);
    return path;
  }

  static round(rough) {
    const power = 10 ** Math.floor(Math.log10(rough));
    return [1, 2, 5, 10].map((each) => each * power).find((each) => each >= rough);
  }

  static distance(svg, past, view) {
    const plot = new Plot(svg, 480, view), spans = new Map();
    const used = new Set(past.trains.flatMap((train) => train.way.filter((_, n) => n % 2)));
    const [low, high] = past.steps.reduce((range, step, number) => {
      const ends = [step.start, step.start + step.sign * step.length], known = spans.get(step.section) ?? [];
      spans.set(step.section, [Math.min(...ends, ...known), Math.max(...ends, ...known)]);
      return used.has(number) || used.size < 2 ? [Math.min(range[0], ...ends), Math.max(range[1], ...ends)] : range;
    }, [Infinity, -Infinity]);
    const y = (metres) => plot.bottom - 4 - ((metres - low) / (high - low)) * (plot.bottom - 14);
    const tick = Plot.round((high - low) / 8);
    for (let metres = 0; metres <= high - low; metres += tick) {
      plot.add("text", { x: Plot.RIGHT + 6, y: y(low + metres) + 4 }, `${metres / 1000} km`);
    }
    const rows = [];
    for (const name of past.places.filter((each) => spans.has(each))) {
      const middle = y((spans.get(name)[0] + spans.get(name)[1]) / 2);
      const row = rows.find((each) => Math.abs(each.middle - middle) < 11), [near, far] = spans.get(name).map(y);
      if (!row) plot.add("rect", { class: "place", x: Plot.LEFT, y: far, width: Plot.RIGHT - Plot.LEFT, height: near - far });
      if (row) row.names.push(name);
      else rows.push({ middle, names: [name] });
    }
    for (const { middle, names } of rows) plot.label(middle, names.join(", "), false);
    for (const [name, changes] of past.states.fault) {
      for (const [from, to, state] of past.spells("fault", changes, view.from, view.to)) {
        if (state !== "obstruction") continue;
        const [near, far] = spans.get(name), x = plot.x(from);
        plot.add("rect", { class: "obstruction", x, y: y(far), width: plot.x(to) - x, height: y(near) - y(far) });
      }
    }
    const height = (train, time) => {
      const metres = past.distance(train, time);
      return metres === undefined ? metres : y(metres);
    };
    past.trains.forEach((_, number) => plot.line(past, number, height, 110));
  }

  static speed(svg, past, view) {
    const plot = new Plot(svg, 220, view), fastest = (most, value, n) => (n % 4 === 2 ? Math.max(most, value) : most);
    const top = 3.6 * past.trains.reduce((most, train) => train.phases.reduce(fastest, most), 5);
    const y = (kmh) => plot.bottom - 4 - (kmh / top) * (plot.bottom - 14), tick = Plot.round(top / 5);
    for (let kmh = 0; kmh <= top + 0.1; kmh += tick) plot.label(y(kmh), `${kmh} km/h`);
    const shown = [...past.trains.keys()].filter((number) => {
      const [born, gone] = past.life(past.trains[number]);
      return born <= view.to && gone >= view.from;
    });
    let row = 0;
    for (const number of shown.length > 4 ? shown.filter((each) => each === view.train) : shown) {
      const path = plot.line(past, number, (train, time) => y(3.6 * past.motion(train, time).speed));
      const style = `fill: ${path?.getAttribute("stroke")}; font-weight: bold`;
      if (path) plot.add("text", { x: Plot.RIGHT + 6, y: 14 * ++row, style }, past.trains[number].name);
    }
  }

  // For each kind of element: the layers to paint, as the kind of change and the states that show.
  static LAYERS = {
    Sections: { lock: ["locked"], section: ["occupied"] },
    Signals: { signal: ["red", "yellow", "double yellow", "green", "on sight"] },
    Points: { point: ["moving", "reverse"] },
    Routes: { request: ["waits"], route: ["set"] },
    "Level crossings": { crossing: ["open"] },
    Blocking: { block: ["blocked"] },
    "Emergency releases": { release: ["started"] },
    "Point drives": { drive: ["cut off"] },
    Links: { link: ["consent given"] },
  };

  static states(svg, axis, past, view) {
    const layers = Object.entries(Plot.LAYERS[view.kind]), rows = past.states[layers[0][0]];
    new Plot(axis, 22, view);
    const plot = new Plot(svg, 14 * rows.length + 2, view, false);
    rows.forEach(([name], row) => plot.label(14 * row + 7, name, false));
    for (const [kind, states] of layers) {
      const bars = new Map(states.map((state) => [state, ""]));
      past.states[kind].forEach(([, changes], row) => {
        for (const [from, to, state] of past.spells(kind, changes, view.from, view.to)) {
          if (bars.has(state)) bars.set(state, `${bars.get(state)}M${plot.x(from)} ${14 * row + 2}H${plot.x(to)}v10H${plot.x(from)}Z`);
        }
      });
      for (const [state, d] of bars) plot.add("path", { class: `state ${state.replace(" ", "-")}`, d });
    }
  }
}
