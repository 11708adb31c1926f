import { download, type Source } from "./download";
import { MeshSubject } from "./mesh_subject";
import { PlantSubject } from "./plant_subject";
import type { Stage } from "./stage";
import type { Header, Stream } from "./stream";
import type { Subject } from "./subject";

/** After reshaping, wait this many times as long as it took before doing it again. */
const reshapeRest = 8;
/** Long enough for the player to blend a refinement in. */
const settlingSeconds = 1.5;

/** One file on the stage, from its first byte on. */
export class Showing {
  header?: Header;
  received = 0;
  /** The first thing that went wrong, in words for the user. */
  problem?: string;
  private subject?: Subject;
  private readonly abort = new AbortController();
  private shapeRevision = -1;
  private nextReshape = 0;
  private lastTime = 0;
  private unsettled = 0;

  /** With `keepsCamera`, the view stays as the user left it. */
  constructor(
    readonly source: Source,
    readonly stream: Stream,
    private readonly stage: Stage,
    private readonly keepsCamera: boolean,
  ) {}

  /** Whatever goes wrong, what has arrived stays playable. */
  async load(bitsPerSecond: number): Promise<void> {
    try {
      for await (const piece of download(this.source, bitsPerSecond, this.abort.signal)) {
        const complaint = this.stream.feed(piece);
        this.received += piece.length;
        this.unsettled = settlingSeconds;
        this.header ??= this.stream.header();
        this.problem ??= complaint;
        if (complaint && !this.header) return this.abort.abort();
      }
      if (!this.stream.status().complete) this.problem ??= this.shortfall();
    } catch (error) {
      this.fail(error);
    }
  }

  /** Plays on for `elapsed` seconds. Tells whether the picture may have changed. */
  step(elapsed: number, paused: boolean, waits: boolean): boolean {
    if (!this.header) return false;
    try {
      const subject = (this.subject ??= this.enter(this.header));
      this.reshapeIfDue(subject);
      this.stream.advance(elapsed, paused, waits);
      const { time } = this.stream.status();
      const moved = time !== this.lastTime || !this.settled;
      if (moved) subject.pose(elapsed);
      this.lastTime = time;
      this.unsettled -= elapsed;
      return moved;
    } catch (error) {
      this.fail(error);
      this.close();
      return false;
    }
  }

  /** What has arrived is fully shown, so only the playhead changes the picture. */
  get settled(): boolean {
    return this.unsettled <= 0 && this.shapeRevision === this.stream.status().shapeRevision;
  }

  close(): void {
    this.abort.abort();
    this.subject?.dispose();
    this.subject = this.header = undefined;
  }

  private enter(header: Header): Subject {
    const subject = new (header.isMesh ? MeshSubject : PlantSubject)(this.stream, this.stage, header);
    if (!this.keepsCamera) this.stage.frame(subject.box, subject.elevation);
    return subject;
  }

  private reshapeIfDue(subject: Subject): void {
    const { shapeRevision } = this.stream.status();
    const start = performance.now();
    if (shapeRevision === this.shapeRevision || start < this.nextReshape) return;
    subject.reshape();
    this.shapeRevision = shapeRevision;
    this.unsettled = settlingSeconds;
    this.nextReshape = performance.now() + reshapeRest * (performance.now() - start);
  }

  private shortfall(): string {
    if (this.received === 0) return "the file is empty";
    const [received, expected] = [this.received, this.header?.byteCount].map((n) => n?.toLocaleString("en"));
    return this.header
      ? `the file is cut off after ${received} of its ${expected} bytes; this is what they hold`
      : `the file ends after ${received} bytes, before the end of an Aspen header`;
  }

  private fail(error: unknown): void {
    const crashed = error instanceof WebAssembly.RuntimeError;
    const cause = error instanceof Error ? error.message : String(error);
    this.problem ??= crashed ? `the decoder stopped (${cause}); the file may be too large for the browser` : cause;
  }
}
