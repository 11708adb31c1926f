import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import type { Browser } from "playwright-core";
import { fps, makeInputs, nativePoses } from "./inputs";
import { run, serve, type Server, stop } from "./program";
import { launch, open } from "./viewer_page";

const viewer = process.env.VIEWER ?? "viewer";

/** An existing scene, and the lines that the guide adds to it. */
const app = `
import * as THREE from "three";
import { AspenLoader } from "aspen-codec/three";

const query = new URLSearchParams(location.search);
const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
renderer.shadowMap.enabled = true;
document.body.append(renderer.domElement);
const scene = new THREE.Scene();
const camera = new THREE.PerspectiveCamera(50, 2);
camera.position.set(0, 2, 7);
const lamp = new THREE.PointLight(0xffffff, 200);
lamp.position.set(2, 5, 5);
lamp.castShadow = true;
lamp.shadow.mapSize.set(64, 64);
const sun = new THREE.DirectionalLight(0xffffff, 1);
sun.castShadow = true;
scene.add(lamp, sun);

new AspenLoader().loadAsync(query.get("file") ?? "").then((model) => {
  scene.add(model);
  const picture = async (seconds: number, lit: boolean): Promise<string> => {
    Object.assign(model, { time: seconds, paused: true });
    do {
      model.update(0.5);
      await new Promise((resolve) => setTimeout(resolve, 10));
    } while (!model.complete || !model.settled);
    lamp.intensity = lit ? 200 : 0;
    renderer.render(scene, camera);
    return renderer.domElement.toDataURL();
  };
  Object.assign(window, { picture, outcome: \`\${new THREE.Box3().setFromObject(model).max.y.toFixed(0)} m high\` });
}, (error: Error) => Object.assign(window, { outcome: error.message }));
`;

const underNode = `
import { readFileSync, writeFileSync } from "node:fs";
import { AspenDecoder } from "aspen-codec";

const [fed, fetched] = [await AspenDecoder.create(), await AspenDecoder.create()];
fed.feed(readFileSync("../tree.aspen"));
for await (const bytes of (await fetch(process.argv[2])).body) fetched.feed(bytes);
for (const [name, decoder] of Object.entries({ fed, fetched })) {
  const frames = Array.from({ length: decoder.header.frameCount }, (_, frame) => decoder.sample(frame / ${fps}));
  writeFileSync(name + ".f32", Buffer.concat(frames.map((pose) => Buffer.from(pose.buffer))));
}
console.log(fed.branches().length === fed.header.branchCount, fed.branches()[0].parent);
await AspenDecoder.create({ memoryBudget: 1e6 }).then((small) => small.feed(readFileSync("../tree.aspen"))).catch((error) => console.log(error.message));
`;

declare const picture: (seconds: number, lit: boolean) => Promise<string>;

describe("the npm package", () => {
  const folder = mkdtempSync(join(tmpdir(), "aspen-package-"));
  const project = join(folder, "project");
  const installed = join(project, "node_modules/aspen-codec/dist");
  const inProject = (program: string, ...words: string[]) => execFileSync(program, words, { cwd: project, encoding: "utf8" });
  let files: Server;
  let browser: Browser;

  before(async () => {
    makeInputs(folder);
    files = await serve(folder, "--cors", "*");
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "name": "project", "private": true, "type": "module" }');
    writeFileSync(join(project, "index.html"), '<link rel="icon" href="data:,"><body><script type="module" src="/app.ts"></script>');
    writeFileSync(join(project, "app.ts"), app);
    writeFileSync(join(project, "decode.js"), underNode);
    const tarball = inProject("npm", "pack", viewer, "--ignore-scripts", "--silent").trim();
    inProject("npm", "install", "--offline", "--no-audit", "--no-fund", `./${tarball}`);
    // The build has fetched these already.
    for (const name of ["three", "@types/three"]) {
      cpSync(join(viewer, "node_modules", name), join(project, "node_modules", name), { recursive: true });
    }
    browser = await launch();
  });

  after(async () => {
    await browser?.close();
    if (files) await stop(files, "SIGTERM");
    rmSync(folder, { recursive: true });
  });

  it("decodes under Node as the native decoder does", () => {
    assert.match(inProject("node", "decode.js", `${files.url}tree.aspen`), /^true -1\n.*the memory budget is/);
    const native = nativePoses(folder, "tree.aspen");
    for (const name of ["fed", "fetched"]) {
      const poses = new Float32Array(new Uint8Array(readFileSync(join(project, `${name}.f32`))).buffer);
      assert.equal(poses.length, native.length);
      assert.ok(native.every((value, i) => Math.abs(value - poses[i]) <= 2e-6));
    }
  });

  it("has a decoder of at most 60 kB gzipped", (test) => {
    const chunks = readdirSync(installed).filter((name) => name.endsWith(".js"));
    const size = gzipSync(Buffer.concat([...chunks, "decoder/index.js"].map((name) => readFileSync(join(installed, name)))), { level: 9 }).length;
    test.diagnostic(`${size} bytes, with its WebAssembly`);
    assert.ok(size <= 60_000, `it has ${size} bytes`);
  });

  it("has types that a strict project accepts", () => {
    writeFileSync(join(project, "typed.ts"), 'import { AspenDecoder } from "aspen-codec";\n// @ts-expect-error\nconst count: string | undefined = (await AspenDecoder.create()).header?.frameCount;');
    const options = "--noEmit --strict --skipLibCheck --module nodenext --target es2022".split(" ");
    assert.equal(inProject(join(viewer, "node_modules/.bin/tsc"), ...options, "app.ts", "typed.ts"), "");
  });

  const vite = join(viewer, "node_modules/.bin/vite");
  for (const mode of ["dev", "preview"]) {
    it(`plays from another origin in a Vite project, lit by its scene: vite ${mode}`, async (test) => {
      if (mode === "preview") inProject(vite, "build", "--logLevel", "error");
      const site = await run(vite, [mode, project, "--host", "127.0.0.1", "--port", "0"]);
      test.after(() => stop(site, "SIGTERM"));
      const outcome = async (name: string) => {
        const page = await open(test, browser, `${site.url}?file=${files.url}${name}`);
        return { page, said: await (await page.waitForFunction("window.outcome")).jsonValue() };
      };
      const [name, said] = mode === "dev" ? ["cloth.aspen", "5 m high"] : ["tree.aspen", "3 m high"];
      const loaded = await outcome(name);
      assert.equal(loaded.said, said);
      assert.equal(loaded.page.workers().length, 1);
      const at = (seconds: number, lit = true) => loaded.page.evaluate(([seconds, lit]) => picture(seconds, lit), [seconds, lit] as const);
      const first = await at(0.2);
      assert.notEqual(await at(0.9), first, "it moves");
      assert.notEqual(await at(0.2, false), first, "the scene's lamp lights it");
      assert.equal(await at(0.2), first);
      assert.match(String((await outcome("elm.aspen")).said), /elm.aspen: the server has no such file/);
    });
  }
});
