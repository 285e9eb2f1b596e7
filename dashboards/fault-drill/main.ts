import type { DrillResult, DrillView } from '../../nodes/classroom/drill';
import { bar, button, el, mainButton, offerOptions, onChange, showText, span } from '../common/dom';
import { csvButton } from '../common/download';
import { clockTime } from '../common/format';
import { listing } from '../common/listing';
import { widget } from '../common/widget';

const INTERVAL_MS = 500;
const SHOWN_RESULTS = 5;
const HEADINGS = ['Student', 'Part', 'Fault', 'Time', 'Attempts', 'Score'];

function noteOf({ isRunning, seconds, wrong, results: [last] }: DrillView): string {
  const tried = wrong.map(({ part, fault }) => `${part} ${fault}`).join(', ');
  if (isRunning)
    return `${clockTime(seconds)}. ${tried === '' ? 'Run the machine, and name the fault from what you see.' : `It is not: ${tried}.`}`;
  if (!last) return 'It hides a fault in the machine, for you to find.';
  return `${last.isSolved ? 'Right: it' : 'It'} was ${last.part} ${last.fault}. Score ${last.score}.`;
}

function scoreRows(results: readonly DrillResult[]): unknown[][] {
  const rows = results.map(({ atMs, user, part, fault, seconds, attempts, score }) => {
    return [new Date(atMs).toISOString(), user, part, fault, seconds, attempts, score];
  });
  return [['time', 'student', 'part', 'fault', 'seconds', 'attempts', 'score'], ...rows];
}

export const mount = widget<object, DrillView>(INTERVAL_MS, (_settings, link) => {
  let view: DrillView | undefined;
  const [part, fault] = [el('select', { ariaLabel: 'Faulty part' }), el('select', { ariaLabel: 'Its fault' })];
  const offerFaults = (): void => offerOptions(fault, view?.choices[part.value] ?? []);
  part.onchange = offerFaults;
  const start = button('Start a drill', () => void link.command({ action: 'start' }));
  const answer = mainButton(
    'Answer',
    () => void link.command({ action: 'answer', part: part.value, fault: fault.value }),
  );
  const giveUp = button('Give up', () => void link.command({ action: 'giveUp' }));
  const save = csvButton('Scores', 'Download all scores as CSV', 'fault-drills', () => scoreRows(view?.results ?? []));
  const clear = button('Clear scores', () => {
    if (window.confirm('Clear all scores for good? Download them first if you need them.'))
      void link.command({ action: 'clearResults' });
  });
  const [note, refusal, table] = [
    el('span', { className: 'takt-caption', role: 'status' }),
    span('takt-reason'),
    el('div'),
  ];
  const list = onChange((results: DrillResult[]) => {
    const rows = results.map((each) => [
      each.user || '–',
      each.part,
      each.fault,
      clockTime(each.seconds),
      String(each.attempts),
      String(each.score),
    ]);
    table.replaceChildren(...(rows.length > 0 ? [listing([HEADINGS, ...rows], 3)] : []));
  });
  const tools = bar(el('strong', {}, 'Fault drill'), note, refusal, part, fault, answer, giveUp, start, save, clear);
  return {
    element: el('div', {}, tools, table),
    show(next): void {
      view = next;
      offerOptions(part, Object.keys(next.choices).sort());
      offerFaults();
      showText(note, noteOf(next));
      showText(refusal, link.refusalOf('start'));
      for (const each of [part, fault, answer, giveUp, start]) {
        each.hidden = next.isRunning === (each === start);
        each.disabled = !refusal.hidden;
      }
      save.hidden = next.results.length === 0;
      clear.hidden = save.hidden || link.refusalOf('clearResults') !== '';
      list(next.results.slice(0, SHOWN_RESULTS));
    },
  };
});
