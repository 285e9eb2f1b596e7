const assert = require('node:assert/strict');
const path = require('node:path');
const { capture, expectAgreement, guardOf, tshark } = require('../support/captures');
const { block } = require('../support/flow');
const { tempDir, tempFile } = require('../support/hooks');
const { dataFile, needs } = require('../support/peers');

const DROP_OUT = 'powerlink/openpowerlink-2cn-mapping.pcapng';
const SERVO = 'powerlink/br-acopos-2axis-excerpt.pcapng';
const csvFile = () => path.join(tempDir(), 'values.csv');

async function verdictOf(file, drives, settings) {
  const rows = drives.map((row) => ({ homedBit: -1, homingBit: -1, ...row }));
  const names = rows.map(({ drive }) => drive);
  const flow = [block('powerlink', 'listener', { drives: rows }), guardOf(names, settings)];
  const { status, stdout } = await capture(file, '--json', '--guard', tempFile('flow.json', JSON.stringify(flow)));
  return { status, ...JSON.parse(stdout).guard };
}

describe('published POWERLINK captures', () => {
  describe('against tshark', () => {
    before(function () {
      needs(this, 'tshark');
    });

    it('two CiA 402 nodes: the counts, and the values by the mapping that tshark has learnt', async function () {
      const file = dataFile(this, DROP_OUT);
      // The status word, the internal position, the position and the velocity, all as unsigned numbers.
      const valuesOf = ({ mapped }) =>
        mapped
          .split(',')
          .slice(2)
          .map((value) => value | 0);
      const flags = ['--position', '6', '--speed', '10'];
      const counts = await expectAgreement(file, await tshark(file), csvFile(), flags, valuesOf);
      assert.deepEqual(counts.nodes, { 1: { pres: 540, valid: 365 }, 2: { pres: 626, valid: 612 } });
    });

    it('a B&R servo: the counts, an integer position and a float speed', async function () {
      const file = dataFile(this, SERVO);
      const valuesOf = ({ payload }) => {
        const bytes = Buffer.from(payload, 'hex');
        return bytes.length < 100 ? [] : [bytes.readInt32LE(92), bytes.readFloatLE(96)];
      };
      const flags = ['--position', '92', '--speed', '96:f32'];
      const counts = await expectAgreement(file, await tshark(file), csvFile(), flags, valuesOf);
      assert.deepEqual(counts.nodes, { 1: { pres: 1249, valid: 1249 }, 2: { pres: 1250, valid: 1250 } });
    });
  });

  it('a guard trips in the frame in which a node drops out, and again after the gap in the file', async function () {
    const drives = [1, 2].map((node) => ({ drive: `axis${node}`, node, positionAt: 6, speedAt: 10 }));
    const { status, armed, trips } = await verdictOf(dataFile(this, DROP_OUT), drives, { staleMs: 1000 });
    assert.deepEqual([status, armed.frame], [1, 1007]);
    assert.deepEqual(
      trips.map(({ frame, rule, safeAgain }) => [frame, rule, safeAgain.frame]),
      [
        [1198, 'data', 2427],
        [4001, 'data', 4006],
      ],
    );
    assert.match(trips[0].reason, /"axis1" is not OPERATIONAL/);
    assert.match(trips[1].reason, /has been silent for 593\d\d/);

    // By tshark, node 1 is silent before that: from frame 1013 at 4.345 s. Frame 1036 is the SoC at 4.458 s.
    const [early] = (await verdictOf(dataFile(this, DROP_OUT), drives, { staleMs: 100 })).trips;
    assert.equal(early.frame, 1036);
    assert.match(early.reason, /"axis1" has been silent for 113.3 ms/);
  });

  it('the servo, which moves to 234, passes a limit of 240 and trips one of 200', async function () {
    const drives = [{ drive: 'servo', node: 2, positionAt: 92, speedAt: 96, speedType: 'f32' }];
    const within = (max) =>
      verdictOf(dataFile(this, SERVO), drives, { axes: [{ drive: 'servo', acceleration: 1, min: -10, max }] });
    assert.equal((await within(240)).status, 0);
    assert.equal((await within(200)).trips[0].rule, 'servo.limits');
  });
});
