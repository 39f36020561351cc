export { capacityPage } from './capacity-page';
export { capacityText } from './capacity-text';
export { coveragePage } from './coverage-page';
export { coverageText } from './coverage-text';
