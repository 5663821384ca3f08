#!/usr/bin/env bash
# Fuzzes one target with libFuzzer, on stable Rust. It fails on a panic, an input that takes 10 seconds, or
# 1 GiB of memory, and leaves the input in target/fuzz; make that a test beside the code that it broke.
#
#   tests/fuzz/run.sh parser|tds [SECONDS]
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
repository=$(cd "$here/../.." && pwd)
name=${1:?parser or tds} seconds=${2:-900}
output=$repository/target/fuzz
host=$(rustc -vV | sed -n 's/^host: //p')

coverage=(level=4 inline-8bit-counters pc-table trace-compares)
RUSTFLAGS="-Cpasses=sancov-module ${coverage[*]/#/-Cllvm-args=-sanitizer-coverage-}" \
    cargo build --release --manifest-path "$here/Cargo.toml" --target "$host" --target-dir "$output" --bin "$name"

corpus=$output/corpus-$name
mkdir -p "$corpus"
if [ "$name" = parser ]; then
    # Each statement and each batch of the grammar's tests.
    accepted=$repository/crates/syntax/tests/grammar/accepted.sql
    awk -v to="$corpus" '/^[^ ]/ { close(file); file = to "/statement-" NR } { print >file }' "$accepted"
    awk -v to="$corpus" -v RS= '{ file = to "/batch-" NR; print >file; close(file) }' "$accepted"
fi

# The stack of a session's thread.
ulimit -s 65536
"$output/$host/release/$name" "$corpus" -max_total_time="$seconds" -timeout=10 -rss_limit_mb=1024 -max_len=4096 \
    -use_value_profile=1 -artifact_prefix="$output/$name-" -print_final_stats=1
