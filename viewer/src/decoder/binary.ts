import packed from "built/aspen.wasm.gz";

let compiled: Promise<WebAssembly.Module> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** The decoder lies inside the script, so no bundler or server has to be told of a second file. */
export function decoderModule(): Promise<WebAssembly.Module> {
  return (compiled ??= compile());
}
