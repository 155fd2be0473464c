// Plays an animation: the map, the chart and the facts of one frame at a time.

const TIMELINE_MILLISECONDS = 25000;

class Replay {
  constructor(card, view) {
    this.find = (selector) => card.querySelector(selector);
    this.view = view;
    this.animation = view.animation;
    this.isDraws = this.animation.clock === "draw";
    this.map = new NetworkMap(this.find(".panel"), view);
    this.slider = this.find(".slider");
    this.slider.oninput = () => this.seek(Number(this.slider.value));
    this.find(".play").onclick = () => (this.timer ? this.pause() : this.play());
    this.find(".skip").onclick = () => this.seek(this.nextOutage());
    this.find(".skip").textContent = this.isDraws ? "Next failure" : "Next outage";
    this.find(".side .note").textContent = this.animation.note;
    const choice = this.find(".trial");
    choice.replaceChildren(...this.animation.timelines.map((timeline) => new Option(timeline.title)));
    choice.onchange = () => this.load(choice.selectedIndex);
    this.load(0);
  }

  load(number) {
    const timeline = this.animation.timelines[number];
    this.frames = timeline.frames;
    this.slider.max = this.frames.length - 1;
    this.chart = new Chart(this.find(".chart"), this.animation, timeline, (index) => this.seek(index));
    const ever = (list) => this.frames.some((frame) => frame[list].length);
    const scale = { low: `${this.animation.share_name} 0%`, high: "100%" };
    this.map.showKey(this.frames[0].shares && scale, [
      ["down", "down", true],
      ["just_failed", "just failed", !this.isDraws],
      ["just_repaired", "just repaired", ever("repaired")],
      ["alarm", "overloaded", ever("overloaded")],
      ["dot", "largest part", ever("cut_off")],
      ["dot apart", "cut off", ever("cut_off")],
      ["dot dead", "node down", ever("nodes_down")],
    ]);
    this.seek(0);
  }

  play() {
    const last = this.frames.length - 1;
    if (this.index === last) this.show(0);
    const advance = () => (this.index + 1 < last ? this.show(this.index + 1) : this.seek(last));
    this.timer = setInterval(advance, Math.max(200, Math.min(900, TIMELINE_MILLISECONDS / this.frames.length)));
    this.find(".play").textContent = "Pause";
  }

  pause() {
    clearInterval(this.timer);
    this.timer = null;
    this.find(".play").textContent = "Play";
  }

  seek(index) {
    this.pause();
    this.show(index);
  }

  nextOutage() {
    return this.frames.findIndex((frame, index) => index > this.index && frame.verdict !== "ok");
  }

  show(index) {
    const frame = this.frames[index];
    const before = new Set(this.frames[index - 1]?.links_down);
    const now = new Set(frame.links_down);
    this.index = this.slider.value = index;
    this.map.paint({
      ...frame,
      limits: [0, 1],
      text: percentText,
      alarms: frame.overloaded,
      just_failed: this.isDraws ? [] : frame.links_down.filter((link) => !before.has(link)),
      just_repaired: this.isDraws ? [] : [...before].filter((link) => !now.has(link)),
    });
    this.chart.show(index);
    this.find(".skip").disabled = this.nextOutage() < 0;
    this.find(".clock").textContent = `${CLOCK_NAMES[this.animation.clock]} ${numberText(frame.time, 6)}`;
    setAll(this.find(".verdict"), { "data-verdict": frame.verdict }).textContent = frame.verdict.replace("_", " ");
    const facts = this.find(".facts");
    facts.replaceChildren();
    for (const [name, text] of this.facts(frame).filter((fact) => fact[1])) {
      html(facts, "dt", {}, name);
      html(facts, "dd", {}, text);
    }
  }

  facts(frame) {
    const { links, nodes } = this.view;
    const interval = frame.interval ? ` [${frame.interval.map((end) => numberText(end, 3)).join(", ")}]` : "";
    const busiest = frame.shares?.reduce((best, share, link) => (share > frame.shares[best] ? link : best), 0);
    const largest = nodes.length - frame.cut_off.length - frame.nodes_down.length;
    return [
      [this.animation.value_name, frame.value === null ? "not finite" : numberText(frame.value) + interval],
      ["Links down", `${frame.links_down.length} of ${links.length}`],
      ["Busiest", frame.shares?.[busiest] && `${links[busiest]}, ${percentText(frame.shares[busiest])}`],
      ["Failed", listText(frame.failed)],
      ["Repaired", listText(frame.repaired)],
      ["Overloaded", listText(frame.overloaded.map((link) => links[link]))],
      ["Largest part", largest < nodes.length && `${largest} of ${nodes.length} nodes`],
      ["Cut off", listText(frame.cut_off.map((node) => nodes[node]))],
    ];
  }
}
