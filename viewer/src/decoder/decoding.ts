import { type MeshShape, readMeshShape } from "./mesh_shape";
import { type MemoryView, type Module, type ModuleExports, readText } from "./module";
import { readRig, type Rig, type RigPose } from "./rig";
import { type Branch, type Clip, type Detail, type Header, leafShapes, type Segment } from "./types";

export interface DecodingExports extends ModuleExports {
  limitMemory(bytes: number): void;
  keepFrames(bytes: number): void;
  feed(): MemoryView;
  header(): MemoryView;
  segments(clip: number): MemoryView;
  detail(tiers: number): MemoryView;
  standIns(tiers: number): MemoryView;
  setTiers(tiers: number): void;
  sample(seconds: number): MemoryView;
  branches(): MemoryView;
  isComplete(): number;
  clips(): MemoryView;
  play(clip: number, fadeSeconds: number): number;
  /** The module for plants alone lacks these. */
  mesh?(): MemoryView;
  normals?(): MemoryView;
  rig?(): MemoryView;
  sampleRig?(seconds: number): MemoryView;
}

/** WebAssembly would take Infinity for 0. No file has this many tiers. */
const tierCount = (tiers: number): number => Math.max(Math.min(tiers, 255), 1);

function ofMeshes(memoryView: MemoryView | undefined): MemoryView {
  if (memoryView === undefined) throw new Error("this decoder is for plants alone");
  return memoryView;
}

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
      version: next(),
      clipCount: next(),
      jointCount: next(),
      morphTargetCount: next(),
    };
  }

  clips(): Clip[] {
    const next = this.module.numbers(this.wasm.clips());
    return Array.from({ length: next() }, () => ({
      frameCount: next(),
      fps: next(),
      duration: next(),
      loop: next() === 1,
      windSpeed: next(),
      windDirection: next(),
      name: readText(next),
    }));
  }

  play(clip: number, fadeSeconds: number): void {
    this.wasm.play(clip, fadeSeconds);
  }

  /** Of the clip that is played, unless another is given. */
  segments(clip = -1): Segment[] {
    const next = this.module.numbers(this.wasm.segments(clip));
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
    return readMeshShape(this.module.arrays(ofMeshes(this.wasm.mesh?.())));
  }

  /** For the vertices of the last `meshShape`. `pose` is not the module's own. It is valid until the next call. */
  normals(pose: Float32Array): Float32Array {
    this.module.give(pose);
    return this.module.view(Float32Array, ofMeshes(this.wasm.normals?.()));
  }

  rig(): Rig | undefined {
    return this.wasm.rig && readRig(this.module.arrays(this.wasm.rig()));
  }

  sampleRig(seconds: number): RigPose {
    const count = 16 * (this.header()?.jointCount ?? 0);
    const numbers = this.module.view(Float32Array, ofMeshes(this.wasm.sampleRig?.(seconds)));
    return { matrices: numbers.slice(0, count), weights: numbers.slice(count) };
  }
}
