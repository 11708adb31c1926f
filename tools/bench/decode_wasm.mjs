// Times the viewer's module on a stream's first frames, and writes the last pose. Prints the least time in seconds.
// Usage: node decode_wasm.mjs MODULE STREAM POSE ROUNDS FRAMES FPS

import { readFileSync, writeFileSync } from "node:fs";

const [modulePath, streamPath, posePath, ...numbers] = process.argv.slice(2);
const [rounds, frames, fps] = numbers.map(Number);
const module = new WebAssembly.Module(readFileSync(modulePath));
const stream = readFileSync(streamPath);

const imports = {};
for (const { module: group, name } of WebAssembly.Module.imports(module)) {
  (imports[group] ??= {})[name] = () => {
    if (name !== "emscripten_notify_memory_growth") throw new Error(`the module called ${name}`);
  };
}

imports.Math = Math;

function decode() {
  // An instance holds one stream. Instances share compiled code, so later ones run it optimised.
  const wasm = new WebAssembly.Instance(module, imports).exports;
  const viewOf = (at) => new Uint8Array(wasm.memory.buffer, ...new Uint32Array(wasm.memory.buffer, at, 2));
  wasm._initialize();
  viewOf(wasm.inbox(stream.length)).set(stream);

  const start = performance.now();
  const complaint = viewOf(wasm.feed());
  if (complaint.length > 0) throw new Error(new TextDecoder().decode(complaint));
  let pose;
  for (let frame = 0; frame < frames; ++frame) pose = wasm.sample(frame / fps);
  const elapsed = performance.now() - start;

  writeFileSync(posePath, viewOf(pose));
  return elapsed / 1000;
}

console.log(Math.min(...Array.from({ length: rounds }, decode)));
