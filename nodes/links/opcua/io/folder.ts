import { AccessLevelFlag, DataType, StatusCodes } from 'node-opcua';
import type {
  DataValue,
  INamespace,
  ISessionContext,
  ServerSecureChannelLayer,
  StatusCode,
  UAMethod,
  UAObject,
  UAVariable,
} from 'node-opcua';
import type { Value, ValueType } from '../../../core/values';
import type { Quality, ServedSignal, WriteOutcome } from '../calls';
import { plainValue, typeOfValue } from './variants';

const DATA_TYPES: Record<ValueType, DataType> = {
  bool: DataType.Boolean,
  number: DataType.Double,
  text: DataType.String,
};
const STATUSES: Record<Quality, StatusCode> = {
  good: StatusCodes.Good,
  forced: StatusCodes.GoodLocalOverride,
  bad: StatusCodes.BadNoCommunication,
};
export const OUTCOMES: Record<WriteOutcome, StatusCode> = {
  taken: StatusCodes.Good,
  refused: StatusCodes.BadNotWritable,
  denied: StatusCodes.BadUserAccessDenied,
  busy: StatusCodes.BadResourceUnavailable,
  'bad value': StatusCodes.BadOutOfRange,
};

export type Write = (session: ISessionContext['session'], signal: string, value: Value) => Promise<WriteOutcome>;

interface Entry {
  signal: ServedSignal;
  variable: UAVariable;
  method?: UAMethod;
}

export function clientName(channel: object | undefined): string {
  const { remoteAddress = '', remotePort = 0 }: Partial<ServerSecureChannelLayer> = channel ?? {};
  return `${remoteAddress}:${remotePort}`;
}

/** One cell in the server's address space. */
export class Folder {
  readonly object: UAObject;
  private entries = new Map<string, Entry>();

  constructor(
    private readonly namespace: INamespace,
    private readonly cell: string,
    private readonly write: Write,
  ) {
    this.object = namespace.addFolder(namespace.addressSpace.rootFolder.objects, {
      browseName: cell,
      nodeId: `s=${cell}`,
    });
  }

  /** A variable that stays keeps its subscriptions. */
  arrange(signals: readonly ServedSignal[]): void {
    const wanted = new Map(signals.map((signal) => [signal.name, signal]));
    for (const [name, entry] of this.entries) {
      const signal = wanted.get(name);
      if (entry.method && !signal?.isCommand) this.namespace.deleteNode(entry.method);
      if (!signal?.isCommand) entry.method = undefined;
      if (signal?.type === entry.signal.type) continue;
      this.namespace.deleteNode(entry.variable);
      this.entries.delete(name);
    }
    for (const signal of signals) {
      const entry = this.entries.get(signal.name) ?? { signal, variable: this.addVariable(signal) };
      const level = AccessLevelFlag.CurrentRead | (signal.isWritable ? AccessLevelFlag.CurrentWrite : 0);
      Object.assign(entry.variable, { accessLevel: level, userAccessLevel: level });
      if (signal.isCommand) entry.method ??= this.addMethod(signal.name);
      this.entries.set(signal.name, entry);
    }
  }

  show({ name, type }: ServedSignal, value: Value, quality: Quality): void {
    this.entries.get(name)?.variable.setValueFromSource({ dataType: DATA_TYPES[type], value }, STATUSES[quality]);
  }

  remove(): void {
    this.arrange([]);
    this.namespace.deleteNode(this.object);
  }

  private addVariable({ name, type, address }: ServedSignal): UAVariable {
    const variable = this.namespace.addVariable({
      organizedBy: this.object,
      nodeId: `s=${this.cell}/${name}`,
      browseName: name,
      description: address,
      dataType: DATA_TYPES[type],
      valueRank: -1,
      minimumSamplingInterval: 0,
    });
    // In place of the library's own, which would show a value that the cell may yet refuse.
    const writeValue = (
      context: ISessionContext,
      { value }: DataValue,
      _range: unknown,
      done: (error: null, status: StatusCode) => void,
    ): void => {
      const plain = plainValue(value);
      if (plain === undefined || typeOfValue(plain) !== type) done(null, StatusCodes.BadTypeMismatch);
      else void this.send(context, name, plain).then((status) => done(null, status));
    };
    return Object.assign(variable, { writeValue });
  }

  private addMethod(name: string): UAMethod {
    const method = this.namespace.addMethod(this.object, {
      nodeId: `s=${this.cell}/${name}()`,
      browseName: `${name}()`,
      description: `Gives ${name} a pulse of one scan.`,
    });
    method.bindMethod(async (_arguments: unknown, context: ISessionContext) => ({
      statusCode: await this.send(context, name, true),
    }));
    return method;
  }

  private async send({ session }: ISessionContext, name: string, value: Value): Promise<StatusCode> {
    const outcome = await this.write(session, name, value).catch(() => 'busy' as const);
    return OUTCOMES[outcome];
  }
}
