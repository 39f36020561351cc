import { etagOf } from '../http/preconditions';
import { RawContent } from '../http/results';

const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; media-src blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** A file for a browser, which may then load nothing from another host. */
export function pageContent(contentType: string, body: string | Buffer): RawContent {
  return new RawContent(body, {
    'content-type': contentType,
    'content-security-policy': POLICY,
    'x-content-type-options': 'nosniff',
    'referrer-policy': 'no-referrer',
    'cache-control': 'no-cache',
    etag: etagOf(body),
  });
}
