import { Controller } from '@nestjs/common';
import { digests, type DigestsDocument, mediaIndex, type MediaIndexDocument } from '@cellcast/wire';
import { conditional, textHeader } from '../http/headers';
import type { WithHeaders, WithParams, WithQuery } from '../http/input.pipe';
import type { RawContent } from '../http/results';
import { Route } from '../http/route';
import { AnnouncementService } from './announcement.service';
import { MediaService } from './media.service';
import { digestsQuery, fileQuery, indexQuery } from './media.inputs';

const fileHeaders = {
  range: textHeader('Range', 'One range of bytes; several get the whole file'),
  ifMatch: textHeader('If-Match', "The file's ETag, which is its MD5 in hexadecimal"),
  ifNoneMatch: conditional.ifNoneMatch,
};
type FileInput = WithParams<'id' | 'path'> & WithQuery<typeof fileQuery>;
type VideoInput<Query> = WithParams<'id'> & WithQuery<Query>;
const hostHeader = { host: textHeader('Host', 'The URLs in the announcement begin with it') };

/** What goes with the packets, under `--flute`: the titles' files by unicast, and the announcement. */
@Controller()
export class MediaController {
  constructor(
    private readonly media: MediaService,
    private readonly announcements: AnnouncementService,
  ) {}

  @Route('GET /v1/videos/{id}/media', {
    id: 'getMediaIndex',
    summary: "A video's files, segment by segment",
    permission: 'request-or-read',
    query: indexQuery,
    answers: { 200: mediaIndex },
  })
  index({ params, query }: VideoInput<typeof indexQuery>): Promise<MediaIndexDocument> {
    return this.media.index(params.id, query.quality);
  }

  @Route('GET /v1/videos/{id}/media/{path}', {
    id: 'getMediaFile',
    summary: 'One file or a range of it, for a patch or a repair',
    permission: 'request-or-read',
    query: fileQuery,
    headers: fileHeaders,
    answers: { 200: 'application/octet-stream', 206: 'application/octet-stream' },
  })
  file({
    params,
    query,
    headers,
  }: FileInput & WithHeaders<typeof fileHeaders>): Promise<RawContent> {
    return this.media.file(params.id, params.path, query.quality, headers);
  }

  @Route('GET /v1/videos/{id}/digests', {
    id: 'listDigests',
    summary: "The digests of some segments' files",
    permission: 'request-or-read',
    query: digestsQuery,
    answers: { 200: digests },
  })
  digests({ params, query }: VideoInput<typeof digestsQuery>): Promise<DigestsDocument> {
    return this.media.digests(params.id, query.level, query.from, query.limit);
  }

  @Route('GET /v1/areas/{id}/announcement', {
    id: 'getAnnouncement',
    summary: 'The service announcement: SDP, user service description and schedule',
    permission: 'request-or-read',
    headers: hostHeader,
    answers: { 200: 'multipart/related' },
  })
  announcement({
    params,
    headers,
  }: WithParams<'id'> & WithHeaders<typeof hostHeader>): Promise<RawContent> {
    return this.announcements.of(params.id, headers.host);
  }
}
