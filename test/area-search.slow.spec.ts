// The area's properties again, on all their cases; see RUNS in support/random-area.ts.
import '../libs/area/src/area.spec';
import '../libs/area/src/on-radio.spec';
