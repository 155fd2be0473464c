// Starts the page: each section's map and replay, the sorting of tables, and the download.

const MOST_LEADERS = 10;

function leader(list, name, text, isAlarm = false) {
  const item = html(list, "li", { class: isAlarm ? "alarm" : "" });
  html(item, "span", {}, name);
  html(item, "b", {}, text);
  return item;
}

function describe(card, title, note) {
  card.querySelector("h3").textContent = title;
  card.querySelector(".note").textContent = note;
  card.querySelector(".leaders").replaceChildren();
  return card.querySelector(".leaders");
}

function showLayer(card, map, layer) {
  const { links, note } = map.view;
  const text = layer.is_share ? percentText : (value) => numberText(value, 3);
  map.paint({ ...layer, text });
  map.showKey({ low: text(layer.limits[0]), high: text(layer.limits[1]) }, [
    ["alarm", `${layer.alarm} (${layer.alarms.length})`, layer.alarms.length],
    ["down", "down", layer.links_down.length],
    ["dot dead", "node down", layer.nodes_down.length],
    ["dot apart", "cut off", layer.cut_off.length],
  ]);
  const list = describe(card, layer.label, `${layer.note} ${note}`);
  const alarms = new Set(layer.alarms);
  const value = (link) => layer.shares[link] ?? Number.MAX_VALUE;
  const ranked = [...links.keys()].filter((link) => layer.shares[link] !== null || alarms.has(link));
  ranked.sort((a, b) => alarms.has(b) - alarms.has(a) || value(b) - value(a));
  for (const link of ranked.slice(0, MOST_LEADERS)) {
    const said = layer.shares[link] === null ? "ends service" : text(layer.shares[link]);
    const item = leader(list, links[link], said, alarms.has(link));
    item.onpointerenter = () => map.halo(link, "pointed");
    item.onpointerleave = () => map.paint(map.state);
  }
}

function showPlan(card, map) {
  const { plan, note } = map.view;
  map.paint({ plan });
  map.showKey(null, []);
  const legend = "New links are dashed, upgrades blue, and hardened components green.";
  const list = describe(card, "What to change, and its gain", `${legend} ${note}`);
  plan.forEach((step, index) => leader(list, `${index + 1}. ${step.text}`, step.gain));
}

function showMap(card, view) {
  const map = new NetworkMap(card.querySelector(".panel"), view);
  const views = view.layers.map((layer) => [layer.title, () => showLayer(card, map, layer)]);
  if (view.plan.length) views.unshift(["Plan", () => showPlan(card, map)]);
  const tabs = card.querySelector(".tabs");
  tabs.replaceChildren();
  for (const [title, show] of views) {
    const button = html(tabs, "button", {}, title);
    button.onclick = () => {
      for (const other of tabs.children) other.setAttribute("aria-pressed", other === button);
      show();
    };
  }
  describe(card, `${view.nodes.length} nodes, ${view.links.length} links`, view.note);
  map.showKey(null, []);
  tabs.firstChild?.click();
  return map;
}

function startViews(article, views) {
  let map, replay;
  function show(view) {
    const card = article.querySelector(".replay");
    replay?.pause();
    card.hidden = !view.animation;
    map = showMap(article.querySelector(".overview"), view);
    replay = view.animation && new Replay(card, view);
  }
  const choice = article.querySelector(".network");
  if (choice) {
    choice.replaceChildren(...views.map((view) => new Option(view.name)));
    choice.onchange = () => show(views[choice.selectedIndex]);
  }
  show(views[0]);
  addEventListener("resize", () => {
    for (const each of [map, replay?.map]) if (each && each.width !== each.root.clientWidth) each.fit();
  });
}

// Numbers sort by their full value, and come before text and blanks in either direction.
function sortBy(header) {
  const sign = header.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of header.parentNode.children) other.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const body = header.closest("table").tBodies[0];
  const collator = new Intl.Collator("en", { numeric: true });
  const entries = [...body.rows].map((row) => {
    const cell = row.cells[header.cellIndex];
    return { row, number: Number(cell.dataset.key), text: cell.textContent };
  });
  entries.sort((a, b) => {
    const [isText, isOtherText] = [a, b].map((entry) => Number.isNaN(entry.number));
    if (isText !== isOtherText) return isText - isOtherText;
    return sign * (isText ? collator.compare(a.text, b.text) : (a.number > b.number) - (a.number < b.number));
  });
  body.append(...entries.map((entry) => entry.row));
}

for (const data of document.querySelectorAll("script.views")) {
  startViews(data.closest("article"), JSON.parse(data.textContent));
}
for (const header of document.querySelectorAll(".sortable th")) header.onclick = () => sortBy(header);
document.getElementById("download").onclick = () => {
  const file = new Blob([document.getElementById("figures").textContent], { type: "application/json" });
  setAll(document.createElement("a"), { href: URL.createObjectURL(file), download: "result.json" }).click();
};
