import { defineBlock, type BlockStatus } from '../core/block';
import type { LinkKind } from '../core/link';
import { pin } from '../core/pins';
import type { Role } from '../core/roles';
import { RETURN_CODE } from '../links/opcua/pnem';
import { listenSetting, portSetting } from '../links/common/settings';
import { fleetModel } from './fleet';

/** A magic packet is six bytes of FF, then one MAC sixteen times. */
const SYNC_BYTES = 6;
const MAC_BYTES = 6;
const REPEATS = 16;

/** The MAC of the first magic packet in a datagram, as twelve hex digits. */
export function macIn(bytes: Uint8Array): string | undefined {
  const lastStart = bytes.length - MAC_BYTES * REPEATS;
  for (let start = SYNC_BYTES; start <= lastStart; start++) {
    let matched = -SYNC_BYTES;
    while (matched < 0 && bytes[start + matched] === 0xff) matched++;
    while (
      matched >= 0 &&
      matched < MAC_BYTES * REPEATS &&
      bytes[start + matched] === bytes[start + (matched % MAC_BYTES)]
    )
      matched++;
    if (matched === MAC_BYTES * REPEATS)
      return Array.from(bytes.subarray(start, start + MAC_BYTES), (byte) => byte.toString(16).padStart(2, '0')).join(
        '',
      );
  }
  return undefined;
}

/** The link calls it between scans, with the MAC of each magic packet. `admits` says whether its sender may wake that device. */
export type Hear = (mac: string, admits: (device: string, role: Role) => boolean) => void;

export const wakeOnLanLink: LinkKind<{ host: string; port: number }, Hear> = { name: 'wake-on-lan' };

export const wakeOnLan = defineBlock({
  type: 'takt-wake-on-lan',
  title: 'Wake-on-LAN',
  icon: 'sun-o',
  summary: 'Listens for magic packets, and wakes the sleeping energy device of its cell whose MAC they carry.',
  details: [
    "It needs no wires. Give each device a MAC in its dialog. The packet may lie anywhere in the first 1,500 bytes of a UDP datagram; a password after it is ignored. One that comes before the device's minimum stay is over takes effect then.",
    'Wake-on-LAN has no login and no reply. Once there are accounts, it wakes only the devices that an operator may command. To hear broadcasts, listen on 0.0.0.0.',
  ],
  settings: {
    host: listenSetting,
    port: portSetting(9009, 'UDP. Senders mostly use 9, which takes special rights to listen on.'),
  },
  startsFlow: true,
  label: ({ port }) => `Wake-on-LAN :${port}`,
  inputs: () => ({}),
  outputs: () => ({
    packets: pin.number('The magic packets that it has heard, for any MAC.'),
    woken: pin.text('The device that it woke last.'),
  }),
  state: () => ({ packets: 0, woken: '' }),
  create({ id, settings, outputs, state, cell }) {
    const fleet = cell.shared(fleetModel);
    const link = cell.link(wakeOnLanLink, id, settings, (mac, admits) => {
      const device = fleet.withMac(mac);
      state.packets++;
      if (!device || !admits(device.name, device.settings.role)) return;
      if (device.serve('wake').code === RETURN_CODE.done) state.woken = device.name;
    });
    return {
      step(): void {
        outputs.packets.value = state.packets;
        outputs.woken.value = state.woken;
      },
      status(): BlockStatus {
        const status = link.status();
        return state.woken === '' || status.tone === 'fault'
          ? status
          : { text: `${status.text}, woke ${state.woken}`, tone: 'on' };
      },
    };
  },
});
