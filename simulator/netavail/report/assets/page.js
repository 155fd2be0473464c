// Starts the page: each section's map, replay and tables, and the download.

function startViews(article, views) {
  let explorer, replay;
  function show(view) {
    const card = article.querySelector(".replay");
    replay?.pause();
    card.hidden = !view.animation;
    explorer = new Explorer(article.querySelector(".overview"), view);
    replay = view.animation && new Replay(card, view);
  }
  const choice = article.querySelector(".network");
  if (choice) {
    choice.replaceChildren(...views.map((view) => new Option(view.name)));
    choice.onchange = () => show(views[choice.selectedIndex]);
  }
  show(views[0]);
  if (!choice) for (const details of article.querySelectorAll("details")) linkTable(details, explorer);
  addEventListener("resize", () => {
    for (const { viewport } of [explorer.map, replay?.map].filter(Boolean)) {
      if (viewport.width !== viewport.root.clientWidth) viewport.fit();
    }
  });
}

for (const data of document.querySelectorAll("script.views")) {
  startViews(data.closest("article"), JSON.parse(data.textContent));
}
for (const details of document.querySelectorAll("details")) {
  startTable(details);
  fitTable(details);
  addEventListener("resize", () => fitTable(details));
}
document.getElementById("download").onclick = () => {
  const file = new Blob([document.getElementById("figures").textContent], { type: "application/json" });
  setAll(document.createElement("a"), { href: URL.createObjectURL(file), download: "result.json" }).click();
};
