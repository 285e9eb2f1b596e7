const fs = require('node:fs');
const path = require('node:path');
const { setTimeout: pause } = require('node:timers/promises');
const { prepareDataFolder, shippedCells } = require('../../dist/cli/data-folder');
const { Desk } = require('../../dist/cli/remote/desk');
const { RemoteLab } = require('../../dist/cli/remote/remote-lab');
const { Accounts } = require('../../dist/nodes/access/accounts');
const { UTC } = require('../../dist/nodes/classroom/remote/local-time');
const { seal } = require('../../dist/nodes/core/sealed-file');
const { deploy } = require('../support/deploy');
const { afterTest, tempDir } = require('../support/hooks');
const { program, startServer } = require('../support/lab');
const { freshPortOffset } = require('../support/ports');
const untilSoon = require('../support/until');
const { PASSWORD } = require('../support/users');

const ROLES = { ann: 'operator', bob: 'operator', '<i>eve': 'operator', vic: 'viewer', sam: 'service', root: 'admin' };
const from = (name) => ({ via: 'test', user: { name, role: ROLES[name] } });
/** The time of day on a day on which no clocks change. */
const at = (time) => Date.parse(`2031-05-06T${time}Z`);
const LOOK_AGAIN_MS = 150;
let hash;

/** Each look is a request to a real lab, and at the usual pace those would cost more than the lab itself. */
const until = (look, what = String(look)) => untilSoon(async () => (await look()) || pause(LOOK_AGAIN_MS), what);

/** All have the same password, since each hash takes its time. */
async function addClass(dataDir) {
  if (!hash) {
    const seed = new Accounts(tempDir());
    await seed.add('seed', 'viewer', PASSWORD);
    hash = seed.get('seed').password;
  }
  const accounts = Object.entries(ROLES).map(([name, role]) => ({ name, role, password: hash }));
  fs.mkdirSync(dataDir, { recursive: true });
  fs.writeFileSync(path.join(dataDir, 'accounts.json'), seal(JSON.stringify({ accounts })));
}

/** `taktline start` with this flow, the class's accounts, and a system clock that `setClock` sets. */
async function startClassLab(flow, nowMs) {
  const userDir = tempDir();
  await prepareDataFolder(userDir, shippedCells());
  fs.writeFileSync(path.join(userDir, 'flows.json'), JSON.stringify(flow));
  await addClass(path.join(userDir, 'taktline'));
  const flags = ['--port', 0, '--data', userDir, '--port-offset', freshPortOffset()];
  const lab = await startServer(
    [
      '--require',
      require.resolve('./loopback-udp'),
      ...program('test/classroom/shifted-clock.js'),
      nowMs,
      'start',
      ...flags,
    ],
    /is ready at (http:\/\/[\d.:]+)/,
  );
  return Object.assign(lab, { userDir, setClock: (ms) => lab.child.stdin.write(`${ms}\n`) });
}

/** A workspace with no process. The test answers in its place. */
class FakeWorkspace {
  address = { port: 0, secret: '' };
  images = [];
  answer = () => ({ changes: [], isAll: false });

  constructor(setup) {
    this.setup = setup;
    this.flowFile = path.join(setup.folder, 'flows.json');
  }

  async exchange(image) {
    this.images.push(image);
    return this.answer(image);
  }

  async stop() {
    this.address = undefined;
  }
}

/** The remote lab in this process and in virtual time. It follows the clock only in `goTo` and `settle`. */
async function virtualLab(flow, { dataDir, nowMs = at('08:00') } = {}) {
  const cell = await deploy(flow, dataDir && { dataDir });
  if (!dataDir) await addClass(cell.dataDir);
  const [workspaces, warnings] = [[], []];
  const lab = new RemoteLab(cell.host, {
    nowMs: () => nowMs,
    launch: (setup) => workspaces[workspaces.push(new FakeWorkspace(setup)) - 1],
    warn: (text) => warnings.push(text),
  });
  afterTest(() => lab.close());
  await lab.tick();
  const [desk, machine] = [new Desk(lab), cell.cell.name];
  return {
    ...{ cell, lab, desk, workspaces, warnings },
    phase: () => lab.machines.get(machine).phase,
    book: (name, startMs, minutes = 30, more = {}) =>
      desk.book({ machine, student: '', startMs, length: { minutes }, ...more }, from(name), UTC),
    async goTo(ms) {
      nowMs = ms;
      await lab.tick();
    },
    /** Lets a clean-up run to its end. */
    async settle() {
      await lab.tick();
      while (lab.machines.get(machine).phase === 'cleaning') {
        cell.run(0.2);
        await lab.tick();
      }
    },
    /** Those of the class who may command, or write this signal. */
    admitted: (signal) =>
      Object.keys(ROLES).filter((name) => {
        try {
          cell.cell.requireTurn(from(name), signal);
          return true;
        } catch {
          return false;
        }
      }),
  };
}

module.exports = { at, from, ROLES, startClassLab, until, virtualLab };
