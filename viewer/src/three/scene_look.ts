import {
  Color,
  DoubleSide,
  FrontSide,
  type Material,
  MeshBasicMaterial,
  MeshDepthMaterial,
  MeshDistanceMaterial,
  MeshStandardMaterial,
  Vector2,
} from "three";
import { textureSlots } from "../decoder/mesh_shape";
import sceneFragment from "../shaders/scene.frag.glsl";
import sceneVertex from "../shaders/scene.vert.glsl";
import scatterSource from "../shaders/scatter.glsl";
import type { Look, Shading } from "./look";
import { noiseTexture } from "./noise";

/** Puts `source` ahead of a shader's main, which calls it first. Names that three.js has taken are changed. */
function ahead(shader: string, source: string): string {
  const renamed = source.replaceAll("void main(", "void aspenMain(").replace(/\bv(Normal|Uv|Position)\b/g, "vAspen$1");
  return shader.replace("void main() {", `${renamed}\nvoid main() {\naspenMain();`);
}

/** Has one of three.js's own materials take its vertices and its surface from `shading`. */
function graft<Grafted extends Material>(material: Grafted, shading: Shading): Grafted {
  material.side = shading.side ?? FrontSide;
  material.defines = { ...material.defines, ...shading.defines, IN_SCENE: 1 };
  material.customProgramCacheKey = () => shading.vertex + shading.fragment;
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, { noise: { value: noiseTexture() } }, shading.uniforms);
    shader.vertexShader = ahead(shader.vertexShader, scatterSource + sceneVertex + shading.vertex)
      .replace("#include <beginnormal_vertex>", "vec3 objectNormal = placedNormal;")
      .replace("#include <begin_vertex>", "vec3 transformed = placedPoint;");
    shader.fragmentShader = ahead(shader.fragmentShader, sceneFragment + shading.fragment)
      .replace("#include <color_fragment>", "diffuseColor *= surfaceColour;")
      .replace("#include <normal_fragment_maps>", "normal = normalize(mat3(viewMatrix) * surfaceNormal);")
      .replace("#include <aomap_fragment>", "shelter(reflectedLight);");
  };
  return material;
}

/** Standard materials, so that a model takes the lights, shadows, fog and environment of its scene. */
export const sceneLook: Look = {
  posed: (shading, shadow) => ({
    material: graft(new MeshStandardMaterial({ roughness: 0.8 }), shading),
    customDepthMaterial: graft(new MeshDepthMaterial(), shadow),
    customDistanceMaterial: graft(new MeshDistanceMaterial(), shadow),
  }),

  surface(material, maps, tinted) {
    const { alphaMode } = material;
    const common = {
      color: new Color(...material.baseColour),
      map: maps.baseColour ?? null,
      opacity: alphaMode === "opaque" ? 1 : material.opacity,
      transparent: alphaMode === "blend",
      depthWrite: alphaMode !== "blend",
      alphaTest: alphaMode === "mask" ? material.alphaCutoff : 0,
      side: material.doubleSided ? DoubleSide : FrontSide,
      vertexColors: tinted,
    };
    if (material.unlit) return new MeshBasicMaterial(common);
    const strength = (slot: keyof typeof maps): number => material.textures.at(textureSlots.indexOf(slot))?.strength ?? 1;
    return new MeshStandardMaterial({
      ...common,
      metalness: material.metallic,
      roughness: material.roughness,
      metalnessMap: maps.metalRough ?? null,
      roughnessMap: maps.metalRough ?? null,
      normalMap: maps.normal ?? null,
      // An image's green points up, against v.
      normalScale: new Vector2(strength("normal"), -strength("normal")),
      aoMap: maps.occlusion ?? null,
      aoMapIntensity: strength("occlusion"),
      emissive: new Color(...material.emission),
      emissiveMap: maps.emission ?? null,
    });
  },
};
