import type { Origin } from '../../core/actions';
import { InputError, messageOf, quote } from '../../core/errors';
import { isRecord, own } from '../../core/records';
import { allows, highestRole, requireRole, type Role } from '../../core/roles';
import { findSignal } from '../../core/signals';
import { MAX_COMMAND_AGE_MS, REFUSAL_EVENT, STAMP_KEY, STOCK_COMMAND_EVENTS, TOO_LATE } from '../../hmi/protocol';
import type { Host } from '../host';
import type { Socket, StockWidget } from './dashboard';

/** Takes our page's stamp off a command, and tells how long that was on its way. */
function takeAgeMs(parameters: unknown[]): number {
  const last = parameters.at(-1);
  const stampMs = isRecord(last) ? last[STAMP_KEY] : undefined;
  if (typeof stampMs !== 'number') return 0;
  parameters.pop();
  return performance.now() - stampMs;
}

/** Switching off and letting go of a button are better late than never. */
function endsSomething(event: string, message: unknown): boolean {
  if (event === 'widget-change') return message === false;
  return isRecord(message) && isRecord(message._event) && message._event.type === 'pointerup';
}

/** Decides which events of stock widgets reach Dashboard 2. It takes the id of any node, and any identity, on trust. */
export class StockCommands {
  constructor(private readonly host: Host) {}

  /** It may correct the parameters in place. */
  async admits(socket: Socket, event: string, parameters: unknown[], origin: Origin): Promise<boolean> {
    if (event !== 'widget-load' && !STOCK_COMMAND_EVENTS.includes(event))
      return this.admitsOther(event, parameters, origin);
    const rules = this.host.site.rules();
    const ageMs = takeAgeMs(parameters);
    const [id, message] = parameters;
    const widget = this.host.site.findWidget(id);
    if (!widget || rules.isOurWidget(widget.id)) return false;
    const rule = rules.widget(widget.id);
    if (!rule) return true;
    if (event === 'widget-load') return allows(origin.user, rule.view);

    const block = this.host.blockNodes.get(rules.blocksReachedBy(widget.id)[0] ?? '');
    const cell = block && this.host.findCell(block.read.saved.cell);
    const entry = {
      ...origin,
      cell: cell?.name,
      command: describe(widget, event === 'widget-change' ? message : undefined),
    };
    try {
      requireRole(origin.user, highestRole(rule.operate, await this.roleForBlocksBehind(widget)));
      this.host.requireTurnBehind(widget.id, origin);
      if (ageMs > MAX_COMMAND_AGE_MS && !endsSomething(event, message)) throw new InputError(TOO_LATE);
    } catch (error) {
      // Someone with no account must not be able to fill the log.
      if (origin.user) this.host.access.log.add({ ...entry, refusal: messageOf(error) });
      socket.emit(REFUSAL_EVENT, messageOf(error));
      // A slider or a switch has moved on the page already, and goes back.
      if (event === 'widget-change') for (const load of socket.listeners('widget-load')) await load(widget.id);
      return false;
    }
    this.host.access.log.add(entry);
    if (event !== 'widget-change') parameters[1] = cleaned(message, origin);
    return true;
  }

  /** Such as the page views that `ui-event` reports. To watch is enough, unless they can reach a block. */
  private async admitsOther(event: string, parameters: unknown[], origin: Origin): Promise<boolean> {
    const rules = this.host.site.rules();
    const listeners = this.host.site
      .widgets()
      .filter(({ id, hooks }) => own(hooks?.onSocket, event) !== undefined && rules.widget(id));
    if (listeners.length === 0) return !this.host.site.guardsAll || origin.user !== undefined;
    const roles = await Promise.all(
      listeners.map(async (widget) =>
        highestRole(rules.widget(widget.id)?.view ?? 'admin', await this.roleForBlocksBehind(widget)),
      ),
    );
    parameters.forEach((each, index) => (parameters[index] = typeof each === 'object' ? cleaned(each, origin) : each));
    return allows(origin.user, highestRole(...roles)) && listeners.every(({ id }) => this.hasTurn(id, origin));
  }

  private hasTurn(id: string, origin: Origin): boolean {
    try {
      this.host.requireTurnBehind(id, origin);
      return true;
    } catch {
      return false;
    }
  }

  /** A signal asks for its own role, and the simulated plant for service. */
  private async roleForBlocksBehind({ id }: StockWidget): Promise<Role> {
    const roles: Role[] = [];
    for (const blockId of this.host.site.rules().blocksReachedBy(id)) {
      const block = this.host.blockNodes.get(blockId);
      roles.push(!block || block.definition.simulated ? 'service' : 'operator');
      for (const { operates, signal = '' } of Object.values(block?.read.inputs ?? {})) {
        const directory = operates ? await this.host.findCell(block?.read.saved.cell)?.directory() : [];
        roles.push(findSignal(directory ?? [], signal)?.role ?? 'viewer');
      }
    }
    return highestRole(...roles);
  }
}

/** A page cannot say who it is. And `ui_update` could put a script on everyone's page, which is an admin's right. */
function cleaned(message: unknown, origin: Origin): unknown {
  if (Array.isArray(message)) return message.map((each) => (each === null ? null : cleaned(each, origin)));
  const copy: Record<string, unknown> = isRecord(message) ? { ...message } : { payload: message };
  delete copy._client;
  if (!allows(origin.user, 'admin')) delete copy.ui_update;
  return copy;
}

/** Without texts, which may be passwords. */
function describe({ id, type, props }: StockWidget, value: unknown): string {
  const name = [props.name, props.label].find((text) => typeof text === 'string' && text !== '') ?? id;
  const isPlain = typeof value === 'number' || typeof value === 'boolean';
  return isPlain && props.mode !== 'password'
    ? `set ${type} ${quote(name)} to ${quote(value)}`
    : `use ${type} ${quote(name)}`;
}
