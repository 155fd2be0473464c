// The part of a map that is in sight: fitting, zooming and dragging.

const MAP_MARGIN = 34;
const TALLEST_MAP = 720;
const DRAG_PIXELS = 5; // a pointer that moves less is clicking

class Viewport {
  // `on` has what to do when the view has `moved`, and at a `click`, a `hover` or a `leave`.
  constructor(panel, points, on) {
    this.root = panel.querySelector(".map");
    this.on = on;
    const ends = (pick) => [0, 1].map((axis) => points.reduce((end, p) => pick(end, p[axis]), points[0][axis]));
    [this.low, this.high] = [ends(Math.min), ends(Math.max)];
    for (const each of panel.querySelectorAll("[data-zoom]")) {
      each.onclick = () => this.zoomBy(Number(each.dataset.zoom));
    }
    this.listen();
  }

  listen() {
    const { root } = this;
    let last = null;
    let isDragging = false;
    root.onpointerdown = (event) => ([last, isDragging] = [event, false]);
    root.onpointerup = root.onpointercancel = () => (last = null);
    root.onpointerleave = this.on.leave;
    root.onclick = (event) => isDragging || this.on.click(event);
    root.onpointermove = (event) => {
      if (!last) return this.on.hover(event);
      const [across, down] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (!isDragging && Math.hypot(across, down) < DRAG_PIXELS) return;
      root.setPointerCapture(event.pointerId);
      [last, isDragging] = [event, true];
      this.moveTo([this.centre[0] - across / this.scale, this.centre[1] + down / this.scale]);
    };
    // A pinch on a touchpad comes as this too. A plain wheel scrolls the page.
    root.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(event.deltaY < 0 ? 1.2 : 1 / 1.2, this.pixelOf(event));
    };
  }

  pixelOf(event) {
    const box = this.root.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  }

  project([x, y]) {
    return [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 - (y - this.centre[1]) * this.scale];
  }

  holds([x, y]) {
    return x > 0 && x < this.width && y > 0 && y < this.height;
  }

  fit() {
    const [across, up] = [0, 1].map((axis) => this.high[axis] - this.low[axis] || 1e-9);
    this.width = this.root.clientWidth || 600;
    const margin = Math.min(MAP_MARGIN, this.width / 14);
    const room = this.width - 2 * margin;
    const least = Math.min(460, 0.7 * this.width);
    this.height = Math.round(Math.max(least, Math.min(TALLEST_MAP, (room * up) / across + 2 * MAP_MARGIN)));
    this.root.style.height = `${this.height}px`;
    this.root.setAttribute("viewBox", `0 0 ${this.width} ${this.height}`);
    this.scale = this.wholeScale = Math.min(room / across, (this.height - 2 * MAP_MARGIN) / up, 1e4);
    this.moveTo([0, 1].map((axis) => (this.low[axis] + this.high[axis]) / 2));
  }

  // What is under the pixel stays there.
  zoomBy(factor, [x, y] = [this.width / 2, this.height / 2]) {
    const shrink = 1 / this.scale - 1 / (this.scale * factor);
    this.scale *= factor;
    if (this.scale <= this.wholeScale * 1.01) return this.fit();
    this.moveTo([this.centre[0] + (x - this.width / 2) * shrink, this.centre[1] - (y - this.height / 2) * shrink]);
  }

  moveTo(centre) {
    this.centre = centre.map((value, axis) => Math.max(this.low[axis], Math.min(this.high[axis], value)));
    this.root.classList.toggle("zoomed", this.scale > this.wholeScale);
    this.on.moved();
  }
}
