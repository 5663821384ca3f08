#!/usr/bin/env bash
# Runs routes.py, installing NetworkX first if need be.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/clients/tools.sh
source "$here/../../clients/tools.sh"
python_environment networkx "$here/requirements.txt" >&2
"$tools/networkx/bin/python" "$here/routes.py" "$@"
