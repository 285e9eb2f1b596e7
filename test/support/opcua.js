// node-opcua as it comes, at the other end. No independent OPC UA stack is packaged for Debian.
const { afterTest, tempDir } = require('./hooks');
const { freePort } = require('./ports');

let shared;

/** Loaded on first use, since it takes a second. Keys take a while too, so the tests share theirs. */
function library() {
  if (!shared) {
    require('../../dist/nodes/links/opcua/io/skip-key-test');
    const debug = require('node-opcua-debug');
    debug.setWarningLogger(() => undefined);
    debug.setErrorLogger(() => undefined);
    shared = { opcua: require('node-opcua'), folders: { client: tempDir(), server: tempDir(), users: tempDir() } };
  }
  const { opcua, folders } = shared;
  const store = (role) =>
    new opcua.OPCUACertificateManager({ rootFolder: folders[role], automaticallyAcceptUnknownCertificate: true });
  return { opcua, store };
}

async function connect(port, { isEncrypted = false, user } = {}) {
  const { opcua, store } = library();
  const client = opcua.OPCUAClient.create({
    clientCertificateManager: store('client'),
    endpointMustExist: false,
    connectionStrategy: { maxRetry: 0 },
    ...(isEncrypted && { securityMode: 'SignAndEncrypt', securityPolicy: 'Basic256Sha256' }),
  });
  afterTest(() => client.disconnect());
  await client.connect(`opc.tcp://127.0.0.1:${port}`);
  const session = await client.createSession(user && { type: opcua.UserTokenType.UserName, ...user });
  const plain = ({ statusCode, value }) => (statusCode.isGood() ? value.value : statusCode.name);
  return {
    client,
    session,
    read: async (name, attributeId = 13) => plain(await session.read({ nodeId: `ns=1;s=${name}`, attributeId })),
    write: async (name, dataType, value) =>
      (await session.write({ nodeId: `ns=1;s=${name}`, attributeId: 13, value: { value: { dataType, value } } })).name,
    browse: async (nodeId) =>
      (await session.browse(nodeId)).references
        .filter(({ nodeId: id }) => id.namespace === 1)
        .map(({ browseName }) => browseName.name)
        .sort(),
    /** Returns the list that the changes are put on. */
    async subscribe(name) {
      const subscription = await session.createSubscription2({
        requestedPublishingInterval: 10,
        requestedMaxKeepAliveCount: 50,
        requestedLifetimeCount: 3000,
        publishingEnabled: true,
      });
      const changes = [];
      const item = opcua.ClientMonitoredItem.create(
        subscription,
        { nodeId: `ns=1;s=${name}`, attributeId: 13 },
        { samplingInterval: 0, queueSize: 100 },
      );
      item.on('changed', (value) => changes.push(plain(value)));
      return changes;
    },
  };
}

/** A PLC with variables `ns=1;s=NAME`, given as `{ NAME: [dataType, value] }`. */
async function plc(initial, options = {}) {
  const { opcua, store } = library();
  const port = await freePort();
  const server = new opcua.OPCUAServer({
    port,
    host: '127.0.0.1',
    hostname: '127.0.0.1',
    serverInfo: { applicationUri: 'urn:test:plc' },
    serverCertificateManager: store('server'),
    userCertificateManager: store('users'),
    ...options,
  });
  await server.initialize();
  const namespace = server.engine.addressSpace.getOwnNamespace();
  const folder = namespace.addFolder('ObjectsFolder', { browseName: 'Machine' });
  const [variables, writes] = [{}, []];
  const set = (name, value, status = 'Good') => {
    const arrayType = name === 'array' ? 'Array' : 'Scalar';
    variables[name].setValueFromSource({ dataType: initial[name][0], arrayType, value }, opcua.StatusCodes[status]);
  };
  for (const [name, [dataType, value, accessLevel = 3]] of Object.entries(initial)) {
    const common = { organizedBy: folder, nodeId: `s=${name}`, browseName: name, minimumSamplingInterval: 0 };
    variables[name] = namespace.addVariable({ ...common, dataType, accessLevel, userAccessLevel: accessLevel });
    set(name, value);
  }
  server.on('request', ({ nodesToWrite = [] }) =>
    writes.push(...nodesToWrite.map(({ nodeId, value }) => `${nodeId.value}=${value.value.value}`)),
  );
  await server.start();
  afterTest(() => server.shutdown(0));
  return { server, port, set, writes, get: (name) => variables[name].readValue().value.value };
}

module.exports = { connect, plc };
