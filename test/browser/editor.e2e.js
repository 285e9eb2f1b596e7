/* global RED */
const assert = require('node:assert/strict');
const { useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { block, cell, constant, node, tab, wire } = require('../support/flow');
const { startLab } = require('../support/lab');

const inject = (id, payload, x, y, to = []) =>
  node('inject', id, {
    props: [{ p: 'payload' }],
    payload,
    payloadType: 'bool',
    repeat: '',
    once: false,
    x,
    y,
    wires: [to],
  });
const toggle = (id, x, y, to = []) => [
  inject(`${id}Button`, 'true', x - 180, y, [id]),
  block('operate', id, { signal: id, action: 'toggle' }, {}, { name: id, x, y, outputs: 1, wires: [to] }),
];
const sources = (pins) =>
  Object.fromEntries(
    Object.entries(pins).map(([pin, { key, from, invert }]) => [pin, `${invert ? 'not ' : ''}${key ?? from}`]),
  );

describe('the editor', function () {
  const openPage = useBrowser();
  const open = async (flow, options) =>
    Editor.open(openPage, (await startLab({ flow: [tab, ...flow], ...options })).url, options);

  it('lets a newcomer drag in a timer, wire it, deploy, and see it work', async () => {
    const editor = await open([inject('on', 'true', 120, 100)], { isComplete: true });
    const timer = await editor.dragIn('takt-timer', 340, 100);
    assert.match(await editor.errorsOf(timer), /Pin "in" is not bound/);
    const lamp = await editor.dragIn('takt-signal-out', 560, 100);
    await editor.wire('on', timer);
    await editor.wire(timer, lamp);
    await editor.edit(lamp, (dialog) => dialog.getByLabel('Signal', { exact: true }).fill('lamp'));
    await editor.edit(timer, async (dialog) => {
      await dialog.getByLabel('Value of preset').fill('soon');
      assert.match(await dialog.getByRole('alert').textContent(), /Pin "preset": got "soon"/);
      await dialog.getByLabel('Value of preset').fill('0,5');
    });
    assert.deepEqual([await editor.errorsOf(timer), await editor.errorsOf(lamp)], ['', '']);
    await editor.deploy();
    await editor.expectStatus(lamp, 'false');
    await editor.inject('on');
    await editor.expectStatus(timer, 'true, 0.5 of 0.5 s');
    await editor.expectStatus(lamp, 'true');
    editor.page.assertNoFaults();
  });

  it('binds wires to the obvious pins, frees a pin with its wire, and undoes that', async () => {
    const editor = await open(
      [cell({ name: 'shop' }), ...toggle('a', 320, 100), ...toggle('b', 320, 200)].map((each) =>
        each.key ? { ...each, cell: 'cell' } : each,
      ),
    );
    const [latch, timer] = [await editor.dragIn('takt-latch', 600, 100), await editor.dragIn('takt-timer', 600, 260)];
    for (const [from, to] of [
      ['b', latch],
      ['a', latch],
      ['a', timer],
      ['b', timer],
    ])
      await editor.wire(from, to);
    assert.deepEqual(sources((await editor.node(latch)).pins), { set: 'b', reset: 'a' });
    assert.equal((await editor.node(latch)).cell, 'cell');
    await editor.edit(timer, async (dialog) => {
      await dialog.getByLabel('Invert reset').check();
      await dialog.locator('input[list]').first().focus();
      const offered = await dialog.locator('datalist option').evaluateAll((all) => all.map(({ value }) => value));
      assert.deepEqual(offered, ['a', 'b']);
    });
    await editor.select('b');
    await editor.action('core:delete-selection');
    assert.deepEqual(sources((await editor.node(timer)).pins), { in: 'a' });
    assert.match(await editor.errorsOf(latch), /Pin "set" has lost its wire/);
    await editor.action('core:undo');
    assert.deepEqual(sources((await editor.node(timer)).pins), { in: 'a', reset: 'not b' });
    assert.equal(await editor.errorsOf(latch), '');
  });

  it('keeps blocks working when they are copied and pasted, or made a subflow that is used twice', async () => {
    const editor = await open([
      ...toggle('a', 300, 80, ['edge']),
      ...toggle('b', 300, 300),
      ...toggle('c', 300, 520),
      block(
        'edge',
        'edge',
        { mode: 'any' },
        { in: wire('a', 'value') },
        { name: 'edge', x: 480, y: 80, outputs: 1, wires: [['count']] },
      ),
      block(
        'counter',
        'count',
        {},
        { up: wire('edge'), preset: constant(2) },
        { name: 'count', x: 640, y: 80, outputs: 3, wires: [['lamp'], [], []] },
      ),
      block('gate', 'lamp', {}, { in1: wire('count') }, { x: 900, y: 80, outputs: 1, wires: [[]] }),
    ]);
    const canvas = await editor.page.locator('#red-ui-workspace-chart').boundingBox();
    async function pasteAt(x, y) {
      await editor.page.keyboard.press('Control+c');
      await editor.page.mouse.click(canvas.x + x, canvas.y + y);
      await editor.page.keyboard.press('Control+v');
      await editor.settle();
      const pasted = await editor.selected();
      await editor.page.mouse.move(canvas.x + x + 5, canvas.y + y);
      await editor.page.mouse.click(canvas.x + x + 5, canvas.y + y);
      await editor.settle();
      return pasted;
    }

    await editor.select('edge', 'count');
    const copies = await pasteAt(480, 300);
    const [edgeCopy, countCopy] = ['edge', 'count'].map((name) => copies.find((copy) => copy.name === name).id);
    await editor.wire('b', edgeCopy);
    await editor.select('edge', 'count');
    await editor.action('core:convert-to-subflow');
    const first = await editor.page.evaluate(
      () => RED.nodes.createCompleteNodeSet().find(({ type }) => type.startsWith('subflow:')).id,
    );
    await editor.select(first);
    const [{ id: second }] = await pasteAt(560, 520);
    await editor.wire('c', second);
    // All three have the same key by now, and the gate must still tell them apart.
    await editor.wire(second, 'lamp');
    await editor.wire(countCopy, 'lamp');
    assert.equal(Object.keys((await editor.node('lamp')).pins).length, 3);
    await editor.edit('lamp', (dialog) => dialog.getByLabel('Invert in2').check());
    await editor.deploy();

    async function countTo2(name) {
      for (const state of ['true', 'false']) {
        await editor.inject(`${name}Button`);
        await editor.expectStatus(name, state);
      }
    }
    await countTo2('b');
    await editor.expectStatus(countCopy, '2 of 2');
    await editor.expectStatus('lamp', 'AND: false');
    await countTo2('a');
    await editor.expectStatus('lamp', 'AND: true');
    await countTo2('c');
    await editor.expectStatus('lamp', 'AND: false');
    editor.page.assertNoFaults();
  });

  it("moves a sequence's wires with their outputs when its table is edited", async () => {
    const editor = await open(toggle('a', 300, 100));
    const [steps, lamp] = [await editor.dragIn('takt-sequence', 500, 100), await editor.dragIn('takt-gate', 720, 100)];
    await editor.wire('a', steps);
    await editor.wire(steps, lamp);
    await editor.edit(steps, async (dialog) => {
      await dialog.getByLabel('When').nth(1).fill('not start and');
      assert.match(await dialog.getByRole('alert').textContent(), /Transitions: row 2: found its end/);
      await dialog.getByLabel('When').nth(1).fill('not start');
      await dialog.getByLabel('Outputs on').first().fill('ready');
    });
    assert.deepEqual((await editor.node(steps)).wires, [[], [lamp], [], []]);
    await editor.deploy();
    await editor.expectStatus(steps, 'Wait');
    await editor.inject('aButton');
    await editor.expectStatus(steps, 'Work');
    await editor.expectStatus(lamp, 'AND: true');
  });

  it('gives each option of the gate and the timer its own behaviour (report: basic blocks give wrong answers)', async () => {
    const rows = ['00', '01', '10', '11'];
    const gates = rows.map((row, n) =>
      block(
        'gate',
        row,
        {},
        { in1: constant(row[0] === '1'), in2: constant(row[1] === '1') },
        { x: 150, y: 80 + 80 * n, outputs: 1, wires: [[]] },
      ),
    );
    const timer = block(
      'timer',
      'timer',
      {},
      { in: wire('a', 'value'), preset: constant(0.3) },
      { x: 700, y: 80, outputs: 2, wires: [[], []] },
    );
    const editor = await open([...gates, ...toggle('a', 520, 80, ['timer']), timer]);
    for (const [operation, table] of Object.entries({
      OR: '0111',
      XOR: '0110',
      NAND: '1110',
      NOR: '1000',
      XNOR: '1001',
      AND: '0001',
      NOT: '1100',
    })) {
      // NOT drops a pin, which takes the dialog. Otherwise the other rows get what the first dialog has saved.
      for (const row of operation === 'NOT' ? rows : ['00'])
        await editor.edit(row, (dialog) => dialog.getByLabel('Operation').selectOption(operation));
      await editor.page.evaluate(
        (ids) => ids.forEach((id) => (RED.nodes.node(id).settings = RED.nodes.node('00').settings)),
        rows,
      );
      await editor.deploy();
      for (const [n, row] of rows.entries()) await editor.expectStatus(row, `${operation}: ${table[n] === '1'}`);
    }
    // Where each mode comes to rest with its input on, and then off.
    for (const [mode, on, off] of [
      ['TOF', 'true, 0.0', 'false, 0.3'],
      ['TP', 'false, 0.3', 'false, 0.0'],
      ['TON', 'true, 0.3', 'false, 0.0'],
      ['TONR', 'true, 0.3', 'true, 0.3'],
    ]) {
      await editor.edit('timer', (dialog) => dialog.getByLabel('Mode').selectOption(mode));
      await editor.deploy();
      for (const [input, status] of [
        ['true', on],
        ['false', off],
      ]) {
        await editor.inject('aButton');
        await editor.expectStatus('a', input);
        await editor.expectStatus('timer', `${status} of 0.3 s`);
      }
    }
  });
});
