/** The height above the table at which pucks travel. Looks lie around a part's own place, with stands along +y. */
export const DECK_MM = 110;
