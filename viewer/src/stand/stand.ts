import packed from "built/forest.wasm.gz";
import script from "built/stand_worker.txt";
import { Box3, type Camera, Group, MathUtils, Matrix4, type MeshStandardMaterial, type Object3D, type Object3DEventMap, Vector3, type WebGLRenderer } from "three";
import { LazyWorker } from "../decoder/lazy_worker";
import { tellOfDisposal } from "../three/disposal";
import { Onlooker } from "../three/onlooker";
import { type AspenWind, WindFollower } from "../three/wind";
import type { Frame, Opening, Report, Step } from "./messages";
import { type Look, Plants } from "./plants";
import type { Facts, Status } from "./stand_client";
import { StandTextures } from "./textures";
import { noShadows, shadowBoxOf, viewpointOf } from "./views";

export interface AspenStandEventMap extends Object3DEventMap {
  /** Its manifest has come. */
  ready: object;
  /** It looks different, for those who draw only on demand. */
  change: object;
  /** Its `problem` has changed. */
  problem: { final: boolean };
}

const worker = new LazyWorker(script, packed);
/** In m/s. */
const freshBreeze = 10;
/** In pixels, the length to which sprays of leaves are merged. */
const sprayPixels = 22;
/** As in animation/figure/wind_mix.cpp. */
const [dragPower, largestGain] = [1.7, 4];
/** What marks a tile's plants among the atlas's writes, and how many words each has. See viewer/wasm/forest/scenery.cpp. */
const [plotMark, plantWords] = [1, 16];

/**
 * A forest that streams by viewpoint, in metres and with y up. Its origin is a clear spot on the ground among its plants. It is
 * fetched and decoded off the main thread, and has no ground, sky or light of its own. Call `update` once for each frame.
 */
export class AspenStand extends Group<AspenStandEventMap> {
  paused = false;
  /** Without one here or on an ancestor, it has the wind that it was built in. */
  wind?: AspenWind;
  /** Its leaves are drawn as finely as suits so many times their size on screen. */
  detail = 1;
  /** What has gone wrong, in words for a user. What has arrived still sways. */
  problem?: string;
  /** In bytes. */
  received = 0;

  /** @internal */
  facts?: Facts;
  /** @internal */
  plants?: Plants;
  /** @internal */
  status?: Status;
  private link?: ReturnType<LazyWorker["connect"]>;
  private textures?: StandTextures;
  private readonly onlooker = new Onlooker();
  private readonly follower = new WindFollower();
  /** How far the air has gone, in the plants' axes. */
  private readonly drift = new Vector3();
  private shadows = noShadows;
  private hasNewShadows = false;
  private ground?: (x: number, z: number) => number;
  private seconds = 0;
  private elapsed = 0;
  private isOpen = false;
  private isSettled = false;
  private asked?: { seconds: number; velocity: Vector3 };

  /** @internal */
  constructor(
    private readonly address: string,
    private readonly settings: Opening["settings"],
    private readonly look?: Look,
  ) {
    super();
    this.connect();
  }

  get plantCount(): number {
    return this.facts?.plants ?? 0;
  }

  /** Standard materials, whose colours multiply the species' own. */
  get materials(): { bark: MeshStandardMaterial; leaves: MeshStandardMaterial } | undefined {
    return this.plants?.materials;
  }

  /** In seconds. Each plant is at its own place in its loop, counted from this. */
  get time(): number {
    return this.seconds;
  }

  set time(seconds: number) {
    this.seconds = seconds;
    this.drift.copy(this.storedVelocity()).multiplyScalar(seconds);
  }

  /** Stands each plant on your own terrain: give its height at a place, in the scene's axes. Setting it loads the stand again. */
  get groundHeight(): ((x: number, z: number) => number) | undefined {
    return this.ground;
  }

  set groundHeight(ground: ((x: number, z: number) => number) | undefined) {
    this.ground = ground;
    if (this.textures) this.connect();
  }

  /** All that the view needs has arrived and grown in. */
  get settled(): boolean {
    return this.isSettled && this.textures?.pending === 0;
  }

  /** Where a point of the stand's list is in this object's axes. A list has z up. Without `z`, it is level with the origin. */
  placeOf(x: number, y: number, z?: number): Vector3 {
    const [origin, start] = [new Vector3().fromArray(this.facts?.origin ?? [0, 0, 0]), new Vector3().fromArray(this.facts?.start ?? [0, 0, 0])];
    const place = new Vector3(x, y, z ?? origin.z + start.z).sub(origin).sub(start);
    return new Vector3(place.x, place.z, -place.y);
  }

  /** Tells it what will draw it, so that it can load before it is first drawn. Otherwise it learns that by being drawn. */
  prepare(renderer: WebGLRenderer, camera: Camera): void {
    this.see(renderer, this, camera);
  }

  /** Lets `seconds` pass, and fetches what the camera needs. The picture follows as a rule by the next frame. */
  update(seconds: number): void {
    const passed = seconds > 0 && seconds < Infinity ? seconds : 0;
    const wind = this.follower.follow(this, passed, !this.paused, undefined);
    const { plants, textures, onlooker } = this;
    this.elapsed += passed;
    if (!plants) return;
    plants.updateWorldMatrix(true, false);
    const toPlants = new Matrix4().copy(plants.matrixWorld).invert();
    const velocity = wind ? wind.velocity.clone().transformDirection(toPlants).setZ(0).setLength(wind.velocity.length()) : this.storedVelocity();
    if (!this.paused) {
      this.seconds += passed;
      this.drift.addScaledVector(velocity, passed);
    }
    if (this.asked || !this.isOpen || !textures || !onlooker.view() || !onlooker.camera) return;
    const viewpoint = viewpointOf(onlooker.camera, onlooker.height, toPlants, !!this.ground);
    // The worker knows only the stand's own ground, so it is told how high the eye is above that.
    if (this.ground) viewpoint[2] += (this.status?.ground ?? 0) - this.heightAt(viewpoint[0], viewpoint[1], toPlants);
    const occasion = [...this.shadows, this.seconds, sprayPixels / this.detail, ...this.drift.toArray(), wind?.gustiness ?? 1];
    this.link?.port.postMessage({ kind: "step", mostTexels: textures.mostTexels, viewpoint, elapsed: this.elapsed, occasion } satisfies Step);
    this.asked = { seconds: this.seconds, velocity };
    this.elapsed = 0;
    this.hasNewShadows = false;
  }

  /** It has a download of its own, since each view needs other parts of the stand. */
  override clone(): this {
    const twin = new AspenStand(this.address, this.settings, this.look);
    Group.prototype.copy.call(twin, this, false);
    return Object.assign(twin, { paused: this.paused, wind: this.wind, detail: this.detail, ground: this.ground }) as this;
  }

  /** Stops the download, and frees the decoder and what the GPU holds. */
  override dispose(): void {
    tellOfDisposal(this);
    this.disconnect();
    this.plants?.release();
    this.plants = undefined;
  }

  /** @internal Of several shadow maps, the widest sets what casts into them all. */
  shade(camera: Camera, pixels: number): void {
    if (!this.plants) return;
    const box = shadowBoxOf(camera, pixels, new Matrix4().copy(this.plants.matrixWorld).invert());
    if (!this.hasNewShadows || box[6] > this.shadows[6]) this.shadows = box;
    this.hasNewShadows = true;
  }

  /** The atlas has no other copy, so it is fetched again when the GPU has lost it. */
  private readonly reconnect = (): void => this.connect();

  private connect(): void {
    this.disconnect();
    this.link = worker.connect({ address: this.address, settings: this.settings }, (problem) => this.take({ kind: "problem", problem, final: true }));
    this.link.port.onmessage = ({ data }: MessageEvent<Report>) => this.take(data);
  }

  private disconnect(): void {
    this.link?.close();
    this.textures?.renderer.domElement.removeEventListener("webglcontextrestored", this.reconnect);
    this.textures?.dispose();
    this.plants?.setBatches([]);
    this.link = this.textures = this.asked = undefined;
    this.isOpen = this.isSettled = false;
  }

  private see(renderer: WebGLRenderer, scene: Object3D, camera: Camera): void {
    const { facts, plants } = this;
    if (!facts || !plants) return;
    if (!("isWebGLRenderer" in renderer)) return this.refuse("a stand is drawn only by WebGLRenderer");
    if (this.textures && this.textures.renderer !== renderer) return this.refuse("a stand is drawn by only one renderer; clone() it for another");
    if (!this.textures) {
      this.textures = new StandTextures(renderer, facts.layerCount, facts.layerSide);
      renderer.domElement.addEventListener("webglcontextrestored", this.reconnect);
      [plants.uniforms.atlas.value, plants.uniforms.layers.value] = [this.textures.atlas, this.textures.layers];
    }
    this.onlooker.see(renderer, scene, camera);
    plants.worldToLocal(plants.uniforms.eye.value.setFromMatrixPosition(camera.matrixWorld));
  }

  private refuse(problem: string): void {
    if (this.problem === problem) return;
    console.error(`${this.address}: ${problem}`);
    this.take({ kind: "problem", problem, final: false });
  }

  private take(report: Report): void {
    if (report.kind === "frame") return this.takeFrame(report);
    if (report.kind === "problem") {
      this.problem = report.problem || undefined;
      return this.dispatchEvent({ type: "problem", final: report.final });
    }
    this.isOpen = true;
    if (this.plants) return;
    const { facts } = report;
    const box = new Box3().setFromArray(facts.corners);
    const passes = { picture: this.see.bind(this), shadow: (renderer: WebGLRenderer, camera: Camera) => this.shade(camera, renderer.getRenderTarget()?.height ?? 1024) };
    this.facts = facts;
    this.plants = new Plants(facts, box, passes, this.look).rotateX(-Math.PI / 2);
    this.plants.position.fromArray(facts.start).applyQuaternion(this.plants.quaternion).negate();
    this.add(this.plants);
    this.dispatchEvent({ type: "ready" });
  }

  private takeFrame({ atlasTexels, writes, layers, batches, gusts, status, received, idle }: Frame): void {
    const { plants, textures, asked, facts } = this;
    this.asked = undefined;
    if (!plants || !textures || !asked || !facts) return;
    if (this.ground) this.drape(writes, plants);
    textures.write(atlasTexels, writes);
    for (const { index, image } of layers) void textures.addLayer(index, image);
    plants.setBatches(batches);
    const { uniforms } = plants;
    const [stored, speed] = [this.storedVelocity(), asked.velocity.length()];
    const gain = stored.length() > 0 ? Math.min((speed / stored.length()) ** dragPower, largestGain) : 0;
    const turn = Math.atan2(asked.velocity.y, asked.velocity.x) - Math.atan2(stored.y, stored.x);
    uniforms.swayWeight.value.set(Math.cos(turn), Math.sin(turn), gain);
    uniforms.wind.value.copy(asked.velocity).setLength(Math.min(speed / freshBreeze, 2));
    uniforms.seconds.value = asked.seconds;
    uniforms.gusts.value.set(gusts);
    uniforms.reachInHeights.value = status.reachInHeights;
    Object.assign(this, { status, received, isSettled: idle && status.settled });
    this.dispatchEvent({ type: "change" });
  }

  private storedVelocity(): Vector3 {
    const heading = MathUtils.degToRad(this.facts?.windDirection ?? 0);
    return new Vector3(Math.cos(heading), Math.sin(heading), 0).multiplyScalar(this.facts?.windSpeed ?? 0);
  }

  /** Of the user's terrain, in the plants' axes. */
  private heightAt(x: number, y: number, toPlants: Matrix4): number {
    const place = new Vector3(x, y, 0).applyMatrix4(this.plants?.matrixWorld ?? toPlants);
    const height = this.ground?.(place.x, place.z) ?? 0;
    return place.setY(Number.isFinite(height) ? height : 0).applyMatrix4(toPlants).z;
  }

  private drape(writes: Uint32Array, plants: Plants): void {
    const floats = new Float32Array(writes.buffer);
    const toPlants = new Matrix4().copy(plants.matrixWorld).invert();
    for (let at = 0, end; at < writes.length; at = end) {
      end = at + 4 * (1 + writes[at + 1]);
      for (let plant = at + 8; writes[at + 2] === plotMark && plant < end; plant += plantWords) {
        floats[plant + 11] = this.heightAt(floats[plant + 3], floats[plant + 7], toPlants);
      }
    }
  }
}
