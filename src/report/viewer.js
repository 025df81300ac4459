// Draws what the animation's controls have chosen.

const byId = (id) => document.getElementById(id);

class Viewer {
  constructor(film) {
    this.film = film;
    this.stage = byId("stage");
    /** The parts, of "gas" and "solid", that have no field to show. */
    this.plain = new Set();
    this.fillChoices();
    this.resetPose();
    byId("still").hidden = true;
    byId("live").hidden = false;
    this.draw();
    new ResizeObserver(() => this.redraw()).observe(byId("player"));
  }

  fillChoices() {
    const {dimension, frames, gas, solid, cuts} = this.film;
    const offer = (id, labels) => {
      for (const [index, label] of labels.entries()) byId(id).add(new Option(label, index));
    };
    const reached = (part, field) =>
        frames.some((frame) => frame[part][field][1] > this.film.style.roundingNoise);
    for (const [part, {fields}] of Object.entries({gas, solid}).filter(([, data]) => data)) {
      offer(`${part}-field`, fields.map((field) => field.label));
      const options = [...byId(`${part}-field`).options];
      // A field that is zero throughout has nothing to show.
      const kept = options.filter((_, field) => reached(part, field));
      if (kept.length === 0) this.plain.add(part);
      byId(`${part}-field`).replaceChildren(...(kept.length > 0 ? kept : [new Option("shown", 0)]));
      byId(`${part}-field`).selectedIndex = 0;
      if (gas && solid) byId(`${part}-field`).add(new Option("hidden", -1));
    }
    const size =
        Math.hypot(...this.film.domain[1].map((upper, axis) => upper - this.film.domain[0][axis]));
    const place = (offset) => displayQuantity(Math.abs(offset) < 1e-6 * size ? 0 : offset, "m");
    offer("cut", cuts.map(({normal, offset}) => `${AXIS_NAMES[normal]} = ${place(offset)}`));
    const moves = Boolean(solid) && reached("solid", solid.packedFields);
    const shown = {
      "gas-field": gas,
      "solid-field": solid,
      view: dimension === 3,
      cut: dimension === 3,
      magnify: moves
    };
    for (const [id, wanted] of Object.entries(shown)) byId(id).parentNode.hidden = !wanted;
    if (dimension === 2 || !solid) byId("view").value = "flat";
    byId("slider").max = frames.length - 1;
    // A structure is best shown at the last frame, and a wave while it travels.
    byId("slider").value = moves ? frames.length - 1 : Math.floor(frames.length / 2);
    // By then a charge's wave has gone, and only its peak is left to show.
    const peak =
        [...byId("gas-field").options].find((option) => option.text === "peak overpressure");
    const charged = this.film.markers.some(({kind}) => kind === "charge");
    if (moves && peak && charged) peak.selected = true;
  }

  get cut() { return this.film.cuts[byId("cut").value]; }
  get flat() { return byId("view").value === "flat"; }
  /** The index of the part's chosen field; −1 if it is not shown. */
  field(part) { return this.film[part] ? Number(byId(`${part}-field`).value) : -1; }

  /** The viewer stands on the bodies' side of the slice, which is then their backdrop. */
  resetPose() {
    const {cut, film: {solid, gas}} = this;
    let turn = cut.normal === 0 ? -0.6 : -1;
    if (gas && solid && cut.normal < 2) {
      const [lower, upper] = solid.bounds.map((corner) => corner[cut.normal] - cut.offset);
      const side = Math.abs(upper + lower) < 0.1 * (upper - lower) ? 0 : Math.sign(upper + lower);
      if (side === (cut.normal === 0 ? -1 : 1)) turn += Math.PI;
    }
    this.pose = {turn, tilt: Camera.TILT, zoom: 1, shift: [0, 0]};
  }

  /** Draws once before the screen is next painted, however often it is asked. */
  redraw() {
    this.request ??= requestAnimationFrame(() => {
      this.request = undefined;
      this.draw();
    });
  }

  /** The gas's box, or with the gas hidden, the one that the bodies sweep. */
  box() {
    const {domain, solid} = this.film;
    if (this.field("gas") >= 0 || !solid) return domain;
    const margin = this.flat ?
        0.03 * Math.hypot(...solid.bounds[1].map((upper, axis) => upper - solid.bounds[0][axis])) :
        0;
    return solid.bounds.map(
        (corner, side) => corner.map((value) => value + (side ? margin : -margin)));
  }

  /** The part's colour scale, with its bar drawn; undefined if the part is not shown. */
  scaleOf(part, frame) {
    const field = this.field(part);
    byId(`${part}-bar`).hidden = field < 0 || this.plain.has(part);
    if (field < 0) return undefined;
    const frames = byId("range").value === "run" ? this.film.frames : [frame];
    const ranges = frames.map((each) => this.film.range(part, each, field, this.cut));
    return new ColourScale(
        this.film[part].fields[field], ranges, this.film.colours[part], this.film.style);
  }

  nodeWidths(frame) {
    const [damage, strain] = [0, 1].map((field) => this.film.solidField(frame, field));
    const {widening, mostWidenedStrain} = this.film.style;
    return strain.map(
        (value, node) => this.film.solid.places[4 * node + 3] *
            (1 + widening * Math.min(value, mostWidenedStrain) * (1 - damage[node])));
  }

  /** The height of the stage follows the shape of the scene. */
  fitStage(box) {
    const [across, up] = this.cut.axes.map((axis) => box[1][axis] - box[0][axis]);
    const width = this.stage.clientWidth;
    const wanted = this.flat ? (width - 128) * up / across + 66 : 0.85 * width;
    this.stage.style.height = `${Math.round(clamp(wanted, 260, 580))}px`;
  }

  draw() {
    const {film, stage, cut, flat} = this;
    const frame = film.frames[byId("slider").value];
    const box = this.box();
    this.fitStage(box);
    const camera = new Camera(
        box, stage.clientWidth, stage.clientHeight, this.pose, flat ? cut.axes : undefined);
    // A moving picture is painted coarsely, for speed.
    const raster = new Raster(camera, this.moving ? 1 : 2, film.style);
    const scales = {gas: this.scaleOf("gas", frame), solid: this.scaleOf("solid", frame)};
    let nodeValues;
    if (scales.solid) {
      nodeValues = film.solidField(frame, this.field("solid"));
      const positions = film.positions(frame, Number(byId("magnify").value));
      raster.addNodes(positions, this.nodeWidths(frame), cut, film.solid.thickness);
      raster.addElements(positions, film.solid, cut);
      raster.paintNodes(nodeValues, scales.solid);
    }
    if (scales.gas) raster.paintGas(cut, film.gasField(frame, this.field("gas"), cut), scales.gas);
    for (const [part, scale] of Object.entries(scales)) scale?.drawBar(byId(`${part}-bar`));
    this.drawn = {raster, scales, nodeValues};

    const context = freshContext(stage);
    raster.drawOn(context);
    if (flat) {
      drawFlatAxes(context, camera, cut);
    } else {
      if (scales.gas) drawSliceEdge(context, camera, cut);
      drawBox(context, camera, box);
      drawCompass(context, camera);
    }
    const onCut = ({at}) =>
        Math.abs(at[cut.normal] - cut.offset) * camera.scale < 3 * this.pose.zoom;
    if (scales.gas) drawMarkers(context, raster, flat ? film.markers.filter(onCut) : film.markers);
    byId("cut").disabled = !flat && !scales.gas;
    byId("clock").textContent = displayQuantity(frame.time, "s", 4);
    this.readAt(-1, -1);
  }

  /** Says what is at a point of the stage, or else how to use it. */
  readAt(x, y) {
    const {raster, scales, nodeValues} = this.drawn;
    const pixel = raster.pixelAt(x, y);
    const node = raster.node[pixel];
    const [scale, value] =
        node >= 0 ? [scales.solid, nodeValues[node]] : [scales.gas, raster.gas[pixel]];
    byId("hint").textContent = Number.isFinite(value) ?
        `${scale.field.label} ≈ ${displayQuantity(value, scale.field.unit, 2)}` :
        this.hint();
  }

  hint() {
    const {frames, framesInRun, gas, solid} = this.film;
    const count = (number) => number.toLocaleString("en");
    return [
      this.flat ? "Drag to move." : "Drag to turn, and with Shift to move.",
      "Ctrl and the wheel zoom.",
      frames.length < framesInRun && `It shows ${frames.length} of ${count(framesInRun)} frames.`,
      gas?.stride > 1 && `One in ${gas.stride} of the gas's grid lines is shown.`,
      solid?.count < solid?.nodesInRun &&
          `${count(solid.nodesInRun)} nodes are merged into ${count(solid.count)}.`,
    ].filter(Boolean)
        .join(" ");
  }
}
