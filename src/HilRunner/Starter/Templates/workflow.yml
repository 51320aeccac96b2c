name: emghil

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  scenarios:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - name: Install emghil
        env:
          EMGHIL_URL: @URL@
        run: |
          git clone --depth 1 "${EMGHIL_URL:?Set this to the git URL of emghil}" "$RUNNER_TEMP/emghil"
          dotnet pack "$RUNNER_TEMP/emghil/src/HilRunner" --output "$RUNNER_TEMP/packages"
          dotnet tool install --global emghil --source "$RUNNER_TEMP/packages"
      - run: emghil run scenarios --out results
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: emghil-results
          path: results
