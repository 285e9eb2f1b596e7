import fs from 'node:fs';
import path from 'node:path';
import type { Red } from '../red';
import { DASHBOARD_IS_MISSING, DASHBOARD_PACKAGE } from './dashboard-package';

/** Node-RED loads nodes from the user folder and from beside itself, and npm puts a peer beside this pack. */
export function warnIfDashboardIsMissing(RED: Red): void {
  const { userDir = '' } = RED.settings;
  const besideUs = require.resolve.paths(DASHBOARD_PACKAGE) ?? [];
  const places = [path.join(userDir, 'node_modules'), ...(require.main?.paths ?? []), ...besideUs];
  if (!places.some((modules) => fs.existsSync(path.join(modules, DASHBOARD_PACKAGE))))
    RED.log.warn(`Taktline: ${DASHBOARD_IS_MISSING}`);
}
