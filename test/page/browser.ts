import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchBrowser } from '../../scripts/browser.mjs';

export const assets = path.join(import.meta.dirname, '..', '..', 'dist');

/** One narrow window for the tests of a suite. */
export function browserPage(opened) {
  let folder, browser, page;
  let complaints = [];

  beforeAll(async () => {
    folder = mkdtempSync(path.join(os.tmpdir(), 'mmr-page-'));
    browser = await launchBrowser();
    page = await browser.newPage({ viewport: { width: 520, height: 900 } });
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    page.on('pageerror', (failure) => complaints.push(failure.message));
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || complaints.push(request.url()));
    opened(page);
  });
  afterAll(async () => {
    await browser.close();
    rmSync(folder, { recursive: true });
  });
  // Every page loads nothing, breaks no rule of its policy, throws nothing and fits a narrow window.
  afterEach(async () => {
    const seen = complaints;
    complaints = [];
    expect(seen).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(520);
  });

  return {
    async open(html) {
      const file = path.join(folder, 'page.html');
      writeFileSync(file, html);
      await page.goto(pathToFileURL(file).href);
    },
    /** Gives the section's text. */
    async turnTo(name) {
      await page.getByRole('tab', { name }).click();
      return page.getByRole('tabpanel', { name }).textContent();
    },
    verdict: () => page.getByRole('region', { name: 'Verdict' }).textContent(),
  };
}
