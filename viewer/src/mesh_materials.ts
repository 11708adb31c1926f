import {
  ClampToEdgeWrapping,
  Color,
  DoubleSide,
  FrontSide,
  type IUniform,
  LinearFilter,
  Matrix3,
  MirroredRepeatWrapping,
  NearestFilter,
  NoColorSpace,
  RepeatWrapping,
  type ShaderMaterial,
  SRGBColorSpace,
  Texture,
} from "three";
import { litMaterial } from "./daylight";
import { type MeshMaterial, type MeshShape, type MeshTexture, textureSlots } from "./mesh_shape";
import surfaceFragment from "./shaders/surface.frag.glsl";
import surfaceVertex from "./shaders/surface.vert.glsl";

const wrappings = [RepeatWrapping, ClampToEdgeWrapping, MirroredRepeatWrapping];
export const clothColour = new Color(0xb8503c);

/** For a mesh that has no materials. */
const cloth: MeshMaterial = {
  baseColour: [clothColour.r, clothColour.g, clothColour.b],
  opacity: 1,
  emission: [0, 0, 0],
  metallic: 0,
  roughness: 1,
  alphaMode: "opaque",
  alphaCutoff: 0,
  doubleSided: true,
  unlit: false,
  textures: [],
};

function uvTransform({ offset, scale, rotation }: MeshTexture): Matrix3 {
  const [cos, sin] = [Math.cos(rotation), Math.sin(rotation)];
  return new Matrix3(cos * scale[0], sin * scale[1], offset[0], -sin * scale[0], cos * scale[1], offset[1], 0, 0, 1);
}

/** Makes a mesh's materials, from those of its images that the browser has decoded so far. */
export class MeshMaterials {
  /** By image. One that is being decoded, or that cannot be, has no texture. */
  private readonly decoded = new Map<number, Texture | undefined>();
  private made: { dispose(): void }[] = [];
  private disposed = false;

  /** `onImage` is called when `make` would give more than it did. */
  constructor(private readonly onImage: () => void) {}

  /** One for each of the shape's materials, and at least one. They replace those made before. */
  make(shape: MeshShape): ShaderMaterial[] {
    shape.images.forEach((bytes, index) => {
      if (bytes.length > 0 && !this.decoded.has(index)) void this.decode(bytes, index);
    });
    for (const resource of this.made.splice(0)) resource.dispose();
    const plain: MeshMaterial = shape.colours.length > 0 ? { ...cloth, baseColour: [1, 1, 1] } : cloth;
    return (shape.materials.length > 0 ? shape.materials : [plain]).map((material) => this.shade(material, shape));
  }

  dispose(): void {
    this.disposed = true;
    for (const resource of this.made.splice(0)) resource.dispose();
  }

  private async decode(bytes: Uint8Array<ArrayBuffer>, index: number): Promise<void> {
    this.decoded.set(index, undefined);
    try {
      const options = { premultiplyAlpha: "none", colorSpaceConversion: "none" } as const;
      this.decoded.set(index, new Texture(await createImageBitmap(new Blob([bytes]), options)));
    } catch {
      console.warn(`The browser cannot decode the mesh's image ${index}, so it is drawn without.`);
      return;
    }
    if (!this.disposed) this.onImage();
  }

  private texture(use: MeshTexture, isColour: boolean): Texture | undefined {
    const texture = this.decoded.get(use.image)?.clone();
    if (!texture) return undefined;
    [texture.wrapS, texture.wrapT] = use.wrap.map((wrap) => wrappings[wrap]);
    texture.magFilter = use.nearest ? NearestFilter : LinearFilter;
    texture.colorSpace = isColour ? SRGBColorSpace : NoColorSpace;
    texture.flipY = false;
    texture.anisotropy = use.nearest ? 1 : 4;
    texture.channel = use.uvSet;
    texture.matrixAutoUpdate = false;
    texture.matrix = uvTransform(use);
    this.made.push(texture);
    return texture;
  }

  private shade(material: MeshMaterial, shape: MeshShape): ShaderMaterial {
    const { baseColour, opacity, emission, metallic, roughness, alphaMode, alphaCutoff } = material;
    const values = { baseColour: [...baseColour, opacity], emission, metallic, roughness, alphaCutoff };
    const uniforms: Record<string, IUniform> = {};
    for (const [name, value] of Object.entries(values)) uniforms[name] = { value };
    const flags: Record<string, boolean> = { TINTED: shape.colours.length > 0, UNLIT: material.unlit, [alphaMode.toUpperCase() + "_ALPHA"]: true };
    const defines = Object.fromEntries(Object.keys(flags).flatMap((name) => (flags[name] ? [[name, 1]] : [])));
    material.textures.forEach((use, index) => {
      const slot = textureSlots[index];
      const texture = shape.uvs[use.uvSet].length > 0 && this.texture(use, slot === "baseColour" || slot === "emission");
      // Without its texture, a glow would cover the whole part.
      if (!texture && slot === "emission" && use.image >= 0) uniforms.emission.value = [0, 0, 0];
      if (!texture) return;
      defines[`${slot}Set`] = use.uvSet;
      uniforms[`${slot}Map`] = { value: texture };
      uniforms[`${slot}Place`] = { value: texture.matrix };
      uniforms[`${slot}Strength`] = { value: use.strength };
    });
    const side = material.doubleSided ? DoubleSide : FrontSide;
    const made = litMaterial({ vertex: surfaceVertex, fragment: surfaceFragment, uniforms, defines, side });
    made.transparent = alphaMode === "blend";
    made.depthWrite = !made.transparent;
    // three.js cuts a shadow out by these two.
    if (alphaMode !== "opaque") {
      const alphaTest = (alphaMode === "mask" ? alphaCutoff : 0.5) / Math.max(opacity, 1e-3);
      Object.assign(made, { map: uniforms.baseColourMap?.value, alphaTest });
    }
    this.made.push(made);
    return made;
  }
}
