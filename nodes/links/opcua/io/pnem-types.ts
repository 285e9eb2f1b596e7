// The part of OPC 30141 that our devices use, with the standard's own node ids. The library has no copy of it.
import { STATUS_TEXTS } from '../pnem';
import {
  enumeration,
  member,
  method,
  nodeset,
  objectType,
  parameters,
  property,
  referenceType,
  structure,
  textList,
  variable,
  variableType,
  type Fields,
  type Member,
} from './nodeset';

export const PNEM_URI = 'http://opcfoundation.org/UA/PNEM/';

const [TRANSITION, STATE_INFORMATION, ACCURACY_CLASS, ACCURACY_DOMAIN, MEASUREMENT] = [3002, 3003, 3009, 3010, 2002];

const analog = (id: number, name: string): Member =>
  variable(id, name, 'Float', {
    type: 'AnalogUnitType',
    members: [property(id + 1, 'EngineeringUnits', 'EUInformation')],
  });

function measurementProperties(classId: number, domainId: number, unitsId: number, measurementId: number): Member[] {
  return [
    property(classId, 'AccuracyClass', ACCURACY_CLASS),
    property(domainId, 'AccuracyDomain', ACCURACY_DOMAIN),
    property(unitsId, 'EngineeringUnits', 'EUInformation', { rule: 'Optional' }),
    property(measurementId, 'PeMeasurementID', 'UInt16'),
  ];
}

const measurement = (id: number, name: string, measurementId: number): Member =>
  variable(id, name, 'Float', {
    type: MEASUREMENT,
    members: measurementProperties(id + 1, id + 2, id + 3, measurementId),
  });

/** The published file spells the stay in two ways. */
const pauseOutputs = (mode: string, stay: string): Fields => ({
  [mode]: 'Byte',
  CurrentTimeToDestination: 'Duration',
  RegularTimeToOperate: 'Duration',
  [stay]: 'Duration',
  ReturnCode: 'Byte',
});

const NODES = [
  enumeration(
    ACCURACY_CLASS,
    'AccuracyClassEnumeration',
    6111,
    Array.from({ length: 16 }, (_, n) => `ACCURACY_CLASS_${n}`),
  ),
  enumeration(
    ACCURACY_DOMAIN,
    'AccuracyDomainEnumeration',
    6130,
    ['RESERVED', 'PERCENT_FULL_SCALE', 'PERCENT_ACTUAL_READING', 'IEC', 'EN'].map((name) => `ACCURACY_DOMAIN_${name}`),
  ),
  structure(STATE_INFORMATION, 'EnergyStateInformationDataType', 5004, {
    IDSource: 'Byte',
    IDDestination: 'Byte',
    RegularTimeToOperate: 'Duration',
    ModePowerConsumption: 'Float',
  }),
  structure(TRANSITION, 'StandbyModeTransitionDataType', 5001, {
    IDDestination: 'Byte',
    CurrentTimeToDestination: 'Duration',
    CurrentTimeToOperate: 'Duration',
    EnergyConsumptionToDestination: 'Float',
  }),
  referenceType(4003, 'HasEnergyStandbyManagement', 'IsEnergyStandbyManagementOf'),
  referenceType(4004, 'HasEnergyMeasurement', 'IsEnergyMeasurementOf'),
  referenceType(4005, 'HasEnergyPowerOff', 'IsEnergyPowerOffFor'),
  variableType(MEASUREMENT, 'MeasurementValueType', measurementProperties(6020, 6019, 6021, 6018)),
  objectType(1002, 'EnergySavingModeStatusType', [
    variable(6023, 'CurrentTransitionData', TRANSITION, { rule: 'Optional' }),
    variable(6024, 'StateInformation', STATE_INFORMATION),
  ]),
  objectType(1003, 'EnergySavingModeType', [
    property(6025, 'ID', 'Byte', { rule: 'Optional' }),
    property(6026, 'DynamicData', 'Boolean'),
    variable(6027, 'TimeMinPause', 'Duration'),
    variable(6028, 'TimeToPause', 'Duration'),
    variable(6029, 'TimeMinLengthOfStay', 'Duration'),
    variable(6030, 'TimeMaxLengthOfStay', 'Duration'),
    variable(6031, 'RegularTimeToOperate', 'Duration'),
    analog(6032, 'ModePowerConsumption'),
    analog(6034, 'EnergyConsumptionToPause'),
    analog(6036, 'EnergyConsumptionToOperate'),
  ]),
  objectType(1004, 'EnergySavingModesContainerType', []),
  objectType(1005, 'EnergyStandbyManagementType', [
    variable(6016, 'StandbyManagementStatus', 'Byte', {
      type: 'MultiStateDiscreteType',
      members: [
        property(6038, 'EnumStrings', 'LocalizedText', {
          list: textList(STATUS_TEXTS),
        }),
      ],
    }),
    member('UAObject', 5017, 'EnergySavingModeStatus', {
      type: 1002,
      members: [variable(6039, 'StateInformation', STATE_INFORMATION)],
    }),
    member('UAObject', 5018, 'EnergySavingModes', { type: 1004, rule: 'Optional' }),
    variable(6040, 'PauseTime', 'Duration'),
    method(
      7005,
      'StartPause',
      'Optional',
      parameters(6050, 'Input', { PauseTime: 'Duration' }),
      parameters(6051, 'Output', pauseOutputs('ModeID', 'TimeMinLengthToStay')),
    ),
    method(
      7006,
      'EndPause',
      'Optional',
      parameters(6054, 'Output', { CurrentTimeToOperate: 'Duration', ReturnCode: 'Byte' }),
    ),
    method(
      7007,
      'SwitchToEnergySavingMode',
      'Optional',
      parameters(6052, 'Input', { ModeID: 'Byte' }),
      parameters(6053, 'Output', pauseOutputs('EffectiveModeID', 'TimeMinLengthOfStay')),
    ),
  ]),
  objectType(1006, 'EnergyMeasurementType', [property(6055, 'PeObjectNumber', 'UInt16')]),
  objectType(
    1009,
    'IEnergyProfileE2Type',
    [
      measurement(6068, 'AcActivePowerTotal', 6155),
      measurement(6072, 'AcActiveEnergyTotalImportLp', 6156),
      measurement(6076, 'AcActiveEnergyTotalExportLp', 6157),
    ],
    'BaseInterfaceType',
  ),
  objectType(1012, 'EnergyDevicePowerOffType', [
    variable(6106, 'RegularTimeToOperate', 'Duration'),
    variable(6107, 'TimeMinPause', 'Duration'),
    variable(6108, 'ModePowerConsumption', 'UInt32'),
    property(6109, 'WOLMagicPacket', 'ByteString'),
    method(
      7009,
      'SwitchOffWOL',
      'Mandatory',
      parameters(6110, 'Output', pauseOutputs('ModeID', 'TimeMinLengthOfStay')),
    ),
  ]),
];

export const PNEM_NODESET = nodeset({ uri: PNEM_URI, version: '1.0.0', date: '2021-03-11' }, NODES);
