# This workflow has not yet been run. `scripts/check-systems` lints it and type-checks the code for these systems, but
# no test has been run on Windows or macOS, so a first failure there may be the test's as well as the program's.
name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        # The GPU tests take the adapter that they find, and fail without one. On Linux, scripts/setup installs lavapipe.
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - name: Install the oldest Rust that is supported
        run: |
          rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$rust" --profile minimal --no-self-update
          rustup default "$rust"
      - name: Test
        run: bash scripts/test
      - name: Probe the adapter
        if: ${{ !cancelled() }}
        run: bash scripts/run probe --report probe.html
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: probe-${{ matrix.os }}
          path: probe.html
