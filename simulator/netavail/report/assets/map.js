// Draws a network, and says what the pointer is on. A `view` is a NetworkView of views.py.
//
// A picture says what to draw. All its fields may be left out, and its lists hold positions:
//   directions            a utilisation for each arc, which makes a weathermap
//   shares, limits        or else a value for each link, and the ends of the colour scale
//   links_down, nodes_down, cut_off, absent
//   alarms, just_failed, just_repaired, altered    links with a halo
//   routes                [role, route] pairs
//   plan                  advised changes

const MOST_ARROWS = 400; // links
const MOST_FIGURES = 8;
const REACH = 9; // how many pixels a pointer may miss by
const LAYERS = ["land", "sites", "pointed", "halos", "before", "links", "after", "changes", "nodes", "crosses", "labels"];

function pathOf(pixels) {
  return `M${pixels.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}`;
}

function distanceToSegment([x, y], [ax, ay], [bx, by]) {
  const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2 || 1);
  const share = Math.max(0, Math.min(1, along));
  return Math.hypot(x - ax - share * (bx - ax), y - ay - share * (by - ay));
}

class NetworkMap {
  // A target is { link }, { node } or { fan }. `describe` gives its facts, and `choose` takes a click.
  constructor(panel, view, { describe, choose }) {
    Object.assign(this, { panel, view, describe, picture: {} });
    this.viewport = new Viewport(panel, view.points, {
      moved: () => this.paint(this.picture),
      hover: (event) => this.hover(event),
      leave: () => this.leave(),
      click: (event) => {
        const target = this.targetAt(event);
        if (target) choose?.(target);
        if (event.pointerType === "touch" && choose) this.leave();
        else this.hover(event);
      },
    });
    this.isClickable = Boolean(choose);
    this.root = this.viewport.root;
    this.root.replaceChildren();
    this.root.classList.toggle("has-land", Boolean(view.coasts));
    this.layers = Object.fromEntries(LAYERS.map((name) => [name, svg(this.root, "g", { class: name })]));
    svg(this.layers.land, "path", { class: "coasts", d: view.coasts });
    svg(this.layers.land, "path", { d: view.borders });
    const degrees = view.nodes.map(() => 0);
    for (const node of view.ends.flat()) degrees[node] += 1;
    this.byDegree = [...degrees.keys()].sort((a, b) => degrees[b] - degrees[a]);
    this.viewport.fit();
  }

  paint(picture) {
    const { view, viewport, layers } = this;
    const project = (point) => viewport.project(point);
    this.picture = picture;
    this.lines = view.curves.map((curve) => curve.map(project));
    this.spots = view.points.map(project);
    this.bold = Math.max(0.4, Math.min(1, viewport.scale / 55 / Math.sqrt(view.links.length + 1)));
    const unit = viewport.scale / 1000;
    layers.land.setAttribute("transform", `translate(${project([0, 0])}) scale(${unit} ${-unit})`);
    for (const name of LAYERS.slice(1)) layers[name].replaceChildren();
    this.root.classList.toggle("is-split", picture.cut_off?.length > 0);
    this.root.classList.toggle("has-routes", Boolean(picture.routes));
    this.paintLinks();
    this.paintHalos();
    this.paintRoutes();
    this.paintPlan();
    this.paintNodes();
    if (view.has_short_names) this.labelInside();
    this.label();
  }

  // The highest of a link's values, or null.
  peak(link) {
    const { directions, shares } = this.picture;
    return directions ? peakOf(directions, link) : (shares?.[link] ?? null);
  }

  // As much of this width as the link's lane has room for.
  widthOf(link, wanted) {
    return Math.max(0.7, Math.min(wanted * this.bold, 0.74 * this.view.gaps[link] * this.viewport.scale || Infinity));
  }

  // From one end of a link to its middle.
  half(arc) {
    const line = this.lines[arc >> 1];
    return arc % 2 ? line.slice(2).reverse() : line.slice(0, 3);
  }

  // The fullest are drawn late, and those that are down last, so that nothing hides them.
  paintLinks() {
    const { picture, view } = this;
    const [down, absent, apart] = [picture.links_down, picture.absent, picture.cut_off].map((list) => new Set(list));
    const order = [...view.links.keys()].sort((a, b) => down.has(a) - down.has(b) || this.peak(a) - this.peak(b));
    for (const link of order) {
      const role = down.has(link) ? "down" : absent.has(link) ? "absent" : apart.has(view.ends[link][0]) ? "apart" : "";
      const group = svg(this.layers.links, "g", { class: `link ${role}`, "data-name": view.links[link] });
      const value = down.has(link) || absent.has(link) ? null : this.peak(link);
      if (value !== null && picture.directions) {
        for (const arc of [2 * link, 2 * link + 1]) this.paintArc(group, arc, picture.directions[arc]);
        continue;
      }
      const [low, high] = picture.limits ?? [0, 1];
      const level = value === null ? 0 : Math.min(1, (value - low) / (high - low));
      if (value !== null) group.style.setProperty("--colour", PALETTE.ramp[Math.round(level * (PALETTE.ramp.length - 1))]);
      const width = down.has(link) ? 1.6 : this.widthOf(link, 2 + 4 * level);
      svg(group, "path", { class: "half", d: pathOf(this.lines[link]), "stroke-width": width });
      if (down.has(link)) this.cross(this.viewport.project(view.crosses[link]), view.gaps[link] ? 0.75 : 1);
    }
  }

  // The half of a link that leaves a node shows the traffic that leaves it, and ends in an arrow.
  paintArc(parent, arc, utilisation) {
    const band = bandOf(utilisation);
    const group = svg(parent, "g", { style: `--colour: ${band.colour}`, "data-band": band.label });
    const width = this.widthOf(arc >> 1, 3.8 * band.width);
    const [start, bend, tip] = this.half(arc);
    const length = Math.hypot(tip[0] - bend[0], tip[1] - bend[1]) || 1;
    const [x, y] = [0, 1].map((axis) => (tip[axis] - bend[axis]) / length);
    const wing = this.view.gaps[arc >> 1] ? 0.68 * width : width + 1.5 * this.bold;
    const back = this.view.links.length > MOST_ARROWS ? 0 : Math.min(0.9 * length, 2 * wing + 3);
    const base = [tip[0] - x * back, tip[1] - y * back];
    const d = pathOf([start, bend, base]);
    if (isFull(utilisation)) {
      svg(this.layers.halos, "path", { class: "halo full", d, "stroke-width": 8 + 10 * this.bold });
      svg(group, "path", { class: "edge", d, "stroke-width": width + 2 });
    }
    svg(group, "path", { class: "half", d, "stroke-width": width });
    const wings = [1, -1].map((side) => [base[0] + side * y * wing, base[1] - side * x * wing]);
    if (back) svg(group, "path", { class: "head", d: `${pathOf([wings[0], tip, wings[1]])}Z` });
  }

  cross([x, y], size) {
    const d = "M-2-7h4v5h5v4h-5v5h-4v-5h-5v-4h5z";
    svg(this.layers.crosses, "path", { class: "cross", d, transform: `translate(${x} ${y}) rotate(45) scale(${(size * (1 + this.bold)) / 2})` });
  }

  paintHalos() {
    const halo = (link, more) => svg(this.layers.halos, "path", { d: pathOf(this.lines[link]), "stroke-width": 4 + 7 * this.bold, ...more });
    for (const role of ["just_failed", "just_repaired", "alarms"]) {
      for (const link of this.picture[role] ?? []) halo(link, { class: `halo ${role}` });
    }
    const badges = new Map(); // how many each link has so far: they stand side by side
    for (const [kind, links] of Object.entries(this.picture.altered ?? {})) {
      const { sign, colour } = PALETTE.alterations[kind];
      for (const link of links) {
        halo(link, { class: "halo", style: `stroke: ${colour}; opacity: 0.3` });
        if (this.picture.links_down?.includes(link)) continue; // its cross is there
        const earlier = badges.get(link) ?? 0;
        badges.set(link, earlier + 1);
        const [middle, y] = this.viewport.project(this.view.crosses[link]);
        const x = middle + 16 * earlier;
        svg(this.layers.changes, "circle", { class: "badge", cx: x, cy: y, r: 7.5, fill: colour });
        svg(this.layers.changes, "text", { class: "sign", x, y: y + 3.5 }, sign);
      }
    }
  }

  paintRoutes() {
    for (const [role, { arcs, shares }] of this.picture.routes ?? []) {
      arcs.forEach((arc, index) => {
        const width = this.bold * ((role === "before" ? 7 : 1.6) + 3 * shares[index]);
        const named = { class: `route ${role}`, "data-name": this.view.links[arc >> 1] };
        svg(this.layers[role], "path", { ...named, d: pathOf(this.lines[arc >> 1]), "stroke-width": width });
      });
    }
  }

  paintPlan() {
    for (const step of this.picture.plan ?? []) {
      const role = { class: `change ${step.change}` };
      for (const curve of step.curves) {
        svg(this.layers.changes, "path", { ...role, d: pathOf(curve.map((point) => this.viewport.project(point))) });
      }
      for (const node of step.curves.length ? [] : step.nodes) {
        svg(this.layers.changes, "circle", { ...role, cx: this.spots[node][0], cy: this.spots[node][1], r: 14 });
      }
    }
  }

  paintNodes() {
    const { picture, view, viewport } = this;
    const [dead, apart, marked] = [picture.nodes_down, picture.cut_off, view.marked].map((list) => new Set(list));
    this.radius = view.has_short_names ? 11 : Math.min(5.5 * this.bold, viewport.scale / 12 / Math.sqrt(view.nodes.length));
    this.roles = view.nodes.map((_, node) => (dead.has(node) ? "down" : apart.has(node) ? "apart" : marked.has(node) ? "marked" : ""));
    for (const fan of view.fans) {
      const [cx, cy] = viewport.project(fan.centre);
      svg(this.layers.sites, "circle", { class: "site", cx, cy, r: fan.radius * viewport.scale + this.radius + 3 });
    }
    this.spots.forEach(([cx, cy], node) => {
      const r = Math.max(this.radius, dead.has(node) ? 8 : this.roles[node] ? 5 : 0);
      const layer = dead.has(node) ? this.layers.crosses : this.layers.nodes;
      svg(layer, "circle", { class: `node ${this.roles[node]}`, "data-name": view.nodes[node], cx, cy, r, "stroke-width": 1.5 * this.bold });
      if (dead.has(node) && !view.has_short_names) svg(layer, "path", { class: "dead", d: `M${cx - 3},${cy - 3}l6,6m0,-6l-6,6` });
    });
  }

  labelInside() {
    this.spots.forEach(([x, y], node) => {
      svg(this.layers.crosses, "text", { x, y: y + 4, class: `inside ${this.roles[node]}` }, this.view.nodes[node]);
    });
  }

  // What is full or down is named first. A site's name stands for its nodes until there is room.
  label() {
    const { picture, view, viewport } = this;
    const visible = this.byDegree.filter((node) => viewport.holds(this.spots[node]));
    const others = visible.length <= 3 * MOST_LABELS ? visible : [];
    const signed = [picture.links_down ?? [], ...Object.values(picture.altered ?? {})].flat();
    const crosses = signed.slice(0, MOST_LABELS).map((link) => viewport.project(view.crosses[link]));
    const labels = new Labels(this.layers.labels, viewport, [...others.map((node) => this.spots[node]), ...crosses]);
    for (const arc of picture.routes ? [] : this.fullestArcs()) {
      const [, bend, tip] = this.half(arc);
      labels.write(percentText(picture.directions[arc]), [0, 1].map((axis) => (bend[axis] + tip[axis]) / 2), 6, "figure");
    }
    if (view.has_short_names) return;
    const leading = new Set([...(picture.nodes_down ?? []), ...view.marked, ...(picture.plan ?? []).flatMap((step) => step.nodes)]);
    for (const node of leading) labels.write(view.nodes[node], this.spots[node], 8, "strong");
    const unnamed = new Set(leading);
    for (const fan of view.fans.filter((each) => each.site)) {
      const radius = fan.radius * viewport.scale;
      labels.write(fan.site, viewport.project(fan.centre), radius + this.radius, "strong");
      if (radius < 24) for (const node of fan.nodes) unnamed.add(node);
    }
    for (const node of others) if (!unnamed.has(node)) labels.write(view.nodes[node], this.spots[node], this.radius);
  }

  // Of those that are full, one for each pair of nodes.
  fullestArcs() {
    const directions = this.picture.directions ?? [];
    const full = [...directions.keys()].filter((arc) => isFull(directions[arc])).sort((a, b) => directions[a] - directions[b]);
    const byHop = new Map(full.map((arc) => [String(this.view.ends[arc >> 1].toSorted()), arc]));
    return [...byHop.values()].sort((a, b) => directions[b] - directions[a]).slice(0, MOST_FIGURES);
  }

  // A node, or else the nearest link, or else a site.
  targetAt(event) {
    const pixel = this.viewport.pixelOf(event);
    const from = ([x, y]) => Math.hypot(x - pixel[0], y - pixel[1]);
    const nearest = (gaps, reach) => {
      const best = gaps.reduce((least, gap, index) => (gap < gaps[least] ? index : least), 0);
      return gaps[best] <= reach ? best : undefined;
    };
    const node = nearest(this.spots.map(from), this.radius + 2);
    if (node !== undefined) return { node };
    const toLine = (line) => Math.min(...[0, 1, 2, 3].map((i) => distanceToSegment(pixel, line[i], line[i + 1])));
    const isInside = (each) => each.site && from(this.viewport.project(each.centre)) < each.radius * this.viewport.scale + this.radius + 3;
    const fan = this.view.fans.find(isInside);
    const link = nearest(this.lines.map(toLine), fan ? 3 : REACH);
    return link !== undefined ? { link } : fan && { fan };
  }

  hover(event) {
    const target = this.targetAt(event);
    if (!target) return this.leave();
    const { link, node, fan } = target;
    const { links, nodes, ends } = this.view;
    this.root.classList.toggle("is-pointing", this.isClickable);
    this.point(link === undefined ? [] : [link], fan?.nodes ?? (node === undefined ? [] : [node]));
    if (link === undefined) return showTooltip(event, fan?.site ?? nodes[node], this.describe(target));
    const facts = this.describe(target);
    const isDown = this.picture.links_down?.includes(link);
    showTooltip(event, links[link] + (isDown ? ": down" : ""), facts.length ? facts : [["Between", ends[link].map((end) => nodes[end]).join(" and ")]]);
  }

  leave() {
    this.root.classList.remove("is-pointing");
    this.point([], []);
    hideTooltip();
  }

  // Picks out these links and nodes, until the next call.
  point(links, nodes = []) {
    this.layers.pointed.replaceChildren();
    for (const link of links) svg(this.layers.pointed, "path", { d: pathOf(this.lines[link]) });
    for (const [cx, cy] of nodes.map((node) => this.spots[node])) svg(this.layers.pointed, "circle", { cx, cy, r: this.radius });
  }
}
