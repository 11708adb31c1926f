import type { DownloadSettings } from "./download";
import type { LevelShape, Outline } from "./figure_shape";
import type { Status } from "./stream";
import type { Clip, Header, Segment } from "./types";

/** Sent to the worker, with a port that then carries this file's orders and reports. */
export interface Opening {
  module: WebAssembly.Module;
  source: string | Blob;
  settings: DownloadSettings & { memoryBudget?: number };
}

interface AnyStep {
  /** The page's number for the copy or the crowd. */
  id: number;
  flutter: number;
  /** Earlier poses, handed back to be filled again. */
  spares: ArrayBuffer[];
}

export interface CopyStep extends AnyStep {
  kind: "copy";
  elapsed: number;
  paused: boolean;
  waits: boolean;
  inspects: boolean;
  /** Across its longest side. */
  pixels: number;
  /** Empty, or a wind as SceneWind has it and then the copy's placement. */
  air: number[];
  play?: { clip: number; fadeSeconds: number };
  seek?: number;
}

export interface CrowdStep extends AnyStep {
  kind: "crowd";
  seconds: number;
  /** A wind, the crowd's placement and a view. */
  setting: number[];
  /** Absent while they have not changed. */
  placements?: Float32Array;
}

export type Step = CopyStep | CrowdStep;

export type Order = { kind: "steps"; steps: Step[] } | { kind: "sample"; clip: number; seconds: number } | { kind: "leave"; id: number } | { kind: "close" };

/** Comes unasked, as bytes arrive. */
export interface News {
  kind: "news";
  /** Rises when the file has changed on its server, and is read again. */
  edition: number;
  header?: Header;
  clips: Clip[];
  received: number;
  /** For each clip. */
  segments: Segment[][];
  complete: boolean;
  /** No more will arrive, unless another clip is played. */
  ended: boolean;
  problem?: string;
}

/** Answers a step. */
export interface Frame {
  id: number;
  status?: Status;
  /** What has arrived is fully shown, so only the playhead and the wind change the picture. */
  settled: boolean;
  /**
   * A copy has one, unless it has not changed. A crowd has one for each level that it uses. A pose is joint matrices as
   * joint_texels.ts has them, or else a mesh's tracks and then its vertices' normals. `copies` come when they or their places change.
   */
  batches: { level: number; pose: Float32Array<ArrayBuffer>; copies?: Uint32Array }[];
  /** How a rig moves its mesh, by a colour for each joint. The binding comes only when it is new. */
  inspection?: { skeleton: Float32Array; binding?: Float32Array };
}

export interface Frames {
  kind: "frames";
  /** It outdates every level that has come before. */
  outline?: Outline;
  /** Those that these frames are the first to use. */
  levels: LevelShape[];
  frames: Frame[];
}

export type Report = News | Frames | { kind: "sample"; positions: Float32Array };
