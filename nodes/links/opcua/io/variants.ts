// Between OPC UA's types and the three that a signal can have.
import { DataType, VariantArrayType, type LocalizedText, type Variant, type VariantOptions } from 'node-opcua';
import { tidyFloat, type Value, type ValueType } from '../../../core/values';

const WORD = 2 ** 32;
const MAX = Number.MAX_SAFE_INTEGER;

const INTEGER_RANGES = new Map<DataType, readonly [number, number]>([
  [DataType.SByte, [-128, 127]],
  [DataType.Byte, [0, 255]],
  [DataType.Int16, [-32_768, 32_767]],
  [DataType.UInt16, [0, 65_535]],
  [DataType.Int32, [-WORD / 2, WORD / 2 - 1]],
  [DataType.UInt32, [0, WORD - 1]],
  [DataType.Int64, [-MAX, MAX]],
  [DataType.UInt64, [0, MAX]],
]);

function isLong(dataType: DataType): boolean {
  return dataType === DataType.Int64 || dataType === DataType.UInt64;
}

export function typeOfValue(value: Value): ValueType {
  return typeof value === 'boolean' ? 'bool' : typeof value === 'number' ? 'number' : 'text';
}

export function signalTypeOf(dataType: DataType): ValueType | undefined {
  if (dataType === DataType.Boolean) return 'bool';
  if (INTEGER_RANGES.has(dataType) || dataType === DataType.Float || dataType === DataType.Double) return 'number';
  return [DataType.String, DataType.LocalizedText, DataType.DateTime].includes(dataType) ? 'text' : undefined;
}

/** Undefined for an array, or a type that no signal can hold. */
export function plainValue({
  dataType,
  arrayType,
  value,
}: Pick<Variant, 'dataType' | 'arrayType'> & { value: unknown }): Value | undefined {
  if (arrayType !== VariantArrayType.Scalar || !signalTypeOf(dataType)) return undefined;
  if (isLong(dataType)) {
    const [high, low] = value as [number, number];
    return (dataType === DataType.Int64 ? high | 0 : high) * WORD + low;
  }
  if (dataType === DataType.Float) return tidyFloat(value as number);
  if (dataType === DataType.LocalizedText) return (value as LocalizedText).text ?? '';
  return value instanceof Date ? value.toISOString() : ((value ?? '') as Value);
}

/** Undefined if the variable's type cannot take the value. */
export function variantOf(value: Value, dataType: DataType): VariantOptions | undefined {
  if (signalTypeOf(dataType) !== typeOfValue(value) || dataType === DataType.DateTime) return undefined;
  const scalar = { dataType, arrayType: VariantArrayType.Scalar };
  const range = INTEGER_RANGES.get(dataType);
  if (!range) return { ...scalar, value };
  const whole = Math.min(range[1], Math.max(range[0], Math.round(Number(value)) || 0));
  return { ...scalar, value: isLong(dataType) ? [Math.floor(whole / WORD) >>> 0, whole >>> 0] : whole };
}
