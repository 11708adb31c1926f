import { MathUtils, Vector3 } from "three";

export const eyeHeight = 1.7;
const highest = 800;
/** In m/s. Flying gets faster with height. */
const walkingSpeed = 3;
const hurry = 4;
/** Short of straight down, where a heading means nothing. */
const steepest = MathUtils.degToRad(89.5);

/** Ahead, to the right, upward, and turning right. */
const keyMotions: Record<string, [number, number, number, number]> = {
  KeyW: [1, 0, 0, 0],
  KeyS: [-1, 0, 0, 0],
  KeyD: [0, 1, 0, 0],
  KeyA: [0, -1, 0, 0],
  KeyE: [0, 0, 1, 0],
  KeyQ: [0, 0, -1, 0],
  ArrowUp: [1, 0, 0, 0],
  ArrowDown: [-1, 0, 0, 0],
  ArrowRight: [0, 0, 0, 1],
  ArrowLeft: [0, 0, 0, -1],
};

/** Where the visitor is, with z up, and the keys and the pointer that move them. */
export class Walker {
  readonly eye = new Vector3();
  /** In radians, clockwise from +y, and above the horizon. */
  heading = 0;
  pitch = 0.12;
  flies = false;
  private readonly held = new Set<string>();
  private readonly pointers = new Set<number>();
  private scrolled = 0;

  constructor(canvas: HTMLCanvasElement, fieldOfView: number) {
    addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLSelectElement) return;
      // A slider has the arrows for itself.
      if (event.target instanceof HTMLInputElement && event.code.startsWith("Arrow")) return;
      if (event.code === "KeyF" && !event.repeat) this.flies = !this.flies;
      if (event.code === "KeyE") this.flies = true;
      this.held.add(event.code);
    });
    addEventListener("keyup", (event) => this.held.delete(event.code));
    addEventListener("blur", () => this.held.clear());
    canvas.addEventListener("wheel", (event) => (this.scrolled -= Math.sign(event.deltaY)), { passive: true });
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      this.pointers.add(event.pointerId);
    });
    canvas.addEventListener("lostpointercapture", (event) => this.pointers.delete(event.pointerId));
    canvas.addEventListener("pointermove", (event) => {
      if (!this.pointers.has(event.pointerId) || !event.isPrimary) return;
      const turn = fieldOfView / canvas.clientHeight;
      this.heading -= turn * event.movementX;
      this.pitch += turn * event.movementY;
    });
  }

  get direction(): Vector3 {
    this.pitch = MathUtils.clamp(this.pitch, -steepest, steepest);
    const level = Math.cos(this.pitch);
    return new Vector3(level * Math.sin(this.heading), level * Math.cos(this.heading), Math.sin(this.pitch));
  }

  /** `ground` is the height of the land under the eye. */
  move(elapsed: number, ground: number): void {
    const steering = (axis: number): number => Math.sign([...this.held].reduce((sum, key) => sum + (keyMotions[key]?.[axis] ?? 0), 0));
    const hurries = this.held.has("ShiftLeft") || this.held.has("ShiftRight");
    const speed = (this.flies ? 8 + 0.5 * (this.eye.z - ground) : walkingSpeed) * (hurries ? hurry : 1);
    this.heading += 1.5 * elapsed * steering(3);
    const ahead = this.flies ? this.direction : this.direction.setZ(0).normalize();
    // A second finger on the screen walks ahead.
    const forward = this.pointers.size > 1 ? 1 : steering(0);
    this.eye.addScaledVector(ahead, speed * (elapsed * forward + 0.25 * this.scrolled));
    this.eye.addScaledVector(new Vector3(Math.cos(this.heading), -Math.sin(this.heading), 0), speed * elapsed * steering(1));
    this.scrolled = 0;
    const standing = ground + eyeHeight;
    const landed = Math.abs(this.eye.z - standing) < 0.01 ? standing : MathUtils.damp(this.eye.z, standing, 4, elapsed);
    this.eye.z = MathUtils.clamp(this.flies ? this.eye.z + speed * elapsed * steering(2) : landed, ground + 0.5, ground + highest);
  }
}
