import { download } from "./download";
import type { Frame, Opening, Order, Report, Step } from "./messages";
import { Module } from "./module";
import { type Exports, Stream } from "./stream";

/** After reshaping, wait this many times as long as it took before doing it again. */
const reshapeRest = 8;
/** Long enough for the player to blend a refinement in, and for new branches to grow. */
const settlingSeconds = 1.5;
const newsMilliseconds = 50;
const mostEditions = 3;

/** Fetches and plays one file, for the model at the other end of a port. */
class Playing {
  private stream?: Stream;
  private readonly closing = new AbortController();
  private edition = 0;
  private ended = false;
  private problem?: string;
  private newsTimer?: number;
  private shapeRevision = 0;
  private nextReshape = 0;
  private lastTime = 0;
  private unsettled = 0;

  constructor(private readonly port: MessagePort) {
    port.onmessage = ({ data }: MessageEvent<Order>) => this.obey(data);
  }

  /** Whatever goes wrong, what has arrived stays playable. */
  async load({ module, source, settings }: Opening): Promise<void> {
    const onBytes = (): void => {
      this.unsettled = settlingSeconds;
      this.newsTimer ??= setTimeout(() => this.tellNews(), newsMilliseconds);
    };
    try {
      for (let cache = settings.cache, changed = true; changed; cache = "no-cache") {
        const stream = (this.stream = new Stream(await Module.create<Exports>(module), settings.memoryBudget));
        stream.seek(this.lastTime);
        this.shapeRevision = this.nextReshape = 0;
        this.edition++;
        this.tellNews();
        const problem = await download(stream, source, { ...settings, cache, signal: this.closing.signal, onBytes });
        changed = stream.arrival().state === "changed" && this.edition < mostEditions;
        if (!changed) this.problem ??= problem;
      }
    } catch (error) {
      this.fail(error);
    }
    this.ended = true;
    this.tellNews();
  }

  private obey(order: Order): void {
    if (order.kind === "close") {
      this.closing.abort();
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
    if (order.kind === "sample") {
      return this.tell({ kind: "sample", positions: this.stream?.sample(order.seconds).slice() ?? new Float32Array() });
    }
    const frame = this.step(order);
    // A shape means nothing without its header.
    if (frame.shape) this.tellNews();
    const anchors = frame.shape && "tubes" in frame.shape ? [...frame.shape.tubes, frame.shape.leaves] : [];
    this.tell(frame, [...anchors, ...(frame.pose ? [frame.pose] : [])]);
  }

  private step({ elapsed, paused, waits, seek, spare }: Step): Frame {
    const { stream } = this;
    if (!stream) return { kind: "frame", settled: true };
    if (seek !== undefined) stream.seek(seek);
    const isMesh = stream.header()?.isMesh;
    const start = performance.now();
    const { shapeRevision } = stream.status();
    let shape;
    if (shapeRevision !== this.shapeRevision && start >= this.nextReshape) {
      shape = isMesh ? stream.meshShape() : stream.plantShape();
      this.shapeRevision = shapeRevision;
      this.unsettled = settlingSeconds;
      this.nextReshape = performance.now() + reshapeRest * (performance.now() - start);
    }
    // The clip starts when there is something to see.
    stream.advance(elapsed, paused || this.shapeRevision === 0, waits);
    const status = stream.status();
    const settled = this.unsettled <= 0 && shapeRevision === this.shapeRevision;
    let pose;
    if (this.shapeRevision > 0 && (status.time !== this.lastTime || !settled)) {
      const memoryView = isMesh ? stream.pose() : stream.controls();
      pose = spare?.length === memoryView.length ? spare : new Float32Array(memoryView.length);
      pose.set(memoryView);
    }
    this.lastTime = status.time;
    this.unsettled -= elapsed;
    return { kind: "frame", status, settled, shape, pose };
  }

  private tellNews(): void {
    clearTimeout(this.newsTimer);
    this.newsTimer = undefined;
    const { stream, edition, ended } = this;
    const arrival = stream?.arrival();
    this.tell({
      kind: "news",
      edition,
      header: stream?.header(),
      received: arrival?.received ?? 0,
      segments: stream?.segments() ?? [],
      complete: stream?.isComplete() ?? false,
      ended,
      problem: this.problem ?? (arrival?.state === "loading" ? arrival.problem : undefined),
    });
  }

  private tell(report: Report, handedOver: Float32Array[] = []): void {
    this.port.postMessage(report, handedOver.map(({ buffer }) => buffer));
  }

  /** A module that has thrown cannot be called again. */
  private fail(error: unknown): void {
    const cause = error instanceof Error ? error.message : String(error);
    const crashed = error instanceof WebAssembly.RuntimeError;
    this.problem ??= crashed ? `the decoder stopped (${cause}); the file may be too large for the browser` : cause;
    this.stream = undefined;
    this.ended = true;
    this.closing.abort();
    this.tellNews();
  }
}

addEventListener("message", ({ data, ports }: MessageEvent<Opening>) => void new Playing(ports[0]).load(data));
