// Loaded into every test process and every command that a test starts.
import net from 'node:net';

for (const name of ['http_proxy', 'https_proxy', 'all_proxy', 'HTTP_PROXY', 'HTTPS_PROXY', 'ALL_PROXY']) {
  if (!process.env.TEST_KEEPS_PROXY) Reflect.deleteProperty(process.env, name);
}

const connect = net.Socket.prototype.connect;
net.Socket.prototype.connect = function (...args) {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args;
  const host =
    (typeof first === 'object' ? first.host : typeof second === 'string' ? second : undefined) ?? 'localhost';
  if (/^(localhost|127\.\d+\.\d+\.\d+|::1)$/.test(host)) return connect.apply(this, args);
  process.nextTick(() => this.destroy(new Error(`Tests talk to loopback only, not to ${host}.`)));
  return this;
};
