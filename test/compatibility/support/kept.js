const assert = require('node:assert/strict');

const TOLERANCE = 1e-6;
const isObject = (value) => typeof value === 'object' && value !== null;
const shown = (value) => (value === undefined ? 'gone' : JSON.stringify(value).slice(0, 100));

function isSame(frozen, today) {
  if (typeof frozen !== 'number' || typeof today !== 'number') return frozen === today;
  return Math.abs(today - frozen) <= TOLERANCE * Math.abs(frozen);
}

/**
 * What today's value has lost or changed, a line each. An object may have gained keys. `rules` says, by the name of a
 * key, how else its value may change.
 */
function lossesOf(frozen, today, rules = {}, place = []) {
  const loss = [`${place.join(' > ')}: was ${shown(frozen)}, and is ${shown(today)}`];
  const rule = Object.hasOwn(rules, place.at(-1)) && today !== undefined && rules[place.at(-1)](frozen, today);
  if (rule) return [];
  if (!isObject(frozen) || !isObject(today)) return isSame(frozen, today) ? [] : loss;
  if (Array.isArray(frozen) && frozen.length !== today.length) return loss;
  return Object.keys(frozen).flatMap((key) => lossesOf(frozen[key], today[key], rules, [...place, key]));
}

function assertKept(frozen, today, rules) {
  const losses = lossesOf(frozen, today, rules);
  assert.ok(losses.length === 0, `This breaks with an earlier release (docs/compatibility.md):\n${losses.join('\n')}`);
}

/** The rule for keys whose values differ from run to run. */
const varying = (...keys) => Object.fromEntries(keys.map((key) => [key, (was, is) => typeof was === typeof is]));

module.exports = { assertKept, lossesOf, varying };
