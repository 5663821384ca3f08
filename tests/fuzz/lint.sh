#!/usr/bin/env bash
# The fuzz targets are a workspace of their own, which `cargo fmt` and `cargo clippy` at the root miss.
set -euo pipefail
cd "$(dirname "$0")"
cargo fmt --check
cargo clippy --all-targets --target-dir ../../target/fuzz -- -D warnings
