import * as THREE from "three";
import { DataTexture, FloatType, RGBAFormat, Skeleton } from "three";
import { textureSize } from "../decoder/joint_texels";
import { hasFewJoints } from "./onlooker";

/** A skeleton that is only its matrices, since thousands of Bones for each tree would cost more than all the rest. */
export class Joints extends Skeleton {
  /** A renderer with few joints holds on to one array, which must then have the first pose. */
  private readonly isCopied = hasFewJoints();
  private readonly texture: DataTexture;
  /** As decoder/joint_texels.ts has them. */
  matrices: Float32Array<ArrayBuffer>;

  /** It takes over `texels`. */
  constructor(
    readonly jointCount: number,
    texels: Float32Array<ArrayBuffer>,
  ) {
    super([]);
    this.bones.length = jointCount;
    this.matrices = texels;
    this.boneMatrices = this.isCopied ? texels.slice(0, 16 * jointCount) : texels;
    this.boneTexture = this.texture = Object.assign(new DataTexture(texels, ...textureSize(texels.length), RGBAFormat, FloatType), { needsUpdate: true });
  }

  get poseCount(): number {
    return this.matrices[this.matrices.length - 4];
  }

  /** Takes over texels that are as many as its own, and gives those up. */
  swap(texels: Float32Array<ArrayBuffer>): ArrayBuffer {
    const { buffer } = this.matrices;
    this.texture.image.data = this.matrices = texels;
    this.texture.needsUpdate = true;
    if (this.isCopied) this.boneMatrices?.set(texels.subarray(0, 16 * this.jointCount));
    else this.boneMatrices = texels;
    return buffer;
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

/** Puts a pose on a level's joints, which are made anew unless those of `last` will do. What is left over goes to `spares`. */
export function posed(last: Joints | undefined, jointCount: number, texels: Float32Array<ArrayBuffer>, spares: ArrayBuffer[]): Joints {
  if (last?.jointCount === jointCount && last.matrices.length === texels.length) {
    spares.push(last.swap(texels));
    return last;
  }
  last?.dispose();
  return new Joints(jointCount, texels);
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
