import { read } from '../../src/workbench/editor';

/** Reads a text in which ‸ marks the cursor, and gives it to a feature. */
export function at(fixture, feature, ...rest) {
  return feature(read(fixture.replace('‸', '')), fixture.indexOf('‸'), ...rest);
}
