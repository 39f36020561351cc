// The controller's answers. Its routes, its OpenAPI document and its clients all go by these.
export * from './areas';
export { anyProblem, type DocumentOf, page, type ProblemDocument } from './fields';
export * from './media';
export * from './requests';
export * from './status';
export * from './videos';
