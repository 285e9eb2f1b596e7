import type { UAObject } from 'node-opcua';
import type { DeviceFacts, ServedDevices } from '../pnem';
import { PnemDevice, type Ask } from './pnem-device';

/** A cell's energy devices, in a folder within its own. */
export class PnemFolder {
  private folder: UAObject | undefined;
  private readonly entries = new Map<string, { device: PnemDevice; facts: DeviceFacts }>();

  constructor(
    private readonly parent: UAObject,
    private readonly askOf: (device: string) => Ask,
  ) {}

  /** A device that stays keeps its subscriptions. */
  show({ facts: all, readings }: Pick<ServedDevices, 'facts' | 'readings'>): void {
    const { parent, entries } = this;
    for (const [name, { device, facts }] of entries) {
      if (all.some((each) => each.name === name && each.modes.length === facts.modes.length)) continue;
      parent.namespace.deleteNode(device.object);
      entries.delete(name);
    }
    all.forEach((facts, index) => {
      const known = entries.get(facts.name);
      // The id ends in a slash, which no signal's does.
      this.folder ??= parent.namespace.addFolder(parent, {
        browseName: 'Energy devices',
        nodeId: `s=${String(parent.nodeId.value)}/devices/`,
      });
      const device = known?.device ?? new PnemDevice(this.folder, facts, this.askOf(facts.name));
      if (JSON.stringify(known?.facts) !== JSON.stringify(facts)) device.describe(facts, index + 1);
      entries.set(facts.name, { device, facts });
    });
    for (const reading of readings) entries.get(reading.name)?.device.show(reading);
    if (all.length > 0 || !this.folder) return;
    parent.namespace.deleteNode(this.folder);
    this.folder = undefined;
  }
}
