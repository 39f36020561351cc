export { solveWithHighs } from './highs';
