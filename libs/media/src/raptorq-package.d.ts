export { Decoder, Encoder, initSync } from 'raptorq';
