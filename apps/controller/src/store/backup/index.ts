export { StoreError } from '../backend/store-errors';
export { readStoreChoice } from '../../core/config';
export { backUp, type BackupSummary, PIPE, restore } from './backup';
