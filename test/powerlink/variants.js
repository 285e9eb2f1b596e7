// The same six packets in each capture format, and the frames that they hold.
const { gzipSync } = require('node:zlib');
const { arp, cycles, pcap, pcapng, pcapngBlock, pres } = require('../support/captures');

// The first cycle crosses a whole second of the calendar.
const PACKETS = cycles(2, (cycle) => [pres(7, { position: -5 - cycle, speed: 2 ** 31 - 1 }), arp()]);
const EXPECTED = [
  { number: 1, us: 0, type: 1 },
  { number: 2, us: 10, type: 4, node: 7, position: -5, speed: 2147483647 },
  { number: 3, us: 20, type: 0 },
  { number: 4, us: 1000, type: 1 },
  { number: 5, us: 1010, type: 4, node: 7, position: -6, speed: 2147483647 },
  { number: 6, us: 1020, type: 0 },
];

const rewrapped = (wrap) => PACKETS.map(({ us, bytes }) => ({ us, bytes: Buffer.concat(wrap(bytes)) }));
const tagged = (tags) => rewrapped((bytes) => [bytes.subarray(0, 12), Buffer.from(tags, 'hex'), bytes.subarray(12)]);
const cooked = rewrapped((bytes) => [Buffer.from('0002000100060200000000010000', 'hex'), bytes.subarray(12)]);
const cooked2 = rewrapped((bytes) => [
  bytes.subarray(12, 14),
  Buffer.from('000000000002000102060200000000010000', 'hex'),
  bytes.subarray(14),
]);

const PCAPNG_VARIANTS = {
  pcapng: pcapng(PACKETS),
  'pcapng, big-endian': pcapng(PACKETS, { isBig: true }),
  'pcapng in nanoseconds': pcapng(PACKETS, { resolution: 9 }),
  'pcapng in 2^-30 s': pcapng(PACKETS, { resolution: 0x80 | 30, isBig: true }),
  'pcapng in two sections that differ in byte order, resolution and offset': Buffer.concat([
    pcapng(PACKETS.slice(0, 3), { resolution: 9 }),
    pcapngBlock(false, 0x777, Buffer.from('a block of an unknown type')),
    pcapng(PACKETS.slice(3), { isBig: true, offsetS: 1000n }),
  ]),
  'a VLAN tag': pcapng(tagged('81000005')),
  'two VLAN tags': pcapng(tagged('88a8000681000005')),
  'Linux cooked': pcapng(cooked, { linkType: 113 }),
  'Linux cooked, version 2': pcapng(cooked2, { linkType: 276 }),
};

const VARIANTS = {
  pcap: pcap(PACKETS),
  'pcap, big-endian': pcap(PACKETS, { isBig: true }),
  'pcap in nanoseconds': pcap(PACKETS, { isNano: true }),
  'pcap in nanoseconds, big-endian': pcap(PACKETS, { isNano: true, isBig: true }),
  'pcap, Linux cooked': pcap(cooked, { linkType: 113 }),
  'pcap from a tool that started again': Buffer.concat([pcap(PACKETS.slice(0, 2)), pcap(PACKETS.slice(2))]),
  ...PCAPNG_VARIANTS,
  'gzip around pcap': gzipSync(pcap(PACKETS)),
  'gzip around pcapng, in two members': Buffer.concat(
    [pcapng(PACKETS).subarray(0, 99), pcapng(PACKETS).subarray(99)].map((part) => gzipSync(part)),
  ),
};

module.exports = { EXPECTED, PACKETS, PCAPNG_VARIANTS, VARIANTS };
