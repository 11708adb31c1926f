import type { Module, ModuleExports } from "./module";

/** A request that a FileFetch (aspen/fetch.h) or a StandFetch wants made. `head` and `body` give false to hang up. */
export interface WebRequest {
  range?: { first: number; count: number };
  /** `headers` is as reply_head reads it, in viewer/wasm/memory_view.h. */
  head(status: number, headers: string): boolean;
  body(bytes: Uint8Array): boolean;
  /** `failure` is empty if the reply came whole, or was hung up on. */
  end(failure: string): void;
}

export interface ReplyExports {
  replyHead(id: number, status: number): number;
  replyBody(id: number, now: number): number;
  replyEnd(id: number, now: number): void;
}

export function now(): number {
  return performance.now() / 1000;
}

/** A request whose reply goes to a module. A count of zero is the whole file. */
export function webRequest<Exports extends ModuleExports & ReplyExports>(module: Module<Exports>, id: number, first: number, count: number): WebRequest {
  const wasm = module.exports;
  return {
    range: count > 0 ? { first, count } : undefined,
    head: (status, headers) => (module.give(headers), !!wasm.replyHead(id, status)),
    body: (bytes) => (module.give(bytes), !!wasm.replyBody(id, now())),
    end: (failure) => (module.give(failure), wasm.replyEnd(id, now())),
  };
}

/** The part of `RequestInit` that can be posted to a worker. */
export interface FetchSettings {
  headers?: Record<string, string>;
  credentials?: RequestCredentials;
  cache?: RequestCache;
}

/** Holds pieces back, to show what a slower link would. */
export type Throttle = (bytes: number) => Promise<void>;

const silenceSeconds = 15;

/** Makes the request of a server, or of a local file. It rejects only if the decoder itself throws. */
export async function makeRequest(
  source: string | Blob,
  request: WebRequest,
  settings: FetchSettings & { signal?: AbortSignal; throttle?: Throttle; onBytes?(): void } = {},
): Promise<void> {
  const { range } = request;
  const { throttle, onBytes } = settings;
  const hangUp = new AbortController();
  const stop = (): void => hangUp.abort();
  settings.signal?.addEventListener("abort", stop);
  let failure = "";
  const awaited = async <Value>(promise: Promise<Value>, cause: string): Promise<Value | undefined> => {
    const timer = setTimeout(stop, 1000 * silenceSeconds);
    const value = await promise.catch(() => void (failure = hangUp.signal.aborted ? "the server has gone silent" : cause));
    clearTimeout(timer);
    return value;
  };
  // Any other header would cost a request to another origin a second round trip.
  const headers = { ...settings.headers, ...(range && { Range: `bytes=${range.first}-${range.first + range.count - 1}` }) };
  const reply =
    typeof source === "string"
      ? await awaited(fetch(source, { ...settings, headers, signal: hangUp.signal }), "the server does not answer, or does not allow this origin")
      : new Response(source);
  const fields = ["ETag", "Last-Modified", "Content-Range", "Content-Encoding", "Retry-After"].map((name) => reply?.headers.get(name) ?? "");
  fields.push(reply?.headers.get("Date") ?? new Date().toUTCString());
  let goesOn = reply && request.head(reply.status, fields.join("\n"));
  const reader = reply?.body?.getReader();
  // Small pieces under a throttle, and else ones that never hold up a frame for long.
  const largestPiece = throttle ? 512 : 64 * 1024;
  while (goesOn && reader) {
    const bytes = (await awaited(reader.read(), "the connection broke off"))?.value;
    if (!bytes) break;
    for (let start = 0; goesOn && start < bytes.length; start += largestPiece) {
      const piece = bytes.subarray(start, start + largestPiece);
      await throttle?.(piece.length);
      goesOn = !hangUp.signal.aborted && request.body(piece);
      onBytes?.();
    }
  }
  if (!goesOn) stop();
  settings.signal?.removeEventListener("abort", stop);
  request.end(failure);
}
