import { type MeshShape, readMeshShape } from "./mesh_shape";
import { type Lent, Module, type ModuleExports } from "./module";
import { type Branch, type Header, leafShapes, type Segment } from "./types";
import type { WebRequest } from "./web_request";

export interface Status {
  complete: boolean;
  shapeRevision: number;
  dressedBranches: number;
  time: number;
  stalled: boolean;
}

/** As FileFetch::Status. */
const fetchStates = ["loading", "finished", "changed", "failed"] as const;

export interface Arrival {
  state: (typeof fetchStates)[number];
  received: number;
  /** Why it failed or changed, or else the decoder's first complaint. */
  problem?: string;
}

/** Anchors, as dressing/dressing.h has them. */
export interface PlantShape {
  /** From the thickest wood to twigs. */
  tubes: Float32Array[];
  leaves: Float32Array;
}

interface Exports extends ModuleExports {
  limitMemory(bytes: number): void;
  feed(): Lent;
  header(): Lent;
  status(): Lent;
  segments(): Lent;
  nextRequest(now: number): Lent;
  replyHead(id: number, status: number): number;
  replyBody(id: number, now: number): number;
  replyEnd(id: number, now: number): void;
  arrival(): Lent;
  problem(): Lent;
  seek(seconds: number): void;
  advance(elapsed: number, paused: boolean, waits: boolean): void;
  pose(): Lent;
  sample(seconds: number): Lent;
  branches(): Lent;
  dress(): void;
  rig(): Lent;
  leaves(): Lent;
  tubes(grade: number): Lent;
  mesh(): Lent;
}

function now(): number {
  return performance.now() / 1000;
}

/** One file as it arrives and plays: the C++ decoder and player, as viewer/wasm/exports.cpp offers them. */
export class Stream {
  private readonly wasm: Exports;

  private constructor(private readonly module: Module<Exports>) {
    this.wasm = module.exports;
  }

  /** A file that would take more than `memoryBudget` bytes to play is refused. */
  static async create(module: WebAssembly.Module, memoryBudget?: number): Promise<Stream> {
    const stream = new Stream(await Module.create<Exports>(module));
    if (memoryBudget !== undefined) stream.wasm.limitMemory(memoryBudget);
    return stream;
  }

  /** Takes the next bytes of the file. Gives the decoder's complaint, if it has one. */
  feed(bytes: Uint8Array): string | undefined {
    this.module.give(bytes);
    return this.module.text(this.wasm.feed());
  }

  /** What to ask the server for now, if anything. A stream that is fetched is not fed as well. */
  nextRequest(): WebRequest | undefined {
    const { module, wasm } = this;
    const [id, first, count] = module.view(Float64Array, wasm.nextRequest(now()));
    if (id === undefined) return undefined;
    return {
      range: count > 0 ? { first, count } : undefined,
      head: (status, headers) => (module.give(headers), !!wasm.replyHead(id, status)),
      body: (bytes) => (module.give(bytes), !!wasm.replyBody(id, now())),
      end: (failure) => (module.give(failure), wasm.replyEnd(id, now())),
    };
  }

  arrival(): Arrival {
    const [state, received] = this.module.view(Float64Array, this.wasm.arrival());
    return { state: fetchStates[state], received, problem: this.module.text(this.wasm.problem()) };
  }

  header(): Header | undefined {
    const next = this.module.numbers(this.wasm.header());
    if (!next()) return undefined;
    return {
      isMesh: next() === 1,
      up: next(),
      origin: [next(), next(), next()],
      low: [next(), next(), next()],
      high: [next(), next(), next()],
      leafShape: leafShapes[next()],
      leafColour: next(),
      barkColour: next(),
      branchCount: next(),
      trackCount: next(),
      frameCount: next(),
      fps: next(),
      duration: next(),
      loop: next() === 1,
      byteCount: next(),
    };
  }

  status(): Status {
    const [complete, shapeRevision, dressedBranches, time, stalled] = this.module.view(Float64Array, this.wasm.status());
    return { complete: !!complete, shapeRevision, dressedBranches, time, stalled: !!stalled };
  }

  segments(): Segment[] {
    const next = this.module.numbers(this.wasm.segments());
    return Array.from({ length: next() }, () => ({
      firstFrame: next(),
      frameCount: next(),
      finalFrames: next(),
      arrived: next(),
    }));
  }

  seek(seconds: number): void {
    this.wasm.seek(seconds);
  }

  advance(elapsed: number, paused: boolean, waits: boolean): void {
    this.wasm.advance(elapsed, paused, waits);
  }

  /** The tracks at the playhead. It is valid until the next call, as are `rig` and `sample`. */
  pose(): Float32Array {
    return this.module.view(Float32Array, this.wasm.pose());
  }

  /** A plant's control points at the playhead, as the texture that its anchors read. */
  rig(): Float32Array {
    return this.module.view(Float32Array, this.wasm.rig());
  }

  sample(seconds: number): Float32Array {
    return this.module.view(Float32Array, this.wasm.sample(seconds));
  }

  branches(): Branch[] {
    const next = this.module.numbers(this.wasm.branches());
    const list = <Item>(read: () => Item): Item[] => Array.from({ length: next() }, read);
    return list(() => ({
      parent: next(),
      attachment: next(),
      degrees: list(next),
      tracks: list(next),
      radii: list(() => ({ parameter: next(), radius: next() })),
    }));
  }

  /** Also brings the rig up to the branches that have arrived. */
  plantShape(): PlantShape {
    const copy = (lent: Lent): Float32Array => this.module.view(Float32Array, lent).slice();
    this.wasm.dress();
    return { tubes: [0, 1, 2].map((grade) => copy(this.wasm.tubes(grade))), leaves: copy(this.wasm.leaves()) };
  }

  meshShape(): MeshShape {
    const lent = this.module.view(Uint32Array, this.wasm.mesh());
    return readMeshShape(this.wasm.memory.buffer, lent);
  }
}
