const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { ADMIN_LIMITS, Bookings } = require('../../dist/cli/remote/bookings');
const { Shelf } = require('../../dist/cli/remote/shelf');
const { CommandLog } = require('../../dist/nodes/access/command-log');
const { SharedFile } = require('../../dist/nodes/access/shared-file');
const { logView } = require('../../dist/nodes/access/web/views');
const { fillDiskFor, tempDir } = require('../support/hooks');

describe('a full disk', () => {
  for (const copy of ['accounts.json', 'accounts.json.bak']) {
    it(`at ${copy} refuses the change, and leaves both copies as they were`, async function () {
      const folder = tempDir();
      const file = new SharedFile(path.join(folder, 'accounts.json'));
      await file.change(() => ['ann']);
      fillDiskFor(this, path.join(folder, `${copy}.tmp`));
      await assert.rejects(
        file.change(() => ['bob']),
        /cannot be saved .*no space left.*Free some space/,
      );
      assert.deepEqual([file.read(), fs.readdirSync(folder)], [['ann'], ['accounts.json', 'accounts.json.bak']]);
    });
  }

  it("leaves no half flow in a workspace, which would be handed back in place of the student's", async function () {
    const dataDir = tempDir();
    const shelf = new Shelf(dataDir);
    const id = '0123456789abcdef';
    const { folder } = await shelf.prepare(id, ['work']);
    await shelf.handBack(id);
    fillDiskFor(this, path.join(folder, 'flows.json.tmp'));
    await assert.rejects(shelf.prepare(id, []), /no space left/);
    assert.deepEqual([await shelf.handBack(id), JSON.parse(await shelf.read(id))], [false, ['work']]);
  });

  it('holds back the command log, says so on its page, and then loses no entry', async function () {
    const dataDir = tempDir();
    const warnings = [];
    const log = new CommandLog(dataDir, (text) => warnings.push(text));
    const commandsOf = async (each) => (await each.latest(9)).map(({ command }) => command);
    const file = path.join(dataDir, 'commands/000001.jsonl');
    fillDiskFor(this, file);
    for (const command of ['start', 'stop']) {
      log.add({ via: 'page', command });
      await log.idle();
    }
    assert.deepEqual([warnings.length, warnings[0]], [1, log.trouble]);
    assert.match(JSON.stringify(logView([], log.trouble)), /command log cannot be saved \(no space left/);
    fs.rmSync(file);
    await log.idle();
    assert.deepEqual([await commandsOf(new CommandLog(dataDir, assert.fail)), log.trouble], [['stop', 'start'], '']);
  });
});

describe('past bookings', () => {
  it('are never dropped for a new one, which is refused when the list is full', async () => {
    const dataDir = tempDir();
    const past = Array.from({ length: 19_999 }, (_, index) => ({ id: `${index}`, startMs: index, endMs: index + 1 }));
    await new SharedFile(path.join(dataDir, 'bookings.json')).change(() => ({ bookings: past }));
    const bookings = new Bookings(dataDir, () => 1e6);
    const book = (machine) => bookings.add({ machine, student: 'ann', startMs: 2e6, endMs: 3e6 }, ADMIN_LIMITS);
    await book('line');
    await assert.rejects(book('robot'), /The list is full with 20000 bookings/);
    assert.deepEqual([bookings.all().length, bookings.all()[0].id], [20_000, '0']);
  });
});
