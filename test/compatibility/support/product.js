// All that these tests import from the product. For the rest they use flows, the command line and HTTP.
const from = (file) => require(`../../../dist/${file}`);

const { catalog, devices } = from('nodes/host/catalog');
const { readSettings } = from('nodes/host/flow/reading');
const { migrateSettings, currentVersion, initialSettings } = from('nodes/core/settings');
const { readSequence, sequenceCells, sequenceJson } = from('nodes/manipulator/teach/sequence-file');

const others = [
  from('nodes/host/flow/cell-settings').cellNode,
  from('nodes/hmi/page-access').pageAccess,
  ...from('nodes/hmi').widgets,
  ...devices,
];

module.exports = {
  /** The declaration of every node, by its type. */
  declarations: new Map([...catalog, ...others.map((each) => [each.type, each])]),
  ...{ currentVersion, initialSettings, migrateSettings, readSettings },
  ...{ readSequence, sequenceCells, sequenceJson },
  csvLines: from('nodes/core/csv').csvLines,
  readScenarios: from('cli/scenario/format').readScenarios,
  playScenario: from('cli/scenario/player').playScenario,
};
