// The axes, edges and names around the painted scene.

const AXIS_NAMES = ["x", "y", "z"];

function strokeThrough(context, points) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  context.stroke();
}

/** Draws text with a white outline, which is legible on any colour. */
function drawLabel(context, text, x, y, textAlign = "center") {
  context.save();
  Object.assign(
      context, {textAlign, strokeStyle: "#fffd", lineWidth: 3, lineJoin: "round", fillStyle: INK});
  context.strokeText(text, x, y);
  context.fillText(text, x, y);
  context.restore();
}

function drawFlatAxes(context, camera, cut) {
  const [left, top, width, height] = camera.window;
  const lower = camera.onCut(left, top + height, cut);
  const upper = camera.onCut(left + width, top, cut);
  const [across, up] = camera.axes;
  const unit = displayUnit(Math.max(upper[across] - lower[across], upper[up] - lower[up]), "m");
  const ticks = (axis, pixels) =>
      roundTicks(lower[axis], upper[axis], unit, Math.max(2, Math.floor(pixels / 55)))
          .map(
              (tick) =>
                  [pixels * (tick.value - lower[axis]) / (upper[axis] - lower[axis]), tick.label]);
  context.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  context.textAlign = "center";
  for (const [place, label] of ticks(across, width)) {
    context.fillRect(left + place - 0.5, top + height, 1, 5);
    context.fillText(label, left + place, top + height + 18);
  }
  context.fillText(`${AXIS_NAMES[across]} (${unit.symbol})`, left + width / 2, top + height + 36);
  context.textAlign = "right";
  for (const [place, label] of ticks(up, height)) {
    context.fillRect(left - 5, top + height - place - 0.5, 5, 1);
    context.fillText(label, left - 8, top + height - place + 4);
  }
  context.save();
  context.translate(left - 46, top + height / 2);
  context.rotate(-Math.PI / 2);
  Object.assign(context, {textAlign: "center"})
      .fillText(`${AXIS_NAMES[up]} (${unit.symbol})`, 0, 0);
  context.restore();
}

/** The box's edges go behind what is painted, and the outermost along each axis gets its length. */
function drawBox(context, camera, box) {
  const corner = (bits) => camera.project([0, 1, 2].map((axis) => box[(bits >> axis) & 1][axis]));
  for (let axis = 0; axis < 3; ++axis) {
    const edges = [0, 1, 2, 3, 4, 5, 6, 7]
                      .filter((bits) => !((bits >> axis) & 1))
                      .map((bits) => [corner(bits), corner(bits | (1 << axis))]);
    context.save();
    Object.assign(context, {globalCompositeOperation: "destination-over", strokeStyle: "#c3cad3"});
    for (const edge of edges) strokeThrough(context, edge);
    context.restore();
    const [x, y] =
        edges.map(([from, to]) => [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2])
            .reduce(
                (best, middle) =>
                    ((axis === 2 ? middle[0] < best[0] : middle[1] > best[1]) ? middle : best));
    const side = x < camera.middle[0] ? -1 : 1;
    const text = `${AXIS_NAMES[axis]}: ${displayQuantity(box[1][axis] - box[0][axis], "m")}`;
    drawLabel(context, text, x + 8 * side, y + (axis === 2 ? 4 : 16), side < 0 ? "right" : "left");
  }
}

function drawSliceEdge(context, camera, cut) {
  const corners = [[0, 0], [-1, 0], [-1, -1], [0, -1], [0, 0]].map(([column, row]) => {
    const point = [cut.offset, cut.offset, cut.offset];
    point[cut.axes[0]] = cut.across.at(column);
    point[cut.axes[1]] = cut.up.at(row);
    return camera.project(point);
  });
  context.save();
  Object.assign(
      context,
      {globalCompositeOperation: "destination-over", strokeStyle: "#7d8b9b", lineWidth: 2});
  strokeThrough(context, corners);
  context.restore();
}

/** Draws the direction of each axis. */
function drawCompass(context, camera) {
  const origin = [40, camera.window[3] - 40];
  AXIS_NAMES.forEach((name, axis) => {
    const tip =
        (length) => [origin[0] + length * camera.right[axis], origin[1] - length * camera.up[axis]];
    strokeThrough(context, [origin, tip(22)]);
    drawLabel(context, name, tip(30)[0], tip(30)[1] + 4);
  });
}

/** Draws the marks. Those behind a body are drawn faintly. */
function drawMarkers(context, raster, markers) {
  const {camera} = raster;
  const [left, top, width, height] = camera.window;
  const named = [];
  for (const {kind, name, at} of markers) {
    const [x, y] = camera.project(at);
    if (x < left - 1 || x > left + width + 1 || y < top - 1 || y > top + height + 1) continue;
    context.globalAlpha = raster.hides(camera.project(at)) ? 0.4 : 1;
    const charge = kind === "charge";
    const symbol = new Path2D(
        charge ? `M${x - 6} ${y}l6 -6l6 6l-6 6z` : `M${x - 3.5} ${y}a3.5 3.5 0 1 0 0 -0.01z`);
    context.save();
    Object.assign(
        context, {fillStyle: charge ? "#d9412b" : "#fff", strokeStyle: INK, lineWidth: 1.2});
    context.fill(symbol);
    context.stroke(symbol);
    context.restore();
    const text = name.length > 24 ? `${name.slice(0, 23)}…` : name;
    const end = x + 4 + context.measureText(text).width;
    if (named.some((other) => Math.abs(other.y - y) < 13 && x < other.end && other.x < end))
      continue;
    named.push({x, y, end});
    drawLabel(context, text, x + 7, y - 6, "left");
  }
}
