import { setting } from '../core/settings';
import { labelSetting } from './common';
import type { WidgetDefinition } from './widget';

export const MAX_PICTURE_MB = 8;

const settings = {
  label: labelSetting,
  folder: setting.text({
    label: 'Folder',
    help: "Where a camera saves its pictures, from Node-RED's user folder. Leave it empty to use messages.",
  }),
  staleAfterS: setting.number({
    label: 'Old after',
    help: 'An older picture is greyed and marked.',
    unit: 's',
    initial: 10,
    min: 1,
    max: 86_400,
  }),
};

export const camera: WidgetDefinition<typeof settings> = {
  type: 'takt-camera',
  title: 'camera picture',
  icon: 'camera',
  summary: "Shows a camera's newest picture on a dashboard page, with its age.",
  details: [
    'It takes the newest file of a folder, or `msg.payload` as a buffer, Base64 or a data URL. For a network camera, wire an http request node to it: the browser never talks to the camera, so the picture needs a login like the page.',
    `It shows JPEG, PNG and WebP of up to ${MAX_PICTURE_MB} MB, at most four a second.`,
  ],
  settings,
  label: ({ label }) => label,
  module: 'camera',
  height: 5,
  standsAlone: true,
  pictureFolder: ({ folder }) => folder,
  view: ({ picture }) => picture(),
};
