import { InputError } from '../../core/errors';
import { isAtLeast } from '../protocol/modes';
import {
  dataPacket,
  IN_USE,
  LEVEL,
  MAX_FREQUENCY_HZ,
  NOT_FOUND,
  recipeReply,
  RTDE,
  rtdePacket,
  textPacket,
} from '../protocol/rtde';
import { Framer, textOf, viewOf, type Packet, type Stream } from '../protocol/stream';
import { isFieldType, Layout, packed } from '../protocol/values';
import { INPUT_FIELDS, inputWriter, type Field } from './input-fields';
import { OUTPUT_FIELDS, type OutputField } from './output-fields';
import type { Claim } from './registers';
import type { Served, Session } from './session';

const PROTOCOL_1_HZ = 125;
const MAX_INPUT_RECIPES = 255;
const MAX_FIELDS = 1000;
const OUTPUT_RECIPE_ID = 1;

interface InputRecipe {
  names: string[];
  layout: Layout;
  write: ReturnType<typeof inputWriter>;
  /** Those that its fields belong to. */
  claims: ReadonlySet<Claim>;
}

export class RtdeSession implements Session {
  private readonly framer = new Framer(2);
  private protocol = 1;
  private outputs: { fields: OutputField[]; layout: Layout; everyCycles: number } | undefined;
  private readonly inputs: InputRecipe[] = [];
  private isStarted = false;

  constructor(
    private readonly served: Served,
    private readonly stream: Stream,
  ) {}

  data(bytes: Uint8Array): void {
    for (const packet of this.framer.take(bytes)) {
      const reply = this.answer(packet);
      if (reply) this.stream.write(reply);
    }
  }

  cycle(): void {
    const { outputs, stream } = this;
    const { controller } = this.served;
    if (!outputs || !this.isStarted || controller.cycles % outputs.everyCycles !== 0 || stream.isClogged()) return;
    const values = outputs.fields.map(({ get }) => get(controller));
    stream.write(dataPacket(this.protocol === 1 ? undefined : OUTPUT_RECIPE_ID, outputs.layout, values));
  }

  closed(): void {
    this.served.controller.registers.release(this);
  }

  private answer({ type, payload }: Packet): Uint8Array | undefined {
    switch (type) {
      case RTDE.protocol: {
        const version = payload.length === 2 ? viewOf(payload).getUint16(0) : 0;
        const isKnown = version === 1 || version === 2;
        if (isKnown) this.protocol = version;
        return rtdePacket(type, [Number(isKnown)]);
      }
      case RTDE.version:
        return rtdePacket(type, packed('UINT32', ...this.served.firmware.version));
      case RTDE.outputs:
        return this.setUpOutputs(payload);
      case RTDE.inputs:
        return this.setUpInputs(textOf(payload).split(','));
      case RTDE.start:
        // A client that only writes has no output recipe.
        this.isStarted = this.outputs !== undefined || this.inputs.length > 0;
        return rtdePacket(type, [Number(this.isStarted)]);
      case RTDE.pause:
        this.isStarted = false;
        return rtdePacket(type, [1]);
      case RTDE.data:
        return this.take(payload);
      default:
        return type === RTDE.text ? undefined : this.complaint(`Package type ${type} is not known`);
    }
  }

  private complaint(text: string): Uint8Array {
    return textPacket({ text, source: 'RTDE', level: LEVEL.error }, this.protocol);
  }

  private find<Found extends Field>(
    fields: ReadonlyMap<string, Found>,
    names: readonly string[],
  ): (Found | undefined)[] {
    if (names.length > MAX_FIELDS) throw new InputError(`a recipe has over ${MAX_FIELDS} fields`);
    const found = names.map((name) => fields.get(name));
    return found.map((field) =>
      !field?.since || isAtLeast(this.served.firmware.version, field.since) ? field : undefined,
    );
  }

  private setUpOutputs(payload: Uint8Array): Uint8Array {
    const hasFrequency = this.protocol === 2 && payload.length >= 8;
    const frequencyHz = hasFrequency ? viewOf(payload).getFloat64(0) : PROTOCOL_1_HZ;
    const found = this.find(
      OUTPUT_FIELDS,
      textOf(payload.subarray(hasFrequency ? 8 : 0))
        .replace(/,$/, '')
        .split(','),
    );
    const fields = found.filter((field) => field !== undefined);
    const isInRange = frequencyHz >= 1 && frequencyHz <= MAX_FREQUENCY_HZ;
    if (!isInRange) this.stream.write(this.complaint(`The frequency must be from 1 to ${MAX_FREQUENCY_HZ} Hz`));
    const isValid = isInRange && fields.length === found.length && !this.isStarted;
    const everyCycles = Math.floor(MAX_FREQUENCY_HZ / frequencyHz);
    if (!this.isStarted)
      this.outputs = isValid ? { fields, layout: new Layout(fields.map(({ type }) => type)), everyCycles } : undefined;
    const types = found.map((field) => field?.type ?? NOT_FOUND);
    return recipeReply(RTDE.outputs, this.protocol === 1 ? undefined : isValid ? OUTPUT_RECIPE_ID : 0, types);
  }

  private setUpInputs(typed: string[]): Uint8Array {
    const { claims } = this.served.controller.registers;
    const names = typed.length > 1 && typed.at(-1) === '' ? typed.slice(0, -1) : typed;
    const types = this.find(INPUT_FIELDS, names).map((field, index) => {
      const owner = claims.get(names[index] ?? '')?.owner ?? this;
      return !field
        ? NOT_FOUND
        : owner !== this || (field.isFieldbus && this.served.firmware.hasFieldbus)
          ? IN_USE
          : field.type;
    });
    if (!types.every(isFieldType) || this.isStarted || this.inputs.length >= MAX_INPUT_RECIPES)
      return recipeReply(RTDE.inputs, 0, types);
    const claim = { owner: this, writtenAtS: 0 };
    for (const name of names) claims.set(name, claim);
    const id = this.inputs.push({ names, layout: new Layout(types), write: inputWriter(names), claims: new Set() });
    // This one may have taken over fields of the earlier ones.
    for (const recipe of this.inputs) recipe.claims = new Set(recipe.names.map((name) => claims.get(name) ?? claim));
    return recipeReply(RTDE.inputs, id, types);
  }

  private take(payload: Uint8Array): Uint8Array | undefined {
    const { registers, timeS } = this.served.controller;
    const recipe = this.inputs[(payload[0] ?? 0) - 1];
    if (recipe?.layout.bytes !== payload.length - 1) return this.complaint('A data package does not suit its recipe');
    recipe.write(registers, recipe.layout.unpack(payload.subarray(1)));
    for (const claim of recipe.claims) claim.writtenAtS = timeS;
    return undefined;
  }
}
