import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { dirname, join } from "node:path";
import type { Browser, Page } from "playwright-core";

/** What the tests use of X_ITE's scene access interface. */
interface Scene {
  getNamedNode(name: string): Record<string, Iterable<number>> & { getValue(): { getInnerNode(): Record<string, never> } };
}
declare global {
  const X3D: {
    MFString: new (url: string) => unknown;
    getBrowser(): { currentScene: Scene; loadURL(url: unknown): Promise<void>; nextFrame(): Promise<void> };
  };
}

const html = `<!DOCTYPE html><link rel="icon" href="data:,"><script src="/x_ite/x_ite.min.js"></script>
<body style="margin:0"><x3d-canvas splashScreen="false" notifications="false" style="width:100vw;height:100vh">`;

export interface Stage {
  page: Page;
  /** Errors and warnings of the page, and requests to any other host. */
  complaints: string[];
  /** Loads a scene from the folder, and lets its scripts run. */
  show(name: string): Promise<void>;
  close(): Promise<void>;
}

/** Opens X_ITE, with it and `folder` served on loopback. */
export async function openXite(browser: Browser, folder: string, width = 240): Promise<Stage> {
  const library = dirname(require.resolve("x_ite"));
  const server = createServer((request, response) => {
    const path = new URL(request.url ?? "/", "http://localhost").pathname;
    if (path === "/") return response.setHeader("content-type", "text/html").end(html);
    if (path.endsWith(".css")) response.setHeader("content-type", "text/css");
    if (path.endsWith(".js")) response.setHeader("content-type", "text/javascript");
    readFile(path.startsWith("/x_ite/") ? join(library, path.slice(7)) : join(folder, path)).then(
      (bytes) => response.end(bytes),
      () => response.writeHead(404).end(),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const page = await browser.newPage({ viewport: { width, height: (width * 3) / 4 } });
  page.setDefaultTimeout(120_000);
  const complaints: string[] = [];
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => {
    if (/error|warning/.test(message.type()) && !/GL Driver/.test(message.text())) complaints.push(message.text());
  });
  await page.route((url) => url.protocol.startsWith("http") && url.origin !== origin, (route) => {
    complaints.push(`asked for ${route.request().url()}`);
    return route.abort();
  });
  await page.goto(origin);
  return {
    page,
    complaints,
    show: (name) =>
      page.evaluate(async (url) => {
        await X3D.getBrowser().loadURL(new X3D.MFString(url));
        for (let frame = 0; frame < 3; frame++) await X3D.getBrowser().nextFrame();
      }, name),
    close: async () => {
      await page.close();
      server.close();
      server.closeAllConnections();
    },
  };
}

/** The numbers in a field of a named node, or of the node that it stands for if it is a PROTO's instance. */
export function numbersIn(page: Page, name: string, field: string): Promise<number[]> {
  return page.evaluate(([name, field]) => {
    const value: Iterable<number | Iterable<number>> = X3D.getBrowser().currentScene.getNamedNode(name).getValue().getInnerNode()[`_${field}`];
    return [...value].flatMap((item) => (typeof item === "number" ? [item] : [...item]));
  }, [name, field]);
}
