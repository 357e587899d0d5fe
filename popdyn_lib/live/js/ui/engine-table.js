// What each kind of model adds to a figure's curves. Python's live/engines.py has the same table.
/** @import {Frame, Specification} from "../types.js" */
/** @import {Figure} from "./figure.js" */
import { drawFan } from "../engines/fan.js";
import { Player } from "./player.js";

/**
 * @typedef {object} Engine
 * @property {boolean} [whole] Whether the starts are counts of individuals.
 * @property {boolean} [random] Whether the reader can ask for new draws.
 * @property {typeof Player} [Player] Plays a run that is too long to work out at once.
 * @property {(figure: Figure) => Partial<Frame>} [results] Further things for the views to draw.
 */

/** @type {Record<Specification["kind"], Engine>} */
export const ENGINES = {
  ode: {},
  gillespie: {
    whole: true,
    random: true,
    results: ({ specification: { events }, equations, scene, seed }) =>
      events ? { fan: drawFan(events, equations, scene, seed) } : {},
  },
  space: {
    Player,
    results: ({ player, equations, scene }) => ({ field: player?.restart(equations, scene) }),
  },
};
