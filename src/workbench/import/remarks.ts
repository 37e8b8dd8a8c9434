/** What an import has to tell. It stands in comments of the model file, from which the front ends read it again. */
import { comment } from '../../formats/export/layout';

const LABELS = { warning: 'Warning', info: 'Note' } as const;

export interface Remark {
  readonly severity: keyof typeof LABELS;
  readonly text: string;
}

/** Its further lines are indented. */
export function remarkComment({ severity, text }: Remark): string {
  return comment('#  ', [`${LABELS[severity]}: ${text}`]).replace('#   ', '# ');
}

export function remarksIn(modelFile: string): Remark[] {
  return Array.from(modelFile.matchAll(/^# (Warning|Note): (.*(?:\n# {3}.*)*)/gm), ([, label, text]) => ({
    severity: label === LABELS.warning ? 'warning' : 'info',
    text: text.replaceAll('\n#   ', ' '),
  }));
}
