const assert = require('node:assert/strict');
const fc = require('fast-check');
const { InputError } = require('../../dist/nodes/core/errors');
const { compileCondition, parseCondition } = require('../../dist/nodes/logic/sequence/condition');
const { deploy, expectTiming } = require('../support/deploy');
const { block, cell: setup } = require('../support/flow');

const chart = (steps, transitions) => ({
  steps: steps.map(([name, outputs = '', timeoutS = 0, onTimeout = '']) => ({ name, outputs, timeoutS, onTimeout })),
  transitions: transitions.map(([from, when, to]) => ({ from, when, to })),
});
const play = (settings, inputs, outputs) => expectTiming('sequence', settings, {}, inputs, outputs);
const cycle = chart(
  [['A'], ['B', 'busy'], ['C', 'busy, last']],
  [
    ['A', 'go', 'B'],
    ['B', 'time >= 20ms', 'C'],
    ['C', '', 'A'],
  ],
);

describe('sequence', () => {
  it('stays at least a scan in each step, and keeps an output on across steps', () =>
    play(cycle, { go: '0111111' }, { step: [...'ABBCABB'], busy: '0111011', last: '0001000' }));

  it('stands still, time included, while run is false', () =>
    play(cycle, { go: '100000', run: '110011' }, { step: [...'BBBBCA'] }));

  it('stays in its first step while reset', () =>
    play(cycle, { go: '1111', reset: '0110' }, { step: [...'BAAB'], busy: '1001' }));

  it('takes the upper of two branches', () =>
    play(
      chart(
        [['A'], ['L'], ['R']],
        [
          ['A', 'left', 'L'],
          ['A', 'right', 'R'],
          ['L', '', 'A'],
          ['R', '', 'A'],
        ],
      ),
      { left: '1000', right: '1010' },
      { step: [...'LARA'] },
    ));

  it('runs branches side by side, and joins them when both are through', () =>
    play(
      chart(
        [['A'], ['P'], ['Q'], ['P2'], ['Q2']],
        [
          ['A', '', 'P, Q'],
          ['P', 'p', 'P2'],
          ['Q', 'q', 'Q2'],
          ['P2 Q2', '', 'A'],
        ],
      ),
      { p: '01000', q: '00010' },
      { step: ['P, Q', 'Q, P2', 'Q, P2', 'P2, Q2', 'A'] },
    ));

  it('reports a timeout for as long as the step lasts', () =>
    play(chart([['A', '', 0.02], ['B']], [['A', 'go', 'B']]), { go: '0001' }, { timedOut: '0110', step: [...'AAAB'] }));

  it('goes to the timeout step, unless a transition is due in that scan', async () => {
    const settings = chart([['A', '', 0.02, 'Late'], ['B'], ['Late']], [['A', 'go', 'B']]);
    await play(settings, { go: '000' }, { timedOut: '010', step: ['A', 'Late', 'Late'] });
    await play(settings, { go: '010' }, { timedOut: '000', step: [...'ABB'] });
  });

  it('reads and writes signals by their dotted names, and keeps its step and time when the table is edited', async () => {
    const [steps, transitions] = [
      [['A'], ['B', 'tank.fill']],
      [
        ['A', 'tank.level < 2.5', 'B'],
        ['B', 'time >= 1', 'A'],
      ],
    ];
    const flow = (...more) => [
      setup({ signals: [{ name: 'tank.level', type: 'number' }] }),
      block('sequence', 'steps', chart([...steps, ...more], transitions)),
    ];
    const cell = (await deploy(flow())).scan(60).set({ 'tank.level': 3 });
    await cell.redeploy(flow(['New', 'other']));
    cell.scan(40).expect({ 'tank.fill': true });
    assert.equal(cell.status('steps').text, 'B');
    cell.scan().expect({ 'tank.fill': false });
  });

  for (const [steps, transitions, error] of [
    [[], [], /Steps: there are none/],
    [[['A'], ['a']], [], /row 2: two steps are named "a"/],
    [[['Wait']], [['Wait', '', 'Wiat']], /row 1: Unknown step "Wiat". Did you mean "Wait"/],
    [[['A']], [['A', 'x y', 'A']], /found "y"; write "and" or "or" there/],
    [[['A']], [['A', '(x', 'A']], /found its end; write "\)"/],
    [[['A']], [['A', 'time', 'A']], /write a comparison/],
    [[['A']], [['A', 'x and x > 1', 'A']], /both as a condition and as a number/],
    [[['A']], [['A', `${'('.repeat(400)}x`, 'A']], /nests more than 20 deep/],
    [[['A', 'step']], [], /"step" is taken/],
    [[['A', '', 0, 'A']], [], /no timeout to act on/],
  ]) {
    it(`refuses a table with: ${error.source}`, async () => {
      const cell = await deploy([block('sequence', 'steps', chart(steps, transitions))]);
      assert.equal(cell.status('steps').text, 'bad setting');
      assert.match(cell.logged('steps')[0], error);
    });
  }
});

describe('sequence conditions', () => {
  const { condition } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom('a', 'b', 'c', 'true', 'false'),
      fc
        .tuple(
          fc.constantFrom('n', '1.5'),
          fc.constantFrom('<', '<=', '>', '>=', '==', '!='),
          fc.integer({ min: -2, max: 2 }),
        )
        .map((parts) => `(${parts.join('')})`),
      tie('term').map((term) => `! ${term}`),
      tie('condition').map((inner) => `(${inner})`),
    ),
    condition: fc
      .tuple(tie('term'), fc.array(fc.tuple(fc.constantFrom('&&', '||'), tie('term')), { maxLength: 3 }))
      .map((parts) => parts.flat(2).join(' ')),
  }));
  const values = fc.record({ a: fc.boolean(), b: fc.boolean(), c: fc.boolean(), n: fc.integer({ min: -2, max: 2 }) });

  it('agree with JavaScript, in symbols and in words', () => {
    const property = fc.property(condition, values, (text, given) => {
      const expected = new Function('{ a, b, c, n }', `return ${text}`)(given);
      const words = text
        .replaceAll('&&', 'AND')
        .replaceAll('||', 'or')
        .replaceAll('! ', 'Not ')
        .replaceAll('!=', '<>')
        .replaceAll('==', '=');
      for (const spelling of [text, words]) {
        assert.equal(
          compileCondition(parseCondition(spelling), (name) => ({ value: given[name], good: true }))(),
          expected,
        );
      }
    });
    fc.assert(property, { numRuns: 1000 });
  });

  it('answer any text with a condition or a clear error', () => {
    const pieces = fc.oneof(
      fc.constantFrom('(', ')', 'not', 'and', 'time', '>', '=', '1s', 'x', ' '),
      fc.string({ unit: 'binary', maxLength: 2 }),
    );
    const property = fc.property(fc.array(pieces), (parts) => {
      try {
        return typeof parseCondition(parts.join('')).kind === 'string';
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { numRuns: 2000 });
  });
});
