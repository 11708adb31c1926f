import { type Camera, DetachedBindMode, type Material, Matrix4, type Mesh, MeshDepthMaterial, type Object3D, RGBADepthPacking, SkinnedMesh, Vector3, type Vector4 } from "three";
import type { Joints } from "./joints";
import { type AnyRenderer, hasFewJoints, type Onlooker } from "./onlooker";

const [matrix, bound, moved] = [new Matrix4(), new Vector3(), new Vector3()];

/** Leaves are single sheets, which would speckle themselves with their own shadows. */
export function leafShadowMaterial(): Material {
  return new MeshDepthMaterial({ depthPacking: RGBADepthPacking, polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 64 });
}

/** What a renderer should know before it draws a part or a batch of them. */
export function prepare(mesh: Mesh & { skeleton: object; drawn?: object; onlooker?: Onlooker }, renderer: AnyRenderer, scene: Object3D, camera: Camera, material: Material): void {
  mesh.onlooker?.see(renderer, scene, camera);
  // Those renderers hold on to a mesh's first geometry and skeleton, until its material changes.
  if (hasFewJoints(renderer) && mesh.drawn !== mesh.skeleton) for (const stale of [material, mesh.material].flat()) stale.needsUpdate = true;
  mesh.drawn = mesh.skeleton;
}

/** The bark, the leaves or another part of a model. Its skeleton has matrices, and no bones. */
export class SkinnedPart extends SkinnedMesh {
  /** @internal */
  onlooker?: Onlooker;
  /** @internal Of the pose that it reads. */
  firstJoint = 0;
  override bindMode = DetachedBindMode;

  override onBeforeRender(...[renderer, scene, camera, , material]: Parameters<Mesh["onBeforeRender"]>): void {
    prepare(this, renderer, scene, camera, material);
  }

  override applyBoneTransform<Target extends Vector3 | Vector4>(index: number, target: Target): Target {
    const { skinIndex, skinWeight } = this.geometry.attributes;
    bound.copy(target);
    target.x = target.y = target.z = 0;
    for (let i = 4 * index; i < 4 * index + 4; i++) {
      const weight = skinWeight.array[i];
      if (weight === 0) continue;
      moved.copy(bound).applyMatrix4(matrix.fromArray((this.skeleton as Joints).matrices, 16 * (this.firstJoint + skinIndex.array[i])));
      target.x += weight * moved.x;
      target.y += weight * moved.y;
      target.z += weight * moved.z;
    }
    return target;
  }
}
