import { Controller } from '@nestjs/common';
import {
  admission,
  type AdmissionDocument,
  type BatchDocument,
  batchResults,
  reception,
  type ReceptionDocument,
} from '@cellcast/wire';
import { problem } from '../http/documents';
import { keyed } from '../http/headers';
import type { WithBody, WithHeaders, WithParams } from '../http/input.pipe';
import type { Serialized, Spliced } from '../http/results';
import { Route } from '../http/route';
import { BatchService } from './batch.service';
import {
  batchBody,
  copyBody,
  moveBody,
  pauseBody,
  preferMinimal,
  resumeBody,
  seekBody,
  viewBody,
} from './requests.inputs';
import { RequestsService } from './requests.service';
import { withWhereabouts } from './view-request';

const viewHeaders = { ...keyed, minimal: preferMinimal };
/** A viewer that has reached the end is gone, and has no reception. */
const playbackAnswers = { 200: reception, 204: null };

type ViewInput<Body> = WithBody<Body> & WithHeaders<typeof viewHeaders>;
type PlaybackInput<Body> = WithParams<'id'> & WithHeaders<typeof keyed> & WithBody<Body>;
type ViewerReply<T = ReceptionDocument | undefined> = Promise<Serialized<T>>;

@Controller()
export class RequestsController {
  constructor(
    private readonly requests: RequestsService,
    private readonly batches: BatchService,
  ) {}

  @Route('POST /v1/requests', {
    id: 'requestVideo',
    summary: 'Admit a viewer; answered once it is scheduled and stored',
    permission: 'request',
    body: viewBody,
    headers: viewHeaders,
    answers: { 201: admission },
  })
  admit({ body, headers }: ViewInput<typeof viewBody>): Promise<Serialized<AdmissionDocument>> {
    return this.requests.admit(body, headers);
  }

  @Route('POST /v1/requests/batch', {
    id: 'requestBatch',
    summary: 'Admit many viewers, with a result for each',
    permission: 'request',
    body: batchBody,
    headers: viewHeaders,
    answers: { 200: batchResults(problem) },
  })
  admitBatch({ body, headers }: ViewInput<typeof batchBody>): Promise<Spliced<BatchDocument>> {
    return this.batches.admit(body, headers);
  }

  @Route('GET /v1/requests/{id}', {
    id: 'getViewer',
    summary: 'Look a viewer up',
    permission: 'request-or-read',
    answers: { 200: reception },
  })
  get({ params }: WithParams<'id'>): Promise<Serialized<ReceptionDocument>> {
    return this.requests.toViewer({ op: 'viewer', id: params.id });
  }

  @Route('DELETE /v1/requests/{id}', {
    id: 'leave',
    summary: 'The viewer leaves',
    permission: 'request',
    headers: keyed,
    answers: { 204: null },
  })
  leave({ params, headers }: WithParams<'id'> & WithHeaders<typeof keyed>): ViewerReply<undefined> {
    return this.requests.toViewer({ op: 'leave', id: params.id, once: headers.key?.for() });
  }

  @Route('POST /v1/requests/{id}/pause', {
    id: 'pause',
    summary: 'The viewer pauses',
    permission: 'request',
    body: pauseBody,
    headers: keyed,
    answers: playbackAnswers,
  })
  pause({ params, body, headers }: PlaybackInput<typeof pauseBody>): ViewerReply {
    return this.requests.toViewer({ op: 'pause', id: params.id, once: headers.key?.for(body) });
  }

  @Route('POST /v1/requests/{id}/resume', {
    id: 'resume',
    summary: 'The viewer plays on, from where it paused or from a position',
    permission: 'request',
    body: resumeBody,
    headers: keyed,
    answers: playbackAnswers,
  })
  resume({ params, body: { position }, headers }: PlaybackInput<typeof resumeBody>): ViewerReply {
    const once = headers.key?.for(position);
    return this.requests.toViewer({ op: 'resume', id: params.id, position, once });
  }

  @Route('POST /v1/requests/{id}/seek', {
    id: 'seek',
    summary: 'The viewer plays from a position',
    permission: 'request',
    body: seekBody,
    headers: keyed,
    answers: playbackAnswers,
  })
  seek(input: PlaybackInput<typeof seekBody>): ViewerReply {
    return this.resume(input);
  }

  @Route('POST /v1/requests/{id}/move', {
    id: 'move',
    summary: 'The viewer has a new cell, SINR or position; one who cannot be kept is dropped',
    permission: 'request',
    body: moveBody,
    headers: keyed,
    answers: { 200: reception },
  })
  move({ params, body, headers }: PlaybackInput<typeof moveBody>): ViewerReply<ReceptionDocument> {
    const to = withWhereabouts({}, body);
    return this.requests.toViewer({ op: 'move', id: params.id, to, once: headers.key?.for(body) });
  }

  @Route('POST /v1/requests/{id}/copies', {
    id: 'copyChannels',
    summary:
      "With `--flute` on loopback: also send these channels to the viewer's own port, for 5 s",
    permission: 'request',
    body: copyBody,
    answers: { 204: null },
  })
  copy({ params, body }: WithParams<'id'> & WithBody<typeof copyBody>): ViewerReply<undefined> {
    return this.requests.toViewer({ op: 'copy', id: params.id, ...body });
  }
}
