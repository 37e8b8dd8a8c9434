// The entry that the extension host calls, under either runner.
const path = require('node:path');

exports.run = async () => {
  const { default: Mocha } = await import('mocha');
  const mocha = new Mocha({ timeout: 90_000, color: false, failZero: true });
  mocha.addFile(path.join(__dirname, 'extension.cjs'));
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} of the extension's tests failed.`);
};
