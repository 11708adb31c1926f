// Usage: node gltfpack.mjs MODEL BARE.glb PACKED.glb [FLAGS...]
// Writes the model without its images, packs that with gltfpack -cc, and prints the result's bytes under brotli.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliCompressSync } from "node:zlib";

const [model, bare, packed, ...flags] = process.argv.slice(2);
const file = readFileSync(model);
const jsonEnd = file.toString("latin1", 0, 4) === "glTF" ? 20 + file.readUInt32LE(12) : 0;
const json = JSON.parse(jsonEnd ? file.subarray(20, jsonEnd) : file);
const { uri } = json.buffers[0];
const data = jsonEnd ? file.subarray(jsonEnd + 8) : uri.startsWith("data:") ? Buffer.from(uri.split(",")[1], "base64") : readFileSync(join(dirname(model), uri));
delete json.buffers[0].uri;
// The materials still name their images, or gltfpack would drop the texture coordinates.
json.images &&= json.images.map(() => ({ uri: "absent.png" }));
// One exporter lists a child among its scene's roots, which gltfpack refuses.
const parentOf = (node) => json.nodes.findIndex(({ children }) => children?.includes(node));
for (const scene of json.scenes) scene.nodes = scene.nodes.map((node) => (parentOf(node) < 0 ? node : parentOf(node)));

const words = (...numbers) => Buffer.from(new Uint32Array(numbers).buffer);
const chunk = (name, bytes, filler) => {
  const padded = Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, filler)]);
  return [words(padded.length), Buffer.from(name), padded];
};
const chunks = Buffer.concat([...chunk("JSON", Buffer.from(JSON.stringify(json)), " "), ...chunk("BIN\0", data, 0)]);
writeFileSync(bare, Buffer.concat([Buffer.from("glTF"), words(2, 12 + chunks.length), chunks]));

const gltfpack = fileURLToPath(new URL("../../viewer/node_modules/gltfpack/cli.js", import.meta.url));
execFileSync(process.execPath, [gltfpack, "-i", bare, "-o", packed, "-cc", "-tr", ...flags], { stdio: "ignore" });
console.log(brotliCompressSync(readFileSync(packed)).length);
