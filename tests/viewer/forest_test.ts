import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { it } from "node:test";
import type { Page } from "playwright-core";
import type { Forest } from "../../viewer/src/forest/main";
import { serve, stop } from "./program";
import { makeStand } from "./tree_inputs";
import { launch } from "./viewer_page";

declare global {
  /** What viewer/src/forest/main.ts puts on the page. */
  const forest: Forest;
}

function bluePixels(page: Page): Promise<number> {
  return page.evaluate(async () => {
    await forest.drawStill(0);
    const gl = forest.woodland.renderer.getContext();
    const pixels = new Uint8Array(4 * gl.drawingBufferWidth * gl.drawingBufferHeight);
    gl.readPixels(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    return pixels.filter((blue, i) => i % 4 === 2 && blue > 40 && blue > 2.5 * pixels[i - 1]).length;
  });
}

/** For each pole, how many pixels its top is to the right of its foot. */
function leans(page: Page, seconds: number): Promise<number[]> {
  return page.evaluate(async (time) => {
    await forest.drawStill(time);
    const gl = forest.woodland.renderer.getContext();
    const [width, height] = [gl.drawingBufferWidth, gl.drawingBufferHeight];
    const pixels = new Uint8Array(4 * width * height);
    gl.readPixels(0, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    const isRed = (i: number): boolean => pixels[4 * i] > 1.5 * pixels[4 * i + 1];
    const rows = Array.from({ length: height }, (_, y) => [...Array(width).keys()].filter((x) => isRed(y * width + x) && !isRed(y * width + x - 1)));
    const full = rows.filter((edges) => edges.length === 4);
    return full[0].map((foot, pole) => full[full.length - 3][pole] - foot);
  }, seconds);
}

it("a served stand opens, leans with one wind on the GPU, and is walked", async (test) => {
  const folder = mkdtempSync(join(tmpdir(), "aspen-forest-"));
  makeStand(folder);
  const server = await serve(join(folder, "stand"));
  const browser = await launch();
  test.after(async () => {
    await browser.close();
    await stop(server, "SIGTERM");
    rmSync(folder, { recursive: true });
  });
  const page = await browser.newPage({ viewport: { width: 400, height: 260 } });
  page.setDefaultTimeout(120_000);
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => /Shader Error|INVALID_/.test(message.text()) && errors.push(message.text()));
  await page.goto(`${server.url}?still&at=0,-18,5&look=0,0`, { waitUntil: "commit" });
  await page.waitForFunction(() => /^4 plants/.test(document.getElementById("facts")?.textContent ?? ""), null, { polling: 100 });

  const [early, late] = [await leans(page, 1), await leans(page, 3)];
  early.forEach((lean, pole) => assert.ok(lean + late[pole] < -4, `pole ${pole} leans by ${lean} and ${late[pole]} pixels`));
  assert.notDeepEqual(early, late);
  assert.ok((await bluePixels(page)) > 50, "the mesh has its image");
  assert.ok(new Set(early).size > 1, "they are not in step");
  assert.ok((await page.evaluate(() => forest.woodland.renderer.info.render.calls)) < 20);

  await page.locator("#wind-direction").fill("0");
  await page.evaluate(() => forest.answeredStep(20));
  (await leans(page, 1)).forEach((lean, pole) => assert.ok(lean > 0, `in the opposite wind, pole ${pole} leans by ${lean} pixels`));

  await page.keyboard.press("f");
  await page.keyboard.down("w");
  const eye = await page.evaluate(() => {
    for (let i = 0; i < 8; i++) forest.step(0.25);
    return forest.walker.eye.toArray();
  });
  assert.deepEqual(eye.map((metres) => metres.toFixed(1)), ["9.0", "-12.0", "1.7"]);
  assert.deepEqual(errors, []);
});
