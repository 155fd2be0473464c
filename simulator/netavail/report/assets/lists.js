// The rows that name a failure, a demand or a link, and the searchable list of them by the map.
// A row is { name, value, detail, isAlarm, isCurrent, links, nodes, choose }.

const MOST_LISTED = 400;

function showRows(list, rows, map) {
  const focused = [...list.querySelectorAll("button")].indexOf(document.activeElement);
  list.replaceChildren();
  rows.forEach((row, index) => {
    const marks = { class: row.isAlarm ? "alarm" : "", "aria-current": Boolean(row.isCurrent), "data-name": row.name };
    const item = button(html(list, "li"), undefined, row.choose, marks);
    html(item, "span", {}, row.name);
    html(item, "b", {}, row.value);
    if (row.detail) html(item, "small", {}, row.detail);
    item.onpointerenter = () => map.point(row.links ?? [], row.nodes);
    item.onpointerleave = () => map.point([]);
    if (index === focused) item.focus({ preventScroll: true });
  });
}

function failureRow(explorer, failure) {
  const { state } = explorer;
  const harms = [
    failure.lost && `loses ${state.amountText(failure.lost)}`,
    failure.dropped && `drops ${state.amountText(failure.dropped)}`,
    failure.late && `${failure.late.toLocaleString("en")} late`,
  ].filter(Boolean);
  const ends = failure.kind === "link" && explorer.view.ends[explorer.view.links.indexOf(failure.name)];
  const where = ends && ends.map((node) => explorer.view.nodes[node]);
  const place = where && !where.every((name) => failure.name.includes(name)) ? [where.join(" – ")] : [];
  return {
    name: failure.name,
    value: percentText(failure.max_utilisation),
    detail: [failure.kind, ...place, ...harms].join(" · "),
    isAlarm: isFull(failure.max_utilisation),
    isCurrent: failure === state.failure,
    links: failure.links_down,
    nodes: failure.nodes_down,
    choose: () => explorer.fail(failure.name),
  };
}

function demandRow(explorer, position) {
  const { state } = explorer;
  const demand = state.whatIf.demands[position];
  const { delivered, latency, status, route } = state.served[position];
  const amounts = `${delivered < demand.traffic ? `${numberText(delivered)} of ` : ""}${state.amountText(demand.traffic)}`;
  return {
    name: demandName(demand),
    value: state.suffers(position) ? inWords(status) : "",
    detail: latency === null ? amounts : `${amounts} · ${latencyText(latency)}`,
    isAlarm: state.suffers(position),
    isCurrent: position === explorer.demand,
    links: route?.arcs.map((arc) => arc >> 1),
    choose: () => explorer.follow(demandName(demand)),
  };
}

// Fullest first. `before`, if given, has the utilisations to set them against.
function linkRows(explorer, directions, before, down = []) {
  const { view } = explorer;
  const skipped = new Set(down);
  const links = [...view.links.keys()].filter((link) => directions[2 * link] !== null && !skipped.has(link));
  links.sort((a, b) => peakOf(directions, b) - peakOf(directions, a));
  return links.map((link) => {
    const [now, was] = [directions, before ?? directions].map((each) => peakOf(each, link));
    const isSame = was === null || percentText(was) === percentText(now);
    return {
      name: view.links[link],
      value: (isSame ? "" : `${percentText(was)} → `) + percentText(now),
      detail: arcName(view, 2 * link + (directions[2 * link] < now), explorer.whatIf.duplex ? "→" : "–"),
      isAlarm: isFull(now),
      links: [link],
      choose: () => explorer.fail(view.links[link]),
    };
  });
}

class Lists {
  constructor(root, explorer) {
    Object.assign(this, { root, explorer, tab: "Failures" });
    [this.search, this.kinds] = ["input", "select"].map((tag) => root.querySelector(tag));
    const kinds = new Set(explorer.view.what_ifs.flatMap((each) => each.failures.map((failure) => failure.kind)));
    this.kinds.replaceChildren(new Option("all kinds", ""), ...[...kinds].sort().map((kind) => new Option(kind)));
    this.hasSites = kinds.has("site");
    this.search.value = "";
    this.search.oninput = this.kinds.onchange = () => this.show();
  }

  open(tab) {
    this.tab = tab;
    this.search.value = "";
    this.show();
    this.root.querySelector(".rows").scrollTop = 0;
  }

  // The rows of the open tab, and a note on them.
  contents() {
    const { explorer } = this;
    const { state, start } = explorer;
    const { failures, note, demand_note } = state.whatIf;
    if (this.tab === "Demands") return [state.demandsByHarm().map((demand) => demandRow(explorer, demand)), demand_note];
    if (this.tab === "Links") return [linkRows(explorer, state.directions, start.directions, state.failure.links_down), ""];
    const chosen = failures.filter((failure) => [failure.kind, ""].includes(this.kinds.value));
    return [chosen.map((failure) => failureRow(explorer, failure)), `Worst first${this.hasSites ? ", and then whole sites" : ""}, each with its highest utilisation. ${note}`];
  }

  show() {
    const tabs = ["Failures", "Demands", "Links"].map((tab) => [tab, tab === this.tab, () => this.open(tab)]);
    showTabs(this.root.querySelector(".tabs"), tabs);
    this.kinds.hidden = this.tab !== "Failures";
    const [rows, note] = this.contents();
    const found = rows.filter((row) => matches(`${row.name} ${row.value} ${row.detail}`, this.search.value));
    showRows(this.root.querySelector(".rows"), found.slice(0, MOST_LISTED), this.explorer.map);
    const cut = found.length > MOST_LISTED ? `The first ${MOST_LISTED} of ${found.length.toLocaleString("en")}; search for the others. ` : "";
    this.root.querySelector(".note").textContent = (rows.length && !found.length ? "Nothing matches. " : cut) + note;
  }
}
