import {
  CanvasTexture,
  Color,
  MeshStandardMaterial,
  RepeatWrapping,
  SRGBColorSpace,
  type MeshStandardMaterialParameters,
} from 'three';
import type { Finish, Shape } from '../../nodes/core/scene';

const FINISHES: Record<Finish, MeshStandardMaterialParameters> = {
  aluminium: { color: '#d3d7dc', metalness: 0.7, roughness: 0.42 },
  steel: { color: '#b4bac2', metalness: 1, roughness: 0.24 },
  dark: { color: '#2a2e34', metalness: 0.2, roughness: 0.55 },
  paint: { color: '#3b5876', metalness: 0.15, roughness: 0.42 },
  accent: { color: '#f07d12', metalness: 0.05, roughness: 0.45 },
  rubber: { color: '#23272b', metalness: 0, roughness: 0.88 },
  brass: { color: '#cfa349', metalness: 1, roughness: 0.3 },
  glass: { color: '#cfe6f5', roughness: 0.08, transparent: true, opacity: 0.25, depthWrite: false },
  lamp: { color: '#4a524d', roughness: 0.25 },
};

const GLOWS = {
  lamp: new Color('#12e05a'),
  fault: new Color('#c40000'),
  selected: new Color('#123f7a'),
  none: new Color(0),
};

/** The distance between the ribs of a band. */
export const RIB_PITCH_MM = 40;

/** A repeating grey texture with one stripe across it. */
export function stripeTexture(background: string, stripe: string, stripeShare: number): CanvasTexture {
  const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 4 });
  const context = canvas.getContext('2d');
  for (const [colour, width] of [[background, 64] as const, [stripe, 64 * stripeShare] as const]) {
    if (context) context.fillStyle = colour;
    context?.fillRect(0, 0, width, 4);
  }
  return Object.assign(new CanvasTexture(canvas), { wrapS: RepeatWrapping, colorSpace: SRGBColorSpace, anisotropy: 8 });
}

/** The materials of one part, so that it can light up or turn red by itself. */
export class Paint {
  private readonly materials = new Map<string, { material: MeshStandardMaterial; shape: Shape }>();

  materialFor(shape: Shape): MeshStandardMaterial {
    const key = [shape.finish, shape.colour, shape.form === 'band', shape.whenActive].join();
    const material = this.materials.get(key)?.material ?? create(shape);
    this.materials.set(key, { material, shape });
    return material;
  }

  show(active: boolean, faulty: boolean, selected: boolean): void {
    for (const { material, shape } of this.materials.values()) {
      if (shape.whenActive) material.visible = active;
      else if (shape.finish === 'lamp' && active && !faulty) material.emissive.copy(GLOWS.lamp);
      else material.emissive.copy(faulty ? GLOWS.fault : selected ? GLOWS.selected : GLOWS.none);
    }
  }
}

function create({ finish, colour, form, whenActive }: Shape): MeshStandardMaterial {
  const material = new MeshStandardMaterial({ ...FINISHES[finish], ...(colour !== undefined && { color: colour }) });
  if (form === 'band') material.setValues({ color: '#ffffff', map: stripeTexture('#262b30', '#454d55', 0.1) });
  if (whenActive) material.setValues({ emissive: material.color, opacity: 0.6, visible: false });
  return material;
}
