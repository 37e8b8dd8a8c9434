import type { Origin } from '../src/host/page';
import type { Checked, Reduced, Result } from '../src/workbench/result';
import { element, type Child } from './dom';
import type { Choices, Host } from './host';
import { resultView } from './result';

/** Shows a saved report, in the browser's colour scheme. */
export function startReport(json: string): void {
  const dark = matchMedia('screen and (prefers-color-scheme: dark)');
  const followScheme = (): void => {
    document.body.className = `report ${dark.matches ? 'vscode-dark' : 'vscode-light'}`;
  };
  dark.addEventListener('change', followScheme);
  followScheme();

  const choices: Choices = {};
  const host: Host = {
    choices,
    choose: (change) => Object.assign(choices, change),
    copy: (text) => void navigator.clipboard.writeText(text),
    save: download,
  };
  const { origin, ...result } = JSON.parse(json) as Result<Checked | Reduced> & { origin: Origin };
  const made = `Reduced with MMR ${origin.version}${origin.date ? ` on ${origin.date}` : ''}`;
  document.body.append(
    element('header', {}, element('h1', {}, document.title), element('p', { class: 'muted' }, made)),
    element('main', {}, resultView(result, host)),
    element('footer', {}, sourceView(origin)),
  );
}

function sourceView({ text, settings = [] }: Origin): Child {
  return [
    settings.length > 0 && element('p', {}, `Set on the command line: ${settings.join(', ')}.`),
    text !== undefined && element('details', {}, element('summary', {}, 'The model file'), element('pre', {}, text)),
  ];
}

function download(fileName: string, bytes: Uint8Array<ArrayBuffer>): void {
  const address = URL.createObjectURL(new Blob([bytes]));
  element('a', { href: address, download: fileName }).click();
  URL.revokeObjectURL(address);
}
