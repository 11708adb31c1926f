import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

export interface SlowLink {
  url: string;
  /** Lets the rest of the file through. */
  release(): void;
  close(): void;
}

/** Relays a server, but holds back all but `share` of an .aspen file. So no test depends on a clock. */
export async function slowLink(upstream: string, share: number): Promise<SlowLink> {
  let release = (): void => undefined;
  const released = new Promise<void>((resolve) => (release = resolve));
  const relay = createServer(async (request, response) => {
    const path = request.url ?? "/";
    const answer = await fetch(upstream + path.slice(1));
    const body = Buffer.from(await answer.arrayBuffer());
    const held = new URL(path, upstream).pathname.endsWith(".aspen");
    const cut = held ? Math.floor(share * body.length) : body.length;
    response.writeHead(answer.status, {
      "Content-Type": answer.headers.get("Content-Type") ?? "",
      "Content-Length": body.length,
    });
    response.write(body.subarray(0, cut));
    if (held) await released;
    response.end(body.subarray(cut));
  });
  await once(relay.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(relay.address() as AddressInfo).port}/`,
    release,
    close() {
      relay.close();
      relay.closeAllConnections();
    },
  };
}
