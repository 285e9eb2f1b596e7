import { InputError, quote, unknownName, within } from '../../core/errors';

export interface Dependent {
  name: string;
  /** The names of those that must be ready while it is up. */
  needs: readonly string[];
}

export interface Ranked<T> {
  device: T;
  suppliers: Ranked<T>[];
  users: Ranked<T>[];
}

/** Each device before those that it needs: the order of going down. Throws for an unknown name or a circle. */
export function usersFirst<T extends Dependent>(devices: readonly T[]): Ranked<T>[] {
  const byName = new Map(
    devices.map((device): [string, Ranked<T>] => [device.name, { device, suppliers: [], users: [] }]),
  );
  for (const user of byName.values()) {
    for (const name of user.device.needs) {
      const supplier = within(`Device ${quote(user.device.name)}: Needs`, () => {
        const found = byName.get(name);
        if (!found) throw unknownName('device of its group', name, byName.keys());
        return found;
      });
      user.suppliers.push(supplier);
      supplier.users.push(user);
    }
  }
  const waitingFor = new Map([...byName.values()].map((each) => [each, each.users.length]));
  const order = [...byName.values()].filter(({ users }) => users.length === 0);
  for (const { suppliers } of order) {
    for (const supplier of suppliers) {
      const left = (waitingFor.get(supplier) ?? 0) - 1;
      waitingFor.set(supplier, left);
      if (left === 0) order.push(supplier);
    }
  }
  if (order.length < byName.size) throw circleError([...byName.values()], (each) => waitingFor.get(each) !== 0);
  return order;
}

/** Every device that is stuck has a user that is stuck, so following those leads into a circle. */
function circleError<T extends Dependent>(all: Ranked<T>[], isStuck: (each: Ranked<T>) => boolean): InputError {
  const trail: Ranked<T>[] = [];
  let next = all.find(isStuck);
  for (; next && !trail.includes(next); next = next.users.find(isStuck)) trail.unshift(next);
  const circle = trail.slice(0, trail.findIndex((each) => each === next) + 1).map(({ device }) => quote(device.name));
  const shown = circle.length > 6 ? [...circle.slice(0, 5), '…'] : circle;
  return new InputError(
    `Devices need each other in a circle: ${[...shown, circle[0]].join(' needs ')}. Delete one of those needs.`,
    'circle of needs',
  );
}
