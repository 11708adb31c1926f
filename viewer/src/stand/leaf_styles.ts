import { MathUtils } from "three";
import type { LeafShape } from "../decoder/types";

type Pen = CanvasRenderingContext2D;

export interface LeafStyle {
  /** Paints with the stalk at the origin and the tip at y = 1. */
  paint(pen: Pen): void;
}

/** The shader reads red as the outline and green as brightness. */
function ink(brightness: number): string {
  return `rgb(255, ${255 * brightness}, 0)`;
}

function stroke(pen: Pen, brightness: number, width: number, ...ends: [number, number, number, number]): void {
  pen.strokeStyle = ink(brightness);
  pen.lineWidth = width;
  pen.beginPath();
  pen.moveTo(ends[0], ends[1]);
  pen.lineTo(ends[2], ends[3]);
  pen.stroke();
}

/** A toothed, veined blade on a stalk. The lower `taper` is, the nearer to the stalk it is widest. */
function paintBlade(pen: Pen, width: number, stalk: number, taper: number): void {
  const steps = 44;
  const edge = (t: number): number => width * Math.sin(Math.PI * t ** taper) ** 0.9;
  const height = (t: number): number => MathUtils.lerp(stalk, 0.99, t);
  for (const side of [-1, 1]) {
    pen.fillStyle = ink(0.72 + 0.04 * side);
    pen.beginPath();
    for (let step = 0; step <= steps; step++) {
      pen.lineTo(side * edge(step / steps) * (step % 2 ? 1 : 0.94), height(step / steps));
    }
    pen.fill();
    for (let t = 0.03; t < 0.8; t += 0.11) {
      stroke(pen, 0.88, 0.008, 0, height(t), 0.88 * side * edge(t + 0.17), height(t + 0.17));
    }
  }
  stroke(pen, 0.98, 0.016, 0, 0, 0, 0.93);
}

/** A shoot of needles, whose young tip is paler. */
function paintShoot(pen: Pen, start: number, angle: number, length: number): void {
  pen.save();
  pen.translate(0, start);
  pen.rotate(angle);
  for (let y = 0, side = 1; y < length; y += 0.012, side = -side) {
    const lean = side * (0.75 + 0.2 * MathUtils.seededRandom()) * Math.min(1, 0.2 + 12 * (length - y));
    const brightness = 0.4 + 0.2 * MathUtils.seededRandom() + 0.4 * (y / length) ** 2;
    stroke(pen, brightness, 0.008, 0, y, 0.062 * Math.sin(lean), y + 0.062 * Math.cos(lean));
  }
  stroke(pen, 0.25, 0.009, 0, 0, 0, length);
  pen.restore();
}

function paintSpray(pen: Pen): void {
  MathUtils.seededRandom(3);
  for (const side of [-1, 1]) {
    paintShoot(pen, 0.08 + 0.03 * side, 0.62 * side, 0.5);
    paintShoot(pen, 0.48 + 0.02 * side, 0.62 * side, 0.33);
  }
  paintShoot(pen, 0, 0, 0.9);
}

export const leafStyles: Record<Exclude<LeafShape, "none">, LeafStyle> = {
  broad: { paint: (pen) => paintBlade(pen, 0.33, 0.12, 0.72) },
  narrow: { paint: (pen) => paintBlade(pen, 0.11, 0.04, 0.8) },
  needle: { paint: paintSpray },
};
