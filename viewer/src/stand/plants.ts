import {
  type Box3,
  BufferAttribute,
  type BufferGeometry,
  type Camera,
  DoubleSide,
  type GeometryGroup,
  Group,
  type Material,
  Mesh,
  MeshBasicMaterial,
  MeshDepthMaterial,
  MeshDistanceMaterial,
  MeshStandardMaterial,
  type Object3D,
  RGBADepthPacking,
  type Scene,
  type Texture,
  Vector3,
  type WebGLRenderer,
} from "three";
import { sprayTexture } from "./foliage";
import { grafted, type Shading } from "./graft";
import atlasShader from "./shaders/atlas.glsl";
import crownFragment from "./shaders/crown.frag.glsl";
import crownVertex from "./shaders/crown.vert.glsl";
import faceFragment from "./shaders/face.frag.glsl";
import faceVertex from "./shaders/face.vert.glsl";
import furrows from "./shaders/furrows.glsl";
import gusts from "./shaders/gusts.glsl";
import plant from "./shaders/plant.glsl";
import sprayFragment from "./shaders/spray.frag.glsl";
import sprayVertex from "./shaders/spray.vert.glsl";
import sprays from "./shaders/sprays.glsl";
import tubeFragment from "./shaders/tube.frag.glsl";
import tubeVertex from "./shaders/tube.vert.glsl";
import { Batched, card, repeated, spray, triangle, tube } from "./shapes";
import { type Facts, type Part, parts } from "./stand_client";

/** Makes a material that lights a shading by itself, in place of a standard one. */
export type Look = (shading: Shading) => Material;

/** Is told of each pass that draws the plants. */
export interface Passes {
  picture(renderer: WebGLRenderer, scene: Scene, camera: Camera): void;
  shadow(renderer: WebGLRenderer, camera: Camera): void;
}

/** One shape, for all the plants that are seen. It draws itself, with a graft of whichever material the renderer has chosen. */
class SeenPart extends Mesh {
  private readonly grafts = new Map<Material, Material>();

  constructor(
    private readonly batched: Batched,
    private readonly shading: Shading,
    private readonly passes: Passes,
    material: Material,
    private readonly lightsItself?: Material,
  ) {
    super(batched.geometry, material);
  }

  override onBeforeRender(renderer: WebGLRenderer, scene: Scene, camera: Camera, geometry: BufferGeometry, material: Material, group: unknown): void {
    const instanced = this.batched.geometry;
    this.passes.picture(renderer, scene, camera);
    instanced.instanceCount = this.batched.count;
    if (material === this.lightsItself || this.batched.count === 0) return;
    const graft = this.grafts.get(material) ?? grafted(material, this.shading);
    this.grafts.set(material, graft);
    this.normalMatrix.getNormalMatrix(this.modelViewMatrix.multiplyMatrices(camera.matrixWorldInverse, this.matrixWorld));
    // A shader of the user's own, that does not take its vertices as three.js's do, cannot be told where the plants are.
    if (!("vertexShader" in material) || String(material.vertexShader).includes("<begin_vertex>")) {
      renderer.renderBufferDirect(camera, scene, geometry, graft, this, group as GeometryGroup);
    }
    instanced.instanceCount = 0;
  }

  release(): void {
    for (const material of [...this.grafts.values(), this.lightsItself]) material?.dispose();
  }
}

/** Draws a stand's plants in a dozen calls, however many it has. It has z up. */
export class Plants extends Group {
  readonly materials = { bark: new MeshStandardMaterial({ name: "bark" }), leaves: new MeshStandardMaterial({ name: "leaves" }) };
  readonly uniforms = {
    eye: { value: new Vector3() },
    wind: { value: new Vector3() },
    swayWeight: { value: new Vector3(1, 0, 1) },
    seconds: { value: 0 },
    gusts: { value: new Float32Array(16) },
    reachInHeights: { value: 0 },
    sprays: { value: sprayTexture() },
    atlas: { value: null as Texture | null },
    layers: { value: null as Texture | null },
  };
  /** As the batches of a Frame. */
  private readonly batched: (Batched | undefined)[] = [];
  private readonly resources: { dispose(): void }[] = [this.uniforms.sprays.value, ...Object.values(this.materials)];

  constructor(
    private readonly facts: Facts,
    private readonly box: Box3,
    private readonly passes: Passes,
    private readonly look?: Look,
  ) {
    super();
    const bark = { vertex: plant + tubeVertex, fragment: furrows + tubeFragment };
    this.addPart("limbs", tube(10), 1, { ...bark, defines: { WIDENING: 1.01, FURROWED: 1 } });
    this.addPart("twigs", tube(3), 1, { ...bark, defines: { WIDENING: 1.2 } });
    this.addPart("sprays", spray(), 1, { vertex: plant + sprayVertex, fragment: sprayFragment, side: DoubleSide, cutOut: true });
    if (facts.hasMeshes) this.addPart("faces", triangle(), 1, { vertex: plant + faceVertex, fragment: faceFragment, side: DoubleSide, cutOut: true });
    this.addPart("crowns", card(), 2, { vertex: crownVertex, fragment: crownFragment, side: DoubleSide });
  }

  /** Gives shaders that may read the atlas and the wind. */
  shading(own: Shading): Shading {
    const distances = Object.entries(this.facts.distances).map(([name, metres]) => `#define ${name} ${metres.toFixed(1)}\n`);
    const head = `${distances.join("")}#define NEEDLE 3u\n`;
    return { ...own, vertex: head + atlasShader + gusts + own.vertex, fragment: head + sprays + own.fragment, uniforms: { ...this.uniforms, ...own.uniforms } };
  }

  /** With none, it draws nothing. */
  setBatches(batches: Float32Array[]): void {
    this.batched.forEach((batched, index) => batched?.set(batches[index] ?? new Float32Array()));
  }

  release(): void {
    this.removeFromParent();
    for (const resource of this.resources) resource.dispose();
    for (const child of this.children) if (child instanceof SeenPart) child.release();
  }

  /** The shadow map has batches of its own, so it gets a mesh of its own, which the picture skips. */
  private addPart(part: Part, shape: BufferGeometry, shapesEach: number, own: Shading): void {
    const [seen, cast] = [0, 1].map((casting) => {
      const geometry = repeated(shape, shapesEach * this.facts.batchSizes[parts.indexOf(part)], 1 / shapesEach);
      // Without normals, three.js would shade it flat.
      geometry.setAttribute("normal", new BufferAttribute(geometry.attributes.position.array, 3));
      return (this.batched[2 * parts.indexOf(part) + casting] = new Batched(geometry));
    });
    const lit = this.look?.(this.shading(own));
    const name = part === "limbs" || part === "twigs" ? "bark" : "leaves";
    const shown = Object.assign(new SeenPart(seen, this.shading(own), this.passes, lit ?? this.materials[name], lit), { name, receiveShadow: true });

    const casting = this.shading({ ...own, defines: { ...own.defines, CASTING: 1 } });
    const caster = Object.assign(new Mesh(cast.geometry, new MeshBasicMaterial({ side: DoubleSide })), {
      castShadow: true,
      // Leaves are single sheets, which would speckle themselves with their own shadows.
      customDepthMaterial: grafted(new MeshDepthMaterial({ depthPacking: RGBADepthPacking, polygonOffset: true, polygonOffsetFactor: 2, polygonOffsetUnits: 64 }), casting),
      customDistanceMaterial: grafted(new MeshDistanceMaterial(), casting),
      onBeforeRender: () => (cast.geometry.instanceCount = 0),
      onBeforeShadow: (renderer: WebGLRenderer, _: Object3D, __: Camera, camera: Camera) => {
        this.passes.shadow(renderer, camera);
        cast.geometry.instanceCount = cast.count;
      },
    });
    this.resources.push(seen.geometry, cast.geometry, caster.material, caster.customDepthMaterial, caster.customDistanceMaterial);
    for (const mesh of [shown, caster]) {
      // Only the GPU knows where the triangles are.
      this.add(Object.assign(mesh, { frustumCulled: false, raycast: () => undefined }));
      mesh.geometry.boundingBox = this.box;
    }
  }
}
