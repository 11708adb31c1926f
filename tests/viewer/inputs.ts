import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { aspen } from "./program";

export const fps = 30;
const pc2HeaderSize = 32;

/** Small, because these tests draw without a GPU. */
const sapling = `
axiom = F(0.8) Stem(12)
Stem(n) : n > 0 -> /(137) [ &(55) Limb(2 + n / 3) ] ~(5) F(0.2) Stem(n - 1)
Limb(n) : n > 0 -> ~(12) F(0.2) /(137) [ &(45) F(0.15) ~(15) F(0.15) ] Limb(n - 1)
`;

export function writeSapling(folder: string): void {
  writeFileSync(join(folder, "sapling.recipe"), sapling);
}

/** A square of cloth that ripples, as OBJ and PC2. */
export function writeCloth(folder: string): void {
  const [side, frames] = [6, 40];
  const points = Array.from({ length: side * side }, (_, i) => [i % side, Math.floor(i / side)]);
  const faces = points.flatMap(([x, z], i) =>
    x > 0 && z > 0 ? [`f ${i - side} ${i - side + 1} ${i + 1} ${i}\n`] : [],
  );
  writeFileSync(join(folder, "cloth.obj"), [...points.map(([x, z]) => `v ${x} 0 ${z}\n`), ...faces].join(""));
  const header = Buffer.alloc(pc2HeaderSize, "POINTCACHE2".padEnd(pc2HeaderSize, "\0"));
  header.writeInt32LE(1, 12);
  header.writeInt32LE(points.length, 16);
  header.writeFloatLE(1, 24);
  header.writeInt32LE(frames, 28);
  const motion = Array.from({ length: frames }, (_, frame) =>
    points.map(([x, z]) => [x, 0.2 * x * Math.sin(x - frame / 4), z]),
  );
  writeFileSync(join(folder, "cloth.pc2"), Buffer.concat([header, Buffer.from(new Float32Array(motion.flat(2)).buffer)]));
}

/** Makes tree.aspen and cloth.aspen. */
export function makeInputs(folder: string): void {
  writeSapling(folder);
  // A fine tolerance makes most of the file motion, as it is for a large tree.
  aspen(folder, `grow sapling.recipe --wind 8 --seconds 12 --fps ${fps} --loop --tolerance 0.2mm -o tree.aspen`);
  writeCloth(folder);
  aspen(folder, `encode cloth.obj --motion cloth.pc2 --fps ${fps} -o cloth.aspen`);
}

/** Every frame of `name`, as the native decoder gives it. */
export function nativePoses(folder: string, name: string): Float32Array {
  aspen(folder, `decode ${name} -o native.pc2`);
  return new Float32Array(new Uint8Array(readFileSync(join(folder, "native.pc2")).subarray(pc2HeaderSize)).buffer);
}
