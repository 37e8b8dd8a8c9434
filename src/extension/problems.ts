import * as vscode from 'vscode';
import type { Code } from '../language/codes';
import { hasModel, type Diagnostic } from '../workbench/result';
import { findDocument, isCurrent, placeOf } from './documents';
import { withRenderedLink } from './manual';
import type { Outcome } from './messages';

/** What only a whole reduction finds. The language server reports the rest. */
const CODES: string[] = ['tolerance-missed', 'blow-up'] satisfies Code[];

/** Keeps the missed tolerances and blow-ups of each model's last result in Problems, until that model changes. */
export class ReductionProblems {
  private readonly collection = vscode.languages.createDiagnosticCollection('mmr-reduce');
  private readonly shown = new Map<string, Pick<Outcome, 'text' | 'dataStamp'> & { diagnostics: Diagnostic[] }>();

  async show(uri: vscode.Uri, { result, text, dataStamp, taken = [] }: Outcome): Promise<void> {
    // An order that was only tried in the panel is no problem of the file's.
    const own = result.reductions.filter(hasModel).filter(({ name }) => !taken.some((each) => each.name === name));
    const diagnostics = result.diagnostics.filter(
      ({ code, message }) => CODES.includes(code) && own.some(({ verdict }) => verdict.warnings.includes(message)),
    );
    if (diagnostics.length === 0) return this.forget(uri);
    this.shown.set(uri.toString(), { text, dataStamp, diagnostics });
    await this.check(uri);
  }

  /** Moves a model's problems along with its text, or drops them if it has changed. */
  async check(uri: vscode.Uri): Promise<void> {
    const found = this.shown.get(uri.toString());
    if (!found) return;
    const document = await findDocument(uri);
    const holds = document && (await isCurrent(document, found));
    if (this.shown.get(uri.toString()) !== found) return;
    if (!holds) return this.forget(uri);
    const placed = found.diagnostics.map((each) => {
      const range = placeOf(each, found.text, document);
      const diagnostic = new vscode.Diagnostic(range, each.message, vscode.DiagnosticSeverity.Warning);
      return withRenderedLink(Object.assign(diagnostic, { source: 'mmr', code: { value: each.code, target: uri } }));
    });
    this.collection.set(uri, placed);
  }

  /** Any file may be a model, or hold a model's data. */
  checkAll(): void {
    for (const uri of this.shown.keys()) void this.check(vscode.Uri.parse(uri));
  }

  dispose(): void {
    this.collection.dispose();
  }

  private forget(uri: vscode.Uri): void {
    this.shown.delete(uri.toString());
    this.collection.delete(uri);
  }
}
