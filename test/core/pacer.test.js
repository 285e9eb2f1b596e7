const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Pacer } = require('../../dist/nodes/core/pacer');
const { deployBlock } = require('../support/deploy');
const { constant } = require('../support/flow');

/** A pacer on a clock that the test moves. */
function paced(intervalMs, onScan = () => {}) {
  const time = { nowMs: 5000, scans: 0 };
  const pacer = new Pacer(
    () => time.nowMs,
    () => onScan(++time.scans),
  );
  pacer.setInterval(intervalMs);
  return { time, pacer };
}

describe('pacer', () => {
  it('catches up after a delay, and counts the late scans', () => {
    const { time, pacer } = paced(10);
    assert.equal(pacer.runDue(), 10);
    time.nowMs += 55;
    assert.equal(pacer.runDue(), 5);
    assert.equal(time.scans, 6);
    assert.deepEqual(pacer.counts, { overruns: 4, lostScans: 0 });
  });

  it('scans in bursts when it is to rest, with no scan lost or counted as late', () => {
    const { time, pacer } = paced(1.25);
    pacer.setInterval(1.25, 8);
    let wakeUps = 0;
    for (; time.nowMs <= 6000; wakeUps++) time.nowMs += pacer.runDue();
    assert.deepEqual([wakeUps, time.scans, pacer.counts], [126, 801, { overruns: 0, lostScans: 0 }]);
  });

  it('gives up a backlog of more than 5 s, and says how many scans that cost', () => {
    const { time, pacer } = paced(10);
    time.nowMs += 60_000;
    pacer.runDue();
    assert.deepEqual([time.scans, pacer.counts.lostScans], [1, 6000]);
  });

  it('lets messages in when the scans take longer than their period', () => {
    const { time, pacer } = paced(10, () => (time.nowMs += 15));
    assert.equal(pacer.runDue(), 0);
    assert.equal(time.scans, 2);
  });

  it('does not make up for a pause', () => {
    const { time, pacer } = paced(Infinity);
    time.nowMs += 3000;
    assert.equal(pacer.runDue(), Infinity);
    pacer.setInterval(10);
    pacer.runDue();
    assert.equal(time.scans, 1);
  });

  describe('report: timers go wrong when the clock is set', () => {
    it('ends a 5 s on-delay on scan 501, though the wall clock jumps an hour forward and back', async () => {
      const cell = await deployBlock('timer', {}, [], { in: constant(true), preset: constant(5) });
      const realNow = Date.now;
      let endedOn;
      const { time, pacer } = paced(10, (scan) => {
        const jumpMs = scan < 100 ? 0 : scan < 300 ? 3_600_000 : -3_600_000;
        Date.now = () => realNow() + jumpMs;
        cell.engine.clock.calendarOriginMs = Date.now();
        if (cell.scan().get('out.out')) endedOn ??= { scan, atMs: time.nowMs - 5000 };
      });
      try {
        while (time.scans < 600) time.nowMs += pacer.runDue();
      } finally {
        Date.now = realNow;
      }
      assert.deepEqual(endedOn, { scan: 501, atMs: 5000 });
    });

    it('gathers no drift in a day of late wake-ups', () => {
      const lateness = fc.sample(fc.double({ min: 0, max: 40, noNaN: true }), 1009);
      const { time, pacer } = paced(10);
      const endMs = time.nowMs + 86_400_000;
      for (let wake = 0; time.nowMs < endMs; wake++) {
        const waitMs = pacer.runDue();
        time.nowMs = Math.min(endMs, time.nowMs + waitMs + lateness[wake % lateness.length]);
      }
      pacer.runDue();
      assert.deepEqual([time.scans, pacer.counts.lostScans], [8_640_001, 0]);
    });
  });
});
