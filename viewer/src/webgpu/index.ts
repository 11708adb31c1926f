// Importing this has WebGPURenderer give each of AspenInstances its own pose. It is an entry of its own because it needs
// three/webgpu, which is large, and three.js 0.180 or later.

import { attribute, instanceIndex, int, ivec2, mat4, normalLocal, OnObjectUpdate, positionLocal, texture, textureSize, vec4 } from "three/tsl";
import { type Node, NodeMaterial } from "three/webgpu";
import { Batch, webGpu } from "../three/batch";

/** As the chunk in three/joints.ts does for WebGL. */
function skinInstances(batch: Batch): void {
  const joints = texture(batch.skeleton.boneTexture ?? undefined);
  OnObjectUpdate(({ object }) => void (joints.value = (object as Batch).skeleton.boneTexture ?? joints.value));
  const size = ivec2(textureSize(joints) as unknown as Node<"ivec2">).toVar();
  const last = joints.load(size.sub(1)).toVar();
  const first = int(instanceIndex).mod(int(last.x)).mul(int(last.w.negate())).toVar();
  const [indices, weights] = [attribute<"uvec4">("skinIndex", "uvec4"), attribute<"vec4">("skinWeight", "vec4")];
  const [a, b, c, d] = (["x", "y", "z", "w"] as const).map((lane) => {
    const texel = first.add(int(indices[lane])).mul(4).toVar();
    const column = (offset: number): Node<"vec4"> => joints.load(ivec2(texel.mod(size.x).add(offset), texel.div(size.x))).mul(weights[lane]);
    return [0, 1, 2, 3].map(column);
  });
  const [x, y, z, shift] = a.map((column, i) => column.add(b[i]).add(c[i]).add(d[i]));
  const skin = mat4(x, y, z, shift).toVar();
  positionLocal.assign(skin.mul(vec4(positionLocal, 1)).xyz);
  normalLocal.assign(skin.mul(vec4(normalLocal, 0)).xyz);
}

if (!webGpu.isTaught) {
  const { setupPosition } = NodeMaterial.prototype;
  NodeMaterial.prototype.setupPosition = function (builder) {
    const { object } = builder;
    if (!(object instanceof Batch)) return setupPosition.call(this, builder);
    skinInstances(object);
    Object.assign(object, { isSkinnedMesh: false });
    try {
      return setupPosition.call(this, builder);
    } finally {
      Object.assign(object, { isSkinnedMesh: true });
    }
  };
  webGpu.isTaught = true;
}
