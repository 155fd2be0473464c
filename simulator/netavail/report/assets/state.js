// One state of a network, put together from the start and a failure's differences from it.
// Nothing is routed here. The records are those of what_if/records.py.

class State {
  // With no `failure`, it is the start.
  constructor(view, whatIf, failure = whatIf.start) {
    Object.assign(this, { view, whatIf, failure });
    this.loads = whatIf.capacity.map(() => null);
    this.served = [];
    for (const { arcs, loads, served } of [whatIf.start, failure]) {
      arcs.forEach((arc, index) => (this.loads[arc] = loads[index]));
      served.demands.forEach((demand, index) => {
        this.served[demand] = {
          delivered: served.delivered[index],
          latency: served.latencies[index],
          status: whatIf.causes[served.causes[index]],
          route: whatIf.routes[served.routes[index]],
        };
      });
    }
    const full = new Set(failure.full);
    const { least } = PALETTE.bands.at(-1);
    // Loads are rounded, so the record decides what is full.
    this.directions = this.loads.map((load, arc) => {
      if (load === null) return null;
      const utilisation = this.channelLoad(arc) / whatIf.capacity[arc];
      return full.has(arc) ? Math.max(utilisation, least) : Math.min(utilisation, 0.999999);
    });
  }

  get isStart() {
    return this.failure === this.whatIf.start;
  }

  channelLoad(arc) {
    return this.loads[arc] + (this.whatIf.duplex ? 0 : this.loads[arc ^ 1]);
  }

  amountText(traffic) {
    return `${numberText(traffic)} ${this.whatIf.unit ?? ""}`.trim();
  }

  // Positions of the followed demands, those that lose most first.
  demandsByHarm() {
    const { demands } = this.whatIf;
    const short = (demand) => demands[demand].traffic - this.served[demand].delivered;
    return [...demands.keys()].sort(
      (a, b) => this.suffers(b) - this.suffers(a) || short(b) - short(a) || demands[b].traffic - demands[a].traffic,
    );
  }

  suffers(demand) {
    return this.served[demand].status !== "available";
  }
}

// Of a utilisation for each arc, that of a link's fuller direction; null if the link is not there.
function peakOf(directions, link) {
  return directions[2 * link] === null ? null : Math.max(directions[2 * link], directions[2 * link + 1]);
}

function arcEnds(view, arc) {
  const ends = view.ends[arc >> 1];
  return arc % 2 ? ends.toReversed() : ends;
}

function arcName(view, arc, sign = "→") {
  return arcEnds(view, arc).map((node) => view.nodes[node]).join(` ${sign} `);
}

function demandName({ source, target, class: own }) {
  return `${source} → ${target}${own === null ? "" : ` · ${own}`}`;
}

function failureName({ kind, name }) {
  return name.startsWith(`${kind} `) ? name : `${kind} ${name}`;
}
