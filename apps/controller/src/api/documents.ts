/** The shape of every refusal. Each other answer's shape is in its operation. */
export { problem } from '../http/documents';
