// Tables: sorting, searching, fitting the page's width, and rows that open on the map.

// The columns that can name a failure, the one that a whole row stands for first.
const FAILURE_COLUMNS = ["worst_failure", "failure", "name", "label", "link", "component", "components"];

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

function search(details, typed) {
  const rows = [...details.querySelector("tbody").rows];
  for (const row of rows) row.hidden = !matches([...row.cells].map((cell) => cell.textContent).join(" "), typed);
  details.querySelector(".found").textContent = typed && counted(rows.filter((row) => !row.hidden).length, "row");
}

// A table that would be clipped is stacked instead.
function fitTable(details) {
  const [frame, table] = [".scroll", "table"].map((selector) => details.querySelector(selector));
  table.classList.remove("stacked");
  if (!details.open || frame.scrollWidth <= frame.clientWidth) return;
  const labels = [...table.tHead.rows[0].cells].map((header) => header.textContent);
  for (const cell of table.querySelectorAll("td")) cell.dataset.label = labels[cell.cellIndex];
  table.classList.add("stacked");
}

function startTable(details) {
  for (const header of details.querySelectorAll("th")) header.onclick = () => sortBy(header);
  details.querySelector("input")?.addEventListener("input", (event) => search(details, event.target.value));
  details.ontoggle = () => fitTable(details);
}

// Makes the failures and demands that the page holds clickable.
function linkTable(details, explorer) {
  const { what_ifs } = explorer.view;
  // A table may name one as "A" or as "node A".
  const held = what_ifs.flatMap((each) => each.failures);
  const failures = new Map([failureName, ({ name }) => name].flatMap((spell) => held.map((each) => [spell(each), each.name])));
  const demands = new Set(what_ifs.flatMap((each) => each.demands.map(demandName)));
  const columns = [...details.querySelectorAll("th")].map((header) => header.dataset.column);
  const hasDemands = columns.includes("class") || details.dataset.table.startsWith("demand");
  const open = (failure, demand) => (event) => {
    event.stopPropagation();
    explorer.followed = demand;
    explorer.fail(failure);
    explorer.card.scrollIntoView();
  };
  const asButton = (cell, act) => button(cell, cell.removeChild(cell.firstChild).textContent, act);
  for (const row of details.querySelector("tbody").rows) {
    const cell = (column) => row.cells[columns.indexOf(column)];
    const [source, target, own] = ["source", "target", "class"].map((column) => cell(column)?.textContent);
    const demand = (hasDemands && [own, null].map((each) => demandName({ source, target, class: each })).find((name) => demands.has(name))) || null;
    const named = FAILURE_COLUMNS.map(cell).filter((each) => failures.has(each?.textContent));
    if (!named.length && !demand) continue;
    row.classList.add("opens");
    row.onclick = open(failures.get(named[0]?.textContent) ?? explorer.view.opening, demand);
    for (const each of named) asButton(each, open(failures.get(each.textContent), demand));
    if (demand) asButton(cell("source"), row.onclick);
  }
}
