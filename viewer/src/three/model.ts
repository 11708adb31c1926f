import { Box3, Group, type Mesh, type Object3DEventMap, Vector3 } from "three";
import type { CopyStep, Frame, News } from "../decoder/messages";
import { type Clip, findClip, type Header, type Segment } from "../decoder/types";
import { tellOfDisposal } from "./disposal";
import { DeformingFigure, type Figure, SkinnedFigure } from "./figure";
import type { PartMaterial } from "./materials";
import { hasFewJoints, Onlooker } from "./onlooker";
import { RigOverlay, type RigView } from "./rig_overlay";
import type { Source } from "./source";
import { type AspenWind, WindFollower } from "./wind";

export interface AspenModelEventMap extends Object3DEventMap {
  /** There is something to draw. It comes again if the file changes on its server. */
  ready: object;
  /** More has arrived. */
  progress: object;
  /** It looks different, for those who draw only on demand. */
  change: object;
  /** No more will arrive: it is `complete`, or has a `problem`. It comes again when a further clip has been fetched. */
  end: object;
}

/** A clone counts as so many pixels across until it has been drawn. */
const unseenPixels = 200;
/** The most for which a tree has a level with few joints. */
const fewJointsPixels = 900;
/** What a clone takes from each part of its original. */
const partSettings = ["material", "visible", "castShadow", "receiveShadow", "frustumCulled", "renderOrder"] as const;

function copySettings(from: Figure, to: Figure): void {
  to.parts.forEach((part, index) => {
    for (const key of partSettings) Object.assign(part, { [key]: from.parts[index]?.[key] ?? part[key] });
    part.layers.mask = from.parts[index]?.layers.mask ?? part.layers.mask;
  });
}

/**
 * A plant or a mesh that plays while it arrives, in metres and with y up. A plant's trunk stands at the
 * origin. It is fetched and decoded off the main thread. Call `update` once for each frame.
 */
export class AspenModel extends Group<AspenModelEventMap> {
  paused = false;
  /** Hold the playhead until the next frame is within the tolerance, and do not play on with what is at hand. */
  waits = false;
  /** How strongly a tree's leaves flutter, outside the tolerance. 0 holds them still. */
  flutter = 1;
  /** Without one here or on an ancestor, it plays its clip as that is stored. */
  wind?: AspenWind;
  /** A tree that has clones is drawn as finely as suits so many times its size on screen. Infinity keeps it whole. */
  detail = 2;

  /** @internal */
  rigView: RigView = "model";
  /** @internal */
  figure?: Figure;
  private overlay?: RigOverlay;
  private readonly member: number;
  private readonly onlooker = new Onlooker();
  private readonly follower = new WindFollower();
  private edition?: number;
  private frame?: Frame;
  private toldEnd = false;
  private played = 0;
  private elapsed = 0;
  private wishes: Pick<CopyStep, "seek" | "play"> = {};
  private asked?: Pick<CopyStep, "seek" | "play"> & { news?: News };

  /** @internal */
  constructor(/** @internal */ readonly source: Source) {
    super();
    this.edition = source.news?.edition;
    this.member = source.join({
      isModel: true,
      takeNews: (news) => this.takeNews(news),
      takeFrame: (frame) => this.takeFrame(frame),
      change: () => this.dispatchEvent({ type: "change" }),
    });
  }

  /** Lets `seconds` pass. The pose follows when the worker has made it, as a rule by the next frame. */
  update(seconds: number): void {
    const passed = seconds > 0 && seconds < Infinity ? seconds : 0;
    const wind = this.follower.follow(this, passed, !this.paused, undefined);
    this.elapsed += passed;
    if (this.asked) return;
    const { figure, elapsed, paused, waits, flutter, wishes } = this;
    figure?.updateWorldMatrix(true, false);
    const air = wind && figure ? [...wind.toArray(), ...figure.matrixWorld.elements] : [];
    const inspects = this.rigView !== "model";
    this.source.step({ kind: "copy", id: this.member, elapsed, paused, waits, flutter, inspects, pixels: this.pixels(), air, ...wishes, spares: figure?.spares.splice(0) ?? [] });
    this.asked = { ...wishes, news: this.source.news };
    this.elapsed = 0;
    this.wishes = {};
  }

  /** The playhead, in seconds. Setting it fetches that time first. */
  get time(): number {
    const wished = ({ seek, play }: Pick<CopyStep, "seek" | "play"> = {}): number | undefined => seek ?? (play && 0);
    return wished(this.wishes) ?? wished(this.asked) ?? this.frame?.status?.time ?? 0;
  }

  set time(seconds: number) {
    this.wishes.seek = seconds;
  }

  /** None for a still shape. They are all known once it is `ready`. */
  get clips(): Clip[] {
    return this.source.news?.clips ?? [];
  }

  /** The one that `time`, `segments` and `sample` speak of. */
  get clip(): Clip | undefined {
    return this.clips[this.played];
  }

  /** Starts a clip, by its name or its index, and cross-fades to it. One after the first is fetched only now. */
  play(clip: string | number, fadeSeconds = 0.25): void {
    this.played = findClip(this.clips, clip);
    this.wishes = { play: { clip: this.played, fadeSeconds } };
    this.update(0);
  }

  get header(): Header | undefined {
    return this.source.news?.header;
  }

  /** Its meshes by name: `bark` and `leaves` in a generated plant. Where several have one name, this has the first. */
  get parts(): Record<string, Mesh<Mesh["geometry"], PartMaterial>> {
    return Object.fromEntries([...(this.figure?.parts ?? [])].reverse().map((part) => [part.name, part as Mesh<Mesh["geometry"], PartMaterial>]));
  }

  /** Around the shape at rest, in the model's own space. */
  get box(): Box3 | undefined {
    const { header, figure } = this;
    return header && figure && new Box3(new Vector3(...header.low), new Vector3(...header.high)).applyMatrix4(figure.matrix);
  }

  /** In bytes, of the header's `byteCount`. */
  get received(): number {
    return this.source.news?.received ?? 0;
  }

  get segments(): Segment[] {
    return this.source.news?.segments[this.played] ?? [];
  }

  /** All has arrived, but for clips that have not been played. */
  get complete(): boolean {
    return this.source.news?.complete ?? false;
  }

  /** The first thing that went wrong, in words for a user. What has arrived still plays. */
  get problem(): string | undefined {
    return this.source.news?.problem;
  }

  /** It `waits`, and the next frame has not arrived. */
  get stalled(): boolean {
    return this.frame?.status?.stalled ?? false;
  }

  /** The branches that have been taken up so far. */
  get branchCount(): number {
    return this.source.outline?.branchCount ?? 0;
  }

  /** It is a tree, with leaves that `flutter`. */
  get hasLeaves(): boolean {
    return this.source.outline?.hasLeaves ?? false;
  }

  /** It is a plant or a rigged tree, and so takes a `wind` and has levels of detail. */
  get isTree(): boolean {
    return this.source.outline?.isTree ?? false;
  }

  /** The level of detail that is on show. 0 is the whole shape. */
  get level(): number {
    return this.figure?.level?.shape.index ?? 0;
  }

  /** What has arrived is fully shown at `time`, with nothing left to grow or to blend in. */
  get settled(): boolean {
    const isWishing = [this.wishes, this.asked].some((wishes) => wishes?.seek !== undefined || wishes?.play);
    return (this.frame?.settled ?? false) && !isWishing && (this.frame?.status?.clip ?? 0) === this.played;
  }

  /** Three numbers for each track at that time of the clip as it is stored, in the file's own axes. */
  sample(seconds: number): Promise<Float32Array> {
    return this.source.sample(this.played, seconds);
  }

  /** It shares this one's download, decoder, triangles and materials, and has a playhead of its own. */
  override clone(recursive = true): this {
    const twin = new AspenModel(this.source);
    const { paused, waits, flutter, wind, detail, played, clip, figure } = this;
    Group.prototype.copy.call(twin, this, false);
    Object.assign(twin, { paused, waits, flutter, wind, detail, played });
    if (figure && this.source.outline) {
      const own = twin.makeFigure();
      own?.mirror(figure, this.source.outline);
      if (own) copySettings(figure, own);
    }
    if (recursive) for (const child of this.children) if (child !== figure) twin.add(child.clone());
    // Steps of the golden ratio keep any few copies far apart. A clip that ends is staggered only for a tree, and less.
    const span = !clip ? 0 : clip.loop ? clip.duration : this.isTree ? clip.duration / 4 : 0;
    twin.wishes = { play: played > 0 ? { clip: played, fadeSeconds: 0 } : undefined, seek: this.time + span * ((0.618034 * twin.member) % 1) };
    twin.update(0);
    return twin as this;
  }

  /** Frees what only this copy holds. With the last copy, that is the download, the decoder and the GPU's memory. */
  override dispose(): void {
    tellOfDisposal(this);
    this.dropFigure();
    this.source.leave(this.member);
  }

  private pixels(): number {
    const { onlooker, figure, box } = this;
    const view = onlooker.view();
    const most = hasFewJoints(onlooker.renderer) ? fewJointsPixels : Infinity;
    if (this.source.modelCount === 1 || this.detail === Infinity || !figure || !box) return most;
    if (!view) return unseenPixels;
    const size = Math.max(...box.getSize(new Vector3()).toArray()) * this.matrixWorld.getMaxScaleOnAxis();
    const away = view.orthographic ? 1 : box.getCenter(new Vector3()).applyMatrix4(this.matrixWorld).distanceTo(view.eye);
    return Math.min((this.detail * size * view.pixelsPerMetre) / away, most);
  }

  private takeNews(news: News): void {
    if (news.edition !== this.edition) {
      this.dropFigure();
      this.played = 0;
    }
    this.edition = news.edition;
    this.toldEnd &&= news.ended;
    if (this.frame) this.frame.settled = false;
    this.dispatchEvent({ type: "progress" });
    // The first shape comes without an update, and before the end is told.
    if (news.header && !this.figure) this.update(0);
    else this.tellEnd();
  }

  private tellEnd(): void {
    if (!this.source.news?.ended || this.toldEnd) return;
    this.toldEnd = true;
    this.dispatchEvent({ type: "end" });
  }

  private takeFrame(frame: Frame): void {
    const { outline, levels, news } = this.source;
    const [wasEmpty, isOutdated] = [!this.figure, this.asked?.news !== news];
    const batch = frame.batches.at(0);
    const level = batch && levels.get(batch.level);
    this.frame = frame;
    this.asked = undefined;
    if (outline && level) {
      this.makeFigure()?.show(level, batch.pose, frame.status?.bounds ?? [], outline);
      if (wasEmpty) this.dispatchEvent({ type: "ready" });
    }
    if (this.inspect(frame) || batch) this.dispatchEvent({ type: "change" });
    if (!this.figure && isOutdated) this.update(0);
    else this.tellEnd();
  }

  /** Tells whether the overlay has changed. */
  private inspect({ inspection }: Frame): boolean {
    const { figure, overlay, rigView } = this;
    if (figure && inspection?.skeleton.length) (this.overlay ??= new RigOverlay(figure)).show(rigView, inspection);
    return overlay?.choose(rigView) ?? false;
  }

  /** The one that it has serves for as long as the file has the same materials. */
  private makeFigure(): Figure | undefined {
    const { header, source: { outline, materials } } = this;
    if (!header || !outline || !materials) return undefined;
    const { figure } = this;
    if (figure?.materials === materials && figure.parts.length === outline.parts.length && figure instanceof SkinnedFigure === outline.isSkinned) return figure;
    this.dropFigure();
    this.figure = outline.isSkinned ? new SkinnedFigure(header, outline, materials, this.onlooker) : new DeformingFigure(header, outline, materials);
    // A baked mesh's parts take the place of its sketch's.
    if (figure?.materials === materials) copySettings(figure, this.figure);
    this.add(this.figure);
    return this.figure;
  }

  private dropFigure(): void {
    this.overlay?.dispose();
    this.figure?.release();
    this.figure = this.overlay = undefined;
  }
}
