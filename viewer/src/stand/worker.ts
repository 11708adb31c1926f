import { causeOf } from "../decoder/module";
import { Loader } from "./loader";
import type { Opening, Report, Step } from "./messages";
import { parts, StandClient } from "./stand_client";

/** Fetches and decodes one stand, for the object at the other end of the port. */
async function visit({ module, address, settings }: Opening, port: MessagePort): Promise<void> {
  const tell = (report: Report, handedOver: ArrayBufferView[] = []): void => port.postMessage(report, handedOver.map(({ buffer }) => buffer));
  const closing = new AbortController();
  const fail = (error: unknown): void => {
    closing.abort();
    tell({ kind: "problem", problem: causeOf(error), final: true });
  };
  const client = await StandClient.create(module, settings.memoryBudget).catch(fail);
  if (!client) return;
  let problem = "";
  let isOpen = false;
  const tellNews = (): void => {
    const facts = isOpen ? undefined : client.facts();
    if (facts) tell({ kind: "facts", facts });
    isOpen ||= !!facts;
    const final = !isOpen && client.arrival().idle;
    if (final || problem !== client.problem()) tell({ kind: "problem", problem: (problem = client.problem()), final });
  };
  const loader = new Loader(client, address, { ...settings, signal: closing.signal }, tellNews, fail);

  const step = ({ mostTexels, viewpoint, elapsed, occasion }: Step): void => {
    const atlasTexels = client.open(mostTexels);
    client.look(viewpoint);
    loader.pump();
    const writes = client.update(elapsed).slice();
    const layers = [];
    for (let layer; (layer = client.nextLayer()); ) layers.push(layer);
    const gusts = client.choose(occasion).slice();
    const batches = parts.flatMap((part) => [false, true].map((casting) => client.batches(part, casting).slice()));
    tell({ kind: "frame", atlasTexels, writes, layers, batches, gusts, status: client.status(), ...client.arrival() }, [writes, ...batches]);
  };
  port.onmessage = ({ data }: MessageEvent<Step | { kind: "close" }>) => {
    try {
      if (data.kind === "close") closing.abort();
      if (closing.signal.aborted) port.close();
      else step(data as Step);
    } catch (error) {
      fail(error);
    }
  };
  loader.pump();
}

addEventListener("message", ({ data, ports }: MessageEvent<Opening>) => void visit(data, ports[0]));
