import { quoted } from '@cellcast/kit';
import { type Answer, problem } from './answer';

export function unknownArea(id: string): Answer {
  return problem('unknown-area', `there is no area ${quoted(id)}; GET /v1/areas lists them`);
}

export function unknownVideo(id: string): Answer {
  return problem(
    'unknown-video',
    `the catalogue has no video ${quoted(id)}; GET /v1/videos lists them`,
  );
}

export function unknownViewer(id: string): Answer {
  return problem(
    'unknown-viewer',
    `there is no viewer ${quoted(id)}; it has left, finished or been dropped, or the id is wrong`,
  );
}
