// The map's card. It keeps what is chosen (a tab, a side, a failure and a demand), and shows it.

const MOST_LEADERS = 12;

class Explorer {
  constructor(card, view) {
    const [source, target, own] = view.picked ?? [];
    const followed = view.picked && demandName({ source, target, class: own });
    Object.assign(this, { card, view, failed: view.opening, followed, whatIf: view.what_ifs.at(-1) });
    this.side = card.querySelector(".side");
    card.querySelector(".explorer").classList.toggle("is-plain", !this.whatIf);
    card.querySelector(".lists").hidden = !this.whatIf;
    this.map = new NetworkMap(card.querySelector(".panel"), view, {
      describe: (target) => this.describe(target),
      choose: this.whatIf && ((target) => this.choose(target)),
    });
    this.lists = this.whatIf && new Lists(card.querySelector(".lists"), this);
    const worst = this.whatIf?.worst.length && ["Worst case", () => this.showWorst()];
    const isChange = Object.keys(view.altered).length > 0;
    this.tabs = new Map(
      [
        view.plan.length && ["Plan", () => this.showPlan()],
        isChange && worst,
        this.whatIf && ["What if", () => this.showState()],
        !isChange && worst,
        ...view.layers.map((layer) => [layer.title, () => this.showLayer(layer)]),
      ].filter(Boolean),
    );
    this.open([...this.tabs.keys()][0]);
  }

  open(tab) {
    this.tab = tab;
    if (this.whatIf) {
      const { view, whatIf } = this;
      this.start = new State(view, whatIf);
      this.state = new State(view, whatIf, whatIf.failures.find((failure) => failure.name === this.failed));
      this.demand = whatIf.demands.findIndex((demand) => demandName(demand) === this.followed);
      this.lists.show();
    }
    const sides = this.view.what_ifs.map((each) => [each.title, each === this.whatIf, () => this.turnTo(each)]);
    showTabs(this.card.querySelector(".sides"), sides);
    showTabs(this.card.querySelector(".layers"), [...this.tabs.keys()].map((each) => [each, each === tab, () => this.open(each)]));
    this.side.replaceChildren();
    (this.tabs.get(tab) ?? (() => this.showPlain()))();
    html(this.side, "p", { class: "note" }, `${this.map.picture.directions ? this.halvesNote() : ""} ${this.view.note}`);
  }

  halvesNote() {
    if (this.whatIf?.duplex === false) return "A link's two directions share its capacity, so its halves look alike.";
    return "Each half of a link shows the traffic that leaves its end.";
  }

  turnTo(whatIf) {
    this.whatIf = whatIf;
    this.open(this.tab);
  }

  // Failures and demands go by name, so that they hold for before and after alike. null is none.
  fail(name) {
    this.failed = name;
    this.open("What if");
    // A table, or a list on a narrow screen, lies out of the map's sight.
    if (this.map.root.getBoundingClientRect().bottom < 100) this.card.scrollIntoView();
  }

  follow(name) {
    this.followed = name;
    this.fail(this.failed);
  }

  // A second click restores it.
  choose({ link, node, fan }) {
    const { links, nodes } = this.view;
    const [kind, name] = link !== undefined ? ["link", links[link]] : fan ? ["site", fan.site] : ["node", nodes[node]];
    const held = this.whatIf.failures.find((each) => each.kind === kind && [name, `${kind} ${name}`].includes(each.name));
    const failed = held?.name ?? (kind === "link" ? name : `${kind} ${name}`);
    this.fail(failed === this.failed && this.tab === "What if" ? null : failed);
  }

  describe({ link }) {
    return link === undefined ? [] : this.factsOf(link);
  }

  // What both sides of a change draw, besides their loads.
  changes() {
    const { view, whatIf } = this;
    const absent = [...view.links.keys()].filter((link) => whatIf.capacity[2 * link] === null);
    const kinds = Object.keys(view.altered).filter((kind) => view.altered[kind].length);
    const entries = kinds.map((kind) => badgeEntry(PALETTE.alterations[kind]));
    return [{ absent, altered: view.altered }, [...entries, absent.length && ["absent", `not there ${whatIf.title.toLowerCase()}`]]];
  }

  showState() {
    const { state, start, view } = this;
    const { links_down, nodes_down, cut_off } = state.failure;
    const routes = !state.served[this.demand]?.route ? null : [["before", start], ["after", state]].slice(Number(state.isStart));
    const [changes, entries] = this.changes();
    this.map.paint({
      ...changes,
      ...{ links_down, nodes_down, cut_off },
      directions: state.directions,
      altered: routes ? {} : changes.altered,
      routes: routes?.map(([role, each]) => [role, each.served[this.demand].route]),
    });
    const paths = state.isStart ? [["after", "its paths"]] : [["before", "its paths before"], ["after", "after"]];
    showKey(this.map, [...(routes ? paths : [...bandEntries(), ...entries]), ...downEntries(state.failure)]);
    this.factsOf = (link) => {
      if (links_down.includes(link) || state.loads[2 * link] === null) return [];
      return [2 * link, 2 * link + 1].map((arc) => {
        const amounts = `${numberText(state.loads[arc])}${state.whatIf.duplex ? " of" : ", sharing"} ${state.amountText(state.whatIf.capacity[arc])}`;
        return [arcName(view, arc), `${percentText(state.directions[arc])}: ${amounts}`];
      });
    };
    showFailure(this.side, this);
  }

  showWorst() {
    const { view, whatIf, map } = this;
    const { worst, behind, start } = whatIf;
    const [changes, entries] = this.changes();
    map.paint({ ...changes, directions: worst, links_down: start.links_down, nodes_down: start.nodes_down });
    showKey(map, [...bandEntries(), ...entries, ...downEntries({ ...start, cut_off: [] })]);
    this.factsOf = (link) => {
      const sides = view.what_ifs.filter((each) => each.title && (each.worst[2 * link] ?? null) !== null);
      const ways = worst[2 * link] === null ? [] : [2 * link, 2 * link + 1];
      return [
        ...ways.map((arc) => [arcName(view, arc), percentText(worst[arc])]),
        ...sides.map((each) => [each.title, percentText(peakOf(each.worst, link))]),
        ...(behind[link] === null ? [] : [["Worst when this fails", behind[link]]]),
      ];
    };
    const [first, last] = [view.what_ifs[0], view.what_ifs.at(-1)];
    const isPair = first !== last && first.worst.length > 0 && last.worst.length > 0;
    const before = !isPair ? this.start.directions : whatIf === last ? first.worst : null;
    const withCause = (row) => {
      const cause = behind[row.links[0]];
      return { ...row, detail: cause === null ? row.detail : `${row.detail}, if ${cause} fails`, choose: () => this.fail(cause) };
    };
    html(this.side, "h3", {}, `${whatIf.title ? `${whatIf.title}: t` : "T"}he worst case`);
    html(this.side, "p", { class: "note" }, "Each direction's highest utilisation over the single failures of links, bundles, nodes and risk groups.");
    if (isPair) showSection(this.side, "Changed most, from before to after", this.shifts(first, last), map);
    const fullest = oneForEachHop(linkRows(this, worst, before, start.links_down));
    showSection(this.side, "Fullest", fullest.slice(0, MOST_LEADERS).map(withCause), map);
  }

  // The links whose worst case moved most. A click shows the failure that loaded one before.
  shifts(first, last) {
    const shift = ({ links: [link] }) => (first.worst[2 * link] === null ? 0 : Math.abs(peakOf(last.worst, link) - peakOf(first.worst, link)));
    const moved = oneForEachHop(linkRows(this, last.worst, first.worst)).filter((row) => shift(row) > 5e-4);
    moved.sort((a, b) => shift(b) - shift(a));
    return moved.slice(0, MOST_DETAILS).map((row) => ({ ...row, choose: () => this.fail(first.behind[row.links[0]]) }));
  }

  showLayer(layer) {
    const { map, view } = this;
    const text = layer.is_share ? percentText : (value) => numberText(value, 3);
    map.paint({ ...layer, alarms: layer.directions ? [] : layer.alarms });
    const alarm = layer.alarms.length && ["alarm", `${layer.alarm} (${layer.alarms.length})`];
    showKey(map, [...(layer.directions ? bandEntries() : [rampEntry(...layer.limits.map(text)), alarm]), ...downEntries(layer)]);
    this.factsOf = (link) => (layer.shares[link] === null ? [] : [[layer.label, text(layer.shares[link])]]);
    const alarms = new Set(layer.alarms);
    const value = (link) => layer.shares[link] ?? Number.MAX_VALUE;
    const ranked = [...view.links.keys()].filter((link) => layer.shares[link] !== null || alarms.has(link));
    ranked.sort((a, b) => alarms.has(b) - alarms.has(a) || value(b) - value(a));
    const rows = ranked.slice(0, MOST_LEADERS).map((link) => ({
      name: view.links[link],
      value: layer.shares[link] === null ? "ends service" : text(layer.shares[link]),
      isAlarm: alarms.has(link),
      links: [link],
      choose: this.whatIf && (() => this.fail(view.links[link])),
    }));
    html(this.side, "h3", {}, layer.label);
    showRows(html(this.side, "ol", { class: "rows" }), rows, map);
    html(this.side, "p", { class: "note" }, layer.note);
  }

  showPlan() {
    const { plan } = this.view;
    this.showPlain("What to change, and its gain", { plan });
    const rows = plan.map((step, index) => ({ name: `${index + 1}. ${step.text}`, value: "", detail: step.gain, nodes: step.nodes }));
    showRows(html(this.side, "ol", { class: "rows" }), rows, this.map);
    html(this.side, "p", { class: "note" }, "New links are dashed, upgrades blue, and hardened components green.");
  }

  showPlain(title = `${counted(this.view.nodes.length, "node")}, ${counted(this.view.links.length, "link")}`, picture = {}) {
    this.map.paint(picture);
    showKey(this.map, []);
    this.factsOf = () => [];
    html(this.side, "h3", {}, title);
  }
}
