import { isOver, RUNTIME } from '../protocol/modes';
import type { Served } from './session';

const FOLDER = '/programs/';
/** What every program file holds: it turns the base to and fro once. */
const PROGRAM = `def demo():
  start = get_actual_joint_positions()
  aside = start
  aside[0] = start[0] + 0.5
  movej(aside)
  movej(start)
end
`;

/** The program files of a simulated robot, for both the Dashboard server and the Robot API. */
export class Pendant {
  /** Its whole path. */
  loaded: string | undefined;

  constructor(private readonly served: Served) {}

  get fileName(): string | undefined {
    return this.loaded?.slice(this.loaded.lastIndexOf('/') + 1);
  }

  get programState(): string {
    const { runtime } = this.served.controller;
    return isOver(runtime) ? 'STOPPED' : runtime === RUNTIME.PAUSED ? 'PAUSED' : 'PLAYING';
  }

  pathOf(name: string): string {
    return name.startsWith('/') ? name : FOLDER + name;
  }

  /** Loading stops what runs. The ending may be left out. */
  load(name: string): boolean {
    const bare = (file: string): string => this.pathOf(file).replace(/\.urpx?$/, '');
    const found = this.served.firmware.programs.find((file) => bare(file) === bare(name));
    if (found === undefined) return false;
    this.served.controller.stop();
    this.loaded = this.pathOf(found);
    return true;
  }

  play(): boolean {
    const { controller } = this.served;
    if (!isOver(controller.runtime)) return controller.resume();
    return this.loaded !== undefined && controller.run(PROGRAM);
  }
}
