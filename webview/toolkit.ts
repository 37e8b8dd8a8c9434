/** The only module that knows the UI toolkit. It must load before the window's load event, when it reads the theme. */
import {
  Button,
  Checkbox,
  Dropdown,
  Option,
  provideVSCodeDesignSystem,
  vsCodeButton,
  vsCodeCheckbox,
  vsCodeDropdown,
  vsCodeOption,
  vsCodeProgressRing,
} from '@vscode/webview-ui-toolkit';
import { element, fill, type Child } from './dom';

provideVSCodeDesignSystem().register(
  vsCodeButton(),
  vsCodeCheckbox(),
  vsCodeDropdown(),
  vsCodeOption(),
  vsCodeProgressRing(),
);

export function button(
  label: string,
  action: () => void,
  appearance: 'primary' | 'secondary' = 'secondary',
): HTMLElement {
  const control = new Button();
  control.setAttribute('appearance', appearance);
  control.textContent = label;
  control.addEventListener('click', action);
  return control;
}

export function checkbox(label: Child, checked: boolean, change: (checked: boolean) => void): HTMLElement {
  const control = new Checkbox();
  fill(control, label);
  control.checked = checked;
  control.addEventListener('change', () => change(control.checked));
  return control;
}

export function dropdown(label: string, choices: string[], chosen: string, change: (choice: string) => void): Node {
  const control = new Dropdown();
  control.setAttribute('aria-label', label);
  for (const choice of choices) {
    const option = new Option();
    option.textContent = choice;
    option.toggleAttribute('selected', choice === chosen);
    control.append(option);
  }
  control.addEventListener('change', () => change(choices[control.selectedIndex]));
  return element('div', { class: 'field' }, element('span', { class: 'label' }, label), control);
}

export function spinner(): Node {
  return document.createElement('vscode-progress-ring');
}
