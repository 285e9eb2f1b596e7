// Between OPC UA's types and the three that a signal can have.
import { DataType, VariantArrayType, type LocalizedText, type Variant, type VariantOptions } from 'node-opcua';
import { tidyFloat, type Value, type ValueType } from '../../../core/values';
import { capacityOf, isNumberType, type NumberType } from '../number-types';

const WORD = 2 ** 32;

export function numberTypeOf(dataType: DataType): NumberType | undefined {
  const name = DataType[dataType];
  return isNumberType(name) ? name : undefined;
}

function isLong(dataType: DataType): boolean {
  return dataType === DataType.Int64 || dataType === DataType.UInt64;
}

export function typeOfValue(value: Value): ValueType {
  return typeof value === 'boolean' ? 'bool' : typeof value === 'number' ? 'number' : 'text';
}

export function signalTypeOf(dataType: DataType): ValueType | undefined {
  if (dataType === DataType.Boolean) return 'bool';
  if (numberTypeOf(dataType)) return 'number';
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
  const numberType = numberTypeOf(dataType);
  if (!numberType) return { ...scalar, value };
  const capacity = capacityOf(numberType);
  if (!capacity.fits(value)) return undefined;
  const number = Number(capacity.nearest(value));
  return { ...scalar, value: isLong(dataType) ? [Math.floor(number / WORD) >>> 0, number >>> 0] : number };
}
