import { InputError } from '../../core/errors';
import { isAtLeast, nameOf, ROBOT_MODE, RUNTIME, SAFETY } from '../protocol/modes';
import { bytesOf, LineReader, type Stream } from '../protocol/stream';
import type { Pendant } from './pendant';
import type { Served, Session } from './session';

const MAX_LINE_LENGTH = 2000;
const MAX_WAITING_LINES = 1000;
const NOT_REMOTE =
  'Command is not allowed due to safety reasons, please switch robot to Remote Control mode and reconnect to port 29999';
const TOO_EARLY =
  'Cannot unlock protective stop until 5s after occurrence. Always inspect cause of protective stop before unlocking';

interface Command {
  pattern: RegExp;
  needsRemote?: boolean;
  since?: readonly [number, number];
  run(argument: string): string;
}

function commandsFor({ controller, firmware }: Served, pendant: Pendant): Command[] {
  const query = (words: string, run: Command['run'], since?: Command['since']): Command => ({
    pattern: new RegExp(`^${words}$`, 'i'),
    run,
    since,
  });
  const action = (words: string, run: Command['run']): Command => ({ ...query(words, run), needsRemote: true });
  const after = (act: () => unknown, reply: string) => (): string => (act() === false ? '' : reply);
  const tried = (word: string, act: () => unknown, reply: string): Command =>
    action(word, () => after(act, reply)() || `Failed to execute: ${word}`);
  const file = (): string => pendant.fileName ?? '<unnamed>';
  return [
    action('load installation (.+)', (name) =>
      name.includes('default') ? `Loading installation: ${name}` : `File not found: ${name}`,
    ),
    action('load (.+)', (name) =>
      pendant.load(name)
        ? `Loading program: ${pendant.pathOf(name)}, ${pendant.pathOf('default.installation')}`
        : `File not found: ${pendant.pathOf(name)}`,
    ),
    tried('play', () => pendant.play(), 'Starting program'),
    tried('pause', () => controller.pause(), 'Pausing program'),
    tried('stop', () => controller.stop(), 'Stopped'),
    tried('power on', () => controller.powerUp(false), 'Powering on'),
    tried('power off', () => controller.powerOff(), 'Powering off'),
    tried('brake release', () => controller.powerUp(true), 'Brake releasing'),
    tried('restart safety', () => controller.powerOff(), 'Restarting safety'),
    action('unlock protective stop', () => (controller.unlock() ? 'Protective stop releasing' : TOO_EARLY)),
    action('close safety popup', () => 'closing safety popup'),
    query('popup (.*)', () => 'showing popup'),
    query('close popup', () => 'closing popup'),
    query('addToLog ?(.*)', (text) => (text === '' ? 'No log message to add' : 'Added log message')),
    query('running', () => `Program running: ${String(controller.runtime === RUNTIME.PLAYING)}`),
    query('programState', () => `${pendant.programState} ${file()}`),
    query('get loaded program', () =>
      pendant.loaded === undefined ? 'No program loaded' : `Loaded program: ${pendant.loaded}`,
    ),
    query('isProgramSaved', () => `${String(pendant.loaded !== undefined)} ${file()}`),
    query('robotmode', () => `Robotmode: ${nameOf(ROBOT_MODE, controller.robotMode)}`),
    query('safetymode', () => `Safetymode: ${nameOf(SAFETY, controller.safety)}`),
    query('safetystatus', () => `Safetystatus: ${nameOf(SAFETY, controller.safety)}`, [5, 4]),
    query('is in remote control', () => String(controller.isRemote), [5, 6]),
    query('get operational mode', () => 'NONE', [5, 6]),
    query('get robot model', () => controller.modelName.replace('e', ''), [5, 6]),
    query('get serial number', () => '20000000000', [5, 6]),
    query('PolyscopeVersion', () => `URSoftware ${firmware.version.join('.')} (Jan 01 2024)`),
    query(
      'shutdown',
      after(() => controller.powerOff(), 'Shutting down'),
    ),
  ];
}

export class DashboardSession implements Session {
  private readonly lines = new LineReader(MAX_LINE_LENGTH);
  private readonly waiting: string[] = [];
  /** One that was opened in local control stays restricted. */
  private readonly wasRemote: boolean;
  /** A slow reply, which holds up those after it. */
  private late: { reply: string; atS: number } | undefined;

  constructor(
    private readonly served: Served,
    private readonly pendant: Pendant,
    private readonly stream: Stream,
  ) {
    this.wasRemote = served.controller.isRemote;
    this.say('Connected: Universal Robots Dashboard Server');
  }

  data(bytes: Uint8Array): void {
    const lines = this.lines.take(bytes);
    if (this.waiting.length + lines.length > MAX_WAITING_LINES || this.stream.isClogged())
      throw new InputError('too many commands wait');
    this.waiting.push(...lines);
    this.cycle();
  }

  cycle(): void {
    const { controller, firmware } = this.served;
    if (this.late && controller.timeS < this.late.atS) return;
    if (this.late) this.say(this.late.reply);
    this.late = undefined;
    for (let line; (line = this.waiting.shift()?.trim()) !== undefined;) {
      if (line.toLowerCase() === 'quit') {
        this.say('Disconnected');
        throw new InputError('the client has quit');
      }
      const reply = this.answer(line);
      if (!reply.startsWith('Loading') || firmware.loadS === 0) this.say(reply);
      else return void (this.late = { reply, atS: controller.timeS + firmware.loadS });
    }
  }

  private answer(line: string): string {
    const { controller, firmware } = this.served;
    const command = commandsFor(this.served, this.pendant).find(({ pattern }) => pattern.test(line));
    if (!command || !isAtLeast(firmware.version, command.since ?? [5, 0])) return `could not understand: '${line}'`;
    if (command.needsRemote && !(this.wasRemote && controller.isRemote)) return NOT_REMOTE;
    return command.run(command.pattern.exec(line)?.[1] ?? '');
  }

  private say(line: string): void {
    this.stream.write(bytesOf(`${line}\n`));
  }
}
