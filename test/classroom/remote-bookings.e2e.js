const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { parseInstant, TimeZone } = require('../../dist/nodes/classroom/remote/local-time');
const { block } = require('../support/flow');
const { at, from, ROLES, virtualLab } = require('./remote-support');

const EVERYONE = Object.keys(ROLES);
const DAY_MS = 86_400_000;
const flow = [block('bookable', 'bookable', { perStudent: 2 })];
const isoOf = (ms) => new Date(ms).toISOString().replace(':00.000', '');

describe('times of bookings', () => {
  it('need an offset, and a day that exists', () => {
    for (const text of ['2031-05-06T09:00Z', '2031-05-06 11:00:00+02:00', '2031-05-05T23:30:00.000-0930'])
      assert.equal(parseInstant(text), at('09:00'), text);
    assert.throws(() => parseInstant('2031-05-06T09:00'), /no offset from UTC; give a time such as/);
    for (const bad of ['2031-02-30T09:00Z', '2031-05-06T24:00Z', '2031-05-06T09:00+15', 'May 6', '', 17, null])
      assert.throws(() => parseInstant(bad), /^Error: got .*; give a time such as/, String(bad));
    assert.throws(() => new TimeZone('Mars/Olympus'), /is no time zone. Give one such as/);
  });

  it('know the hour that is skipped and the one that comes twice', () => {
    const instants = (zone, time) => new TimeZone(zone).instantsOf(time).map(isoOf);
    assert.deepEqual(instants('Europe/Prague', '2031-03-30T02:30'), []);
    assert.deepEqual(instants('Europe/Prague', '2031-03-30T03:00'), ['2031-03-30T01:00Z']);
    assert.deepEqual(instants('Europe/Prague', '2031-10-26T02:30'), ['2031-10-26T00:30Z', '2031-10-26T01:30Z']);
    assert.deepEqual(instants('America/New_York', '2031-11-02T01:00'), ['2031-11-02T05:00Z', '2031-11-02T06:00Z']);
    assert.deepEqual(instants('Australia/Lord_Howe', '2031-04-06T01:45'), ['2031-04-05T14:45Z', '2031-04-05T15:15Z']);
    assert.equal(
      new TimeZone('Europe/Prague').describe(Date.parse('2031-10-26T00:30Z'), Date.parse('2031-10-26T01:30Z')),
      'Sun 26 Oct 2031, 02:30 (UTC+02:00) to 02:30 (UTC+01:00)',
    );
    assert.equal(
      new TimeZone('Asia/Kathmandu').describe(at('18:00'), at('18:30')),
      'Tue 06 May 2031, 23:45 to Wed 07 May 2031, 00:15',
    );
  });

  it('come back from what the clocks of any zone show', () => {
    const zones = fc.constantFrom(...Intl.supportedValuesOf('timeZone'));
    fc.assert(
      fc.property(zones, fc.nat(365 * 1440), (name, minutes) => {
        const [zone, instantMs] = [new TimeZone(name), at('00:00') + minutes * 60_000];
        return zone.instantsOf(zone.wallTimeAt(instantMs)).includes(instantMs);
      }),
    );
  });
});

describe('bookings', () => {
  it('give one slot to one of those who ask at once, and may follow each other', async () => {
    const { book, lab } = await virtualLab(flow);
    const outcomes = await Promise.allSettled(['ann', 'bob', 'sam', 'root'].map((name) => book(name, at('09:00'))));
    const refusals = outcomes.flatMap(({ reason }) => reason?.message ?? []);
    assert.equal(refusals.length, 3);
    for (const refusal of refusals) assert.match(refusal, /has default on Tue 06 May 2031, 09:00 to 09:30 \(UTC\)/);
    await assert.rejects(book('<i>eve', at('08:31')), /Choose another time/);
    await book('<i>eve', at('09:30'));
    await book('<i>eve', at('08:30'));
    assert.deepEqual(
      lab.bookings.all().map(({ startMs }) => startMs),
      ['08:30', '09:00', '09:30'].map(at),
    );
  });

  it('keep to their limits and roles, and say what to do', async () => {
    const { book, desk } = await virtualLab(flow);
    for (const [refusal, ...wish] of [
      [/cannot last 61 min. Choose 1 to 60/, 'ann', at('09:00'), 61],
      [/cannot last -5 min/, 'ann', at('09:00'), -5],
      [/has passed. Choose a later/, 'ann', at('07:59')],
      [/over 14 days ahead/, 'ann', at('08:01') + 14 * DAY_MS],
      [/takes the operator role/, 'vic', at('09:00')],
      [/Did you mean "default"/, 'ann', at('09:00'), 30, { machine: 'defualt' }],
      [/Only an admin books for another/, 'ann', at('09:00'), 30, { student: 'bob' }],
      [/is a viewer/, 'root', at('09:00'), 30, { student: 'vic' }],
    ])
      await assert.rejects(book(...wish), refusal);
    const own = await book('ann', at('09:00'));
    await book('ann', at('10:00'));
    await assert.rejects(book('ann', at('11:00')), /may hold 2 of this machine's slots. Use or cancel one/);
    const given = await book('root', at('08:00') + 100 * DAY_MS, 180, { student: 'ANN' });
    assert.equal(given.student, 'ann');
    await assert.rejects(desk.cancel(own.id, from('sam')), /That slot is ann's/);
    await desk.cancel(own.id, from('ann'));
    await desk.cancel(given.id, from('root'));
    await assert.rejects(desk.cancel(own.id, from('ann')), /There is no booking/);
    assert.equal(desk.list(from('vic').user).length, 1);
  });

  it('follow jumps of the clock both ways, and each slot keeps its own flow', async () => {
    const { book, goTo, settle, admitted, workspaces, desk } = await virtualLab(flow);
    const [{ id }] = [await book('ann', at('09:00')), await book('bob', at('09:30'))];
    const jump = async (ms) => (await goTo(ms), await settle(), admitted());
    assert.deepEqual(await jump(at('09:00') - 1), EVERYONE);
    assert.deepEqual(await jump(at('09:30') - 1), ['ann']);
    fs.writeFileSync(workspaces[0].flowFile, '["hers"]');
    assert.deepEqual(await jump(at('09:30')), ['bob']);
    assert.match(fs.readFileSync(workspaces[1].flowFile, 'utf8'), /takt-lab-machine/);
    assert.deepEqual(await jump(at('09:10')), ['ann']);
    assert.equal(fs.readFileSync(workspaces[2].flowFile, 'utf8'), '["hers"]');
    assert.deepEqual(await jump(at('09:10') - 365 * DAY_MS), EVERYONE);
    assert.deepEqual(await jump(at('09:10') + 365 * DAY_MS), EVERYONE);
    assert.deepEqual(
      workspaces.map(({ address, setup }) => [address, setup.startsFlow]),
      [true, true, false].map((startsFlow) => [undefined, startsFlow]),
    );
    assert.equal((await desk.flowOf(id, from('ann').user)).text, '["hers"]');
    assert.deepEqual(desk.list(from('sam').user), []);
  });

  it('survive a restart, in the middle of a slot too', async () => {
    const before = await virtualLab(flow);
    const booked = [await before.book('ann', undefined), await before.book('bob', at('09:00'))];
    fs.writeFileSync(before.workspaces[0].flowFile, '["hers"]');
    await before.lab.close();
    const after = await virtualLab(flow, { dataDir: before.cell.dataDir, nowMs: at('08:10') });
    assert.deepEqual(after.lab.bookings.all(), booked);
    assert.deepEqual(after.admitted(), []);
    await after.settle();
    assert.deepEqual(after.admitted(), ['ann']);
    assert.equal(after.workspaces[0].setup.startsFlow, false);
    await after.desk.cancel(booked[0].id, from('root'));
    assert.equal((await after.desk.flowOf(booked[0].id, from('ann').user)).text, '["hers"]');
    await after.book('sam', undefined);
  });

  it('end with the account of their student, and on time though their file is damaged', async () => {
    const { book, goTo, settle, admitted, cell, warnings } = await virtualLab(flow);
    await book('ann', undefined);
    await book('bob', at('08:30'));
    await cell.host.access.accounts.remove('ann');
    await settle();
    assert.deepEqual(admitted(), EVERYONE);
    for (const file of ['bookings.json', 'bookings.json.bak']) fs.writeFileSync(path.join(cell.dataDir, file), '{');
    await goTo(at('08:45'));
    await settle();
    assert.deepEqual(admitted(), ['bob']);
    await goTo(at('09:00'));
    await settle();
    assert.deepEqual(admitted(), EVERYONE);
    assert.equal(warnings.length, 1);
    await assert.rejects(book('bob', at('10:00')), /is damaged, and has no good copy. Restore it/);
  });

  it('hand back no link that a flow has put in place of itself', async () => {
    const { book, goTo, workspaces, desk, cell, warnings } = await virtualLab(flow);
    const { id } = await book('ann', undefined);
    fs.rmSync(workspaces[0].flowFile);
    fs.symlinkSync(path.join(cell.dataDir, 'bookings.json'), workspaces[0].flowFile);
    await goTo(at('09:00'));
    await assert.rejects(desk.flowOf(id, from('ann').user), /handed back no flow/);
    assert.deepEqual(warnings, [`Booking ${id} has left no flow to hand back.`]);
  });
});
