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
  const { links, note } = map.scene;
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
  const { plan, note } = map.scene;
  map.paint({ plan });
  map.showKey(null, []);
  const legend = "New links are dashed, upgrades blue, and hardened components green.";
  const list = describe(card, "What to change, and its gain", `${legend} ${note}`);
  plan.forEach((step, index) => leader(list, `${index + 1}. ${step.text}`, step.gain));
}

function showAtlas(card, scene) {
  const map = new NetworkMap(card.querySelector(".stage"), scene);
  const views = scene.layers.map((layer) => [layer.title, () => showLayer(card, map, layer)]);
  if (scene.plan.length) views.unshift(["Plan", () => showPlan(card, map)]);
  const tabs = card.querySelector(".tabs");
  tabs.replaceChildren();
  for (const [title, show] of views) {
    const button = html(tabs, "button", {}, title);
    button.onclick = () => {
      for (const other of tabs.children) other.setAttribute("aria-pressed", other === button);
      show();
    };
  }
  describe(card, `${scene.nodes.length} nodes, ${scene.links.length} links`, scene.note);
  map.showKey(null, []);
  tabs.firstChild?.click();
  return map;
}

function startScenes(article, scenes) {
  let map, replay;
  function show(scene) {
    const card = article.querySelector(".replay");
    replay?.pause();
    card.hidden = !scene.reel;
    map = showAtlas(article.querySelector(".atlas"), scene);
    replay = scene.reel && new Replay(card, scene);
  }
  const choice = article.querySelector(".scene");
  if (choice) {
    choice.replaceChildren(...scenes.map((scene) => new Option(scene.name)));
    choice.onchange = () => show(scenes[choice.selectedIndex]);
  }
  show(scenes[0]);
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

for (const data of document.querySelectorAll("script.scenes")) {
  startScenes(data.closest("article"), JSON.parse(data.textContent));
}
for (const header of document.querySelectorAll(".sortable th")) header.onclick = () => sortBy(header);
document.getElementById("download").onclick = () => {
  const file = new Blob([document.getElementById("figures").textContent], { type: "application/json" });
  setAll(document.createElement("a"), { href: URL.createObjectURL(file), download: "result.json" }).click();
};
