// The colour of each value, and the bars that show it.

const INK = "#1d232b";
const MUTED = "#5d6875";
const FONT = "12px system-ui, \"Segoe UI\", \"DejaVu Sans\", sans-serif";
/** Pressure below the ambient one fades from the gas's lightest blue to this. */
const SUCTION = [176, 132, 70];

/** Sizes a canvas for the screen's pixels, and returns a context that draws in those of CSS. */
function freshContext(canvas) {
  const density = devicePixelRatio;
  canvas.width = Math.round(canvas.clientWidth * density);
  canvas.height = Math.round(canvas.clientHeight * density);
  const context = canvas.getContext("2d");
  context.scale(density, density);
  return Object.assign(context, {font: FONT, fillStyle: MUTED, strokeStyle: MUTED});
}

function mixColours(stops, share) {
  const place = clamp(share, 0, 1) * (stops.length - 1);
  const stop = Math.min(Math.floor(place), stops.length - 2);
  return stops[stop].map(
      (value, channel) => value + (place - stop) * (stops[stop + 1][channel] - value));
}

class ColourScale {
  static STEPS = 512;

  /**
   * `ranges` has the lowest and highest value of each frame that the scale is for.
   */
  constructor(field, ranges, stops, {shareOfPeaks, roundingNoise}) {
    this.field = field;
    this.logarithmic = field.scale === "logarithmic";
    const peaks =
        ranges.map((range) => range[1]).filter((peak) => peak > roundingNoise).sort((a, b) => a - b);
    const typical = field.top || (peaks[Math.floor(shareOfPeaks * peaks.length)] ?? 1);
    const dips = ranges.map((range) => range[0]).sort((a, b) => a - b);
    const lowest = dips[Math.floor((1 - shareOfPeaks) * dips.length)];
    if (this.logarithmic) {
      this.upper = 10 ** Math.round(Math.log10(typical));
      this.lower = clamp(
          10 ** Math.floor(Math.log10(Math.max(ranges.at(-1)[0], 0))), this.upper / 1e4,
          this.upper / 10);
    } else {
      // A negative range that is small compared with the peak is left off the bar.
      const start = field.scale === "from lowest" || lowest < -0.02 * typical ? lowest : 0;
      const step = roundStep(Math.max(typical - start, 1e-6 * typical) / 20);
      this.lower = step * Math.floor(start / step + 1e-6);
      this.upper = Math.max(step * Math.ceil(typical / step - 1e-6), this.lower + step);
    }
    this.undershot = this.logarithmic || dips[0] < this.lower - 0.02 * (this.upper - this.lower);
    this.exceeded = this.logarithmic || peaks.at(-1) > this.upper * (1 + 1e-6);

    const zero = this.lower < 0 ? this.share(0) : 0;
    const slope = 1 / Math.max(zero, 1 - zero);
    this.table = new Uint8Array(3 * ColourScale.STEPS);
    for (let step = 0; step < ColourScale.STEPS; ++step) {
      const share = slope * (step / (ColourScale.STEPS - 1) - zero);
      this.table.set(
          share < 0 ? mixColours([stops[0], SUCTION], -share) : mixColours(stops, share), 3 * step);
    }
  }

  /** Returns a value's position on the scale, from 0 at the lower end to 1 at the upper. */
  share(value) {
    if (!this.logarithmic) return (value - this.lower) / (this.upper - this.lower);
    return Math.log(Math.max(value / this.lower, 1)) / Math.log(this.upper / this.lower);
  }

  /** Where in `table` the colour of a share starts. */
  static entry(share) { return 3 * Math.round(clamp(share, 0, 1) * (ColourScale.STEPS - 1)); }

  ticks() {
    const {label, unit} = this.field;
    if (this.logarithmic) {
      const values = [0, 1, 2, 3, 4]
                         .map((power) => this.lower * 10 ** power)
                         .filter((value) => value < 2 * this.upper);
      return [label, values.map((value) => ({value, label: displayQuantity(value, unit)}))];
    }
    const shown = displayUnit(Math.max(this.upper, -this.lower), unit);
    return [
      shown.symbol ? `${label} (${shown.symbol})` : label,
      roundTicks(this.lower, this.upper, shown, 6)
    ];
  }

  drawBar(canvas) {
    const context = freshContext(canvas);
    const [left, width] = [28, canvas.clientWidth - 56];
    const [title, ticks] = this.ticks();
    canvas.setAttribute("aria-label", `${title}, ${ticks[0]?.label} to ${ticks.at(-1)?.label}`);
    context.textAlign = "center";
    for (const {value, label} of ticks) {
      const x = left + width * this.share(value);
      context.fillRect(x - 0.5, 32, 1, 4);
      context.fillText(label, x, 49);
    }
    Object.assign(context, {textAlign: "left", fillStyle: INK}).fillText(title, left, 13);
    for (let x = 0; x < width; ++x) {
      const entry = ColourScale.entry(x / (width - 1));
      context.fillStyle = `rgb(${this.table.subarray(entry, entry + 3)})`;
      context.fillRect(left + x, 20, Math.min(2, width - x), 12);
    }
    context.lineWidth = 0.5;
    context.strokeRect(left, 20, width, 12);
    if (this.exceeded) context.fill(new Path2D(`M${left + width + 2} 20v12l10 -6z`));
    context.fillStyle = `rgb(${this.table.subarray(0, 3)})`;
    const lowArrow = new Path2D(this.undershot ? `M${left - 2} 20v12l-10 -6z` : "");
    context.fill(lowArrow);
    context.stroke(lowArrow);
  }
}
