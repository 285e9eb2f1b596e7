const assert = require('node:assert/strict');
const { gzipSync } = require('node:zlib');
const fc = require('fast-check');
const { InputError } = require('../../dist/nodes/core/errors');
const { CaptureReader } = require('../../dist/nodes/links/powerlink/capture-reader');
const { CaptureWriter } = require('../../dist/nodes/links/powerlink/capture-writer');
const { Frame } = require('../../dist/nodes/links/powerlink/frame');
const { readCapture } = require('../../dist/nodes/links/powerlink/io/stream');
const captures = require('../support/captures');
const { EXPECTED, PACKETS, VARIANTS } = require('./variants');

const { fields, pcap, pcapng, pcapngBlock, pcapngBlocks, pcapRecords, pres } = captures;

/** The frames in these pieces, and what ended them. */
async function read(...pieces) {
  const [frames, frame] = [[], new Frame()];
  const reader = new CaptureReader((packet) => {
    const { type } = frame.read(packet);
    const values = type === 4 && {
      node: frame.source,
      position: frame.value(16, 'i32'),
      speed: frame.value(20, 'i32'),
    };
    frames.push({ number: packet.number, us: Math.round(packet.timeUs), type, ...values });
  });
  try {
    await readCapture(pieces, reader);
    return { frames };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { frames, error };
  }
}

const lengthOf = (parts) => Buffer.concat(parts).length;

describe('the capture reader', () => {
  for (const [name, bytes] of Object.entries(VARIANTS)) {
    it(`reads ${name}, whole and byte by byte`, async () => {
      assert.deepEqual(await read(bytes), { frames: EXPECTED });
      assert.deepEqual(await read(...[...bytes].map((byte) => Buffer.of(byte))), { frames: EXPECTED });
    });
  }

  it('gives a simple packet block the time of the packet before it', async () => {
    const { bytes } = PACKETS[4];
    const simple = pcapngBlock(false, 3, fields(false, [4, bytes.length]), bytes);
    const { frames } = await read(pcapng(PACKETS.slice(0, 4)), simple);
    assert.deepEqual(frames.at(-1), { ...EXPECTED[4], us: 1000 });
  });

  it('takes no value from beyond the snap length', async () => {
    const { frames } = await read(pcap([{ us: 0, bytes: pres(7).subarray(0, 44), originalBytes: 60 }]));
    assert.deepEqual(frames, [{ number: 1, us: 0, type: 4, node: 7, position: NaN, speed: NaN }]);
  });

  for (const [format, parts, headers] of [
    ['pcap', pcapRecords(PACKETS), 1],
    ['pcapng', pcapngBlocks(PACKETS), 2],
  ]) {
    const bytes = Buffer.concat(parts);
    const ends = parts.map((_, index) => lengthOf(parts.slice(0, index + 1)));

    it(`${format}: reads a stream in two pieces that meet at any byte`, async () => {
      for (let cut = 0; cut <= bytes.length; cut++)
        assert.deepEqual(await read(bytes.subarray(0, cut), bytes.subarray(cut)), { frames: EXPECTED });
    });

    it(`${format}: of one that ends at any byte, keeps the whole records and names where the next begins`, async () => {
      for (let cut = 4; cut <= bytes.length; cut++) {
        const whole = ends.filter((end) => end <= cut);
        const { frames, error } = await read(bytes.subarray(0, cut));
        assert.deepEqual(frames, EXPECTED.slice(0, Math.max(0, whole.length - headers)));
        assert.equal(error?.offset, ends.includes(cut) ? undefined : (whole.at(-1) ?? 0));
      }
    });
  }

  it('of gzip that ends at any byte, keeps the first frames and says that it broke off', async () => {
    const bytes = gzipSync(pcap(PACKETS));
    for (let cut = 2; cut < bytes.length; cut++) {
      const { frames, error } = await read(bytes.subarray(0, cut));
      assert.match(error.message, /gzip data breaks off/);
      // The last eight bytes are its checksum and length.
      assert.deepEqual(frames, cut >= bytes.length - 8 ? EXPECTED : EXPECTED.slice(0, frames.length));
    }
  });

  for (const [what, partsOf, at, value, cause] of [
    ['a pcap record of 4 GB', pcapRecords, 8, 2 ** 32 - 1, /claims 4294967295 of 60 bytes/],
    ['a pcap record of no length', pcapRecords, 12, 0, /claims 60 of 0 bytes/],
    ['a block of no length', pcapngBlocks, 4, 0, /claims 0 bytes/],
    ['a block of an odd length', pcapngBlocks, 4, 93, /claims 93 bytes/],
    ['a block whose two lengths differ', pcapngBlocks, 88, 96, /does not end as it begins/],
    ['a packet that is longer than its block', pcapngBlocks, 20, 61, /runs past its block/],
    ['a packet of an unknown interface', pcapngBlocks, 8, 1, /interface 1/],
  ]) {
    it(`gives the offset of ${what}, and keeps what came before`, async () => {
      const parts = partsOf(PACKETS);
      parts.at(-2).writeUInt32LE(value, at);
      const { frames, error } = await read(Buffer.concat(parts));
      assert.deepEqual(frames, EXPECTED.slice(0, 4));
      assert.match(error.message, new RegExp(`^at byte ${lengthOf(parts.slice(0, -2))}, .*Capture or copy it again`));
      assert.match(error.message, cause);
    });
  }

  it('neither crashes nor hangs on 3,000 seeded mutations, and keeps the frames before the first', async () => {
    const written = [];
    const writer = new CaptureWriter((piece) => written.push(piece));
    const report = {
      position: 1,
      speed: 2,
      isHomed: true,
      isHoming: false,
      sampledUs: 0,
      parameters: { node: 1, serial: 7 },
    };
    for (const us of [0, 400]) writer.addCycle(us, [report], 0);
    writer.flush();
    const samples = [Buffer.concat(written), ...Object.values(VARIANTS)];
    const word = fc.oneof(fc.constantFrom(0, 1, 12, 0x0a0d0d0a, 0x7fffffff, 0xffffffff), fc.nat(2 ** 32 - 1));
    const change = fc.record({ at: fc.nat(), drops: fc.constantFrom(0, 1, 4), adds: fc.constantFrom(0, 1, 4), word });
    const changes = fc.array(change, { minLength: 1, maxLength: 4 });
    const survives = fc.asyncProperty(fc.nat(samples.length - 1), changes, async (index, chosen) => {
      let [bytes, intact] = [samples[index], Infinity];
      for (const { at, drops, adds, word: value } of chosen) {
        const from = at % bytes.length;
        bytes = Buffer.concat([bytes.subarray(0, from), fields(false, [adds, value]), bytes.subarray(from + drops)]);
        intact = Math.min(intact, from);
      }
      const { frames } = await read(bytes);
      if (samples[index][0] === 0x1f) return;
      const before = (await read(bytes.subarray(0, intact))).frames;
      assert.deepEqual(frames.slice(0, before.length), before);
    });
    await fc.assert(survives, { numRuns: 3000 });
  });
});
