import type { Body, Vector } from '../../../core/scene';

export { box, lamp, moving, post, rod } from '../../../core/shapes';

/** The height above the table at which pucks travel. */
export const DECK_MM = 110;

/** A part's body around its own place, and where its label goes. Stands are on the left, along +y. */
export interface Look {
  body: Body;
  labelAt: Vector;
}
