import type { AspenModel } from "../three/model";
import { element, showMessage, write } from "./elements";
import type { Settings, Showing } from "./showing";
import { paintTimeline } from "./timeline";
import { WindControl } from "./wind_control";

function count(value: number): string {
  return value.toLocaleString("en");
}

function size(bytes: number): string {
  if (bytes >= 1e6) return `${(bytes / 1e6).toFixed(2)} MB`;
  return bytes < 1000 ? `${bytes} bytes` : `${(bytes / 1e3).toFixed(bytes < 1e4 ? 1 : 0)} kB`;
}

function describe({ header, branchCount, received }: AspenModel): string {
  if (!header) return "";
  const partly = branchCount < header.branchCount ? `${count(branchCount)} of ` : "";
  const joints = header.jointCount > 0 ? `, ${count(header.jointCount)} joint${header.jointCount > 1 ? "s" : ""}` : "";
  const shape = header.isMesh ? `${count(header.trackCount)} vertices${joints}` : `${partly}${count(header.branchCount)} branches`;
  return `${shape} · ${received >= header.byteCount ? "" : `${size(received)} of `}${size(header.byteCount)}`;
}

/** The playback controls and the read-outs. */
export class Panel {
  private readonly play = element("play", HTMLButtonElement);
  private readonly scrubber = element("scrubber", HTMLInputElement);
  private readonly policy = element("policy", HTMLSelectElement);
  private readonly clips = element("clip", HTMLSelectElement);
  private readonly arrived = element("arrived", HTMLCanvasElement);
  private readonly windControl = new WindControl(0);
  private stopped = false;
  private scrubbing = false;
  private atEnd = false;
  private painted = "";
  private listed = "";

  constructor(
    private readonly seek: (seconds: number) => void,
    playClip: (index: number) => void,
  ) {
    this.clips.addEventListener("change", () => playClip(this.clips.selectedIndex));
    this.play.addEventListener("click", () => this.toggle());
    this.scrubber.addEventListener("input", () => seek(this.scrubber.valueAsNumber));
    this.scrubber.addEventListener("pointerdown", () => (this.scrubbing = true));
    for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (this.scrubbing = false));
    addEventListener("keydown", (event) => {
      if (event.code !== "Space" || (event.target !== document.body && event.target !== this.scrubber)) return;
      event.preventDefault();
      this.toggle();
    });
  }

  /** What the controls ask of the model. */
  get settings(): Settings {
    return {
      paused: this.stopped || this.scrubbing,
      waits: this.policy.value === "wait",
      flutter: element("flutter", HTMLInputElement).checked ? 1 : 0,
      wind: this.windControl.wind,
      rigView: element("view", HTMLSelectElement).value as Settings["rigView"],
    };
  }

  show(showing: Showing): void {
    const { model, source } = showing;
    const { clip, clips, header, problem, received, time } = model;
    write("name", source.name);
    showMessage(problem ? `${source.name}: ${problem}` : "");
    const duration = clip?.duration ?? 0;
    const names = clips.map(({ name }, index) => name || `Clip ${index + 1}`);
    if (names.join() !== this.listed) this.clips.replaceChildren(...names.map((name) => new Option(name)));
    this.listed = names.join();
    this.clips.hidden = clips.length < 2;
    if (clip && this.clips !== document.activeElement) this.clips.selectedIndex = clips.indexOf(clip);
    this.play.disabled = this.scrubber.disabled = duration === 0;
    write("facts", describe(model));
    write("clock", header?.frameCount === 0 ? "still" : `${time.toFixed(1)} / ${duration.toFixed(1)} s`);
    element("rig", HTMLElement).hidden = !header?.jointCount;
    element("leaves", HTMLElement).hidden = !model.hasLeaves;
    element("wind", HTMLElement).hidden = !clip || !model.isTree;
    this.windControl.show(clip?.windSpeed || 8, clip?.windDirection ?? 0);
    element("stalled", HTMLElement).hidden = !model.stalled;

    this.atEnd = duration > 0 && !clip?.loop && time >= duration;
    this.play.setAttribute("aria-label", this.stopped || this.atEnd || duration === 0 ? "Play" : "Pause");
    this.scrubber.max = String(duration);
    if (!this.scrubbing) this.scrubber.valueAsNumber = time;

    const picture = [source.name, received, duration, this.clips.selectedIndex, model.segments.length, innerWidth].join();
    if (picture !== this.painted) paintTimeline(this.arrived, model.segments, clip?.frameCount ?? 0);
    this.painted = picture;
  }

  private toggle(): void {
    if (this.atEnd) this.seek(0);
    this.stopped = !this.stopped && !this.atEnd;
  }
}
