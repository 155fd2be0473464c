// The panel beside the map: what a failure does, and what becomes of one demand.

const MOST_DETAILS = 6;
const MOST_RUNS = 8;

function showSection(side, title, rows, map) {
  if (!rows.length) return;
  html(side, "h4", {}, title);
  showRows(html(side, "ol", { class: "rows" }), rows, map);
}

function showFailure(side, explorer) {
  const { state, start, map } = explorer;
  const { failure, whatIf } = state;
  const already = whatIf.start.name;
  const isSingle = !["start", "pair", "evaluated"].includes(failure.kind);
  const title = isSingle ? `If ${failureName(failure)} fails` : failure.name ? `With ${failure.name} down` : "Everything up";
  html(side, "h3", {}, whatIf.title ? `${whatIf.title}: ${title[0].toLowerCase()}${title.slice(1)}` : title);
  const chips = html(side, "p", { class: "chips" });
  html(chips, "span", { class: "verdict", "data-verdict": failure.verdict }, inWords(failure.verdict));
  if (!state.isStart) button(chips, "Restore", () => explorer.fail(null));
  if (explorer.failed !== null && state.isStart) {
    const why = whatIf.note ? `${whatIf.note} The command evaluate gives any other.` : "It is down already, or not in this network.";
    html(side, "p", { class: "note missing" }, `The failure of ${explorer.failed} is not shown. ${why}`);
  } else if (state.isStart) {
    html(side, "p", { class: "note" }, "Click a link, a node or a row of the list to fail it.");
  } else if (already) {
    html(side, "p", { class: "note" }, `With ${already} down already.`);
  }
  showRelated(side, explorer);
  showOutcome(side, state);
  if (explorer.demand >= 0) showDemand(side, explorer);
  const sufferers = state.demandsByHarm().filter((demand) => state.suffers(demand)).slice(0, MOST_DETAILS);
  showSection(side, `Who suffers: ${counted(failure.suffering, "demand")}`, sufferers.map((demand) => demandRow(explorer, demand)), map);
  if (failure.suffering > sufferers.length) button(html(side, "p", { class: "chips" }), "List the demands", () => explorer.lists.open("Demands"));
  if (!whatIf.demands.length) html(side, "p", { class: "note" }, whatIf.demand_note);
  const links = linkRows(explorer, state.directions, start.directions, failure.links_down);
  showSection(side, "Busiest links", oneForEachHop(links).slice(0, MOST_DETAILS), map);
  const tunnels = failure.tunnels.map(([name, status]) => ({ name, value: inWords(status), isAlarm: status !== "backup" }));
  showSection(side, "Tunnels that are down or on their backup", tunnels, map);
}

// Parallel links that are equally full make one row.
function oneForEachHop(rows) {
  const hops = new Map();
  for (const row of rows) {
    const key = `${row.detail} ${row.value}`;
    if (hops.has(key)) hops.get(key).links.push(...row.links);
    else hops.set(key, { ...row, links: [...row.links] });
  }
  return [...hops.values()].map((row) => (row.links.length > 1 ? { ...row, detail: `${row.detail}, and ${row.links.length - 1} beside it` } : row));
}

// The bundles, groups and sites that take down all that this failure does, and more.
function showRelated(side, explorer) {
  const { failure, whatIf } = explorer.state;
  const holds = (other, list) => failure[list].every((each) => other[list].includes(each));
  const kinds = { link: ["bundle", "group"], bundle: ["group"], node: ["group", "site"] }[failure.kind] ?? [];
  const related = whatIf.failures.filter((other) => kinds.includes(other.kind) && holds(other, "links_down") && holds(other, "nodes_down"));
  if (!related.length) return;
  const chips = html(side, "p", { class: "chips related" }, "Fail its");
  for (const other of related.slice(0, MOST_DETAILS)) button(chips, failureName(other), () => explorer.fail(other.name));
}

function showOutcome(side, state) {
  const { failure, whatIf } = state;
  const byClass = (amounts) => whatIf.classes.flatMap((name, own) => (amounts[own] ? [`${name} ${numberText(amounts[own])}`] : []));
  const before = state.isStart ? [] : [`from ${percentText(whatIf.start.max_utilisation)}`];
  const list = html(side, "dl", { class: "outcome" });
  for (const [key, name, text, isAlarm, more] of [
    ["max_utilisation", "Highest utilisation", percentText(failure.max_utilisation), failure.full.length, before],
    ["late_demands", "Late demands", numberText(failure.late), failure.late, []],
    ["lost_traffic", "Lost: no path", state.amountText(failure.lost), failure.lost, byClass(failure.lost_by_class)],
    ["dropped_traffic", "Dropped: no room", state.amountText(failure.dropped), failure.dropped, byClass(failure.dropped_by_class)],
  ]) {
    const tile = html(list, "div", { "data-outcome": key, class: isAlarm ? "alarm" : "" });
    html(tile, "dt", {}, name);
    for (const line of [text, ...more]) html(tile, "dd", {}, line);
  }
}

function showDemand(side, explorer) {
  const { state, start, demand: position } = explorer;
  const demand = state.whatIf.demands[position];
  const card = html(side, "div", { class: "demand" });
  button(html(card, "h4", {}, demandName(demand)), "×", () => explorer.follow(null), { "aria-label": "Hide the paths" });
  if (demand.max_latency !== null) html(card, "p", { class: "note" }, `Late over ${latencyText(demand.max_latency)}`);
  for (const [role, each] of state.isStart ? [["after", state]] : [["before", start], ["after", state]]) {
    const { delivered, latency, status, route } = each.served[position];
    const part = html(card, "section", { class: role });
    const heading = state.isStart ? "" : { before: "Before: ", after: "After: " }[role];
    html(html(part, "p"), "b", {}, heading + inWords(status));
    html(part, "p", {}, `${numberText(delivered)} of ${state.amountText(demand.traffic)}${latency === null ? "" : ` in ${latencyText(latency)}`}`);
    html(part, "p", { class: "note" }, route ? routeText(explorer.view, route) : "");
  }
  if (!state.served[position].route) html(card, "p", { class: "note" }, "The page has no room for its paths. The command evaluate gives them, with --demand.");
}

// Runs of hops that carry the same share, as in "A → B → C (50%)".
function routeText(view, { arcs, shares }) {
  const hops = new Map();
  arcs.forEach((arc, index) => {
    const ends = arcEnds(view, arc);
    hops.set(String(ends), { ends, share: (hops.get(String(ends))?.share ?? 0) + shares[index] });
  });
  const runs = [];
  for (const { ends, share } of hops.values()) {
    const run = runs.find((each) => each.nodes.at(-1) === ends[0] && Math.abs(each.share - share) < 1e-3);
    if (run) run.nodes.push(ends[1]);
    else runs.push({ nodes: [...ends], share });
  }
  const said = ({ nodes, share }) => nodes.map((node) => view.nodes[node]).join(" → ") + (share < 0.999 ? ` (${percentText(share)})` : "");
  return runs.length > MOST_RUNS ? `Spread over ${counted(hops.size, "hop")}, as the map shows.` : runs.map(said).join("; ");
}
