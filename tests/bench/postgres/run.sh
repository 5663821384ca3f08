#!/usr/bin/env bash
# Runs HopSQL beside PostgreSQL, each through its own JDBC driver, and prints a Markdown table.
#
#   tests/bench/postgres/run.sh [PART]...    parts: reads inserts transfers join lifecycle (default: all)
#
# HOPSQL_BIN names an optimised binary. It fails if an answer is wrong; a missed target is only reported.
set -euo pipefail

here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/clients/tools.sh
source "$here/../../clients/tools.sh"
hopsql=$(realpath "${HOPSQL_BIN:?set HOPSQL_BIN to an optimised hopsql binary}")

find_postgres() {
    { command -v postgres || printf '%s\n' /usr/lib/postgresql/*/bin/postgres; } | sort -V | tail -n 1
}
[[ -x $(find_postgres) ]] || "$repository/.ci/install" postgresql
command -v javac >/dev/null || "$repository/.ci/install" default-jdk-headless
command -v mvn >/dev/null || "$repository/.ci/install" maven

build=$tools/postgres-bench
once postgres-bench "$here/pom.xml" mvn --quiet --batch-mode --file "$here/pom.xml" \
    dependency:build-classpath -Dmdep.outputFile="$build/classpath"
javac -Xlint:all,-path,-classfile -Werror -proc:none -d "$build/classes" -cp "$(cat "$build/classpath")" "$here"/*.java

# Both keep their data on one disk, in a folder that PostgreSQL's own user can reach.
data=$(mktemp -d /var/tmp/hopsql-bench.XXXXXX)
trap 'rm -rf "$data"' EXIT
chmod a+rwx "$data"
java -XX:+UseSerialGC -cp "$build/classes:$(cat "$build/classpath")" Benchmark \
    "$hopsql" "$(dirname "$(realpath "$(find_postgres)")")" "$data" "$@"
