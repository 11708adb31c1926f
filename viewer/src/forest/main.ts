import { MathUtils } from "three";
import { pageFor, servedAddress, servedFiles, settings } from "../page/address";
import { element, showMessage, write } from "../page/elements";
import { hasGpu } from "../page/stage";
import { WindControl } from "../page/wind_control";
import { type AspenStand, AspenStandLoader } from "../stand/index";
import type { Facts } from "../stand/stand_client";
import { eyeHeight, Walker } from "./walker";
import { fieldOfView, Woodland } from "./woodland";

/** A longer gap between frames is a hidden tab or a hitch, and the walker should not leap over it. */
const longestStep = 0.25;
/** The stand keeps to the clock for longer, so that slow frames do not slow the loading too. */
const longestLoadingStep = 2;

/** The page of one stand. */
export class Forest {
  readonly walker: Walker;
  private readonly windControl = new WindControl(1);
  private lastFrame = 0;

  constructor(
    readonly woodland: Woodland,
    readonly stand: AspenStand,
    private readonly facts: Facts,
  ) {
    const canvas = element("stage", HTMLCanvasElement);
    this.walker = new Walker(canvas, fieldOfView);
    this.walker.eye.fromArray(facts.start).z += eyeHeight;
    this.goTo(settings.get("at") ?? "", settings.get("look") ?? "");
    element("mode", HTMLButtonElement).addEventListener("click", () => {
      if (this.walker.flies) this.walker.pitch = 0;
      this.walker.flies = !this.walker.flies;
    });
    element("overview", HTMLButtonElement).addEventListener("click", () => {
      this.walker.eye.z = this.ground + 110;
      Object.assign(this.walker, { flies: true, pitch: -0.55 });
    });
  }

  /** `place` is x,y in the list's coordinates, or x,y,z to fly. `look` is heading,pitch in degrees. */
  goTo(place: string, look: string): void {
    const numbers = (text: string): number[] => (text ? text.split(",").map(Number).filter(Number.isFinite).slice(0, 3) : []);
    numbers(place).forEach((value, axis) => this.walker.eye.setComponent(axis, value - this.facts.origin[axis]));
    this.walker.flies = numbers(place).length === 3;
    const [heading = this.walker.heading, pitch = this.walker.pitch] = numbers(look).map(MathUtils.degToRad);
    Object.assign(this.walker, { heading, pitch });
  }

  play(now: number): void {
    requestAnimationFrame((next) => this.play(next));
    const elapsed = MathUtils.clamp((now - this.lastFrame) / 1000, 0, longestLoadingStep);
    this.lastFrame = now;
    this.step(elapsed);
    this.draw();
  }

  /** Waits until all that the view needs has arrived and grown in, and draws nothing meanwhile. Then draws it at that time. */
  async drawStill(seconds: number): Promise<void> {
    Object.assign(this.stand, { paused: true, time: seconds });
    for (let steady = 0; steady < 2; steady = this.stand.settled ? steady + 1 : 0) await this.answeredStep(longestStep);
    this.draw();
  }

  /** Ends when the worker has answered it. */
  answeredStep(elapsed: number): Promise<void> {
    return new Promise((resolve) => {
      const end = (): void => {
        this.stand.removeEventListener("change", end);
        resolve();
      };
      this.stand.addEventListener("change", end);
      this.step(elapsed);
    });
  }

  step(elapsed: number): void {
    if (this.stand.status) this.walker.move(Math.min(elapsed, longestStep), this.ground);
    this.woodland.aim(this.walker, this.stand);
    this.stand.wind = this.windControl.wind;
    this.stand.update(elapsed);
  }

  private get ground(): number {
    return this.stand.status?.ground ?? this.facts.start[2];
  }

  draw(): void {
    // The floor is in the atlas too.
    if (this.stand.status) this.woodland.draw();
    this.windControl.show(this.facts.windSpeed, this.facts.windDirection);
    const [x, y] = [0, 1].map((axis) => Math.round(this.walker.eye.getComponent(axis) + this.facts.origin[axis]));
    const texts = {
      facts: `${this.facts.plants.toLocaleString("en")} plants · ${(this.stand.received / 1e3).toFixed(0)} kB fetched · at ${x}, ${y}`,
      mode: this.walker.flies ? "Walk" : "Fly",
      keys: `Drag to look · W A S D to ${this.walker.flies ? "fly · E and Q to rise and sink" : "walk"} · Shift to hurry`,
    };
    for (const [id, text] of Object.entries(texts)) write(id, text);
  }
}

/** The same menu as the plain viewer's, which leads back here for a stand. */
async function offerFiles(current: string): Promise<void> {
  const listed = await servedFiles();
  const files = element("files", HTMLSelectElement);
  files.append(...listed.map((name) => new Option(name, name)));
  files.value = current;
  files.hidden = listed.length < 2;
  files.addEventListener("change", () => location.assign(pageFor(files.value, new URLSearchParams())));
}

async function start(): Promise<void> {
  const manifest = settings.get("file") ?? (await servedFiles()).find((path) => path.endsWith(".stand")) ?? "aspen.stand";
  const name = manifest.split("/").at(-2) ?? "Forest";
  element("name", HTMLElement).textContent = name;
  document.title = `${name} · Aspen`;
  void offerFiles(manifest);
  const woodland = new Woodland(element("stage", HTMLCanvasElement), settings.has("quality") ? settings.get("quality") === "high" : hasGpu());
  const loader = Object.assign(new AspenStandLoader(), { look: woodland.look });
  loader.memoryBudget = Number(settings.get("budget")) * 2 ** 20 || loader.memoryBudget;
  const stand = await loader.loadAsync(servedAddress(manifest)).catch((error: Error) => showMessage(error.message.replace(/^\S*: /, "")));
  if (!stand?.facts || !stand.plants) return;
  stand.addEventListener("problem", () => showMessage(stand.problem ?? ""));
  woodland.add(stand, stand.plants, stand.facts.distances.FARTHEST_SIGHT);
  const forest = new Forest(woodland, stand, stand.facts);
  // For the browser's console, and for the tests.
  Object.assign(window, { forest });
  if (!settings.has("still")) return forest.play(performance.now());
  await forest.drawStill(Number(settings.get("still")) || 0);
}

start().catch((error: Error) => showMessage(`The forest could not start. It needs WebGL 2 and WebAssembly with SIMD. (${error.message})`));
