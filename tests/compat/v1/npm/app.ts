// An existing scene, and the lines that docs/web.md adds to it.
import * as THREE from "three";
import { AspenLoader } from "aspen-codec/three";

const query = new URLSearchParams(location.search);
const renderer = new THREE.WebGLRenderer({ preserveDrawingBuffer: true });
renderer.shadowMap.enabled = true;
document.body.append(renderer.domElement);
const scene = new THREE.Scene();
const camera = new THREE.PerspectiveCamera(50, 2);
camera.position.set(0, 2, 7);
const lamp = new THREE.PointLight(0xffffff, 200);
lamp.position.set(2, 5, 5);
lamp.castShadow = true;
lamp.shadow.mapSize.set(64, 64);
const sun = new THREE.DirectionalLight(0xffffff, 1);
sun.castShadow = true;
scene.add(lamp, sun);

new AspenLoader().loadAsync(query.get("file") ?? "").then((model) => {
  scene.add(model);
  const picture = async (seconds: number, lit: boolean): Promise<string> => {
    Object.assign(model, { time: seconds, paused: true });
    do {
      model.update(0.5);
      await new Promise((resolve) => setTimeout(resolve, 10));
    } while (!model.complete || !model.settled);
    lamp.intensity = lit ? 200 : 0;
    renderer.render(scene, camera);
    return renderer.domElement.toDataURL();
  };
  Object.assign(window, { picture, outcome: `${new THREE.Box3().setFromObject(model).max.y.toFixed(0)} m high` });
}, (error: Error) => Object.assign(window, { outcome: error.message }));
