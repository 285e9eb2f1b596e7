/** How often or how long a test repeats itself: `full` if TAKTLINE_FULL is set, and otherwise `quick`. */
module.exports = (full, quick) => (process.env.TAKTLINE_FULL ? full : quick);
