import { compile } from "./binary";

/** A worker that starts when it is first needed, and serves any number of ports. Its script and its module lie in the package's own. */
export class LazyWorker {
  private worker?: Worker;
  /** For each open port, what to call if the worker cannot run. */
  private readonly failures = new Set<(cause: string) => void>();

  constructor(
    private readonly script: string,
    private readonly packed: string,
  ) {}

  /** Sends `opening`, with the module, and gives the port that then serves it. `close` lets go of `fail`. */
  connect(opening: object, fail: (problem: string) => void): { port: MessagePort; close(): void } {
    const { port1, port2 } = new MessageChannel();
    const failure = (cause: string): void => fail(`the decoder cannot start: ${cause}`);
    this.failures.add(failure);
    compile(this.packed)
      .then((module) => (this.worker ??= this.start()).postMessage({ ...opening, module }, [port2]))
      .catch((error: Error) => this.failures.has(failure) && failure(error.message));
    const close = (): void => {
      this.failures.delete(failure);
      port1.onmessage = null;
      port1.postMessage({ kind: "close" });
    };
    return { port: port1, close };
  }

  private start(): Worker {
    const worker = new Worker(URL.createObjectURL(new Blob([this.script], { type: "text/javascript" })));
    worker.addEventListener("error", () => {
      this.worker = undefined;
      for (const failure of [...this.failures]) failure("the page must allow workers from blob: addresses");
    });
    return worker;
  }
}
