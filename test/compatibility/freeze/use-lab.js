// Uses a lab under `taktline start`: accounts, a deploy, a recorded run, bookings, and with all that the command log.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { program, startLab } = require('../../support/lab');
const until = require('../../support/until');
const { Client, PASSWORD, ROLES } = require('../../support/users');
const { workshop } = require('./own-flows');

const BOOKINGS = '/taktline/api/bookings';
const WEEK_MS = 7 * 86_400_000;
const ACCOUNTS = ROLES.map((role) => ({ name: role, role, password: PASSWORD }));

async function jsonOf(request) {
  const response = await request;
  assert.ok(response.ok, await response.clone().text());
  return response.json();
}

async function recordRun(client, flow) {
  const command = (action, more) => jsonOf(client.post('/taktline/online/command', { action, cell: 'line', ...more }));
  const read = async (signal) => (await client.online([signal], { name: 'line' })).signals[0].value;
  const start = flow.find(({ type, settings }) => type === 'takt-button' && settings.signal === 'line.start');
  await command('record');
  await until(async () => (await client.view(start.id)).reason === '');
  await client.command(start.id, 'press');
  await until(() => read('feed.belt.run'));
  await command('force', { signal: 'line.estop', value: true });
  await until(() => read('line.alarm'));
  await command('release');
  const { result } = await command('saveRecording');
  await command('discardRecording');
  return result;
}

/** One slot that is over and has handed back its flow, and one that is to come. */
async function book(student) {
  const slot = { machine: 'juggler', minutes: 30 };
  const over = await jsonOf(student.post(BOOKINGS, { ...slot, start: 'now' }));
  const listed = async () => (await jsonOf(student.fetch(BOOKINGS))).bookings[0];
  await until(async () => (await listed()).workspace?.state === 'running');
  await jsonOf(student.fetch(`${BOOKINGS}/${over.id}`, { method: 'DELETE' }));
  await until(async () => (await listed()).flowUrl);
  const coming = await jsonOf(student.post(BOOKINGS, { ...slot, start: new Date(Date.now() + WEEK_MS).toISOString() }));
  return { over, coming };
}

/** Resolves to the recorded scenario, and to a request for each route. */
async function useLab(dataDir) {
  for (const { name, role, password } of ACCOUNTS) {
    const parameters = [...program('dist/cli/main.js'), 'user', 'add', name, '--role', role, '--data', dataDir];
    assert.equal(spawnSync(process.execPath, parameters, { input: password }).status, 0);
  }
  const lab = await startLab({ dataDir });
  const admin = await new Client(lab.url).logIn('admin');
  const flow = [...(await jsonOf(admin.fetch('/flows'))), ...workshop];
  assert.ok((await admin.post('/flows', flow)).ok);
  await until(async () => (await admin.online([], { name: 'workshop' })).name === 'workshop');
  const recorded = await recordRun(await admin.connect(), flow);
  const { over, coming } = await book(await new Client(lab.url).logIn('operator'));
  admin.socket.close();
  await lab.stop();

  const pages = ['login', 'account', 'accounts', 'log', 'log.csv', 'bookings'].map((page) => `/taktline/${page}`);
  const requests = [
    ...['/', '/auth/login', '/dashboard/line', ...pages].map((route) => [`GET ${route}`]),
    [`GET ${BOOKINGS}`],
    [`GET ${BOOKINGS}/${over.id}/flow`],
    [`POST ${BOOKINGS}/${coming.id}/restart`],
    [`POST ${BOOKINGS}/${coming.id}/clean-up`],
    [`DELETE ${BOOKINGS}/${coming.id}`],
    [`POST ${BOOKINGS}`, { machine: 'juggler', start: coming.start, end: coming.end, student: 'service' }],
    ['POST /taktline/online', {}],
    ['POST /taktline/online/command', { cell: 'workshop', action: 'release' }],
    // Their refusals show that they are there, with no grading and no server to browse.
    ['POST /taktline/check', {}],
    ['POST /taktline/opcua/browse', {}],
    ['POST /auth/token', `username=viewer&password=${PASSWORD}`],
    ['POST /auth/revoke'],
    ['POST /taktline/logout'],
  ];
  return { recorded, requests };
}

module.exports = { ACCOUNTS, useLab };
