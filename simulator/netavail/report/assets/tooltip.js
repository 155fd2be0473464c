// The page's one tooltip.

const TOOLTIP = document.getElementById("tooltip");

// `facts` are [name, text]. It stays inside the window.
function showTooltip(event, title, facts) {
  TOOLTIP.replaceChildren();
  html(TOOLTIP, "strong", {}, title);
  const list = html(TOOLTIP, "dl");
  for (const [name, text] of facts) {
    html(list, "dt", {}, name);
    html(list, "dd", {}, text);
  }
  Object.assign(TOOLTIP.style, { left: 0, top: 0 });
  TOOLTIP.hidden = false;
  const { width, height } = TOOLTIP.getBoundingClientRect();
  const left = Math.min(event.clientX + 14, document.documentElement.clientWidth - width - 6);
  const isLow = event.clientY + height + 24 > innerHeight;
  TOOLTIP.style.left = `${Math.max(0, left)}px`;
  TOOLTIP.style.top = `${event.clientY + (isLow ? -height - 12 : 18)}px`;
}

function hideTooltip() {
  TOOLTIP.hidden = true;
}

addEventListener("scroll", hideTooltip);
