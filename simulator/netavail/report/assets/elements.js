// Building elements. Names reach the page only as textContent, so that none can be markup.

const PALETTE = JSON.parse(document.getElementById("palette").textContent);

function setAll(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function append(parent, node, attributes, text) {
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(setAll(node, attributes));
}

function html(parent, tag, attributes = {}, text = undefined) {
  return append(parent, document.createElement(tag), attributes, text);
}

function svg(parent, tag, attributes = {}, text = undefined) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return append(parent, node, attributes, text);
}

// An exact half goes to the even digit, as in the tables that Python writes.
function rounded(value, digits) {
  const [mantissa, exponent] = value.toExponential(digits + 30).split("e");
  const end = mantissa.indexOf(".") + digits;
  const isEvenHalf = /^[02468]50+$/.test(mantissa.slice(end - 1));
  return Number(isEvenHalf ? `${mantissa.slice(0, end)}e${exponent}` : value.toPrecision(digits));
}

function numberText(value, digits = 4) {
  const size = Math.abs(value);
  if (size && (size < 1e-3 || size >= 1e9)) {
    return Number(value.toPrecision(digits)).toExponential();
  }
  const options = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return value.toLocaleString("en", { ...options, roundingMode: "halfEven" });
}

// A channel that is not full never reads as 100%.
function percentText(share) {
  const digits = [3, 4, 5, 6].find((count) => Number((100 * share).toPrecision(count)) !== 100) ?? 3;
  return `${rounded(100 * share, share > 1 ? Math.max(4, digits) : digits)}%`;
}

function latencyText(seconds) {
  return `${numberText(1000 * seconds)} ms`;
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function inWords(key) {
  return key.replaceAll("_", " ");
}

function button(parent, text, act, attributes = {}) {
  const made = html(parent, "button", attributes, text);
  made.onclick = act;
  return made;
}

// `choices` are [text, whether it is the chosen one, what choosing it does].
function showTabs(parent, choices) {
  const hadFocus = parent.contains(document.activeElement);
  parent.replaceChildren();
  for (const [text, isChosen, choose] of choices.length > 1 ? choices : []) {
    const tab = button(parent, text, choose, { "aria-pressed": isChosen });
    if (isChosen && hadFocus) tab.focus();
  }
}

// Whether the text holds every word that was typed.
function matches(text, typed) {
  const lower = text.toLowerCase();
  return typed.toLowerCase().split(/\s+/).every((word) => lower.includes(word));
}

function listText(names, most = 5) {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
