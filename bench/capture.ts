import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { toSeconds, toUs } from '../nodes/core/clock';
import { PACKAGE_ROOT } from '../nodes/host/folders';
import { DriveReport } from '../nodes/links/powerlink/bus';
import { CaptureWriter } from '../nodes/links/powerlink/capture-writer';
import { CYCLE_US } from '../nodes/motion/plant/drive/rack';
import { medianMs, report, scratchFolder } from './tools';

const LENGTH_S = { small: 6, large: 60 };
const FIRST_SERIAL = 240_101;
/** The juggler's drives, swinging once a second about places where its rules hold. In units on the wire. */
const SWINGS = [
  { middle: 0, amplitude: 200 },
  { middle: 9000, amplitude: 5000 },
  { middle: 0, amplitude: -200 },
  { middle: 9000, amplitude: -5000 },
  { middle: -50_000, amplitude: 10_000 },
];
/** What a guard needs of a PRes. */
const TSHARK_FIELDS = ['frame.time_relative', 'epl.src', 'epl.pres.stat', 'epl.pres.rd', 'epl.pres.size', 'data.data'];
/** On Linux, `maxRSS` would include what the parent held when it started this process. */
const TELL_PEAK_KB = `process.on('exit', () => console.error(fs.existsSync('/proc/self/status')
  ? /VmHWM:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1] : process.resourceUsage().maxRSS));`;

function writeCapture(file: string, lengthS: number): void {
  const writer = new CaptureWriter((piece) => fs.appendFileSync(file, piece));
  const drives = SWINGS.map((swing, index) => ({
    ...swing,
    sent: Object.assign(new DriveReport({ node: index + 1, serial: FIRST_SERIAL + index }), {
      flaw: undefined,
      isHomed: true,
    }),
  }));
  const reports = drives.map(({ sent }) => sent);
  for (let nowUs = 0; nowUs < toUs(lengthS); nowUs += CYCLE_US) {
    const angle = 2 * Math.PI * toSeconds(nowUs);
    for (const { middle, amplitude, sent } of drives) {
      sent.position = middle + amplitude * Math.sin(angle);
      sent.speed = 2 * Math.PI * amplitude * Math.cos(angle);
      sent.sampledUs = nowUs;
    }
    writer.addCycle(nowUs, reports, nowUs);
  }
  writer.flush();
}

/** The whole command, with its start. It fails unless the guard is armed and never trips. */
function replay(file: string): { frames: number; peakMb: number } {
  const [main, flow] = [require.resolve('../cli/main'), path.join(PACKAGE_ROOT, 'flows/juggler.json')];
  const program = ['-e', `${TELL_PEAK_KB} require(process.argv[1])`, main];
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...program, 'capture', file, '--json', '--guard', flow],
    { encoding: 'utf8' },
  );
  assert.equal(status, 0, stdout + stderr);
  return { frames: (JSON.parse(stdout) as { frames: number }).frames, peakMb: Number(stderr) / 1024 };
}

/** NaN without tshark. */
function tsharkMs(file: string): number {
  const fields = TSHARK_FIELDS.flatMap((field) => ['-e', field]);
  const startMs = performance.now();
  const { status } = spawnSync('tshark', ['-n', '-r', file, '-T', 'fields', ...fields], { stdio: 'ignore' });
  return status === 0 ? performance.now() - startMs : NaN;
}

export async function captureReplay(): Promise<void> {
  const folder = scratchFolder();
  const [smallFile, largeFile] = [path.join(folder, 'small.pcap'), path.join(folder, 'large.pcap')];
  writeCapture(smallFile, LENGTH_S.small);
  writeCapture(largeFile, LENGTH_S.large);

  const [small, large] = [replay(smallFile), replay(largeFile)];
  const [ownMs, peerMs] = [await medianMs(() => replay(largeFile)), tsharkMs(largeFile)];
  const comparison = Number.isNaN(peerMs)
    ? 'tshark was not found, or failed'
    : `tshark extracts the fields in ${(peerMs / 1000).toFixed(1)} s: ${(peerMs / ownMs).toFixed(1)} times`;
  report(
    `${LENGTH_S.large} s of five drives, ${large.frames} frames, through the juggler's guard with taktline capture`,
    `${(ownMs / 1000).toFixed(2)} s; ${comparison}`,
    '10 times as fast',
    peerMs / ownMs >= 10,
  );
  report(
    'Its peak memory, for a tenth of that capture and for all of it',
    `${small.peakMb.toFixed(0)} MB and ${large.peakMb.toFixed(0)} MB`,
    'constant, to a tenth',
    large.peakMb <= 1.1 * small.peakMb,
  );
}
