// A cell's energy devices, for its controllers, its pages and its OPC UA server.
import type { Model, ModelDefinition } from '../core/block';
import type { Clock } from '../core/clock';
import { InputError, quote, unknownName } from '../core/errors';
import { own } from '../core/records';
import { parseText } from '../core/values';
import { Volatile } from '../core/volatile';
import { ENERGY_MODEL, MAX_SERVED_DEVICES, type ServedDevices } from '../links/opcua/pnem';
import type { Account, Device } from './device/device';
import { serve } from './device/messages';
import { PowerHistory } from './history';
import type { Plan } from './planner/plan';
import { parseTiming } from './timing';
import { viewDevice, viewHistory, viewPlan, viewTimings } from './views';

export const MAX_DEVICES = 2000;

interface FleetState {
  /** By device. Those of absent devices are kept for their return, while there is room. */
  accounts: Record<string, Account>;
}

const histories = new Volatile<PowerHistory>();

export class Fleet implements Model {
  /** In the order of their names, once all are there. */
  devices = new Map<string, Device>();
  /** By group. */
  readonly planners = new Map<string, () => Plan>();
  readonly history: PowerHistory;
  /** It counts changes of states and times. */
  revision = 0;
  /** It counts those of times alone. */
  timingRevision = 0;
  private readonly controlled = new Set<string>();
  private readonly byMac = new Map<string, Device>();

  constructor(
    private readonly state: FleetState,
    readonly clock: Clock,
  ) {
    this.history = histories.of(state, () => new PowerHistory());
  }

  add(device: Device): void {
    const { name, settings } = device;
    const twin = this.byMac.get(settings.mac);
    if (this.devices.has(name))
      throw new InputError(`Another device is named ${quote(name)} too. Rename one.`, 'name in use');
    if (twin) throw new InputError(`Device ${quote(twin.name)} has this MAC too. Change one.`, 'MAC in use');
    if (this.devices.size >= MAX_DEVICES)
      throw new InputError(`A cell takes ${MAX_DEVICES} devices. Move some to another.`, 'too many devices');
    this.devices.set(name, device);
    if (settings.mac !== '') this.byMac.set(settings.mac, device);
    device.account = this.state.accounts[name] = own(this.state.accounts, name) ?? device.account;
    device.onChange = (ofTimes): void => {
      this.revision++;
      if (ofTimes) this.timingRevision++;
    };
  }

  claimControl(group: string): void {
    if (this.controlled.has(group))
      throw new InputError(`Group ${quote(group)} has a pause controller already. Delete one.`, 'group in use');
    this.controlled.add(group);
  }

  link(): void {
    const { accounts } = this.state;
    const collator = new Intl.Collator('en', { numeric: true });
    this.devices = new Map([...this.devices].sort(([first], [second]) => collator.compare(first, second)));
    this.history.follow([...this.devices.values()]);
    if (Object.keys(accounts).length > 2 * MAX_DEVICES)
      this.state.accounts = Object.fromEntries(Object.entries(accounts).filter(([name]) => this.devices.has(name)));
  }

  step(): void {
    this.history.sample(this.clock.nowUs);
  }

  get(name: unknown): Device {
    const device = this.devices.get(parseText(name));
    if (!device) throw unknownName('device', parseText(name), this.devices.keys());
    return device;
  }

  withMac(mac: string): Device | undefined {
    return this.byMac.get(mac);
  }

  membersOf(group: string): Device[] {
    const all = [...this.devices.values()];
    const members = all.filter(({ settings }) => settings.group === group);
    if (members.length > 0) return members;
    throw unknownName(
      'group',
      group,
      all.map(({ settings }) => settings.group),
    );
  }

  ask(request: Readonly<Record<string, unknown>>): unknown {
    switch (request.action) {
      case 'serve':
        return request.revision !== this.revision && this.served();
      case 'command':
        return serve(this.get(request.device), parseText(request.command), request.value);
      case 'assign':
        return this.assign(request.devices, request.timing);
      case 'device':
        return viewDevice(this, request.device);
      case 'history':
        return viewHistory(this, request.spanS, request.page);
      case 'timings':
        return viewTimings(this);
      case 'wholePlan':
        return this.plan(request.group);
      case 'plan':
        return viewPlan(this.plan(request.group), request.breakIndex);
      default:
        throw new InputError(`Unknown action ${quote(request.action)}. Give command or assign.`);
    }
  }

  /** To all of them or to none. Without times, those of their dialogs hold again. */
  assign(names: unknown, times: unknown): number {
    if (!Array.isArray(names) || names.length === 0 || names.length > MAX_DEVICES)
      throw new InputError('No device is chosen. Choose at least one.');
    const [devices, timing] = [
      names.map((name) => this.get(name)),
      times === undefined ? undefined : parseTiming(times),
    ];
    for (const device of devices) device.setTiming(timing);
    return devices.length;
  }

  private plan(group: unknown): Plan {
    const name = group === undefined ? ([...this.planners.keys()][0] ?? '') : parseText(group);
    const current = this.planners.get(name);
    if (!current)
      throw new InputError(`There is no pause planner${name && ` for group ${quote(name)}`}. Add one to the cell.`);
    return current();
  }

  private served(): ServedDevices {
    const shown = [...this.devices.values()].slice(0, MAX_SERVED_DEVICES);
    const [facts, readings] = [shown.map((device) => device.facts()), shown.map((device) => device.read())];
    return { revision: this.revision, count: this.devices.size, facts, readings };
  }
}

export const fleetModel: ModelDefinition<Fleet, FleetState> = {
  name: ENERGY_MODEL,
  state: () => ({ accounts: {} }),
  create: (state, clock) => new Fleet(state, clock),
};
