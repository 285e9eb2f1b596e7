import net from 'node:net';
import { setImmediate as nextTurn, setTimeout as pause } from 'node:timers/promises';
import { hostAndPort, isLoopback } from '../../core/addresses';
import type { BlockStatus } from '../../core/block';
import { US_PER_MS, US_PER_S } from '../../core/clock';
import { InputError, type Problem } from '../../core/errors';
import { isRecord } from '../../core/records';
import { defineDriver, faultStatus, OFFLINE, type LinkEnvironment } from '../../links/common/driver';
import { START_GRACE_MS } from '../../links/common/exchange';
import { connectProblem, MAX_PORT } from '../../links/common/network-errors';
import { notStopped, STOP_STEP_MS, stopPatienceMs } from '../../links/common/stopping';
import { Robot } from '../client/robot';
import { StopOutputs } from '../client/stop-outputs';
import { robotLink, type RobotAddress, type RobotPart } from '../device';
import { OUTPUT_POINTS } from '../digital-io';
import { API_ROOT, PORTS, type ApiReply, type ApiRequest, type Network, type Stream } from '../protocol/stream';
import type { Simulator } from '../sim/simulator';
import { deliver, dialInMemory, inMemory, later } from './memory';
import { streamOver } from './sockets';

const DEAD_STREAM: Stream = { write: () => undefined, close: () => undefined, isClogged: () => false };

async function overHttp(
  where: string,
  { method, path, body }: ApiRequest,
  timeoutMs: number,
): Promise<ApiReply | Problem> {
  try {
    const request = {
      method,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(Math.ceil(timeoutMs)),
    };
    const response = await fetch(`http://${where}${API_ROOT}${path}`, request);
    return { status: response.status, body: await response.json().catch(() => undefined) };
  } catch (error) {
    return connectProblem(where, (isRecord(error) && error.cause) || error);
  }
}

/** In memory if a simulator of this thread is there, and otherwise by wire, unless this is a check. */
function networkFor(
  { host, portOffset, apiPort }: RobotAddress,
  environment: LinkEnvironment,
  local: () => Simulator | undefined,
): Network {
  // A robot on loopback is a simulator, whose ports move with the lab's offset.
  const shift = portOffset + (isLoopback(host) ? environment.portOffset : 0);
  const where: Network['where'] = (service) => hostAndPort(host, PORTS[service] + shift);
  return {
    where,
    dial(service, receiver): Stream {
      const [simulator, port] = [local(), PORTS[service] + shift];
      const problemOf = (error: unknown): Problem => connectProblem(where(service), error);
      if (simulator) return dialInMemory(simulator, service, receiver, problemOf);
      if (!environment.offline && port <= MAX_PORT)
        return streamOver(net.connect({ host, port, noDelay: true }), () => receiver, problemOf);
      later(() => receiver.closed(environment.offline ? OFFLINE : problemOf('the port offset is too large')));
      return DEAD_STREAM;
    },
    request(request, timeoutMs, done): void {
      const [simulator, api] = [local(), hostAndPort(host, apiPort + shift)];
      if (simulator || environment.offline) done(simulator?.request(request) ?? connectProblem(api, 'ECONNREFUSED'));
      else void overHttp(api, request, timeoutMs).then(done);
    },
  };
}

export const robotDriver = defineDriver(robotLink, (address, environment) => {
  const local = (): Simulator | undefined =>
    isLoopback(address.host) ? inMemory.get(address.portOffset)?.() : undefined;
  let robot: Robot | undefined;
  let periodMs = 0;
  const stopOutputs = new StopOutputs();
  let lastMs = environment.nowMs();
  let hasBeenUp = false;
  /** After a stall, old states wait in the socket. They are used up once states come at their usual rate again. */
  let isCatchingUp = false;
  let samplesSeen = 0;

  function step(elapsedMs: number): void {
    deliver();
    if (robot) stopOutputs.step(robot);
    robot?.afterScan(elapsedMs);
    deliver();
  }

  /** Resolves to the outputs that the robot does not show as off in time. */
  async function switchOutputsOff(linked: Robot): Promise<number[]> {
    stopOutputs.tend(0, linked);
    // A simulator in memory takes a write at once, and reports nothing while its cell does not scan.
    const patienceMs = environment.offline || local() ? 0 : stopPatienceMs(linked.settings.timeoutMs);
    const untilMs = environment.nowMs() + patienceMs;
    linked.inputs.clear();
    if (stopOutputs.unconfirmed.length > 0) step(0);
    while (stopOutputs.unconfirmed.length > 0 && environment.nowMs() < untilMs) {
      await pause(STOP_STEP_MS);
      step(STOP_STEP_MS);
    }
    return patienceMs > 0 ? stopOutputs.unconfirmed : [];
  }

  return {
    configure(parts: readonly [RobotPart, ...RobotPart[]]): void {
      const [{ settings, clock }] = parts;
      robot = Object.assign(robot ?? new Robot(networkFor(address, environment, local), settings), { settings });
      for (const part of parts) part.robot = robot;
      periodMs = clock.periodUs / US_PER_MS;
      stopOutputs.tend(
        parts.reduce((bits, part) => bits | part.offOnStop, 0),
        robot,
      );
    },
    afterScan(): void {
      const nowMs = environment.nowMs();
      // A cell that catches up after a delay has not read its sockets meanwhile, so that time does not count.
      step(local() ? periodMs : Math.min(nowMs - lastMs, 2 * periodMs + 10));
      const samples = robot?.connection?.samples ?? 0;
      const usualMost = 2 + (2 * address.frequencyHz * (nowMs - lastMs) * US_PER_MS) / US_PER_S;
      if (!robot?.sample || (samples > samplesSeen && samples - samplesSeen <= usualMost)) isCatchingUp = false;
      samplesSeen = samples;
      lastMs = nowMs;
      hasBeenUp ||= robot?.sample !== undefined;
    },
    // A simulator in memory runs only while the logic does.
    awaitsInputs: () => !environment.offline && !local() && (isCatchingUp || (!hasBeenUp && !robot?.problem)),
    refresh(): void {
      isCatchingUp = true;
      samplesSeen = robot?.connection?.samples ?? 0;
      lastMs = environment.nowMs();
    },
    status(): BlockStatus {
      if (robot?.sample) return { text: 'connected', tone: 'on' };
      if (!robot?.problem) return { text: 'connecting', tone: 'warning' };
      const status = { ...faultStatus(robot.problem), text: `disconnected: ${robot.problem.summary}` };
      return hasBeenUp || robot.nowMs > START_GRACE_MS ? status : { text: status.text, tone: 'warning' };
    },
    isRemote: () => !local(),
    async close(): Promise<void> {
      const stillOn = robot ? await switchOutputsOff(robot) : [];
      const cause = robot?.problem;
      robot?.close();
      deliver();
      // What was just written goes out in the next turn.
      if (!environment.offline) await nextTurn();
      if (stillOn.length > 0)
        throw new InputError(
          notStopped(
            stillOn.map((bit) => `robot ${OUTPUT_POINTS[bit] ?? ''}`),
            cause,
          ),
          'not stopped',
        );
    },
  };
});
