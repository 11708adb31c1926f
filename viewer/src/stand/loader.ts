import { type FetchSettings, makeRequest } from "../decoder/web_request";
import type { Fetch, StandClient } from "./stand_client";

/** As many as a browser keeps open to one host. More would queue there, in an order that a turn outdates. */
const mostRequests = 6;
const pauseAfterFailure = 2000;
/** A load must end, so its first request is not made for ever. */
const manifestTries = 4;
/** As most_manifest_bytes, and one more to tell a longer file by. */
const longestManifest = 2 ** 20 + 1;

interface Reply {
  status: number;
  bytes: Uint8Array;
  failure: string;
}

/** Fetches what a stand client asks for, from any web server. Only the manifest can change, so nothing else is checked. */
export class Loader {
  received = 0;
  private underWay = 0;
  /** Is called if the client throws, after which it cannot be called again. */
  onCrash?: (error: unknown) => void;

  constructor(
    private readonly client: StandClient,
    private readonly manifest: string,
    private readonly settings: FetchSettings & { signal: AbortSignal },
    private readonly report: (problem: string) => void,
  ) {}

  get idle(): boolean {
    return this.underWay === 0;
  }

  /** Ends when it has come, or cannot. */
  async fetchManifest(): Promise<void> {
    for (let tries = 1, request; !this.client.facts() && (request = this.client.nextFetch()); tries++) {
      await this.run(request, tries < manifestTries).catch(this.onCrash);
      if (this.settings.signal.aborted) return;
    }
  }

  /** Starts requests, each of which starts the next. */
  pump(): void {
    for (let request; !this.settings.signal.aborted && this.underWay < mostRequests && (request = this.client.nextFetch()); ) {
      this.run(request, true).then(() => this.pump()).catch(this.onCrash);
    }
  }

  private async run(request: Fetch, mayRetry: boolean): Promise<void> {
    this.underWay++;
    const { status, bytes, failure } = await this.get(request);
    if (this.settings.signal.aborted) return;
    if (failure && !mayRetry) {
      this.report(`${request.name}: ${failure}.`);
    } else if (mayRetry && (failure || status >= 500 || status === 408 || status === 429)) {
      this.report(`${request.name}: ${failure || `the server answered ${status}`}. Trying again.`);
      await new Promise((resolve) => setTimeout(resolve, pauseAfterFailure));
      this.report("");
      this.client.cancel(request);
    } else if (status === 200 || status === 206) {
      const complaint = this.client.deliver(request, bytes);
      if (complaint) this.report(complaint);
    } else {
      const advice = status === 404 && request.range[0] > 0 ? " If the stand was rebuilt, load the page again." : "";
      this.report(`${request.name}: the server answered ${status}.${advice}`);
    }
    this.underWay--;
  }

  private async get({ name, range: [member, first, end] }: Fetch): Promise<Reply> {
    const bytes = new Uint8Array(member === 0 ? longestManifest : end - first);
    let [status, failure, filled] = [0, "", 0];
    await makeRequest(
      member === 0 ? this.manifest : new URL(name, this.manifest).href,
      {
        range: member === 0 ? undefined : { first, count: bytes.length },
        head: (code) => {
          // A server that ignores Range starts before the bytes that are wanted.
          [status, filled] = [code, code === 200 ? -first : 0];
          return code === 200 || code === 206;
        },
        body: (piece) => {
          bytes.set(piece.subarray(Math.max(-filled, 0), bytes.length - filled), Math.max(filled, 0));
          this.received += piece.length;
          return (filled += piece.length) <= bytes.length;
        },
        end: (cause) => (failure = cause),
      },
      { ...this.settings, ...(member === 0 && { cache: "no-cache" }) },
    );
    return { status, failure, bytes: bytes.subarray(0, Math.max(filled, 0)) };
  }
}
