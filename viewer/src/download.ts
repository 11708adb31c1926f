/** Where a file's bytes come from. */
export interface Source {
  name: string;
  open(signal: AbortSignal): Promise<ReadableStream<Uint8Array>>;
}

export function servedSource(path: string): Source {
  return {
    name: path,
    async open(signal) {
      const address = "./" + path.split("/").map(encodeURIComponent).join("/");
      const response = await fetch(address, { signal }).catch(() => {
        throw new Error("the server does not answer");
      });
      if (response.status === 404) throw new Error("the server has no such file");
      if (!response.ok || !response.body) throw new Error(`the server answered with status ${response.status}`);
      return response.body;
    },
  };
}

export function localSource(file: File): Source {
  return { name: file.name, open: () => Promise.resolve(file.stream()) };
}

const tickSeconds = 0.04;
/** Small enough that decoding one piece never holds up a frame for long. */
const largestPiece = 64 * 1024;

/** Gives a source's bytes piece by piece, no faster than `bitsPerSecond`, until they end or `signal` aborts. */
export async function* download(
  source: Source,
  bitsPerSecond: number,
  signal: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const reader = (await source.open(signal)).getReader();
  const start = performance.now();
  let given = 0;
  const allowed = (): number => Math.floor(((performance.now() - start + 1) / 8000) * bitsPerSecond) - given;
  for (;;) {
    const { value } = await reader.read().catch(() => {
      throw new Error(`reading broke off after ${given.toLocaleString("en")} bytes`);
    });
    if (!value) return;
    for (let rest = value; rest.length > 0; ) {
      if (allowed() < Math.min(rest.length, largestPiece)) {
        await new Promise((resolve) => setTimeout(resolve, 1000 * tickSeconds));
      }
      if (signal.aborted) return;
      const piece = rest.subarray(0, Math.min(allowed(), largestPiece));
      rest = rest.subarray(piece.length);
      given += piece.length;
      yield piece;
    }
  }
}
