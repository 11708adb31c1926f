// What a user's own three.js scene must be able to do with the package. It runs in the page, under any browser, release and renderer.
import * as THREE from "three";
import { clone as cloneWithSkeletons } from "three/addons/utils/SkeletonUtils.js";
import { AspenStandLoader } from "aspen-codec/stand";
import { AspenInstances, AspenLoader, AspenWind } from "aspen-codec/three";

const side = 96;
const isRed = (r, g, b) => r > 60 && r > 2 * g && r > 2 * b;
const isBlue = (r, g, b) => b > 60 && b > 2 * g && b > 2 * r;
const isAny = (r, g, b) => r + g + b > 12;

function expect(holds, what) {
  if (!holds) throw new Error(what);
}

/** A black scene with a sun, seen from +z, in which the test tree fills the picture. */
class Stage {
  scene = Object.assign(new THREE.Scene(), { background: new THREE.Color(0) });
  camera = new THREE.PerspectiveCamera(40, 1, 0.1, 2000);
  sun = new THREE.DirectionalLight(0xffffff, 2);
  pen = Object.assign(document.createElement("canvas"), { width: side, height: side }).getContext("2d", { willReadFrequently: true });
  shown = [];

  constructor(readonly renderer) {
    this.sun.position.set(0, 30, 10);
    this.sun.shadow.mapSize.set(256, 256);
    this.scene.add(this.sun, new THREE.AmbientLight(0xffffff, 1));
    this.look(1.7, 6);
  }

  look(height, distance) {
    this.camera.position.set(0, height, distance);
    this.camera.lookAt(0, height, 0);
  }

  async add(object) {
    this.scene.add(Object.assign(object, { paused: true }));
    this.shown.push(object);
    await this.settle();
    return object;
  }

  async load(name = "tree.aspen") {
    return this.add(await new AspenLoader().loadAsync(name));
  }

  /** Lets all arrive, and the levels of detail follow the camera. */
  async settle() {
    for (let steady = 0, round = 0; steady < 5; round++) {
      expect(round < 3000, "it never settles");
      const answers = this.shown.map((object) => new Promise((resolve) => (object.addEventListener("change", resolve), setTimeout(resolve, 40))));
      for (const object of this.shown) object.update(1);
      await Promise.all(answers);
      steady = this.shown.every((object) => object.settled && object.complete !== false) ? steady + 1 : 0;
      if (steady === 1 || round % 20 === 0) await this.renderer.render(this.scene, this.camera);
    }
  }

  /** Gives the column and the row of each pixel that is wanted. */
  async pixels(isWanted = isAny, render = () => this.renderer.render(this.scene, this.camera)) {
    // WebGPURenderer updates some things only once in a frame.
    if (this.renderer.isWebGPURenderer) await new Promise(requestAnimationFrame);
    await render();
    this.pen.fillRect(0, 0, side, side);
    this.pen.drawImage(this.renderer.domElement, 0, 0);
    const { data } = this.pen.getImageData(0, 0, side, side);
    return [...Array(side * side).keys()].filter((i) => isWanted(data[4 * i], data[4 * i + 1], data[4 * i + 2])).map((i) => [i % side, Math.floor(i / side)]);
  }

  async overridden() {
    this.scene.overrideMaterial = this.renderer.isWebGPURenderer ? new THREE.MeshBasicMaterial() : new THREE.MeshNormalMaterial();
    const pixels = await this.pixels();
    this.scene.overrideMaterial = null;
    return pixels;
  }

  /** How many pixels of a red ground the sun's shadows darken, from above. */
  async shadows(reach) {
    const ground = Object.assign(new THREE.Mesh(new THREE.PlaneGeometry(200, 200).rotateX(-Math.PI / 2), new THREE.MeshStandardMaterial({ color: "red" })), { receiveShadow: true });
    Object.assign(this.sun.shadow.camera, { left: -reach, right: reach, top: reach, bottom: -reach }).updateProjectionMatrix();
    this.sun.position.set(20, 20, 0);
    this.sun.castShadow = true;
    this.scene.add(ground);
    this.camera.position.set(0, 3 * reach, 0.01);
    this.camera.lookAt(0, 0, 0);
    await this.pixels();
    await this.settle();
    const { length } = await this.pixels((r, g, b) => isRed(r, g, b) && r < 175);
    expect(length < (side * side) / 3, "all the ground is dark");
    return length;
  }
}

const meanColumn = (pixels) => pixels.reduce((sum, [column]) => sum + column, 0) / pixels.length;
const share = (pixels, others) => {
  const known = new Set(others.map(String));
  return pixels.filter((pixel) => known.has(String(pixel))).length / pixels.length;
};

function row(model, count, step) {
  const instances = new AspenInstances(model, count);
  for (let i = 0; i < count; i++) instances.setMatrixAt(i, new THREE.Matrix4().makeTranslation(step * (i - (count - 1) / 2), 0, 0));
  return instances;
}

/** Each takes a new Stage, and what the renderer can do. One that the renderer is not for gives "skipped". */
export const checks = {
  async "a model moves, and takes its leaves' colour, other materials and an override"(stage) {
    const tree = await stage.load();
    tree.parts.leaves.material.color.set("blue");
    const [first, leaves] = [await stage.pixels(), await stage.pixels(isBlue)];
    expect(first.length > 300 && leaves.length > 0.5 * first.length, `${leaves.length} of ${first.length} pixels are blue`);
    expect(share(first, await stage.overridden()) > 0.97, "an override covers what the model does");
    tree.time = 5;
    await stage.settle();
    const later = await stage.pixels();
    expect(share(later, first) < 0.97, "it moves");
    tree.parts.leaves.material = Object.assign(tree.parts.leaves.material.clone(), { color: new THREE.Color("red") });
    tree.parts.bark.material = new THREE.MeshBasicMaterial({ color: "red" });
    expect(share(later, await stage.pixels(isRed)) > 0.9, "a cloned material and one's own draw the same pose");
  },

  async "a model has bounds, is culled and is picked"(stage) {
    const tree = await stage.load();
    const [loose, exact] = [new THREE.Box3().setFromObject(tree), new THREE.Box3().setFromObject(tree, true)];
    expect(loose.clone().expandByScalar(0.03).containsBox(exact) && exact.clone().expandByScalar(0.2).containsBox(loose), "the box fits");
    const [hit] = new THREE.Raycaster(new THREE.Vector3(0, 0.3, 5), new THREE.Vector3(0, 0, -1)).intersectObject(stage.scene);
    expect(hit?.object.name === "bark" && hit.distance > 4.9 && hit.distance < 5, `the ray hits at ${hit?.distance}`);
    let draws = 0;
    tree.parts.bark.onBeforeRender = () => draws++;
    tree.position.x = 50;
    await stage.pixels();
    expect(draws === 0, "it is culled");
  },

  async "a model casts a shadow"(stage, { hasShadows }) {
    if (!hasShadows) return "skipped";
    await stage.load();
    expect((await stage.shadows(4)) > 60, "there is no shadow");
  },

  async "clones share a download, are not in step, and outlive their original"(stage) {
    const tree = await stage.load();
    const requests = async () => (await fetch("requests")).text();
    const before = await requests();
    tree.parts.bark.material = new THREE.MeshBasicMaterial({ color: "red" });
    const clones = [await stage.add(cloneWithSkeletons(tree)), await stage.add(new THREE.Group().add(tree).clone().children[0])];
    stage.shown.shift().dispose();
    clones[1].position.z = -150;
    await stage.settle();
    expect((await requests()) === before, "a clone made a request");
    expect(Math.abs(clones[0].time - clones[1].time) > 1, "they are in step");
    expect(clones[0].level < 5 && clones[1].level === 5, `their levels are ${clones.map(({ level }) => level)}`);
    expect((await stage.pixels(isRed)).length > 5 && (await stage.pixels()).length > 300, "they keep its materials");
  },

  async "a mesh's clone deforms by itself"(stage) {
    const cloth = await stage.load("cloth.aspen");
    const twin = await stage.add(cloth.clone());
    twin.time = 0.5;
    await stage.settle();
    const [a, b] = [cloth, twin].map((model) => Object.values(model.parts)[0].geometry.attributes.position.array);
    expect(a.some((value, i) => Math.abs(value - b[i]) > 0.1) && (await stage.pixels()).length > 300, "they differ, and are drawn");
  },

  async "a group's wind leans its trees one way, however they are turned"(stage) {
    const tree = await stage.load();
    const wind = new AspenWind({ speed: 0, gustiness: 0 }).applyTo(stage.scene);
    tree.rotation.y = 2;
    const columns = [];
    for (const [speed, direction] of [[0, 0], [20, 0], [20, 180]]) {
      Object.assign(wind, { speed, direction });
      await stage.settle();
      columns.push(meanColumn(await stage.pixels()));
    }
    expect(columns[1] > columns[0] + 1 && columns[2] < columns[0] - 1, `the crown is at ${columns}`);
    wind.speed = 0;
    tree.update(0.1);
    expect(wind.velocity.length() > 17 && wind.velocity.length() < 19, "the air follows gently");
  },

  async "instances have poses, levels and colours of their own, and are picked and overridden"(stage, { posesInstances, hasShadows }) {
    const tree = await new AspenLoader().loadAsync("tree.aspen");
    const trees = row(tree, 4, 3);
    trees.setMatrixAt(0, new THREE.Matrix4().makeTranslation(0, 0, -900));
    trees.setMatrixAt(3, new THREE.Matrix4().makeScale(0, 0, 0));
    trees.wind = new AspenWind({ speed: 14, gustiness: 0 });
    trees.detail = 8;
    // From far off, the two that are left differ only by their poses.
    stage.camera.fov = 2 * THREE.MathUtils.radToDeg(Math.atan(3 / 200));
    stage.camera.updateProjectionMatrix();
    stage.look(1.7, 200);
    await stage.add(trees);
    expect(trees.levels.filter(Boolean).join() === "2,1", `their levels hold ${trees.levels}`);
    trees.setMatrixAt(0, new THREE.Matrix4().makeScale(0, 0, 0));
    await stage.settle();
    const pixels = await stage.pixels();
    const [left, right] = [pixels.filter(([x]) => x < side / 2), pixels.filter(([x]) => x >= side / 2).map(([x, y]) => [x - side / 2, y])];
    expect(left.length > 100 && right.length > 100, `they cover ${left.length} and ${right.length} pixels`);
    expect(share(left, right) < 0.85 === posesInstances, `${share(left, right)} of one is the same as the other`);
    expect(share(pixels, await stage.overridden()) > 0.97, "an override covers what they do");
    const [hit] = new THREE.Raycaster(new THREE.Vector3(1.5, 0.1, 5), new THREE.Vector3(0, 0, -1)).intersectObject(stage.scene);
    expect(hit?.instanceId === 2 && hit.object.name === "bark", `the ray hits ${hit?.instanceId}`);
    tree.dispose();
    if (!posesInstances) return;
    trees.parts.leaves.material = new THREE.MeshBasicMaterial();
    trees.setColorAt(1, new THREE.Color("blue"));
    await stage.settle();
    expect(meanColumn(await stage.pixels(isBlue)) < side / 2, "the left one is blue");
    stage.camera.fov = 40;
    stage.camera.updateProjectionMatrix();
    if (hasShadows) expect((await stage.shadows(5)) > 60, "there is no shadow");
  },

  async "a load that fails settles, and disposed models leave nothing on the worker"() {
    let listeners = 0;
    const { addEventListener } = Worker.prototype;
    (await new AspenLoader().loadAsync("tree.aspen")).dispose();
    Worker.prototype.addEventListener = function (...given) {
      listeners++;
      addEventListener.apply(this, given);
    };
    const failures = await Promise.all([new AspenLoader().loadAsync("elm.aspen"), new AspenStandLoader().loadAsync("elms")].map((load) => load.then(String, String)));
    const cloth = await new AspenLoader().loadAsync("cloth.aspen");
    Worker.prototype.addEventListener = addEventListener;
    expect(/no such file/.test(failures[0]) && /404/.test(failures[1]), failures.join());
    expect(listeners <= 1, "only the stands' worker is new");
    expect(/clone\(\)/.test(await Promise.resolve().then(() => new AspenInstances(cloth, 2)).catch(String)), "a cloth has no instances");
    cloth.dispose();
    cloth.dispose();
  },

  async "outline and depth-of-field passes see a model"(stage, { passes }) {
    if (!passes) return "skipped";
    const tree = await stage.load();
    const composer = new passes.EffectComposer(stage.renderer);
    const outline = new passes.OutlinePass(new THREE.Vector2(side, side), stage.scene, stage.camera, [tree]);
    outline.visibleEdgeColor.set("red");
    for (const pass of [new passes.RenderPass(stage.scene, stage.camera), outline, new passes.BokehPass(stage.scene, stage.camera, { focus: 6 })]) composer.addPass(pass);
    const edge = await stage.pixels(isRed, () => composer.render());
    expect(edge.length > 100 && Math.abs(meanColumn(edge) - meanColumn(await stage.pixels())) < 5, `the outline has ${edge.length} pixels`);
  },

  async "the viewer's two pages play"(_, { visitsPages }) {
    if (!visitsPages) return "skipped";
    const visit = async (src, hasPlayed) => {
      const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { src, width: 160, height: 120 }));
      frame.contentWindow.console.error = console.error;
      for (let round = 0; !hasPlayed(frame.contentWindow); round++) {
        const message = frame.contentDocument?.getElementById("message")?.textContent;
        expect(!message && round < 1200, `${src}: ${message || "it does not play"}`);
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      frame.remove();
    };
    await visit("index.html?file=tree.aspen&quality=low", ({ viewer }) => viewer?.showing?.model.complete && viewer.showing.model.time > 0.5);
    await visit("forest.html?file=stand/aspen.stand&still&quality=low", ({ forest }) => forest?.woodland.renderer.info.render.triangles > 0);
  },

  async "a stand takes the scene's light, override, wind and terrain, or says why it is not drawn"(stage, { drawsStands }) {
    const stand = await new AspenStandLoader().loadAsync("stand");
    if (!drawsStands) {
      stage.scene.add(stand);
      const { error } = console;
      console.error = () => undefined;
      await stage.pixels();
      console.error = error;
      return expect(/only by WebGLRenderer/.test(stand.problem), "it says why it is not drawn");
    }
    stand.position.sub(stand.placeOf(0, 0, 0));
    stage.look(5, 34);
    await stage.add(stand);
    const poles = await stage.pixels(isRed);
    expect(poles.length > 40 && Math.abs(meanColumn(poles) - side / 2) < 8, `the poles have ${poles.length} pixels, at ${meanColumn(poles)}`);
    expect((await stage.pixels(isBlue)).length > 5, "the mesh has its image");
    expect(share(poles, await stage.overridden()) > 0.97, "an override covers what it does");
    stand.materials.bark.color.set("black");
    expect((await stage.pixels(isRed)).length < poles.length * 0.7, "its bark takes a colour");
    stand.materials.bark.color.set("white");
    stand.wind = new AspenWind({ speed: 20, direction: 0 });
    await stage.settle();
    expect(meanColumn(await stage.pixels(isRed)) > meanColumn(poles) + 1, "it leans the other way");
    stand.groundHeight = (x) => (x > 0 ? 100 : 0);
    await stage.settle();
    expect(meanColumn(await stage.pixels(isRed)) < side / 2 - 8, "half of it stands on a cliff");
    expect((await stage.shadows(15)) > 10, "there is no shadow");
  },
};

/** Posts each check's outcome to the server that the page came from. */
export async function runChecks(renderer, abilities) {
  const outcomes = {};
  const faults = [];
  addEventListener("error", ({ message }) => faults.push(message));
  addEventListener("unhandledrejection", ({ reason }) => faults.push(String(reason?.stack ?? reason)));
  console.error = (...words) => faults.push(words.join(" ").slice(0, 1000));
  renderer.setSize(side, side);
  if (renderer.shadowMap) renderer.shadowMap.enabled = true;
  document.body.append(renderer.domElement);
  for (const [name, check] of Object.entries(checks)) {
    const stage = new Stage(renderer);
    try {
      outcomes[name] = await check(stage, abilities);
      for (const object of stage.shown) object.dispose();
    } catch (error) {
      faults.push(`${error}\n${error.stack}`);
    }
    outcomes[name] ??= faults.splice(0).slice(0, 3).join("\n");
  }
  await fetch("outcomes", { method: "POST", body: JSON.stringify(outcomes) });
}
