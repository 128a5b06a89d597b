#!/usr/bin/env bash
# Runs ESLint on the dashboard's scripts, with the versions of the lock file. It needs npm, and Node.js 20.19 or later.
set -euo pipefail
cd "$(dirname "$0")/.."
tools=scripts/lint-page

npm ci --prefix "$tools" --ignore-scripts --no-audit --no-fund --loglevel error
"$tools/node_modules/.bin/eslint" --config "$tools/eslint.config.js" --max-warnings 0 "$@" \
    src/IoCluster.Reports/Dashboard/Page "$tools/eslint.config.js"
