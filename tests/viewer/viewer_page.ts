import assert from "node:assert/strict";
import type { TestContext } from "node:test";
import { type Browser, chromium, type Page } from "playwright-core";
import type { Showing } from "../../viewer/src/page/showing";

declare global {
  /** What viewer/src/page/main.ts puts on the page. */
  const viewer: { showing: Showing };
}

export function launch(...flags: string[]): Promise<Browser> {
  return chromium.launch({
    executablePath: process.env.CHROMIUM,
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-quic", ...flags],
  });
}

/** Opens a page for one test, which fails if the page throws or a shader does not compile. */
export async function open(test: TestContext, browser: Browser, url: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 480, height: 360 } });
  page.setDefaultTimeout(120_000);
  const errors: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => {
    if (/Shader Error|INVALID_/.test(message.text())) errors.push(message.text());
  });
  test.after(async () => {
    await page.close();
    assert.deepEqual(errors, []);
  });
  await page.goto(url);
  return page;
}

export async function visit(test: TestContext, browser: Browser, url: string): Promise<Page> {
  const page = await open(test, browser, url);
  await page.waitForFunction(() => "viewer" in window && viewer.showing);
  return page;
}

export async function untilComplete(page: Page): Promise<void> {
  await page.waitForFunction(() => viewer.showing.model.complete);
}

export async function afterFrames(page: Page, count: number): Promise<void> {
  await page.evaluate(async (frames) => {
    while (frames-- > 0) await new Promise(requestAnimationFrame);
  }, count);
}

export function playhead(page: Page): Promise<number> {
  return page.evaluate(() => viewer.showing.model.time);
}

/** The scene alone, once growth and blending have ended. The clip must be paused. */
export async function pictureAt(page: Page, seconds: number): Promise<Buffer> {
  await page.locator("#scrubber").fill(String(seconds));
  await afterFrames(page, 2);
  await page.waitForFunction(() => viewer.showing.model.settled);
  return page.screenshot({ style: ".card { visibility: hidden }" });
}

export async function drop(page: Page, name: string, bytes: Uint8Array): Promise<void> {
  await page.evaluate(
    ({ name, content }) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(content)], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    },
    { name, content: [...bytes] },
  );
  await page.waitForFunction((name) => document.getElementById("name")?.textContent === name, name);
}
