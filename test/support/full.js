/** How much a test does: `full` under `npm run test:full`, and otherwise `quick`. */
module.exports = (full, quick) => (process.env.TAKTLINE_FULL ? full : quick);
