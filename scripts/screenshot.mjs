// Pictures the packaged extension at work, for the README. Usage: node scripts/screenshot.mjs [OUTPUT [THEME]]
import fs from 'node:fs';
import path from 'node:path';
import { launchEditor, root, scratchFolder } from './editor.mjs';
import { workbench } from './workbench.mjs';

const MODEL = path.join(root, 'examples', 'rc.mmr');
const EXAMPLE = path.basename(MODEL);
const [output = path.join(root, 'media', 'screenshot.png'), theme = 'Default Dark Modern'] = process.argv.slice(2);

const workspace = path.join(scratchFolder('mmr-screenshot-'), 'models');
fs.cpSync(MODEL, path.join(workspace, EXAMPLE));
const { page, close } = await launchEditor({
  workspace,
  vsix: path.join(root, 'mmr.vsix'),
  viewport: { width: 1440, height: 1080 },
  settings: {
    'workbench.colorTheme': theme,
    'workbench.activityBar.location': 'hidden',
    'breadcrumbs.enabled': false,
    'editor.minimap.enabled': false,
    'editor.fontSize': 13,
    'editor.wordWrap': 'on',
  },
});
const user = workbench(page);
await user.open(EXAMPLE);
await user.command('View: Toggle Primary Side Bar Visibility');
await user.command('MMR: Reduce Model');
await user.panel.locator('main:not([inert]) canvas').first().waitFor({ timeout: 300_000 });
await page.locator('.codelens-decoration a').first().waitFor();
await user.command('Notifications: Clear All Notifications');
await page.mouse.move(0, 0);
await page.screenshot({ path: output });
await close();
