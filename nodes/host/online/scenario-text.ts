import { Document, isMap, visit } from 'yaml';
import type { Action } from '../../core/actions';
import { toSeconds, US_PER_MS } from '../../core/clock';
import { parseCondition } from '../../core/conditions';
import { append, own } from '../../core/records';
import { twinModel } from '../../core/twin';
import { PULSE, typeOfValue, type Value } from '../../core/values';
import type { RecordedRun } from '../cell/tape';

type Step = Record<string, unknown>;

function stepFor(action: Action, { finalValues }: RecordedRun): Step {
  if (action.kind === 'message')
    return { message: { node: action.block, topic: action.topic, payload: action.payload } };
  if (action.kind === 'command') {
    const { model, request } = action;
    const isFault = model === twinModel.name && request.action === 'fault';
    return isFault ? { fault: { [String(request.part)]: request.fault } } : { command: { model, ...request } };
  }
  if (!('value' in action)) return { release: action.signal };
  const { kind, signal, value } = action;
  if (value === PULSE && typeof own(finalValues, signal) !== 'string') return { pulse: signal };
  return { [kind === 'force' ? 'force' : 'set']: { [signal]: value } };
}

/** Not every value can be written as a condition: an endless number, or a text with spaces around it. */
function isExpectable(value: Value): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  return (typeof value !== 'string' || value.length <= 200) && parseCondition(typeOfValue(value), value)(value);
}

function stepsOf(run: RecordedRun): Step[] {
  const byScan = new Map<number, Step[]>();
  for (const [scan, action] of run.actions) append(byScan, scan, stepFor(action, run));
  const steps: Step[] = [];
  let played = 0;
  const waitUntil = (scan: number): void => {
    if (scan > played) steps.push({ wait: `${toSeconds((scan - played) * run.periodUs)}s` });
  };
  for (const [scan, together] of byScan) {
    const [first = {}] = together;
    // A step takes one scan, but a pulse on its own takes two.
    const scans = 'pulse' in first ? 2 : 1;
    const standsAlone = together.length === 1 && (scans === 1 || (!byScan.has(scan + 1) && scan + 2 <= run.scans));
    waitUntil(scan);
    steps.push(standsAlone ? first : { together });
    played = scan + (standsAlone ? scans : 1);
  }
  waitUntil(run.scans);
  const expected = Object.entries(run.finalValues).filter(([, value]) => isExpectable(value));
  return [...steps, expected.length > 0 ? { expect: Object.fromEntries(expected) } : { wait: '0s' }];
}

/** A recorded run as a scenario file. It ends by expecting what was seen. */
export function scenarioText(cell: string, run: RecordedRun): string {
  const { seed, periodUs, traceHash } = run;
  const scenario = {
    name: `recorded run of ${cell}`,
    cell,
    seed,
    scan: `${periodUs / US_PER_MS}ms`,
    isolated: true,
    steps: stepsOf(run),
  };
  const document = new Document(scenario, { aliasDuplicateObjects: false });
  document.commentBefore = ` Replay it with: taktline check FLOW THIS-FILE\n The same flow gives traceHash ${traceHash}`;
  visit(document, {
    Pair(_, { key, value }): void {
      if (isMap(value) && String(key) !== 'expect') value.flow = true;
    },
    Scalar(_, scalar): void {
      if (typeof scalar.value === 'string' && /[^\w. -]/.test(scalar.value)) scalar.type = 'QUOTE_DOUBLE';
    },
  });
  // The reader takes a no-break space for a slip of the keyboard.
  return document.toString({ lineWidth: 0, doubleQuotedAsJSON: true }).replaceAll('\u00A0', '\\u00A0');
}
