import { spawnSync } from 'node:child_process';
import { getPriority, setPriority } from 'node:os';
import { scratchFolder, sets } from './cli';
import { writePlaylist } from './media';

export const scratch = scratchFolder();

// Packets that wait for the processor come too late, so these processes go before other test files', where that is allowed.
if (process.getuid?.() === 0) {
  const usual = getPriority();
  // A container may refuse, and then `renice` changes nothing.
  beforeAll(() => void spawnSync('renice', ['-10', '-p', String(process.pid)]));
  afterAll(() => setPriority(usual));
}

export const FLUTE = ['--flute', '127.0.0.1:0'];
export const POPULAR = {
  'catalog.videos': 1,
  'demand.rate': 2,
  'delivery.channels': 6,
  'delivery.segment': 1,
};
export const playlist = writePlaylist(
  scratch.path('plain'),
  Array.from({ length: 12 }, (_, k) => 30_000 + 4001 * (k % 5)),
  1,
);
export const PLAIN = sets({ ...POPULAR, 'catalog.manifest': playlist });
