const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const captures = require('../support/captures');
const { stopCurrent } = require('../support/deploy');
const { block, cell, constant, readFlow, root, signal, wire } = require('../support/flow');
const { afterTest, tempDir, tempFile } = require('../support/hooks');
const { declared, live } = require('../support/live');
const { dataFile, needs } = require('../support/peers');
const until = require('../support/until');

const { BAD_DATA, capture, cycles, expectAgreement, guardOf, identResponse, pcap, pcapng, pcapRecords, pres, tshark } =
  captures;

/** A listener `NAME` for the drive `NAME`, and its guard `NAMEGuard`. */
function watched(name, source, file, guard = {}, layout = {}) {
  const writes = { ok: `${name}.ok`, frames: `${name}.frames` };
  return [
    block('powerlink', name, { source, path: file, drives: [{ drive: name, ...layout }] }, {}, { writes }),
    guardOf([name], guard, `${name}Guard`),
  ];
}

const reasonOf = async (lab, name) => (await lab.read([`${name}Guard.reason`]))[`${name}Guard.reason`];
const capturesOf = (lab) => path.join(lab.deployed.dataDir, 'captures');

describe('the POWERLINK listener', () => {
  describe('on a file', () => {
    it('trips a guard for each kind of bad data, for one frame between two scans, and at the end', async () => {
      const cases = [
        ...Object.values(BAD_DATA).map(({ frames, reason }) => ({ frames, reason, until: frames.length ? 24 : 60 })),
        { frames: [pres(1, { position: 1001 })], reason: /limits" was about to break/, until: 24 },
      ];
      const flow = cases.flatMap(({ frames, until: end }, index) => {
        const packets = cycles(80, (cycle) => (cycle >= 23 && cycle < end ? frames : [pres(1)]));
        return watched(`d${index}`, 'file', tempFile('bus.pcap', pcap(packets)));
      });
      const lab = await live([
        ...flow,
        ...watched('good', 'file', tempFile('bus.pcap', pcap(cycles(80, () => [pres(1)])))),
      ]);
      for (const [index, { reason }] of cases.entries()) {
        await lab.reach({ [`d${index}Guard.trips`]: 1, [`d${index}Guard.safeToRun`]: false });
        assert.match(await reasonOf(lab, `d${index}`), reason);
      }
      await lab.reach({ 'good.frames': 80, 'good.ok': false, 'goodGuard.rule': 'data' });
      assert.match(await reasonOf(lab, 'good'), /silent/);
      await lab.showsStatus('good', /^end of file$/);
    });

    it('replays more than it reads ahead, gzipped, without a gap and through a deploy', async () => {
      const packets = cycles(12_000, (cycle) => [pres(1, { position: cycle === 11_999 ? 1001 : 0 })], 25);
      // Stale data is no concern here, since a busy computer may read more slowly than this file plays.
      const flow = watched('arm', 'file', tempFile('bus.gz', gzipSync(pcapng(packets))), { staleMs: 10_000 });
      const lab = await live(flow);
      await until(async () => (await lab.read(['arm.frames']))['arm.frames'] > 0);
      await lab.deployed.redeploy(flow);
      await lab.showsStatus('arm', /^end of file$/);
      await lab.reach({ 'arm.frames': 12_000, 'armGuard.rule': 'arm.limits' });
    });

    it('compares a serial number when its frame is due, also if the approved one is back later', async () => {
      const packets = cycles(30, (cycle) => [pres(1), identResponse(1, cycle === 15 ? 8 : 7)]);
      const approved = [{ drive: 'arm', node: 1, serial: 7 }];
      const lab = await live(watched('arm', 'file', tempFile('bus.pcap', pcap(packets)), { approved }));
      await lab.reach({ 'armGuard.rule': 'integrity', 'arm.frames': 30 });
    });

    it('trips a guard when the node of the published capture drops out', async function () {
      const bytes = fs.readFileSync(dataFile(this, 'powerlink/openpowerlink-2cn-mapping.pcapng'));
      const blocks = [];
      for (let at = 0; at < bytes.length; at += blocks.at(-1).length)
        blocks.push(bytes.subarray(at, at + bytes.readUInt32LE(at + 4)));
      // Its two headers, then the second from the last good frame of node 1, 1013, to beyond 1198.
      const file = tempFile('part.pcapng', Buffer.concat([...blocks.slice(0, 2), ...blocks.slice(1012, 1210)]));
      const layout = { positionAt: 6, speedAt: 10, homedBit: -1, homingBit: -1 };
      const lab = await live(watched('arm', 'file', file, { staleMs: 2000 }, layout));
      await lab.reach({ 'armGuard.trips': 1 });
      assert.match(await reasonOf(lab, 'arm'), /is not OPERATIONAL/);
    });

    it('says what is wrong with a file, replays what precedes damage, and waits for one that is missing', async () => {
      const whole = pcap(cycles(5, () => [pres(1)]));
      const lab = await live([
        ...watched('late', 'file', 'late.pcap'),
        ...watched('cut', 'file', tempFile('cut.pcap', whole.subarray(0, -1))),
        ...watched('text', 'file', tempFile('text.pcap', 'No.,Time')),
        ...watched('other', 'file', tempFile('other.pcap', whole), {}, { node: 9 }),
        ...watched('plain', 'pipe', tempFile('plain.pcap', whole)),
      ]);
      const detailOf = async (id, text) => (await lab.showsStatus(id, text), lab.deployed.logged(id).join());
      assert.match(await detailOf('late', /no file yet/), /captures.late.pcap: it does not exist. Put a capture there/);
      assert.match(await detailOf('cut', /damaged capture/), /cut.pcap: at byte 708, it ends in the middle/);
      assert.match(await detailOf('text', /no capture/), /neither pcap nor pcapng/);
      assert.match(await detailOf('plain', /no pipe/), /To replay a file, choose that as the source/);
      await lab.showsStatus('other', /end of file, without node 9/);
      await lab.reach({ 'cut.frames': 4, 'lateGuard.safeToRun': false, 'lateGuard.trips': 0 });

      fs.mkdirSync(capturesOf(lab));
      fs.renameSync(tempFile('late.pcap', whole), path.join(capturesOf(lab), 'late.pcap'));
      await lab.reach({ 'late.frames': 5 });
      await lab.showsStatus('late', /^end of file$/);
    });
  });

  describe('on a named pipe', () => {
    /** A capture tool: it sends its `frame` again and again, with the time of day less `lateMs`. */
    async function startWriter(pipe, frame, lateMs = 0) {
      const open = () => fs.promises.open(pipe, fs.constants.O_WRONLY | fs.constants.O_NONBLOCK).catch(() => undefined);
      const handle = await until(open, 'the listener to open its pipe');
      const send = (part) => {
        const epochNs = BigInt(Date.now() - lateMs) * 1_000_000n;
        fs.writeSync(handle.fd, pcapRecords([{ us: 0, bytes: writer.frame }], { epochNs })[part]);
      };
      const timer = setInterval(send, 20, 1);
      const writer = { frame, stop: () => (clearInterval(timer), handle.close()) };
      send(0);
      afterTest(writer.stop);
      return writer;
    }

    it('waits for the pipe, follows a writer, is unsafe when that goes away, and takes the next', async () => {
      const pipe = path.join(tempDir(), 'bus.pipe');
      // One guard is patient enough for any busy computer, and the other shows what silence does.
      const flow = [...watched('arm', 'pipe', pipe, { staleMs: 10_000 }), guardOf(['arm'], { staleMs: 300 }, 'quick')];
      const lab = await live(flow);
      await lab.showsStatus('arm', /no pipe/);
      assert.match(lab.deployed.logged('arm').join(), /bus.pipe: it does not exist. Make it with mkfifo/);
      execFileSync('mkfifo', [pipe]);
      await lab.showsStatus('arm', /waits for frames/);
      await lab.reach({ 'armGuard.safeToRun': false });

      const first = await startWriter(pipe, pres(1, { position: 123, speed: -4 }));
      await lab.reach({ 'arm.wire.position': 123, 'arm.wire.speed': -4, 'armGuard.safeToRun': true });
      await lab.deployed.redeploy(flow);
      first.frame = pres(1, { position: 124 });
      await lab.reach({ 'arm.wire.position': 124 });
      await first.stop();
      await lab.showsStatus('arm', /waits for frames/);
      await lab.reach({ 'arm.ok': false, 'quick.safeToRun': false, 'quick.rule': 'data' });

      const second = await startWriter(pipe, pres(1, { position: 200 }));
      await lab.reach({ 'arm.ok': true, 'arm.wire.position': 200, 'quick.safeToRun': false });
      second.frame = pres(1, { ready: 0 });
      await lab.reach({ 'arm.ok': false, 'armGuard.safeToRun': false });
      await lab.showsStatus('arm', /arm sends frames without RD/);
    });

    it('trusts no frame whose time stamp is a minute old, or a minute ahead', async () => {
      const pipes = { old: path.join(tempDir(), 'old.pipe'), early: path.join(tempDir(), 'early.pipe') };
      execFileSync('mkfifo', Object.values(pipes));
      const lab = await live(Object.entries(pipes).flatMap(([name, pipe]) => watched(name, 'pipe', pipe)));
      await startWriter(pipes.old, pres(1), 60_000);
      await startWriter(pipes.early, pres(1), -60_000);
      for (const name of Object.keys(pipes)) {
        await lab.showsStatus(name, /is silent or late/);
        await lab.reach({ [`${name}.ok`]: false, [`${name}Guard.safeToRun`]: false });
      }
    });
  });
});

describe('the capture of simulated drives', () => {
  const recorder = (settings, record = signal('record')) => block('capture', 'capture', settings, { record });

  it('is read by tshark as by us, with the motion, the faults and the serial numbers of the drives', async function () {
    needs(this, 'tshark');
    const flow = [
      cell({ signals: declared({ record: true }) }),
      block('drive', 'one', { drive: 'one', node: 1, serial: 4711 }),
      block('drive', 'two', { drive: 'two', node: 17, serial: 2 ** 32 - 2 }),
      block('axis', 'axis', { axis: 'one' }, {}, { wires: [['power', 'move']] }),
      block('axis-power', 'power', {}, { axis: wire('axis', 'axis'), enable: constant(true) }, { wires: [['move']] }),
      block(
        'axis-move',
        'move',
        { mode: 'relative' },
        { axis: wire('axis', 'axis'), execute: wire('power', 'status'), position: constant(-20) },
      ),
      recorder({}),
    ];
    const lab = await live(flow);
    await until(async () => Math.abs((await lab.read(['one.position']))['one.position'] + 20) < 0.01);
    for (const fault of ['notOperational', 'notReady', 'tooShort', 'swapped', 'silent']) {
      await lab.call('ask', 'twin', { action: 'fault', part: 'two', fault });
      await lab.scans(1);
    }
    await lab.set({ record: false });
    await lab.showsStatus('capture', /^wrote drives-1.pcap$/);

    const file = path.join(capturesOf(lab), 'drives-1.pcap');
    const frames = await tshark(file);
    const valuesOf = ({ payload }) => {
      const bytes = Buffer.from(payload, 'hex');
      return bytes.length < 24 ? [] : [bytes.readInt32LE(16), bytes.readInt32LE(20)];
    };
    const { soc, preq, soa, nodes } = await expectAgreement(file, frames, path.join(tempDir(), 'a.csv'), [], valuesOf);
    const of = (type, node) => frames.filter((frame) => frame.type === type && frame.node === node);
    assert.deepEqual([preq, soa, nodes[1].valid], [2 * soc, soc, soc]);
    assert.ok(nodes[17].pres < soc);
    assert.ok(frames.every(({ malformed }) => malformed === ''));
    assert.ok(of('1', '240').every(({ seconds }, cycle) => Math.round(seconds * 1e6) === 400 * cycle));
    assert.equal(valuesOf(of('4', '1').at(-1))[0], -200);
    assert.ok(of('4', '1').some((frame) => valuesOf(frame)[1] < -1000));
    assert.deepEqual(
      [...new Set(of('4', '17').map(({ state, ready, size }) => `${state} ${ready} ${size}`))],
      ['0xfd 1 24', '0x5d 1 24', '0xfd 0 24', '0xfd 1 16'],
    );
    assert.deepEqual(
      frames.filter(({ type }) => type === '6').map(({ node, serial }) => [node, Number(serial)]),
      [['1', 4711], ['17', 2 ** 32 - 2], ['17', 2 ** 32 - 1]], // prettier-ignore
    );
  });

  it('ends at its largest size, writes over no file, and is whole when the flow stops', async () => {
    const flow = [cell({ signals: declared({ record: true }) }), block('drive', 'drive'), recorder({ maxMb: 0.1 })];
    const lab = await live(flow);
    await lab.showsStatus('capture', /^full: wrote drives-1.pcap$/);
    await lab.deployed.redeploy([...flow.slice(0, -1), recorder({ maxMb: 1000 })]);
    await lab.set({ record: false });
    await lab.scans(1);
    await lab.set({ record: true });
    await lab.showsStatus('capture', /^writes drives-2.pcap$/);
    assert.deepEqual(fs.readdirSync(capturesOf(lab)), ['drives-1.pcap', 'drives-2.pcap.part']);
    await stopCurrent();
    const files = ['drives-1.pcap', 'drives-2.pcap'].map((name) => path.join(capturesOf(lab), name));
    for (const file of files) assert.equal((await capture(file)).status, 0);
    assert.ok(fs.statSync(files[0]).size < 0.2 * 2 ** 20);
  });

  it('says so when it cannot be written', async () => {
    const dataDir = tempDir();
    fs.writeFileSync(path.join(dataDir, 'captures'), '');
    const lab = await live([block('drive', 'drive'), recorder({}, constant(true))], { dataDir });
    await lab.showsStatus('capture', /cannot write/);
  });

  it('POWERLINK first steps: the replay of the move trips the guard, and so does taktline capture', async () => {
    const example = 'examples/motion/powerlink-first-steps.json';
    const flow = readFlow(example);
    const lab = await live(flow);
    await lab.other('powerlinkDrive').reach({ 'axis1.homed': true, 'axis1.state': 'standstill' });
    await lab.deployed.send(flow.find(({ type }) => type === 'inject').id, {});
    await lab.other('powerlinkReplay').reach({ 'guard.rule': 'axis1.limits' });
    const file = path.join(capturesOf(lab), 'firstSteps-1.pcap');
    const { stdout } = await capture(file, '--guard', path.join(root, example));
    assert.match(stdout, /tripped once.\n.*"axis1.limits" was about to break/);
  });
});
