type Child = Node | string | false | undefined;

export function byId<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

/** Strings become text nodes, so a title or an id is never read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = '',
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.filter((child): child is Node | string => Boolean(child)));
  return made;
}

/** Leaves unchanged text alone, which keeps a selection and spares a screen reader. */
export function setText(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function setContent(target: HTMLElement, ...children: Child[]): void {
  const next = element('div', '', ...children);
  if (next.innerHTML !== target.innerHTML) target.replaceChildren(...next.childNodes);
}

/** Leaves an unchanged list alone, since replacing it would close it under the pointer. */
export function setOptions(
  select: HTMLSelectElement,
  options: [string, string][],
  value: string,
): void {
  setContent(select, ...options.map(([value, label]) => new Option(label, value)));
  if (select.value !== value) select.value = value;
}

const rootStyle = getComputedStyle(document.documentElement);

/** A colour of the theme in force, for what is drawn on a canvas. */
export function colour(name: string): string {
  return rootStyle.getPropertyValue(`--${name}`);
}

export function canvasFont(weight = 400): string {
  return `${weight} 12px ${getComputedStyle(document.body).fontFamily}`;
}
