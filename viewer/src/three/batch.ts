import { type Box3, DetachedBindMode, InstancedBufferAttribute, InstancedMesh, type Intersection, type Material, Matrix4, type Mesh, type Raycaster, Sphere } from "three";
import type { Joints } from "./joints";
import type { Onlooker } from "./onlooker";
import { prepare, SkinnedPart } from "./part";

/** What the batches of one part share, so that setting it on any of them sets it on all. */
export type PartSettings = Pick<Mesh, "visible" | "castShadow" | "receiveShadow" | "customDepthMaterial"> & { material: Material };

/** Whether aspen-codec/webgpu has been imported. */
export const webGpu = { isTaught: false, hasWarned: false };

/** One part of the instances that are at one level of detail: a skinned mesh and an instanced one at once. */
export class Batch extends InstancedMesh {
  readonly isSkinnedMesh = true;
  readonly isAspenBatch = true;
  readonly bindMode = DetachedBindMode;
  readonly bindMatrix = new Matrix4();
  readonly bindMatrixInverse = new Matrix4();
  skeleton!: Joints;
  /** Which of the instances it draws. */
  copies: Uint32Array = new Uint32Array();

  /** `reach` holds one instance in any pose, in the file's axes. */
  constructor(
    settings: PartSettings,
    matrices: InstancedBufferAttribute,
    readonly onlooker: Onlooker,
    private readonly reach: Box3,
  ) {
    super(undefined, settings.material, 0);
    this.instanceMatrix = matrices;
    for (const key of Object.keys(settings) as (keyof PartSettings)[]) {
      const get = (): unknown => (key === "visible" ? settings.visible && this.count > 0 : settings[key]);
      Object.defineProperty(this, key, { get, set: (value) => Reflect.set(settings, key, value) });
    }
  }

  override onBeforeRender(...[renderer, scene, camera, , material]: Parameters<Mesh["onBeforeRender"]>): void {
    prepare(this, renderer, scene, camera, material);
    if (!("isWebGPURenderer" in renderer) || webGpu.isTaught || webGpu.hasWarned) return;
    webGpu.hasWarned = true;
    console.warn('Under WebGPURenderer, instances at one level of detail sway in step unless you import "aspen-codec/webgpu".');
  }

  override raycast(raycaster: Raycaster, hits: Intersection[]): void {
    const probe = new SkinnedPart(this.geometry, this.material);
    const { skeleton, reach } = this;
    Object.assign(probe, { skeleton, boundingBox: reach, boundingSphere: reach.getBoundingSphere(new Sphere()) });
    for (let slot = 0; slot < this.count; slot++) {
      const own: Intersection[] = [];
      probe.matrixWorld.fromArray(this.instanceMatrix.array, 16 * slot).premultiply(this.matrixWorld);
      probe.firstJoint = (slot % skeleton.poseCount) * skeleton.jointCount;
      probe.raycast(raycaster, own);
      for (const hit of own) hits.push({ ...hit, object: this, instanceId: this.copies[slot] });
    }
  }
}
