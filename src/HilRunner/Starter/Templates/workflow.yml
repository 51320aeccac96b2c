name: emghil

on:
  push:
  pull_request:

permissions:
  contents: read

jobs:
  scenarios:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    env:
      EMGHIL_URL: @URL@
      # The emghil that wrote this file. To upgrade, name another commit or tag.
      EMGHIL_REF: "@REF@"
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: recursive
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - uses: actions/cache@v4
        id: tool
        with:
          path: ${{ runner.temp }}/emghil
          key: emghil-${{ runner.os }}-${{ runner.arch }}-${{ env.EMGHIL_REF }}
      - name: Build emghil
        if: steps.tool.outputs.cache-hit != 'true'
        # Outside your repository, so that its global.json, NuGet.config and Directory.Build files do not apply.
        working-directory: ${{ runner.temp }}
        run: |
          git init --quiet emghil-source && cd emghil-source
          git fetch --quiet --depth 1 "${EMGHIL_URL:?Set this to the git URL of emghil}" "$EMGHIL_REF"
          git checkout --quiet FETCH_HEAD
          echo '{ "sdk": { "version": "10.0.100", "rollForward": "latestFeature" } }' > global.json
          # A warning from a newer SDK, or a new advisory, must not stop a version that has not changed.
          dotnet pack src/HilRunner --output ../emghil-packages -p:TreatWarningsAsErrors=false -p:RunAnalyzers=false -p:NuGetAudit=false
          dotnet tool install emghil --tool-path ../emghil --source ../emghil-packages
@NEEDS@      - name: Run the scenarios
        run: |
          export PATH="$RUNNER_TEMP/emghil:$PATH"
          emghil run scenarios --out results
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: emghil-results
          path: results
