import { type MeshMaterial, type MeshShape, readMaterial } from "./mesh_shape";
import { inTurn, readText } from "./module";
import type { Triple } from "./types";

/** What all of a figure's levels share, as Figure in aspen/figure.h has it. */
export interface Outline {
  isSkinned: boolean;
  isTree: boolean;
  hasLeaves: boolean;
  /** It has leaves of tufts that shrink away, which a later update frees. */
  isHandingOver: boolean;
  levelCount: number;
  branchCount: number;
  /** Of a plant's trunk. It is zero for a mesh. */
  foot: Triple;
  parts: { name: string; material: number }[];
  materials: (MeshMaterial & { name: string })[];
  /** Rows of pixels that are so wide, or with a width of 0 a file, which is empty or a thumbnail until it has arrived. */
  images: { width: number; bytes: Uint8Array<ArrayBuffer> }[];
  /** Only for a mesh that is not skinned. */
  lines?: Pick<MeshShape, "trackCount" | "edges" | "parts">;
}

/** As FigureLevel. */
export interface LevelShape {
  index: number;
  jointCount: number;
  positions: Float32Array<ArrayBuffer>;
  normals: Float32Array<ArrayBuffer>;
  uvs: Float32Array<ArrayBuffer>[];
  colours: Float32Array<ArrayBuffer>;
  joints: Uint16Array<ArrayBuffer>;
  weights: Float32Array<ArrayBuffer>;
  tracks: Uint32Array<ArrayBuffer>;
  indices: Uint32Array<ArrayBuffer>;
  partEnds: Uint32Array<ArrayBuffer>;
}

export function readOutline([numbers, ...images]: ArrayBuffer[]): Outline {
  const next = inTurn(new Float64Array(numbers));
  return {
    isSkinned: next() === 1,
    isTree: next() === 1,
    hasLeaves: next() === 1,
    isHandingOver: next() === 1,
    levelCount: next(),
    branchCount: next(),
    foot: [next(), next(), next()],
    parts: Array.from({ length: next() }, () => ({ name: readText(next), material: next() })),
    materials: Array.from({ length: next() }, () => ({ name: readText(next), ...readMaterial(next) })),
    images: images.map((buffer) => ({ width: next(), bytes: new Uint8Array(buffer) })),
  };
}

export function readLevel(index: number, [numbers, positions, normals, uv0, uv1, colours, joints, weights, tracks, indices, partEnds]: ArrayBuffer[]): LevelShape {
  return {
    index,
    jointCount: new Float64Array(numbers)[0],
    positions: new Float32Array(positions),
    normals: new Float32Array(normals),
    uvs: [new Float32Array(uv0), new Float32Array(uv1)],
    colours: new Float32Array(colours),
    joints: new Uint16Array(joints),
    weights: new Float32Array(weights),
    tracks: new Uint32Array(tracks),
    indices: new Uint32Array(indices),
    partEnds: new Uint32Array(partEnds),
  };
}
