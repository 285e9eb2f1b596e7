import fs from 'node:fs';
import path from 'node:path';
import { nodeReference } from './reference';

fs.writeFileSync(path.join(__dirname, '../../docs/nodes.md'), nodeReference());
