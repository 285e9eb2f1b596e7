// PolyScope X's REST interface, as far as it stands in for the Dashboard server.
import { isRecord, own } from '../../core/records';
import { isAtLeast, nameOf, ROBOT_MODE, SAFETY } from '../protocol/modes';
import type { ApiReply, ApiRequest } from '../protocol/stream';
import type { Pendant } from './pendant';
import type { Served } from './session';

const refusal = (status: number, message: string): ApiReply => ({ status, body: { message } });

export function answerApi(
  { controller, firmware }: Served,
  pendant: Pendant,
  { method, path, body }: ApiRequest,
): ApiReply {
  const isNewer = isAtLeast(firmware.version, [10, 12]);
  const { action, name, programName } = isRecord(body) ? body : {};
  const queries: Record<string, object | false> = {
    '/program/v1/state': { state: pendant.programState },
    '/program/v1/loaded': isNewer && { name: pendant.fileName ?? '' },
    '/robotstate/v1/robotmode': isNewer && { mode: nameOf(ROBOT_MODE, controller.robotMode) },
    '/robotstate/v1/safetymode': isNewer && { mode: nameOf(SAFETY, controller.safety) },
    '/system/v1/controlmode': isNewer && { mode: controller.isRemote ? 'REMOTE' : 'LOCAL' },
  };
  const found = method === 'GET' && own(queries, path);
  if (found) return { status: 200, body: found };

  const actions: Record<string, () => unknown> = {
    '/robotstate/v1/state POWER_ON': () => controller.powerUp(false),
    '/robotstate/v1/state POWER_OFF': () => controller.powerOff(),
    '/robotstate/v1/state BRAKE_RELEASE': () => controller.powerUp(true),
    '/robotstate/v1/state UNLOCK_PROTECTIVE_STOP': () => controller.unlock(),
    '/robotstate/v1/state RESTART_SAFETY': () => controller.powerOff(),
    '/program/v1/state play': () => pendant.programState === 'STOPPED' && pendant.play(),
    '/program/v1/state pause': () => controller.pause(),
    '/program/v1/state resume': () => controller.resume(),
    '/program/v1/state stop': () => controller.stop(),
    [isNewer ? '/program/v1/loaded ' : '/program/v1/load ']: () => pendant.load(String(isNewer ? name : programName)),
  };
  const act = method === 'PUT' ? own(actions, `${path} ${typeof action === 'string' ? action : ''}`) : undefined;
  if (!act) return refusal(404, 'Not Found');
  if (!controller.isRemote) return refusal(403, 'The robot is not in remote control mode');
  return act() === false
    ? refusal(409, 'That is not possible now, or the program is not there')
    : { status: 200, body: { message: 'OK' } };
}
