import { analyse } from '../../src/workbench';
import { quickFixes, read } from '../../src/workbench/editor';
import { open } from '../../src/workbench/open';

export const errorsIn = (text) => open({ text }, {}).problems.filter(({ severity }) => severity === 'error');
export const problemsIn = (text) => analyse({ text }, {}, () => {}).problems;
export const offered = (text, problems = errorsIn(text)) =>
  quickFixes(read(text), problems, { start: 0, end: text.length });
