import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import { gzipSync } from "node:zlib";
import type { Browser } from "playwright-core";
import { puppet } from "./gltf_inputs";
import { makeInputs, nativePoses } from "./inputs";
import { aspen, run, serve, type Server, stop } from "./program";
import { launch, open } from "./viewer_page";

const viewer = process.env.VIEWER ?? "viewer";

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
    // Programs that were written against release 1.0.
    cpSync(join(viewer, "../tests/compat/v1/npm"), project, { recursive: true });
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

  it("gives a level of detail, with or without keeping frames", () => {
    const program = `
      import { readFileSync } from "node:fs";
      import { AspenDecoder } from "aspen-codec";
      const [whole, coarse] = [await AspenDecoder.create(), await AspenDecoder.create()];
      for (const decoder of [whole, coarse]) decoder.feed(readFileSync(process.argv[1]));
      whole.keepFrames(Infinity);
      coarse.setTiers(1);
      const poses = [whole, coarse].map((decoder) => [...decoder.sample(0.51)]);
      console.log(JSON.stringify([whole.header, whole.detail(), coarse.detail(1), [...coarse.standIns(1)], ...poses]));`;
    const [header, all, first, standIns, whole, coarse] = JSON.parse(inProject("node", "--input-type=module", "-e", program, join(folder, "tree.aspen")));
    assert.deepEqual([all.branchCount, all.trackCount], [header.branchCount, header.trackCount]);
    assert.ok(first.tiers === 1 && first.branchCount < all.branchCount);
    assert.equal(new Set(standIns).size, first.trackCount);
    // Only the whole tree may need the exact order, so the two can round differently.
    const isPosed = (track) => [0, 1, 2].every((axis) => Math.abs(coarse[3 * track + axis] - whole[3 * track + axis]) < 1e-6);
    assert.ok(standIns.every(isPosed));
    assert.ok(![...standIns.keys()].every(isPosed));
  });

  it("gives a rig's clips, joints and normals, unless it is for plants alone", () => {
    writeFileSync(join(folder, "puppet.glb"), puppet());
    aspen(folder, "encode puppet.glb --clip all -o puppet.aspen");
    const program = `
      import { readFileSync } from "node:fs";
      import { AspenDecoder } from "aspen-codec";
      const [decoder, small] = [await AspenDecoder.create(), await AspenDecoder.create({ plantsOnly: true })];
      decoder.feed(readFileSync(process.argv[1]));
      decoder.play("CUBICSPLINE");
      const [pose, { tracks }, rig] = [decoder.sample(0.5), decoder.mesh(), decoder.rig()];
      let complaint;
      try { small.feed(readFileSync(process.argv[1])); } catch (error) { complaint = error.message; }
      const all = { pose, tracks, rig, normals: decoder.normals(pose), posed: decoder.sampleRig(0.5), clips: decoder.clips, complaint };
      console.log(JSON.stringify(all, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));`;
    const { pose, tracks, rig, normals, posed, clips, complaint } = JSON.parse(inProject("node", "--input-type=module", "-e", program, join(folder, "puppet.aspen")));
    assert.match(complaint, /plants alone/);
    assert.equal(normals.length, 3 * tracks.length);
    assert.deepEqual([rig.joints[2].name, posed.weights.length], ["hand", 2]);
    const native = nativePoses(folder, "puppet.aspen --clip 3").subarray(Math.round(0.5 * clips[2].fps) * pose.length);
    assert.ok(pose.every((value, i) => Math.abs(value - native[i]) < 1e-5));
    // The hand's vertices have one joint and no morph target.
    const track = rig.jointIndices.indexOf(2) / rig.influenceCount;
    const [x, y, z] = rig.positions.slice(3 * track);
    const m = posed.matrices.slice(32);
    for (const axis of [0, 1, 2]) assert.ok(Math.abs(m[axis] * x + m[4 + axis] * y + m[8 + axis] * z + m[12 + axis] - pose[3 * track + axis]) < 1e-5);
  });

  it("has a decoder for plants of at most 60 kB gzipped", (test) => {
    const sizeWith = (module: string): number => {
      const entry = readFileSync(join(installed, "decoder/index.js"), "utf8");
      const chunks = readdirSync(installed).filter((name) => entry.includes(`../${name}"`) && (name.startsWith(module) || !name.includes(".wasm")));
      assert.ok(chunks.some((name) => name.startsWith(module)));
      return gzipSync(Buffer.concat([...chunks, "decoder/index.js"].map((name) => readFileSync(join(installed, name)))), { level: 9 }).length;
    };
    const size = sizeWith("plants.wasm");
    test.diagnostic(`${size} bytes with its WebAssembly, and ${sizeWith("decoder.wasm")} with meshes too`);
    assert.ok(size <= 60_000, `it has ${size} bytes`);
  });

  it("has a README, and is the same package from the repository's root", () => {
    assert.match(readFileSync(join(installed, "../README.md"), "utf8"), /^# aspen-codec/);
    const [own, root] = [viewer, join(viewer, "..")].map((place) => readFileSync(join(place, "package.json"), "utf8"));
    const [ours, theirs] = [JSON.parse(own), JSON.parse(root.replaceAll("./viewer/", "./"))];
    for (const key of ["name", "version", "license", "exports", "engines", "peerDependencies", "peerDependenciesMeta"]) {
      assert.deepEqual(theirs[key], ours[key], key);
    }
  });

  it("has types that a strict project accepts", () => {
    writeFileSync(join(project, "typed.ts"), 'import { AspenDecoder } from "aspen-codec";\n// @ts-expect-error\nconst count: string | undefined = (await AspenDecoder.create()).header?.frameCount;');
    writeFileSync(
      join(project, "scene.ts"),
      `import { AspenInstances, AspenLoader, AspenWind } from "aspen-codec/three";
      import { AspenStandLoader } from "aspen-codec/stand";
      import "aspen-codec/webgpu";
      const tree = (await new AspenLoader().loadAsync("")).clone();
      tree.parts.leaves.material.color.set("red");
      new AspenInstances(tree, 9).wind = (await new AspenStandLoader().loadAsync("")).wind = new AspenWind({ speed: 3 });`,
    );
    const options = "--noEmit --strict --skipLibCheck --module nodenext --target es2022".split(" ");
    assert.equal(inProject(join(viewer, "node_modules/.bin/tsc"), ...options, "app.ts", "typed.ts", "scene.ts"), "");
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
