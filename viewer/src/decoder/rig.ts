import { inTurn, readText } from "./module";
import type { Triple } from "./types";

/** What moves a mesh, as Rig in aspen/rig.h. Its vertices are the tracks. */
export interface Rig {
  joints: Joint[];
  /** Three numbers for each track, as it is bound. */
  positions: Float32Array;
  influenceCount: number;
  /** So many for each track. A track's weights sum to 1, or are all 0 where no joint moves it. */
  jointIndices: Uint32Array;
  weights: Float32Array;
  morphTargets: MorphTarget[];
}

export interface Joint {
  name: string;
  /** An earlier joint, or -1. */
  parent: number;
  /** At rest, in its parent. The rotation is a quaternion, with w last. */
  translation: Triple;
  rotation: [number, number, number, number];
  scale: Triple;
  /** Column after column. */
  inverseBind: number[];
}

/** Moves some tracks before the joints do, by its weight times their offsets. */
export interface MorphTarget {
  name: string;
  restWeight: number;
  tracks: Uint32Array;
  offsets: Float32Array;
}

export interface RigPose {
  /** Sixteen numbers for each joint's skinning matrix, column after column. */
  matrices: Float32Array;
  /** One for each morph target. */
  weights: Float32Array;
}

/** From the arrays of the module's `rig` export. Nothing where there is no rig, or it has not arrived. */
export function readRig([numbers, positions, influences, ...targets]: ArrayBuffer[]): Rig | undefined {
  if (positions.byteLength === 0) return undefined;
  const next = inTurn(new Float64Array(numbers));
  return {
    influenceCount: next(),
    joints: Array.from({ length: next() }, () => ({
      name: readText(next),
      parent: next(),
      translation: [next(), next(), next()],
      rotation: [next(), next(), next(), next()],
      scale: [next(), next(), next()],
      inverseBind: Array.from({ length: 16 }, next),
    })),
    morphTargets: Array.from({ length: next() }, (_, i) => ({
      name: readText(next),
      restWeight: next(),
      tracks: new Uint32Array(targets[2 * i]),
      offsets: new Float32Array(targets[2 * i + 1]),
    })),
    positions: new Float32Array(positions),
    jointIndices: new Uint32Array(influences).filter((_, i) => i % 2 === 0),
    weights: new Float32Array(influences).filter((_, i) => i % 2 === 1),
  };
}
