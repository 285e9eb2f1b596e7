// One energy device in the server's address space, as OPC 30141 has it.
import { AccessLevelFlag, DataType, makeEUInformation, StatusCodes } from 'node-opcua';
import type {
  BaseNode,
  DataValue,
  INamespace,
  ISessionContext,
  StatusCode,
  UAMethod,
  UAObject,
  UAVariable,
  Variant,
  VariantOptions,
} from 'node-opcua';
import {
  RETURN_CODE,
  type DeviceFacts,
  type DeviceReading,
  type ModeFacts,
  type StandbyCommand,
  type StandbyReply,
} from '../pnem';
import { PNEM_URI } from './pnem-types';
import { plainValue } from './variants';

const NO_LIMIT_MS = 0xffff_ffff;
/** Of UN/CEFACT. */
const UNIT_CODES = { W: 'WTT', 'W·h': 'WHR', kW: 'KWT', 'kW·h': 'KWH' };
const MEASUREMENTS = [
  ['AcActivePowerTotal', 34, 'W'],
  ['AcActiveEnergyTotalImportLp', 200, 'W·h'],
  ['AcActiveEnergyTotalExportLp', 201, 'W·h'],
] as const;

/** Resolves to the device's reply, or to why it was not asked. */
export type Ask = (
  context: ISessionContext,
  command: StandbyCommand,
  value?: number,
) => Promise<StandbyReply | StatusCode>;

const byte = (value: number): VariantOptions => ({ dataType: DataType.Byte, value });
const float = (value: number): VariantOptions => ({ dataType: DataType.Float, value });
const toMs = (seconds: number): number => Math.round(seconds * 1e6) / 1000;
const duration = (seconds: number): VariantOptions => ({ dataType: DataType.Double, value: toMs(seconds) });
const statusOf = ({ code }: StandbyReply): StatusCode =>
  code === RETURN_CODE.done ? StatusCodes.Good : StatusCodes.Uncertain;

function found<T>(node: T | null | undefined, name: string): T {
  if (!node) throw new Error(`OPC 30141 has no ${name}`);
  return node;
}

function child(parent: BaseNode, path: string): BaseNode {
  return path.split('.').reduce((node, name) => found(node.getChildByName(name), name), parent);
}

function set(parent: BaseNode, values: Readonly<Record<string, VariantOptions>>): void {
  for (const [path, value] of Object.entries(values)) (child(parent, path) as UAVariable).setValueFromSource(value);
}

function unit(text: keyof typeof UNIT_CODES): VariantOptions {
  return { dataType: DataType.ExtensionObject, value: makeEUInformation(UNIT_CODES[text], text, text) };
}

function pauseOutputs({ modeId, toDestinationS, regularToOperateS, minStayS, code }: StandbyReply): VariantOptions[] {
  return [byte(modeId), duration(toDestinationS), duration(regularToOperateS), duration(minStayS), byte(code)];
}

export class PnemDevice {
  readonly object: UAObject;
  private readonly pnem: INamespace;
  private readonly standby: UAObject;
  private readonly measurement: UAObject;
  private readonly modes: UAObject[];
  private readonly powerOff: UAObject | undefined;
  private destinationId = 0;

  constructor(
    parent: UAObject,
    facts: DeviceFacts,
    private readonly ask: Ask,
  ) {
    this.pnem = parent.addressSpace.getNamespace(PNEM_URI);
    const id = `s=${String(parent.nodeId.value)}${facts.name}`;
    this.object = parent.namespace.addObject({ organizedBy: parent, browseName: facts.name, nodeId: id });
    this.standby = this.addPart('EnergyStandbyManagement', 'EnergyStandbyManagementType', [
      'StartPause',
      'EndPause',
      'SwitchToEnergySavingMode',
      'EnergySavingModes',
      'EnergySavingModeStatus.CurrentTransitionData',
    ]);
    const container = child(this.standby, 'EnergySavingModes') as UAObject;
    this.modes = facts.modes.map((mode) => this.addObject(container, `Mode${mode.id}`, 'EnergySavingModeType', ['ID']));
    this.measurement = this.addPart('EnergyMeasurement', 'EnergyMeasurementType');
    this.powerOff = facts.sleep && this.addPart('EnergyPowerOff', 'EnergyDevicePowerOffType');
    this.addMeasurements();
    this.bindCommands();
  }

  describe({ modes, sleep, mac }: DeviceFacts, objectNumber: number): void {
    modes.forEach((mode, index) => describeMode(found(this.modes[index], mode.name), mode));
    set(this.measurement, { PeObjectNumber: { dataType: DataType.UInt16, value: objectNumber } });
    if (!this.powerOff || !sleep) return;
    set(this.powerOff, {
      RegularTimeToOperate: duration(sleep.toReadyS),
      TimeMinPause: duration(sleep.minPauseS),
      ModePowerConsumption: { dataType: DataType.UInt32, value: Math.round(sleep.powerW / 1000) },
      WOLMagicPacket: { dataType: DataType.ByteString, value: Buffer.from(mac, 'hex') },
    });
  }

  show(reading: DeviceReading): void {
    const idDestination = (this.destinationId = reading.destinationId);
    set(this.standby, {
      'EnergySavingModeStatus.StateInformation': this.structure('EnergyStateInformationDataType', {
        idSource: reading.sourceId,
        idDestination,
        regularTimeToOperate: toMs(reading.regularToOperateS),
        modePowerConsumption: reading.modePowerW / 1000,
      }),
      'EnergySavingModeStatus.CurrentTransitionData': this.structure('StandbyModeTransitionDataType', {
        idDestination,
        currentTimeToDestination: toMs(reading.toDestinationS),
        currentTimeToOperate: toMs(reading.toOperateS),
        energyConsumptionToDestination: reading.toDestinationWh / 1000,
      }),
      PauseTime: duration(reading.pauseS),
      StandbyManagementStatus: byte(reading.status),
    });
    set(this.measurement, {
      AcActivePowerTotal: float(reading.powerW),
      AcActiveEnergyTotalImportLp: float(reading.usedWh),
    });
  }

  private structure(type: string, fields: Record<string, number>): VariantOptions {
    const value = this.pnem.addressSpace.constructExtensionObject(found(this.pnem.findDataType(type), type), fields);
    return { dataType: DataType.ExtensionObject, value };
  }

  private addObject(parent: UAObject, name: string, type: string, optionals: string[] = []): UAObject {
    const nodeId = `s=${String(parent.nodeId.value)}-${name}`;
    return found(this.pnem.findObjectType(type), type).instantiate({
      componentOf: parent,
      browseName: name,
      nodeId,
      optionals,
    });
  }

  /** A component of the device, which also points to it with the standard's reference of that name. */
  private addPart(name: string, type: string, optionals?: string[]): UAObject {
    const part = this.addObject(this.object, name, type, optionals);
    this.object.addReference({ referenceType: found(this.pnem.findReferenceType(`Has${name}`), name), nodeId: part });
    return part;
  }

  private addMeasurements(): void {
    const { pnem, measurement } = this;
    measurement.addReference({
      referenceType: 'HasInterface',
      nodeId: found(pnem.findObjectType('IEnergyProfileE2Type'), 'E2'),
    });
    for (const [name, id, unitText] of MEASUREMENTS) {
      const variable = found(pnem.findVariableType('MeasurementValueType'), name).instantiate({
        componentOf: measurement,
        browseName: { name, namespaceIndex: pnem.index },
        nodeId: `s=${String(measurement.nodeId.value)}-${name}`,
        dataType: 'Float',
        valueRank: -1,
        optionals: ['EngineeringUnits'],
      });
      // The standard's "reserved": a model has no accuracy to state.
      const reserved = { dataType: DataType.Int32, value: 0 };
      variable.setValueFromSource(float(0));
      set(variable, {
        PeMeasurementID: { dataType: DataType.UInt16, value: id },
        EngineeringUnits: unit(unitText),
        AccuracyClass: reserved,
        AccuracyDomain: reserved,
      });
    }
  }

  private bindCommands(): void {
    const { standby, powerOff } = this;
    this.bind(standby, 'StartPause', 'startPause', pauseOutputs);
    this.bind(standby, 'EndPause', 'endPause', ({ toOperateS, code }) => [duration(toOperateS), byte(code)]);
    this.bind(standby, 'SwitchToEnergySavingMode', 'switchMode', (reply) =>
      pauseOutputs(reply.code === RETURN_CODE.done ? reply : { ...reply, modeId: this.destinationId }),
    );
    if (powerOff) this.bind(powerOff, 'SwitchOffWOL', 'sleepWol', pauseOutputs);

    const writeValue = (
      context: ISessionContext,
      { value }: DataValue,
      _range: unknown,
      done: (error: null, status: StatusCode) => void,
    ): void => {
      const ms = plainValue(value);
      if (typeof ms !== 'number') return done(null, StatusCodes.BadTypeMismatch);
      void this.ask(context, ms === 0 ? 'endPause' : 'startPause', ms / 1000).then((reply) =>
        done(null, 'code' in reply ? statusOf(reply) : reply),
      );
    };
    const level = AccessLevelFlag.CurrentRead | AccessLevelFlag.CurrentWrite;
    Object.assign(child(standby, 'PauseTime'), { accessLevel: level, userAccessLevel: level, writeValue });
  }

  private bind(
    parent: UAObject,
    name: string,
    command: StandbyCommand,
    outputsOf: (reply: StandbyReply) => VariantOptions[],
  ): void {
    (child(parent, name) as UAMethod).bindMethod(async ([argument]: Variant[], context: ISessionContext) => {
      const value = argument && Number(argument.value) / (command === 'startPause' ? 1000 : 1);
      const reply = await this.ask(context, command, value);
      return 'code' in reply
        ? { statusCode: statusOf(reply), outputArguments: outputsOf(reply) }
        : { statusCode: reply };
    });
  }
}

function describeMode(object: UAObject, mode: ModeFacts): void {
  object.setDescription(mode.name);
  set(object, {
    ID: byte(mode.id),
    DynamicData: { dataType: DataType.Boolean, value: true },
    TimeMinPause: duration(mode.minPauseS),
    TimeToPause: duration(mode.toPauseS),
    TimeMinLengthOfStay: duration(mode.minStayS),
    TimeMaxLengthOfStay: duration(mode.maxStayS || NO_LIMIT_MS / 1000),
    RegularTimeToOperate: duration(mode.toReadyS),
    ModePowerConsumption: float(mode.powerW / 1000),
    'ModePowerConsumption.EngineeringUnits': unit('kW'),
    EnergyConsumptionToPause: float(mode.enterWh / 1000),
    'EnergyConsumptionToPause.EngineeringUnits': unit('kW·h'),
    EnergyConsumptionToOperate: float(mode.leaveWh / 1000),
    'EnergyConsumptionToOperate.EngineeringUnits': unit('kW·h'),
  });
}
