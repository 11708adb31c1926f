/** The address of an array's own address and size: see viewer/wasm/memory_view.h. */
export type MemoryView = number;

export interface ModuleExports {
  memory: WebAssembly.Memory;
  _initialize(): void;
  inbox(size: number): MemoryView;
}

interface ArrayType<View> {
  new (buffer: ArrayBuffer, offset: number, length: number): View;
  BYTES_PER_ELEMENT: number;
}

/** The module calls the system only on its way to an abort, which comes of running out of memory. */
function importsFor(module: WebAssembly.Module): WebAssembly.Imports {
  const imports: Record<string, WebAssembly.ModuleImports> = {};
  const abort = (): never => {
    throw new Error("it needs more memory than the browser gives");
  };
  for (const { module: group, name } of WebAssembly.Module.imports(module)) {
    const other = name === "emscripten_notify_memory_growth" ? () => undefined : abort;
    // See viewer/wasm/slimming.cpp.
    (imports[group] ??= {})[name] = group === "Math" ? Reflect.get(Math, name) : other;
  }
  return imports;
}

/** Of what a module has thrown, in words for a user. */
export function causeOf(error: unknown): string {
  const cause = error instanceof Error ? error.message : String(error);
  return error instanceof WebAssembly.RuntimeError ? `the decoder stopped (${cause}); the file may be too large for the browser` : cause;
}

export function inTurn(numbers: Float64Array): () => number {
  let index = 0;
  return () => numbers[index++];
}

/** As `put_text` leaves it among a view's numbers. */
export function readText(next: () => number): string {
  return new TextDecoder().decode(Uint8Array.from({ length: next() }, next));
}

/** One instance of a WebAssembly module. The arrays that it gives are valid until the next call. */
export class Module<Exports extends ModuleExports> {
  private constructor(readonly exports: Exports) {
    exports._initialize();
  }

  static async create<Exports extends ModuleExports>(module: WebAssembly.Module): Promise<Module<Exports>> {
    const instance = await WebAssembly.instantiate(module, importsFor(module));
    return new Module(instance.exports as unknown as Exports);
  }

  /** Fills the inbox, for the next call to read. */
  give(content: ArrayBufferView | string): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
    this.view(Uint8Array, this.exports.inbox(bytes.length)).set(bytes);
  }

  view<View>(type: ArrayType<View>, memoryView: MemoryView): View {
    const { buffer } = this.exports.memory;
    const [address, size] = new Uint32Array(buffer, memoryView >>> 0, 2);
    return new type(buffer, address, size / type.BYTES_PER_ELEMENT);
  }

  /** Nothing for an empty text. */
  text(memoryView: MemoryView): string | undefined {
    return new TextDecoder().decode(this.view(Uint8Array, memoryView)) || undefined;
  }

  /** Reads the doubles of a view one after another. */
  numbers(memoryView: MemoryView): () => number {
    return inTurn(this.view(Float64Array, memoryView));
  }

  /** Copies of the arrays whose addresses and sizes a view lists. */
  arrays(memoryView: MemoryView): ArrayBuffer[] {
    const list = this.view(Uint32Array, memoryView);
    return Array.from({ length: list.length / 2 }, (_, i) => this.exports.memory.buffer.slice(list[2 * i], list[2 * i] + list[2 * i + 1]));
  }
}
