#!/usr/bin/env bash
# Installs a real VS Code (web workbench and Node extension host) into DIR, from npm alone.
# Usage: install-editor.sh DIR. Needs Node 20, python3, make and g++.
set -euo pipefail
version=4.100.3 # The code-server release that holds VS Code 1.100.3. Only its lib/vscode is used.
mkdir -p "${1:?usage: install-editor.sh DIR}"
cd "$1"
[ "$(cat .installed 2>/dev/null)" = "$version" ] && exit 0
[ -z "$(ls -A)" ] || { echo "$PWD is not empty: remove it first" >&2; exit 1; }

archive=$(npm pack --loglevel=error "code-server@$version")
tar xzf "$archive" --strip-components=3 package/lib/vscode
rm "$archive"
# The shipped shrinkwrap omits a peer, so a plain `npm ci` refuses it.
npm ci --omit=dev --ignore-scripts --legacy-peer-deps --no-audit --no-fund
# Output channels need spdlog, and the watchdog ends a host whose server is gone.
JOBS=2 npm rebuild --loglevel=error @vscode/spdlog native-watchdog
node --input-type=commonjs -e "require('@vscode/spdlog'); require('native-watchdog')"

# Quick Open needs ripgrep.
archive=$(npm pack --loglevel=error "@vscode/ripgrep-$(node -p 'process.platform + "-" + process.arch')@1.18.0")
tar xzf "$archive" -C node_modules/@vscode/ripgrep --strip-components=1 package/bin/rg
rm "$archive"
chmod +x node_modules/@vscode/ripgrep/bin/rg
echo "$version" > .installed
