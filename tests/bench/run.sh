#!/usr/bin/env bash
# Runs HopSQL beside other engines and compares their times and answers.
#
#   tests/bench/run.sh [PART]...    parts: small large films road postgres (default: all)
#
# HOPSQL_BIN names an optimised binary, and HOPSQL_DATA_SETS the folder that holds road-ny. Data and results go
# under target/bench. It fails if two engines disagree; a missed target is only reported.
set -euo pipefail

bench=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/clients/tools.sh
source "$bench/../clients/tools.sh"
HOPSQL_BIN=$(realpath "${HOPSQL_BIN:?set HOPSQL_BIN to an optimised hopsql binary}")
export HOPSQL_BIN

(($#)) || set -- small large films road postgres
graph_parts=()
with_postgres=false
for part in "$@"; do
    if [[ $part == postgres ]]; then with_postgres=true; else graph_parts+=("$part"); fi
done

if ((${#graph_parts[@]})); then
    install_odbc_libraries
    python_environment bench "$bench/requirements.txt"
    "$tools/bench/bin/python" "$bench/graphs/main.py" --folder "$(dirname "$tools")/bench" "${graph_parts[@]}"
fi
if $with_postgres; then
    "$bench/postgres/run.sh"
fi
