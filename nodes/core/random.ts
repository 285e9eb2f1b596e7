/** The position in a random stream. It is a plain number, so a block keeps it in its state. */
export interface RandomState {
  random: number;
}

/** The start of the stream that belongs to `name` under a cell's seed (FNV-1a). */
export function seedFor(cellSeed: number, name: string): number {
  let hash = 0x811c9dc5;
  for (const character of `${cellSeed}/${name}`) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return hash >>> 0;
}

/** The next number in [0, 1): a Weyl sequence through an integer mixer. */
export function nextRandom(state: RandomState): number {
  state.random = (state.random + 0x9e3779b9) >>> 0;
  let mixed = Math.imul(state.random ^ (state.random >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return ((mixed ^ (mixed >>> 16)) >>> 0) / 2 ** 32;
}
