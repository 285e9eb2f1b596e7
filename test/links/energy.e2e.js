const assert = require('node:assert/strict');
const dgram = require('node:dgram');
const { once } = require('node:events');
const { device, magicPacket, mode } = require('../support/energy');
const { block } = require('../support/flow');
const { afterTest, tempDir } = require('../support/hooks');
const { live } = require('../support/live');
const { connect } = require('../support/opcua');
const { dataFile } = require('../support/peers');
const { freePort } = require('../support/ports');
const until = require('../support/until');
const { addAccounts, PASSWORD } = require('../support/users');

const PNEM = 'http://opcfoundation.org/UA/PNEM/';
const QUICK = [mode('Saving', 150, 0.3, 0.1, 0.4), mode('Sleep', 3000, 0.3, 0, 0.3)];
const [MAC_A, MAC_B] = ['02:00:00:00:00:0a', '02:00:00:00:00:0b'];

async function serve(devices, options = {}, settings = {}) {
  const port = await freePort();
  const flow = (nodes) => [...nodes, block('opcua-server', 'server', { port, ...settings })];
  return { port, flow, plant: await live(flow(devices), options) };
}

/** Calls a method of a device. Gives the status, then the outputs. */
async function call({ session }, name, method, dataType, value) {
  const objectId = `ns=1;s=default/devices/${name}-${method === 'SwitchOffWOL' ? 'EnergyPowerOff' : 'EnergyStandbyManagement'}`;
  const { references } = await session.browse(objectId);
  const methodId = references.find(({ browseName }) => browseName.name === method).nodeId;
  const { statusCode, outputArguments } = await session.call({
    objectId,
    methodId,
    inputArguments: dataType ? [{ dataType, value }] : [],
  });
  return [statusCode.name, ...(outputArguments ?? []).map((each) => each.value)];
}

describe('energy devices over OPC UA', () => {
  const standby = (member) => `default/devices/m-EnergyStandbyManagement-${member}`;
  const STATUS = standby('StandbyManagementStatus');

  it("take StartPause and EndPause, with the standard's statuses and return codes", async () => {
    const { port, plant } = await serve([device('m', { modes: QUICK, mac: MAC_A })]);
    const client = await connect(port);
    const changes = await client.subscribe(STATUS);
    await until(() => changes.length === 1);
    assert.deepEqual(await call(client, 'm', 'StartPause', 'Double', 700), ['Uncertain', 0, 0, 0, 0, 0x50]);
    assert.deepEqual(await call(client, 'm', 'StartPause', 'Double', -1), ['BadOutOfRange']);
    assert.deepEqual(await call(client, 'm', 'StartPause', 'Double', 60_000), ['Good', 1, 300, 400, 100, 0]);
    await plant.reach({ 'm.state': 4 });
    await until(() => changes.includes(4));
    const { idSource, idDestination, regularTimeToOperate, modePowerConsumption } = await client.read(
      standby('EnergySavingModeStatus-StateInformation'),
    );
    assert.deepEqual(
      [idSource, idDestination, regularTimeToOperate, modePowerConsumption],
      [1, 1, 400, Math.fround(0.15)],
    );
    assert.equal(await client.read(standby('PauseTime')), 60_000);
    assert.equal(await client.read('default/devices/m-EnergyMeasurement-AcActivePowerTotal'), 150);
    assert.deepEqual(await call(client, 'm', 'SwitchToEnergySavingMode', 'Byte', 9), ['Uncertain', 1, 0, 0, 0, 0x52]);
    assert.deepEqual(await call(client, 'm', 'EndPause'), ['Good', 400, 0]);
    await until(() => changes.length === 5);
    assert.deepEqual(changes, [2, 3, 4, 5, 2]);

    await plant.set({ 'm.operate': true });
    await until(() => changes.at(-1) === 0);
    assert.deepEqual(await call(client, 'm', 'StartPause', 'Double', 60_000), ['Uncertain', 0, 0, 0, 0, 0x53]);
    await plant.set({ 'm.operate': false });
    await plant.reach({ 'm.state': 0 });
    assert.deepEqual(await call(client, 'm', 'SwitchOffWOL'), ['Good', 0xfe, 300, 300, 0, 0]);
    await until(() => changes.at(-1) === 7);
    assert.deepEqual(await call(client, 'm', 'EndPause'), ['Uncertain', 0, 0x54]);
    assert.equal(
      (await client.read('default/devices/m-EnergyPowerOff-WOLMagicPacket')).toString('hex'),
      '02000000000a',
    );
    assert.equal(await client.read('default/devices/m-EnergyPowerOff-ModePowerConsumption'), 3);
    assert.equal((await client.read(standby('StandbyManagementStatus-EnumStrings')))[7].text, 'Sleep mode WOL');
    assert.equal(
      (await client.read('default/devices/m-EnergyMeasurement-AcActivePowerTotal-EngineeringUnits')).unitId,
      5_723_220,
    );
  });

  it('take a written PauseTime, and follow a deploy', async () => {
    const { port, plant, flow } = await serve([device('m'), device('gone')]);
    const client = await connect(port);
    assert.equal(await client.write(standby('PauseTime'), 'Double', 1000), 'Uncertain');
    assert.equal(await client.write(standby('PauseTime'), 'Double', 600_000), 'Good');
    assert.equal(await client.read(STATUS), 3);
    assert.equal(await client.read(standby('EnergySavingModes-Mode2-TimeMinPause')), 110_000);
    await plant.deployed.redeploy(flow([device('m', { modes: QUICK.slice(0, 1) }), device('new')]));
    await until(async () => String(await client.browse('ns=1;s=default/devices/')) === 'm,new');
    assert.equal(await client.read(standby('EnergySavingModes-Mode1-TimeToPause')), 300);
    assert.equal(await client.read(standby('EnergySavingModes-Mode2-TimeToPause')), 'BadNodeIdUnknown');
  });

  it("refuse a user below the device's role", async () => {
    const userDir = tempDir();
    await addAccounts(userDir);
    const { port, plant } = await serve([device('m'), device('guarded', { role: 'service' })], {
      dataDir: `${userDir}/taktline`,
    });
    const as = (userName) => connect(port, { user: { userName, password: PASSWORD } });
    const [viewer, operator] = [await as('viewer'), await as('operator')];
    assert.deepEqual(await call(viewer, 'm', 'StartPause', 'Double', 60_000), ['BadUserAccessDenied']);
    assert.equal(await viewer.write(standby('PauseTime'), 'Double', 60_000), 'BadUserAccessDenied');
    assert.deepEqual(await call(operator, 'guarded', 'SwitchOffWOL'), ['BadUserAccessDenied']);
    await plant.scans(2);
    await plant.reach({ 'm.state': 0, 'guarded.state': 0 });
    assert.equal((await call(operator, 'm', 'StartPause', 'Double', 60_000))[0], 'Good');
  });

  it('have types that agree with the published nodeset', async function () {
    const published = dataFile(this, 'opcua/Opc.Ua.PnEm.NodeSet2.xml');
    const { AddressSpace, generateAddressSpace, nodesets } = require('node-opcua');
    const { PNEM_NODESET } = require('../../dist/nodes/links/opcua/io/pnem-types');
    const [theirs, ours] = [AddressSpace.create(), AddressSpace.create()];
    afterTest(() => [theirs, ours].forEach((space) => space.dispose()));
    await generateAddressSpace(theirs, [nodesets.standard, nodesets.di, published]);
    await generateAddressSpace(ours, [nodesets.standard, { name: 'ours', source: PNEM_NODESET }]);
    const namespace = ours.getNamespace(PNEM);

    function describeNode(node) {
      const inSpace = (index) => node.addressSpace.getNamespaceUri(index);
      const id = (nodeId) => nodeId && `${inSpace(nodeId.namespace)}${nodeId.value}`;
      const list = node.browseName.name.match(/Arguments|^Enum/) ? node.readValue().value.value : [];
      return {
        name: `${inSpace(node.browseName.namespaceIndex)}${node.browseName.name}`,
        kind: [node.nodeClass, node.isAbstract, node.valueRank, node.modellingRule, node.inverseName?.text],
        ids: [node.dataType, node.typeDefinition, node.subtypeOf, node.parent?.nodeId].map(id),
        fields:
          node.isStructure?.() &&
          node.getStructureDefinition().fields.map(({ name, dataType }) => [name, id(dataType)]),
        encoding: node.isStructure?.() && id(node.binaryEncodingNodeId),
        list: list.map((each) =>
          each.dataType ? [each.name, id(each.dataType), each.valueRank] : (each.displayName ?? each).text,
        ),
      };
    }
    const theirIndex = theirs.getNamespaceIndex(PNEM);
    const nodes = [...namespace.nodeIterator()];
    assert.ok(nodes.length > 70);
    for (const node of nodes) {
      const twin = theirs.findNode(`ns=${theirIndex};i=${node.nodeId.value}`);
      assert.deepEqual(describeNode(node), describeNode(twin));
      const mandatory = twin.getAggregates().filter(({ modellingRule }) => modellingRule === 'Mandatory');
      assert.deepEqual(
        mandatory.filter(({ nodeId }) => !namespace.findNode(`ns=${namespace.index};i=${nodeId.value}`)).map(String),
        [],
      );
    }
  });
});

describe('Wake-on-LAN', () => {
  it('waits for a busy port, then wakes the device whose MAC a real packet carries, and no other', async () => {
    const [port, squatter, sender] = [await freePort(), dgram.createSocket('udp4').unref(), dgram.createSocket('udp4')];
    afterTest(() => sender.close());
    await once(squatter.bind(port, '127.0.0.1'), 'listening');
    const plant = await live([
      device('a', { modes: QUICK, mac: MAC_A }),
      device('b', { modes: QUICK, mac: MAC_B.toUpperCase().replaceAll(':', '-') }),
      block('wake-on-lan', 'wol', { port }, {}, { writes: { packets: 'packets' } }),
    ]);
    await plant.showsStatus('wol', /is in use/);
    squatter.close();
    await plant.showsStatus('wol', /^UDP port/);
    await plant.set({ 'a.toSleep': 'pulse', 'b.toSleep': 'pulse' });
    await plant.reach({ 'a.state': 8, 'b.state': 8 });

    const send = (...parts) => sender.send(Buffer.concat(parts), port, '127.0.0.1');
    send(magicPacket(MAC_A).subarray(0, 101));
    send(magicPacket(MAC_A).subarray(1));
    send(magicPacket(MAC_A).fill(1, 60, 61));
    send(magicPacket('02:00:00:00:00:0c'));
    send(Buffer.from([1, 0xff, 0xff]), magicPacket(MAC_B), Buffer.from('secret'));
    await plant.reach({ packets: 2, 'a.state': 8, 'b.state': 0 });
    send(magicPacket(MAC_A));
    await plant.reach({ packets: 3, 'a.state': 0 });
  });
});
