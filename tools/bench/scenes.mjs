// usage: node scenes.mjs ASPEN FOLDER RELEASE_FOLDER
// FOLDER has tree.aspen and, in format 1, tree_1.aspen. Release 1.0's package is built in RELEASE_FOLDER, once.
// Prints rows of Markdown: three.js scenes of that tree, under both packages.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../../", import.meta.url));
const [{ chromium }, { buildSync }] = ["playwright-core", "esbuild"].map(createRequire(`${root}viewer/`));
const [aspen, folder, release] = process.argv.slice(2);
const [rounds, releaseCommit] = [5, "9b25f7c"];

if (!existsSync(`${release}/viewer/dist/three/index.js`)) {
  mkdirSync(release, { recursive: true });
  execFileSync("tar", ["-x", "-C", release], { input: execFileSync("git", ["archive", releaseCommit], { cwd: root, maxBuffer: 1 << 30 }) });
  execFileSync("./run", ["package"], { cwd: release, stdio: ["ignore", 2, 2] });
}

/** It runs in the page. */
async function setUp({ THREE, Aspen }, { file, kind, count }) {
  const renderer = new THREE.WebGLRenderer();
  renderer.setSize(1920, 1080);
  renderer.shadowMap.enabled = true;
  const [scene, camera, sun] = [new THREE.Scene(), new THREE.PerspectiveCamera(50, 16 / 9, 0.5, 1000), new THREE.DirectionalLight()];
  camera.position.y = 1.7;
  sun.position.set(100, 200, -100);
  sun.target.position.z = -150;
  sun.castShadow = true;
  Object.assign(sun.shadow.camera, { left: -250, right: 250, top: 250, bottom: -250 });
  scene.add(sun, sun.target, new THREE.HemisphereLight());
  // They are all in view, and evenly spread in distance.
  const place = (i, nearest, farthest) =>
    new THREE.Vector3().setFromCylindricalCoords(nearest + ((farthest - nearest) * i) / Math.max(count - 1, 1), Math.PI + 1.2 * ((0.5 + 0.618 * i) % 1 - 0.5), 0);
  const load = () => new Aspen.AspenLoader().loadAsync(file);
  const shown = [];
  if (kind === "instances") {
    shown.push(new Aspen.AspenInstances(await load(), count));
    for (let i = 0; i < count; i++) shown[0].setMatrixAt(i, new THREE.Matrix4().makeRotationY(i).setPosition(place(i, 5, 300)));
  }
  for (let i = 0; kind !== "instances" && i < count; i++) {
    shown.push(i > 0 && kind === "clones" ? shown[0].clone() : await load());
    shown[i].position.copy(place(i, 15, 100));
  }
  for (const object of shown) scene.add(object);
  let [waiting, end] = [0];
  for (const object of shown) object.addEventListener("change", () => --waiting === 0 && end());
  const update = (seconds) =>
    new Promise((resolve) => {
      [waiting, end] = [shown.length, resolve];
      for (const object of shown) object.update(seconds);
      if (waiting === 0) resolve();
    });
  renderer.info.autoReset = false;
  const draw = () => (renderer.info.reset(), renderer.render(scene, camera));
  // Twice through the clip, so that all it keeps has been made.
  for (let step = 0; step < 200 || !shown.every((object) => object.complete && object.settled); step++) {
    await update(0.2);
    if (step % 50 === 0) draw();
  }
  draw();
  window.play = async (frames, draws) => {
    for (let frame = 0; frame < frames; frame++) {
      await update(1 / 60);
      if (draws) draw();
    }
  };
  return renderer.info.render;
}

const server = spawn(aspen, ["serve", folder, "--port", "0", "--cors", "*"], { stdio: ["ignore", "pipe", "ignore"] });
const files = /http:\S+/.exec(String((await once(server.stdout, "data"))[0]))[0];
const site = createServer(({ url }, response) => {
  const contents = `import * as THREE from "three"; import * as Aspen from "${url === "/1.0" ? `${release}/` : root}viewer/dist/three/index.js"; window.kit = { THREE, Aspen };`;
  const [script] = buildSync({ stdin: { contents, resolveDir: root }, bundle: true, minify: true, write: false, alias: { three: "three" }, absWorkingDir: `${root}viewer` }).outputFiles;
  response.setHeader("Content-Type", "text/html; charset=utf-8").end(`<link rel="icon" href="data:,"><script>${script.text}</script>`);
});
await once(site.listen(0, "127.0.0.1"), "listening");

/** Each has a browser of its own, so that its memory is counted alone. */
async function open(version, kind, count) {
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--js-flags=--expose-gc"],
  });
  const page = await browser.newPage();
  let requests = 0;
  page.on("request", (request) => (requests += request.url().endsWith(".aspen")));
  // The page makes every call, but the software that stands in for a GPU is spared the drawing.
  await page.addInitScript(() => (WebGL2RenderingContext.prototype.drawElements = WebGL2RenderingContext.prototype.drawElementsInstanced = () => undefined));
  await page.goto(`http://127.0.0.1:${site.address().port}/${version}`);
  const counts = await page.evaluate(`(${setUp})(kit, ${JSON.stringify({ file: files + (version === "1.0" ? "tree_1.aspen" : "tree.aspen"), kind, count })})`);
  for (const thread of [page, ...page.workers()]) await thread.evaluate("gc()");
  await page.waitForTimeout(3000);
  const session = await browser.newBrowserCDPSession();
  const processes = async (...types) => (await session.send("SystemInfo.getProcessInfo")).processInfo.filter(({ type }) => types.includes(type));
  const held = ({ id }) => 1024 * Number(/Pss_Anon:\s*(\d+)/.exec(readFileSync(`/proc/${id}/smaps_rollup`, "utf8"))[1]);
  const memory = (await processes("renderer", "GPU")).reduce((sum, own) => sum + held(own), 0);
  const clock = async () => (await processes("renderer")).reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  const time = async (draws) => {
    const [start, frames] = [await clock(), count === 50 ? 60 : 400];
    await page.evaluate(`play(${frames}, ${draws})`);
    return ((await clock()) - start) / frames;
  };
  return { title: `${version === "1.0" ? "1.0" : "Now"}, ${count.toLocaleString("en")} ${kind}`, browser, requests, memory, ...counts, time, least: [Infinity, Infinity] };
}

try {
  const scenes = [];
  for (const scene of [["1.0", "models", 0], ["1.0", "model", 1], ["1.0", "loads", 50], ["now", "model", 1], ["now", "clones", 50], ["now", "instances", 1000]]) scenes.push(await open(...scene));
  const [empty, ...full] = scenes;
  // They take turns, so that a busy spell does not fall on one alone.
  for (let round = 0; round < rounds; round++) {
    for (const scene of full) for (const draws of [0, 1]) scene.least[draws] = Math.min(scene.least[draws], await scene.time(draws));
  }
  for (const { title, requests, memory, calls, triangles, least } of full) {
    const one = full.find((other) => other.title.startsWith(title.slice(0, 3)));
    const times = least.map((seconds, draws) => `${(1000 * seconds).toFixed(2)} ms | ${(seconds / full[0].least[draws]).toFixed(1)}`);
    const sizes = [`${(memory / 1e6).toFixed(0)} MB`, (memory / one.memory).toFixed(2), ((memory - empty.memory) / (one.memory - empty.memory)).toFixed(2)];
    console.log(`| ${[title, requests, ...sizes, ...times, calls, triangles.toLocaleString("en")].join(" | ")} |`);
  }
  for (const { browser } of scenes) await browser.close();
} finally {
  server.kill();
  site.close();
}
