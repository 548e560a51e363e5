  // Pans and zooms the strips in a scrolling node, and finds names in them. It is part of player.js.
  class View {
    static READABLE = 0.75;
    static LARGEST = 3;
    // Below this, names are left out and lines keep their weight.
    static FAR = 0.45;
    static KINDS = [[".signal", "signal", "Signal"], [".point-name", "element", "Point"], [".section-name", "section", "Section"],
      [".road", "crossing", "Level crossing"], [".rail", "element", "Track"]];

    constructor(pane) {
      this.pane = pane;
      this.natural = pane.querySelector("svg")?.viewBox.baseVal.width ?? 1;
      pane.classList.add("pane");
      pane.tabIndex = 0;
      this.places = View.KINDS.flatMap(([selector, key, kind]) =>
        [...indexed(pane, selector, key)].map(([name, [node]]) => ({ name, kind, node })));
      const named = new Set(this.places.filter(({ kind }) => kind === "Point" || kind === "Section").map(({ name }) => name));
      this.places = this.places.filter(({ name, kind }) => kind !== "Track" || !named.has(name));
      this.#addTools();
      this.#followPointer();
      this.open();
    }

    // As wide as the pane while its names can be read. A larger station opens whole.
    open() {
      const strips = this.#strips(), across = (this.pane.clientWidth - 18) / this.natural;
      const opening = Math.min(across, strips.length > 1 ? 1 : 1.25);
      this.pane.style.setProperty("--pane-height", `${Math.ceil(this.#depth() * Math.max(opening, View.READABLE)) + 20}px`);
      this.zoomTo(opening < View.READABLE && strips.length === 1 ? this.#whole() : opening);
    }

    // The spot under (x, y) stays there.
    zoomTo(zoom, x, y) {
      const { pane } = this, frame = pane.getBoundingClientRect(), [first] = this.#strips();
      if (!first) return;
      x ??= frame.left + pane.clientWidth / 2;
      y ??= frame.top + pane.clientHeight / 2;
      const before = first.getBoundingClientRect(), opened = this.zoom !== undefined;
      this.zoom = Math.max(Math.min(zoom, View.LARGEST), Math.min(this.#whole(), View.READABLE), 0.01);
      pane.style.setProperty("--diagram-width", `${this.natural * this.zoom}px`);
      pane.classList.toggle("far", this.zoom < View.FAR);
      const after = first.getBoundingClientRect(), growth = after.width / before.width;
      if (opened) pane.scrollBy(after.left + (x - before.left) * growth - x, after.top + (y - before.top) * growth - y);
    }

    // Scrolls to these nodes, at a size at which names can be read. If they do not all fit, to the first.
    show(nodes) {
      nodes = nodes.filter((node) => node.getClientRects().length);
      if (!nodes.length) return;
      if (this.zoom < View.READABLE) this.zoomTo(View.READABLE);
      const frame = this.pane.getBoundingClientRect();
      const boxes = nodes.map((node) => node.getBoundingClientRect());
      const shift = (low, high) => {
        const from = Math.min(...boxes.map((box) => box[low])), to = Math.max(...boxes.map((box) => box[high]));
        if (from > frame[low] + 24 && to < frame[high] - 24) return 0;
        if (to - from > frame[high] - frame[low]) return boxes[0][low] - (frame[low] + frame[high]) / 2;
        return (from + to - frame[low] - frame[high]) / 2;
      };
      this.pane.scrollBy(shift("left", "right"), shift("top", "bottom"));
    }

    // Whole names come first, then those that start with the text, then those that hold it.
    #find(text, turn) {
      const sought = text.trim().toLowerCase();
      const rank = ({ name }) => [name === text.trim(), name.toLowerCase() === sought, name.toLowerCase().startsWith(sought), name.toLowerCase().includes(sought)].indexOf(true);
      const found = sought ? this.places.filter((place) => rank(place) >= 0).sort((a, b) => rank(a) - rank(b)) : [];
      this.pane.querySelector(".found")?.remove();
      if (!found.length) return sought && "No such name";
      const { name, kind, node } = found[turn % found.length], strip = node.closest(".strip");
      node.closest("svg").classList.remove("aside");
      const own = node.getBBox(), toStrip = strip.getCTM().inverse().multiply(node.getCTM());
      const { x, y } = new DOMPoint(own.x + own.width / 2, own.y + own.height / 2).matrixTransform(toStrip);
      this.zoomTo(Math.max(this.zoom, 1));
      this.show([add(strip, "circle", { class: "found", cx: x, cy: y, r: 38 })]);
      return `${kind} ${name}` + (found.length > 1 ? `, ${(turn % found.length) + 1} of ${found.length}: Enter for the next` : "");
    }

    #strips() {
      return [...this.pane.querySelectorAll("svg:not(.aside)")];
    }

    #depth() {
      return this.#strips().reduce((sum, strip) => sum + strip.viewBox.baseVal.height, 0);
    }

    #whole() {
      const { offsetWidth, offsetHeight } = this.pane;
      return Math.min((offsetWidth - 20) / this.natural, (offsetHeight - 20) / this.#depth(), 1.25);
    }

    #addTools() {
      const tools = document.createElement("div");
      tools.className = "view-tools small screen-only";
      this.pane.before(tools);
      const acts = [
        ["\u2212", "Smaller", "-", () => this.zoomTo(this.zoom / 1.5)],
        ["+", "Larger", "+=", () => this.zoomTo(this.zoom * 1.5)],
        ["Fit", "Fit", "0", () => this.zoomTo(this.#whole())],
      ];
      for (const [text, label, , act] of acts) {
        add(tools, "button", { type: "button", "aria-label": label, title: label }, text).addEventListener("click", act);
      }
      this.pane.addEventListener("keydown", ({ key, ctrlKey, metaKey }) => ctrlKey || metaKey || acts.find((each) => each[2].includes(key))?.[3]());
      const search = add(tools, "input", { type: "search", placeholder: "Find a name", "aria-label": "Find a name" });
      const result = add(tools, "output");
      let turn = 0;
      search.addEventListener("input", () => (result.textContent = this.#find(search.value, (turn = 0))));
      search.addEventListener("keydown", ({ key }) => key === "Enter" && (result.textContent = this.#find(search.value, ++turn)));
      add(tools, "span", { class: "muted" }, "Drag to pan; Ctrl and the wheel, or a double click, to zoom");
    }

    // A finger scrolls the pane by itself. A drag of the mouse is no click.
    #followPointer() {
      const { pane } = this;
      let held = null, dragged = false;
      pane.addEventListener("pointerdown", (event) => {
        dragged = false;
        const onBar = event.target === pane && (event.offsetX > pane.clientWidth || event.offsetY > pane.clientHeight);
        held = event.pointerType === "mouse" && !event.button && !onBar ? event : null;
      });
      pane.addEventListener("pointermove", (event) => {
        if (!held || !event.buttons) return;
        const dx = held.clientX - event.clientX, dy = held.clientY - event.clientY;
        if (!dragged && Math.hypot(dx, dy) < 5) return;
        pane.setPointerCapture(event.pointerId);
        pane.scrollBy(dx, dy);
        [held, dragged] = [event, true];
      });
      pane.addEventListener("pointerup", () => (held = null));
      pane.addEventListener("click", (event) => dragged && event.stopImmediatePropagation(), true);
      pane.addEventListener("dblclick", ({ target, clientX, clientY }) => {
        if (!target.closest("[data-signal], [data-section]")) this.zoomTo(Math.max(this.zoom * 1.5, View.READABLE), clientX, clientY);
      });
      pane.addEventListener("wheel", (event) => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.zoomTo(this.zoom * Math.exp(-Math.max(-30, Math.min(event.deltaY, 30)) / 100), event.clientX, event.clientY);
      }, { passive: false });
    }
  }
