const compiled = new Map<string, Promise<WebAssembly.Module>>();

async function unpackAndCompile(packed: string): Promise<WebAssembly.Module> {
  const bytes = Uint8Array.from(atob(packed), (letter) => letter.charCodeAt(0));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/** A module lies inside its script, gzipped and in base64, so no bundler has to be told of a second file. */
export function compile(packed: string): Promise<WebAssembly.Module> {
  const module = compiled.get(packed) ?? unpackAndCompile(packed);
  compiled.set(packed, module);
  return module;
}
