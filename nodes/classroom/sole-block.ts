import type { Model, ModelDefinition } from '../core/block';
import { InputError } from '../core/errors';

/** Lets the host ask a block of which a cell has one at most. There is no answer while that block does not run. */
export class SoleBlock<Request, Answer> implements Model {
  private answer: ((request: Request) => Answer) | undefined;

  constructor(
    private readonly title: string,
    private readonly summary: string,
  ) {}

  /** Throws for a second block. */
  answerWith(answer: (request: Request) => Answer): void {
    if (this.answer) throw new InputError(`Its cell has another ${this.title}. Delete one.`, this.summary);
    this.answer = answer;
  }

  ask(request: Readonly<Record<string, unknown>>): Answer | undefined {
    return this.answer?.(request as Request);
  }
}

export function soleBlockModel<Request, Answer>(
  name: string,
  title: string,
  summary = 'one per cell',
): ModelDefinition<SoleBlock<Request, Answer>> {
  return { name, state: () => ({}), create: () => new SoleBlock(title, summary) };
}
