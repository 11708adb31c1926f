import { decoderModule } from "./binary";
import { download } from "./download";
import type { MeshShape } from "./mesh_shape";
import { Stream } from "./stream";
import type { Branch, Header, Segment } from "./types";
import type { FetchSettings } from "./web_request";

export type { MeshMaterial, MeshPart, MeshShape, MeshTexture } from "./mesh_shape";
export type { Branch, Header, LeafShape, Segment, Triple } from "./types";

/** Decodes one .aspen file on the calling thread, in a browser or under Node. It needs no three.js. */
export class AspenDecoder {
  private constructor(private readonly stream: Stream) {}

  /** A file that would take more than `memoryBudget` bytes to play is refused. The default is 1 GiB. */
  static async create({ memoryBudget }: { memoryBudget?: number } = {}): Promise<AspenDecoder> {
    return new AspenDecoder(await Stream.create(await decoderModule(), memoryBudget));
  }

  /** Takes the next bytes, split anywhere. It throws on damage, after which it may still be fed and played. */
  feed(bytes: Uint8Array | ArrayBuffer): void {
    const complaint = this.stream.feed(ArrayBuffer.isView(bytes) ? bytes : new Uint8Array(bytes));
    if (complaint) throw new Error(complaint);
  }

  /** Fetches the file, in place of `feed`. It can be sampled meanwhile, and after a failure. */
  async fetch(url: string | URL, settings: FetchSettings & { signal?: AbortSignal } = {}): Promise<void> {
    const problem = await download(this.stream, String(url), settings);
    settings.signal?.throwIfAborted();
    if (problem) throw new Error(`${url}: ${problem}`);
  }

  /** Undefined until the first chunk has arrived. */
  get header(): Header | undefined {
    return this.stream.header();
  }

  get complete(): boolean {
    return this.stream.status().complete;
  }

  get segments(): Segment[] {
    return this.stream.segments();
  }

  /** Three numbers for each track at that time, from what has arrived. */
  sample(seconds: number): Float32Array {
    return this.stream.sample(seconds).slice();
  }

  /** A plant's branches so far. */
  branches(): Branch[] {
    return this.stream.branches();
  }

  /** A mesh's faces and materials so far. */
  mesh(): MeshShape {
    return this.stream.meshShape();
  }
}
