import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { Workspace } from '../support/workspace';
import { createElectronDouble } from './electron-double.js';

let running: ReturnType<typeof createElectronDouble> | undefined;

async function launch({ args = [] as string[], isFirstInstance = true, failingLoads = 0 } = {}) {
  const workspace = new Workspace();
  const double = createElectronDouble();
  Object.assign(double.user, { isFirstInstance, failingLoads });
  for (const [name, value] of Object.entries(workspace.env)) vi.stubEnv(name, value);
  vi.spyOn(process, 'argv', 'get').mockReturnValue(['trustdesk-console', ...args]);
  vi.resetModules();
  vi.doMock('electron', () => double.electron);
  await import('@desktop/main');
  await import('@desktop/preload');
  if (isFirstInstance) {
    await vi.waitFor(() => expect([double.seen.errors, double.seen.menu.length > 0]).toEqual([[], true]), 60_000);
    running = double;
  }
  return { ...double, workspace, bridge: double.seen.exposed.trustdesk, window: double.seen.windows[0] };
}

afterEach(async () => {
  if (running) {
    const exited = once(running.electron.app, 'exited');
    running.electron.app.emit('window-all-closed');
    expect(await exited).toEqual([0]);
  }
  running = undefined;
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const info = { id: '1', method: 'system.info', input: {} };

describe('the desktop shell', () => {
  it('opens one sandboxed, isolated window that can go nowhere', async () => {
    const { window, seen } = await launch();
    expect(window.options.webPreferences).toMatchObject({
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
    });
    expect(window.webContents.openWindow()).toEqual({ action: 'deny' });
    for (const attempt of ['will-navigate', 'will-frame-navigate', 'will-attach-webview']) {
      const preventDefault = vi.fn();
      window.webContents.emit(attempt, { preventDefault });
      expect(preventDefault, attempt).toHaveBeenCalled();
    }
    const answer = vi.fn();
    seen.session.requestPermission!({}, 'media', answer);
    seen.session.beforeRequest!({ url: 'https://tracker.example/' }, answer);
    seen.session.beforeRequest!({ url: 'app://trustdesk/' }, answer);
    expect(answer.mock.calls).toEqual([[false], [{ cancel: true }], [{ cancel: false }]]);
  });

  it('serves the built renderer under a strict policy, and no other file', async () => {
    const { seen } = await launch();
    const page = seen.serve({ url: 'app://trustdesk/' });
    expect(await page.text()).toContain('<script type="module"');
    expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
    for (const url of ['app://trustdesk/../node/cli.js', 'app://trustdesk/%2e%2e%2fnode/cli.js', 'app://other/']) {
      expect(seen.serve({ url }).status, url).toBe(404);
    }
  });

  it('runs the Api for its own page, and checks the input', async () => {
    const { bridge, workspace } = await launch();
    expect(Object.keys(bridge).sort()).toEqual(['call', 'cancel', 'save', 'stage', 'subscribe']);
    expect(await bridge.call(info)).toMatchObject({ ok: true, result: { home: workspace.home } });
    for (const call of [{ ...info, input: { extra: 1 } }, { ...info, method: 'constructor' }, { id: 5 }]) {
      expect(await bridge.call(call)).toMatchObject({ ok: false, error: { code: 'INVALID_INPUT' } });
    }
  });

  it('answers no other frame, page or window', async () => {
    const { handlers, window } = await launch();
    const contents = window.webContents;
    const other = { mainFrame: { url: 'app://trustdesk/' } };
    const refused = { ok: false, error: { code: 'CONSOLE_DISCONNECTED' } };
    expect(handlers.size).toBe(3);
    for (const handle of handlers.values()) {
      expect(await handle({ sender: contents, senderFrame: other.mainFrame }, info)).toMatchObject(refused);
      expect(await handle({ sender: contents, senderFrame: null }, info)).toMatchObject(refused);
      expect(await handle({ sender: other, senderFrame: other.mainFrame }, info)).toMatchObject(refused);
    }
    contents.mainFrame.url = 'app://trustdesk.example/';
    for (const handle of handlers.values()) {
      expect(await handle({ sender: contents, senderFrame: contents.mainFrame }, info)).toMatchObject(refused);
    }
  });

  it('takes files by handle, and saves them only where the user says', async () => {
    const { bridge, user, workspace } = await launch();
    const chosen = new File([], 'chosen.txt');
    writeFileSync(workspace.path('chosen.txt'), 'on disk');
    user.files.set(chosen, workspace.path('chosen.txt'));
    const { result: onDisk } = await bridge.stage(chosen);
    const { result: pasted } = await bridge.stage(new File(['pasted'], 'pasted.txt'));
    expect(JSON.stringify(onDisk)).not.toContain(workspace.folder);

    expect(await bridge.save(onDisk)).toEqual({ ok: true, result: false });
    user.savesAs = workspace.path('saved.txt');
    await bridge.save(onDisk);
    expect(readFileSync(user.savesAs, 'utf8')).toBe('on disk');
    await bridge.save(pasted);
    expect(readFileSync(user.savesAs, 'utf8')).toBe('pasted');
    expect(await bridge.save({ id: crypto.randomUUID(), name: 'x' })).toMatchObject({ ok: false });
  });

  it('shows files and links on their screens once the page listens', async () => {
    const { bridge, electron, seen, user, window } = await launch({ args: ['--flag', 'vp.jwt'] });
    const events: any[] = [];
    bridge.subscribe((event: any) => event.type === 'navigate' && events.push(event));
    electron.app.emit('second-instance', {}, ['trustdesk-console', 'a.trustdesk-snapshot'], '/');
    electron.app.emit('open-url', { preventDefault: vi.fn() }, 'openid-credential-offer://?credential_offer=x');
    user.opens = ['/invitation.json'];
    seen.menu.find(({ label }) => label === '&File').submenu[0].click();

    await expect
      .poll(() => events.map(({ path }) => path))
      .toEqual(['/verify', '/audit/snapshots', '/credentials/held', '/inbox/accept']);
    expect(events[0].query).toEqual({ file: expect.any(String), name: 'vp.jwt' });
    expect(window.focused).toBe(true);
  });

  it('says so and offers to reload when its page does not load, or crashes', async () => {
    const { window, seen } = await launch({ failingLoads: 1 });
    await expect.poll(() => [window.shown, window.loads]).toEqual([true, 2]);
    window.webContents.emit('render-process-gone', {}, { reason: 'oom' });
    await expect.poll(() => window.loads).toBe(3);
    expect(seen.questions).toEqual([expect.stringContaining('ERR_FAILED'), expect.stringContaining('oom')]);
  });

  it('leaves the workspace to the instance that has it', async () => {
    const { seen, workspace } = await launch({ isFirstInstance: false });
    await new Promise((resolve) => setImmediate(resolve));
    expect(seen.paths.userData).toContain(workspace.home);
    expect(seen.windows).toEqual([]);
  });
});
