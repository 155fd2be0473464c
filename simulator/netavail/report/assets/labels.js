// Texts on a map. Each goes beside its point, and is left out where it would cover another.

const MOST_LABELS = 80;

class Labels {
  // `obstacles` are the pixels that no text should cover.
  constructor(group, viewport, obstacles) {
    group.replaceChildren();
    Object.assign(this, { group, viewport });
    this.taken = obstacles.map(([x, y]) => ({ x, y, half: 4, rise: 4 }));
  }

  // It keeps `clear` pixels from the point.
  write(whole, point, clear, role = "") {
    if (!this.viewport.holds(point) || this.group.childElementCount >= MOST_LABELS) return;
    const text = whole.length > 20 ? `${whole.slice(0, 19)}…` : whole;
    const half = (role ? 3.9 : 3.2) * text.length + 2;
    const [aside, above] = [clear + half + 2, clear + 8];
    const spot = [[0, -above], [0, above], [aside, 0], [-aside, 0]]
      .map(([across, down]) => ({ x: point[0] + across, y: point[1] + down, half, rise: 6 }))
      .map((box) => ({ ...box, x: Math.max(half, Math.min(this.viewport.width - half, box.x)) }))
      .find((box) => this.isFree(box));
    if (!spot) return;
    this.taken.push(spot);
    svg(this.group, "text", { x: spot.x, y: spot.y + 4, class: role }, text);
  }

  isFree(box) {
    return this.taken.every(
      (other) => Math.abs(other.x - box.x) > other.half + box.half || Math.abs(other.y - box.y) > other.rise + box.rise,
    );
  }
}
