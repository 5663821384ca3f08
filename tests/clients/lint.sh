#!/usr/bin/env bash
# Runs each language's usual linter on the client tests. `make lint` checks the shell scripts.
set -euo pipefail
# shellcheck source=tests/clients/tools.sh
source "$(dirname "$0")/tools.sh"
cd "$clients"

lint_python "$clients"

install_node_clients
"$NODE_PATH/.bin/eslint" --config node/eslint.config.js --max-warnings 0 .

"$repository/.ci/install" go
unformatted=$(gofmt -d go)
[ -z "$unformatted" ] || { echo "$unformatted"; exit 1; }
go -C go vet ./...

compile_java
