export * from './capture';
export * from './interfaces';
export * from './live-sender';
export * from './media-notes';
export * from './udp-channels';
