import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { findChromium, launchBrowser } from '../../scripts/browser.mjs';
import { renderReport } from '../../src/host/report';
import { checked, plot, reduced } from './fixture';

const assets = path.join(import.meta.dirname, '..', '..', 'dist');

test('one result always gives the same report', () => {
  const render = () => renderReport({ format: 1, diagnostics: [], reductions: [reduced()] }, 'a.mmr', assets);
  expect(render()).toBe(render());
});

describe.skipIf(!findChromium())('the report in a browser', () => {
  let folder, browser, page;
  let complaints = [];

  beforeAll(async () => {
    folder = mkdtempSync(path.join(os.tmpdir(), 'mmr-report-'));
    browser = await launchBrowser();
    page = await browser.newPage({ viewport: { width: 520, height: 900 } });
    await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
    page.on('pageerror', (failure) => complaints.push(failure.message));
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    page.on('request', (request) => request.isNavigationRequest() || complaints.push(request.url()));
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

  async function show(reductions, diagnostics = [], title = 'a.mmr') {
    const file = path.join(folder, 'report.html');
    writeFileSync(file, renderReport({ format: 1, diagnostics, reductions }, title, assets));
    await page.goto(pathToFileURL(file).href);
  }
  async function download(name) {
    const [saved] = await Promise.all([page.waitForEvent('download'), page.getByRole('button', { name }).click()]);
    return readFileSync(await saved.path());
  }
  const verdict = () => page.getByRole('region', { name: 'Verdict' }).textContent();
  const equations = () => page.locator('.equation').allTextContents();
  const picture = () => page.locator('canvas').evaluate((canvas) => canvas.toDataURL());

  test('the verdict comes first', async () => {
    await show([reduced()]);
    expect(await page.locator('section').first().textContent()).toMatch(
      /^Moments match1,000 → 1 state.*MethodIDegree2Mismatch2\.5×10⁻¹²Error from rest0\.2\s%/,
    );
  });

  test('each coefficient stands by its monomial, and zeros are left out', async () => {
    await show([
      reduced({ A: [[-1]], B: [[2.5e-7]], F: { 2: [[0, -3, 4]] }, C: [[0]], D: [[0]], H: { 2: [[0, 0, 0]] } }),
    ]);
    expect(await equations()).toEqual(['ẋ1=−x1+2.5×10−7u−3x1u+4u2', 'y=0']);
  });

  test('the states take another letter when a signal is called x', async () => {
    await show([reduced({ signals: { ...checked().signals, inputs: ['x[1]'] } })]);
    expect((await equations())[0]).toMatch(/^ż1=0.1429z1\+0.1429x1/);
  });

  test('a model of order 0 is a static map', async () => {
    await show([reduced({ order: 0, plots: [] })]);
    expect(await equations()).toEqual(['y=0.1429u+0.1429u2']);
    expect(await page.locator('nav button').allTextContents()).not.toContain('Plots');
  });

  test('thousands of terms are folded and paged, and are copied whole', async () => {
    const entry = reduced({ order: 70 });
    await show([entry]);
    expect(await page.locator('*').count()).toBeLessThan(2000);
    await page.getByRole('button', { name: '+ 2,622 terms' }).first().click();
    expect((await equations())[0]).toMatch(/\+ 2,422 terms$/);

    await page.getByText('output equation, degree 2').click();
    await page.getByRole('button', { name: 'Previous' }).click();
    expect(await page.locator('.pager span').textContent()).toBe('Columns 2,521–2,556 of 2,556');
    expect(await page.locator('details:has(.pager) thead th').last().textContent()).toBe('u2');
    await page.getByRole('button', { name: 'Copy H2' }).click();
    expect(JSON.parse(await page.evaluate(() => navigator.clipboard.readText()))).toEqual(entry.H[2][0]);
  });

  test('a failed match, a blow-up and a missing model are never shown as a success', async () => {
    const blowUp = { input: 'step', source: 'file', outcome: 'reduced-blows-up', error: null, linearisedError: null };
    const { quality } = reduced();
    const failed = reduced({
      verdict: { matched: false, status: 'failed', summary: 'Degree 2 failed.', warnings: [] },
      quality: { ...quality, trials: [...quality.trials, blowUp] },
    });
    await show(
      [failed, checked({ name: 'Other' })],
      [{ severity: 'error', code: 'resonance', message: 'At 2.', line: 7 }],
    );
    expect(await verdict()).toMatch(/^Moments do not match.*Error from restblows up/);
    await page.getByRole('button', { name: 'Other' }).click();
    expect(await verdict()).toMatch(/^No reduced model.*At 2\. line 7/);
  });

  test('a warning is shown once, under its own reduction', async () => {
    const warned = reduced({ name: 'Other', verdict: { ...reduced().verdict, status: 'caution', warnings: ['Off.'] } });
    await show([reduced(), warned], [{ severity: 'warning', code: 'tolerance-missed', message: 'Off.', line: 9 }]);
    expect(await verdict()).not.toContain('Off.');
    await page.getByRole('button', { name: 'Other' }).click();
    expect(await page.locator('.problems li').allTextContents()).toEqual(['Off. line 9 · tolerance-missed']);
  });

  test('markup in names and messages stays text', async () => {
    const text = `<!--<script></script></title><img src=x onerror="alert(1)">&amp; $& [a](b)`;
    const entry = reduced({
      name: text,
      signals: { inputs: [text], outputs: [text], generator: [text, text] },
      plots: [plot({ title: text, caption: text })],
    });
    await show([entry], [{ severity: 'warning', code: 'data-file', message: text, line: 1 }], text);
    expect(await page.locator('h1').textContent()).toBe(text);
    expect(await page.locator('.problems li').textContent()).toContain(text);
    expect(await page.locator('figcaption').textContent()).toBe(text);
    expect(await page.locator('img, a').count()).toBe(0);
  });

  test('one output is shown at a time, and is chosen by keyboard', async () => {
    await show([reduced({ plots: ['a', 'b', 'c'].map((output) => plot({ id: output, output, title: output })) })]);
    await page.getByRole('combobox', { name: 'Output' }).press('ArrowDown');
    await expect.poll(() => page.locator('figure h3').allTextContents()).toEqual(['b']);
  });

  test('a comparison adds the other reduction of the same model, and not the original again', async () => {
    await show([reduced(), reduced({ name: 'Peer' }), reduced({ name: 'Stranger', model: 'N' })]);
    await page.getByRole('checkbox').click();
    expect(String(await download(/CSV/))).toMatch(/^\ufeff"time","original","R: reduced","Peer: reduced"\r\n/);
  });

  test('responses to different generators are not overlaid', async () => {
    await show([reduced(), reduced({ name: 'Peer', generator: { ...checked().generator, name: 'Other' } })]);
    await page.getByRole('checkbox').click();
    expect(await page.locator('.legend button').allTextContents()).toEqual(['original', 'reduced']);
  });

  test('a plot zooms, resets, follows the colour scheme and saves as PNG', async () => {
    await show([reduced()]);
    const whole = await picture();
    await page.locator('canvas').press('+');
    expect(await picture()).not.toBe(whole);
    await page.getByRole('button', { name: 'Reset zoom' }).click();
    expect(await picture()).toBe(whole);
    await page.emulateMedia({ colorScheme: 'dark' });
    await expect.poll(picture).not.toBe(whole);

    const image = await download(/PNG/);
    expect([image.toString('latin1', 1, 4), image.readUInt32BE(16)]).toEqual(['PNG', 1800]);
  });
});
