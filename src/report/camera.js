// A view without perspective: square on to a slice, or from any side with z up.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unitVector = (axis) => [0, 1, 2].map((other) => Number(other === axis));

class Camera {
  /**
   * Fits `box` into a stage of `width` × `height`. With `axes`, those run right and up. Else the
   * viewer stands at `pose.turn` about z, and is raised by `pose.tilt`.
   */
  constructor(box, width, height, pose, axes) {
    const size = box[1].map((upper, axis) => upper - box[0][axis]);
    this.centre = box[0].map((lower, axis) => lower + size[axis] / 2);
    this.axes = axes;
    if (axes) {
      [this.right, this.up] = axes.map(unitVector);
      this.away = unitVector(3 - axes[0] - axes[1]);
      const [across, up] = axes.map((axis) => size[axis]);
      const [roomX, roomY] = [width - 128, height - 66];
      this.scale = pose.zoom * Math.min(roomX / across, roomY / up);
      const [shownX, shownY] =
          [Math.min(roomX, this.scale * across), Math.min(roomY, this.scale * up)];
      /** The part of the stage that shows the scene. */
      this.window =
          [(width - shownX) / 2, 20 + (roomY - shownY) / 2, shownX, shownY].map(Math.round);
    } else {
      [this.right, this.up, this.away] = Camera.directions(pose.turn, pose.tilt);
      // It is fitted at its first tilt, so that turning it does not change its size.
      const wide = Math.hypot(size[0], size[1]);
      const tall = wide * Math.sin(Camera.TILT) + size[2] * Math.cos(Camera.TILT);
      this.scale = pose.zoom * Math.min((width - 90) / wide, (height - 50) / tall);
      this.window = [0, 0, width, height];
    }
    const [left, top, shownX, shownY] = this.window;
    this.middle = [
      left + shownX / 2 + pose.zoom * pose.shift[0], top + shownY / 2 + pose.zoom * pose.shift[1]
    ];
  }

  static TILT = 0.45;

  static directions(turn, tilt) {
    const [sin, cos, rise, level] =
        [Math.sin(turn), Math.cos(turn), Math.sin(tilt), Math.cos(tilt)];
    return [[-sin, cos, 0], [-rise * cos, -rise * sin, level], [-level * cos, -level * sin, -rise]];
  }

  /** Returns a point's position right, down and away from the viewer, in pixels of the stage. */
  project(point) {
    const offset =
        [point[0] - this.centre[0], point[1] - this.centre[1], point[2] - this.centre[2]];
    return [
      this.middle[0] + this.scale * dot(this.right, offset),
      this.middle[1] - this.scale * dot(this.up, offset),
      this.scale * dot(this.away, offset),
    ];
  }

  /** Where the line of sight through a pixel meets the cut; not finite if that is edge on. */
  onCut(x, y, cut) {
    const start = this.centre.map(
        (value, axis) => value +
            ((x - this.middle[0]) * this.right[axis] - (y - this.middle[1]) * this.up[axis]) /
                this.scale);
    const distance = (cut.offset - start[cut.normal]) / this.away[cut.normal];
    return start.map((value, axis) => value + distance * this.away[axis]);
  }
}
