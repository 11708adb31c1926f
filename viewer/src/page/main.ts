import { pageFor, servedFiles, settings } from "./address";
import { element, showMessage } from "./elements";
import { Panel } from "./panel";
import { servedSource, Showing, type Source } from "./showing";
import { hasGpu, Stage } from "./stage";

/** A longer gap between frames is a hidden tab or a hitch, and the clip should not leap over it. */
const longestStep = 0.25;

/** A stand has a page of its own. `replaces` keeps this page out of the history. */
function leadsToForest(path: string, replaces: boolean): boolean {
  if (!path.endsWith(".stand")) return false;
  location[replaces ? "replace" : "assign"](pageFor(path));
  return true;
}

class Viewer {
  showing?: Showing;
  private readonly panel = new Panel(
    (seconds) => this.showing && (this.showing.model.time = seconds),
    (index) => this.showing?.model.play(index, 0.5),
  );
  private readonly bandwidth = element("bandwidth", HTMLSelectElement);
  private readonly files = element("files", HTMLSelectElement);
  private lastFrame = 0;

  constructor(private readonly stage: Stage) {
    this.presetBandwidth(Number(settings.get("limit")));
    const reload = (): void => void (this.showing && this.open(this.showing.source));
    this.bandwidth.addEventListener("change", reload);
    element("reload", HTMLButtonElement).addEventListener("click", reload);
    this.files.addEventListener("change", () => {
      if (leadsToForest(this.files.value, false)) return;
      history.replaceState(null, "", new URL(pageFor(this.files.value)).hash);
      this.open(servedSource(this.files.value));
    });
    this.acceptLocalFiles();
    requestAnimationFrame((now) => this.frame(now));
  }

  /** Opens the file that the address names, or else the first that the server lists. */
  async openServed(): Promise<void> {
    const listed = await servedFiles();
    const path = settings.get("file") ?? listed.at(0);
    if (path && leadsToForest(path, true)) return;
    this.files.append(...listed.map((name) => new Option(name, name)));
    this.files.value = path ?? "";
    this.files.hidden = listed.length < 2;
    if (path) this.open(servedSource(path));
    else showMessage("There is no .aspen file here. Drop one on this page.");
  }

  private open(source: Source): void {
    const again = source === this.showing?.source && this.showing.model.figure !== undefined;
    this.showing?.close();
    this.showing = new Showing(source, 1000 * Number(this.bandwidth.value), this.stage, again);
    document.title = `${source.name} · Aspen`;
  }

  private presetBandwidth(kilobits: number): void {
    if (!(kilobits > 0)) return;
    const value = String(kilobits);
    if (![...this.bandwidth.options].some((option) => option.value === value)) {
      this.bandwidth.add(new Option(`${value} kbit/s`, value));
    }
    this.bandwidth.value = value;
  }

  private acceptLocalFiles(): void {
    const take = (file?: File): void => {
      if (!file) return;
      this.files.value = "";
      this.open({ name: file.name, from: file });
    };
    const picker = element("picker", HTMLInputElement);
    element("open", HTMLButtonElement).addEventListener("click", () => picker.click());
    picker.addEventListener("change", () => {
      take(picker.files?.[0]);
      picker.value = "";
    });
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      addEventListener(type, (event) => {
        event.preventDefault();
        document.body.classList.toggle("dropping", type === "dragover");
        if (type === "drop") take(event.dataTransfer?.files[0]);
      });
    }
  }

  private frame(now: number): void {
    requestAnimationFrame((next) => this.frame(next));
    const elapsed = Math.min((now - this.lastFrame) / 1000, longestStep);
    this.lastFrame = now;
    this.showing?.step(elapsed, this.panel.settings);
    this.stage.draw();
    if (this.showing) this.panel.show(this.showing);
  }
}

async function start(): Promise<void> {
  const fine = settings.has("quality") ? settings.get("quality") === "high" : hasGpu();
  const stage = new Stage(element("stage", HTMLCanvasElement), fine);
  const viewer = new Viewer(stage);
  // For the browser's console, and for the tests.
  Object.assign(window, { viewer });
  await viewer.openServed();
}

start().catch((error: Error) =>
  showMessage(`The viewer could not start. It needs WebGL 2 and WebAssembly with SIMD. (${error.message})`),
);
