import {
  type BufferGeometry,
  Color,
  DataTexture,
  DoubleSide,
  FloatType,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  Mesh,
  PlaneGeometry,
  RGBAFormat,
  Sphere,
  Vector3,
} from "three";
import type { PlantShape } from "../decoder/stream";
import type { Header } from "../decoder/types";
import anchorVertex from "../shaders/anchor.glsl";
import barkFragment from "../shaders/bark.frag.glsl";
import barkVertex from "../shaders/bark.vert.glsl";
import furrowsSource from "../shaders/furrows.glsl";
import leafFragment from "../shaders/leaf.frag.glsl";
import leafVertex from "../shaders/leaf.vert.glsl";
import { Figure } from "./figure";
import { type LeafStyle, leafStyles, leafTexture } from "./leaf_styles";
import type { Look, Shading } from "./look";

/** As ControlPoints::row_length. */
const controlsRow = 1024;
const roomToSway = 1.5;
/** The four vec4s of an Anchor. */
const anchorParts = ["weights", "slopes", "along", "across"];
/** From the thickest wood to twigs. */
const barkGrades = [
  { sides: 16, furrows: 1 },
  { sides: 7, furrows: 0.7 },
  { sides: 3, furrows: 0 },
];

/** Copies of one small shape, each placed by its anchors. */
class Instances {
  readonly geometry = new InstancedBufferGeometry();
  private buffer?: InstancedInterleavedBuffer;

  constructor(
    shape: BufferGeometry,
    private readonly anchorsEach: number,
  ) {
    this.geometry.setIndex(shape.index).setAttribute("position", shape.attributes.position);
  }

  update(anchors: Float32Array): void {
    const stride = 4 * anchorParts.length * this.anchorsEach;
    if (!this.buffer || this.buffer.array.length < anchors.length) {
      this.geometry.dispose();
      this.buffer = new InstancedInterleavedBuffer(new Float32Array(2 * anchors.length + stride), stride);
      for (let part = 0; 4 * part < stride; part++) {
        const name = anchorParts[part % anchorParts.length] + Math.floor(part / anchorParts.length);
        this.geometry.setAttribute(name, new InterleavedBufferAttribute(this.buffer, 4, 4 * part));
      }
    }
    this.buffer.set(anchors, 0).addUpdateRange(0, anchors.length);
    this.buffer.needsUpdate = true;
    this.geometry.instanceCount = anchors.length / stride;
  }
}

/** Bark and leaves, which the GPU poses from a texture of control points. */
export class PlantFigure extends Figure<PlantShape> {
  private readonly controls = { value: new DataTexture() };
  private readonly tubes: Instances[] = [];
  private leaves?: Instances;

  constructor(
    header: Header,
    private readonly look: Look,
  ) {
    super(header);
    this.own({ dispose: () => this.controls.value.dispose() });
    for (const { sides, furrows } of barkGrades) {
      const tubes = new Instances(new PlaneGeometry(1, 1, sides).translate(0.5, 0.5, 0), 2);
      const uniforms = { colour: { value: new Color(header.barkColour) }, furrows: { value: furrows } };
      this.addPart(tubes, { vertex: barkVertex, fragment: furrowsSource + barkFragment, uniforms }, "void main() { gl_FragColor = vec4(1.0); }");
      this.tubes.push(tubes);
    }
    if (header.leafShape !== "none") this.addLeaves(header, leafStyles[header.leafShape]);
  }

  get leafCount(): number {
    return this.leaves?.geometry.instanceCount ?? 0;
  }

  setShape(shape: PlantShape): void {
    this.tubes.forEach((tubes, grade) => tubes.update(shape.tubes[grade]));
    this.leaves?.update(shape.leaves);
  }

  setPose(points: Float32Array): void {
    const isFirst = !this.controls.value.image.data;
    if (points.length !== this.controls.value.image.data?.length) {
      this.controls.value.dispose();
      this.controls.value = new DataTexture(points.slice(), controlsRow, points.length / (4 * controlsRow), RGBAFormat, FloatType);
    }
    this.controls.value.image.data?.set(points);
    this.controls.value.needsUpdate = true;
    // The first point is the trunk's base.
    if (isFirst) this.position.fromArray(points).applyQuaternion(this.quaternion).negate();
  }

  private addLeaves(header: Header, style: LeafStyle): void {
    const up = new Vector3().setComponent(header.up, 1);
    const [low, high] = [new Vector3(...header.low), new Vector3(...header.high)];
    const heart = low.clone().lerp(high, 0.5).addScaledVector(up, -0.12 * high.sub(low).dot(up));
    const values = { ...style.habit, up, heart, colour: new Color(header.leafColour), blade: this.own(leafTexture(style)) };
    const uniforms = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
    const card = new PlaneGeometry(2, 1, 2).translate(0, 0.5, 0);
    this.leaves = new Instances(card, 1);
    const shading = { vertex: leafVertex, fragment: leafFragment, uniforms, side: DoubleSide, cutOut: true };
    this.addPart(this.leaves, shading, leafFragment);
  }

  private addPart(part: Instances, shading: Shading, shadowFragment: string): void {
    const posed = {
      ...shading,
      vertex: anchorVertex + shading.vertex,
      uniforms: { ...shading.uniforms, controls: this.controls },
      defines: { CONTROLS_ROW: controlsRow },
    };
    const shadow = { ...posed, fragment: shadowFragment, cutOut: false, defines: { ...posed.defines, CASTING: 1 } };
    const materials = this.look.posed(posed, shadow);
    for (const material of Object.values(materials)) if (material) this.own(material);
    const mesh = Object.assign(new Mesh(this.own(part.geometry)), materials);
    mesh.castShadow = mesh.receiveShadow = true;
    // Only the GPU knows where the triangles are.
    mesh.raycast = () => undefined;
    part.geometry.boundingBox = this.restBox;
    part.geometry.boundingSphere = this.restBox.getBoundingSphere(new Sphere());
    part.geometry.boundingSphere.radius *= roomToSway;
    this.add(mesh);
  }
}
