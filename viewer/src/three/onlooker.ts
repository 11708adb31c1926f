import { type Camera, type Object3D, REVISION, type Scene, Vector3 } from "three";

/** What WebGLRenderer and WebGPURenderer both have. */
export interface AnyRenderer {
  isWebGPURenderer?: boolean;
  domElement: { height: number };
  getRenderTarget(): { height: number } | null;
}

export interface View {
  eye: Vector3;
  forward: Vector3;
  /** At a distance of one metre, or at any where it is `orthographic`. */
  pixelsPerMetre: number;
  /** From `forward` to a corner of the picture, in radians. */
  halfAngle: number;
  orthographic: boolean;
}

/** Such a renderer keeps a skin's joints among its uniforms, which hold 1,024. One that is not known yet may be so. */
export function hasFewJoints(renderer?: AnyRenderer): boolean {
  return (!renderer || !!renderer.isWebGPURenderer) && Number.parseInt(REVISION) < 186;
}

/** Learns which camera draws an object, so that no call has to be told of it. */
export class Onlooker {
  camera?: Camera;
  renderer?: AnyRenderer;
  /** Of the picture, in pixels. */
  height = 0;
  private rank = 0;

  /** Of the passes since the last `view`, it keeps the sharpest. Shadows and mirrors are seldom that. */
  see(renderer: AnyRenderer, scene: Object3D, camera: Camera): void {
    const { height } = renderer.getRenderTarget() ?? renderer.domElement;
    const rank = height * Math.abs(camera.projectionMatrix.elements[5]) * ((scene as Scene).overrideMaterial ? 1e-9 : 1);
    if (rank > this.rank) Object.assign(this, { camera, renderer, height, rank });
  }

  /** In the scene's axes, from where the camera is now. Nothing until it has been drawn. */
  view(): View | undefined {
    const { camera } = this;
    if (!camera) return undefined;
    this.rank = 0;
    const { elements } = camera.projectionMatrix;
    const forward = camera.getWorldDirection(new Vector3());
    return {
      eye: new Vector3().setFromMatrixPosition(camera.matrixWorld),
      forward,
      pixelsPerMetre: (this.height * Math.abs(elements[5])) / 2,
      halfAngle: Math.atan(Math.hypot((1 + Math.abs(elements[8])) / elements[0], (1 + Math.abs(elements[9])) / elements[5])),
      orthographic: elements[11] === 0,
    };
  }
}
