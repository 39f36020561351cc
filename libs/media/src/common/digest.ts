import { createHash } from 'node:crypto';

/** In base64, as `Content-MD5` has it. */
export function md5Of(bytes: Buffer): string {
  return createHash('md5').update(bytes).digest('base64');
}
