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

/** Shows a text, and hides the element when there is none. */
export function showText(element: HTMLElement, text: string): void {
  if (element.textContent !== text) element.textContent = text;
  element.hidden = text === '';
}
