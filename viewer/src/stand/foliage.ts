import { CanvasTexture, MathUtils, RepeatWrapping, SRGBColorSpace } from "three";
import { type LeafStyle, leafStyles } from "./leaf_styles";

type Pen = CanvasRenderingContext2D;

const cell = 512;
const leafPixels = 192;

function newPen(width: number, height: number): Pen {
  // In memory, since thousands of small stamps are slow on a canvas that a missing GPU has to emulate.
  const pen = Object.assign(document.createElement("canvas"), { width, height }).getContext("2d", { willReadFrequently: true });
  if (!pen) throw new Error("this browser cannot paint the leaves");
  return pen;
}

function between(low: number, high: number): number {
  return MathUtils.lerp(low, high, MathUtils.seededRandom());
}

/** One leaf on a clear ground, washed with `tint`. */
function leafStamp(style: LeafStyle, tint: string): HTMLCanvasElement {
  const pen = newPen(leafPixels, leafPixels);
  pen.setTransform(leafPixels, 0, 0, leafPixels, leafPixels / 2, 0);
  pen.lineCap = "round";
  style.paint(pen);
  pen.globalCompositeOperation = "source-atop";
  pen.fillStyle = tint;
  pen.fillRect(-1, 0, 2, 1);
  return pen.canvas;
}

/** With its stalk at the given place, and turned from +y. */
function stamp(pen: Pen, leaves: HTMLCanvasElement[], x: number, y: number, angle: number, length: number): void {
  const leaf = leaves[Math.floor(between(0, leaves.length))];
  const width = length * between(0.8, 1.05);
  pen.save();
  pen.translate(x, y);
  pen.rotate(angle);
  pen.drawImage(leaf, -width / 2, 0, width, length);
  pen.restore();
}

/** A shoot with leaves to either side. */
function paintShoot(pen: Pen, leaves: HTMLCanvasElement[], start: number, angle: number, length: number, leaf: number): void {
  pen.save();
  pen.translate(0, start);
  pen.rotate(angle);
  pen.fillStyle = "rgb(255, 70, 0)";
  pen.fillRect(-0.004, 0, 0.008, length);
  for (let y = 0.1, side = 1; y < length; y += 0.36 * leaf, side = -side) {
    stamp(pen, leaves, 0, y, side * between(0.65, 1.15), leaf * between(0.75, 1.05));
  }
  stamp(pen, leaves, 0, length, between(-0.25, 0.25), leaf);
  pen.restore();
}

/** It fills the unit square over the origin. viewer/wasm/forest/figure.cpp counts on its leaves' size. */
function paintSpray(pen: Pen, leaves: HTMLCanvasElement[], style: LeafStyle): void {
  if (style === leafStyles.needle) {
    for (const side of [-1, 1]) stamp(pen, leaves, 0, 0.05, 0.55 * side, 0.66);
    stamp(pen, leaves, 0, 0, 0, 0.62);
    stamp(pen, leaves, 0, 0.38, 0, 0.62);
    return;
  }
  const leaf = style === leafStyles.narrow ? 0.24 : 0.2;
  paintShoot(pen, leaves, 0.08, 0.78, 0.39, leaf);
  paintShoot(pen, leaves, 0.2, -0.72, 0.4, leaf);
  paintShoot(pen, leaves, 0, 0, 0.75, leaf);
}

/** Stands for many sprays: bunches of small leaves, with gaps between. */
function paintCloud(pen: Pen, leaves: HTMLCanvasElement[], style: LeafStyle): void {
  const [leaf, bunches] = [style === leafStyles.broad ? 0.075 : 0.125, 30];
  for (let bunch = 0; bunch < bunches; bunch++) {
    const [reach, bearing] = [(0.48 - leaf) * Math.sqrt((bunch + 0.3) / bunches), 2.4 * bunch + between(-0.3, 0.3)];
    for (let i = 0; i < 8; i++) {
      const [x, y] = [reach * Math.cos(bearing) + between(-0.03, 0.03), 0.5 + reach * Math.sin(bearing) + between(-0.03, 0.03)];
      stamp(pen, leaves, x, y, between(0, 2 * Math.PI), leaf * between(0.7, 1.05));
    }
  }
}

/** A column for each shape of leaf, with a cloud above a spray. Red is the outline and green the brightness. */
export function sprayTexture(): CanvasTexture {
  const pen = newPen(3 * cell, 2 * cell);
  pen.fillRect(0, 0, 3 * cell, 2 * cell);
  [leafStyles.broad, leafStyles.narrow, leafStyles.needle].forEach((style, column) => {
    const leaves = [0, 0.1, 0.2, 0.34].map((shade) => leafStamp(style, `rgb(255 0 0 / ${shade})`));
    MathUtils.seededRandom(5);
    [paintSpray, paintCloud].forEach((paint, row) => {
      pen.setTransform(cell, 0, 0, -cell, (column + 0.5) * cell, (2 - row) * cell);
      paint(pen, leaves, style);
    });
  });
  return new CanvasTexture(pen.canvas);
}

/** Fallen leaves. It tiles. */
export function litterTexture(): CanvasTexture {
  const pen = newPen(cell, cell);
  pen.fillStyle = "#30251a";
  pen.fillRect(0, 0, cell, cell);
  const leaves = ["#6b5236", "#57422c", "#7f6642", "#473726", "#73502f", "#5c5032"].map((brown) => leafStamp(leafStyles.broad, brown));
  pen.scale(cell, cell);
  MathUtils.seededRandom(9);
  for (let i = 0; i < 1300; i++) {
    const [x, y, angle, length] = [between(0, 1), between(0, 1), between(0, 2 * Math.PI), between(0.04, 0.075)];
    const leaf = [leaves[i % leaves.length]];
    for (const across of [0, x < 0.5 ? 1 : -1]) {
      for (const down of [0, y < 0.5 ? 1 : -1]) stamp(pen, leaf, x + across, y + down, angle, length);
    }
  }
  return Object.assign(new CanvasTexture(pen.canvas), { colorSpace: SRGBColorSpace, wrapS: RepeatWrapping, wrapT: RepeatWrapping });
}
