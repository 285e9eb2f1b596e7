// Fits the motion model to a recording, by least squares with no coefficient below 0.
import { InputError } from '../../core/errors';
import { coefficientsOf, dot, fillTerms, TERM_NAMES, type Coefficients } from './motion-model';
import type { Reading } from './recording';

const MIN_ROWS = 50;
/** Across a longer step, or one backwards as after a restart, no speed can be told. */
const MAX_STEP_S = 1;
/** A term with less than this share of its own, beside the terms before it, cannot be told from them. */
const MIN_OWN_SHARE = 1e-6;
/** Nor can one whose mean square is below this: the joint only trembled. */
const MIN_MEAN_SQUARE = 1e-6;

export interface Fit {
  coefficients: Coefficients;
  rows: number;
  rmsErrorW: number;
  warnings: string[];
}

interface Sample {
  terms: Float64Array;
  powerW: number;
}

function samplesOf(readings: readonly Reading[]): Sample[] {
  const follows = (first: Reading, second: Reading): boolean =>
    second.timeS > first.timeS && second.timeS - first.timeS <= MAX_STEP_S;
  return readings.flatMap((reading, index) => {
    const [before, after] = [readings[index - 1], readings[index + 1]];
    if (!before || !after || !follows(before, reading) || !follows(reading, after)) return [];
    const speeds = after.anglesRad.map((angle, joint) => ({
      value: (angle - (before.anglesRad[joint] ?? 0)) / (after.timeS - before.timeS),
    }));
    const terms = new Float64Array(TERM_NAMES.length);
    fillTerms(terms, reading.anglesRad[1] ?? 0, reading.anglesRad[2] ?? 0, speeds);
    return { terms, powerW: reading.powerW };
  });
}

/** A row for each term: the means of its products with each term, and last with the power. */
function normalEquations(samples: readonly Sample[]): number[][] {
  const mean = (of: (sample: Sample) => number): number =>
    samples.reduce((sum, each) => sum + of(each), 0) / samples.length;
  return TERM_NAMES.map((_, row) => [
    ...TERM_NAMES.map((_name, column) => mean(({ terms }) => (terms[row] ?? 0) * (terms[column] ?? 0))),
    mean(({ terms, powerW }) => (terms[row] ?? 0) * powerW),
  ]);
}

/** Gauss-Jordan. A term that is left out, or that the recording does not determine, gets NaN. */
function solve(equations: readonly (readonly number[])[], leftOut: ReadonlySet<number>): number[] {
  let rows = equations;
  const isSolved = equations.map((original, term) => {
    const [pivotRow = [], meanSquare = 0] = [rows[term], original[term]];
    const pivot = pivotRow[term] ?? 0;
    if (leftOut.has(term) || meanSquare < MIN_MEAN_SQUARE || !(pivot > MIN_OWN_SHARE * meanSquare)) return false;
    rows = rows.map((row, index) =>
      row.map((value, column) =>
        index === term ? value / pivot : value - ((row[term] ?? 0) * (pivotRow[column] ?? 0)) / pivot,
      ),
    );
    return true;
  });
  return rows.map((row, term) => (isSolved[term] ? (row.at(-1) ?? NaN) : NaN));
}

export function fitMotion(readings: readonly Reading[]): Fit {
  const samples = samplesOf(readings);
  if (samples.length < MIN_ROWS)
    throw new InputError(
      `Only ${samples.length} rows can be used. Record at least ${MIN_ROWS}, in order and at most ${MAX_STEP_S} s apart.`,
    );
  const equations = normalEquations(samples);
  if (!equations.flat().every(Number.isFinite)) throw new InputError('Its numbers are too large. Check their units.');
  const leftOut = new Set<number>();
  let solution = solve(equations, leftOut);
  const open = TERM_NAMES.filter((_, term) => Number.isNaN(solution[term]));
  while (solution.some((weight) => weight < 0)) {
    leftOut.add(solution.indexOf(Math.min(...solution.filter((weight) => weight < 0))));
    solution = solve(equations, leftOut);
  }
  const weights = solution.map((weight) => Number((weight || 0).toFixed(3)));
  const squares = samples.reduce((sum, { terms, powerW }) => sum + (dot(terms, weights) - powerW) ** 2, 0);
  const warnings = [
    open.length > 0 && `It does not show ${open.join(', ')}; they are 0. Move every joint, at several speeds.`,
    leftOut.size > 0 &&
      `It suggests less than nothing for ${[...leftOut].map((term) => TERM_NAMES[term]).join(', ')}; they are 0.`,
  ].filter((warning) => warning !== false);
  return {
    coefficients: coefficientsOf(weights),
    rows: samples.length,
    rmsErrorW: Math.sqrt(squares / samples.length),
    warnings,
  };
}
