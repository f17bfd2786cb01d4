# This workflow has not been run yet.
name: Packages

on:
  workflow_dispatch:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    env:
      REQUIRE_ELECTRON: '1'
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: lts/*
      - run: npm ci
      - run: node node_modules/electron/install.js
      - name: Drive the Electron window
        if: runner.os != 'Linux'
        run: npx playwright test desktop
      - name: Drive the Electron window on a virtual display
        if: runner.os == 'Linux'
        run: |
          # Ubuntu denies the user namespaces that Chromium's sandbox needs.
          sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0
          xvfb-run npx playwright test desktop
      - run: npm run package
      - uses: actions/upload-artifact@v4
        with:
          name: trustdesk-${{ matrix.system }}
          path: |
            release/*.dmg
            release/*.zip
            release/*.exe
            release/*.AppImage
