// Injects a resolver and a connector into a console under test: every outside host is then the test's `OutsideServer`.
import dns from 'node:dns/promises';
import { syncBuiltinESMExports } from 'node:module';
import net from 'node:net';
import tls from 'node:tls';

const { OUTSIDE_ADDRESS: address, OUTSIDE_PORT: port } = process.env;

dns.lookup = async () => [{ address, family: 4 }];
tls.connect = () => {
  const socket = net.connect(Number(port), '127.0.0.1', () => socket.emit('secureConnect'));
  return socket;
};
syncBuiltinESMExports();
