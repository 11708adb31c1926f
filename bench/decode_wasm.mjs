// Times the viewer's module on a stream. Prints the least time in seconds, and writes the last pose.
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

let least = Infinity;
let pose;
for (let round = 0; round < Number(rounds); round++) {
  // An instance holds one stream. Instances share compiled code, so later rounds run it optimised.
  const wasm = new WebAssembly.Instance(module, imports).exports;
  const lent = (at) => new Uint8Array(wasm.memory.buffer, ...new Uint32Array(wasm.memory.buffer, at, 2));
  wasm._initialize();
  lent(wasm.inbox(stream.length)).set(stream);
  const start = performance.now();
  const complaint = lent(wasm.feed());
  if (complaint.length > 0) throw new Error(new TextDecoder().decode(complaint));
  for (const seconds of times) pose = lent(wasm.sample(Number(seconds)));
  least = Math.min(least, performance.now() - start);
}
writeFileSync(posePath, pose);
console.log(least / 1000);
