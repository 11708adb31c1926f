import packed from "built/decoder.wasm.gz";
import { compile } from "./binary";
import { Decoding, type DecodingExports } from "./decoding";
import type { MeshShape } from "./mesh_shape";
import { Module } from "./module";
import type { Branch, Detail, Header, Segment } from "./types";

export type { MeshMaterial, MeshPart, MeshShape, MeshTexture } from "./mesh_shape";
export type { Branch, Detail, Header, LeafShape, Segment, Triple } from "./types";

/** Decodes one .aspen file on the calling thread, in a browser or under Node. It needs no three.js. */
export class AspenDecoder {
  private constructor(private readonly decoding: Decoding) {}

  /** A file that would take more than `memoryBudget` bytes to play is refused. The default is 1 GiB. */
  static async create({ memoryBudget }: { memoryBudget?: number } = {}): Promise<AspenDecoder> {
    return new AspenDecoder(new Decoding(await Module.create<DecodingExports>(await compile(packed)), memoryBudget));
  }

  /** Takes the next bytes, split anywhere. It throws on damage, after which it may still be fed and played. */
  feed(bytes: Uint8Array | ArrayBuffer): void {
    const complaint = this.decoding.feed(ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes));
    if (complaint) throw new Error(complaint);
  }

  /** Undefined until the first chunk has arrived. */
  get header(): Header | undefined {
    return this.decoding.header();
  }

  get complete(): boolean {
    return this.decoding.isComplete();
  }

  get segments(): Segment[] {
    return this.decoding.segments();
  }

  /** Trades memory for time: keeps up to so many bytes of decoded frames, at 12 for each track and frame. */
  keepFrames(bytes: number): void {
    this.decoding.keepFrames(bytes);
  }

  /** What the first `tiers` hold, of those that have arrived. */
  detail(tiers = Infinity): Detail {
    return this.decoding.detail(tiers);
  }

  /** Sets the level of detail. `sample` then decodes just the tracks of the first `tiers`, and the other numbers mean nothing. */
  setTiers(tiers: number): void {
    this.decoding.setTiers(tiers);
  }

  /** For each track, the track of the first `tiers` that stands in for it: itself, or the one that bears it. */
  standIns(tiers: number): Uint32Array {
    return this.decoding.standIns(tiers).slice();
  }

  /** Three numbers for each track at that time, from what has arrived. */
  sample(seconds: number): Float32Array {
    return this.decoding.sample(seconds).slice();
  }

  /** A plant's branches so far. */
  branches(): Branch[] {
    return this.decoding.branches();
  }

  /** A mesh's faces and materials so far. */
  mesh(): MeshShape {
    return this.decoding.meshShape();
  }
}
