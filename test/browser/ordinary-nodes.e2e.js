const { useBrowser } = require('../support/browser');
const { dashboardPage, stockWidget } = require('../support/dashboard');
const { block, message, node, root, tab } = require('../support/flow');
const { startNodeRed, userFolderWith } = require('../support/lab');

/** Presses are counted by a block, doubled by a function node, scaled by a second block, and shown. */
const counting = (buttons, texts) => [
  tab,
  node('inject', 'reset', {
    props: [{ p: 'payload' }, { p: 'topic', vt: 'str' }],
    topic: 'reset',
    payload: 'pulse',
    payloadType: 'str',
    wires: [['count']],
  }),
  block('counter', 'count', {}, { up: message }, { wires: [[], ['double']] }),
  node('function', 'double', { func: 'return { payload: 2 * msg.payload };', outputs: 1, wires: [['scale']] }),
  block('scale', 'scale', {}, { in: message }, { wires: [texts.map(({ id }) => id)] }),
  ...buttons.map((button) => ({ ...button, label: 'Count', payload: 'pulse', payloadType: 'str', wires: [['count']] })),
  ...texts.map((text) => ({ ...text, label: 'Result' })),
];

const DASHBOARDS = {
  'Dashboard 2': [
    '/dashboard',
    '.nrdb-ui-text-value',
    [...dashboardPage(), ...counting([stockWidget('ui-button', 'button')], [stockWidget('ui-text', 'text')])],
  ],
  'the old node-red-dashboard': [
    '/ui',
    '.nr-dashboard-text .value',
    [
      { id: 'page', type: 'ui_tab', name: 'Old' },
      { id: 'group', type: 'ui_group', name: 'Group', tab: 'page', width: '6' },
      ...counting(
        [node('ui_button', 'button', { group: 'group', topic: '', topicType: 'str' })],
        [node('ui_text', 'text', { group: 'group', format: '{{msg.payload}}', layout: 'row-spread' })],
      ),
    ],
  ],
};

describe('blocks in plain Node-RED', function () {
  const openPage = useBrowser();

  for (const [dashboard, [route, value, flow]] of Object.entries(DASHBOARDS)) {
    it(`talk both ways with an inject node, a function node and the widgets of ${dashboard}`, async () => {
      // Not a development dependency: Node-RED would find it there and load it under `npm start` too.
      const red = await startNodeRed(userFolderWith(...(route === '/ui' ? ['node-red-dashboard@3.6.6'] : [])), {
        nodesDir: [root],
      });
      await red.deploy(flow);
      const page = await openPage(red.url + route);
      const shows = (text) => page.locator(value).getByText(text, { exact: true }).waitFor();
      await shows('0');
      for (const result of ['20', '40']) {
        await page.getByRole('button', { name: 'Count' }).click();
        await shows(result);
      }
      await fetch(`${red.url}/inject/reset`, { method: 'POST' });
      await shows('0');
    });
  }
});
