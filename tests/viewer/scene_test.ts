import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { after, before, describe, it, type TestContext } from "node:test";
import { buildSync } from "esbuild";
import { show } from "./browsers";
import { makeInputs } from "./inputs";
import { serve, type Server, stop } from "./program";
import { makeStand } from "./tree_inputs";

const viewer = process.env.VIEWER ?? "viewer";
const passes = ["EffectComposer", "RenderPass", "OutlinePass", "BokehPass"];
const run = `import { runChecks } from ${JSON.stringify(join(viewer, "../tests/viewer/scene_checks"))};`;

const webGl = `${run}
  import { WebGLRenderer } from "three";
  ${passes.map((name) => `import { ${name} } from "three/addons/postprocessing/${name}.js";`).join("\n")}
  // As little as WebGL promises.
  const renderer = new WebGLRenderer();
  renderer.capabilities.maxTextureSize = 2048;
  // Chromium has tests of its own for the pages.
  runChecks(renderer, { hasShadows: true, posesInstances: true, drawsStands: true, visitsPages: !navigator.userAgent.includes("Chrome"), passes: { ${passes} } });`;

const webGpu = (imports: string, abilities: string): string => `${run} ${imports}
  const renderer = new WebGPURenderer();
  await renderer.init();
  if (renderer.backend.isWebGPUBackend) runChecks(renderer, ${abilities});
  else fetch("outcomes", { method: "POST", body: '{ "it has WebGPU": "it fell back to WebGL" }' });`;

/** The guide's own lines, in a page that waits for both its trees to be drawn and to move. */
function fiber(): string {
  const guide = /```jsx\n(.*?)```/s.exec(readFileSync(join(viewer, "../docs/web.md"), "utf8"))?.[1];
  return `${guide}
    import { createRoot } from "react-dom/client";
    import { StrictMode } from "react";
    import { _roots } from "@react-three/fiber";
    createRoot(document.body.appendChild(Object.assign(document.createElement("div"), { style: "width: 90px; height: 90px" }))).render(<StrictMode><App /></StrictMode>);
    const timer = setInterval(() => {
      const { scene, gl } = [..._roots.values()][0]?.store.getState() ?? {};
      const trees = scene?.children.filter((child) => child.complete && child.settled && child.wind) ?? [];
      if (trees.length < 2 || trees[0].time === trees[1].time || gl.info.render.triangles < 100) return;
      clearInterval(timer);
      fetch("outcomes", { method: "POST", body: '{ "two trees sway": "" }' });
    }, 100);`;
}

describe("in a user's own scene", () => {
  const folder = mkdtempSync(join(tmpdir(), "aspen-scene-"));
  let files: Server;

  before(async () => {
    makeInputs(folder);
    makeStand(folder);
    mkdirSync(join(folder, ".modules"));
    symlinkSync(viewer, join(folder, ".modules/aspen-codec"));
    files = await serve(folder);
  });

  after(async () => {
    if (files) await stop(files, "SIGTERM");
    rmSync(folder, { recursive: true });
  });

  async function runPage(test: TestContext, browser: string, three: string, program: string): Promise<void> {
    const nodePaths = [join(folder, ".modules"), join(viewer, "node_modules")];
    const alias = { three, ...(three === "three/webgpu" && { "three/webgpu": three, "three/tsl": "three/tsl", "three/addons": "three/addons" }) };
    const stdin = { contents: program, loader: "jsx", resolveDir: folder } as const;
    const [script] = buildSync({ stdin, bundle: true, format: "esm", jsx: "automatic", write: false, nodePaths, alias, absWorkingDir: viewer, logLevel: "error" }).outputFiles;
    let requests = 0;
    const site = createServer(async (request, response) => {
      const { url = "/", headers } = request;
      if (url === "/") return response.setHeader("Content-Type", "text/html").end('<link rel="icon" href="data:,"><body><script type="module" src="page.js"></script>');
      if (url === "/page.js") return response.setHeader("Content-Type", "text/javascript").end(script.contents);
      if (url === "/requests") return response.setHeader("Cache-Control", "no-store").end(String(requests));
      if (url === "/outcomes") return response.end(void site.emit("outcomes", JSON.parse(await text(request))));
      requests++;
      const answer = await fetch(files.url + url.slice(1), { headers: headers.range ? { Range: headers.range } : {} });
      const kept = [...answer.headers].filter(([name]) => name === "content-range" || name === "content-type");
      response.writeHead(answer.status, { "Cache-Control": "no-store", ...Object.fromEntries(kept) }).end(Buffer.from(await answer.arrayBuffer()));
    });
    await once(site.listen(0, "127.0.0.1"), "listening");
    const posted = once(site, "outcomes", { signal: AbortSignal.timeout(300_000) });
    const close = await show(browser, `http://127.0.0.1:${(site.address() as AddressInfo).port}/`);
    test.after(async () => {
      await close();
      site.close().closeAllConnections();
    });
    const [outcomes] = await posted;
    assert.ok(Object.keys(outcomes).length > 0);
    for (const [name, fault] of Object.entries(outcomes)) await test.test(name, { skip: fault === "skipped" }, () => assert.equal(fault, ""));
  }

  const pages: [title: string, browser: string, three: string, program: () => string][] = [
    ["the newest three.js", "chromium", "three", () => webGl],
    ["the oldest three.js", "firefox", "three-oldest", () => webGl],
    ["the newest WebGPURenderer", "chromium", "three/webgpu", () => webGpu('import { WebGPURenderer } from "three"; import "aspen-codec/webgpu";', "{ hasShadows: true, posesInstances: true }")],
    ["the oldest WebGPURenderer", "chromium", "three-oldest", () => webGpu('import WebGPURenderer from "three/addons/renderers/webgpu/WebGPURenderer.js";', "{ hasShadows: true, posesInstances: false }")],
    ["React Three Fiber, as the guide has it", "chromium", "three", fiber],
  ];
  // ASPEN_BROWSER runs WebGL's pages in another: firefox, or any program that takes an address.
  const other = process.env.ASPEN_BROWSER;
  for (const [title, browser, three, program] of pages) {
    it(`${title}, in ${other ?? browser}`, { skip: !!other && title.includes("WebGPU") }, (test) => runPage(test, other ?? browser, three, program()));
  }
});
