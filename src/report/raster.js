// Paints nodes and a slice of gas, pixel by pixel. It needs no graphics card, so it looks the same
// on every machine.

/** The depth of a node's near surface at the pixels around its centre; NaN where it has none. */
function nodeStamp(camera, half) {
  const reach = Math.ceil(half * (camera.axes ? 1.3 : 1.75));
  const side = 2 * reach + 1;
  const depths = new Float32Array(side * side).fill(NaN);
  for (let y = -reach, at = 0; y <= reach; ++y) {
    for (let x = -reach; x <= reach; ++x, ++at) {
      if (camera.axes) {
        // Discs overlap, and each pixel goes to the nearest centre.
        if (x * x + y * y <= (1.3 * half) ** 2) depths[at] = x * x + y * y;
        continue;
      }
      // A line of sight is inside a cube while it is between all three pairs of faces.
      let enters = -Infinity;
      let leaves = Infinity;
      for (let axis = 0; axis < 3; ++axis) {
        const rate = camera.away[axis] || 1e-9;
        const middle = (y * camera.up[axis] - x * camera.right[axis]) / rate;
        enters = Math.max(enters, middle - half / Math.abs(rate));
        leaves = Math.min(leaves, middle + half / Math.abs(rate));
      }
      if (enters <= leaves) depths[at] = enters;
    }
  }
  return {reach, side, depths};
}

class Raster {
  /** Covers the camera's window, with `density` pixels to each of the stage's. */
  constructor(camera, density, style) {
    Object.assign(this, {camera, density, style});
    [this.left, this.top, this.width, this.height] =
        camera.window.map((value) => Math.round(value * density));
    this.image = new ImageData(Math.max(this.width, 1), Math.max(this.height, 1));
    this.depth = new Float32Array(this.width * this.height).fill(Infinity);
    this.node = new Int32Array(this.depth.length).fill(-1);
    this.gas = new Float32Array(this.depth.length).fill(NaN);
  }

  /** Paints the nodes. A flat view has only those that the cut goes through. */
  addNodes(positions, widths, cut, thickness) {
    const {camera, density, width, height, depth} = this;
    const stamps = new Map();
    this.halves = new Float32Array(widths.length);
    for (let node = 0; node < widths.length; ++node) {
      if (thickness[node] > 0) continue;
      if (camera.axes &&
          Math.abs(positions[3 * node + cut.normal] - cut.offset) > 0.75 * widths[node])
        continue;
      const at = camera.project(positions.subarray(3 * node, 3 * node + 3));
      const half =
          clamp(this.style.nodeHalfWidth * widths[node] * camera.scale * density + 0.3, 0.9, 400);
      const size = Math.round(32 * Math.log2(half));
      if (!stamps.has(size)) stamps.set(size, nodeStamp(camera, 2 ** (size / 32)));
      const {reach, side, depths} = stamps.get(size);
      const left = Math.floor(at[0] * density) - this.left - reach;
      const top = Math.floor(at[1] * density) - this.top - reach;
      const away = camera.axes ? 0 : at[2] * density;
      this.halves[node] = half;
      for (let y = Math.max(top, 0); y < Math.min(top + side, height); ++y) {
        for (let x = Math.max(left, 0); x < Math.min(left + side, width); ++x) {
          const here = away + depths[(y - top) * side + x - left];
          if (here < depth[y * width + x]) {
            depth[y * width + x] = here;
            this.node[y * width + x] = node;
          }
        }
      }
    }
  }

  /** Shells as surfaces and beams as ribbons; in a flat view, as lines where the cut meets them. */
  addElements(positions, {elements, thickness, places}, cut) {
    const {camera, density} = this;
    const pointOf = (node) => positions.subarray(3 * node, 3 * node + 3);
    const corner = (point, node) => {
      const [x, y, away] = camera.project(point).map((value) => value * density);
      return {x: x - this.left, y: y - this.top, away: camera.axes ? 0 : away, node};
    };
    for (let at = 0; at < elements.length; at += 4) {
      const nodes = [...elements.subarray(at, at + 4)];
      const beam = nodes[1] === nodes[2];
      const half = Math.max(thickness[nodes[0]] * camera.scale * density / 2, 1.5 * density);
      if (!camera.axes) {
        const corners = nodes.map((node) => corner(pointOf(node), node));
        beam ? this.addRibbon(corners[0], corners[1], half) : this.addQuadrangle(corners);
        continue;
      }
      const slack = beam ? thickness[nodes[0]] / 2 : 1e-3 * places[4 * nodes[0] + 3];
      const heights = nodes.map((node) => pointOf(node)[cut.normal] - cut.offset);
      const ends = nodes.flatMap((node, k) => {
        const [from, to] = [heights[k], heights[(k + 1) % 4]];
        if (Math.abs(from) <= slack) return [corner(pointOf(node), node)];
        if (Math.abs(to) <= slack || from * to > 0) return [];
        const next = pointOf(nodes[(k + 1) % 4]);
        const share = from / (from - to);
        return [corner(pointOf(node).map((own, axis) => own + share * (next[axis] - own)), node)];
      });
      if (ends.length === 4 && !beam) this.addQuadrangle(ends);
      else if (ends.length > 1) this.addRibbon(ends[0], ends.at(beam ? 1 : -1), half);
    }
  }

  addRibbon(from, to, half) {
    const scale = half / (Math.hypot(to.x - from.x, to.y - from.y) || 1);
    const beside = (end, side) => ({
      x: end.x + side * scale * (to.y - from.y),
      y: end.y - side * scale * (to.x - from.x),
      away: end.away - half,
      node: end.node,
    });
    this.addQuadrangle([beside(from, -1), beside(to, -1), beside(to, 1), beside(from, 1)]);
  }

  /** Each pixel goes to the nearest corner's node. */
  addQuadrangle(corners) {
    const {width, height, depth} = this;
    const turn = (p, q, x, y) => (p.x - x) * (q.y - y) - (p.y - y) * (q.x - x);
    const [xs, ys] = [corners.map(({x}) => x), corners.map(({y}) => y)];
    const [left, right] = [Math.max(Math.min(...xs), 0), Math.min(Math.max(...xs), width - 1)];
    const [top, bottom] = [Math.max(Math.min(...ys), 0), Math.min(Math.max(...ys), height - 1)];
    for (const [a, b, c] of [corners.slice(0, 3), [corners[0], corners[2], corners[3]]]) {
      const area = turn(b, c, a.x, a.y);
      for (let y = Math.ceil(top); y <= bottom && area !== 0; ++y) {
        for (let x = Math.ceil(left); x <= right; ++x) {
          const u = turn(b, c, x, y) / area;
          const v = turn(c, a, x, y) / area;
          const away = u * a.away + v * b.away + (1 - u - v) * c.away;
          if (Math.min(u, v, 1 - u - v) < -1e-9 || away >= depth[y * width + x]) continue;
          depth[y * width + x] = away;
          const apart = (p) => (p.x - x) ** 2 + (p.y - y) ** 2;
          this.node[y * width + x] = corners.reduce((p, q) => (apart(q) < apart(p) ? q : p)).node;
        }
      }
    }
  }

  /** The slope of depth over a step to each side; to one side only, at an edge. */
  slope(pixel, stride, steps) {
    const {depth} = this;
    const before = (depth[pixel] - (depth[pixel - stride * steps] ?? Infinity)) / steps;
    const after = ((depth[pixel + stride * steps] ?? Infinity) - depth[pixel]) / steps;
    if (Math.abs(after - before) < this.style.edgeSlope) return (before + after) / 2;
    const gentler = Math.abs(before) < Math.abs(after) ? before : after;
    return Number.isFinite(gentler) ? gentler : 0;
  }

  light(pixel) {
    // Slopes taken across a node follow the body's surface, not the faces of its cubes.
    const steps = Math.max(2, Math.round(1.2 * this.halves[this.node[pixel]]));
    const x = this.slope(pixel, 1, steps);
    const y = this.slope(pixel, this.width, steps);
    return 0.74 + 0.36 * dot(this.style.toLamp, [x, y, -1]) / Math.sqrt(1 + x * x + y * y);
  }

  paintNodes(values, scale) {
    const {data} = this.image;
    const entries = Int32Array.from(values, (value) => ColourScale.entry(scale.share(value)));
    for (let pixel = 0; pixel < this.node.length; ++pixel) {
      if (this.node[pixel] < 0) continue;
      const light = this.camera.axes ? 1 : this.light(pixel);
      const entry = entries[this.node[pixel]];
      for (let channel = 0; channel < 3; ++channel)
        data[4 * pixel + channel] = light * scale.table[entry + channel];
      data[4 * pixel + 3] = 255;
    }
  }

  /** Paints the slice of gas. Call it after the nodes, which show through from behind it. */
  paintGas(cut, values, scale) {
    const {camera, density, width, height, image: {data}} = this;
    const [across, up] = cut.lookups;
    const columns = cut.across.length;
    // The place on the grid and the depth are both linear in the pixel.
    const [start, right, down] = [[0, 0], [1, 0], [0, 1]].map(([x, y]) => {
      const point =
          camera.onCut((this.left + x + 0.5) / density, (this.top + y + 0.5) / density, cut);
      return [
        across.stepOf(point[cut.axes[0]]), up.stepOf(point[cut.axes[1]]),
        camera.project(point)[2] * density
      ];
    });
    const along = (part, x, y) =>
        start[part] + x * (right[part] - start[part]) + y * (down[part] - start[part]);
    for (let y = 0, pixel = 0; y < height; ++y) {
      for (let x = 0; x < width; ++x, ++pixel) {
        const u = along(0, x, y);
        const v = along(1, x, y);
        if (!(u >= 0 && u <= across.steps && v >= 0 && v <= up.steps)) continue;
        const covered = this.node[pixel] >= 0;
        if (covered &&
            (camera.axes || this.depth[pixel] < along(2, x, y) + this.halves[this.node[pixel]] / 2))
          continue;
        const column = across.places[u | 0];
        const row = up.places[v | 0];
        const corner = (row | 0) * columns + (column | 0);
        const share = column - (column | 0);
        const below = values[corner] + share * (values[corner + 1] - values[corner]);
        const above = values[corner + columns] +
            share * (values[corner + columns + 1] - values[corner + columns]);
        this.gas[pixel] = below + (row - (row | 0)) * (above - below);
        const entry = ColourScale.entry(scale.share(this.gas[pixel]));
        const opacity = covered ? 0.45 : 1;
        for (let channel = 0; channel < 3; ++channel) {
          data[4 * pixel + channel] +=
              opacity * (scale.table[entry + channel] - data[4 * pixel + channel]);
        }
        data[4 * pixel + 3] = 255;
      }
    }
  }

  drawOn(context) {
    const {width, height} = this.image;
    const canvas = Object.assign(document.createElement("canvas"), {width, height});
    canvas.getContext("2d").putImageData(this.image, 0, 0);
    context.drawImage(
        canvas, this.left / this.density, this.top / this.density, width / this.density,
        height / this.density);
  }

  /** Whether a node stands between the viewer and a point, as the camera projects it. */
  hides([x, y, away]) {
    const pixel = this.pixelAt(x, y);
    return !this.camera.axes &&
        this.depth[pixel] + 2 * this.halves?.[this.node[pixel]] < away * this.density;
  }

  /** The index of the pixel at a point of the stage; −1 outside the window. */
  pixelAt(x, y) {
    const column = Math.floor(x * this.density) - this.left;
    const row = Math.floor(y * this.density) - this.top;
    return column < 0 || column >= this.width || row < 0 || row >= this.height ?
        -1 :
        row * this.width + column;
  }
}
