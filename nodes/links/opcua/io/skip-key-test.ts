// Import this before node-opcua. On Node.js 20, loading that makes an RSA key of 4096 bits, which takes a core for
// seconds. It serves only to warn about security policies that we do not offer.
import Module, { createRequire } from 'node:module';
import path from 'node:path';

const library = createRequire(require.resolve('node-opcua'));
const file = path.join(path.dirname(library.resolve('node-opcua-secure-channel')), 'verify_pcks1.js');
const standIn = { testRSAPKCS1V15_EncryptDecrypt: (): void => undefined };
require.cache[file] ??= Object.assign(new Module(file), { loaded: true, exports: standIn });
