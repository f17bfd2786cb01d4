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
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: lts/*
      - run: npm ci
      - run: npm run package -- -c.extraMetadata.homepage=${{ github.server_url }}/${{ github.repository }}
        shell: bash
      - name: Take the tour in the installed .deb, and in the AppImage
        if: runner.os == 'Linux'
        run: |
          sudo apt-get install --yes ./release/*.deb
          TRUSTDESK_PACKED=/opt/Trustdesk/trustdesk-console xvfb-run -a npx playwright test desktop
          APPIMAGE_EXTRACT_AND_RUN=1 TRUSTDESK_PACKED="$(echo release/*.AppImage)" xvfb-run -a npx playwright test desktop
      - name: Take the tour in the application
        if: runner.os == 'macOS'
        run: TRUSTDESK_PACKED="$(echo release/mac*/Trustdesk.app/Contents/MacOS/Trustdesk)" npx playwright test desktop
      - name: Take the tour in the packed program
        if: runner.os == 'Windows'
        run: npx playwright test desktop
        env:
          TRUSTDESK_PACKED: release/win-unpacked/Trustdesk.exe
      - uses: actions/upload-artifact@v4
        with:
          name: trustdesk-${{ matrix.system }}
          path: |
            release/*.dmg
            release/*.zip
            release/*.exe
            release/*.AppImage
            release/*.deb
