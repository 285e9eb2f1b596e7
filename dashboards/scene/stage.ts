import {
  Box2,
  BoxGeometry,
  DirectionalLight,
  Group,
  Mesh,
  MeshStandardMaterial,
  NeutralToneMapping,
  PerspectiveCamera,
  PMREMGenerator,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
  type Box3,
  type Object3D,
} from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { stripeTexture } from './materials';
import { dispose, isSolid } from './meshes';
import type { Plant, Selection } from './plant';

const TABLE_MARGIN_MM = 45;
const TABLE_THICKNESS_MM = 28;
const SLOT_PITCH_MM = 50;
/** From the front, a little to the right, and from above. */
const VIEW_DIRECTION = new Vector3(0.5, -1, 0.75).normalize();
/** For a plant that is over twice as high as it is wide, which would shrink if seen from above. */
const LEVEL_VIEW_DIRECTION = new Vector3(0.35, -1, 0.25).normalize();
const SUN_DIRECTION = new Vector3(-0.45, -0.4, 1).normalize();
/** How much of the picture the plant takes. The room above and below it is for labels. */
const FILL_SHARE = { width: 0.94, height: 0.8 };
/** A tall plant has its labels beside it. */
const TALL_FILL_SHARE = { width: 0.94, height: 0.94 };

/** The side of a face of the cube that holds the room's reflections. No finish is smooth enough to mirror more. */
const REFLECTION_SIZE_PX = 64;

/**
 * three.js raises any smaller `size` to 256, which takes a browser without a graphics card ten seconds at each mount.
 * It has no public way round that, so a test watches the private method.
 */
class SmallPmremGenerator extends PMREMGenerator {
  protected _setSize(): void {
    Object.assign(this, { _cubeSize: REFLECTION_SIZE_PX });
  }
}

/** The camera, the light and the table that a plant stands on. */
export class Stage {
  readonly canvas: HTMLCanvasElement;
  /** The picture is out of date. Nothing is drawn while it is not, so an idle page costs nothing. */
  stale = true;
  private readonly renderer = new WebGLRenderer({ antialias: true, alpha: true });
  private readonly scene = new Scene();
  private readonly camera = new PerspectiveCamera(28, 1, 20, 100_000);
  private readonly sun = new DirectionalLight('#fff6ea', 2.3);
  private readonly controls: OrbitControls;
  private readonly sizePx = new Vector2(1, 1);
  private table: Object3D | undefined;
  private plant: Plant | undefined;
  /** The user has moved the camera, so it no longer follows the layout. */
  private steered = false;

  constructor() {
    const { renderer, scene, camera, sun } = this;
    this.canvas = renderer.domElement;
    renderer.toneMapping = NeutralToneMapping;
    renderer.shadowMap.enabled = true;
    const [room, generator] = [new RoomEnvironment(), new SmallPmremGenerator(renderer)];
    scene.environment = generator.fromScene(room, 0.04).texture;
    room.dispose();
    generator.dispose();
    scene.environmentRotation.x = Math.PI / 2;
    scene.environmentIntensity = 0.6;
    sun.castShadow = true;
    sun.shadow.mapSize.set(2048, 2048);
    Object.assign(sun.shadow, { normalBias: 1, radius: 2.5 });
    scene.add(sun, sun.target);
    camera.up.set(0, 0, 1);
    this.controls = new OrbitControls(camera, this.canvas);
    Object.assign(this.controls, {
      maxPolarAngle: Math.PI / 2,
      minDistance: 150,
      maxDistance: 50_000,
      zoomToCursor: true,
    });
    this.controls.addEventListener('change', () => (this.stale = true));
    this.controls.addEventListener('start', () => (this.steered = true));
  }

  show(plant: Plant): void {
    this.plant?.dispose();
    if (this.table) dispose(this.table);
    this.plant = plant;
    this.table = tableUnder(plant.bounds);
    this.scene.add(plant.object, this.table);

    const reachMm = plant.bounds.getSize(new Vector3()).length() / 2 + 2 * TABLE_MARGIN_MM;
    plant.bounds.getCenter(this.sun.target.position);
    this.sun.position.copy(this.sun.target.position).addScaledVector(SUN_DIRECTION, reachMm);
    const lit = { left: -reachMm, right: reachMm, top: reachMm, bottom: -reachMm, near: 0, far: 2 * reachMm };
    Object.assign(this.sun.shadow.camera, lit).updateProjectionMatrix();
    if (!this.steered) this.resetView();
    this.stale = true;
  }

  resize(width: number, height: number): void {
    if (width === 0 || height === 0) return;
    this.renderer.setPixelRatio(Math.min(2, window.devicePixelRatio));
    this.renderer.setSize(width, height, false);
    this.sizePx.set(width, height);
    this.camera.aspect = width / height;
    this.camera.updateProjectionMatrix();
    if (!this.steered) this.resetView();
    this.stale = true;
  }

  /** Frames the plant as large as it fits. */
  resetView(): void {
    if (!this.plant) return;
    const { camera, controls } = this;
    const corners = this.plant.pieces.flat();
    const size = this.plant.bounds.getSize(new Vector3());
    const isTall = size.z > 2 * Math.max(size.x, size.y);
    const [direction, fill] = isTall ? [LEVEL_VIEW_DIRECTION, TALL_FILL_SHARE] : [VIEW_DIRECTION, FILL_SHARE];
    const right = new Vector3().crossVectors(camera.up, direction).normalize();
    const up = new Vector3().crossVectors(direction, right);
    const slope = Math.tan((camera.fov * Math.PI) / 360);
    const farthest = (axis: Vector3, sign: number, sideSlope: number): number =>
      corners.reduce(
        (most, corner) => Math.max(most, corner.dot(direction) + (sign * corner.dot(axis)) / sideSlope),
        -Infinity,
      );
    // Along each axis of the picture, the two sides of the view touch the plant, and meet where the camera must be.
    let backMm = -Infinity;
    camera.position.set(0, 0, 0);
    for (const [axis, sideSlope] of [
      [right, slope * camera.aspect * fill.width] as const,
      [up, slope * fill.height] as const,
    ]) {
      const [ahead, behind] = [farthest(axis, 1, sideSlope), farthest(axis, -1, sideSlope)];
      camera.position.addScaledVector(axis, ((ahead - behind) * sideSlope) / 2);
      backMm = Math.max(backMm, (ahead + behind) / 2);
    }
    const centreMm = this.plant.bounds.getCenter(new Vector3()).dot(direction);
    controls.target.copy(camera.position).addScaledVector(direction, centreMm);
    camera.position.addScaledVector(direction, backMm);
    controls.update();
    this.steered = false;
  }

  /** Where a point appears, in CSS pixels; undefined if it is behind the camera. */
  project(point: Vector3): Vector2 | undefined {
    const { x, y, z } = point.clone().project(this.camera);
    return z > 1 ? undefined : new Vector2(1 + x, 1 - y).multiply(this.sizePx).divideScalar(2);
  }

  /** Rectangles that together cover the plant in the picture. */
  silhouette(): Box2[] {
    const project = (corner: Vector3): Vector2 | never[] => this.project(corner) ?? [];
    return (this.plant?.pieces ?? []).map((corners) => new Box2().setFromPoints(corners.flatMap(project)));
  }

  pick(offsetX: number, offsetY: number): Selection {
    const ray = new Raycaster();
    ray.setFromCamera(
      new Vector2((2 * offsetX) / this.canvas.clientWidth - 1, 1 - (2 * offsetY) / this.canvas.clientHeight),
      this.camera,
    );
    const hit = ray
      .intersectObjects(this.plant?.object.children ?? [])
      .find(({ object }) => isSolid(object) && object.material.visible);
    let object: Object3D | null | undefined = hit?.object;
    while (object && !('selection' in object.userData)) object = object.parent;
    return object?.userData.selection as Selection;
  }

  render(): void {
    this.stale = false;
    this.renderer.render(this.scene, this.camera);
  }

  dispose(): void {
    this.controls.dispose();
    this.renderer.dispose();
    // A browser allows only a few contexts, and each deploy mounts the widget anew.
    this.renderer.forceContextLoss();
  }
}

/** A slotted profile plate. */
function tableUnder({ min, max }: Box3): Object3D {
  const [lengthMm, depthMm] = [max.x - min.x + 2 * TABLE_MARGIN_MM, max.y - min.y + 2 * TABLE_MARGIN_MM];
  const map = stripeTexture('#8d99a6', '#66717d', 0.07);
  map.repeat.x = Math.round(depthMm / SLOT_PITCH_MM);
  const plate = new Mesh(
    new BoxGeometry(depthMm, lengthMm, 2),
    new MeshStandardMaterial({ map, metalness: 0.25, roughness: 0.6 }),
  );
  plate.rotateZ(Math.PI / 2).translateZ(-1).receiveShadow = true;
  const frame = new Mesh(
    new BoxGeometry(lengthMm + 12, depthMm + 12, TABLE_THICKNESS_MM),
    new MeshStandardMaterial({ color: '#39424d', roughness: 0.5 }),
  );
  const table = new Group().add(plate, frame.translateZ(-TABLE_THICKNESS_MM / 2 - 2));
  table.position.set((min.x + max.x) / 2, (min.y + max.y) / 2, 0);
  return table;
}
