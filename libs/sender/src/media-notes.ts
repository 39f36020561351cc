import type { Workload } from '@cellcast/demand';
import { counted, InputError } from '@cellcast/kit';

/** What to tell whoever is about to send packets. Throws an InputError for segments that are there and cannot be sent. */
export function notesOnMedia({ videos, missingMedia = [] }: Workload): string[] {
  const fault = missingMedia.find(({ isFault }) => isFault);
  if (fault)
    throw new InputError(
      `${fault.reason}. To send a running clock instead, set catalog.media=false`,
    );
  const clocks = videos.filter(({ media }) => !media).length;
  if (missingMedia.length === 0 && (clocks === 0 || clocks === videos.length)) return [];
  const why = missingMedia.length > 0 ? `${missingMedia[0].reason}. ` : '';
  return [`${why}A running clock is sent for ${counted(clocks, 'video')} with no media`];
}
