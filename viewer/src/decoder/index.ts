import { compile } from "./binary";
import { Decoding, type DecodingExports } from "./decoding";
import type { MeshShape } from "./mesh_shape";
import { Module } from "./module";
import type { Rig, RigPose } from "./rig";
import { type Branch, type Clip, type Detail, findClip, type Header, type Segment } from "./types";

export type { MeshMaterial, MeshPart, MeshShape, MeshTexture } from "./mesh_shape";
export type { Joint, MorphTarget, Rig, RigPose } from "./rig";
export type { Branch, Clip, Detail, Header, LeafShape, Segment, Triple } from "./types";

/** Decodes one .aspen file on the calling thread, in a browser or under Node. It needs no three.js. */
export class AspenDecoder {
  private constructor(private readonly decoding: Decoding) {}

  /**
   * A file that would take more than `memoryBudget` bytes to play is refused. The default is 1 GiB. With
   * `plantsOnly` it loads a smaller module, and refuses meshes.
   */
  static async create({ memoryBudget, plantsOnly }: { memoryBudget?: number; plantsOnly?: boolean } = {}): Promise<AspenDecoder> {
    const { default: packed } = await (plantsOnly ? import("built/plants.wasm.gz") : import("built/decoder.wasm.gz"));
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

  /** None for a still shape. Their names come just after the header. */
  get clips(): Clip[] {
    return this.decoding.clips();
  }

  /** Picks the clip that `segments` and the samples speak of, by its name or its index. */
  play(clip: string | number): void {
    this.decoding.play(findClip(this.clips, clip), 0);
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

  /** Three numbers for each vertex of the last `mesh()`, in a pose from `sample`. Authored normals turn with their faces. */
  normals(pose: Float32Array): Float32Array {
    return this.decoding.normals(pose).slice();
  }

  /** The joints, weights and morph targets that move a mesh, if it has them and they have arrived. */
  rig(): Rig | undefined {
    return this.decoding.rig();
  }

  /** A rig's pose at that time. It spends no time on vertices. */
  sampleRig(seconds: number): RigPose {
    return this.decoding.sampleRig(seconds);
  }
}
