#!/usr/bin/env bash
# Runs ruff and mypy on the benchmarks, and on the script that checks paths against NetworkX.
set -euo pipefail

bench=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/clients/tools.sh
source "$bench/../clients/tools.sh"
python_environment bench "$bench/requirements.txt"
for folder in "$bench"/*/; do
    if compgen -G "$folder*.py" >/dev/null; then
        lint_python "$folder" "$tools/bench/bin/python"
    fi
done
lint_python "$bench/../conformance/graphs"
