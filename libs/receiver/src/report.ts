import { sumOf } from '@cellcast/kit';
import type { WantedFile } from './wanted-file';

/** What `cellcast receive --json` prints. Seconds are on the wall. */
export interface ReceiveResult {
  video: string;
  quality: number;
  /** The viewer's id. */
  request: string;
  complete: boolean;
  files: number;
  /** Bytes of the title, by how they came. `unicastBytes` are patches and manifests. */
  multicastBytes: number;
  unicastBytes: number;
  repairBytes: number;
  stalls: number;
  stallSeconds: number;
  /** From the first call until play begins; null if it has not. */
  startupSeconds: number | null;
  packets: number;
  /** Dropped on purpose, by `loss`. */
  lostPackets: number;
  rejectedPackets: number;
  spoiltFiles: number;
}

export function bytesOfFiles(
  files: readonly WantedFile[],
): Pick<ReceiveResult, 'multicastBytes' | 'unicastBytes' | 'repairBytes'> {
  const heard = ({ wholeAt, bytes, patchBytes, repairBytes }: WantedFile): number =>
    wholeAt === undefined ? 0 : Math.max(0, bytes - patchBytes - repairBytes);
  return {
    multicastBytes: sumOf(files, heard),
    unicastBytes: sumOf(files, ({ patchBytes }) => patchBytes),
    repairBytes: sumOf(files, ({ repairBytes }) => repairBytes),
  };
}

/** A letter for each segment: `r` if any of it was repaired, or else `p` or `m` for how most of it came. */
export function segmentLetters(files: readonly WantedFile[], segments: number): string {
  const bySegment = Array.from({ length: segments }, (): WantedFile[] => []);
  for (const file of files) bySegment[Math.min(file.segment, segments - 1)].push(file);
  const letterOf = (own: WantedFile[]): string => {
    if (own.some(({ wholeAt }) => wholeAt === undefined)) return '-';
    const { multicastBytes, unicastBytes, repairBytes } = bytesOfFiles(own);
    return repairBytes > 0 ? 'r' : unicastBytes > multicastBytes ? 'p' : 'm';
  };
  return bySegment.map(letterOf).join('');
}
