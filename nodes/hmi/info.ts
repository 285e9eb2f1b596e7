import { setting } from '../core/settings';
import { labelSetting } from './common';
import type { WidgetDefinition } from './widget';

const settings = {
  label: { ...labelSetting, initial: 'Info' },
  text: setting.code({ label: 'Text', help: 'Plain text. Each line is a paragraph.', initial: '' }),
};

export const info: WidgetDefinition<typeof settings> = {
  type: 'takt-info',
  title: 'info button',
  icon: 'info-circle',
  summary: 'A button on a dashboard page that shows brief instructions.',
  details: ['It needs no wires, and every role may press it.'],
  settings,
  label: ({ label }) => label,
  module: 'info',
  height: 0,
  standsAlone: true,
  view: () => Promise.resolve(null),
};
