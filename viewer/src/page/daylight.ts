import {
  type BufferGeometry,
  CustomBlending,
  FrontSide,
  Mesh,
  OneFactor,
  ShaderMaterial,
  UniformsLib,
  UniformsUtils,
  Vector3,
  ZeroFactor,
} from "three";
import scatterSource from "../shaders/scatter.glsl";
import type { Shading } from "../three/look";
import { noiseTexture } from "../three/noise";
import litFragment from "../shaders/lit.frag.glsl";
import litVertex from "../shaders/lit.vert.glsl";

/** Toward the sun, with y up. */
export const sun = new Vector3(-0.6, 0.74, 0.36).normalize();
export const noise = noiseTexture();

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
