type Child = Node | string | false | undefined;

/** Builds an element. Strings become text nodes, so a user's text can never turn into markup. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((child) => child !== false && child !== undefined));
  return element;
}

export function selectOf(options: Iterable<readonly [value: string, label: string]>, value: string): HTMLSelectElement {
  const select = el('select', {}, ...[...options].map(([option, label]) => el('option', { value: option }, label)));
  select.value = value;
  return select;
}

export function addStyles(id: string, css: string): void {
  if (!document.getElementById(id)) document.head.append(el('style', { id }, css));
}

export function button(label: string, onclick: () => void, title = ''): HTMLButtonElement {
  return el('button', { type: 'button', className: 'takt-button', onclick, title }, label);
}

/** The one that a user most likely wants. */
export function mainButton(label: string, onclick: () => void, title = ''): HTMLButtonElement {
  return Object.assign(button(label, onclick, title), { className: 'takt-button takt-main' });
}

/** `name` is what a screen reader says for the symbol. */
export function symbolButton(symbol: string, name: string, onclick: () => void, title = ''): HTMLButtonElement {
  return Object.assign(button(symbol, onclick, title), { ariaLabel: name });
}

/** A row of controls, which wraps. */
export function bar(...children: Child[]): HTMLDivElement {
  return el('div', { className: 'takt-bar' }, ...children);
}

/** A red box for `showText`, hidden until it has one. */
export function errorNotice(): HTMLDivElement {
  return el('div', { className: 'takt-notice', role: 'alert', hidden: true });
}

/** Shows a text, and hides the element when there is none. */
export function showText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
  element.hidden = text === '';
}

export function span(className: string, ...children: Child[]): HTMLSpanElement {
  return el('span', { className }, ...children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | number>> = {},
  ...children: (Node | string)[]
): SVGElementTagNameMap[Tag] {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** Sets a `data-` attribute, or removes it for an empty value. It touches the page only for a change. */
export function mark(element: Element, name: string, value: string | boolean): void {
  const text = value === false ? '' : String(value);
  if ((element.getAttribute(`data-${name}`) ?? '') === text) return;
  if (text === '') element.removeAttribute(`data-${name}`);
  else element.setAttribute(`data-${name}`, text);
}

/** Calls `draw` only for another value than the last, so that focus and clicks survive a refresh. */
export function onChange<T>(draw: (value: T) => void): (value: T) => void {
  let shown: string | undefined;
  return (value) => {
    const json = JSON.stringify([value]);
    if (json !== shown) draw(value);
    shown = json;
  };
}

/** Gives a select these options, and keeps its choice if that is among them. */
export function offerOptions(select: HTMLSelectElement, options: readonly string[], otherwise = options[0]): void {
  if (JSON.stringify([...select.options].map(({ value }) => value)) === JSON.stringify(options)) return;
  const chosen = options.includes(select.value) ? select.value : otherwise;
  select.replaceChildren(...options.map((value) => el('option', { value }, value)));
  select.value = chosen ?? '';
}
