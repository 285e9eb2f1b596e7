import { el, mark, selectOf } from '../../../../dashboards/common/dom';
import {
  allPoses,
  formatPoses,
  MAX_GUARDED_MOTORS,
  parsePoses,
  renumber,
} from '../../../manipulator/anticollision/pose-list';
import { PoseTable, type Rule, type Survey } from '../../../manipulator/anticollision/pose-table';
import { errorOf } from '../controls';
import type { Panel } from '.';

const POSES_PER_PAGE = 16;

/** A list as typed, which may be wrong. */
interface List {
  label: string;
  read(): string;
  write(text: string): void;
}

function verdicts(
  { reachable, deadEnds, breaches }: Survey,
  poses: readonly number[],
): [text: string, isBad: boolean][] {
  const others = poses.filter((pose) => !reachable.includes(pose));
  const unreachable = others.length > 0 ? `, and not ${formatPoses(others)}` : '';
  const entered = [...new Set(breaches.map(({ to }) => to))].sort((low, high) => low - high);
  return [
    [`${reachable.length} of ${poses.length} poses can be reached from home${unreachable}.`, false],
    deadEnds.length > 0
      ? [`These have no way home: ${formatPoses(deadEnds)}.`, true]
      : ['Each of them has a way home.', false],
    entered.length > 0
      ? [`These forbidden poses can be entered: ${formatPoses(entered)}.`, true]
      : ['No forbidden pose can be entered.', false],
  ];
}

/** The anticollision table as a grid of ticks, with the exhaustive check below it. */
class PoseGrid implements Panel {
  readonly element: HTMLElement;
  private readonly content = el('div');
  private page = 0;
  /** The form's rows as they were, to see when a motor comes, moves or goes. */
  private known: readonly Rule[];

  constructor(
    private readonly values: Record<string, unknown>,
    private readonly changed: () => void,
  ) {
    const hint = el('span', { className: 'takt-hint' }, 'A tick forbids that motor to move from that pose.');
    this.element = el('div', { className: 'takt-section' }, el('h4', {}, 'Grid ', hint), this.content);
    this.known = [...this.rules];
    this.draw();
  }

  private get rules(): Rule[] {
    return this.values.rules as Rule[];
  }

  follow(): boolean {
    const { known, rules } = this;
    const areSame = known.length === rules.length && known.every((rule, index) => rule === rules[index]);
    // A pasted table brings its own numbering.
    const isEdit = rules.length <= MAX_GUARDED_MOTORS && rules.some((rule) => known.includes(rule));
    if (!areSame && isEdit) {
      for (const list of this.lists())
        errorOf(() => list.write(formatPoses(renumber(parsePoses(list.read(), 2 ** known.length), known, rules))));
    }
    if (rules.length <= MAX_GUARDED_MOTORS) this.known = [...rules];
    this.draw();
    return !areSame && isEdit;
  }

  /** One for each motor, then the forbidden poses. */
  private lists(): List[] {
    const listAt = (label: string, holder: object, key: string): List => ({
      label,
      read: () => String(Reflect.get(holder, key)),
      write: (text) => Reflect.set(holder, key, text),
    });
    return [
      ...this.rules.map((rule) => listAt(rule.motor, rule, 'forbiddenFrom')),
      listAt('Forbidden pose', this.values, 'forbiddenPoses'),
    ];
  }

  private draw(): void {
    const isDrawable = this.rules.length > 0 && this.rules.length <= MAX_GUARDED_MOTORS;
    if (!isDrawable || errorOf(() => this.drawGrid()) !== '')
      this.content.replaceChildren(el('span', { className: 'takt-hint' }, 'It shows when the lists above are right.'));
  }

  private drawGrid(): void {
    const [lists, all] = [this.lists(), allPoses(this.rules.length)];
    const ticked = lists.map((list) => parsePoses(list.read(), all.length));
    const table = new PoseTable(
      this.rules.map(({ motor }, index) => ({ motor, forbiddenFrom: ticked[index]?.join() ?? '' })),
    );
    const survey = table.survey(ticked.at(-1));
    const pages = all.filter((pose) => pose % POSES_PER_PAGE === 0);
    this.page = Math.min(this.page, pages.length - 1);
    const poses = all.slice(this.page * POSES_PER_PAGE, (this.page + 1) * POSES_PER_PAGE);

    const headings = poses.map((pose) => {
      const ends = table.motors.map((motor, index) => `${motor}${Math.sign(pose & table.bitOf(index))}`);
      const heading = el(
        'th',
        { title: ends.join(' ') },
        el('b', {}, String(pose)),
        ...ends.map((end) => el('small', {}, end)),
      );
      mark(
        heading,
        'pose',
        !survey.reachable.includes(pose) ? 'unreachable' : survey.deadEnds.includes(pose) && 'dead end',
      );
      return heading;
    });
    const rows = lists.map((list, index) => {
      const cells = poses.map((pose) => {
        const cell = el('td', {}, this.tickFor(list, ticked[index] ?? [], pose));
        mark(
          cell,
          'breach',
          survey.breaches.some(({ motor, from }) => motor === list.label && from === pose),
        );
        return cell;
      });
      return el('tr', {}, el('th', {}, list.label), ...cells);
    });
    const corner = el('th', {}, pages.length > 1 ? this.pager(pages) : 'Pose');
    const findings = verdicts(survey, all).map(([text, isBad]) =>
      el('div', { className: isBad ? 'takt-refusal' : '' }, text),
    );
    const focused = this.content.querySelector(':focus')?.ariaLabel;
    this.content.replaceChildren(
      el(
        'table',
        { className: 'takt-grid' },
        el('thead', {}, el('tr', {}, corner, ...headings)),
        el('tbody', {}, ...rows),
      ),
      el('div', { className: 'takt-survey', role: 'status' }, ...findings),
    );
    [...this.content.querySelectorAll<HTMLElement>('input, select')]
      .find(({ ariaLabel }) => ariaLabel === focused)
      ?.focus();
  }

  private tickFor(list: List, ticked: readonly number[], pose: number): HTMLElement {
    const onchange = (): void => {
      const toggled = ticked.includes(pose) ? ticked.filter((each) => each !== pose) : [...ticked, pose];
      list.write(formatPoses(toggled.sort((low, high) => low - high)));
      this.changed();
    };
    return el('input', {
      type: 'checkbox',
      checked: ticked.includes(pose),
      ariaLabel: `${list.label}, pose ${pose}`,
      onchange,
    });
  }

  private pager(firstPoses: readonly number[]): HTMLElement {
    const options = firstPoses.map(
      (first, page) => [String(page), `${first} to ${first + POSES_PER_PAGE - 1}`] as const,
    );
    const select = Object.assign(selectOf(options, String(this.page)), { ariaLabel: 'Poses shown' });
    select.onchange = (): void => {
      this.page = Number(select.value);
      this.draw();
    };
    return select;
  }
}

export function poseGrid(values: Record<string, unknown>, changed: () => void): Panel {
  return new PoseGrid(values, changed);
}
