// As docs/web.md has it, under Node. Usage: node decode.js URL
import { readFileSync, writeFileSync } from "node:fs";
import { AspenDecoder } from "aspen-codec";

const [fed, fetched] = [await AspenDecoder.create(), await AspenDecoder.create()];
fed.feed(readFileSync("../tree.aspen"));
for await (const bytes of (await fetch(process.argv[2])).body) fetched.feed(bytes);
for (const [name, decoder] of Object.entries({ fed, fetched })) {
  const frames = Array.from({ length: decoder.header.frameCount }, (_, frame) => decoder.sample(frame / decoder.header.fps));
  writeFileSync(name + ".f32", Buffer.concat(frames.map((pose) => Buffer.from(pose.buffer))));
}
console.log(fed.branches().length === fed.header.branchCount, fed.branches()[0].parent);
await AspenDecoder.create({ memoryBudget: 1e6 }).then((small) => small.feed(readFileSync("../tree.aspen"))).catch((error) => console.log(error.message));
