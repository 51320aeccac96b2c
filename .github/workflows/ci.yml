name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # Debian, for its packages of the programs that the tests check against.
    container: debian:bookworm
    timeout-minutes: 20
    steps:
      - run: apt-get update && apt-get install -y --no-install-recommends ca-certificates curl git libicu72
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: bash .ci/run
      - run: dotnet run --project src/HilRunner --no-build -- run scenarios
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: results
          path: |
            emghil-out
            artifacts/test-results

  # With the SDK alone. Tests that need another program skip here, since CI is unset for them.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet run --project src/HilRunner -- run scenarios
      - run: env -u CI dotnet test
        shell: bash
