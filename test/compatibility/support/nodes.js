// What flows depend on in each type of node, as plain data.
const { currentVersion, declarations, initialSettings, migrateSettings } = require('./product');

const mapValues = (record, map) => Object.fromEntries(Object.entries(record).map(([key, item]) => [key, map(item)]));
const plain = (value) => JSON.parse(JSON.stringify(value));

function describeSettings(schema) {
  return mapValues(schema, ({ kind, unit, min, max, options, maxRows, columns }) => ({
    ...{ kind, unit: unit || undefined, atLeast: min, atMost: max, maxRows },
    choices: options && Object.keys(options),
    columns: columns && describeSettings(columns),
    defaults: columns && initialSettings(columns),
  }));
}

function describePins(declaration, changes, version) {
  const settings = {
    ...initialSettings(declaration.settings),
    ...migrateSettings({ version, settings: changes }, declaration.migrations),
  };
  const [inputs, outputs] = [declaration.inputs(settings), declaration.outputs(settings)];
  const describe = ({ type, unit, initial, signal, topic }) => ({
    type,
    unit: unit || undefined,
    initial,
    signal,
    topic,
  });
  const namesOf = (pins, isMeant) => Object.keys(pins).filter((name) => isMeant(pins[name]));
  return plain({
    inputs: mapValues(inputs, describe),
    outputs: mapValues(outputs, describe),
    ports: namesOf(outputs, ({ fixed }) => !fixed),
    mustBeBound: namesOf(inputs, ({ initial, signal, spare }) => initial === undefined && !signal && !spare),
  });
}

/** Pins follow from settings. These are the defaults, each choice and flag, and the shortest use in `flows`. */
function pinVariants(declaration, flows) {
  const choices = Object.entries(declaration.settings).flatMap(([key, { kind, options = {}, initial }]) =>
    (kind === 'flag' ? [!initial] : Object.keys(options)).map((value) => ({ [key]: value })),
  );
  const uses = flows.flat().filter(({ type, settings }) => type === declaration.type && settings);
  const [shortest] = uses.map(({ settings }) => JSON.stringify(settings)).sort((a, b) => a.length - b.length);
  const variants = new Map();
  for (const settings of [{}, ...choices, JSON.parse(shortest ?? '{}')]) {
    try {
      const pins = describePins(declaration, settings, currentVersion(declaration.migrations));
      if (!variants.has(JSON.stringify(pins))) variants.set(JSON.stringify(pins), { settings, pins });
    } catch (error) {
      // Some settings, such as a name, have no default that works.
      if (!error.summary) throw error;
    }
  }
  return [...variants.values()];
}

function describeNode(declaration) {
  return plain({
    version: currentVersion(declaration.migrations),
    device: declaration.device?.type,
    settings: describeSettings(declaration.settings),
    defaults: initialSettings(declaration.settings),
    commands: Object.keys(declaration.commands ?? {}),
  });
}

function describeNodes(flows) {
  return mapValues(Object.fromEntries(declarations), (declaration) => ({
    ...describeNode(declaration),
    variants: declaration.inputs ? pinVariants(declaration, flows) : [],
  }));
}

const hasAll = (list, wanted) => wanted.every((item) => list.includes(item));

/** How a description may grow. */
const SETTING_RULES = {
  atLeast: (was, is) => is <= was,
  atMost: (was, is) => is >= was,
  maxRows: (was, is) => is >= was,
  choices: (was, is) => Array.isArray(was) && hasAll(is, was),
};
const PIN_RULES = {
  // A wire goes by the number of its port.
  ports: (was, is) => Array.isArray(was) && was.every((name, port) => is[port] === name),
  mustBeBound: (was, is) => hasAll(was, is),
};

module.exports = { describeNode, describeNodes, describePins, hasAll, PIN_RULES, SETTING_RULES };
