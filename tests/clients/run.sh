#!/usr/bin/env bash
# Takes real drivers, tools and ORMs through the server in HOPSQL_BIN, installing them first.
#
#   tests/clients/run.sh                    every suite
#   tests/clients/run.sh python -k mars     one suite, with arguments for its test runner
set -euo pipefail
# shellcheck source=tests/clients/tools.sh
source "$(dirname "$0")/tools.sh"
HOPSQL_BIN=$(realpath "${HOPSQL_BIN:?must name the hopsql binary}")
export HOPSQL_BIN HOPSQL_SQLCMD=$tools/sqlcmd/sqlcmd MSSQL_SA_PASSWORD=Test-Passw0rd
cd "$clients"

suite_python() {
    install_python_clients
    install_sqlcmd
    "$tools/python/bin/pytest" -c python/pytest.ini python examples "$@"
}

suite_node() {
    install_node_clients
    node --test --test-timeout=120000 --test-reporter=spec "$@" node/*.test.js examples/*.test.js
}

suite_go() {
    "$repository/.ci/install" go
    go -C go test -count=1 -timeout=120s -v "$@" ./...
}

suite_java() {
    compile_java
    java -XX:TieredStopAtLevel=1 -cp "$tools/java/classes:$clients/java:$(cat "$tools/java/classpath")" \
        org.junit.platform.console.ConsoleLauncher execute --scan-classpath "$tools/java/classes" \
        --disable-banner --disable-ansi-colors --fail-if-no-tests --config=junit.jupiter.execution.timeout.default=120s "$@"
}

suite_tiberius() {
    cargo test --manifest-path "$repository/Cargo.toml" --locked --workspace --test wire -- protocol::driver "$@"
}

suite_ads() {
    ads/run.sh "$@"
}

# The suites share one server, and each test makes its own database in it.
start_server() {
    scratch=$(mktemp -d)
    trap 'kill "$server" && wait "$server"; rm -rf "$scratch"' EXIT
    mkfifo "$scratch/output"
    "$HOPSQL_BIN" serve --data "$scratch/data" --listen 127.0.0.1:0 --sample >"$scratch/output" 2>"$scratch/log" &
    server=$!
    exec 3<"$scratch/output"
    read -r -u 3 line || { cat "$scratch/log" >&2; exit 1; }
    export TEST_PORT=${line##*:} TEST_CERTIFICATE=$scratch/data/certificate.pem
}

suites=("${1:-python}")
if [ $# = 0 ]; then suites+=(node go java tiberius ads); else shift; fi
start_server
failed=()
for suite in "${suites[@]}"; do
    echo "=== $suite"
    # In the background, because `set -e` has no effect inside a command whose status is tested.
    "suite_$suite" "$@" &
    wait $! || failed+=("$suite")
done
if [ ${#failed[@]} -gt 0 ]; then
    tail -n 20 "$scratch/log" >&2
    echo "Failed suites: ${failed[*]}" >&2
    exit 1
fi
