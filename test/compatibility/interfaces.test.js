const assert = require('node:assert/strict');
const { readFlow, root } = require('../support/flow');
const { spawnSync } = require('node:child_process');
const { deployWhole, describeCell } = require('./support/cells');
const { refusalsOf } = require('./support/commands');
const { assertKept, lossesOf } = require('./support/kept');
const { describeNode, describePins, hasAll, PIN_RULES, SETTING_RULES } = require('./support/nodes');
const { declarations, migrateSettings } = require('./support/product');
const { Release } = require('./support/release');

/** What flows with a node of that release would lose today. */
/** The links of 0.1.0 carried each point's quality in a pin of its own, which no flow could bind or wire. */
function withoutQualityPins({ inputs, outputs, ...others }) {
  const usable = (pins) => Object.fromEntries(Object.entries(pins).filter(([name]) => !name.endsWith(' good')));
  return { ...others, inputs: usable(inputs), outputs: usable(outputs) };
}

function lossesOfNode(type, frozen, declaration = declarations.get(type)) {
  if (!declaration) return [`${type} is gone`];
  const today = describeNode(declaration);
  const migrated = (settings) => migrateSettings({ version: frozen.version, settings }, declaration.migrations);
  return [
    // A setting that a flow leaves out must still come to what it was.
    ...lossesOf(migrated(frozen.defaults), { ...today.defaults, ...migrated({}) }, {}, [type, 'defaults']),
    // Once it has a migration, its frozen flows and that migration's own test answer for the old settings.
    ...(today.version === frozen.version ? lossesOf(frozen.settings, today.settings, SETTING_RULES, [type]) : []),
    ...(hasAll(today.commands, frozen.commands) ? [] : [`${type} has lost one of ${frozen.commands.join(', ')}`]),
    ...lossesOf(frozen.device, today.device, {}, [type, 'device']),
    ...frozen.variants.flatMap(({ settings, pins }) =>
      lossesOf(withoutQualityPins(pins), describePins(declaration, settings, frozen.version), PIN_RULES, [type]),
    ),
  ];
}

for (const release of Release.all()) {
  describe(`what was written against release ${release.name}`, () => {
    it('finds every node with its settings, defaults, choices, pins and commands', () => {
      const nodes = Object.entries(release.json('nodes.json'));
      assert.ok(nodes.length > 100);
      assert.deepEqual(
        nodes.flatMap(([type, frozen]) => lossesOfNode(type, frozen)),
        [],
      );
    });

    it("finds the shipped cells' signals, at their addresses and on their servers", async () => {
      for (const [name, frozen] of Object.entries(release.json('cells.json'))) {
        const flow = readFlow(`flows/${name}.json`);
        assertKept({ [name]: frozen }, { [name]: describeCell(flow, await deployWhole(flow)) });
      }
    });

    it('finds every command with its flags', () => {
      const commands = Object.entries(release.json('flags.json'));
      const refusals = refusalsOf([...commands, ['check', ['--jason']]]);
      assert.match(refusals.pop(), /--jason/);
      assert.deepEqual(refusals, Array(commands.length).fill(''));
    });
  });
}

describe('the comparison with a frozen node', () => {
  const frozen = new Release(Release.folderOf('0.1.0')).json('nodes.json')['takt-counter'];
  const counter = declarations.get('takt-counter');
  const { mode, retain, ...others } = counter.settings;
  const withSettings = (settings) => ({ settings: { ...others, ...settings } });
  const withPins = (side, change) => ({ [side]: (settings) => change(counter[side](settings)) });
  const lossesWith = (change) => lossesOfNode('counter', frozen, { ...counter, ...change }).join('\n');

  for (const [name, [change, loss]] of Object.entries({
    'a renamed setting': [withSettings({ mode, keep: retain }), /retain: was .* is gone/],
    'another default': [withSettings({ retain, mode: { ...mode, initial: 'CTD' } }), /mode: was "CTU", and is "CTD"/],
    'a choice less': [withSettings({ retain, mode: { ...mode, options: { CTU: '' } } }), /mode > choices/],
    'a pin less': [withPins('inputs', ({ load, ...pins }) => pins), /inputs > load/],
    'a pin of another type': [withPins('outputs', (pins) => ({ ...pins, count: pins.out })), /count > type/],
    'a new port above the old': [withPins('outputs', (pins) => ({ first: pins.out, ...pins })), /ports/],
    'a new pin that must be bound': [withPins('inputs', (pins) => ({ ...pins, on: { type: 'bool' } })), /mustBeBound/],
  })) {
    it(`finds ${name}`, () => assert.match(lossesWith(change), loss));
  }

  it('allows new settings, choices and pins, and a renaming with a migration', () => {
    const grown = {
      ...withSettings({ retain, wraps: retain, mode: { ...mode, options: { ...mode.options, RING: '' } } }),
      ...withPins('inputs', (pins) => ({ ...pins, hold: pins.load })),
      ...withPins('outputs', (pins) => ({ ...pins, wrapped: pins.out })),
    };
    const migrations = [({ retain: keep = false, ...rest }) => ({ ...rest, keep })];
    assert.equal(lossesWith(grown) + lossesWith({ ...withSettings({ mode, keep: retain }), migrations }), '');
  });
});

describe('freezing a release', () => {
  it('refuses to write over a folder', () => {
    const parameters = ['test/compatibility/freeze', Release.folderOf('0.1.0')];
    const { status, stderr } = spawnSync(process.execPath, parameters, { cwd: root, encoding: 'utf8' });
    assert.match(`${status} ${stderr}`, /^2 .* is frozen already/);
  });
});
