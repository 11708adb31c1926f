import { BackSide, type BufferGeometry, type DirectionalLight, DoubleSide, MathUtils, PerspectiveCamera, PlaneGeometry, Scene, SphereGeometry, Vector3, WebGLRenderer } from "three";
import { addDaylight, litMaterial, litMesh, noise, sun } from "../page/daylight";
import skyFragment from "../page/shaders/sky.frag.glsl";
import { litterTexture } from "../stand/foliage";
import type { Shading } from "../stand/graft";
import type { Look, Plants } from "../stand/plants";
import sprayFragment from "../stand/shaders/spray.frag.glsl";
import { repeated, spray } from "../stand/shapes";
import type { AspenStand } from "../stand/stand";
import floorFragment from "./shaders/floor.frag.glsl";
import floorVertex from "./shaders/floor.vert.glsl";
import ground from "./shaders/ground.glsl";
import herbVertex from "./shaders/herb.vert.glsl";
import skyVertex from "./shaders/sky.vert.glsl";
import woodland from "./shaders/woodland.glsl";
import type { Walker } from "./walker";

/** From the bottom of the picture to its top, in radians. */
export const fieldOfView = MathUtils.degToRad(58);

/** With a GPU, and without. */
const qualities = {
  high: { detail: 1, shadowPixels: 2048, herbRows: 128 },
  low: { detail: 0.8, shadowPixels: 1024, herbRows: 64 },
};

/** A disc whose rings lie closer toward its middle. */
function floorDisc(radius: number): BufferGeometry {
  const geometry = new PlaneGeometry(1, 1, 96, 72).translate(0.5, 0.5, 0).deleteAttribute("normal").deleteAttribute("uv");
  const { position } = geometry.attributes;
  const growth = 6.5;
  for (let i = 0; i < position.count; i++) {
    const [bearing, reach] = [2 * Math.PI * (position.getX(i) % 1), (radius * Math.expm1(growth * position.getY(i))) / Math.expm1(growth)];
    position.setXY(i, reach * Math.sin(bearing), reach * Math.cos(bearing));
  }
  return geometry;
}

/** The page's own scene for a stand: a camera, a sun, a floor, a sky and the mist under the trees. */
export class Woodland {
  readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(MathUtils.radToDeg(fieldOfView));
  private readonly light: DirectionalLight;
  private readonly quality: (typeof qualities)["high"];
  private readonly uniforms = { enclosure: { value: 0 }, shadowSlack: { value: 0 }, litter: { value: litterTexture() } };

  /** Lights the plants as the floor is lit, with the light that leaves let through, and for less than a standard material costs. */
  readonly look: Look = (shading) => litMaterial(this.misted(shading));

  constructor(
    private readonly canvas: HTMLCanvasElement,
    fine: boolean,
  ) {
    this.quality = qualities[fine ? "high" : "low"];
    this.renderer = new WebGLRenderer({ canvas, antialias: fine });
    this.renderer.setPixelRatio(fine ? Math.min(devicePixelRatio, 1.5) : 1);
    noise.anisotropy = this.uniforms.litter.value.anisotropy = fine ? 8 : 1;
    this.light = addDaylight(this.renderer, this.scene);
    this.light.shadow.mapSize.setScalar(this.quality.shadowPixels);
    new ResizeObserver(() => this.resize()).observe(canvas);
    this.resize();
  }

  /** The scene then has the origin of the stand's own files, with y up. */
  add(stand: AspenStand, plants: Plants, sight: number): void {
    stand.detail = this.quality.detail;
    stand.position.copy(plants.position).negate();
    this.scene.add(stand);
    this.camera.far = 2 * sight;
    const herbs = repeated(spray(), 3);
    herbs.instanceCount = this.quality.herbRows ** 2;
    const scenery: [BufferGeometry, Shading][] = [
      [herbs, { vertex: ground + herbVertex, fragment: sprayFragment, side: DoubleSide, cutOut: true, defines: { HERB_ROWS: this.quality.herbRows } }],
      [floorDisc(sight), { vertex: ground + floorVertex, fragment: floorFragment, side: DoubleSide }],
      [new SphereGeometry(1.5 * sight), { vertex: skyVertex, fragment: skyFragment, side: BackSide, defines: { BARE_HORIZON: 1 } }],
    ];
    // Last, so that the depth test spares what the plants hide.
    scenery.forEach(([geometry, own], index) => plants.add(Object.assign(litMesh(geometry, this.misted(plants.shading(own))), { renderOrder: 1 + index })));
  }

  /** Puts the camera and the shadows where the walker is. */
  aim(walker: Walker, stand: AspenStand): void {
    const { ground = walker.eye.z, cover = 0, canopy = 0 } = stand.status ?? {};
    const upright = ({ x, y, z }: Vector3): Vector3 => new Vector3(x, z, -y);
    const height = walker.eye.z - ground;
    this.camera.position.copy(upright(walker.eye));
    this.camera.lookAt(upright(walker.direction).add(this.camera.position));
    this.camera.near = Math.max(0.1, 0.02 * (height - 40));
    this.camera.updateProjectionMatrix();
    this.uniforms.enclosure.value = cover * (1 - MathUtils.smoothstep(height, 0.3 * canopy, canopy + 1));
    this.aimShadows(upright(walker.direction), ground);
    this.scene.updateMatrixWorld();
    this.camera.updateMatrixWorld();
    this.light.shadow.updateMatrices(this.light);
    stand.prepare(this.renderer, this.camera);
    stand.shade(this.light.shadow.camera, this.quality.shadowPixels);
  }

  draw(): void {
    this.renderer.render(this.scene, this.camera);
  }

  /** The shadow map covers the ground ahead, and more of it from higher up. It moves by whole texels. */
  private aimShadows(ahead: Vector3, ground: number): void {
    const { position } = this.camera;
    const radius = 50 * 1.25 ** Math.round(Math.log(1 + MathUtils.clamp(position.y - ground, 0, 400) / 30) / Math.log(1.25));
    const texel = (2 * radius) / this.quality.shadowPixels;
    const centre = position.clone().addScaledVector(ahead, 0.6 * radius).setY(ground + 10);
    const across = new Vector3(0, 1, 0).cross(sun).normalize();
    for (const axis of [across, across.clone().cross(sun)]) centre.addScaledVector(axis, -(centre.dot(axis) % texel));
    const depth = 2 * radius + 100;
    this.light.target.position.copy(centre);
    this.light.position.copy(centre).addScaledVector(sun, depth);
    Object.assign(this.light.shadow.camera, { left: -radius, right: radius, top: radius, bottom: -radius, far: 2 * depth }).updateProjectionMatrix();
    this.uniforms.shadowSlack.value = 0.1 + 4 * texel;
  }

  private resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    this.renderer.setSize(clientWidth, clientHeight, false);
    this.camera.aspect = clientWidth / Math.max(clientHeight, 1);
  }

  private misted(shading: Shading): Shading {
    // The stand's constants come first.
    const fragment = shading.fragment.replace("uniform sampler2D sprays;", (line) => woodland + line);
    return { ...shading, fragment, uniforms: { ...shading.uniforms, ...this.uniforms } };
  }
}
