import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Asset {
  path: string;
  contentType: string;
  body: Buffer;
}

const FILES = [
  { path: '/', file: 'index.html', contentType: 'text/html; charset=utf-8' },
  { path: '/app.js', file: 'app.js', contentType: 'text/javascript; charset=utf-8' },
  { path: '/player.js', file: 'player.js', contentType: 'text/javascript; charset=utf-8' },
  { path: '/app.css', file: 'app.css', contentType: 'text/css; charset=utf-8' },
];

/** The page and all that it loads, as `npm run build` bundled them. */
export function dashboardAssets(): Asset[] {
  return FILES.map(({ file, ...asset }) => ({
    ...asset,
    body: readFileSync(join(__dirname, '../web', file)),
  }));
}
