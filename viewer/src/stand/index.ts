import { Loader } from "three";
import type { Look } from "./plants";
import { AspenStand } from "./stand";

export type { AspenStand, AspenStandEventMap } from "./stand";

/** Above the most, the atlas's addresses would not fit their floats. */
const budgets = { least: 4 * 2 ** 20, most: 512 * 2 ** 20 };

/** Loads the folders that `aspen forest` makes, in the manner of three.js's other loaders. */
export class AspenStandLoader extends Loader<AspenStand> {
  /** In bytes, for tiles and models. It is held to between 4 and 512 MiB. */
  memoryBudget = 128 * 2 ** 20;
  /** @internal */
  look?: Look;

  /** `url` is that of the folder, or of its aspen.stand. `onLoad` comes with the manifest, and the plants as they are looked at. */
  override load(url: string, onLoad: (stand: AspenStand) => void, _?: (event: ProgressEvent) => void, onError?: (error: unknown) => void): void {
    const item = this.manager.resolveURL(this.path + url);
    const address = new URL(item, document.baseURI);
    if (!address.pathname.endsWith(".stand")) address.pathname = address.pathname.replace(/\/?$/, "/aspen.stand");
    const memoryBudget = Math.min(Math.max(this.memoryBudget, budgets.least), budgets.most);
    const credentials = this.withCredentials ? "include" : "same-origin";
    const stand = new AspenStand(address.href, { headers: this.requestHeader, credentials, memoryBudget }, this.look);
    this.manager.itemStart(item);
    new Promise<AspenStand>((resolve, reject) => {
      stand.addEventListener("ready", () => resolve(stand));
      stand.addEventListener("problem", ({ final }) => {
        if (!final || stand.plants) return;
        stand.dispose();
        reject(new Error(`${url}: ${stand.problem}`));
      });
    })
      .then(onLoad, (error) => {
        (onError ?? console.error)(error);
        this.manager.itemError(item);
      })
      .finally(() => this.manager.itemEnd(item));
  }
}
