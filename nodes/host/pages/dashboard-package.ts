export const DASHBOARD_PACKAGE = '@flowfuse/node-red-dashboard';

export const DASHBOARD_IS_MISSING = `Blocks work without Dashboard 2, but pages need it. In the user folder, run "npm install ${DASHBOARD_PACKAGE}", and restart Node-RED.`;
