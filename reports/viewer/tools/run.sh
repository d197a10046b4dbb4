#!/usr/bin/env bash
# Runs what needs Node: lint, format, or a script. The tools are first installed under build/.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=${here%/reports/viewer/tools}
tools=$root/build/viewer-tools
export NODE_PATH=$tools/node_modules PATH=$tools/node_modules/.bin:$PATH

install_tools() {
    cmp -s "$here/package-lock.json" "$tools/installed.json" && return
    mkdir -p "$tools"
    cp "$here"/package{,-lock}.json "$tools"
    (cd "$tools" && npm ci --ignore-scripts --no-audit --no-fund --no-update-notifier >&2)
    cp "$here/package-lock.json" "$tools/installed.json"
}

layout() {
    prettier --config "$here/prettier.json" --log-level warn "$1" \
        '{reports/viewer,tests}/**/*.{js,mjs,ts}'
}

install_tools
case ${1:-} in
lint)
    cd "$root"
    layout --check
    tsc --project "$here"
    eslint --config "$here/eslint.config.mjs" --max-warnings 0 reports/viewer tests
    ;;
format) cd "$root" && layout --write ;;
*.mjs) exec node "$@" ;;
*) echo "usage: $0 lint | format | SCRIPT.mjs [ARGUMENT...]" >&2 && exit 2 ;;
esac
