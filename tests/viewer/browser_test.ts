import assert from "node:assert/strict";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, describe, it } from "node:test";
import type { Browser } from "playwright-core";
import "./forest_test";
import { puppet } from "./gltf_inputs";
import { fps, makeInputs, nativePoses } from "./inputs";
import { aspen, serve, type Server, stop } from "./program";
import { slowLink } from "./slow_link";
import { writeMeshTree } from "./tree_inputs";
import { afterFrames, drop, launch, pictureAt, playhead, untilComplete, visit } from "./viewer_page";

describe("the viewer", () => {
  const folder = mkdtempSync(join(tmpdir(), "aspen-viewer-"));
  let server: Server;
  let browser: Browser;

  before(async () => {
    makeInputs(folder);
    server = await serve(folder);
    browser = await launch();
  });

  after(async () => {
    await browser?.close();
    if (server) await stop(server, "SIGTERM");
    rmSync(folder, { recursive: true });
  });

  it("shows a moving tree before the download ends", async (test) => {
    const link = await slowLink(server.url, 0.15);
    test.after(link.close);
    const page = await visit(test, browser, `${link.url}?file=tree.aspen`);
    await page.waitForFunction(() => viewer.showing.model.time > 0.5);
    await page.click("#play");
    const early = await pictureAt(page, 1);
    assert.ok(!early.equals(await pictureAt(page, 2)), "the picture changes with time");
    assert.ok(early.equals(await pictureAt(page, 1)), "and with nothing else");
    assert.match(await page.innerText("#facts"), /B of .* kB$/);

    link.release();
    await untilComplete(page);
    assert.ok(!early.equals(await pictureAt(page, 1)), "the rest of the file refines it");
    const segments = await page.evaluate(() => viewer.showing.model.segments);
    assert.ok(segments.length > 0 && segments.every((segment) => segment.finalFrames === segment.frameCount));
  });

  it("sways a rigged tree's sketch until the tree itself has come", async (test) => {
    copyFileSync(join(process.env.VIEWER ?? "viewer", "../tests/golden/v2/rigged_tree.aspen"), join(folder, "rigged.aspen"));
    const link = await slowLink(server.url, 0.15);
    test.after(link.close);
    const page = await visit(test, browser, `${link.url}?file=rigged.aspen`);
    await page.waitForFunction(() => viewer.showing.model.time > 0.5);
    await page.click("#play");
    const early = await pictureAt(page, 0.3);
    assert.ok(!early.equals(await pictureAt(page, 1)), "the sketch is drawn and moves");

    link.release();
    await untilComplete(page);
    assert.ok(!early.equals(await pictureAt(page, 0.3)), "the tree takes its place");
  });

  it("holds the playhead under the waiting policy until the data comes", async (test) => {
    const link = await slowLink(server.url, 0.15);
    test.after(link.close);
    const page = await visit(test, browser, `${link.url}?file=tree.aspen`);
    await page.selectOption("#policy", "wait");
    await page.waitForSelector("#stalled");
    const held = await playhead(page);
    await afterFrames(page, 3);
    assert.equal(await playhead(page), held);

    link.release();
    await page.waitForFunction((held) => viewer.showing.model.time !== held, held);
    await page.waitForSelector("#stalled", { state: "hidden" });
  });

  it("takes bytes no faster than the bandwidth limit", async (test) => {
    const page = await visit(test, browser, `${server.url}?file=tree.aspen&limit=16`);
    await page.waitForFunction(() => viewer.showing.model.received > 2000);
    const [bytes, milliseconds] = await page.evaluate(() => [viewer.showing.model.received, performance.now()]);
    assert.ok((8 * bytes) / milliseconds <= 16, `${bytes} bytes in ${milliseconds} ms`);
    await page.selectOption("#bandwidth", "Infinity");
    await untilComplete(page);
  });

  for (const name of ["tree.aspen", "cloth.aspen"]) {
    it(`poses every frame of ${name} as the native decoder does`, async (test) => {
      const page = await visit(test, browser, `${server.url}?file=${name}`);
      await untilComplete(page);
      const poses = await page.evaluate(async (fps) => {
        const { model } = viewer.showing;
        const frames = Array.from({ length: model.header?.frameCount ?? 0 }, (_, frame) => model.sample(frame / fps));
        return (await Promise.all(frames)).join();
      }, fps);
      const [inBrowser, native] = [new Float32Array(JSON.parse(`[${poses}]`)), nativePoses(folder, name)];
      assert.ok(native.length > 0);
      assert.equal(inBrowser.length, native.length);
      const worst = native.reduce((most, value, i) => Math.max(most, Math.abs(value - inBrowser[i])), 0);
      test.diagnostic(`${native.length} coordinates differ by at most ${worst} m`);
      // A few roundings of a float at these sizes.
      assert.ok(worst <= 2e-6, `they differ by ${worst} m`);
    });
  }

  it("plays a dropped mesh, and keeps its name as text", async (test) => {
    const page = await visit(test, browser, `${server.url}?file=tree.aspen`);
    await page.click("#play");
    await drop(page, "<b>cloth.aspen", readFileSync(join(folder, "cloth.aspen")));
    await untilComplete(page);
    assert.ok(!(await pictureAt(page, 0.2)).equals(await pictureAt(page, 0.6)), "the cloth is drawn and moves");
    await page.click("#play");
    await page.waitForFunction(() => viewer.showing.model.time === viewer.showing.model.header?.duration);
    assert.match(await page.innerText("#facts"), /^36 vertices/);
    assert.equal(await page.getAttribute("#play", "aria-label"), "Play");
  });

  it("plays a rig's clips", async (test) => {
    writeFileSync(join(folder, "puppet.glb"), puppet());
    aspen(folder, "encode puppet.glb --clip 2 --clip 1 -o puppet.aspen");
    const page = await visit(test, browser, `${server.url}?file=puppet.aspen`);
    await untilComplete(page);
    await page.click("#play");
    const first = await pictureAt(page, 0.3);
    assert.match(await page.innerText("#facts"), /3 joints/);
    await page.selectOption("#clip", "LINEAR");
    assert.ok(!first.equals(await pictureAt(page, 0.3)));
    const [shown, native] = [await page.evaluate(async () => [...(await viewer.showing.model.sample(0))]), nativePoses(folder, "puppet.aspen --clip LINEAR")];
    assert.ok(shown.length > 0 && shown.every((value, i) => Math.abs(value - native[i]) < 1e-5));
  });

  it("flutters a rigged tree's leaves, and shows its skeleton and its binding", async (test) => {
    writeMeshTree(folder);
    aspen(folder, "encode mesh.obj --wind 12 --seconds 2 -o mesh.aspen");
    const page = await visit(test, browser, `${server.url}?file=mesh.aspen`);
    await untilComplete(page);
    await page.click("#play");
    const pictures = [await pictureAt(page, 1)];
    await page.uncheck("#flutter");
    for (const view of ["model", "skeleton", "binding"]) {
      await page.selectOption("#view", view);
      await afterFrames(page, 2);
      const picture = await pictureAt(page, 1);
      assert.ok(!pictures.some((other) => other.equals(picture)), `${view} is a picture of its own`);
      pictures.push(picture);
    }
    await page.selectOption("#view", "model");
    assert.ok(pictures[1].equals(await pictureAt(page, 1)));
  });

  it("changes a tree's wind, and gives the stored one back", async (test) => {
    const page = await visit(test, browser, `${server.url}?file=tree.aspen`);
    await untilComplete(page);
    await page.click("#play");
    const stored = await pictureAt(page, 1);
    assert.equal(await page.innerText("#wind-reading"), "8 m/s toward 0°");
    await page.locator("#wind-speed").fill("20");
    assert.ok(!stored.equals(await pictureAt(page, 1)));
    await page.click("#wind-reset");
    assert.ok(stored.equals(await pictureAt(page, 1)));
  });

  it("fetches a later clip only when it is picked", async (test) => {
    aspen(folder, "grow sapling.recipe --wind 8,12,16 --seconds 4 --tolerance 0.2mm --effort 1 -o winds.aspen");
    const page = await visit(test, browser, `${server.url}?file=winds.aspen`);
    const share = () => page.evaluate(() => viewer.showing.model.received / (viewer.showing.model.header?.byteCount ?? 0));
    await untilComplete(page);
    const first = await share();
    await page.selectOption("#clip", "16");
    await page.waitForFunction((share) => viewer.showing.model.received > share * (viewer.showing.model.header?.byteCount ?? 0) + 1, first);
    await untilComplete(page);
    const segments = await page.evaluate(() => viewer.showing.model.segments);
    assert.ok(segments.every((segment) => segment.finalFrames === segment.frameCount));
    assert.ok(first < 0.5 && (await share()) < 0.9);
  });

  it("says what is wrong with a file, and plays what it can", async (test) => {
    const page = await visit(test, browser, `${server.url}?file=elm.aspen`);
    await page.waitForSelector("text=elm.aspen: the server has no such file");
    await drop(page, "cloth.obj", readFileSync(join(folder, "cloth.obj")));
    await page.waitForSelector("#message:has-text('Aspen'):has-text('cloth.obj: ')");

    const tree = readFileSync(join(folder, "tree.aspen"));
    await drop(page, "cut.aspen", tree.subarray(0, 5000));
    await page.waitForSelector("text=cut off after 5,000");
    await page.waitForFunction(() => viewer.showing.model.time > 0);

    tree[tree.length >> 1] ^= 1;
    await drop(page, "damaged.aspen", tree);
    await page.waitForSelector("text=damaged.aspen: ");
    await page.waitForFunction(() => viewer.showing.model.branchCount > 1);
  });

  it("is served by a program that stops cleanly, and names a port in use", async () => {
    const { port } = new URL(server.url);
    assert.throws(() => aspen(folder, `serve tree.aspen --port ${port}`), { status: 1, message: /is in use/ });
    assert.equal(await stop(await serve(folder), "SIGINT"), 0);
    assert.equal(await stop(await serve(folder), "SIGTERM"), 0);
  });
});
