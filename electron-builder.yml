appId: org.trustdesk.console
productName: Trustdesk
directories:
  output: release
  buildResources: resources/icons
icon: resources/icons/icon.png
publish: null
# A .deb must name a home page. The packaging workflow puts the repository's address here.
extraMetadata:
  homepage: https://example.org/trustdesk
  desktopName: trustdesk-console.desktop

files:
  - dist/**
  - resources/**
  - package.json
  # Electron has N-API 10, so the build of SQLite for Node 20 is never loaded.
  - '!node_modules/better-sqlite3-node20/**'
# Only what the system must load from disk. Every script stays under the archive's integrity check.
asarUnpack:
  - '**/*.node'
asar:
  smartUnpack: false
# Every native module that ships uses N-API.
npmRebuild: false

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableCookieEncryption: true
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true

fileAssociations:
  - ext: jwt
    name: Verifiable credential or presentation
    mimeType: application/jwt
    role: Viewer
  - ext: sd-jwt
    name: SD-JWT credential
    mimeType: application/dc+sd-jwt
    role: Viewer
  - ext: trustdesk-invitation
    name: Trustdesk invitation
    mimeType: application/x-trustdesk-invitation
    role: Viewer
  - ext: trustdesk-snapshot
    name: Trustdesk snapshot
    mimeType: application/x-trustdesk-snapshot
    role: Viewer
protocols:
  - name: Credential offer
    schemes: [openid-credential-offer]

mac:
  target: [dmg, zip]
  category: public.app-category.business
  hardenedRuntime: true

win:
  target: [nsis]
nsis:
  oneClick: false
  # File associations need an installation for all users.
  perMachine: true

linux:
  target: [deb, AppImage]
  maintainer: The Trustdesk maintainers
  category: Office
  # Leaves the name `trustdesk` to the command line.
  executableName: trustdesk-console
  syncDesktopName: true
  synopsis: Govern EBSI trust chains
