export type Triple = [number, number, number];
export const leafShapes = ["none", "broad", "narrow", "needle"] as const;
export type LeafShape = (typeof leafShapes)[number];

/** What the start of a file says of all of it. Lengths are in metres, in the file's own axes. */
export interface Header {
  isMesh: boolean;
  /** 0, 1 or 2 for x, y or z. */
  up: number;
  /** Add this to a position to get the coordinates of what was encoded. */
  origin: Triple;
  /** The box around the shape at rest. */
  low: Triple;
  high: Triple;
  leafShape: LeafShape;
  /** 0xRRGGBB in sRGB. */
  leafColour: number;
  barkColour: number;
  branchCount: number;
  /** A track is a control point of a plant, or a vertex of a mesh. */
  trackCount: number;
  /** Zero for a still shape. */
  frameCount: number;
  fps: number;
  /** In seconds. */
  duration: number;
  loop: boolean;
  byteCount: number;
  /** Of the file's format. */
  version: number;
  /** The fields from `frameCount` to `loop` are those of the first clip. */
  clipCount: number;
  /** Both are zero unless a rig moves the mesh. */
  jointCount: number;
  morphTargetCount: number;
}

export interface Clip {
  /** Perhaps empty. */
  name: string;
  frameCount: number;
  fps: number;
  /** In seconds. */
  duration: number;
  loop: boolean;
  /** The wind that it was simulated in: m/s, and degrees about the up axis from +x. The speed is 0 where the file does not say. */
  windSpeed: number;
  windDirection: number;
}

/** The index of the clip that has this name, or this index. It throws if there is none. */
export function findClip(clips: Clip[], wanted: string | number): number {
  const index = typeof wanted === "string" ? clips.findIndex(({ name }) => name === wanted) : wanted;
  if (clips[index]) return index;
  throw new Error(`there is no clip ${JSON.stringify(wanted)} among ${JSON.stringify(clips.map(({ name }) => name))}`);
}

/** How much of one stretch of the clip has arrived. */
export interface Segment {
  firstFrame: number;
  frameCount: number;
  /** So many frames from its start are within the tolerance. */
  finalFrames: number;
  /** The share of its bytes, from 0 to 1. */
  arrived: number;
}

/** A level of detail: the first so many tiers, and what is in them. */
export interface Detail {
  tiers: number;
  /** They hold a plant's first so many branches. */
  branchCount: number;
  trackCount: number;
}

/** A chain of Bézier pieces, whose parameter runs from 0 to their number. */
export interface Branch {
  /** An earlier branch, or -1 for the trunk. */
  parent: number;
  /** The parameter on the parent at which it starts. */
  attachment: number;
  degrees: number[];
  /** One for each control point. The first is -1 where the branch starts on its parent. */
  tracks: number[];
  /** The radius is linear between these. */
  radii: { parameter: number; radius: number }[];
}
