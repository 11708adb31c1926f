import { download } from "./download";
import type { Frames, Opening, Order, Report, Step } from "./messages";
import { causeOf, Module } from "./module";
import { type Member, Posing } from "./posing";
import { type Exports, Stream } from "./stream";

const newsMilliseconds = 50;
const mostEditions = 3;

/** Fetches and plays one file, for the copies at the other end of a port. */
class Playing {
  private stream?: Stream;
  private posing?: Posing;
  private readonly members = new Map<number, Member>();
  private readonly closing = new AbortController();
  private edition = 0;
  private ended = false;
  private problem?: string;
  private newsTimer?: number;
  /** Ends the wait for a further clip to fetch. */
  private wake?: () => void;

  constructor(private readonly port: MessagePort) {
    port.onmessage = ({ data }: MessageEvent<Order>) => this.obey(data);
  }

  /** Whatever goes wrong, what has arrived stays playable. */
  async load({ module, source, settings }: Opening): Promise<void> {
    const onBytes = (): void => {
      this.posing?.outdate();
      this.newsTimer ??= setTimeout(() => this.tellNews(), newsMilliseconds);
    };
    try {
      for (let cache = settings.cache, changed = true; changed; cache = "no-cache") {
        const stream = (this.stream = new Stream(await Module.create<Exports>(module), settings.memoryBudget));
        this.posing = new Posing(stream, this.members);
        this.edition++;
        this.tellNews();
        for (let isWanted = true; isWanted; ) {
          const problem = await download(stream, source, { ...settings, cache, signal: this.closing.signal, onBytes });
          changed = stream.arrival().state === "changed" && this.edition < mostEditions;
          if (!changed) this.problem ??= problem;
          isWanted = !changed && !problem && stream.clips().length > 1 && (await this.nextClip());
        }
      }
    } catch (error) {
      this.fail(error);
    }
    this.ended = true;
    this.tellNews();
  }

  /** Tells that all has come that is wanted so far, and waits until more is. Gives false once it is closed. */
  private async nextClip(): Promise<boolean> {
    while (this.stream?.arrival().state === "finished" && !this.closing.signal.aborted) {
      this.ended = true;
      this.tellNews();
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    this.ended = false;
    return !this.closing.signal.aborted;
  }

  private obey(order: Order): void {
    if (order.kind === "close") {
      this.closing.abort();
      this.wake?.();
      return this.port.close();
    }
    try {
      this.answer(order);
    } catch (error) {
      this.fail(error);
      this.answer(order);
    }
  }

  private answer(order: Exclude<Order, { kind: "close" }>): void {
    if (order.kind === "steps") return this.step(order.steps);
    if (order.kind === "leave") {
      this.members.delete(order.id);
      return this.stream?.leave(order.id);
    }
    this.stream?.play(order.clip, 0);
    this.port.postMessage({ kind: "sample", positions: this.stream?.sample(order.seconds).slice() ?? new Float32Array() } satisfies Report);
  }

  private step(steps: Step[]): void {
    const idle = (): Frames => ({ kind: "frames", levels: [], frames: steps.map(({ id }) => ({ id, settled: true, batches: [] })) });
    const answer = this.posing?.answer(steps, this.ended) ?? idle();
    // A clip that is played, or that a wind needs, may start the fetch again.
    const resumes = this.wake && this.stream?.arrival().state === "loading";
    if (resumes) this.wake = void this.wake?.();
    // A shape means nothing without its header.
    if (answer.outline || resumes) this.tellNews();
    const shapes = answer.levels.flatMap((level) => Object.values(level).flat()).filter(ArrayBuffer.isView);
    const poses = answer.frames.flatMap(({ batches }) => batches.map(({ pose }) => pose));
    this.port.postMessage(answer, [...shapes, ...poses].map(({ buffer }) => buffer));
  }

  private tellNews(): void {
    clearTimeout(this.newsTimer);
    this.newsTimer = undefined;
    const { stream, edition } = this;
    const arrival = stream?.arrival();
    const clips = stream?.clips() ?? [];
    this.port.postMessage({
      kind: "news",
      edition,
      header: stream?.header(),
      clips,
      received: arrival?.received ?? 0,
      segments: clips.map((_, clip) => stream?.segments(clip) ?? []),
      complete: stream?.isComplete() ?? false,
      ended: this.ended && (arrival?.state !== "loading" || this.problem !== undefined),
      problem: this.problem ?? (arrival?.state === "loading" ? arrival.problem : undefined),
    } satisfies Report);
  }

  /** A module that has thrown cannot be called again. */
  private fail(error: unknown): void {
    this.problem ??= causeOf(error);
    this.stream = this.posing = undefined;
    this.ended = true;
    this.closing.abort();
    this.tellNews();
  }
}

addEventListener("message", ({ data, ports }: MessageEvent<Opening>) => void new Playing(ports[0]).load(data));
