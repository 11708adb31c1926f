import { DoubleSide, FrontSide, type IUniform } from "three";
import { textureSlots } from "../decoder/mesh_shape";
import surfaceFragment from "../shaders/surface.frag.glsl";
import surfaceVertex from "../shaders/surface.vert.glsl";
import type { Look } from "../three/look";
import { litMaterial } from "./daylight";

/** The viewer's own sun and sky, which cost far less than standard materials where there is no GPU. */
export const daylightLook: Look = {
  posed: (shading, shadow) => ({ material: litMaterial(shading), customDepthMaterial: litMaterial(shadow) }),

  surface(material, maps, tinted) {
    const { baseColour, opacity, emission, metallic, roughness, alphaMode, alphaCutoff } = material;
    const values = { baseColour: [...baseColour, opacity], emission, metallic, roughness, alphaCutoff };
    const uniforms: Record<string, IUniform> = {};
    for (const [name, value] of Object.entries(values)) uniforms[name] = { value };
    const flags: Record<string, boolean> = { TINTED: tinted, UNLIT: material.unlit, [alphaMode.toUpperCase() + "_ALPHA"]: true };
    const defines = Object.fromEntries(Object.keys(flags).flatMap((name) => (flags[name] ? [[name, 1]] : [])));
    textureSlots.forEach((slot, index) => {
      const texture = maps[slot];
      if (!texture) return;
      defines[`${slot}Set`] = texture.channel;
      uniforms[`${slot}Map`] = { value: texture };
      uniforms[`${slot}Place`] = { value: texture.matrix };
      uniforms[`${slot}Strength`] = { value: material.textures[index].strength };
    });
    const side = material.doubleSided ? DoubleSide : FrontSide;
    const made = litMaterial({ vertex: surfaceVertex, fragment: surfaceFragment, uniforms, defines, side });
    made.transparent = alphaMode === "blend";
    made.depthWrite = !made.transparent;
    // three.js cuts a shadow out by these two.
    if (alphaMode !== "opaque") {
      const alphaTest = (alphaMode === "mask" ? alphaCutoff : 0.5) / Math.max(opacity, 1e-3);
      Object.assign(made, { map: maps.baseColour, alphaTest });
    }
    return made;
  },
};
