// Rows that a dialog gives at first, and that pages then save. Later edits in the dialog are carried into them.
import { quote } from './errors';
import { own } from './records';
import type { Column, EditableTable, Row } from './tables';
import { restValue, typeOfValue } from './values';

/** Rows of release 0.1.0 do not tell their units. */
type Heading = Pick<Column, 'name' | 'type'> & { unit?: string };

export interface SavedRows {
  isSaved: boolean;
  rows: readonly Row[];
  /** The dialog's columns and first rows that `rows` go with. Release 0.1.0 did not note them. */
  dialog: { columns?: readonly Heading[]; first?: readonly Row[] };
  /** What the user must check, until a page saves again. */
  doubts: readonly string[];
}

export const SAVED_ROWS_KEYS = ['isSaved', 'rows', 'dialog', 'doubts'] as const;
/** In place of a number that nobody has given. */
const NO_NUMBER = '';

export const noSavedRows = (): SavedRows => ({ isSaved: false, rows: [], dialog: {}, doubts: [] });

export interface KeptRows extends Required<Pick<EditableTable, 'rows' | 'note'>> {
  replace: (rows: readonly Row[]) => void;
  /** Call it in each step. Creating a block must not change its state, since the deploy may yet be refused. */
  commit: () => void;
}

/** `label` is that of the dialog's first rows. */
export function savedOr(first: readonly Row[], columns: readonly Column[], label: string, state: SavedRows): KeptRows {
  const dialog = { columns: columns.map(({ name, type, unit }) => ({ name, type, unit })), first };
  let pending = state.isSaved ? { ...carriedOver(state, dialog, label), dialog } : undefined;
  return {
    rows: () => (state.isSaved ? (pending ?? state).rows : first),
    note(): string {
      const { doubts } = pending ?? state;
      return doubts.length === 0 ? '' : `${doubts.join(' ')} Check the table on its page, and save it there.`;
    },
    replace(rows): void {
      pending = undefined;
      Object.assign(state, { isSaved: true, rows, dialog, doubts: [] });
    },
    commit(): void {
      if (pending) Object.assign(state, pending);
      pending = undefined;
    },
  };
}

type Dialog = Required<SavedRows['dialog']>;

function carriedOver(state: SavedRows, now: Dialog, label: string): Pick<SavedRows, 'rows' | 'doubts'> {
  const columnsBefore =
    state.dialog.columns ??
    Object.entries(state.rows[0] ?? {}).map(([name, value]) => ({ name, type: typeOfValue(value) }));
  const doubts: string[] = [];
  const renames = renamesOf({ columns: columnsBefore, first: state.dialog.first ?? [] }, now, doubts);
  const renamed = (row: Row): Row =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [renames.get(name) ?? name, value]));
  const shared = now.columns.filter(({ name }) =>
    columnsBefore.some((old) => (renames.get(old.name) ?? old.name) === name),
  );
  const isSame = (one: Row | undefined, other: Row | undefined): boolean =>
    one && other ? shared.every(({ name }) => one[name] === other[name]) : one === other;

  const saved = state.rows.map(renamed);
  const before = state.dialog.first?.map(renamed) ?? now.first;
  const unused: number[] = [];
  const merged: Row[] = [];
  for (let index = 0; index < Math.max(saved.length, before.length, now.first.length); index++) {
    const kept = saved[index];
    const wanted = now.first[index];
    const isEdited = !isSame(before[index], wanted) && !isSame(kept, wanted);
    // A row's number selects it, so no row may move up, and none may come after a gap.
    const keepsNumbers = wanted
      ? merged.length === index
      : saved.slice(index).every((row, at) => isSame(row, before[index + at]));
    const isTaken = isEdited && isSame(kept, before[index]) && keepsNumbers;
    if (isEdited && !isTaken) unused.push(index + 1);
    const row = isTaken ? wanted : kept;
    if (row) merged.push(row);
  }
  if (unused.length > 0)
    doubts.push(
      `Your change to row ${unused.join(', ')} of "${label}" is not in use, because a page has saved other values.`,
    );

  const rows = merged.map((row, index) => {
    const twin = shared.length > 0 ? [now.first[index], ...now.first].find((each) => isSame(each, row)) : undefined;
    const model = twin ?? modelByName(row, shared, now.first, index);
    const lacking = now.columns.filter(({ name }) => own(row, name) === undefined);
    for (const { name } of twin ? [] : lacking) doubts.push(`The column ${quote(name)} is newer than the saved rows.`);
    const added = lacking.map(({ name, type }) => [
      name,
      model?.[name] ?? (type === 'number' ? NO_NUMBER : restValue(type)),
    ]);
    // The values of a removed column stay until a page saves, so adding it again brings them back.
    return { ...row, ...(Object.fromEntries(added) as Row) };
  });
  return { rows, doubts: [...new Set([...state.doubts, ...doubts])] };
}

/** The first row that has the same name in the first column of texts, or else the same number. */
function modelByName(row: Row, columns: readonly Heading[], first: readonly Row[], index: number): Row | undefined {
  const name = columns.find(({ type }) => type === 'text')?.name;
  return (name === undefined ? undefined : first.find((each) => each[name] === row[name])) ?? first[index];
}

/** By its old name, the new name of each column that has gone while a like one has come. */
function renamesOf(before: Dialog, now: Dialog, doubts: string[]): Map<string, string> {
  const lacks = ({ columns }: Dialog, { name }: Heading): boolean => !columns.some((each) => each.name === name);
  const renames = new Map<string, string>();
  const hasFirstRows = before.first.length > 0 && now.first.length > 0;
  for (const [index, column] of now.columns.entries()) {
    if (!lacks(before, column)) continue;
    const hasSameValues = ({ name }: Heading): boolean =>
      before.first.every((row, at) => row[name] === (now.first[at]?.[column.name] ?? row[name]));
    const candidates = before.columns.filter(
      (old) =>
        lacks(now, old) &&
        !renames.has(old.name) &&
        old.type === column.type &&
        (old.unit ?? column.unit) === column.unit &&
        hasSameValues(old),
    );
    const old = candidates.find((each) => each === before.columns[index]) ?? candidates[0];
    if (!old) continue;
    renames.set(old.name, column.name);
    if (!hasFirstRows)
      doubts.push(`The column ${quote(column.name)} has taken the saved values of ${quote(old.name)}.`);
  }
  return renames;
}
