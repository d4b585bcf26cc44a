name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    # .ci/run installs Debian's browsers, as root.
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          # One test builds the earlier releases.
          fetch-depth: 0
      # The checkout belongs to another user, and one test installs from it by a git URL.
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
