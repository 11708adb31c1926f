import {
  type BufferGeometry,
  Color,
  DataTexture,
  DoubleSide,
  FloatType,
  InstancedBufferGeometry,
  InstancedInterleavedBuffer,
  InterleavedBufferAttribute,
  PlaneGeometry,
  RGBAFormat,
  Vector3,
} from "three";
import { litMaterial, litMesh, type Shading } from "./daylight";
import { type LeafStyle, leafStyles, leafTexture } from "./leaf_styles";
import anchorVertex from "./shaders/anchor.glsl";
import barkFragment from "./shaders/bark.frag.glsl";
import barkVertex from "./shaders/bark.vert.glsl";
import leafFragment from "./shaders/leaf.frag.glsl";
import leafVertex from "./shaders/leaf.vert.glsl";
import { type Stage, stageSize } from "./stage";
import type { Header, Stream } from "./stream";
import { Subject } from "./subject";

/** As Rig::row_length. */
const rigRow = 1024;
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
    private readonly read: () => Float32Array,
  ) {
    this.geometry.setIndex(shape.index).setAttribute("position", shape.attributes.position);
  }

  update(): void {
    const anchors = this.read();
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
export class PlantSubject extends Subject {
  readonly elevation = -0.1;
  private readonly rig = { value: new DataTexture() };
  private readonly parts: Instances[] = [];
  private leaves?: Instances;

  constructor(stream: Stream, stage: Stage, header: Header) {
    super(stream, stage, header);
    barkGrades.forEach(({ sides, furrows }, grade) => {
      const tube = new PlaneGeometry(1, 1, sides).translate(0.5, 0.5, 0);
      const uniforms = { colour: { value: new Color(header.barkColour) }, furrows: { value: furrows } };
      const shading = { vertex: barkVertex, fragment: barkFragment, uniforms };
      this.addPart(new Instances(tube, 2, () => stream.tubes(grade)), shading, "void main() { gl_FragColor = vec4(1.0); }");
    });
    if (header.leafShape !== "none") this.addLeaves(header, leafStyles[header.leafShape]);
  }

  reshape(): void {
    this.stream.dress();
    for (const part of this.parts) part.update();
    const points = this.stream.rig();
    if (points.length !== this.rig.value.image.data?.length) {
      this.rig.value.dispose();
      this.rig.value = new DataTexture(points.slice(), rigRow, points.length / (4 * rigRow), RGBAFormat, FloatType);
    }
    this.stage.shelter.value = 1 - Math.exp(-(this.leaves?.geometry.instanceCount ?? 0) / 10_000);
    const trunkBase = new Vector3().fromArray(points);
    // A little deeper than the base, so that a leaning trunk leaves no gap.
    if (this.stream.status().dressedBranches > 0) this.group.position.y -= this.heightOf(trunkBase) + 0.004 * stageSize;
  }

  pose(): void {
    this.rig.value.image.data?.set(this.stream.rig());
    this.rig.value.needsUpdate = true;
  }

  override dispose(): void {
    super.dispose();
    this.rig.value.dispose();
  }

  private addLeaves(header: Header, style: LeafStyle): void {
    const up = new Vector3().setComponent(header.up, 1);
    const [low, high] = [new Vector3(...header.low), new Vector3(...header.high)];
    const heart = low.clone().lerp(high, 0.5).addScaledVector(up, -0.12 * high.sub(low).dot(up));
    const values = { ...style.habit, up, heart, colour: new Color(header.leafColour), blade: this.own(leafTexture(style)) };
    const uniforms = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
    const card = new PlaneGeometry(2, 1, 2).translate(0, 0.5, 0);
    this.leaves = new Instances(card, 1, () => this.stream.leaves());
    const shading = { vertex: leafVertex, fragment: leafFragment, uniforms, side: DoubleSide, cutOut: true };
    this.addPart(this.leaves, shading, leafFragment);
  }

  private addPart(part: Instances, shading: Shading, shadowFragment: string): void {
    const posed = {
      ...shading,
      vertex: anchorVertex + shading.vertex,
      uniforms: { ...shading.uniforms, rig: this.rig },
      defines: { RIG_ROW: rigRow },
    };
    const mesh = litMesh(this.own(part.geometry), posed);
    this.own(mesh.material);
    mesh.castShadow = true;
    mesh.customDepthMaterial = this.own(
      litMaterial({ ...posed, fragment: shadowFragment, cutOut: false, defines: { ...posed.defines, CASTING: 1 } }),
    );
    this.group.add(mesh);
    this.parts.push(part);
  }
}
