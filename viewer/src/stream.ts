/** The C++ decoder and player, as viewer/wasm/exports.cpp offers them. */

import { type MeshShape, readMeshShape } from "./mesh_shape";

export type Triple = [number, number, number];
export const leafShapes = ["none", "broad", "narrow", "needle"] as const;
export type LeafShape = (typeof leafShapes)[number];

export interface Header {
  isMesh: boolean;
  /** 0, 1 or 2 for x, y or z. */
  up: number;
  low: Triple;
  high: Triple;
  leafShape: LeafShape;
  /** 0xRRGGBB in sRGB. */
  leafColour: number;
  barkColour: number;
  branchCount: number;
  trackCount: number;
  frameCount: number;
  duration: number;
  loop: boolean;
  byteCount: number;
}

export interface Status {
  complete: boolean;
  shapeRevision: number;
  dressedBranches: number;
  time: number;
  stalled: boolean;
}

export interface Segment {
  firstFrame: number;
  frameCount: number;
  finalFrames: number;
  arrived: number;
}

/** The address of an array's own address and size. */
type Lent = number;

interface Exports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  inbox(size: number): Lent;
  feed(): Lent;
  header(): Lent;
  status(): Lent;
  segments(): Lent;
  seek(seconds: number): void;
  setPaused(paused: boolean): void;
  setWaits(waits: boolean): void;
  advance(elapsed: number): void;
  pose(): Lent;
  sample(seconds: number): Lent;
  dress(): void;
  rig(): Lent;
  leaves(): Lent;
  tubes(grade: number): Lent;
  mesh(): Lent;
}

interface ArrayType<View> {
  new (buffer: ArrayBuffer, offset: number, length: number): View;
  BYTES_PER_ELEMENT: number;
}

/** The module calls the system only on its way to an abort, which comes of running out of memory. */
function importsFor(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: Record<string, WebAssembly.ModuleImports> = {};
  const abort = (): never => {
    throw new Error("it needs more memory than the browser gives");
  };
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    (imports[group] ??= {})[name] = name === "emscripten_notify_memory_growth" ? () => undefined : abort;
  }
  return imports;
}

/** One file as it arrives and plays. The arrays that it gives out are valid until the next call. */
export class Stream {
  private constructor(private readonly wasm: Exports) {
    wasm._initialize();
  }

  static async create(module: WebAssembly.Module): Promise<Stream> {
    const instance = await WebAssembly.instantiate(module, importsFor(module));
    return new Stream(instance.exports as unknown as Exports);
  }

  /** Takes the next bytes of the file. Gives the decoder's complaint, if it has one. */
  feed(bytes: Uint8Array): string | undefined {
    this.view(Uint8Array, this.wasm.inbox(bytes.length)).set(bytes);
    return new TextDecoder().decode(this.view(Uint8Array, this.wasm.feed())) || undefined;
  }

  header(): Header | undefined {
    const numbers = this.view(Float64Array, this.wasm.header());
    if (numbers.length === 0) return undefined;
    let index = 0;
    const next = (): number => numbers[index++];
    return {
      isMesh: next() === 1,
      up: next(),
      low: [next(), next(), next()],
      high: [next(), next(), next()],
      leafShape: leafShapes[next()],
      leafColour: next(),
      barkColour: next(),
      branchCount: next(),
      trackCount: next(),
      frameCount: next(),
      duration: next(),
      loop: next() === 1,
      byteCount: next(),
    };
  }

  status(): Status {
    const [complete, shapeRevision, dressedBranches, time, stalled] = this.view(Float64Array, this.wasm.status());
    return { complete: !!complete, shapeRevision, dressedBranches, time, stalled: !!stalled };
  }

  segments(): Segment[] {
    const numbers = this.view(Float64Array, this.wasm.segments());
    return Array.from({ length: numbers.length / 4 }, (_, index) => {
      const [firstFrame, frameCount, finalFrames, arrived] = numbers.subarray(4 * index);
      return { firstFrame, frameCount, finalFrames, arrived };
    });
  }

  seek(seconds: number): void {
    this.wasm.seek(seconds);
  }

  advance(elapsed: number, paused: boolean, waits: boolean): void {
    this.wasm.setPaused(paused);
    this.wasm.setWaits(waits);
    this.wasm.advance(elapsed);
  }

  pose(): Float32Array {
    return this.view(Float32Array, this.wasm.pose());
  }

  sample(seconds: number): Float32Array {
    return this.view(Float32Array, this.wasm.sample(seconds));
  }

  dress(): void {
    this.wasm.dress();
  }

  rig(): Float32Array {
    return this.view(Float32Array, this.wasm.rig());
  }

  leaves(): Float32Array {
    return this.view(Float32Array, this.wasm.leaves());
  }

  tubes(grade: number): Float32Array {
    return this.view(Float32Array, this.wasm.tubes(grade));
  }

  /** Unlike the arrays above, this is the caller's to keep. */
  meshShape(): MeshShape {
    const lent = this.view(Uint32Array, this.wasm.mesh());
    return readMeshShape(this.wasm.memory.buffer, lent);
  }

  private view<View>(type: ArrayType<View>, lent: Lent): View {
    const { buffer } = this.wasm.memory;
    const [address, size] = new Uint32Array(buffer, lent, 2);
    return new type(buffer, address, size / type.BYTES_PER_ELEMENT);
  }
}
