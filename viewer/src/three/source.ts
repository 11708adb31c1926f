import packed from "built/streaming.wasm.gz";
import script from "built/decoder_worker.txt";
import type { Outline } from "../decoder/figure_shape";
import { LazyWorker } from "../decoder/lazy_worker";
import type { Frame, Frames, News, Opening, Order, Report, Step } from "../decoder/messages";
import { Level } from "./level";
import { Materials } from "./materials";

const worker = new LazyWorker(script, packed);

/** A model, or a set of instances. */
export interface Member {
  isModel: boolean;
  takeNews?(news: News): void;
  takeFrame(frame: Frame): void;
  /** It looks different between frames. */
  change(): void;
}

/** What the copies of one file share: its download, its decoder, its triangles and its materials. */
export class Source {
  news?: News;
  outline?: Outline;
  materials?: Materials;
  readonly levels = new Map<number, Level>();
  modelCount = 0;
  /** How many have ever joined. */
  joined = 0;
  private readonly members = new Map<number, Member>();
  private readonly link: ReturnType<LazyWorker["connect"]>;
  private readonly samplers: ((positions: Float32Array) => void)[] = [];
  private steps: Step[] = [];

  constructor(source: Opening["source"], settings: Opening["settings"]) {
    this.link = worker.connect({ source, settings }, (problem) =>
      this.takeNews({ kind: "news", edition: 0, clips: [], received: 0, segments: [], complete: false, ended: true, problem }),
    );
    this.link.port.onmessage = ({ data }: MessageEvent<Report>) => {
      if (data.kind === "sample") this.samplers.shift()?.(data.positions);
      else if (data.kind === "news") this.takeNews(data);
      else this.takeFrames(data);
    };
  }

  /** Gives the member's number. */
  join(member: Member): number {
    if (this.joined > 0 && this.members.size === 0) throw new Error("this model and all its copies have been disposed of; load its file again");
    this.members.set(this.joined, member);
    this.modelCount += member.isModel ? 1 : 0;
    return this.joined++;
  }

  /** The last to leave stops the download, and frees the decoder and what the GPU holds. */
  leave(id: number): void {
    const member = this.members.get(id);
    if (!member) return;
    this.members.delete(id);
    this.modelCount -= member.isModel ? 1 : 0;
    this.steps = this.steps.filter((step) => step.id !== id);
    if (this.members.size > 0) return this.order({ kind: "leave", id });
    this.link.close();
    for (const resolve of this.samplers.splice(0)) resolve(new Float32Array());
    this.forget();
  }

  /** The steps of one frame go to the worker together. */
  step(step: Step): void {
    if (!this.members.has(step.id) || this.steps.push(step) > 1) return;
    queueMicrotask(() => {
      const steps = this.steps.splice(0);
      if (steps.length > 0) this.order({ kind: "steps", steps }, steps.flatMap(({ spares }) => spares));
    });
  }

  sample(clip: number, seconds: number): Promise<Float32Array> {
    if (this.members.size === 0) return Promise.resolve(new Float32Array());
    this.order({ kind: "sample", clip, seconds });
    return new Promise((resolve) => this.samplers.push(resolve));
  }

  private order(order: Order, handedOver: ArrayBuffer[] = []): void {
    this.link.port.postMessage(order, handedOver);
  }

  private takeNews(news: News): void {
    if (news.edition !== this.news?.edition) this.forget();
    this.news = news;
    for (const member of [...this.members.values()]) member.takeNews?.(news);
  }

  private takeFrames({ outline, levels, frames }: Frames): void {
    if (outline) {
      this.dropLevels();
      this.outline = outline;
      if (!this.materials?.describe(outline.materials)) {
        this.materials?.dispose();
        this.materials = new Materials(outline.materials, outline.branchCount > 0, () => this.members.forEach((member) => member.change()));
      }
      this.materials?.takeImages(outline.images);
    }
    for (const shape of levels) {
      this.levels.set(shape.index, new Level(shape));
      this.materials?.takeLevel(shape);
    }
    for (const frame of frames) this.members.get(frame.id)?.takeFrame(frame);
  }

  private dropLevels(): void {
    for (const level of this.levels.values()) Level.swap(level, undefined);
    this.levels.clear();
  }

  private forget(): void {
    this.dropLevels();
    this.materials?.dispose();
    this.outline = this.materials = undefined;
  }
}
