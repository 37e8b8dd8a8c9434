// What a user does in the editor's window.

const ATTEMPTS = 12;
const ATTEMPT_MS = 5000;

export function workbench(page) {
  const input = page.locator('.quick-input-box input');
  const row = (text) => page.locator('.quick-input-list .monaco-list-row', { hasText: text }).first();
  const dialogButton = (name) => page.locator('.quick-input-widget').getByRole('button', { name, exact: true });

  /** A window that is still starting may lack the entry, or take the focus from the box, so this tries again. */
  async function quickAccess(query, entry) {
    for (let attempt = 1; ; attempt++) {
      try {
        await page.locator('.command-center-center').click({ timeout: ATTEMPT_MS });
        await input.fill(query, { timeout: ATTEMPT_MS });
        return await row(entry).click({ timeout: ATTEMPT_MS });
      } catch (failure) {
        if (attempt === ATTEMPTS) throw failure;
        await page.keyboard.press('Escape');
      }
    }
  }

  function command(title) {
    return quickAccess(`>${title}`, title);
  }

  async function proposal(ending) {
    const proposes = (end) => globalThis.document.querySelector('.quick-input-box input')?.value.endsWith(end);
    await page.waitForFunction(proposes, ending);
    return input.inputValue();
  }

  return {
    command,
    pick: (text) => row(text).click(),
    async open(fileName) {
      await command('View: Focus First Editor Group');
      await quickAccess(fileName, fileName);
      await page
        .locator(`.editor-group-container.active .monaco-editor[data-uri$="${fileName}"] .view-line`)
        .first()
        .waitFor();
    },
    /** Accepts the path that a save dialog proposes, once that has this ending, and gives the file's name. */
    async acceptSave(ending) {
      const fileName = (await proposal(ending)).split('/').at(-1);
      await dialogButton('OK').click();
      await page.locator('.notification-list-item', { hasText: `Saved ${fileName}` }).waitFor();
      return fileName;
    },
    /** Chooses a folder inside the one that an open dialog shows. */
    async chooseFolder(name, label) {
      await proposal('/');
      await row(name).click();
      await proposal(`${name}/`);
      await dialogButton(label).click();
    },
    /** The document in the results panel. */
    panel: page.locator('iframe.webview.ready').last().contentFrame().locator('#active-frame').contentFrame(),
  };
}
