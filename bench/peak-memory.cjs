// Preloaded into the timed process: writes its peak memory in bytes, threads included, to descriptor 3.
if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => require('node:fs').writeSync(3, String(1024 * process.resourceUsage().maxRSS)));
}
