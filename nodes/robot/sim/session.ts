import { setting, type SettingsOf } from '../../core/settings';
import type { Version } from '../protocol/primary';
import type { Controller } from './controller';

/** What kind of controller is played. */
export interface Firmware {
  version: Version;
  /** An EtherNet/IP adapter owns the slider, the outputs and the lower registers. */
  hasFieldbus: boolean;
  /** The files that `load` finds, and how long it takes. */
  programs: readonly string[];
  loadS: number;
}

export const firmwareSettings = {
  version: setting.choice({
    label: 'Version',
    help: 'Older ones lack fields and commands. PolyScope X has the Robot API in place of the Dashboard server.',
    options: {
      '5.17': 'PolyScope 5.17',
      '5.3': 'PolyScope 5.3',
      '5.2': 'PolyScope 5.2',
      '10.12': 'PolyScope X 10.12',
      '10.11': 'PolyScope X 10.11',
    },
    initial: '5.17',
  }),
  hasFieldbus: setting.flag({
    label: 'Fieldbus',
    help: 'An EtherNet/IP adapter owns the slider, the outputs and registers 0 to 23.',
    initial: false,
  }),
  programs: setting.text({
    label: 'Programs',
    help: 'The files that `load` finds, with `;` between them. Each turns the base to and fro.',
    initial: 'demo.urp',
  }),
  loadS: setting.number({ label: 'Loading', help: 'How long `load` takes.', unit: 's', initial: 0, min: 0, max: 600 }),
};

export function firmwareOf({ version, programs, hasFieldbus, loadS }: SettingsOf<typeof firmwareSettings>): Firmware {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  return {
    version: [major, minor, 0, 0],
    hasFieldbus,
    loadS,
    programs: programs.split(';').map((file) => file.trim()),
  };
}

export interface Served {
  readonly controller: Controller;
  readonly firmware: Firmware;
}

/** One client's connection to one of the simulator's services. */
export interface Session {
  /** Throws an InputError if the connection cannot go on. */
  data(bytes: Uint8Array): void;
  cycle?(): void;
  closed?(): void;
}
