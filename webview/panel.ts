import type { FromPage, Run, ToPage } from '../src/extension/messages';
import type { Resimulation } from '../src/workbench/result';
import { element, fill } from './dom';
import type { Choices, Host } from './host';
import { resultView } from './result';
import { statusBar } from './status';
import { button } from './toolkit';

/** Shows whatever the extension sends. */
export function startPanel(): void {
  const api = acquireVsCodeApi<FromPage, { run?: Run; choices: Choices }>();
  const state = api.getState() ?? { choices: {} };
  const send = (message: FromPage): void => api.postMessage(message);
  const awaited = new Map<number, (resimulations?: Resimulation[]) => void>();
  let requests = 0;

  const host: Host = {
    choices: state.choices,
    choose(change) {
      Object.assign(state.choices, change);
      api.setState(state);
    },
    copy: (text) => send({ type: 'copy', text }),
    save: (fileName, bytes) => send({ type: 'save-file', fileName, bytes }),
    editor: {
      reveal: (diagnostic) => send({ type: 'reveal', diagnostic }),
      exportModel: (name) => send({ type: 'export', name }),
      resimulate: (names, scale) =>
        new Promise((resolve) => {
          awaited.set(++requests, resolve);
          send({ type: 'resimulate', request: requests, names, scale });
        }),
    },
  };

  const header = element('header');
  const status = statusBar(send);
  const main = element('main');
  document.body.append(status.element, header, main);

  function showRun(run: Run): void {
    const sameFile = run.uri === state.run?.uri;
    const scrolled = sameFile ? scrollY : 0;
    state.run = run;
    api.setState(state);
    fill(
      header,
      element('h1', {}, run.title),
      run.outcome && button('Save Report', () => send({ type: 'save-report' })),
    );
    fill(main, run.outcome && resultView(run.outcome.result, host));
    scrollTo(0, scrolled);
  }

  addEventListener('message', ({ data: message }: MessageEvent<ToPage>) => {
    if (message.type === 'run') showRun(message.run);
    else if (message.type === 'status') {
      status.show(message.status, state.run?.outcome !== undefined);
      main.inert = message.status.work?.job === 'reduce';
    } else {
      awaited.get(message.request)?.(message.resimulations);
      awaited.delete(message.request);
    }
  });
  send({ type: 'ready' });
}
