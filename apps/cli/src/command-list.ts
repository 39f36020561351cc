/** What `cellcast --help` lists, so that it need load no command. Each has its file in `commands`. */
export const COMMANDS = [
  {
    name: 'plan',
    takes: '[scenario]',
    summary: 'choose a scheme, channels and cached parts for each video, and predict the cost',
  },
  {
    name: 'simulate',
    takes: '[scenario]',
    summary: 'run the delivery plane in virtual time, and audit every viewer',
  },
  {
    name: 'coverage',
    takes: '[scenario]',
    summary: 'show the SINRs that the sites give, and whom each MCS reaches',
  },
  {
    name: 'capacity',
    takes: '[scenario]',
    summary: 'find the most demand that the network holds, beside plain unicast',
  },
  { name: 'sweep', takes: '[scenario]', summary: 'compare schemes and settings' },
  { name: 'sweep-worker', takes: '', summary: 'run the points of sweeps that are given --redis' },
  { name: 'cache', takes: '[scenario]', summary: 'study the cache tiers alone' },
  { name: 'serve', takes: '[scenario]', summary: 'run the controller and its dashboard' },
  { name: 'backup', takes: '<file>', summary: "save a controller's store, also while it runs" },
  { name: 'restore', takes: '<file>', summary: 'fill a store of either kind from a backup' },
  {
    name: 'receive',
    takes: '<url> <video>',
    summary: 'be a viewer: take the packets, repair them, and save or serve the video',
  },
  { name: 'load', takes: '<url> [scenario]', summary: 'send a request stream to a controller' },
  {
    name: 'init',
    takes: '[file]',
    summary: 'write a commented scenario to start from, or the JSON Schema of scenarios',
  },
  {
    name: 'inspect',
    takes: '[scenario]',
    summary: 'show how a trace, a catalogue or a manifest is read',
  },
];
