const { readFlow } = require('./flow');

/** The base, theme, page and one group of Dashboard 2, as the shipped line has them. The group's id is `group`. */
function dashboardPage() {
  const line = readFlow('flows/line.json');
  const group = { ...line.find(({ type }) => type === 'ui-group'), id: 'group' };
  return [...line.filter(({ type }) => /^ui-(base|theme|page)$/.test(type)), group];
}

/** A stock widget of the shipped line, in that group. */
function stockWidget(type, id, more) {
  const { g: _group, ...widget } = readFlow('flows/line.json').find((node) => node.type === type);
  return { ...widget, id, z: 'tab', group: 'group', width: 3, ...more };
}

module.exports = { dashboardPage, stockWidget };
