// A network that can be zoomed and dragged, and painted with one state.
// A `view` is a NetworkView of views.py.

const MAP_MARGIN = 38;
const MOST_LABELS = 70;

class NetworkMap {
  constructor(panel, view) {
    this.view = view;
    this.key = panel.querySelector(".key");
    this.root = panel.querySelector(".map");
    this.root.replaceChildren();
    [this.halos, this.linkGroup, this.changes, this.nodeGroup, this.labels] =
      ["halos", "links", "changes", "nodes", "labels"].map((name) => svg(this.root, "g", { class: name }));
    this.links = view.links.map((name) => this.titled(svg(this.linkGroup, "path"), name));
    this.nodes = view.nodes.map((name) => this.titled(svg(this.nodeGroup, "circle"), name));
    this.extent = [0, 1].map((axis) => view.points.reduce((most, p) => Math.max(most, p[axis]), 1e-9));
    const degrees = view.nodes.map(() => 0);
    for (const node of view.ends.flat()) degrees[node] += 1;
    this.byDegree = [...degrees.keys()].sort((a, b) => degrees[b] - degrees[a]);
    this.state = {};
    this.listen(panel);
    this.fit();
  }

  titled(shape, name) {
    svg(shape, "title", {}, name);
    return shape;
  }

  listen(panel) {
    for (const button of panel.querySelectorAll("[data-zoom]")) {
      button.onclick = () => this.zoomBy(Number(button.dataset.zoom));
    }
    let last = null;
    this.root.onpointerdown = (event) => {
      last = event;
      this.root.setPointerCapture(event.pointerId);
    };
    this.root.onpointerup = this.root.onpointercancel = () => (last = null);
    this.root.onpointermove = (event) => {
      if (!last) return;
      this.centre[0] -= (event.clientX - last.clientX) / this.scale;
      this.centre[1] += (event.clientY - last.clientY) / this.scale;
      last = event;
      this.place();
    };
  }

  fit() {
    const [across, up] = this.extent;
    this.width = this.root.clientWidth || 600;
    const room = this.width - 2 * MAP_MARGIN;
    this.height = Math.round(Math.max(240, Math.min(600, (room * up) / across + 2 * MAP_MARGIN)));
    this.root.style.height = `${this.height}px`;
    this.root.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.scale = this.wholeScale = Math.min(room / across, (this.height - 2 * MAP_MARGIN) / up, 1e4);
    this.centre = [across / 2, up / 2];
    this.place();
  }

  zoomBy(factor) {
    this.scale *= factor;
    if (this.scale <= this.wholeScale * 1.01) this.fit();
    else this.place();
  }

  project([x, y]) {
    return [
      this.width / 2 + (x - this.centre[0]) * this.scale,
      this.height / 2 - (y - this.centre[1]) * this.scale,
    ];
  }

  path(curve) {
    const [start, control, end] = curve.map((point) => this.project(point).map((v) => v.toFixed(1)));
    return `M${start}Q${control} ${end}`;
  }

  place() {
    this.root.classList.toggle("zoomed", this.scale > this.wholeScale);
    this.bold = Math.max(0.4, Math.min(1, this.scale / 55 / Math.sqrt(this.links.length + 1)));
    this.links.forEach((link, index) => link.setAttribute("d", this.path(this.view.curves[index])));
    this.nodes.forEach((node, index) => {
      const [cx, cy] = this.project(this.view.points[index]);
      setAll(node, { cx, cy });
    });
    this.paint(this.state);
  }

  // The state's lists hold positions of links or nodes. `text` writes one of its `shares`.
  paint(state) {
    this.state = state;
    const [down, dead, apart, marked] =
      [state.links_down, state.nodes_down, state.cut_off, this.view.marked].map((list) => new Set(list));
    this.root.classList.toggle("is-split", apart.size > 0);
    this.links.forEach((_, index) => this.paintLink(index, down.has(index), apart.has(this.view.ends[index][0])));
    this.nodes.forEach((node, index) => {
      const role = dead.has(index) ? "down" : apart.has(index) ? "apart" : marked.has(index) ? "marked" : "";
      const plain = Math.min(4.5 * this.bold, this.scale / 12 / Math.sqrt(this.nodes.length));
      const r = this.view.has_short_names ? 10 : role ? 2.5 + 3.5 * this.bold : plain;
      setAll(node, { class: `node ${role}`, r, "stroke-width": 1.4 * this.bold });
    });
    this.halos.replaceChildren();
    for (const role of ["just_failed", "just_repaired", "alarms"]) (state[role] ?? []).forEach((link) => this.halo(link, role));
    this.paintPlan(state.plan ?? []);
    this.labels.replaceChildren();
    if (this.view.has_short_names) this.labelInside();
    else this.label([...marked, ...(state.plan ?? []).flatMap((step) => step.nodes), ...dead]);
  }

  paintLink(index, isDown, isApart) {
    const { shares, limits, text } = this.state;
    const link = this.links[index];
    const value = isDown ? null : (shares?.[index] ?? null);
    const level = value === null ? 0 : Math.min(1, (value - limits[0]) / (limits[1] - limits[0]));
    link.setAttribute("class", `link${isDown ? " down" : isApart ? " apart" : ""}`);
    link.style.stroke = value === null ? "" : RAMP[Math.round(level * (RAMP.length - 1))];
    link.style.strokeWidth = isDown ? 2 : this.bold * (2 + 4 * level);
    const said = isDown ? ": down" : value === null ? "" : `: ${text(value)}`;
    link.firstChild.textContent = this.view.links[index] + said;
  }

  halo(link, role) {
    const width = role === "alarms" ? 1 + 9 * this.bold : 6 + 6 * this.bold;
    const d = this.path(this.view.curves[link]);
    return svg(this.halos, "path", { class: `halo ${role}`, d, "stroke-width": width });
  }

  paintPlan(steps) {
    this.changes.replaceChildren();
    for (const step of steps) {
      const shapes = step.curves.map((curve) => ["path", { d: this.path(curve) }]);
      for (const node of shapes.length ? [] : step.nodes) {
        const [cx, cy] = this.project(this.view.points[node]);
        shapes.push(["circle", { cx, cy, r: 14 }]);
      }
      for (const [tag, place] of shapes) {
        this.titled(svg(this.changes, tag, { class: `change ${step.change}`, ...place }), step.text);
      }
    }
  }

  labelInside() {
    this.view.nodes.forEach((name, node) => {
      const [x, y] = this.project(this.view.points[node]);
      svg(this.labels, "text", { x, y: y + 4, class: `inside ${this.nodes[node].classList[1] ?? ""}` }, name);
    });
  }

  // Names go above or below their nodes, and are left out where they would cover another.
  label(leading) {
    const inView = (node) => {
      const [x, y] = this.project(this.view.points[node]);
      return x > 0 && x < this.width && y > 0 && y < this.height;
    };
    const visible = this.byDegree.filter(inView);
    const others = visible.length <= 3 * MOST_LABELS ? visible : [];
    // Nodes are in the way too; a line of text has its middle 4 above its base.
    const taken = others.map((node) => this.project(this.view.points[node])).map(([x, y]) => ({ x, half: 2, line: y + 4, reach: 8 }));
    for (const node of new Set([...leading.filter(inView), ...others])) {
      const whole = this.view.nodes[node];
      const name = whole.length > 20 ? `${whole.slice(0, 19)}…` : whole;
      const [at, y] = this.project(this.view.points[node]);
      const half = 3.3 * name.length + 2;
      const x = Math.max(half, Math.min(this.width - half, at));
      const isFree = (line) => taken.every((box) => Math.abs(box.x - x) > box.half + half || Math.abs(box.line - line) > box.reach);
      const line = [y - 9, y + 17].find(isFree);
      if (line === undefined || this.labels.childElementCount >= MOST_LABELS) continue;
      taken.push({ x, half, line, reach: 12 });
      svg(this.labels, "text", { x, y: line }, name);
    }
  }

  // `entries` are [class of the swatch, text, whether to show it].
  showKey(scale, entries) {
    this.key.replaceChildren();
    if (scale) {
      const item = html(this.key, "span", {}, scale.low);
      html(item, "i", { class: "ramp", style: `background: linear-gradient(90deg, ${RAMP})` });
      item.append(scale.high);
    }
    for (const [swatch, text, isShown] of [...entries, ["dot marked", "terminal", this.view.marked.length]]) {
      if (!isShown) continue;
      const item = html(this.key, "span");
      html(item, "i", { class: swatch });
      item.append(text);
    }
  }
}
