import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { after, before, describe, it, type TestContext } from "node:test";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import type { Browser, Page } from "playwright-core";
import { makeInputs } from "./inputs";
import { aspen, serve, stop } from "./program";
import { makeStand } from "./tree_inputs";
import { launch, open } from "./viewer_page";

/** It answers a request itself and gives true, or leaves it to a sound server. */
type Quirk = (request: IncomingMessage, response: ServerResponse, file: Buffer) => unknown;

const viewerFolder = process.env.VIEWER ?? "viewer";
/** None for WebAssembly. */
const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const isAsset = (request: IncomingMessage): boolean => /\.(aspen|stand|tile)\b/.test(request.url ?? "");

function sendRange(request: IncomingMessage, response: ServerResponse, content: Buffer): ServerResponse {
  const [first, last] = (/(\d+)-(\d+)/.exec(request.headers.range ?? "") ?? []).slice(1).map(Number);
  if (first === undefined) return response.end(content);
  if (first >= content.length) return response.writeHead(416, { "Content-Range": `bytes */${content.length}` }).end();
  const part = content.subarray(first, last + 1);
  return response.writeHead(206, { "Content-Range": `bytes ${first}-${first + part.length - 1}/${content.length}`, "Content-Length": part.length }).end(part);
}

describe("on real hosts", () => {
  const folder = mkdtempSync(join(tmpdir(), "aspen-hosts-"));
  let browser: Browser;

  /** It loads a tree and a stand as a user's scene would. */
  const loading = `
    import { PerspectiveCamera, Scene, WebGLRenderer } from "three";
    import { AspenLoader } from "aspen-codec/three";
    import { AspenStandLoader } from "aspen-codec/stand";
    const until = async (isDone) => { while (!isDone()) await new Promise((resolve) => setTimeout(resolve, 20)); };
    window.loadTree = async (base, withCredentials) => {
      const model = await new AspenLoader().setWithCredentials(withCredentials).setRequestHeader(withCredentials ? { Authorization: "a" } : {}).loadAsync(base + "tree.aspen");
      await until(() => (model.update(0), model.complete || model.problem));
      return model.problem ?? "whole";
    };
    const renderer = new WebGLRenderer();
    renderer.setSize(8, 8);
    window.loadStand = async (base) => {
      const stand = await new AspenStandLoader().loadAsync(base + "stand");
      const [scene, camera] = [new Scene().add(stand), new PerspectiveCamera()];
      camera.position.set(0, 5, 25);
      let steady = 0;
      await until(() => (stand.update(1), renderer.render(scene, camera), (steady = stand.settled ? steady + 1 : 0) > 3));
      stand.dispose();
      return stand.problem ?? stand.received;
    };`;

  async function host(test: TestContext, quirk: Quirk): Promise<string> {
    const server = createServer((request, response) => {
      const path = join(folder, "site", new URL(request.url ?? "", "http://localhost").pathname.replace(/\/$/, "/index.html"));
      const found = [path, `${path}.html`].find((name) => extname(name) && existsSync(name));
      const file = found ? readFileSync(found) : Buffer.alloc(0);
      response.setHeader("Content-Type", types[extname(found ?? "")] ?? "application/octet-stream").setHeader("Access-Control-Allow-Origin", "*");
      response.setHeader("Last-Modified", "Sun, 06 Nov 1994 08:49:37 GMT").setHeader("Cache-Control", "no-store");
      if (!quirk(request, response, file)) void (found ? sendRange(request, response, file) : response.writeHead(404).end());
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    test.after(() => server.close().closeAllConnections());
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  }

  let quirk: Quirk = () => false;
  const load = (page: Page, what: "loadTree" | "loadStand", ...given: unknown[]): Promise<string | number> =>
    page.evaluate(([name, words]) => window[name](...words).catch(String), [what, given] as const);

  before(async () => {
    makeInputs(folder);
    makeStand(folder);
    aspen(folder, "serve . --export site");
    const alias = { "aspen-codec/three": "./dist/three/index.js", "aspen-codec/stand": "./dist/stand/index.js" };
    buildSync({ stdin: { contents: loading, resolveDir: viewerFolder }, bundle: true, alias, absWorkingDir: viewerFolder, outfile: join(folder, "site/loading.js"), logLevel: "error" });
    browser = await launch();
  });

  after(async () => {
    await browser?.close();
    rmSync(folder, { recursive: true });
  });

  it("a tree and a stand load by one rule", async (test) => {
    const scene: Quirk = (request, response) => request.url === "/scene" && response.setHeader("Content-Type", "text/html").end('<script src="loading.js"></script>');
    const [own, other] = [await host(test, (...given) => scene(...given) || quirk(...given)), await host(test, (...given) => quirk(...given))];
    const page = await open(test, browser, `${own}scene`);
    const standBytes = await load(page, "loadStand", own);
    assert.ok(Number(standBytes) > 1000, String(standBytes));

    for (const [what, whole] of [["loadTree", "whole"], ["loadStand", standBytes]] as const) {
      await test.test(`${what}: a dropped connection, a 503 and a 429 do not end it`, async () => {
        const times: number[] = [];
        // A browser tries once more by itself where a connection that it kept is dropped.
        quirk = (request, response) => {
          const count = times.push(performance.now());
          return count <= 2 ? request.socket.destroy() : count <= 4 && response.writeHead(count === 3 ? 503 : 429, count === 4 ? { "Retry-After": "2" } : {}).end();
        };
        assert.equal(await load(page, what, own), whole);
        assert.ok(times[4] - times[3] >= 1990, "it waits as long as it is asked");
        quirk = (_, response) => response.writeHead(503, { "Retry-After": "3600" }).end();
        assert.match(String(await load(page, what, own)), /asks to wait 3600 s/);
      });

      await test.test(`${what}: ranges of compressed bytes are noticed, also where the browser hides that they are`, async () => {
        for (const [base, exposed] of [[own, ""], [other, ""], [other, "Content-Range"]]) {
          quirk = (request, response, file) => sendRange(request, response.setHeader("Content-Encoding", "gzip").setHeader("Access-Control-Expose-Headers", exposed), gzipSync(file));
          assert.equal(await load(page, what, base), whole);
        }
      });

      await test.test(`${what}: a page or a pointer is named`, async () => {
        quirk = (_, response) => response.end("<!doctype html><p>Sign in");
        assert.match(String(await load(page, what, own)), /this is a web page/);
        quirk = (request, response) => sendRange(request, response, Buffer.from("version https://git-lfs.github.com/spec/v1\n"));
        assert.match(String(await load(page, what, own)), /Git LFS pointer/);
      });
    }

    await test.test("aspen serve takes credentials from the origin that --cors names", async () => {
      const server = await serve(folder, "--cors", own);
      const outcome = await load(page, "loadTree", server.url, true);
      await stop(server, "SIGTERM");
      assert.equal(outcome, "whole");
    });
  });

  it("an exported forest opens where a redirect drops the query, and from a signed address", async (test) => {
    const cleansAddresses: Quirk = ({ url = "" }, response) => url.includes(".html") && response.writeHead(301, { Location: url.replace(/(index)?\.html.*/, "") }).end();
    const refused: string[] = [];
    const wantsSignature: Quirk = (request, response) => {
      if (/[?&]sig=a%2Fb~&exp=9(&|$)/.test(request.url ?? "")) return false;
      if (isAsset(request)) refused.push(request.url ?? "");
      return response.writeHead(403).end();
    };
    for (const [manner, query] of [[cleansAddresses, "?"], [wantsSignature, "index.html?sig=a%2Fb~&exp=9&"]] as const) {
      const page = await open(test, browser, "about:blank");
      await page.goto(`${await host(test, manner)}${query}file=stand/aspen.stand&still&quality=low&at=7,-18`, { waitUntil: "commit" });
      await page.waitForFunction(() => /^4 plants .* at 7, -18/.test(document.getElementById("facts")?.textContent ?? ""), null, { polling: 100 });
      assert.equal(await page.locator("#message").textContent(), "");
      assert.equal(await page.locator("#files option").count(), 3);
      assert.ok(await page.evaluate(() => document.styleSheets[0].cssRules.length > 0));
    }
    assert.deepEqual(refused, []);
  });
});
