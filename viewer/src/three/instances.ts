import { Box3, type Color, DynamicDrawUsage, Group, InstancedBufferAttribute, Matrix4, type Mesh, type Object3DEventMap, Sphere, Vector3 } from "three";
import type { Frame } from "../decoder/messages";
import { Batch } from "./batch";
import { tellOfDisposal } from "./disposal";
import { type Joints, posed, teachInstancedSkinning } from "./joints";
import { Level } from "./level";
import type { PartMaterial } from "./materials";
import type { AspenModel } from "./model";
import { Onlooker } from "./onlooker";
import { leafShadowMaterial } from "./part";
import type { Source } from "./source";
import { AspenWind, WindFollower } from "./wind";

export interface AspenInstancesEventMap extends Object3DEventMap {
  /** It looks different, for those who draw only on demand. */
  change: object;
}

/** Leaves and sway go beyond the box at rest by at most about this share of its longest side. */
const roomToSway = 0.3;
/** Until it has been drawn, all is at the coarsest level. */
const noView = [0, 0, 0, 0, 0, 1, 0, 0, 1];

/** The instances at one level of detail, with a batch for each part. */
interface Tier {
  batches: Batch[];
  copies?: Uint32Array;
  matrices: InstancedBufferAttribute;
  colours?: InstancedBufferAttribute;
  level?: Level;
  joints?: Joints;
}

/** Thousands of copies of a tree in a few draw calls. Each has its own time, gust and level of detail. Call `update` once for each frame. */
export class AspenInstances extends Group<AspenInstancesEventMap> {
  paused = false;
  flutter = 1;
  /** Without one here or on an ancestor, it has the wind of the file's first clip. */
  wind?: AspenWind;
  /** Each is drawn as finely as suits so many times its size on screen. */
  detail = 1;
  /** In seconds. Each instance is at its own place in the clip, counted from this. */
  time = 0;

  private readonly source: Source;
  private readonly member: number;
  private readonly onlooker = new Onlooker();
  private readonly follower = new WindFollower();
  private readonly storedWind: AspenWind;
  /** From the file's axes to an instance's. */
  private readonly upright: Matrix4;
  private readonly reach: Box3;
  private readonly bounds = { boundingBox: new Box3(), boundingSphere: new Sphere() };
  private readonly tiers: Tier[];
  private readonly transforms: Float32Array;
  private placements = new Float32Array();
  private colours?: Float32Array;
  private shown: number;
  private hasMoved = true;
  private isAsking = false;
  private isSettled = false;
  private readonly spares: ArrayBuffer[] = [];

  /** It shares the download, the decoder and the materials of `model`, which need not be in a scene. All start at the origin. */
  constructor(
    private readonly model: AspenModel,
    readonly capacity: number,
  ) {
    super();
    const { source, figure, header, clips } = model;
    const { outline } = source;
    if (!outline || !figure || !header) throw new Error("instances need a model that has loaded, and has not been disposed of");
    if (!outline.isSkinned || (clips.length > 0 && !outline.isTree)) throw new Error("only a tree or a still mesh has instances; clone() this model instead");
    if (!(Number.isInteger(capacity) && capacity >= 0)) throw new RangeError(`${capacity} is no number of instances`);
    teachInstancedSkinning();
    this.source = source;
    this.storedWind = new AspenWind({ speed: clips[0]?.windSpeed || 8, direction: clips[0]?.windDirection ?? 0 });
    this.upright = figure.matrix.clone();
    this.reach = new Box3(new Vector3(...header.low), new Vector3(...header.high));
    this.reach.expandByScalar(outline.isTree ? roomToSway * Math.max(...this.reach.getSize(new Vector3()).toArray()) : 0);
    this.shown = capacity;
    this.transforms = Float32Array.from({ length: 16 * capacity }, (_, i) => ((i % 16) % 5 === 0 ? 1 : 0));
    const parts = figure.parts.map(({ name, material, visible, castShadow, receiveShadow, customDepthMaterial }) => ({
      name,
      settings: { material: [material].flat()[0], visible, castShadow, receiveShadow, customDepthMaterial: customDepthMaterial && leafShadowMaterial() },
    }));
    this.tiers = Array.from({ length: outline.levelCount }, (_, level) => {
      // A tree's instances do not use its finest level.
      const used = level > 0 || !outline.isTree ? parts : [];
      const matrices = new InstancedBufferAttribute(new Float32Array(used.length > 0 ? 16 * Math.max(capacity, 1) : 0), 16).setUsage(DynamicDrawUsage);
      return { matrices, batches: used.map(({ name, settings }) => Object.assign(new Batch(settings, matrices, this.onlooker, this.reach), this.bounds, { name })) };
    });
    for (const batch of this.tiers.flatMap(({ batches }) => batches)) this.add(batch);
    this.member = source.join({ isModel: false, takeFrame: (frame) => this.takeFrame(frame), change: () => this.dispatchEvent({ type: "change" }) });
  }

  /** How many are drawn, from the first. It starts at the `capacity`. */
  override get count(): number {
    return this.shown;
  }

  override set count(count: number) {
    if (count !== this.capacity) this.check(count);
    this.shown = count;
    this.hasMoved = true;
  }

  /** By name, as a model's. A part's `material`, `visible`, `castShadow` and `receiveShadow` hold for all its levels. */
  get parts(): Record<string, Mesh<Mesh["geometry"], PartMaterial>> {
    const batches = [...(this.tiers.at(-1)?.batches ?? [])].reverse() as Mesh[] as Mesh<Mesh["geometry"], PartMaterial>[];
    return Object.fromEntries(batches.map((batch) => [batch.name, batch]));
  }

  /** How many are on show at each level of detail. */
  get levels(): number[] {
    return this.tiers.map(({ batches }) => batches.at(0)?.count ?? 0);
  }

  /** All of the file has arrived, but for clips that no wind has needed. */
  get complete(): boolean {
    return this.source.news?.complete ?? false;
  }

  /** All of the file that has arrived is on show. */
  get settled(): boolean {
    return this.isSettled && !this.hasMoved;
  }

  /** It takes effect with the next `update`. A scale of 0 hides that instance. */
  setMatrixAt(index: number, matrix: Matrix4): void {
    matrix.toArray(this.transforms, 16 * this.check(index));
    this.hasMoved = true;
  }

  getMatrixAt(index: number, matrix: Matrix4): Matrix4 {
    return matrix.fromArray(this.transforms, 16 * this.check(index));
  }

  /** It multiplies the colour of all that instance's parts. */
  setColorAt(index: number, colour: Color): void {
    colour.toArray((this.colours ??= new Float32Array(3 * this.capacity).fill(1)), 3 * this.check(index));
    this.hasMoved = true;
  }

  /** Lets `seconds` pass. The poses follow when the worker has made them, as a rule by the next frame. */
  update(seconds: number): void {
    const passed = seconds > 0 && seconds < Infinity ? seconds : 0;
    const wind = this.follower.follow(this, passed, !this.paused, this.storedWind);
    if (!this.paused) this.time += passed;
    if (this.isAsking) return;
    this.updateWorldMatrix(true, false);
    const view = this.onlooker.view();
    const seen = view ? [...view.eye.toArray(), ...view.forward.toArray(), this.detail * view.pixelsPerMetre, view.halfAngle, Number(view.orthographic)] : noView;
    const setting = [...wind.toArray(), ...this.matrixWorld.elements, ...seen];
    const placements = this.hasMoved ? this.place() : undefined;
    this.source.step({ kind: "crowd", id: this.member, seconds: this.time, flutter: this.flutter, setting, placements, spares: this.spares.splice(0) });
    this.isSettled &&= !this.hasMoved;
    this.isAsking = true;
    this.hasMoved = false;
  }

  override clone(): this {
    const twin = new AspenInstances(this.model, this.capacity);
    const { paused, flutter, wind, detail, count } = this;
    Group.prototype.copy.call(twin, this, false);
    twin.transforms.set(this.transforms);
    Object.assign(twin, { paused, flutter, wind, detail, count, colours: this.colours?.slice(), time: this.time + 7.3 * twin.member });
    for (const [name, { material }] of Object.entries(this.parts)) twin.parts[name].material = material;
    return twin as this;
  }

  override dispose(): void {
    tellOfDisposal(this);
    for (const tier of this.tiers) {
      tier.level = Level.swap(tier.level, undefined);
      tier.joints?.dispose();
      for (const batch of tier.batches) {
        batch.removeFromParent().dispose();
        batch.customDepthMaterial?.dispose();
      }
    }
    this.source.leave(this.member);
  }

  private check(index: number): number {
    if (Number.isInteger(index) && index >= 0 && index < this.capacity) return index;
    throw new RangeError(`there is room for ${this.capacity} instances, and so no number ${index}`);
  }

  private place(): Float32Array {
    const [matrix, box] = [new Matrix4(), new Box3()];
    const { boundingBox, boundingSphere } = this.bounds;
    this.placements = new Float32Array(16 * this.shown);
    boundingBox.makeEmpty();
    for (let index = 0; index < this.shown; index++) {
      matrix.fromArray(this.transforms, 16 * index).multiply(this.upright).toArray(this.placements, 16 * index);
      if (Math.abs(matrix.determinant()) > 0) boundingBox.union(box.copy(this.reach).applyMatrix4(matrix));
    }
    boundingBox.getBoundingSphere(boundingSphere);
    return this.placements;
  }

  private takeFrame({ batches, settled }: Frame): void {
    this.isAsking = false;
    this.isSettled = settled;
    for (const tier of this.tiers) for (const batch of tier.batches) batch.count = 0;
    for (const { level: index, pose, copies } of batches) {
      const level = this.source.levels.get(index);
      const tier = this.tiers.at(index);
      if (tier && copies) this.gather(tier, copies);
      if (tier && level) this.show(tier, level, pose);
    }
    this.dispatchEvent({ type: "change" });
  }

  private gather(tier: Tier, copies: Uint32Array): void {
    tier.copies = copies;
    if (this.colours) tier.colours ??= new InstancedBufferAttribute(this.colours.slice(), 3);
    for (const [from, attribute] of [[this.placements, tier.matrices], [this.colours, tier.colours]] as const) {
      if (!from || !attribute) continue;
      const { array, itemSize } = attribute;
      for (let slot = 0; slot < copies.length; slot++) {
        for (let i = 0; i < itemSize; i++) array[itemSize * slot + i] = from[itemSize * copies[slot] + i];
      }
      attribute.clearUpdateRanges();
      attribute.addUpdateRange(0, itemSize * copies.length);
      attribute.needsUpdate = true;
    }
  }

  private show(tier: Tier, level: Level, poses: Float32Array<ArrayBuffer>): void {
    if (level !== tier.level) tier.joints = void tier.joints?.dispose();
    tier.level = Level.swap(tier.level, level);
    const skeleton = (tier.joints = posed(tier.joints, level.shape.jointCount, poses, this.spares));
    const { copies = new Uint32Array(), colours = null } = tier;
    tier.batches.forEach((batch, part) => {
      const geometry = level.geometries.at(part);
      if (geometry?.index?.count) Object.assign(batch, { geometry, skeleton, count: copies.length, copies, instanceColor: colours });
    });
  }
}
