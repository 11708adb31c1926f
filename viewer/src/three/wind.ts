import { MathUtils, type Object3D, Vector3 } from "three";

export interface WindSettings {
  /** The mean, in m/s. */
  speed: number;
  /** Where it blows to, in degrees from the scene's +x, anticlockwise from above. 90 is toward -z. */
  direction: number;
  /** How strong the gusts are that travel across the scene. With 0 there are only those in the clips. */
  gustiness: number;
}

/** One wind, for any number of trees. Set its speed and direction at any time: the air follows within a few seconds. */
export class AspenWind implements WindSettings {
  speed = 8;
  direction = 0;
  gustiness = 1;
  /** As it blows now, in the scene's axes. */
  readonly velocity = new Vector3();
  /** @internal */
  readonly drift = new Vector3();
  /** @internal It is as far on as the one that has been updated furthest. */
  seconds = 0;
  private driftedUntil = 0;

  constructor(settings: Partial<WindSettings> = {}) {
    Object.assign(this, settings);
    this.velocity.copy(this.wanted());
  }

  /** Blows on this object and on all below it, unless a nearer one has a wind. It sets the object's `wind`. */
  applyTo(object: Object3D): this {
    Object.assign(object, { wind: this });
    return this;
  }

  /** @internal As SceneWind::advance. */
  advance(elapsed: number): void {
    const wanted = this.wanted();
    // Before any time has passed, there is nothing to ease from.
    const isThere = this.seconds === 0 || this.velocity.distanceTo(wanted) < 1e-3;
    this.velocity.lerp(wanted, 1 - Math.exp(-elapsed));
    if (isThere) this.velocity.copy(wanted);
    this.seconds += elapsed;
  }

  /** @internal Carries the gusts through the last `elapsed` seconds, unless that has been done. So they hold still while all is paused. */
  carryGusts(elapsed: number): void {
    this.drift.addScaledVector(this.velocity, Math.min(elapsed, this.seconds - this.driftedUntil));
    if (elapsed > 0) this.driftedUntil = this.seconds;
  }

  /** @internal As SceneWind. */
  toArray(): number[] {
    return [...this.velocity.toArray(), this.gustiness >= 0 ? this.gustiness : 0, ...this.drift.toArray()];
  }

  private wanted(): Vector3 {
    const [speed, angle] = [Math.max(this.speed, 0), MathUtils.degToRad(this.direction)];
    return Number.isFinite(speed + angle) ? new Vector3(Math.cos(angle), 0, -Math.sin(angle)).multiplyScalar(speed) : this.velocity.clone();
  }
}

/** Keeps an object's wind up with its updates, so that a wind needs no call of its own however many share it. */
export class WindFollower {
  private wind?: AspenWind;
  private seconds = 0;

  /** Gives the nearest wind at or above `object`, or else `fallback`. */
  follow<Fallback extends AspenWind | undefined>(object: Object3D, elapsed: number, drifts: boolean, fallback: Fallback): AspenWind | Fallback {
    let found: AspenWind | undefined;
    for (let at: (Object3D & { wind?: unknown }) | null = object; at && !found; at = at.parent) {
      if (at.wind instanceof AspenWind) found = at.wind;
    }
    const wind = found ?? fallback;
    // One that is new, or that has missed some updates, takes up where the others are.
    if (wind && (wind !== this.wind || this.seconds + elapsed < wind.seconds - 1e-6)) this.seconds = Math.max(wind.seconds - elapsed, 0);
    this.wind = wind;
    this.seconds += elapsed;
    wind?.advance(Math.max(this.seconds - wind.seconds, 0));
    if (drifts) wind?.carryGusts(elapsed);
    return found ?? fallback;
  }
}
