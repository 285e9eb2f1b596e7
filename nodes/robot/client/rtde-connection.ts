import { InputError, messageOf, type Problem } from '../../core/errors';
import type { Version } from '../protocol/primary';
import {
  dataPacket,
  IN_USE,
  inputsRequest,
  NOT_FOUND,
  outputsRequest,
  protocolRequest,
  readRecipeReply,
  readText,
  RTDE,
  rtdePacket,
} from '../protocol/rtde';
import { Framer, type Network, type Packet, type Receiver, type Stream } from '../protocol/stream';
import { Layout, type FieldValue } from '../protocol/values';
import type { Recipe } from './registers';
import type { Outputs, Sample } from './sample';

const CB3_MOST_HZ = 125;
const VERSION_LAYOUT = new Layout(['UINT32', 'UINT32', 'UINT32', 'UINT32']);

/** It yields each request, and is given the payload of the reply. */
type Dialogue = Generator<Uint8Array, void, Uint8Array>;

export interface Refusal {
  field: string;
  isInUse: boolean;
}

const namesOf = (recipe: Recipe): string[] => recipe.map(([name]) => name);
const layoutOf = (recipe: Recipe): Layout => new Layout(recipe.map(([, type]) => type));

/** One RTDE connection, from its handshake to its end. It keeps only the latest state, so nothing ever queues up. */
export class RtdeConnection implements Receiver {
  version: Version | undefined;
  /** Why it has ended. */
  failure: Problem | undefined;
  /** The fields that the controller lacks. If there are any, it has ended, to be tried again without them. */
  absent: string[] = [];
  /** Counts all that it has heard, and the data packages among it. */
  heard = 0;
  samples = 0;
  /** By the input recipe: its id and layout, or why the robot refused it. */
  readonly inputs = new Map<Recipe, { id: number; layout: Layout } | Refusal>();
  private readonly stream: Stream;
  private readonly framer = new Framer(2);
  private readonly layout: Layout;
  private dialogue: { steps: Dialogue; awaits: number } | undefined;
  private latest: { bytes: Uint8Array; sample: Sample | undefined } | undefined;
  private lastText = '';

  constructor(
    private readonly network: Network,
    private readonly outputs: Outputs,
    frequencyHz: number,
  ) {
    this.layout = layoutOf(outputs.recipe);
    this.stream = network.dial('rtde', this);
    this.carryOn(this.handshake(frequencyHz));
  }

  /** Read only when it is asked for, however many have come meanwhile. */
  get sample(): Sample | undefined {
    const { latest } = this;
    return latest && (latest.sample ??= this.outputs.read(this.layout.unpack(latest.bytes)));
  }

  /** It streams, and takes inputs. */
  get isReady(): boolean {
    return this.latest !== undefined && !this.dialogue;
  }

  /** Each recipe is claimed on its own, so that one which is in use costs no other. */
  claim(recipes: readonly Recipe[]): void {
    this.carryOn(this.setUpInputs(recipes));
  }

  send(recipe: Recipe, values: readonly FieldValue[]): void {
    const input = this.inputs.get(recipe);
    if (input && 'id' in input) this.stream.write(dataPacket(input.id, input.layout, values));
  }

  data(bytes: Uint8Array): void {
    try {
      for (const packet of this.framer.take(bytes)) if (!this.failure) this.take(packet);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const said = this.lastText && ` It said: ${this.lastText}.`;
      const message = `RTDE at ${this.network.where('rtde')} cannot be used: ${messageOf(error)}.${said} Check that this is a robot of version 5 or later.`;
      this.closed({ summary: 'RTDE is not understood', message });
    }
  }

  closed(problem: Problem): void {
    this.failure ??= problem;
    this.latest = undefined;
    this.stream.close();
  }

  private take({ type, payload }: Packet): void {
    if (type === RTDE.text) this.lastText = readText(payload).text;
    else this.heard++;
    if (type === RTDE.data) {
      const bytes = payload.subarray(1);
      this.layout.requireSize(bytes);
      this.latest = { bytes, sample: undefined };
      this.samples++;
    } else if (type === this.dialogue?.awaits) {
      this.carryOn(this.dialogue.steps, payload);
    }
  }

  private carryOn(steps: Dialogue, reply: Uint8Array = new Uint8Array()): void {
    const { done, value: request } = steps.next(reply);
    this.dialogue = done ? undefined : { steps, awaits: request[2] ?? 0 };
    if (!done) this.stream.write(request);
  }

  private *handshake(frequencyHz: number): Dialogue {
    if ((yield protocolRequest(2))[0] !== 1) throw new InputError('it refuses protocol 2');
    const version = VERSION_LAYOUT.unpack(yield rtdePacket(RTDE.version)) as unknown as Version;
    this.version = version;
    const { recipe } = this.outputs;
    const { id, types } = readRecipeReply(
      yield outputsRequest(Math.min(frequencyHz, version[0] < 5 ? CB3_MOST_HZ : Infinity), namesOf(recipe)),
    );
    this.absent = namesOf(recipe).filter((_, index) => types[index] === NOT_FOUND);
    if (id === 0 || types.join() !== recipe.map(([, type]) => type).join())
      throw new InputError(
        this.absent.length > 0 ? `it lacks ${this.absent.slice(0, 3).join(', ')}` : 'it refuses the list of outputs',
      );
    yield* this.start();
  }

  private *setUpInputs(recipes: readonly Recipe[]): Dialogue {
    yield rtdePacket(RTDE.pause);
    for (const recipe of recipes) {
      const { id, types } = readRecipeReply(yield inputsRequest(namesOf(recipe)));
      const bad = types.findIndex((type, index) => type !== recipe[index]?.[1]);
      const refusal = { field: recipe[Math.max(0, bad)]?.[0] ?? '', isInUse: types[bad] === IN_USE };
      this.inputs.set(recipe, id === 0 || bad >= 0 ? refusal : { id, layout: layoutOf(recipe) });
    }
    yield* this.start();
  }

  private *start(): Dialogue {
    if ((yield rtdePacket(RTDE.start))[0] !== 1) throw new InputError('it refuses to start');
  }
}
