import {
  ClampToEdgeWrapping,
  Color,
  DataTexture,
  DoubleSide,
  FrontSide,
  LinearFilter,
  LinearMipmapLinearFilter,
  MeshBasicMaterial,
  MeshPhysicalMaterial,
  MeshStandardMaterial,
  MirroredRepeatWrapping,
  NearestFilter,
  NoColorSpace,
  RepeatWrapping,
  SRGBColorSpace,
  Texture,
} from "three";
import type { LevelShape, Outline } from "../decoder/figure_shape";
import { type MeshTexture, textureSlots } from "../decoder/mesh_shape";

export type PartMaterial = MeshStandardMaterial | MeshBasicMaterial;
type Description = Outline["materials"][number];

const wrappings = [RepeatWrapping, ClampToEdgeWrapping, MirroredRepeatWrapping];
/** Where three.js keeps each of `textureSlots`. */
const mapNames = [["map"], ["metalnessMap", "roughnessMap"], ["normalMap"], ["aoMap"], ["emissiveMap"]];
const emissionSlot = textureSlots.indexOf("emission");

function materialOf(description: Description, isFoliage: boolean): PartMaterial {
  const { name, alphaMode, textures } = description;
  const common = {
    name,
    color: new Color(...description.baseColour),
    opacity: alphaMode === "opaque" ? 1 : description.opacity,
    transparent: alphaMode === "blend",
    depthWrite: alphaMode !== "blend",
    alphaTest: alphaMode === "mask" ? description.alphaCutoff : 0,
    side: description.doubleSided ? DoubleSide : FrontSide,
  };
  if (description.unlit) return new MeshBasicMaterial(common);
  const strength = (slot: (typeof textureSlots)[number]): number => textures[textureSlots.indexOf(slot)].strength;
  const finish = { ...common, metalness: description.metallic, roughness: description.roughness, aoMapIntensity: strength("occlusion") };
  // The normals of generated leaves are partly their crown's, and a sheen by those would wash them out.
  const material = isFoliage ? new MeshPhysicalMaterial({ ...finish, specularIntensity: 0 }) : new MeshStandardMaterial(finish);
  // An image's green points up, against v.
  material.normalScale.set(strength("normal"), -strength("normal"));
  // Without its texture, a glow would cover the whole part.
  if (textures[emissionSlot].image < 0) material.emissive.setRGB(...description.emission);
  return material;
}

function textureOf(image: Texture, use: MeshTexture, isColour: boolean): Texture {
  const texture = image.clone();
  const [cos, sin] = [Math.cos(use.rotation), Math.sin(use.rotation)];
  [texture.wrapS, texture.wrapT] = use.wrap.map((wrap) => wrappings[wrap]);
  texture.matrix.set(cos * use.scale[0], sin * use.scale[1], use.offset[0], -sin * use.scale[0], cos * use.scale[1], use.offset[1], 0, 0, 1);
  return Object.assign(texture, {
    magFilter: use.nearest ? NearestFilter : LinearFilter,
    minFilter: LinearMipmapLinearFilter,
    generateMipmaps: true,
    colorSpace: isColour ? SRGBColorSpace : NoColorSpace,
    flipY: false,
    anisotropy: use.nearest || image instanceof DataTexture ? 1 : 4,
    channel: use.uvSet,
    matrixAutoUpdate: false,
    needsUpdate: true,
  });
}

/** A file's standard materials. Each is made once, so what a user changes in it stays while colours and images arrive. */
export class Materials {
  readonly list: PartMaterial[];
  /** By image, the latest that has been decoded. */
  private readonly images = new Map<number, Texture>();
  /** By image, the bytes of the latest that has come. A thumbnail has fewer than the image that follows it. */
  private readonly sizes = new Map<number, number>();
  /** By material and slot. */
  private readonly textures = new Map<string, Texture>();
  private readonly hasUvs = [false, false];
  private hasColours = false;
  private disposed = false;

  /** `onImage` is called when an image has been decoded and put on. */
  constructor(
    private readonly descriptions: Description[],
    isGenerated: boolean,
    private readonly onImage: () => void,
  ) {
    this.list = descriptions.map((description) => materialOf(description, isGenerated && description.name === "leaves"));
  }

  describe(descriptions: Description[]): boolean {
    return JSON.stringify(descriptions) === JSON.stringify(this.descriptions);
  }

  takeImages(images: Outline["images"]): void {
    images.forEach(({ width, bytes }, index) => {
      if (bytes.length === (this.sizes.get(index) ?? 0)) return;
      this.sizes.set(index, bytes.length);
      if (width > 0) this.images.set(index, new DataTexture(bytes, width, bytes.length / (4 * width)));
      else void this.decode(bytes, index);
    });
  }

  /** A texture waits for its coordinates. */
  takeLevel({ uvs, colours }: LevelShape): void {
    uvs.forEach(({ length }, set) => (this.hasUvs[set] ||= length > 0));
    if (colours.length > 0 && !this.hasColours) for (const material of this.list) Object.assign(material, { vertexColors: true, needsUpdate: true });
    this.hasColours ||= colours.length > 0;
    this.putOnTextures();
  }

  dispose(): void {
    this.disposed = true;
    for (const resource of [...this.list, ...this.textures.values()]) resource.dispose();
  }

  private async decode(bytes: Uint8Array<ArrayBuffer>, index: number): Promise<void> {
    try {
      const options = { premultiplyAlpha: "none", colorSpaceConversion: "none" } as const;
      const bitmap = await createImageBitmap(new Blob([bytes]), options);
      if (this.sizes.get(index) === bytes.length) this.images.set(index, new Texture(bitmap));
    } catch {
      console.warn(`The browser cannot decode the mesh's image ${index}, so it is drawn without.`);
      return;
    }
    if (this.disposed) return;
    this.putOnTextures();
    this.onImage();
  }

  private putOnTextures(): void {
    this.descriptions.forEach(({ textures, emission }, index) => {
      const material = this.list[index];
      textures.forEach((use, slot) => {
        const [image, key] = [this.images.get(use.image), `${index} ${slot}`];
        const old = this.textures.get(key);
        if (!image || !this.hasUvs[use.uvSet] || old?.source === image.source) return;
        const texture = textureOf(image, use, slot === 0 || slot === emissionSlot);
        this.textures.set(key, texture);
        // A map that the user has put there stays.
        for (const name of mapNames[slot]) if (Reflect.get(material, name) === (old ?? null)) Reflect.set(material, name, texture);
        old?.dispose();
        if (slot === emissionSlot && material instanceof MeshStandardMaterial) material.emissive.setRGB(...emission);
        material.needsUpdate = true;
      });
    });
  }
}
