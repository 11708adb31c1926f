// usage: node forest_page.mjs URL...
// For the forest at each address, prints the bytes fetched, the draw calls, the triangles, and the seconds of
// the page's own thread for a frame of walking.

import { createRequire } from "node:module";

const { chromium } = createRequire(new URL("../../viewer/", import.meta.url))("playwright-core");
const [rounds, frames] = [7, 60];

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
  args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
});
const visits = [];
for (const url of process.argv.slice(2)) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  // The page makes every call, but the software that stands in for a GPU is spared the drawing.
  await page.addInitScript(() => {
    const { drawElementsInstanced } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.drawElements = () => undefined;
    WebGL2RenderingContext.prototype.drawElementsInstanced = function (mode, count, type, offset) {
      drawElementsInstanced.call(this, mode, count, type, offset, 0);
    };
  });
  await page.goto(url);
  await page.waitForFunction(() => document.getElementById("facts").textContent, null, { timeout: 0, polling: 200 });
  const counts = await page.evaluate(() => {
    const { calls, triangles } = forest.woodland.renderer.info.render;
    return [forest.stand.received, calls, triangles];
  });
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const clock = async () => (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "ThreadTime").value;
  visits.push({ page, counts, clock, least: Infinity });
}
// They take turns, so that a busy spell does not fall on one alone.
for (let round = 0; round < rounds; round++) {
  for (const client of visits) {
    const start = await client.clock();
    await client.page.evaluate(async (count) => {
      for (let frame = 0; frame < count; frame++) {
        forest.walker.eye.y += frame < count / 2 ? 0.05 : -0.05;
        forest.stand.time = frame / 60;
        await forest.answeredStep(1 / 60);
        forest.draw();
      }
    }, frames);
    client.least = Math.min(client.least, ((await client.clock()) - start) / frames);
  }
}
for (const { counts, least } of visits) console.log(...counts, least);
await browser.close();
