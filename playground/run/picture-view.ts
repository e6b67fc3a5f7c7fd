/** Shows a picture with its true values, or stretched, and reads out the pixel under the pointer. */
import { byId } from "../dom.ts";
import { coloursOf, extremesOf, type Extremes, type Picture } from "./picture.ts";

export class PictureView {
  private readonly canvas = byId<HTMLCanvasElement>("picture");
  private readonly stretch = byId<HTMLInputElement>("stretch");
  private picture?: Picture;

  constructor() {
    this.stretch.addEventListener("change", () => this.show(this.picture));
    this.canvas.addEventListener("pointermove", (event) => this.readOut(event));
    this.canvas.addEventListener("pointerleave", () => byId("pixel").replaceChildren());
  }

  /** Goes back to true values. */
  reset(): void {
    this.stretch.checked = false;
  }

  show(picture: Picture | undefined): void {
    this.picture = picture;
    byId("figure").hidden = !picture;
    if (!picture) return;
    const { width, height } = picture;
    const extremes = extremesOf(picture);
    this.stretch.disabled = !extremes || extremes.low === extremes.high;
    const stretch = this.stretch.checked && !this.stretch.disabled ? extremes : undefined;
    const image = new ImageData(width, height);
    image.data.set(coloursOf(picture, stretch));
    Object.assign(this.canvas, { width, height }).getContext("2d")!.putImageData(image, 0, 0);
    byId("scale").textContent = stretch ? stretchedScale(stretch) : trueScale(picture, extremes);
    if (picture.values.some(Number.isNaN)) byId("scale").append(" NaN is magenta.");
  }

  private readOut({ offsetX, offsetY }: PointerEvent): void {
    if (!this.picture) return;
    const { width, height, full, values } = this.picture;
    const x = Math.min(width - 1, Math.floor((Math.max(0, offsetX) * width) / this.canvas.clientWidth));
    const y = Math.min(height - 1, Math.floor((Math.max(0, offsetY) * height) / this.canvas.clientHeight));
    const pixel = full.map((_, channel) => brief(values[(y * width + x) * full.length + channel])).join(", ");
    byId("pixel").textContent = `[${x}, ${y}] = ${full.length === 1 ? pixel : `[${pixel}]`}`;
  }
}

function stretchedScale({ low, high }: Extremes): string {
  return `Stretched: ${brief(low)} is black and ${brief(high)} is white.`;
}

function trueScale({ full }: Picture, extremes: Extremes | undefined): string {
  const white = full.every((value) => value === full[0]) ? full[0] : `[${full.join(", ")}]`;
  const scale = `0 is black and ${white} is ${full.length === 2 ? "full red or green" : "white"}.`;
  if (!extremes) return scale;
  const [low, high] = [brief(extremes.low), brief(extremes.high)];
  const isClipped = low < 0 || high > Math.max(...full);
  const range = low === high ? `Every value is ${low}` : `The values run from ${low} to ${high}`;
  return `${scale} ${range}${isClipped ? ", so the picture is clipped" : ""}.`;
}

function brief(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(4));
}
