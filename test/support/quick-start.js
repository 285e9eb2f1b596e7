// For `node --require`, which threads inherit. Plain Node-RED in `startNodeRed` goes without it, as a user's does.
const fs = require('node:fs');
const Module = require('node:module');
const path = require('node:path');
const { isMainThread } = require('node:worker_threads');

// Most processes here end before optimizing pays, so V8 is to optimize only what is very hot. No lab undoes that.
if (isMainThread) {
  const optimiser = require('../../dist/cli/optimiser');
  optimiser.delayOptimising();
  optimiser.delayOptimising = () => () => undefined;
}

require('./code-cache');

const NODE_RED = path.normalize('node_modules/node-red/lib/red.js');

/**
 * A lab goes without the palette manager, which starts npm, and without the slow core nodes that its stored flow does
 * not use. Deploying one of those later stops the flow, and the lab names the type.
 */
function leaveOutExtras(RED) {
  const { init } = RED;
  RED.init = (server, settings) => {
    const file = path.join(settings.userDir, 'flows.json');
    if (!fs.existsSync(file)) return init(server, settings);
    const { unusedCoreFiles } = require('../../dist/cli/core-nodes');
    const nodesExcludes = unusedCoreFiles(JSON.parse(fs.readFileSync(file, 'utf8')));
    return init(server, { nodesExcludes, externalModules: { palette: { allowInstall: false } }, ...settings });
  };
}

const loadFile = Module.prototype.load;
Module.prototype.load = function (filename) {
  loadFile.call(this, filename);
  if (filename.endsWith(NODE_RED)) leaveOutExtras(this.exports);
};
