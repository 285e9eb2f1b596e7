const assert = require('node:assert/strict');
const path = require('node:path');
const { block, cell } = require('../support/flow');
const { tempDir } = require('../support/hooks');
const { live } = require('../support/live');
const { connect } = require('../support/opcua');
const { freePort } = require('../support/ports');
const until = require('../support/until');
const { addAccounts, PASSWORD, ROLES } = require('../support/users');

async function serve(settings) {
  const [port, userDir] = [await freePort(), tempDir()];
  const accounts = await addAccounts(userDir);
  const signals = [
    { name: 'level', type: 'number' },
    { name: 'gain', type: 'number', role: 'service' },
  ];
  const control = await live([cell({ signals }), block('opcua-server', 'server', { port, ...settings })], {
    dataDir: path.join(userDir, 'taktline'),
  });
  return { port, accounts, control };
}

describe('logins to the OPC UA server', () => {
  it('use the accounts and their roles, are logged, and end with the account', async () => {
    const { port, accounts, control } = await serve();
    await assert.rejects(connect(port), /BadIdentityTokenRejected/);
    await assert.rejects(
      connect(port, { user: { userName: 'admin', password: 'a wrong guess' } }),
      /BadUserAccessDenied/,
    );
    const [outcomes, clients] = [{}, {}];
    for (const [index, role] of ROLES.entries()) {
      const client = (clients[role] = await connect(port, { user: { userName: role, password: PASSWORD } }));
      outcomes[role] = [
        typeof (await client.read('default/level')),
        await client.write('default/level', 'Double', index + 1),
        await client.write('default/gain', 'Double', index + 1),
      ];
    }
    assert.deepEqual(outcomes, {
      viewer: ['number', 'BadUserAccessDenied', 'BadUserAccessDenied'],
      operator: ['number', 'Good', 'BadUserAccessDenied'],
      service: ['number', 'Good', 'Good'],
      admin: ['number', 'Good', 'Good'],
    });
    const { log } = control.deployed.host.access;
    await until(async () =>
      (await log.latest(50)).some(
        ({ user, via, command }) => user === 'operator' && via.startsWith('OPC UA') && command === 'set level to 2',
      ),
    );

    const { cell: booked } = control.deployed;
    await booked.reserve({ holder: 'operator', admitsAdmins: false, stops: [], refusal: 'It is booked.' });
    const writeLevel = (role) => clients[role].write('default/level', 'Double', 4);
    assert.deepEqual([await writeLevel('operator'), await writeLevel('admin')], ['Good', 'BadUserAccessDenied']);
    await booked.reserve(undefined);

    await accounts.remove('service');
    // This client answers a closed session by logging in again, and keeps its write waiting.
    clients.service.write('default/gain', 'Double', 99).catch(String);
    await until(
      async () => (await log.latest(50)).filter(({ command, refusal }) => command === 'log in' && refusal).length > 1,
    );
    await control.scans(3);
    await control.reach({ level: 4, gain: 4 });
  });

  it('let a client without login only read, if the node says so', async () => {
    const client = await connect((await serve({ anonymous: 'viewer' })).port);
    assert.deepEqual(
      [await client.read('default/level'), await client.write('default/level', 'Double', 1)],
      [0, 'BadUserAccessDenied'],
    );
  });
});
