import { FrontSide, type IUniform, type Material, MathUtils, type Side } from "three";
import { noiseTexture } from "./noise";
import scatterSource from "./shaders/scatter.glsl";
import sceneFragment from "./shaders/scene.frag.glsl";
import sceneVertex from "./shaders/scene.vert.glsl";

/** Shaders whose vertex part ends by calling place(). */
export interface Shading {
  vertex: string;
  fragment: string;
  uniforms?: Record<string, IUniform>;
  defines?: Record<string, number>;
  side?: Side;
  /** The shader's alpha is the share of the pixel that it covers. */
  cutOut?: boolean;
}

/** Materials are told apart by their numbers, and three.js's own are not below 0. */
let lastId = 0;

/** Puts `source` ahead of a shader's main, which calls it first. Names that three.js has taken are changed. */
function ahead(shader: string, source: string): string {
  const renamed = source.replaceAll("void main(", "void aspenMain(").replace(/\bv(Normal|Uv|Position)\b/g, "vAspen$1");
  return shader.replace(/void\s+main\s*\(\s*\)\s*\{/, () => `${renamed}\nvoid main() {\naspenMain();`);
}

/** A material that takes its vertices and its surface from `shading`, and all else from `base`, even as that changes. */
export function grafted(base: Material, shading: Shading): Material {
  const own = {
    id: --lastId,
    uuid: MathUtils.generateUUID(),
    _listeners: {},
    side: shading.side ?? FrontSide,
    // There is one geometry for all plants, so a map would have no coordinates.
    ...("map" in base && { map: null }),
    defines: { ...base.defines, ...shading.defines, IN_SCENE: 1 },
    customProgramCacheKey: () => base.customProgramCacheKey() + shading.vertex + shading.fragment,
    onBeforeCompile(...[shader, renderer]: Parameters<Material["onBeforeCompile"]>): void {
      base.onBeforeCompile(shader, renderer);
      shader.uniforms = { ...shader.uniforms, noise: { value: noiseTexture() }, ...shading.uniforms };
      shader.vertexShader = ahead(shader.vertexShader, scatterSource + sceneVertex + shading.vertex)
        .replace("#include <beginnormal_vertex>", "vec3 objectNormal = placedNormal;")
        .replace("#include <begin_vertex>", "vec3 transformed = placedPoint;")
        .replace("#include <shadowmap_vertex>", "#ifdef USE_SHADOWMAP\nworldPosition.xyz += mat3(modelMatrix) * shadowShift;\n#endif\n$&");
      shader.fragmentShader = ahead(shader.fragmentShader, sceneFragment + shading.fragment)
        .replace("#include <color_fragment>", "diffuseColor.rgb *= surfaceColour;")
        .replace("#include <normal_fragment_maps>", "normal = normalize(mat3(viewMatrix) * surfaceNormal);")
        .replace("#include <aomap_fragment>", "SHELTER(reflectedLight);");
    },
  };
  return Object.create(base, Object.getOwnPropertyDescriptors(own));
}
