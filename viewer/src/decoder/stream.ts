import { Decoding, type DecodingExports } from "./decoding";
import { type LevelShape, type Outline, readLevel, readOutline } from "./figure_shape";
import type { MemoryView } from "./module";
import { now, type ReplyExports, type WebRequest, webRequest } from "./web_request";

/** Of one copy. */
export interface Status {
  time: number;
  stalled: boolean;
  clip: number;
  /** The low and then the high corner of a box around a skinned figure. */
  bounds: number[];
}

/** As FileFetch::Status. */
const fetchStates = ["loading", "finished", "changed", "failed"] as const;

export interface Arrival {
  state: (typeof fetchStates)[number];
  received: number;
  /** All is there, but for clips that have not been played. */
  hasAllWanted: boolean;
  /** Why it failed or changed, or else the decoder's first complaint. */
  problem?: string;
}

export interface Exports extends DecodingExports, ReplyExports {
  nextRequest(now: number, playhead: number, waits: boolean): MemoryView;
  arrival(): MemoryView;
  problem(): MemoryView;
  hasMaterials(): number;
  updateFigure(): number;
  outline(): MemoryView;
  level(index: number): MemoryView;
  forgetLevel(index: number): void;
  levelFor(pixels: number): number;
  leave(id: number): void;
  seek(id: number, seconds: number): void;
  playCopy(id: number, clip: number, fadeSeconds: number): number;
  advance(id: number, elapsed: number, paused: boolean, waits: boolean, flutter: number, level: number): MemoryView;
  pose(): MemoryView;
  binding(): MemoryView;
  skeleton(): MemoryView;
  place(id: number): void;
  poseCrowd(id: number, seconds: number, flutter: number): void;
  batchCopies(id: number, level: number): MemoryView;
  batchMatrices(id: number, level: number): MemoryView;
  batchPoses(id: number, level: number): number;
}

/** A file that is fetched, and played by any number of copies and crowds, as the streaming module offers that. */
export class Stream extends Decoding<Exports> {
  /** The time in the first clip that is fetched first. Without one, the file comes in its own order. */
  playhead?: { seconds: number; waits: boolean };

  /** What to ask the server for now, if anything. A stream that is fetched is not fed as well. */
  nextRequest(): WebRequest | undefined {
    const { module, wasm, playhead } = this;
    const [id, first, count] = module.view(Float64Array, wasm.nextRequest(now(), playhead?.seconds ?? -1, playhead?.waits ?? false));
    return id === undefined ? undefined : webRequest(module, id, first, count);
  }

  arrival(): Arrival {
    const [state, received, hasAllWanted] = this.module.view(Float64Array, this.wasm.arrival());
    return { state: fetchStates[state], received, hasAllWanted: !!hasAllWanted, problem: this.module.text(this.wasm.problem()) };
  }

  override isComplete(): boolean {
    return super.isComplete() || (this.clips().length > 1 && this.arrival().hasAllWanted);
  }

  hasMaterials(): boolean {
    return !!this.wasm.hasMaterials();
  }

  /** Takes up what has arrived. Gives the outline if the shape has changed. */
  updateFigure(): Outline | undefined {
    if (!this.wasm.updateFigure()) return undefined;
    const outline = readOutline(this.module.arrays(this.wasm.outline()));
    if (outline.isSkinned) return outline;
    const { trackCount, edges, parts } = this.meshShape();
    return { ...outline, lines: { trackCount, edges, parts } };
  }

  level(index: number): LevelShape {
    const level = readLevel(index, this.module.arrays(this.wasm.level(index)));
    this.wasm.forgetLevel(index);
    return level;
  }

  levelFor(pixels: number): number {
    return this.wasm.levelFor(pixels);
  }

  leave(id: number): void {
    this.wasm.leave(id);
  }

  seek(id: number, seconds: number): void {
    this.wasm.seek(id, seconds);
  }

  /** The clip is fetched next. Gives false while the file's clips are not known. */
  playCopy(id: number, clip: number, fadeSeconds: number): boolean {
    return !!this.wasm.playCopy(id, clip, fadeSeconds);
  }

  /** `air` is empty, or holds a wind and then the copy's placement. */
  advance(id: number, elapsed: number, manner: { paused: boolean; waits: boolean; flutter: number }, level: number, air: number[]): Status {
    this.module.give(Float64Array.from(air));
    const numbers = this.wasm.advance(id, elapsed, manner.paused, manner.waits, manner.flutter, level);
    const [time, stalled, clip, ...bounds] = this.module.view(Float64Array, numbers);
    return { time, stalled: !!stalled, clip, bounds };
  }

  /** The joint matrices of the copy that was advanced last, or else its tracks. It is valid until the next call. */
  pose(): Float32Array {
    return this.module.view(Float32Array, this.wasm.pose());
  }

  /** Red, green and blue for each track, by a colour for each joint. */
  binding(): Float32Array {
    return this.module.view(Float32Array, this.wasm.binding()).slice();
  }

  /** A place and a colour for each end of each of its lines, in the copy that was advanced last. */
  skeleton(): Float32Array {
    return this.module.view(Float32Array, this.wasm.skeleton()).slice();
  }

  place(id: number, placements: Float32Array): void {
    this.module.give(placements);
    this.wasm.place(id);
  }

  /** `setting` holds a wind, the crowd's placement and a view. What it gives is valid until the next call. */
  poseCrowd(id: number, seconds: number, flutter: number, setting: number[], levelCount: number): { copies: Uint32Array; matrices: Float32Array; poseCount: number }[] {
    const { module, wasm } = this;
    module.give(Float64Array.from(setting));
    wasm.poseCrowd(id, seconds, flutter);
    return Array.from({ length: levelCount }, (_, level) => ({
      copies: module.view(Uint32Array, wasm.batchCopies(id, level)),
      matrices: module.view(Float32Array, wasm.batchMatrices(id, level)),
      poseCount: wasm.batchPoses(id, level),
    }));
  }
}
