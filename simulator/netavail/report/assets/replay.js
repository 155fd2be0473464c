// Plays an animation: the map, the chart and the facts of one frame at a time.

const TIMELINE_MILLISECONDS = 25000;

class Replay {
  constructor(card, view) {
    this.find = (selector) => card.querySelector(selector);
    this.view = view;
    this.animation = view.animation;
    this.isDraws = this.animation.clock === "draw";
    this.map = new NetworkMap(this.find(".panel"), view, { describe: (target) => this.describe(target) });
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
    const { shares } = this.frames[0];
    this.isLoad = shares?.length === 2 * this.view.links.length;
    const scale = this.isLoad ? bandEntries() : shares ? [rampEntry(`${this.animation.share_name} 0%`, "100%")] : [];
    showKey(this.map, [
      ...scale,
      ["down", "down"],
      !this.isDraws && ["just_failed", "just failed"],
      ever("repaired") && ["just_repaired", "just repaired"],
      ever("cut_off") && ["dot", "largest part"],
      ever("cut_off") && ["dot apart", "cut off"],
      ever("nodes_down") && ["dot dead", "node down"],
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
      directions: this.isLoad ? frame.shares : null,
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

  // Each link's share in a frame: that of its fuller direction, if they are utilisations.
  sharesIn({ shares }) {
    return this.isLoad ? this.view.links.map((_, link) => Math.max(shares[2 * link], shares[2 * link + 1])) : shares;
  }

  describe({ link }) {
    const frame = this.frames[this.index];
    if (link === undefined || !frame.shares || frame.links_down.includes(link)) return [];
    return [[this.animation.share_name, percentText(this.sharesIn(frame)[link])]];
  }

  facts(frame) {
    const { links, nodes } = this.view;
    const interval = frame.interval ? ` [${frame.interval.map((end) => numberText(end, 3)).join(", ")}]` : "";
    const shares = this.sharesIn(frame);
    const busiest = shares?.reduce((best, share, link) => (share > shares[best] ? link : best), 0);
    const unit = this.animation.value_unit === "%" ? "%" : "";
    const largest = nodes.length - frame.cut_off.length - frame.nodes_down.length;
    return [
      [this.animation.value_name, frame.value === null ? "none" : numberText(frame.value) + unit + interval],
      ["Links down", `${frame.links_down.length} of ${links.length}`],
      [this.isLoad ? "Busiest" : "Most flow", shares?.[busiest] && `${links[busiest]}, ${percentText(shares[busiest])}`],
      ["Failed", listText(frame.failed)],
      ["Repaired", listText(frame.repaired)],
      ["Overloaded", listText(frame.overloaded.map((link) => links[link]))],
      ["Largest part", frame.cut_off.length && `${largest} of ${nodes.length} nodes`],
      ["Cut off", listText(frame.cut_off.map((node) => nodes[node]))],
    ];
  }
}
