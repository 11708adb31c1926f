import * as THREE from "three";
import { DataTexture, FloatType, RGBAFormat, Skeleton } from "three";

/** In texels, of which a matrix takes four. The largest crowd then stays within the 2,048 rows that every GPU allows. */
const widest = 1024;

/**
 * A skeleton that is only its matrices, since thousands of Bones for each tree would cost more than all the rest.
 * For instances it holds one pose after another, and its last texel says how many and how long they are.
 */
export class Joints extends Skeleton {
  poseCount = 1;
  private readonly texels: Float32Array;

  constructor(
    readonly jointCount: number,
    readonly mostPoses = 1,
  ) {
    super([]);
    const needed = 4 * (jointCount * mostPoses + 1);
    const width = Math.min(needed, widest);
    this.texels = new Float32Array(4 * width * Math.ceil(needed / width));
    this.boneTexture = new DataTexture(this.texels, width, this.texels.length / (4 * width), RGBAFormat, FloatType);
    this.boneMatrices = mostPoses > 1 ? this.texels.subarray(0, 16 * jointCount) : this.texels;
    this.bones.length = jointCount;
  }

  get matrices(): Float32Array {
    return this.texels;
  }

  set(poses: Float32Array): void {
    this.texels.set(poses);
    this.poseCount = poses.length / (16 * this.jointCount);
    this.texels.set([this.poseCount, 0, 0, -this.jointCount], this.texels.length - 4);
    if (this.boneTexture) this.boneTexture.needsUpdate = true;
  }

  /** The worker has done it. */
  override update(): void {
    return;
  }

  /** For SkeletonUtils.clone, which then has nothing to do. */
  override clone(): Skeleton {
    return this;
  }
}

/**
 * Has each instance of a skinned mesh read its own pose. three.js itself never draws such a mesh, and no real matrix ends in a
 * number below 0, so this changes nothing else. It is in the shared chunk so that it holds under any material.
 */
export function teachInstancedSkinning(): void {
  // Pages for WebGPU often map "three" to a build that has no chunks, and an import by name would then fail.
  const chunks = THREE.ShaderChunk as typeof THREE.ShaderChunk | undefined;
  if (!chunks || chunks.skinning_pars_vertex.includes("aspenFirstJoint")) return;
  chunks.skinning_pars_vertex += `
#if defined(USE_SKINNING) && defined(USE_INSTANCING)
  float aspenFirstJoint() {
    vec4 last = texelFetch(boneTexture, textureSize(boneTexture, 0) - 1, 0);
    return last.w < 0.0 ? -last.w * float(gl_InstanceID % int(last.x)) : 0.0;
  }
  #define getBoneMatrix(joint) getBoneMatrix((joint) + aspenFirstJoint())
#endif`;
}
