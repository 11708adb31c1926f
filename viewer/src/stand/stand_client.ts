/** The C++ client of a stand, as viewer/wasm/forest/exports.cpp offers it. A stand has z up. */

import { type MemoryView, Module, type ModuleExports, readText } from "../decoder/module";
import { now, type ReplyExports, type WebRequest, webRequest } from "../decoder/web_request";

export const parts = ["limbs", "twigs", "sprays", "crowns", "faces"] as const;
export type Part = (typeof parts)[number];

export interface Facts {
  plants: number;
  hasMeshes: boolean;
  /** The images of its meshes, and the pixels on a side of each. */
  layerCount: number;
  layerSide: number;
  windSpeed: number;
  /** Where it blows to, in degrees from x toward y. */
  windDirection: number;
  start: number[];
  /** Of the stand, in its list's coordinates. */
  origin: number[];
  /** The low and then the high one of a box around it. */
  corners: number[];
  /** The constants of forest/sight.h, under the names that the shaders use. */
  distances: Record<"NEAR_FIELD" | "FAR_FIELD" | "FARTHEST_SIGHT" | "SIGHT_IN_CELLS", number>;
  /** How many of its shape each part's geometry holds. */
  batchSizes: number[];
}

export interface Status {
  /** Nothing is fading in, or waiting to. */
  settled: boolean;
  memory: number;
  evictions: number;
  /** Under the eye. */
  ground: number;
  cover: number;
  canopy: number;
  reachInHeights: number;
}

interface Exports extends ModuleExports, ReplyExports {
  start(budget: number): void;
  nextRequest(now: number): MemoryView;
  arrival(): MemoryView;
  problem(): MemoryView;
  facts(): MemoryView;
  open(mostTexels: number): number;
  look(...viewpoint: number[]): void;
  update(elapsed: number): MemoryView;
  nextLayer(): number;
  layerImage(): MemoryView;
  choose(...occasion: number[]): MemoryView;
  batches(part: number, casting: boolean): MemoryView;
  status(): MemoryView;
}

/** The arrays that it gives out are valid until the next call. */
export class StandClient {
  private readonly wasm: Exports;

  private constructor(private readonly module: Module<Exports>) {
    this.wasm = module.exports;
  }

  static async create(module: WebAssembly.Module, budget: number): Promise<StandClient> {
    const client = new StandClient(await Module.create<Exports>(module));
    client.wasm.start(budget);
    return client;
  }

  /** The name is that of a file beside the manifest, or empty for the manifest itself. */
  nextRequest(): { name: string; request: WebRequest } | undefined {
    const next = this.module.numbers(this.wasm.nextRequest(now()));
    const id = next();
    if (id === undefined) return undefined;
    const request = webRequest(this.module, id, next(), next());
    return { request, name: readText(next) };
  }

  /** It is idle when no request is under way or waits to be made again. */
  arrival(): { received: number; idle: boolean } {
    const [received, idle] = this.numbers(this.wasm.arrival());
    return { received, idle: !!idle };
  }

  /** Why requests are failing, or else the latest file that is missing or damaged. */
  problem(): string {
    return this.module.text(this.wasm.problem()) ?? "";
  }

  /** Nothing until the manifest has arrived. All that follows needs it. */
  facts(): Facts | undefined {
    const next = this.module.numbers(this.wasm.facts());
    const list = (length: number): number[] => Array.from({ length }, next);
    const plants = next();
    if (plants === undefined) return undefined;
    return {
      plants,
      hasMeshes: next() > 0,
      layerCount: next(),
      layerSide: next(),
      windSpeed: next(),
      windDirection: next(),
      start: list(3),
      origin: list(3),
      corners: list(6),
      distances: { NEAR_FIELD: next(), FAR_FIELD: next(), FARTHEST_SIGHT: next(), SIGHT_IN_CELLS: next() },
      batchSizes: list(parts.length),
    };
  }

  /** Lays the atlas out, the first time, and gives its size in texels. All that follows needs it. */
  open(mostTexels: number): number {
    return this.wasm.open(mostTexels);
  }

  look(viewpoint: number[]): void {
    this.wasm.look(...viewpoint);
  }

  /** Gives the writes to the atlas. */
  update(elapsed: number): Uint32Array {
    return this.module.view(Uint32Array, this.wasm.update(elapsed));
  }

  /** An image that has come since the last call, if any. */
  nextLayer(): { index: number; image: Blob } | undefined {
    const index = this.wasm.nextLayer();
    return index < 0 ? undefined : { index, image: new Blob([this.module.view(Uint8Array, this.wasm.layerImage()).slice()]) };
  }

  /** Chooses the batches, and gives the gusts as shaders/gusts.glsl reads them. */
  choose(occasion: number[]): Float32Array {
    return this.module.view(Float32Array, this.wasm.choose(...occasion));
  }

  batches(part: Part, casting: boolean): Float32Array {
    return this.module.view(Float32Array, this.wasm.batches(parts.indexOf(part), casting));
  }

  status(): Status {
    const [settled, memory, evictions, ground, cover, canopy, reachInHeights] = this.numbers(this.wasm.status());
    return { settled: !!settled, memory, evictions, ground, cover, canopy, reachInHeights };
  }

  private numbers(memoryView: MemoryView): Float64Array {
    return this.module.view(Float64Array, memoryView);
  }
}
