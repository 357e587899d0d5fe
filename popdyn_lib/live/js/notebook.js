// The figure's face in Jupyter, where its values are the traits of an anywidget.
import { addHtml } from "./ui/dom.js";
import { Figure } from "./ui/figure.js";

/**
 * @typedef {object} WidgetModel
 * @property {(name: string) => any} get
 * @property {(name: string, value: number) => void} set
 * @property {(event: string, listener: () => void) => void} on
 * @property {() => void} save_changes
 */

/** @param {{model: WidgetModel, el: HTMLElement}} widget */
export function renderInNotebook({ model, el }) {
  const figure = new Figure(addHtml(el, "div"), model.get("specification"), (values) => {
    values.forEach((value, i) => model.set(`value${i}`, value));
    model.save_changes();
  });
  figure.scene.values.forEach((_, i) => {
    const follow = () => figure.set(i, model.get(`value${i}`));
    model.on(`change:value${i}`, follow);
    follow();
  });
  return () => figure.close();
}
