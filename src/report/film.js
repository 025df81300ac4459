// Unpacks what film.cpp and packing.cpp wrote.

function fromBase64(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; ++at) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

async function unpackFrame(text) {
  const stream =
      new Blob([fromBase64(text)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  for (let at = 1; at < bytes.length; ++at) bytes[at] += bytes[at - 1];
  return bytes;
}

/** The values that these bytes stand for; see ByteScale. */
function expandBytes(bytes, [lowest, highest, knee]) {
  const [start, end] = [lowest, highest].map((v) => Math.sign(v) * Math.log1p(Math.abs(v) / knee));
  const table = Float32Array.from({length: 256}, (_, code) => {
    const place = start + (end - start) * code / 255;
    // The step nearest to zero is zero, so that still air shows as still.
    if (Math.abs(place) <= (end - start) / 510) return 0;
    return Math.sign(place) * knee * Math.expm1(Math.abs(place));
  });
  const values = new Float32Array(bytes.length);
  for (let at = 0; at < bytes.length; ++at) values[at] = table[bytes[at]];
  return values;
}

/** For each of many even steps along a grid's axis, its place among the lines, as 3.25. */
function gridLookup(lines) {
  const steps = 8192;
  const places = new Float32Array(steps + 1);
  const length = lines.at(-1) - lines[0];
  for (let step = 0, line = 0; step <= steps; ++step) {
    const at = lines[0] + length * step / steps;
    while (line < lines.length - 2 && lines[line + 1] <= at) ++line;
    places[step] = line + Math.min((at - lines[line]) / (lines[line + 1] - lines[line]), 0.999);
  }
  const stepOf = (at) => steps * (at - lines[0]) / length;
  return {places, steps, stepOf, lineAt: (at) => Math.floor(places[Math.floor(stepOf(at))])};
}

/** The scene of render/scene.hpp: the members of the JSON, with the frames' numbers ready to read. */
class Film {
  static async load(text) {
    const film = Object.assign(new Film(), JSON.parse(text));
    await Promise.all(film.frames.map(async (frame) => {
      frame.bytes = await unpackFrame(frame.bytes);
    }));
    film.gasPoints = 0;
    for (const cut of film.cuts) {
      cut.axes = [cut.normal === 0 ? 1 : 0, cut.normal === 2 ? 1 : 2];
      cut.start = film.gasPoints;
      if (!film.gas) continue;
      film.gasPoints += cut.across.length * cut.up.length;
      cut.lookups = [gridLookup(cut.across), gridLookup(cut.up)];
    }
    if (film.solid) film.prepareSolid();
    return film;
  }

  /** Adds the displacement as a last field, and finds the box that the bodies sweep. */
  prepareSolid() {
    const {solid} = this;
    solid.places = new Float32Array(fromBase64(solid.places).buffer);
    solid.elements = new Int32Array(fromBase64(solid.elements ?? "").buffer);
    solid.thickness = new Float32Array(fromBase64(solid.thickness ?? "").buffer);
    solid.start = this.gas ? this.gasPoints * this.gas.fields.length : 0;
    solid.packedFields = solid.fields.length;
    solid.fields.push({label: "displacement", unit: "m", scale: "from zero"});
    solid.bounds = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]];
    const [lower, upper] = solid.bounds;
    for (const frame of this.frames) {
      const damage = this.solidField(frame, 0);
      const lengths = this.solidField(frame, solid.packedFields);
      const positions = this.positions(frame, 1);
      let longest = 0;
      for (let node = 0; node < solid.count; ++node) {
        if (damage[node] > this.style.dustDamage && frame !== this.frames[0]) continue;
        longest = Math.max(longest, lengths[node]);
        const half = solid.places[4 * node + 3] / 2;
        for (let axis = 0; axis < 3; ++axis) {
          lower[axis] = Math.min(lower[axis], positions[3 * node + axis] - half);
          upper[axis] = Math.max(upper[axis], positions[3 * node + axis] + half);
        }
      }
      frame.solid.push([0, longest]);
    }
  }

  /** Returns a field's values at the cut's grid points, with `across` running fastest. */
  gasField(frame, field, cut) {
    const start = field * this.gasPoints + cut.start;
    return expandBytes(
        frame.bytes.subarray(start, start + cut.across.length * cut.up.length), frame.gas[field]);
  }

  /** The lowest and highest value of a field in a frame. */
  range(part, frame, field, cut) {
    if (part === "solid") return frame.solid[field];
    frame.gasRanges ??= new Map();
    if (!frame.gasRanges.has(cut)) frame.gasRanges.set(cut, this.openGasRanges(frame, cut));
    return frame.gasRanges.get(cut)[field];
  }

  /** The gas's state inside a body has no meaning, so it must not set the range of a scale. */
  openGasRanges(frame, cut) {
    const covered = this.coveredPoints(frame, cut);
    return frame.gas.map((scale, field) => {
      const start = field * this.gasPoints + cut.start;
      const counts = new Uint32Array(256);
      for (let point = 0; point < covered.length; ++point)
        counts[frame.bytes[start + point]] += 1 - covered[point];
      // A logarithmic scale leaves out the gas that no wave has reached, and the charge's own
      // spike.
      const trim = this.gas.fields[field].scale === "logarithmic" ? 0.05 : 0;
      if (trim) counts[0] = 0;
      let total = 0;
      const sums = counts.map((count) => (total += count));
      if (total === 0) return scale;
      const ends = [
        sums.findIndex((sum) => sum > trim * total),
        sums.findIndex((sum) => sum >= (1 - trim) * total)
      ];
      return expandBytes(ends, scale);
    });
  }

  /** Returns a mask that is 1 at the cut's grid points within about one element of a node. */
  coveredPoints(frame, cut) {
    const columns = cut.across.length;
    const covered = new Uint8Array(columns * cut.up.length);
    if (!this.solid) return covered;
    const positions = this.positions(frame, 1);
    const element = (cut.across.at(-1) - cut.across[0]) / (columns - 1);
    for (let node = 0; node < this.solid.count; ++node) {
      if (Math.abs(positions[3 * node + cut.normal] - cut.offset) >
          element + this.solid.places[4 * node + 3])
        continue;
      const column = cut.lookups[0].lineAt(positions[3 * node + cut.axes[0]]);
      const row = cut.lookups[1].lineAt(positions[3 * node + cut.axes[1]]);
      for (let y = Math.max(row - 1, 0); y <= row + 2; ++y) {
        covered.fill(
            1, y * columns + Math.max(column - 1, 0), y * columns + Math.min(column + 3, columns));
      }
    }
    return covered;
  }

  solidField(frame, field) {
    const {count, start, packedFields} = this.solid;
    if (field < packedFields) {
      return expandBytes(
          frame.bytes.subarray(start + field * count, start + (field + 1) * count),
          frame.solid[field]);
    }
    const moves = this.displacements(frame);
    return new Float32Array(count).map(
        (_, node) =>
            Math.sqrt(moves[3 * node] ** 2 + moves[3 * node + 1] ** 2 + moves[3 * node + 2] ** 2));
  }

  /** Returns the x, y and z of each node in turn. */
  displacements(frame) {
    const {count, start, packedFields} = this.solid;
    const moves = new Float64Array(3 * count);
    for (let axis = 0; axis < this.dimension; ++axis) {
      const high = start + (packedFields + 2 * axis) * count;
      for (let node = 0; node < count; ++node) {
        const code = 256 * frame.bytes[high + node] + frame.bytes[high + count + node];
        moves[3 * node + axis] = frame.reach * (code - 32768) / 32767;
      }
    }
    return moves;
  }

  positions(frame, magnify) {
    const {count, origin, places} = this.solid;
    const points = this.displacements(frame);
    for (let node = 0; node < count; ++node) {
      for (let axis = 0; axis < 3; ++axis) {
        points[3 * node + axis] =
            origin[axis] + places[4 * node + axis] + magnify * points[3 * node + axis];
      }
    }
    return points;
  }
}
