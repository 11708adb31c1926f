// Times the viewer's module on a stream, and writes the last pose. Prints the least time in seconds with
// memory that is already mapped, and then with memory that has to grow.
// Usage: node decode_wasm.mjs MODULE STREAM POSE ROUNDS SECONDS...

import { readFileSync, writeFileSync } from "node:fs";

const [modulePath, streamPath, posePath, rounds, ...times] = process.argv.slice(2);
const module = new WebAssembly.Module(readFileSync(modulePath));
const stream = readFileSync(streamPath);

const imports = {};
for (const { module: group, name } of WebAssembly.Module.imports(module)) {
  (imports[group] ??= {})[name] = () => {
    if (name !== "emscripten_notify_memory_growth") throw new Error(`the module called ${name}`);
  };
}

imports.Math = Math;

let pagesUsed = 0;

function decode(mappedPages) {
  // An instance holds one stream. Instances share compiled code, so later ones run it optimised.
  const wasm = new WebAssembly.Instance(module, imports).exports;
  const viewOf = (at) => new Uint8Array(wasm.memory.buffer, ...new Uint32Array(wasm.memory.buffer, at, 2));
  wasm.memory.grow(Math.max(mappedPages - wasm.memory.grow(0), 0));
  // Writing to a page is what maps it, in the module's first memory as in the rest.
  const memory = new Uint8Array(wasm.memory.buffer);
  for (let at = 0; mappedPages > 0 && at < memory.length; at += 4096) Atomics.or(memory, at, 0);
  wasm._initialize();
  viewOf(wasm.inbox(stream.length)).set(stream);

  const start = performance.now();
  const complaint = viewOf(wasm.feed());
  if (complaint.length > 0) throw new Error(new TextDecoder().decode(complaint));
  const poses = times.map((seconds) => wasm.sample(Number(seconds)));
  const elapsed = performance.now() - start;

  writeFileSync(posePath, viewOf(poses.at(-1)));
  pagesUsed = wasm.memory.grow(0);
  return elapsed / 1000;
}

const least = (mappedPages) => Math.min(...Array.from({ length: Number(rounds) }, () => decode(mappedPages)));
const growing = least(0);
console.log(least(pagesUsed), growing);
