import { SaxesParser } from 'saxes';
import type { FileCoding } from './coding';
import { RAPTORQ, SYMBOL_BYTES } from './packets';

const NTP_EPOCH_SECONDS = 2_208_988_800;
const SYMBOL_ALIGNMENT = 8;

export interface FdtEntry {
  toi: number;
  location: string;
}

/** A path as a URL has it. What is left needs no escape in XML either. */
export function urlPathOf(path: string): string {
  return path.split('/').map(encodeURIComponent).join('/');
}

/** A file's `Content-Location`. It has no leading slash, as 5G-MAG's middleware wants. */
export function locationOf(video: string, path: string): string {
  return `${encodeURIComponent(video).replace(/^\.\.?$/, (dots) => '%2E'.repeat(dots.length))}/${urlPathOf(path)}`;
}

/** The FDT of one file. `expiresAt` is in Unix seconds, and `md5` in base64. */
export function fdtXml(
  { toi, location }: FdtEntry,
  { bytes, codepoint, blockSymbols, blocks }: FileCoding,
  md5: string,
  expiresAt: number,
): string {
  const scheme =
    codepoint === RAPTORQ
      ? ` FEC-OTI-Scheme-Specific-Info="${Buffer.from([blocks.length, 0, 1, SYMBOL_ALIGNMENT]).toString('base64')}"`
      : '';
  const expires = (Math.ceil(expiresAt) + NTP_EPOCH_SECONDS) % 2 ** 32;
  return (
    `<FDT-Instance xmlns="urn:IETF:metadata:2005:FLUTE:FDT" Expires="${expires}">` +
    `<File TOI="${toi}" Content-Location="${location}" Content-Length="${bytes}" Transfer-Length="${bytes}" Content-MD5="${md5}"` +
    ` FEC-OTI-FEC-Encoding-ID="${codepoint}" FEC-OTI-Maximum-Source-Block-Length="${blockSymbols}" FEC-OTI-Encoding-Symbol-Length="${SYMBOL_BYTES}"${scheme}/>` +
    '</FDT-Instance>'
  );
}

/** The files that an FDT names; undefined if it is none. saxes expands no entity, and fetches nothing. */
export function parseFdt(xml: string): FdtEntry[] | undefined {
  const parser = new SaxesParser();
  const entries: FdtEntry[] = [];
  let root: string | undefined;
  parser.on('opentag', ({ name, attributes: { TOI: toi, 'Content-Location': location } }) => {
    root ??= name;
    if (name === 'File' && /^0*[1-9]\d{0,13}$/.test(toi) && location !== undefined)
      entries.push({ toi: Number(toi), location });
  });
  try {
    parser.write(xml).close();
  } catch {
    // Damage is usual on a wire, and the receiver counts it.
    return undefined;
  }
  return root === 'FDT-Instance' ? entries : undefined;
}
