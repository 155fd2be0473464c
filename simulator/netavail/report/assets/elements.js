// Building elements. Names reach the page only as textContent, so that none can be markup.

const RAMP = JSON.parse(document.getElementById("ramp").textContent);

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

function numberText(value, digits = 4) {
  const size = Math.abs(value);
  if (size && (size < 1e-3 || size >= 1e9)) {
    return Number(value.toPrecision(digits)).toExponential();
  }
  const options = size >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return value.toLocaleString("en", options);
}

function percentText(share) {
  return `${Number((100 * share).toPrecision(3))}%`;
}

function listText(names, most = 5) {
  const rest = names.length - most;
  return names.slice(0, most).join(", ") + (rest > 0 ? ` and ${rest} more` : "");
}
