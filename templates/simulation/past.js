// Answers "what was so at this time?" from the data of simulation/page.py.
class Past {
  static INITIAL = { section: "clear", signal: "red", point: "normal", crossing: "closed" };

  constructor(data) {
    Object.assign(this, data);
    this.routes = new Map(data.routes);
    this.entries = new Map(data.entries);
    this.lamps = data.events.filter((event) => event[1] === "fault" && event[3] === "lamp-out");
    this.steps = data.steps.map(([section, element, from, to, length, start, sign]) =>
      ({ section, passage: { element, from, to }, length, start, sign }));
  }

  // How many of the records, `stride` values each, start with a value that is at most this one.
  static upTo(values, stride, value, read = (each) => each) {
    let low = 0, high = values.length / stride;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (read(values[middle * stride]) <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  static clock(time) {
    const whole = Math.floor(time + 1e-3), two = (n) => String(Math.floor(n)).padStart(2, "0");
    return `${two(whole / 3600)}:${two((whole / 60) % 60)}:${two(whole % 60)}`;
  }

  life(train) {
    return [train.phases[0] ?? Infinity, train.gone ?? this.end];
  }

  // The odometer, the speed in m/s, and the number of the stretch under the head.
  motion(train, time) {
    const at = Math.max(Past.upTo(train.phases, 4, time) - 1, 0) * 4;
    const [start, from, speed, acceleration] = train.phases.slice(at, at + 4), elapsed = time - start;
    const odometer = from + (speed + (acceleration * elapsed) / 2) * elapsed;
    const last = train.way.length / 2 - 1, ended = at + 4 === train.phases.length;
    const stretch = ended ? last : Math.min(Past.upTo(train.way, 2, odometer - 0.05), last);
    return { odometer, speed: Math.max(speed + acceleration * elapsed, 0), stretch };
  }

  // Metres along the line; undefined outside the layout.
  distance(train, time) {
    const { odometer, stretch } = this.motion(train, time), step = this.steps[train.way[2 * stretch + 1]];
    return step && step.start + step.sign * (odometer - train.way[2 * stretch] + step.length);
  }

  state(kind, changes, time) {
    return changes[2 * Past.upTo(changes, 2, time) - 1] ?? Past.INITIAL[kind];
  }

  // Each spell between two times: from, to and state.
  *spells(kind, changes, from, to) {
    let state = this.state(kind, changes, from);
    for (let n = 2 * Past.upTo(changes, 2, from); changes[n] < to; n += 2) {
      yield [from, changes[n], state];
      [from, state] = [changes[n], changes[n + 1]];
    }
    yield [from, to, state];
  }

  eventsUpTo(time) {
    return Past.upTo(this.events, 1, time, (event) => event[0]);
  }

  picture(time) {
    const all = (kind) => this.states[kind].map(([name, changes]) => [name, this.state(kind, changes, time)]);
    const those = (kind, state) => all(kind).filter((each) => each[1] === state).map((each) => each[0]);
    const crashes = ["one-train-per-section", "no-derailment", "no-obstruction-struck"];
    this.accidents ??= this.events.filter((event) => event[1] === "breach" && crashes.includes(event[3]));
    return {
      trains: this.trains.flatMap((train) => this.#body(train, time)),
      occupied: those("section", "occupied"),
      locked: those("lock", "locked"),
      wanted: those("request", "waits").flatMap((route) => this.routes.get(route) ?? []).map((n) => this.steps[n].passage),
      points: Object.fromEntries(all("point")),
      signals: Object.fromEntries(all("signal")),
      cut_off: those("drive", "cut off"),
      blocked: those("block", "blocked").map((route) => this.entries.get(route)),
      lamps_out: this.#lampsOut(time),
      open_crossings: those("crossing", "open"),
      accidents: this.accidents.filter((event) => event[0] <= time).map((event) => event[2]),
    };
  }

  // Failures of one lamp may overlap.
  #lampsOut(time) {
    const out = [];
    for (const [, , name, , detail] of this.lamps.filter((event) => event[0] <= time)) {
      if (detail === "starts") out.push(name);
      else out.splice(out.indexOf(name), 1);
    }
    return out;
  }

  #body(train, time) {
    if (!(train.phases[0] <= time) || (train.gone !== null && time >= train.gone)) return [];
    const { odometer, stretch } = this.motion(train, time), parts = [];
    for (let n = stretch; n >= 0 && train.way[2 * n] > odometer - train.length; n--) {
      const step = this.steps[train.way[2 * n + 1]], head = !parts.length;
      if (step) parts.push({ section: step.section, passages: [step.passage], head, label: head ? train.name : "" });
    }
    return parts;
  }
}
