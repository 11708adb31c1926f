import {
  type BufferGeometry,
  Color,
  CustomBlending,
  CustomToneMapping,
  DirectionalLight,
  FrontSide,
  HemisphereLight,
  Mesh,
  OneFactor,
  type Scene,
  ShaderChunk,
  ShaderMaterial,
  UniformsLib,
  UniformsUtils,
  Vector3,
  type WebGLRenderer,
  ZeroFactor,
} from "three";
import type { Shading } from "../stand/graft";
import { noiseTexture } from "../stand/noise";
import scatterSource from "../stand/shaders/scatter.glsl";
import litFragment from "./shaders/lit.frag.glsl";
import litVertex from "./shaders/lit.vert.glsl";

/** Toward the sun, with y up. */
export const sun = new Vector3(-0.6, 0.74, 0.36).normalize();
export const noise = noiseTexture();

/** Lights standard materials as shaders/lit.frag.glsl lights the scenery. Gives the sun, which is still to be aimed. */
export function addDaylight(renderer: WebGLRenderer, scene: Scene): DirectionalLight {
  const light = new DirectionalLight(new Color(2.75, 2.4, 1.8), Math.PI);
  light.castShadow = renderer.shadowMap.enabled = true;
  scene.add(light, light.target, new HemisphereLight(new Color(0.62, 0.78, 1), new Color(0.3, 0.33, 0.16), Math.PI));
  renderer.toneMapping = CustomToneMapping;
  ShaderChunk.tonemapping_pars_fragment = ShaderChunk.tonemapping_pars_fragment.replace(
    /(vec3 CustomToneMapping\(.*?\)) \{.*?\}/s,
    "$1 { return color * inversesqrt(1.0 + 0.7 * color * color); }",
  );
  // Metal mirrors the sky, without the cost of an environment map.
  ShaderChunk.lights_fragment_maps += `
#if defined(RE_IndirectSpecular) && NUM_HEMI_LIGHTS > 0
  radiance += material.metalness * RECIPROCAL_PI * getHemisphereLightIrradiance(hemisphereLights[0], reflect(-geometryViewDir, geometryNormal));
#endif`;
  return light;
}

/** Alpha picks samples, and is kept from the canvas, where it would let the page show through. */
const coverage = {
  alphaToCoverage: true,
  blending: CustomBlending,
  blendSrc: OneFactor,
  blendDst: ZeroFactor,
  blendSrcAlpha: ZeroFactor,
  blendDstAlpha: OneFactor,
};

/** A material whose shaders continue shaders/lit.*.glsl, and so share one sun, sky and shadow. */
export function litMaterial(shading: Shading): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: litVertex + scatterSource + shading.vertex,
    fragmentShader: litFragment + shading.fragment,
    uniforms: { ...UniformsUtils.clone(UniformsLib.lights), noise: { value: noise }, ...shading.uniforms },
    defines: { SUN: `vec3(${sun.toArray().join(", ")})`, ...shading.defines },
    side: shading.side ?? FrontSide,
    lights: true,
    ...(shading.cutOut && coverage),
  });
}

/** A mesh that its vertex shader places, so three.js cannot know its bounds. */
export function litMesh(geometry: BufferGeometry, shading: Shading): Mesh<BufferGeometry, ShaderMaterial> {
  const mesh = new Mesh(geometry, litMaterial(shading));
  mesh.frustumCulled = false;
  mesh.receiveShadow = true;
  return mesh;
}
