import { type FetchSettings, makeRequest } from "../decoder/web_request";
import type { StandClient } from "./stand_client";

/** How often the client is asked again while it pauses. */
const pauseMilliseconds = 50;

/** Makes the requests that a stand client asks for. Which to make, and when to try again, is in forest/stand_fetch.h. */
export class Loader {
  private underWay = 0;
  private timer?: number;

  /** `onNews` follows each reply. After `onCrash` the client cannot be called again. */
  constructor(
    private readonly client: StandClient,
    private readonly manifest: string,
    private readonly settings: FetchSettings & { signal: AbortSignal },
    private readonly onNews: () => void,
    private readonly onCrash: (error: unknown) => void,
  ) {}

  /** Starts requests, each of which starts the next. */
  pump(): void {
    if (this.settings.signal.aborted) return;
    for (let next; (next = this.client.nextRequest()); this.underWay++) {
      const address = new URL(next.name || this.manifest, this.manifest);
      // It may be a signature for the whole folder.
      address.search = new URL(this.manifest).search;
      makeRequest(address.href, next.request, { ...this.settings, ...(!next.name && { cache: "no-cache" }) })
        .then(() => {
          this.underWay--;
          if (!this.settings.signal.aborted) this.onNews();
          this.pump();
        })
        .catch(this.onCrash);
    }
    clearTimeout(this.timer);
    if (this.underWay === 0 && !this.client.arrival().idle) this.timer = setTimeout(() => this.pump(), pauseMilliseconds);
  }
}
