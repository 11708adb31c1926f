import { AspenWind } from "../three/wind";
import { element, write } from "./elements";

/** The sliders for the wind's speed and direction, which both pages have. */
export class WindControl {
  /** None until a slider is moved, while the wind is as it was stored. */
  wind?: AspenWind;
  private readonly speed = element("wind-speed", HTMLInputElement);
  private readonly direction = element("wind-direction", HTMLInputElement);
  private readonly reset = element("wind-reset", HTMLButtonElement);
  private stored = { speed: 8, direction: 0 };

  constructor(gustiness: number) {
    for (const slider of [this.speed, this.direction]) {
      slider.addEventListener("input", () => {
        this.wind ??= new AspenWind({ ...this.stored, gustiness });
        Object.assign(this.wind, { speed: this.speed.valueAsNumber, direction: this.direction.valueAsNumber });
      });
    }
    this.reset.addEventListener("click", () => (this.wind = undefined));
  }

  /** Takes the wind of what is on show. */
  show(speed: number, direction: number): void {
    this.stored = { speed, direction: ((direction % 360) + 360) % 360 };
    const shown = this.wind ?? this.stored;
    if (!this.wind) [this.speed.valueAsNumber, this.direction.valueAsNumber] = [shown.speed, shown.direction];
    this.reset.disabled = !this.wind;
    write("wind-reading", `${Number(shown.speed.toFixed(1))} m/s toward ${shown.direction.toFixed(0)}°`);
  }
}
