import { AspenModel } from "../three/model";
import { Source as SharedSource } from "../three/source";
import { servedAddress } from "./address";
import { keepAboveGround, standOnStage } from "./placement";
import type { Stage } from "./stage";

/** Where a file's bytes come from. */
export interface Source {
  name: string;
  from: string | Blob;
}

export function servedSource(path: string): Source {
  return { name: path, from: servedAddress(path) };
}

export type Settings = Pick<AspenModel, "paused" | "waits" | "flutter" | "wind" | "rigView">;

/** One file on the stage, from its first byte on. */
export class Showing {
  readonly model: AspenModel;

  /** With `keepsCamera`, the view stays as the user left it. */
  constructor(
    readonly source: Source,
    bitsPerSecond: number,
    private readonly stage: Stage,
    keepsCamera: boolean,
  ) {
    const model = (this.model = new AspenModel(new SharedSource(source.from, { bitsPerSecond })));
    model.addEventListener("ready", () => {
      const isMesh = model.header?.isMesh ?? false;
      const box = standOnStage(model, isMesh);
      const leaves = isMesh ? undefined : model.parts.leaves?.material;
      // Sunlight that other leaves have scattered.
      if (leaves && "emissive" in leaves) leaves.emissive.setRGB(0.2, 0.2, 0.02).multiply(leaves.color);
      if (!keepsCamera) stage.frame(box, isMesh && !model.isTree ? 0.2 : -0.1);
    });
    model.addEventListener("change", () => {
      const leafCorners = model.header?.isMesh ? 0 : (model.parts.leaves?.geometry.index?.count ?? 0);
      stage.shelter.value = 1 - Math.exp(-leafCorners / 120_000);
      stage.redraw();
    });
    stage.add(model);
  }

  step(elapsed: number, settings: Settings): void {
    const { model } = this;
    Object.assign(model, settings);
    model.update(elapsed);
    if (model.header?.isMesh && keepAboveGround(model, elapsed)) this.stage.redraw();
  }

  close(): void {
    this.stage.remove(this.model);
    this.model.dispose();
  }
}
