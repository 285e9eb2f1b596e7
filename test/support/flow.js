const fs = require('node:fs');
const path = require('node:path');
const { widgets } = require('../../dist/nodes/hmi');
const { pageAccess } = require('../../dist/nodes/hmi/page-access');

const root = path.join(__dirname, '../..');
const tab = { id: 'tab', type: 'tab', label: 'Test' };

/** A block of type `takt-TYPE`. Its key is its id. */
const block = (type, id, settings = {}, pins = {}, more = {}) => ({
  id,
  type: `takt-${type}`,
  z: 'tab',
  x: 100,
  y: 100,
  key: id,
  settings,
  pins,
  wires: [],
  ...more,
});

const node = (type, id, more = {}) => ({ id, type, z: 'tab', x: 100, y: 100, wires: [], ...more });
const cell = (settings, id = 'cell') => ({ id, type: 'takt-cell', settings: { name: 'default', ...settings } });
const signal = (name, invert) => ({ from: 'signal', signal: name, invert });
const constant = (value) => ({ from: 'constant', value });
const wire = (key, output = 'out', invert = undefined) => ({ from: 'wire', key, output, invert });
const message = { from: 'message' };

/** `signal in` and `signal out` nodes. */
const source = (id, name, to, more = {}) => block('signal-in', id, { signal: name }, {}, { wires: [to], ...more });
const sink = (id, name, more = {}) => block('signal-out', id, { signal: name }, {}, more);

const readFlow = (file) => JSON.parse(fs.readFileSync(path.join(root, file), 'utf8'));

/** Every example of the editor's menu, relative to the project. */
const exampleFiles = () =>
  fs
    .readdirSync(path.join(root, 'examples'), { recursive: true })
    .filter((file) => file.endsWith('.json'))
    .map((file) => path.join('examples', file));

/** The linked lines repeat the line's two large tabs, which need looking at only once. */
const isCopiedTab = (file, { label }) => file.includes('linked-line') && / (plant|control)$/.test(label);

/** A shipped cell without its servers, with other cell settings. */
function shippedFlow(name, cellSettings = {}) {
  const shipped = readFlow(`flows/${name}.json`);
  const servers = shipped.find(({ label }) => label?.endsWith(' servers')).id;
  const flow = shipped.filter(({ id, z }) => id !== servers && z !== servers);
  Object.assign(settingsOf(flow, 'cell'), cellSettings);
  return flow;
}

/** Of the first node of type `takt-TYPE`. */
const settingsOf = (flow, type) => flow.find((each) => each.type === `takt-${type}`).settings;

function lineFlow({ beltSpeed = 1, ...cellSettings } = {}) {
  const flow = shippedFlow('line', cellSettings);
  settingsOf(flow, 'cell').signals.find(({ name }) => name === 'plant.beltSpeed').initial = String(beltSpeed);
  return flow;
}

/** The same flow with every server, client and broker on this port. */
function onPort(flow, port) {
  return flow.map(({ ...each }) => {
    if (each.type === 'mqtt-broker') return { ...each, port: String(port) };
    if (each.settings?.endpoint) each.settings = { ...each.settings, endpoint: `opc.tcp://127.0.0.1:${port}` };
    return each.settings?.port ? { ...each, settings: { ...each.settings, port } } : each;
  });
}

/** For a test that loads many cells and does not look at what they do. At their own pace they take a whole core. */
const dawdling = (flow) =>
  flow.map((each) => (each.type === 'takt-cell' ? { ...each, settings: { ...each.settings, periodMs: 100 } } : each));

/** For the test helper, which has no dashboard. */
function withoutPages(flow) {
  const isPage = ({ type }) => type.startsWith('ui-') || [pageAccess, ...widgets].some((each) => each.type === type);
  return flow.filter((each) => !isPage(each));
}

module.exports = {
  root,
  tab,
  block,
  node,
  cell,
  signal,
  constant,
  wire,
  message,
  source,
  sink,
  readFlow,
  exampleFiles,
  isCopiedTab,
  shippedFlow,
  settingsOf,
  lineFlow,
  onPort,
  dawdling,
  withoutPages,
};
