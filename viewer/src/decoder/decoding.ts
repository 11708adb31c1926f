import { type MeshShape, readMeshShape } from "./mesh_shape";
import type { MemoryView, Module, ModuleExports } from "./module";
import { type Branch, type Detail, type Header, leafShapes, type Segment } from "./types";

export interface DecodingExports extends ModuleExports {
  limitMemory(bytes: number): void;
  keepFrames(bytes: number): void;
  feed(): MemoryView;
  header(): MemoryView;
  segments(): MemoryView;
  detail(tiers: number): MemoryView;
  standIns(tiers: number): MemoryView;
  setTiers(tiers: number): void;
  sample(seconds: number): MemoryView;
  branches(): MemoryView;
  mesh(): MemoryView;
  isComplete(): number;
}

/** WebAssembly would take Infinity for 0. No file has this many tiers. */
const tierCount = (tiers: number): number => Math.max(Math.min(tiers, 255), 1);

/** One file's decoder, as viewer/wasm/decoding.cpp offers it. */
export class Decoding<Exports extends DecodingExports = DecodingExports> {
  protected readonly wasm: Exports;

  /** A file that would take more than `memoryBudget` bytes to play is refused. */
  constructor(
    protected readonly module: Module<Exports>,
    memoryBudget?: number,
  ) {
    this.wasm = module.exports;
    if (memoryBudget !== undefined) this.wasm.limitMemory(memoryBudget);
  }

  keepFrames(bytes: number): void {
    this.wasm.keepFrames(bytes);
  }

  /** Takes the next bytes of the file. Gives the decoder's complaint, if it has one. */
  feed(bytes: Uint8Array): string | undefined {
    this.module.give(bytes);
    return this.module.text(this.wasm.feed());
  }

  isComplete(): boolean {
    return !!this.wasm.isComplete();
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

  segments(): Segment[] {
    const next = this.module.numbers(this.wasm.segments());
    return Array.from({ length: next() }, () => ({
      firstFrame: next(),
      frameCount: next(),
      finalFrames: next(),
      arrived: next(),
    }));
  }

  detail(tiers: number): Detail {
    const next = this.module.numbers(this.wasm.detail(tierCount(tiers)));
    return { tiers: next(), branchCount: next(), trackCount: next() };
  }

  /** It is valid until the next call. */
  standIns(tiers: number): Uint32Array {
    return this.module.view(Uint32Array, this.wasm.standIns(tierCount(tiers)));
  }

  setTiers(tiers: number): void {
    this.wasm.setTiers(tierCount(tiers));
  }

  /** It is valid until the next call. */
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

  meshShape(): MeshShape {
    const memoryView = this.module.view(Uint32Array, this.wasm.mesh());
    return readMeshShape(this.wasm.memory.buffer, memoryView);
  }
}
