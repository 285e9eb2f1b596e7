const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { InputError } = require('../../dist/nodes/core/errors');
const { pictureDriver } = require('../../dist/nodes/robot/io/picture-link');
const { deploy } = require('../support/deploy');
const { shippedFlow, withoutPages } = require('../support/flow');
const { fillDiskFor, tempDir } = require('../support/hooks');

function cameraFolder(keep) {
  const dataDir = tempDir();
  const link = pictureDriver.create({ folder: 'robot' }, { dataDir, offline: false });
  const folder = path.join(dataDir, 'pictures/robot');
  return {
    folder,
    files: () => fs.readdirSync(folder),
    async shoot(isKept) {
      const shot = { picture: { width: 1, height: 1, pixels: new Uint8Array(3) }, isKept };
      link.configure([{ keep, shots: [shot] }]);
      link.afterScan();
      await link.close();
      return shot.outcome;
    },
  };
}

describe("a simulated camera's pictures", () => {
  it('are refused beyond Keep, and none is deleted; those that are only shown do not count', async () => {
    const camera = cameraFolder(2);
    const files = [];
    for (const isKept of [true, false, false, true]) files.push((await camera.shoot(isKept)).file);
    assert.match((await camera.shoot(true)).message, /holds 2 pictures, and the camera saves at most 2. Move some/);
    assert.equal((await camera.shoot(false)).file, 'latest.png');
    assert.deepEqual(camera.files(), [...new Set(files)].sort());
  });

  it('stay whole on a full disk', async function () {
    const camera = cameraFolder(2);
    await camera.shoot(false);
    const before = fs.readFileSync(path.join(camera.folder, 'latest.png'));
    fillDiskFor(this, path.join(camera.folder, 'latest.png.tmp'));
    assert.match((await camera.shoot(false)).message, /no space left.*Free some space/);
    assert.deepEqual(
      [camera.files(), fs.readFileSync(path.join(camera.folder, 'latest.png'))],
      [['latest.png'], before],
    );
  });

  it('of Pick and place are not kept, and one that cannot be saved raises an alarm', async () => {
    const kept = [];
    const { create } = pictureDriver;
    pictureDriver.create = (...parameters) => {
      let shots = [];
      const afterScan = () => {
        for (const shot of shots.splice(0)) {
          kept.push(shot.isKept);
          shot.outcome = shot.isKept ? new InputError('full') : { file: 'latest.png' };
        }
      };
      return { ...create(...parameters), configure: ([part]) => ({ shots } = part), afterScan };
    };
    const cell = await deploy(withoutPages(shippedFlow('robot'))).finally(() => (pictureDriver.create = create));
    cell.set({ 'robot.enable': true }).run(0.5).pulse('place.start');
    cell.runUntil(() => cell.get('place.idle'), 60);
    assert.deepEqual([kept, cell.run(0.1).alarms().active], [[false], []]);
    cell.pulse('camera.snap').run(1);
    assert.deepEqual(
      [kept, cell.alarms().active.map(({ text }) => text)],
      [[false, true], ['The camera has not saved its picture']],
    );
  });
});
