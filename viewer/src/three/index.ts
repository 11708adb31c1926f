import { Loader } from "three";
import { AspenModel } from "./model";
import { Source } from "./source";

export type { Clip, Header, Segment } from "../decoder/types";
export { AspenInstances, type AspenInstancesEventMap } from "./instances";
export type { AspenModel, AspenModelEventMap } from "./model";
export { AspenWind, type WindSettings } from "./wind";

/** Loads .aspen files, in the manner of three.js's other loaders. */
export class AspenLoader extends Loader<AspenModel> {
  /** A file that would take more bytes than this to play is refused. The default is 1 GiB. */
  memoryBudget?: number;

  /** `onLoad` comes as soon as there is something to draw, and the model goes on refining after it. */
  override load(
    url: string,
    onLoad: (model: AspenModel) => void,
    onProgress?: (event: ProgressEvent) => void,
    onError?: (error: unknown) => void,
  ): void {
    const address = this.manager.resolveURL(this.path + url);
    this.manager.itemStart(address);
    const model = this.open(new URL(address, document.baseURI).href);
    model.addEventListener("progress", () => {
      const total = model.header?.byteCount ?? 0;
      onProgress?.(new ProgressEvent("progress", { lengthComputable: total > 0, loaded: model.received, total }));
    });
    this.untilReady(model, url)
      .then(onLoad, (error) => {
        (onError ?? console.error)(error);
        this.manager.itemError(address);
      })
      .finally(() => this.manager.itemEnd(address));
  }

  /** For a file that is at hand already. */
  parseAsync(file: Blob | BufferSource): Promise<AspenModel> {
    return this.untilReady(this.open(new Blob([file])), file instanceof File ? file.name : "the file");
  }

  private open(source: string | Blob): AspenModel {
    const credentials = this.withCredentials ? "include" : "same-origin";
    return new AspenModel(new Source(source, { headers: this.requestHeader, credentials, memoryBudget: this.memoryBudget }));
  }

  private untilReady(model: AspenModel, name: string): Promise<AspenModel> {
    return new Promise((resolve, reject) => {
      model.addEventListener("ready", () => resolve(model));
      model.addEventListener("end", () => {
        if (model.figure) return void (model.problem && console.warn(`${name}: ${model.problem}`));
        model.dispose();
        reject(new Error(`${name}: ${model.problem ?? "it holds nothing to draw"}`));
      });
    });
  }
}
