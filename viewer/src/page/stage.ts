import {
  BackSide,
  type Box3,
  BufferGeometry,
  CircleGeometry,
  DoubleSide,
  Float32BufferAttribute,
  InstancedBufferGeometry,
  MathUtils,
  type Object3D,
  PerspectiveCamera,
  Scene,
  SphereGeometry,
  Vector3,
  WebGLRenderer,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { addDaylight, litMesh, noise, sun } from "./daylight";
import grassVertex from "./shaders/grass.vert.glsl";
import meadowFragment from "./shaders/meadow.frag.glsl";
import plainVertex from "./shaders/plain.vert.glsl";
import skyFragment from "./shaders/sky.frag.glsl";

/** Whatever is shown is scaled to this size, so that one set of scenery suits a seedling and a redwood. */
export const stageSize = 10;
/** Pixels at the foot of the canvas that the controls hide. */
const controlsHeight = 130;
const horizon = 420;
const grassBlades = 160_000;

/** Without a GPU, smoothed edges and grass cost more than the tree does. */
export function hasGpu(): boolean {
  const gl = document.createElement("canvas").getContext("webgl2");
  const names = gl?.getExtension("WEBGL_debug_renderer_info");
  const renderer = names ? String(gl?.getParameter(names.UNMASKED_RENDERER_WEBGL)) : "";
  gl?.getExtension("WEBGL_lose_context")?.loseContext();
  return !/swiftshader|llvmpipe|software|basic render/i.test(renderer);
}

function grassGeometry(): BufferGeometry {
  const geometry = new InstancedBufferGeometry();
  geometry.setAttribute("position", new Float32BufferAttribute([-1, 0, 0, 1, 0, 0, 0, 1, 0], 3));
  geometry.instanceCount = grassBlades;
  return geometry;
}

/** A meadow under the sun, with y up, and a camera that orbits its middle. */
export class Stage {
  /** From 0 to 1: how much of the sky a crown takes from the ground beneath it. */
  readonly shelter = { value: 0 };
  private readonly renderer: WebGLRenderer;
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(36, 1, 0.1, 4 * horizon);
  private readonly controls: OrbitControls;
  private changed = true;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly fine: boolean,
  ) {
    this.renderer = new WebGLRenderer({ canvas, antialias: fine });
    noise.anisotropy = fine ? 8 : 1;
    this.addSun();
    this.addScenery();

    this.camera.position.set(0, 2, 2 * stageSize);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.target.set(0, stageSize / 2, 0);
    this.controls.enableDamping = fine;
    this.controls.minDistance = 0.05 * stageSize;
    this.controls.maxDistance = 8 * stageSize;
    this.controls.maxTargetRadius = 2 * stageSize;
    this.controls.addEventListener("change", () => (this.changed = true));
    canvas.addEventListener("webglcontextrestored", () => (this.changed = true));
    new ResizeObserver(() => this.resize()).observe(canvas);
    this.resize();
  }

  add(subject: Object3D): void {
    this.scene.add(subject);
  }

  remove(subject: Object3D): void {
    this.scene.remove(subject);
    this.shelter.value = 0;
    this.changed = true;
  }

  /** Stands back far enough to see all of `box`, and looks at it from `elevation` radians above. */
  frame(box: Box3, elevation: number): void {
    const size = box.getSize(new Vector3());
    const width = Math.max(size.x, size.z);
    const height = size.y + width * Math.max(Math.sin(elevation), 0);
    const reach = Math.tan(MathUtils.degToRad(this.camera.fov / 2));
    const covered = Math.min(controlsHeight / this.canvas.clientHeight, 0.3);
    const halfView = 0.53 * Math.max(height / (1 - covered), (1.1 * width) / this.camera.aspect);
    const distance = halfView / reach + 0.2 * width;
    box.getCenter(this.controls.target).y -= 0.8 * covered * halfView;
    this.camera.position.setFromSphericalCoords(distance, Math.PI / 2 - elevation, 0).add(this.controls.target);
  }

  /** For a change that comes between poses. */
  redraw(): void {
    this.changed = true;
  }

  /** Draws nothing while neither the subject nor the camera moves. */
  draw(): void {
    const headroom = (this.controls.target.y - 0.04 * stageSize) / this.controls.getDistance();
    this.controls.maxPolarAngle = Math.PI / 2 + Math.asin(MathUtils.clamp(headroom, -1, 1));
    this.controls.update();
    if (this.changed) this.renderer.render(this.scene, this.camera);
    this.changed = false;
  }

  private resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    this.renderer.setPixelRatio(this.fine ? Math.min(devicePixelRatio, 2) : 1);
    this.renderer.setSize(clientWidth, clientHeight, false);
    this.camera.aspect = clientWidth / Math.max(clientHeight, 1);
    this.camera.updateProjectionMatrix();
    this.changed = true;
  }

  private addSun(): void {
    const light = addDaylight(this.renderer, this.scene);
    light.target.position.set(0, stageSize / 2, 0);
    light.position.copy(light.target.position).addScaledVector(sun, 2 * stageSize);
    const reach = 0.9 * stageSize;
    Object.assign(light.shadow.camera, { left: -reach, right: reach, top: reach, bottom: -reach, far: 5 * stageSize });
    light.shadow.mapSize.setScalar(this.fine ? 2048 : 1024);
    light.shadow.radius = this.fine ? 2 : 1;
    light.shadow.bias = -0.0006;
    light.shadow.normalBias = 0.02;
  }

  private addScenery(): void {
    const meadow = { fragment: meadowFragment, uniforms: { shelter: this.shelter } };
    const ground = litMesh(new CircleGeometry(horizon, 64).rotateX(-Math.PI / 2), { ...meadow, vertex: plainVertex });
    const sky = litMesh(new SphereGeometry(2 * horizon), { vertex: plainVertex, fragment: skyFragment, side: BackSide });
    // Last, so that the depth test spares what the subject hides.
    ground.renderOrder = sky.renderOrder = 1;
    this.scene.add(ground, sky);
    if (!this.fine) return;
    this.scene.add(
      litMesh(grassGeometry(), { ...meadow, vertex: grassVertex, defines: { BLADES: grassBlades }, side: DoubleSide }),
    );
  }
}
