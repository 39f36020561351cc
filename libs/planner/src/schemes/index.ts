// Each name here is a value of `delivery.scheme`.
export { uni, fb, hb, hmsc } from './channels-first';
export { joint } from './joint';
export { pooled } from './pooled';
export { airtime } from './airtime';
