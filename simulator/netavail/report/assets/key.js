// The key under a map. An entry is [the swatch's class, its text, and perhaps its style and sign].

function bandOf(utilisation) {
  return PALETTE.bands.findLast((band) => utilisation >= band.least);
}

function isFull(utilisation) {
  return utilisation >= PALETTE.bands.at(-1).least;
}

function bandEntries() {
  return PALETTE.bands.map(({ least, label, colour }) => [isFull(least) ? "full" : "", label, `background: ${colour}`]);
}

function rampEntry(low, high) {
  return ["ramp", `${low} to ${high}`, `background: linear-gradient(90deg, ${PALETTE.ramp})`];
}

function badgeEntry({ label, sign, colour }) {
  return ["badge", label, `background: ${colour}`, sign];
}

// For what a picture has down.
function downEntries({ links_down, nodes_down, cut_off }) {
  return [
    links_down.length && ["down", "down"],
    nodes_down.length && ["dot dead", "node down"],
    cut_off.length && ["dot apart", "cut off"],
  ];
}

// Entries that are false are skipped.
function showKey(map, entries) {
  const key = map.panel.querySelector(".key");
  key.replaceChildren();
  for (const [swatch, text, style = "", sign] of [...entries, map.view.marked.length && ["dot marked", "terminal"]].filter(Boolean)) {
    const item = html(key, "span");
    html(item, "i", { class: swatch, style }, sign);
    item.append(text);
  }
}
