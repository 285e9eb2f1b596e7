const assert = require('node:assert/strict');
const fs = require('node:fs');
const { gunzipSync } = require('node:zlib');

// Node ids of OPC 10000-5.
const [HAS_MODELLING_RULE, MANDATORY, SERVER_STATUS, PUBLISH_SUBSCRIBE] = [37, 78, 2256, 14_443];

function nodesOf(image) {
  const records = gunzipSync(image).toString().trim().split('\n').map(JSON.parse);
  return new Map(records.flatMap((record) => (record.nodeId ? [[record.nodeId, record]] : [])));
}

describe("the OPC UA server's part of the standard's nodes", () => {
  it('refers to no node that is left out, and keeps every mandatory member of what stays', () => {
    require('../../dist/nodes/links/opcua/io/skip-key-test');
    const kept = nodesOf(require('../../dist/nodes/links/opcua/io/standard-nodeset').standardNodeset());
    const all = nodesOf(fs.readFileSync(require('node-opcua').nodesets.standard.replace('.xml', '.ndjson.gz')));
    assert.deepEqual([kept.has(SERVER_STATUS), kept.has(PUBLISH_SUBSCRIBE)], [true, false]);

    const named = [...kept.values()].flatMap(({ references, dataType, parentNodeId, methodDeclarationId }) => [
      ...references.flatMap(([, type, other]) => [type, other]),
      ...[dataType, parentNodeId, methodDeclarationId].filter(Boolean),
    ]);
    assert.deepEqual(
      named.filter((nodeId) => !kept.has(nodeId)),
      [],
    );
    const mandatory = [...all.values()].filter(({ references }) =>
      references.some(([, type, other]) => type === HAS_MODELLING_RULE && other === MANDATORY),
    );
    assert.ok(mandatory.length > 1000);
    assert.deepEqual(
      mandatory.filter(({ nodeId, parentNodeId }) => kept.has(parentNodeId) && !kept.has(nodeId)),
      [],
    );
  });
});
