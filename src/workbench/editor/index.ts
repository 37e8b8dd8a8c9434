/**
 * The editor's features, as functions on plain data with offsets for places. Each takes the `Reading` of a text, which
 * is quick to make; those that show figures also take the `Insight` of the same text, once there is one.
 */
export { completions, loadedVariableAt, type Completion } from './completion';
export { folds } from './folding';
export { format } from './format';
export { hover } from './hover';
export { inlayHints } from './inlay-hints';
export { plainText } from './markdown';
export { lenses } from './lenses';
export { definitionAt, references } from './navigation';
export { outline, type OutlineItem } from './outline';
export { quickFixes } from './quick-fixes';
export { quotedPaths, read, type Reading } from './reading';
export { rename, renameTarget, type Refusal } from './rename';
export { signatureHelp } from './signature';
