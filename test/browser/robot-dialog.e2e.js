const assert = require('node:assert/strict');
const { downloadOf, useBrowser } = require('../support/browser');
const { Editor } = require('../support/editor');
const { block, cell, constant, node, tab } = require('../support/flow');
const { startLab } = require('../support/lab');

describe("the robot function block's dialog", function () {
  const openPage = useBrowser();

  it('checks a new function as it is typed, offers the program, and the simulator runs it', async () => {
    const at = (x, y, more) => ({ x, y, cell: 'cell', ...more });
    const pins = { enable: constant(true), functionId: constant(8), execute: { from: 'message' } };
    const flow = [
      tab,
      cell({}),
      { id: 'connection', type: 'takt-ur', settings: {} },
      block('ur-sim', 'sim', {}, {}, at(200, 60, { outputs: 2 })),
      node('inject', 'go', {
        x: 120,
        y: 220,
        topic: 'execute',
        payload: 'true',
        payloadType: 'bool',
        repeat: '',
        onceDelay: 0.1,
        props: [{ p: 'payload' }, { p: 'topic', vt: 'str' }],
        wires: [['fb']],
      }),
      block('ur-block', 'fb', {}, pins, at(400, 220, { device: 'connection', outputs: 9 })),
      block(
        'signal-in',
        'answer',
        { signal: 'robot.answer.int2', valueType: 'number' },
        {},
        at(200, 400, { outputs: 1 }),
      ),
    ];
    const editor = await Editor.open(openPage, (await startLab({ flow })).url);
    await editor.edit('fb', async (dialog) => {
      const code = dialog.locator('textarea').first();
      const usual = await code.inputValue();
      const add = (line) => code.fill(usual.replace('  else:', `  elif id == 8:\n    ${line}\n  else:`));
      await add('anser_int(2, 6 * 7)');
      await dialog.getByText(/cannot run this. Line 40 of the functions: .*anser_int/).waitFor();
      await add('answer_int(2, 6 * 7)');
      await dialog.getByText('The simulator can run this.').waitFor();
      const script = await downloadOf(editor.page, dialog.getByRole('button', { name: /download/i }));
      assert.match(script, /^def taktline\(\):\n( .*\n|\n)*? +answer_int\(2, 6 \* 7\)\n( .*\n|\n)*end\n$/);
    });
    await editor.deploy();
    await editor.expectStatus('fb', 'wait for command');
    await editor.inject('go');
    await editor.expectStatus('answer', '42');
    editor.page.assertNoFaults();
  });
});
