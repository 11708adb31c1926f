import type { Stream } from "./stream";
import { type FetchSettings, makeRequest, type Throttle } from "./web_request";

export interface DownloadSettings extends FetchSettings {
  bitsPerSecond?: number;
}

/** How often the plan is looked at again while no reply ends. */
const planningMilliseconds = 50;

function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** One link, which all requests share. */
function throttleTo(bitsPerSecond: number): Throttle {
  // Timers fire late, so a little lost time is made up for.
  const slack = 50;
  let free = performance.now();
  return async (bytes) => {
    free = Math.max(free, performance.now() - slack) + (8000 * bytes) / bitsPerSecond;
    if (free > performance.now()) await sleep(free - performance.now());
  };
}

function shortfall(stream: Stream): string | undefined {
  const { received } = stream.arrival();
  const header = stream.header();
  const [got, expected] = [received, header?.byteCount].map((count) => count?.toLocaleString("en"));
  if (stream.isComplete()) return undefined;
  if (received === 0) return "the file is empty";
  if (!header) return `the file ends after ${got} bytes, before the end of an Aspen header`;
  return received < header.byteCount
    ? `the file is cut off after ${got} of its ${expected} bytes; this is what they hold`
    : "a chunk is damaged";
}

/** Fetches a file into `stream`, by the stream's own playhead. Gives what went wrong, if anything did. */
export async function download(
  stream: Stream,
  source: string | Blob,
  { bitsPerSecond = Infinity, ...settings }: DownloadSettings & { signal?: AbortSignal; onBytes?(): void },
): Promise<string | undefined> {
  const throttle = bitsPerSecond < Infinity ? throttleTo(bitsPerSecond) : undefined;
  const requests = new Set<Promise<unknown>>();
  while (stream.arrival().state === "loading" && !settings.signal?.aborted) {
    for (let request; (request = stream.nextRequest()); ) {
      const made: Promise<unknown> = makeRequest(source, request, { ...settings, throttle }).then(() => requests.delete(made));
      requests.add(made);
    }
    await Promise.race([...requests, sleep(planningMilliseconds)]);
  }
  return stream.arrival().problem ?? shortfall(stream);
}
