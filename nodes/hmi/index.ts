import { alarmList } from './alarm-list';
import { scene } from './scene';
import type { WidgetDefinition } from './widget';

export const widgets: readonly WidgetDefinition[] = [scene, alarmList];

export const widgetFamily = { name: 'pages', colour: '#9fd6d2' };
