/** The page is built from these alone. A string always becomes a text node, so nothing of the user's is read as markup. */

export type Child = Node | string | false | undefined | Child[];

type Attributes = Record<string, string>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  append(node, children);
  return node;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren();
  append(parent, children);
}

function append(parent: Element, child: Child): void {
  if (Array.isArray(child)) child.forEach((each) => append(parent, each));
  else if (child) parent.append(child);
}

/** A button that looks like a link, unless its class says otherwise. */
export function textButton(label: Child, action: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const button = element('button', { type: 'button', class: 'link', ...attributes }, label);
  button.addEventListener('click', action);
  return button;
}

/** The first cell of each row is its heading. A table wider than the page scrolls on its own. */
export function table(className: string, headings: Child[], rows: Child[][]): HTMLElement {
  const head = element(
    'tr',
    {},
    headings.map((heading) => element('th', { scope: 'col' }, heading)),
  );
  const body = rows.map(([first, ...rest]) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, first),
      rest.map((cell) => element('td', {}, cell)),
    ),
  );
  const whole = element('table', { class: className }, element('thead', {}, head), element('tbody', {}, body));
  return element('div', { class: 'scroller' }, whole);
}

/** @param submit is called on Enter */
export function textField(
  label: string,
  value: string,
  submit: () => void,
  attributes: Attributes = {},
): HTMLInputElement {
  const field = element('input', { type: 'text', value, spellcheck: 'false', 'aria-label': label, ...attributes });
  field.addEventListener('keydown', ({ key }) => key === 'Enter' && submit());
  return field;
}

/** A choice among numbers, with its label and its reading. It has `moved` at each stop, and `settled` when let go. */
export function slider(
  label: string,
  stops: number[],
  describe: (stop: number) => string,
  on: Partial<Record<'moved' | 'settled', (stop: number) => void>>,
): { element: HTMLElement; point(stop: number): void } {
  const input = element('input', { type: 'range', min: '0', max: String(stops.length - 1), 'aria-label': label });
  const reading = element('span', { class: 'reading' });
  function point(stop: number): void {
    input.valueAsNumber = stops.indexOf(stop);
    input.ariaValueText = reading.textContent = describe(stop);
  }
  input.addEventListener('input', () => {
    point(stops[input.valueAsNumber]);
    on.moved?.(stops[input.valueAsNumber]);
  });
  input.addEventListener('change', () => on.settled?.(stops[input.valueAsNumber]));
  return {
    element: element('div', { class: 'slider' }, element('span', { class: 'label' }, label), reading, input),
    point,
  };
}
