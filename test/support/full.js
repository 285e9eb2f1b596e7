/** How often a test repeats itself: `full` times under `npm run test:full`, and otherwise `quick` times. */
module.exports = (full, quick) => (process.env.TAKTLINE_FULL ? full : quick);
