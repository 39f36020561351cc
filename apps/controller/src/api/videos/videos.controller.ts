import { Controller } from '@nestjs/common';
import { page, video, type VideoDocument } from '@cellcast/wire';
import type { Page } from '../../core/paging';
import { conditional } from '../http/headers';
import type { WithBody, WithHeaders, WithParams, WithQuery } from '../http/input.pipe';
import { pageQuery } from '../http/inputs';
import { WithStatus } from '../http/results';
import { Route } from '../http/route';
import { putVideoBody, videoBody } from './videos.inputs';
import { etagOfVideo, VideosService } from './videos.service';

type Tagged<Status extends number> = WithStatus<Status, VideoDocument>;
type PutInput = WithBody<typeof putVideoBody> & WithHeaders<typeof conditional>;

function tagged<Status extends number>(status: Status, shown: VideoDocument): Tagged<Status> {
  return new WithStatus(status, shown, etagOfVideo(shown));
}

@Controller()
export class VideosController {
  constructor(private readonly videos: VideosService) {}

  @Route('GET /v1/videos', {
    id: 'listVideos',
    summary: 'The catalogue',
    permission: 'request-or-read',
    query: pageQuery,
    answers: { 200: page(video) },
  })
  list({ query }: WithQuery<typeof pageQuery>): Promise<Page<VideoDocument>> {
    return this.videos.list(query);
  }

  @Route('POST /v1/videos', {
    id: 'addVideo',
    summary: 'Add a video; the areas then replan',
    permission: 'operator',
    body: videoBody,
    answers: { 201: video },
  })
  async add({ body }: WithBody<typeof videoBody>): Promise<Tagged<201>> {
    return tagged(201, await this.videos.add(body));
  }

  @Route('GET /v1/videos/{id}', {
    id: 'getVideo',
    summary: 'One video',
    permission: 'request-or-read',
    headers: conditional,
    answers: { 200: video },
  })
  async get({ params }: WithParams<'id'>): Promise<Tagged<200>> {
    return tagged(200, await this.videos.get(params.id));
  }

  @Route('PUT /v1/videos/{id}', {
    id: 'putVideo',
    summary: 'Add or replace a video',
    permission: 'operator',
    body: putVideoBody,
    headers: conditional,
    answers: { 200: video, 201: video },
  })
  async put({ body, headers }: PutInput): Promise<Tagged<200 | 201>> {
    const stored = await this.videos.put(body, headers);
    return tagged(stored.replaced ? 200 : 201, stored.video);
  }

  @Route('DELETE /v1/videos/{id}', {
    id: 'removeVideo',
    summary: 'Remove a video; its viewers watch to the end',
    permission: 'operator',
    headers: conditional,
    answers: { 204: null },
  })
  remove({ params, headers }: WithParams<'id'> & WithHeaders<typeof conditional>): Promise<void> {
    return this.videos.remove(params.id, headers);
  }
}
