import { InputError } from '../../core/errors';
import { isPaused, ROBOT_MODE, RUNTIME, SAFETY } from '../protocol/modes';
import { LOCAL_CONTROL_CODE, messagePacket, PRIMARY, type PrimaryMessage } from '../protocol/primary';
import { LineReader, packetOf, type Stream } from '../protocol/stream';
import { packed } from '../protocol/values';
import { MAX_SCRIPT_LENGTH } from '../script/parser';
import type { Controller } from './controller';
import { jointModeOf, scalingOf } from './output-fields';
import type { Served, Session } from './session';

const STATE_EVERY_CYCLES = 50;
const PART = { robotMode: 0, joints: 1, cartesian: 4 };

/** The three parts of a controller's state that clients of these ports mostly read. */
function statePacket(robot: Controller): Uint8Array {
  const { arm, loads, safety, runtime, robotMode } = robot;
  const flags = [
    true,
    robotMode === ROBOT_MODE.RUNNING,
    robot.isPowered,
    safety === SAFETY.ROBOT_EMERGENCY_STOP,
    safety === SAFETY.PROTECTIVE_STOP,
    runtime === RUNTIME.PLAYING,
    isPaused(runtime),
  ];
  const modes = [
    packed('UINT64', robot.timeS * 1e6),
    flags.map(Number),
    [robotMode, Number(robot.isFreedrive)],
    packed('DOUBLE', robot.registers.slider, scalingOf(robot), 1),
    [0],
  ];
  const joints = arm.joints.flatMap((angle, joint) => [
    packed('DOUBLE', angle, angle, arm.speeds[joint] ?? 0),
    packed('FLOAT', loads.currentsA[joint] ?? 0, robot.isPowered ? 48 : 0, loads.temperaturesC[joint] ?? 0, 0),
    [jointModeOf(robot)],
  ]);
  const cartesian = packed('VECTOR6D', arm.pose, arm.toolPose);
  return packetOf(
    4,
    PRIMARY.state,
    packetOf(4, PART.robotMode, ...modes),
    packetOf(4, PART.joints, ...joints),
    packetOf(4, PART.cartesian, cartesian),
  );
}

/** The primary interface, or the secondary one, which tells of no errors. */
export class ScriptSession implements Session {
  private readonly lines = new LineReader(MAX_SCRIPT_LENGTH);
  /** One that was opened in local control stays read-only. */
  private readonly takesScripts: boolean;
  private program: string | undefined;
  private readonly hear = (message: PrimaryMessage): void => {
    if (!this.stream.isClogged()) this.stream.write(messagePacket(message, this.served.controller.timeS * 1e6));
  };

  constructor(
    private readonly served: Served,
    private readonly stream: Stream,
    private readonly isPrimary: boolean,
  ) {
    const { controller, firmware } = served;
    this.takesScripts = controller.isRemote;
    this.hear({ kind: 'version', version: firmware.version });
    stream.write(statePacket(controller));
    if (isPrimary) controller.listeners.add(this.hear);
  }

  data(bytes: Uint8Array): void {
    for (const line of this.lines.take(bytes)) {
      if (this.program === undefined && /^\s*(#|$)/.test(line)) continue;
      const isOpen = this.program === undefined ? /^(def|sec)\s/.test(line) : !/^end\b/.test(line);
      const text = `${this.program ?? ''}${line}\n`;
      if (text.length > MAX_SCRIPT_LENGTH) throw new InputError('the script is too long');
      this.program = isOpen ? text : undefined;
      if (!isOpen) this.run(text);
    }
  }

  cycle(): void {
    const { controller } = this.served;
    if (this.takesScripts && !controller.isRemote) throw new InputError('it has gone to local control');
    if (controller.cycles % STATE_EVERY_CYCLES === 0 && !this.stream.isClogged())
      this.stream.write(statePacket(controller));
  }

  closed(): void {
    this.served.controller.listeners.delete(this.hear);
  }

  private run(script: string): void {
    if (this.takesScripts) this.served.controller.run(script);
    else if (this.isPrimary)
      this.hear({
        kind: 'code',
        code: LOCAL_CONTROL_CODE,
        text: 'Socket is read-only when the robot is in local control',
      });
  }
}
