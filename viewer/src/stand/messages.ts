import type { FetchSettings } from "../decoder/web_request";
import type { Facts, Status } from "./stand_client";

/** Sent to the worker, with a port that then carries this stand's orders and reports. */
export interface Opening {
  module: WebAssembly.Module;
  /** Of the manifest. */
  address: string;
  settings: FetchSettings & { memoryBudget: number };
}

/** All is in the stand's own axes, with z up. */
export interface Step {
  kind: "step";
  /** The most that the GPU's largest texture holds. */
  mostTexels: number;
  /** The numbers of a Viewpoint, in aspen/fetch.h. */
  viewpoint: number[];
  /** Of loading and fading. */
  elapsed: number;
  /** The numbers of an Occasion that follow its sight, in viewer/wasm/forest/batches.h. */
  occasion: number[];
}

export interface Frame {
  kind: "frame";
  atlasTexels: number;
  writes: Uint32Array;
  layers: { index: number; image: Blob }[];
  /** For each part, those of the picture and then those of its shadows. */
  batches: Float32Array[];
  gusts: Float32Array;
  status: Status;
  received: number;
  /** No request is under way, or waits to be made again. */
  idle: boolean;
}

/** An empty problem withdraws the one before. After one that is `final`, nothing more will come. */
export type Report = { kind: "facts"; facts: Facts } | { kind: "problem"; problem: string; final: boolean } | Frame;
