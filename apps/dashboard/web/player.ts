// A file of its own, which the page loads only when someone watches: hls.js is five times the rest.
import Hls from 'hls.js';

/** Plays an HLS playlist, and answers with a function that stops it. */
export type Play = (
  video: HTMLVideoElement,
  url: string,
  token: string | null,
  onFailure: (cause: string) => void,
) => () => void;

/** The receiver holds each request until its segment is whole. */
const HELD_MS = 120_000;

const play: Play = (video, url, token, onFailure) => {
  if (!Hls.isSupported()) {
    onFailure('this browser has no Media Source Extensions');
    return () => undefined;
  }
  const usual = Hls.DefaultConfig.fragLoadPolicy.default;
  const hls = new Hls({
    enableWorker: false,
    fragLoadPolicy: {
      default: { ...usual, maxTimeToFirstByteMs: HELD_MS, maxLoadTimeMs: HELD_MS },
    },
    xhrSetup(request, address) {
      if (!token || new URL(address, location.href).origin !== location.origin) return;
      request.open('GET', address, true);
      request.setRequestHeader('authorization', `Bearer ${token}`);
    },
  });
  hls.on(Hls.Events.ERROR, (_, { fatal, details }) => fatal && onFailure(details));
  hls.loadSource(url);
  hls.attachMedia(video);
  return () => hls.destroy();
};

Object.assign(window, { cellcastPlay: play });
