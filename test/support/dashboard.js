const { node, readFlow, tab } = require('./flow');
const until = require('./until');

/** The base, theme, page and one group of Dashboard 2, as the shipped line has them. The group's id is `group`. */
function dashboardPage() {
  const line = readFlow('flows/line.json');
  const group = { ...line.find(({ type }) => type === 'ui-group'), id: 'group' };
  return [...line.filter(({ type }) => /^ui-(base|theme|page)$/.test(type)), group];
}

/** One more page, at `/dashboard/NAME`, with a group of the id `NAME-group`. */
function otherPage(name) {
  const [page, group] = ['ui-page', 'ui-group'].map((type) => dashboardPage().find((each) => each.type === type));
  return [
    { ...page, id: name, name: `Page ${name}`, path: `/${name}`, order: 5 },
    { ...group, id: `${name}-group`, page: name },
  ];
}

const STOCK = {
  'ui-button': {
    payload: 'true',
    payloadType: 'bool',
    topic: '',
    topicType: 'str',
    enableClick: true,
    icon: '',
    iconPosition: 'left',
  },
  'ui-text': { value: 'payload', valueType: 'msg', layout: 'row-spread' },
  'ui-slider': { min: 0, max: 100, step: 1, outs: 'end', topic: '', topicType: 'str', passthru: false },
  'ui-template': { format: '<div></div>', templateScope: 'local', passthru: false },
};

const stockWidget = (type, id, more) =>
  node(type, id, { ...STOCK[type], group: 'group', width: 3, height: 1, ...more });

/** Someone's own dashboard, with other ids than ours, and which takes no client data. */
function ownDashboard() {
  const settings = {
    'ui-base': { id: 'base', includeClientData: false, acceptsClientConfig: [] },
    'ui-theme': { id: 'theme' },
    'ui-page': { id: 'my-page', ui: 'base', theme: 'theme', path: '/mine' },
    'ui-group': { page: 'my-page' },
  };
  return [
    tab,
    ...dashboardPage().map((each) => ({ ...each, ...settings[each.type] })),
    stockWidget('ui-text', 'text', { label: 'My own text' }),
  ];
}

/** Our widget of type `takt-TYPE`. */
const widget = (type, id, settings = {}, more = {}) =>
  node(`takt-${type}`, id, { group: 'group', width: 0, height: 0, settings, ...more });

/** What a readout or a state display of that label shows in a browser. */
const reading = (page, label) =>
  page.locator(`:is(.takt-readout, .takt-state)[aria-label="${label}"] strong`).textContent();

const reads = (page, label, text) => until(async () => (await reading(page, label)) === text, `${label}: ${text}`);

const goTo = (page, name) =>
  page.getByRole('navigation', { name: 'Pages of this machine' }).getByRole('link', { name }).click();

/** Into a set-point. */
async function enter(page, label, value) {
  const form = page.getByRole('form', { name: label });
  await form.getByRole('textbox').fill(String(value));
  await form.getByRole('button', { name: 'Set' }).click();
  await form.getByRole('button', { name: 'Set', disabled: true }).waitFor();
}

module.exports = { dashboardPage, enter, goTo, otherPage, ownDashboard, reading, reads, stockWidget, widget };
