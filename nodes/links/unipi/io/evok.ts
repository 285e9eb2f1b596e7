import { once } from 'node:events';
import http from 'node:http';
import type { WebSocket } from 'ws';
import { hostAndPort } from '../../../core/addresses';
import { InputError, problemOf, quote, type Problem } from '../../../core/errors';
import { isRecord } from '../../../core/records';
import { HEARTBEATS_PER_TIMEOUT, patienceMs } from '../../common/exchange';
import { connectProblem, noAnswer } from '../../common/network-errors';
import type { Change } from '../../common/output';
import type { InputPoint } from '../../common/points';
import { settle, type Done, type Station } from '../../common/station';
import { withinTime } from '../../common/io/timeout';
import type { Aspect, UnipiSettings } from '../device';
import { labelOf, type Kind } from '../models';
import { WATCHDOG_ON } from '../registers';
import { StickyTripFlags } from '../watchdog';

const MS_PER_S = 1000;
const MAX_ANSWER_BYTES = 4 * 1024 * 1024;

/** EVOK 2 says `input` and `relay`; EVOK 3 says `di`, `ro` and `do`. */
const KINDS = new Map<unknown, Kind>(
  Object.entries({ input: 'DI', di: 'DI', relay: 'RO', ro: 'RO', do: 'DO', ai: 'AI', ao: 'AO', led: 'LED' } as const),
);

type Report = Record<string, unknown>;

function watchdogLabel(group: number): string {
  return `watchdog ${group}`;
}

/** How long ago EVOK last reached the boards of these groups. EVOK 2 has one entry for all, and EVOK 3 one for each. */
function boardSilenceMs(list: readonly unknown[], groups: ReadonlySet<number>): number {
  const boards = list
    .filter(isRecord)
    .filter(({ dev, circuit }) => dev === 'neuron' || (dev === 'modbus_slave' && groups.has(Number(circuit))));
  return MS_PER_S * Math.max(0, ...boards.map((board) => Number(board.last_comm) || 0));
}

/** By the point's label. A message is a list of devices or a bare one. */
function reportsIn(json: unknown): Map<string, Report> {
  const reports = new Map<string, Report>();
  for (const report of (Array.isArray(json) ? json : [json]).filter(isRecord)) {
    const kind = report.dev === 'relay' && report.relay_type === 'digital' ? 'DO' : KINDS.get(report.dev);
    const [, group, number] = /^(\d)_(\d\d)$/.exec(String(report.circuit)) ?? [];
    if (report.dev === 'wd' && group) reports.set(watchdogLabel(Number(group)), report);
    if (kind && group) reports.set(labelOf({ kind, group: Number(group), number: Number(number) }), report);
  }
  return reports;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function pointLabel(at: Aspect): string {
  return 'kind' in at ? labelOf(at) : watchdogLabel(at.group);
}

function formOf({ at: { property }, value }: Change<Aspect>): string {
  if (property === 'current') return `mode=${value ? 'Current' : 'Voltage'}`;
  if (property === 'watchdogMs') return `timeout=${Number(value)}`;
  return `${property === 'debounce' ? 'debounce' : 'value'}=${Number(value)}`;
}

/** One connection's worth of state, all of which goes when the link fails. */
interface Session {
  agent: http.Agent;
  socket?: Pick<WebSocket, 'terminate'>;
  /** Events count only once a full list has come. */
  hasList: boolean;
  /** Points with an event that is newer than the list which is on its way. */
  overtaken: Set<string>;
}

/**
 * Changes come over the WebSocket. The full list is fetched as a heartbeat, which also makes up for lost events.
 * Writes go by REST, one at a time: over the WebSocket they would get no answer, and could pile up in EVOK.
 */
export class EvokStation implements Station<Aspect> {
  /** EVOK answers from its last scan of the boards. */
  readonly echoLagMs = 200;
  private readonly where: string;
  private readonly tripFlags = new StickyTripFlags();
  /** As the last full list gave them. Writes name a point as EVOK itself does, so its version need not be known. */
  private reports = new Map<string, Report>();
  /** Goes up after a stall, so that a list which was asked for before it is not taken. */
  private attempt = 0;
  private timeoutMs = 0;
  private session: Session | undefined;
  private inputs: readonly InputPoint<Aspect>[] = [];

  constructor(private readonly address: { host: string; port: number }) {
    this.where = hostAndPort(address.host, address.port);
  }

  /** Returns how often to read. */
  tune({ timeoutMs }: UnipiSettings): number {
    this.timeoutMs = timeoutMs;
    return timeoutMs / HEARTBEATS_PER_TIMEOUT;
  }

  read(inputs: readonly InputPoint<Aspect>[], done: Done): void {
    this.inputs = inputs;
    this.run(done, async (session) => {
      if (!session.socket) await this.inTime(this.listen(session));
      const { attempt } = this;
      session.overtaken.clear();
      const silenceMs = boardSilenceMs(await this.fetchList(session), new Set(inputs.map(({ at }) => at.group)));
      if (silenceMs > this.timeoutMs)
        throw new InputError(
          `EVOK at ${this.where} answers, but has lost contact with the Unipi's I/O boards, so its values are old. See EVOK's log, and restart the Unipi.`,
          'EVOK has lost the board',
        );
      if (session !== this.session || attempt !== this.attempt) return;
      session.hasList = true;
      for (const input of inputs) {
        const label = pointLabel(input.at);
        if (!session.overtaken.has(label)) this.take(input, this.reports.get(label));
      }
    });
  }

  write(changes: readonly Change<Aspect>[], done: Done): void {
    this.run(done, async (session) => {
      if (this.reports.size === 0) await this.fetchList(session);
      for (const change of changes) {
        if (change.isWithdrawn()) continue;
        if (change.at.property === 'watchdogTripped') {
          this.tripFlags.clear(change.at.group);
          change.confirm();
          continue;
        }
        const report = this.reports.get(pointLabel(change.at));
        const answer =
          report &&
          (await this.request(session, `/rest/${String(report.dev)}/${String(report.circuit)}`, formOf(change)));
        // EVOK 2 reports a failure with status 200, so only the body counts.
        if (isRecord(answer) && answer.success === true) change.confirm();
        else change.fail(report ? refusal(change.label, answer) : missing(change.label));
      }
    });
  }

  refresh(): void {
    this.attempt++;
  }

  lost(): void {
    this.session?.agent.destroy();
    this.session?.socket?.terminate();
    this.session = undefined;
  }

  private run(done: Done, work: (session: Session) => Promise<void>): void {
    this.session ??= { agent: new http.Agent({ keepAlive: true }), hasList: false, overtaken: new Set() };
    settle(work(this.session), done, (error) =>
      error instanceof InputError ? problemOf(error) : connectProblem(this.where, error),
    );
  }

  private inTime<T>(work: Promise<T>): Promise<T> {
    return withinTime(work, patienceMs(this.timeoutMs), noAnswer(`EVOK at ${this.where}`, this.timeoutMs));
  }

  private async fetchList(session: Session): Promise<unknown[]> {
    const list = await this.request(session, '/rest/all');
    if (!Array.isArray(list))
      throw new InputError(`${this.where} does not answer as EVOK does. Check the port.`, 'this is no EVOK');
    this.reports = reportsIn(list);
    return list as unknown[];
  }

  private takeWatchdog(input: InputPoint<Aspect>, report: Report | undefined): void {
    const { property, group } = input.at;
    // EVOK 2, which calls its inputs `input`, takes both values from the wrong register.
    if (!report || this.reports.get('DI 1.1')?.dev === 'input') input.fail();
    else if (property === 'watchdogOn') input.set((Number(report.value) & WATCHDOG_ON) !== 0);
    else input.set(this.tripFlags.read(group, Boolean(report.was_wd_reset)));
  }

  private take(input: InputPoint<Aspect>, report: Report | undefined): void {
    if (!('kind' in input.at)) return this.takeWatchdog(input, report);
    const value = report?.[input.at.property === 'count' ? 'counter' : 'value'];
    if (typeof value !== 'number' && typeof value !== 'boolean') input.fail(missing(input.label));
    else input.set(input.type === 'bool' ? Boolean(value) : Number(value));
  }

  private async listen(session: Session): Promise<void> {
    const { WebSocket } = await import('ws');
    if (session !== this.session) return;
    const socket = new WebSocket(`ws://${this.where}/ws`, { maxPayload: MAX_ANSWER_BYTES });
    session.socket = socket;
    // The next heartbeat opens it again, or finds the link down.
    socket.on('error', () => socket.terminate()).on('close', () => (session.socket = undefined));
    socket.on('message', (data: Buffer) => {
      const reports = reportsIn(parseJson(data.toString()));
      for (const input of session === this.session && session.hasList ? this.inputs : []) {
        const label = pointLabel(input.at);
        if (!reports.has(label)) continue;
        session.overtaken.add(label);
        this.take(input, reports.get(label));
      }
    });
    await once(socket, 'open');
  }

  private request({ agent }: Session, path: string, form?: string): Promise<unknown> {
    const { host, port } = this.address;
    const post = { method: 'POST', headers: { 'Content-Type': 'application/x-www-form-urlencoded' } };
    const request = http.request({ host, port, path, agent, ...(form !== undefined && post) });
    const answer = async (): Promise<unknown> => {
      const [response] = (await once(request.end(form), 'response')) as [http.IncomingMessage];
      let text = '';
      for await (const chunk of response.setEncoding('utf8')) {
        text += String(chunk);
        if (text.length > MAX_ANSWER_BYTES) return undefined;
      }
      return parseJson(text);
    };
    request.on('error', () => undefined);
    return this.inTime(answer()).catch((error: unknown) => {
      // A reset discards what the system has not sent yet, which would otherwise arrive once the cable is back.
      if (request.socket?.readyState === 'open') request.socket.resetAndDestroy();
      throw error;
    });
  }
}

function missing(label: string): Problem {
  return {
    summary: `EVOK has no ${label}`,
    message: `EVOK does not report ${label}. Check the model, and EVOK's configuration.`,
  };
}

function refusal(label: string, answer: unknown): Problem {
  const [cause] = isRecord(answer) && isRecord(answer.errors) ? Object.values(answer.errors) : [];
  return {
    summary: `${label}: refused`,
    message: `EVOK refused to set ${label}, saying ${quote(cause)}. See EVOK's log.`,
  };
}
