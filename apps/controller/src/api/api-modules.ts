import { AreasModule } from './areas/areas.module';
import { EventStreamModule } from './event-stream/event-stream.module';
import { MediaModule } from './media/media.module';
import { RequestsModule } from './requests/requests.module';
import { StatusModule } from './status/status.module';
import { VideosModule } from './videos/videos.module';
import { WatchesModule } from './watches/watches.module';

/** The modules of `/v1`, in the order of the API's description. A worker has none of them. */
export const API_MODULES = [
  RequestsModule,
  VideosModule,
  AreasModule,
  MediaModule,
  WatchesModule,
  StatusModule,
  EventStreamModule,
];
