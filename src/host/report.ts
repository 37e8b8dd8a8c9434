import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { version } from '../../package.json';
import type { Checked, Reduced, Result } from '../workbench/result';
import { type Origin, pageHtml } from './page';

/**
 * The results page as one HTML file that needs no network.
 * @param assetFolder holds the bundled webview.js and webview.css
 */
export function renderReport(
  result: Result<Checked | Reduced>,
  title: string,
  assetFolder: string,
  { date, ...source }: Pick<Origin, 'text' | 'settings'> & { date?: Date } = {},
): string {
  const asset = (name: string): string => readFileSync(path.join(assetFolder, name), 'utf8');
  const origin: Origin = { ...source, version, date: date && localDay(date) };
  // Inside a script element, "</script" ends it and "<!--" changes how its end is found.
  const data = JSON.stringify({ ...result, origin }).replaceAll('<', '\\u003c');
  const code = asset('webview.js').replace(/<(?=!--|\/script)/gi, '\\x3c');
  // No text can hold its own hash, so this serves as a nonce, and one result always gives the same file.
  const nonce = createHash('sha256').update(title).update(data).digest('hex');
  return pageHtml({
    title,
    nonce,
    style: `<style nonce="${nonce}">${asset('webview.css')}</style>`,
    script: `<script id="result" type="application/json">${data}</script>\n<script nonce="${nonce}">${code}</script>`,
  });
}

/** Such as "2025-03-31". */
function localDay(date: Date): string {
  return new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toISOString().slice(0, 10);
}
