import { defineBlock, type BlockContext, type BlockDefinition, type BlockStatus } from '../../core/block';
import { pin, type Pin, type Pins } from '../../core/pins';
import type { Look } from '../../core/scene';
import { setting, type Schema, type SettingsOf } from '../../core/settings';
import { FAULT_COMMAND, NO_FAULT, twinModel, withFaults } from '../../core/twin';
import { Frame } from './world/place';
import { worldModel, type Mechanism, type World } from './world/world';

/** What a mounting wire carries: where to build, and what moves there. */
export interface Mount {
  frame: Frame;
  belt?: { travelMm: number };
  carousel?: CarouselMount;
  lift?: { isDown(): boolean; raisedMm(): number };
}

export interface CarouselMount {
  /** From the nearest index. */
  offIndexDeg(): number;
  addLock(isPressing: () => boolean): void;
}

/** How much longer a movement takes with the fault `slow`. */
export const SLOW_FACTOR = { cylinder: 6, drive: 3 };

const TABLE: Mount = { frame: new Frame(0, 0, 0) };
const REACH = { unit: 'mm', initial: 0, min: -10_000, max: 10_000 };

const partSetting = {
  part: setting.name({ label: 'Part', help: 'Its name, such as `feed.belt`. The names of its signals begin with it.' }),
};

const placeSettings = {
  alongMm: setting.number({ label: 'Along', help: 'Ahead of what it is mounted on.', ...REACH }),
  acrossMm: setting.number({ label: 'Across', help: 'To the left of that; negative is to the right.', ...REACH }),
  turnDeg: setting.number({
    label: 'Turn',
    help: 'Anticlockwise from above.',
    unit: '°',
    initial: 0,
    min: -360,
    max: 360,
  }),
};

export function mountPin(help: string): Pin<Mount | undefined> {
  return pin.record<Mount>('mount', help);
}

type PartSettings<S extends Schema> = SettingsOf<S> & { part: string };

export interface PartContext<S, I extends Pins, O extends Pins, State> extends BlockContext<S, I, O, State> {
  world: World;
  /** Its own place. */
  frame: Frame;
  mount: Mount;
}

export interface BuiltPart extends Omit<Mechanism, 'name'> {
  look: () => Look;
  kind?: string;
  faults?: readonly string[];
  /** Reads the world and writes the outputs. */
  sense?: () => void;
  channels?(): number[];
  active(): boolean;
  statusText(): string;
}

interface PartDefinition<S extends Schema, I extends Pins, O extends Pins, State extends object> extends Pick<
  BlockDefinition,
  'type' | 'title' | 'icon' | 'summary' | 'details'
> {
  settings: S;
  /** The name that a new node starts with. */
  initialName: string;
  check?(settings: PartSettings<S>): void;
  inputs(settings: PartSettings<S>): I;
  outputs(settings: PartSettings<S>): O;
  state(): State;
  build(context: PartContext<PartSettings<S>, I, O, State & { fault: string }>): BuiltPart;
}

/** A block that is a piece of the line: it has a name, a place, faults and a look. */
export function definePart<S extends Schema, I extends Pins, O extends Pins, State extends object>(
  typed: PartDefinition<S, I, O, State>,
): BlockDefinition {
  const part = typed as unknown as PartDefinition<Partial<typeof partSetting>, Pins, Pins, object>;
  return defineBlock({
    ...part,
    settings: { part: { ...partSetting.part, initial: part.initialName }, ...part.settings, ...placeSettings },
    label: (settings) => settings.part,
    simulated: true,
    commands: FAULT_COMMAND,
    inputs: (settings) => ({
      mount: pin.record<Mount>('mount', 'What it is mounted on. Without a wire, the table.', { spare: true }),
      ...part.inputs(settings),
    }),
    state: () => ({ fault: NO_FAULT, ...part.state() }),
    create(context) {
      const { settings, state, cell, signals } = context;
      const name = settings.part;
      const mount = (context.inputs as Partial<typeof context.inputs>).mount?.value ?? TABLE;
      const frame = mount.frame.moved(settings.alongMm, settings.acrossMm, settings.turnDeg);
      const world = cell.shared(worldModel);
      const built = part.build({ ...context, world, frame, mount });

      world.mechanisms.push({
        name,
        move: built.move,
        bears: built.bears,
        catches: built.catches,
        hangsNear: built.hangsNear,
      });
      const twinPart = cell.shared(twinModel).addPart({
        name,
        faults: built.faults ?? [],
        state,
        active: () => built.active(),
        channels: () => built.channels?.() ?? [],
        describe() {
          const { body, labelAt } = built.look();
          const label = frame.moved(labelAt[0], labelAt[1]);
          return {
            kind: built.kind ?? part.title,
            signals,
            body: { at: [frame.xMm, frame.yMm, 0], headingDeg: frame.headingDeg, bodies: [body] },
            labelAt: [label.xMm, label.yMm, labelAt[2]],
          };
        },
      });
      return withFaults(twinPart, {
        step: built.sense ?? (() => undefined),
        status: (): BlockStatus => ({ text: built.statusText(), tone: built.active() ? 'on' : 'off' }),
      });
    },
  });
}

export const DRIVE_FAULTS = ['dead', 'slow'];

/** The share of its rated speed at which a drive runs with that fault. */
export function driveShare(fault: string): number {
  return fault === 'dead' ? 0 : fault === 'slow' ? 1 / SLOW_FACTOR.drive : 1;
}
