// The replay's chart: a timeline's values against the animation's reference level, with a cursor.

const CHART = { width: 360, height: 220, left: 52, right: 352, top: 34, bottom: 184 };
const CLOCK_NAMES = { step: "Step", hour: "Hour", draw: "Draw" };

function valueLabel({ value_name, value_unit }) {
  return value_unit ? `${value_name} (${value_unit})` : value_name;
}

function ticksTo(most, least = 0) {
  const power = 10 ** Math.floor(Math.log10(most / 4));
  const step = Math.max(least, [1, 2, 5, 10].map((m) => m * power).find((size) => most / size <= 4.5));
  return Array.from({ length: Math.floor(most / step + 1e-9) + 1 }, (_, index) => index * step);
}

class Chart {
  constructor(root, animation, timeline, seek) {
    this.root = setAll(root, { viewBox: `0 0 ${CHART.width} ${CHART.height}`, "aria-label": valueLabel(animation) });
    this.timeline = timeline;
    const values = timeline.frames.map((frame) => frame.value ?? 0).sort((a, b) => a - b);
    const usual = Math.max(animation.reference ?? 0, values[Math.floor(0.9 * (values.length - 1))]);
    // One huge value stays at the top edge, and does not flatten the rest.
    const highest = Math.max(usual, Math.min(values.at(-1), 4 * usual || Infinity));
    const lastBand = timeline.frames.at(-1).interval?.[1] ?? 0;
    this.top = 1.1 * Math.max(highest, Math.min(1, 2 * lastBand)) || 1;
    this.start = animation.clock === "hour" ? timeline.frames[0].time : 0;
    this.length = timeline.end - this.start || 1;
    root.replaceChildren();
    this.drawAxes(animation);
    this.drawTimeline();
    root.onclick = (event) => {
      const box = root.getBoundingClientRect();
      const x = ((event.clientX - box.left) * CHART.width) / box.width;
      const gaps = timeline.frames.map((frame) => Math.abs(this.x(frame.time) - x));
      seek(gaps.indexOf(Math.min(...gaps)));
    };
  }

  x(time) {
    return CHART.left + ((CHART.right - CHART.left) * (time - this.start)) / this.length;
  }

  y(value) {
    return CHART.bottom - (CHART.bottom - CHART.top) * Math.min(1, value / this.top);
  }

  level(value, role) {
    const y = this.y(value);
    svg(this.root, "line", { class: role, x1: CHART.left, x2: CHART.right, y1: y, y2: y });
    return y;
  }

  drawAxes(animation) {
    const write = (x, y, anchor, text) => svg(this.root, "text", { x, y, "text-anchor": anchor }, text);
    for (const tick of ticksTo(this.top)) {
      write(CHART.left - 6, this.level(tick, "grid") + 4, "end", numberText(tick, 3));
    }
    const step = ticksTo(this.length, animation.clock === "hour" ? 0 : 1)[1] ?? 1;
    for (let tick = Math.ceil(this.start / step) * step; tick <= this.start + this.length; tick += step) {
      write(this.x(tick), CHART.bottom + 15, this.x(tick) > CHART.right - 15 ? "end" : "middle", numberText(tick, 6));
    }
    write(0, 12, "start", valueLabel(animation));
    write((CHART.left + CHART.right) / 2, CHART.height - 4, "middle", CLOCK_NAMES[animation.clock]);
    if (animation.reference === null) return;
    this.level(animation.reference, "reference");
    write(CHART.right, 12, "end", `- - ${animation.reference_name} ${numberText(animation.reference)}`);
  }

  drawTimeline() {
    const { frames } = this.timeline;
    if (frames[0].interval) {
      const edge = (side) => frames.map((frame) => `${this.x(frame.time)},${this.y(frame.interval[side])}`);
      svg(this.root, "polygon", { class: "band", points: [...edge(0), ...edge(1).reverse()].join(" ") });
    }
    for (const frame of frames.filter((each) => each.verdict !== "ok")) {
      const x = this.x(frame.time);
      svg(this.root, "line", { class: "outage", x1: x, x2: x, y1: CHART.top - 12, y2: CHART.top - 3 });
    }
    svg(this.root, "path", { class: "ahead", d: this.stairs(frames.length - 1, this.timeline.end) });
    this.past = svg(this.root, "path", { class: "past" });
    this.cursor = svg(this.root, "line", { class: "cursor", y1: CHART.top, y2: CHART.bottom });
    this.now = svg(this.root, "circle", { class: "now" });
  }

  // A value holds until the next frame; a frame with none leaves a gap.
  stairs(last, until) {
    const frames = this.timeline.frames.slice(0, last + 1);
    const pieces = frames.map((frame, index) => {
      if (frame.value === null) return "";
      const move = index && frames[index - 1].value !== null ? "L" : "M";
      return `${move}${this.x(frame.time)},${this.y(frame.value)}H${this.x(frames[index + 1]?.time ?? until)}`;
    });
    return pieces.join("");
  }

  show(index) {
    const { time, value } = this.timeline.frames[index];
    const x = this.x(time);
    this.past.setAttribute("d", this.stairs(index, time));
    setAll(this.cursor, { x1: x, x2: x });
    setAll(this.now, { cx: x, cy: this.y(value ?? 0), r: value === null ? 0 : 4 });
  }
}
