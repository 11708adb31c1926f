import type { IUniform, Material, Mesh, Side, Texture } from "three";
import type { MeshMaterial, textureSlots } from "../decoder/mesh_shape";

/** Shaders whose vertex part ends by calling place(), as those in ../shaders do. */
export interface Shading {
  vertex: string;
  fragment: string;
  uniforms?: Record<string, IUniform>;
  defines?: Record<string, number>;
  side?: Side;
  /** The shader's alpha is the share of the pixel that it covers. */
  cutOut?: boolean;
}

/** Those of a material's textures that are ready. */
export type Maps = Partial<Record<(typeof textureSlots)[number], Texture>>;

/** How figures are lit. */
export interface Look {
  /** For bark and leaves. `shadow` is the shading that casts their shadow. */
  posed(shading: Shading, shadow: Shading): { material: Material } & Pick<Mesh, "customDepthMaterial" | "customDistanceMaterial">;
  /** For a part of a mesh. With `tinted`, its vertices have colours. */
  surface(material: MeshMaterial, maps: Maps, tinted: boolean): Material;
}
