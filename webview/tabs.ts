import { element, fill, textButton, type Child } from './dom';

const STEPS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

/**
 * One section at a time, built when it is turned to. In print they all follow each other.
 * @param sections by title
 */
export function tabs(
  sections: Record<string, () => Child>,
  first: string | undefined,
  turned: (title: string) => void,
): { element: HTMLElement; refresh(): void } {
  const titles = Object.keys(sections);
  const body = element('div');
  let current = titles.find((title) => title === first) ?? titles[0];

  const section = (title: string): Child =>
    element('section', { role: 'tabpanel', 'aria-label': title }, element('h2', {}, title), sections[title]());
  const buttons = titles.map((title) => textButton(title, () => turn(title), { class: 'tab', role: 'tab' }));
  function refresh(): void {
    buttons.forEach((button, k) => {
      button.ariaSelected = String(titles[k] === current);
      button.tabIndex = titles[k] === current ? 0 : -1;
    });
    fill(body, section(current));
  }
  function turn(title: string): void {
    current = title;
    turned(title);
    refresh();
    if (body.getBoundingClientRect().top < bar.getBoundingClientRect().bottom) whole.scrollIntoView();
  }

  const bar = element('nav', { role: 'tablist', 'aria-label': 'Sections' }, buttons);
  bar.addEventListener('keydown', ({ key }) => {
    if (!STEPS[key]) return;
    const next = (titles.indexOf(current) + STEPS[key] + titles.length) % titles.length;
    turn(titles[next]);
    buttons[next].focus();
  });
  const whole = element('div', { class: 'tabs' }, bar, body);
  // The page has one set of tabs at a time, so each takes these over from the one before.
  window.onbeforeprint = () => fill(body, titles.map(section));
  window.onafterprint = refresh;
  refresh();
  return { element: whole, refresh };
}
